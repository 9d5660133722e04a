"""The small shop that these tests browse, and shop.ttl maps."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from support.databases import Database

MAPPING = Path(__file__).with_name("shop.ttl")
ONTOLOGY = Path(__file__).with_name("shop_ontology.ttl")

SCHEMA = """
CREATE TABLE vendors (id INTEGER PRIMARY KEY, name VARCHAR(40) NOT NULL, country VARCHAR(2), founded DATE);
CREATE TABLE products (id INTEGER PRIMARY KEY, name VARCHAR(60), weight DOUBLE PRECISION, active BOOLEAN);
CREATE TABLE stock (product INTEGER PRIMARY KEY REFERENCES products (id), amount INTEGER);
CREATE TABLE features (product INTEGER NOT NULL REFERENCES products (id), feature VARCHAR(20) NOT NULL);
CREATE TABLE offers (id INTEGER PRIMARY KEY, product INTEGER NOT NULL REFERENCES products (id),
    vendor INTEGER REFERENCES vendors (id), price DECIMAL(10, 2), days INTEGER, expires {timestamp});
CREATE TABLE secrets (id INTEGER PRIMARY KEY, word VARCHAR(20));
"""

Rows = Mapping[str, Sequence[Sequence[object]]]

ROWS: Rows = {
    "vendors": [
        (1, "Acme", "US", "1999-01-31"),
        (2, "Büro Müller", "DE", "2008-02-29"),
        (3, "Corner shop", None, None),
    ],
    "products": [
        (1, "Anvil", 50.5, True),
        (2, "Rope, 10% longer", 1.25, False),
        (3, "rocket", None, True),
        (4, None, None, None),
    ],
    "stock": [(1, 7), (2, None)],
    "features": [(1, "heavy"), (1, "iron"), (1, "iron"), (3, "fast")],
    "offers": [
        (1, 1, 1, "10.50", 3, "2024-01-31 09:30:15"),
        (2, 1, 2, "12.25", 1, "2024-03-10 23:59:59"),
        (3, 2, 1, "4.00", None, "2023-12-31 00:00:00"),
        (4, 3, None, None, 7, None),
        (5, 3, 2, "99.75", 7, "2024-03-01 12:00:00"),
    ],
}


def fill(database: Database, rows: Rows) -> None:
    # MariaDB's TIMESTAMP is an instant.
    database.run(SCHEMA.format(timestamp="DATETIME" if database.dialect == "mariadb" else "TIMESTAMP"))
    for table, listed in rows.items():
        database.insert(table, listed)


def iri(kind: str, number: object) -> str | None:
    return None if number is None else f"http://shop.example/{kind}/{number}"


def ask(connection: Any, statement: str, *parameters: object) -> list[tuple[Any, ...]]:
    return [tuple(row) for row in connection.execute(statement, *parameters).fetchall()]
