"""A real tool: LibreOffice connects by DSN, lists the tables, and fills sheets."""

import json
import shutil
import subprocess
import sys
from datetime import date
from pathlib import Path

import pytest

from bi.shop import MAPPING, iri

pytestmark = [pytest.mark.heavy, pytest.mark.unsanitized, pytest.mark.backends("sqlite", "libpq")]


def serial(year, month, day):
    return (date(year, month, day) - date(1899, 12, 30)).days


@pytest.mark.skipif(not shutil.which("soffice"), reason="needs libreoffice-calc, libreoffice-base and python3-uno")
def test_calc_pulls_a_class_table_and_a_sparql_query(shop_database, dsn):
    name = dsn(Backend=shop_database.address, Mapping=MAPPING)
    statements = [
        "Vendor",
        "SELECT ?name (SUM(?price) AS ?total) { ?o :vendor/rdfs:label ?name ; :price ?price } GROUP BY ?name "
        "ORDER BY ?name",
        'SELECT "days", COUNT(*) AS "offers" FROM "Offer" WHERE "days" > 1 GROUP BY "days" ORDER BY "days"',
    ]
    script = Path(__file__).with_name("libreoffice.py")
    seen = json.loads(
        subprocess.run(
            [sys.executable, script, name, *statements], stdout=subprocess.PIPE, check=True, timeout=300
        ).stdout
    )
    assert sorted(seen["tables"]) == ["Offer", "Product", "Product_feature", "Vendor", "triples"]
    assert seen["tables"]["Product"] == ["iri", "label", "weight", "active", "stock"]
    vendors, totals, counts = seen["sheets"]
    assert vendors[0] == ["iri", "label", "country", "founded"]
    assert sorted(vendors[1:]) == [
        [iri("vendor", 1), "Acme", "US", serial(1999, 1, 31)],
        [iri("vendor", 2), "Büro Müller", "DE", serial(2008, 2, 29)],
        [iri("vendor", 3), "Corner shop", "", ""],
    ]
    assert totals == [["name", "total"], ["Acme", 14.5], ["Büro Müller", 112]]
    assert counts == [["days", "offers"], [3, 1], [7, 2]]
