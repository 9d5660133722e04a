"""One table with a column of each type, under the Direct Mapping."""

from collections.abc import Iterator

import pytest

from support.databases import Database
from support.manager import Connection, Statement

BINARY = {"postgres": ("BYTEA", "'\\x00ff10'"), "sqlite": ("BLOB", "x'00ff10'"), "mariadb": ("BLOB", "x'00ff10'")}


@pytest.fixture(scope="module")
def store(module_database: Database) -> Database:
    """`item` has two full rows and one of NULLs; `number` has 1 to 25."""
    binary, picture = BINARY[module_database.dialect]
    stamp = "DATETIME(6)" if module_database.dialect == "mariadb" else "TIMESTAMP"
    module_database.run(f"""
        CREATE TABLE item (id INTEGER PRIMARY KEY, name VARCHAR(8) NOT NULL, price DECIMAL(8,2),
                           weight DOUBLE PRECISION, stocked BOOLEAN, made DATE, opens TIME, seen {stamp},
                           picture {binary}, note TEXT);
        INSERT INTO item VALUES
            (1, 'Zoë 東京 😀', 12.25, 80.25, TRUE, '2018-10-08', '09:30:00', '2018-10-08 09:30:00.25', {picture}, 'é'),
            (2, 'plain', -0.75, 1e300, FALSE, '1999-12-31', '23:59:59', '2000-01-01 00:00:00', NULL, ''),
            (3, '😀😀😀😀😀😀😀😀', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
        CREATE TABLE number (n INTEGER PRIMARY KEY, word VARCHAR(10))""")
    module_database.insert("number", [(n, None if n % 5 == 0 else f"w{n}") for n in range(1, 26)])
    return module_database


@pytest.fixture
def connection(store: Database) -> Iterator[Connection]:
    with Connection() as opened:
        opened.open(store.connection_string())
        yield opened


@pytest.fixture
def statement(connection: Connection) -> Statement:
    return Statement(connection)
