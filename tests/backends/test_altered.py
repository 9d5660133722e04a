"""A table altered after connecting gives the right answer or a clear error."""

import time

import pyodbc
import pytest

from support.graphs import column, rows

PARENT = "CREATE TABLE p (id INT NOT NULL PRIMARY KEY); INSERT INTO p VALUES (1)"
CHILD = """CREATE TABLE t (id INT NOT NULL PRIMARY KEY, code INT {unique}, size {size}, p INT NOT NULL, other INT {reference});
           INSERT INTO t VALUES (1, 10, 7, 1, 0)"""
AT_FIRST = {"unique": "UNIQUE", "size": "INT NOT NULL", "reference": ", FOREIGN KEY (p) REFERENCES p (id)"}
UNTOUCHED = "SELECT ?other { ?s t:other ?other }"
SIZES = "SELECT ?size { ?s t:size ?size }"


@pytest.fixture
def link(database):
    database.run(PARENT)
    database.run(CHILD.format(**AT_FIRST))
    connection = database.connect(TrustForeignKeys="yes")
    assert column(connection, SIZES) == [7]
    return connection


def error_of(link, query):
    """A change is noticed once the next look at the schema is due, which a busy machine puts off."""
    for _ in range(600):
        try:
            rows(link, query)
        except pyodbc.Error as error:
            return str(error)
        time.sleep(0.05)
    return "no error"


@pytest.mark.parametrize("change, query, named", [
    ({"unique": ""}, "SELECT DISTINCT ?code { ?s t:code ?code }", "a key on code is gone"),
    ({"size": "INT"}, SIZES, "the column size may be NULL"),
    ({"size": "INT"}, "SELECT ?s { ?s a :t FILTER NOT EXISTS { ?s t:size ?size } }", "the column size may be NULL"),
    ({"size": "VARCHAR(9) NOT NULL"}, SIZES, "the column size has another type"),
    ({"reference": ""}, "SELECT ?p { ?s t:ref-p ?p }", "a foreign key on p is gone"),
])
def test_only_what_relies_on_a_loss_is_refused(database, link, change, query, named):
    rows(link, query)
    database.run("DROP TABLE t")
    database.run(CHILD.format(**AT_FIRST | change))
    assert f"the table t was altered after connecting: {named}; connect again" in error_of(link, query)
    assert column(link, UNTOUCHED) == [0]
    assert rows(database.connect(), query) == rows(database.connect(Optimize="none"), query)


@pytest.mark.backends("libpq", "psqlodbc", "mariadb")
def test_a_constraint_dropped_in_place_and_put_back(database, link):
    on_mariadb = database.dialect == "mariadb"
    database.run("ALTER TABLE t " + ("MODIFY size INT" if on_mariadb else "ALTER size DROP NOT NULL"))
    assert "may be NULL" in error_of(link, SIZES)
    database.run("ALTER TABLE t " + ("MODIFY size INT NOT NULL" if on_mariadb else "ALTER size SET NOT NULL"))
    for _ in range(600):
        try:
            assert column(link, SIZES) == [7]
            return
        except pyodbc.Error:
            time.sleep(0.05)
    pytest.fail("the statement is still refused")


def test_columns_and_tables_that_come_and_go(database, link):
    database.run("ALTER TABLE t ADD extra INT")
    assert column(link, SIZES) == [7]
    database.run("ALTER TABLE t RENAME COLUMN size TO bulk")
    assert "42S22" in error_of(link, SIZES)
    assert column(link, UNTOUCHED) == [0]
    database.run("DROP TABLE t")
    assert "42S02" in error_of(link, SIZES)


def test_declared_constraints_are_not_looked_for_in_the_catalogue(database, tmp_path):
    database.run("CREATE TABLE t (id INT NOT NULL PRIMARY KEY, size INT, other INT NOT NULL); INSERT INTO t VALUES (1, 7, 0)")
    (tmp_path / "constraints.ini").write_text("[t]\nunique = (size)\nnot_null = size\n")
    link = database.connect(Constraints=tmp_path / "constraints.ini")
    database.run("DROP TABLE t; CREATE TABLE t (id INT NOT NULL PRIMARY KEY, size INT, other INT); INSERT INTO t VALUES (1, 8, 0)")
    assert "may be NULL" in error_of(link, UNTOUCHED)
    assert column(link, "SELECT DISTINCT ?size { ?s t:size ?size }") == [8]
