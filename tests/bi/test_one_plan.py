"""SQL joins the plan of the SPARQL under it, so the database gets what a careful person would send."""

import re

import pytest

from bi.shop import MAPPING, ONTOLOGY, ROWS, ask, fill, iri

pytestmark = pytest.mark.backends("sqlite", "libpq", "mariadb")

PRICES = "(SELECT * { ?offer a :Offer ; :price ?price OPTIONAL { ?offer :vendor ?vendor } })"


def sent(connection, statement):
    return ask(connection, f"EXPLAIN SQL {statement}")[0][0]


def scans(sql):
    return sorted(re.findall(r"(?:FROM|JOIN|,)\s+\(*[\"`]?(vendors|products|stock|features|offers)\b(?![\"`]?\.)", sql))


@pytest.mark.parametrize(
    "statement, tables",
    [
        ("SELECT * FROM Offer", ["offers"]),
        ("SELECT * FROM Product", ["products", "stock"]),
        ("SELECT label FROM Product", ["products"]),
        ("SELECT label FROM (SELECT * FROM Product) t", ["products"]),
        ("SELECT label FROM (SELECT label, stock FROM Product) t", ["products"]),
        ("SELECT price FROM Offer o LEFT JOIN Vendor v ON v.iri = o.vendor", ["offers"]),
        ("SELECT a.price, b.days FROM Offer a JOIN Offer b ON a.iri = b.iri", ["offers"]),
        ("SELECT vendor, SUM(price) FROM Offer GROUP BY vendor", ["offers"]),
        (f"SELECT vendor, SUM(price) FROM {PRICES} t GROUP BY 1 HAVING COUNT(1) > 0", ["offers"]),
        (f"SELECT price FROM Offer WHERE vendor = '{iri('vendor', 1)}'", ["offers"]),
        (f"SELECT price FROM Offer WHERE iri IN ('{iri('offer', 1)}', '{iri('offer', 2)}')", ["offers"]),
        ("SELECT label, price FROM Offer o JOIN Vendor v ON v.iri = o.vendor", ["offers", "vendors"]),
        (f"SELECT label, price FROM {PRICES} o LEFT JOIN Vendor v ON v.iri = o.vendor", ["offers", "vendors"]),
        ("SELECT DISTINCT vendor FROM Offer", ["offers"]),
        ("SELECT COUNT(DISTINCT vendor) FROM Offer", ["offers"]),
        ("SELECT iri FROM Vendor UNION SELECT vendor FROM Offer", ["offers", "vendors"]),
        ("SELECT label FROM Vendor WHERE iri IN (SELECT vendor FROM Offer)", ["offers", "vendors"]),
        (
            "SELECT label, total FROM Vendor v JOIN (SELECT vendor, SUM(price) AS total FROM Offer GROUP BY 1) t "
            "ON t.vendor = v.iri",
            ["offers", "vendors"],
        ),
    ],
)
def test_only_the_needed_tables_are_read_and_by_raw_keys(shop, statement, tables):
    sql = sent(shop, statement)
    assert scans(sql) == tables, sql
    assert "shop.example" not in sql


@pytest.mark.parametrize(
    "statement, count",
    [
        ("SELECT label FROM Thing t JOIN Offer o ON o.vendor = t.iri", 4),
        ("SELECT label FROM Offer o LEFT JOIN Thing t ON o.product = t.iri", 5),
        ("SELECT label FROM Thing t JOIN Offer_about a ON a.value = t.iri", 9),
        ("SELECT label FROM Thing WHERE iri NOT IN (SELECT value FROM Offer_about)", 2),
        (f"SELECT 1 FROM Offer_about WHERE value <> '{iri('vendor', 1)}'", 7),
        ("SELECT 1 FROM Offer o LEFT JOIN Offer_about a ON a.iri = o.iri AND days = 3 WHERE NOT a.value = o.vendor", 1),
    ],
)
def test_iris_of_several_shapes_are_compared_by_raw_keys(shop_database, statement, count):
    connection = shop_database.connect(Mapping=MAPPING, Ontology=ONTOLOGY)
    assert len(ask(connection, statement)) == count
    assert "shop.example" not in sent(connection, statement)


def test_a_constant_subject_reads_only_the_tables_that_make_it(shop):
    sql = sent(shop, f"SELECT object FROM triples WHERE subject = '{iri('vendor', 1)}'")
    assert set(scans(sql)) == {"vendors"}, sql


def test_probes_read_no_table(database):
    fill(database, ROWS)
    connection = database.connect(Mapping=MAPPING)
    database.run("DROP TABLE offers")
    for statement in (
        "SELECT * FROM Offer WHERE 1=0",
        "SELECT * FROM Offer LIMIT 0",
        f"SELECT * FROM {PRICES} t WHERE (0=1)",
        "SELECT vendor, SUM(price) FROM (SELECT * FROM Offer LIMIT 0) t GROUP BY 1",
    ):
        assert ask(connection, statement) == []


def test_iris_of_several_shapes_are_grouped_by_raw_keys(shop):
    statement = "SELECT x, COUNT(*) FROM (SELECT ?x { { ?x a :Vendor } UNION { ?x a :Offer } UNION { ?o :vendor ?x } }) t GROUP BY x"
    assert "shop.example" not in sent(shop, statement).partition("FROM")[2]
    counts = dict(ask(shop, statement))
    offers = ask(shop, f"SELECT COUNT(*) FROM Offer WHERE vendor = '{iri('vendor', 1)}'")[0][0]
    assert (counts[iri("vendor", 1)], counts[iri("offer", 1)]) == (offers + 1, 1)
