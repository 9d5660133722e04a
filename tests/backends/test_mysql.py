"""Where MySQL differs from MariaDB, whose dialect it shares."""

import os
import time

import pyodbc
import pytest

from support.databases import MariaDbDatabase
from support.graphs import column, mapping, rows
from support.servers import MySqlServer

pytestmark = pytest.mark.skipif(not os.environ.get("SPARQLODBC_MYSQL"),
                                reason="needs MySQL: set SPARQLODBC_MYSQL to its programs' folder")


@pytest.fixture(scope="module")
def server():
    with MySqlServer() as started:
        yield started


@pytest.fixture
def mysql(server):
    with MariaDbDatabase(server) as database:
        yield database


def holding(database, declared, *values):
    database.run(f"CREATE TABLE t (id INT PRIMARY KEY, v {declared})")
    database.insert("t", enumerate(values))
    return database.connect()


@pytest.mark.parametrize("expression, text, expected", [
    ("STR(xsd:decimal(?v))", " 1.50", "1.5"),
    ("TZ(xsd:dateTime(?v))", "2011-01-10T14:45:13", ""),
    ("STR(xsd:dateTime(?v) - xsd:dateTime('2020-02-28T00:00:00'))", "2020-03-01T01:02:03.5", "P2DT1H2M3.5S"),
    ("ENCODE_FOR_URI(?v)", "a b/é😀~", "a%20b%2F%C3%A9%F0%9F%98%80~"),
    ("UCASE(?v)", "straßeꭰ", "STRASSEᎠ"),
    ("REGEX(?v, '^b', 'm')", "a\rb", False),
    ("REGEX(?v, '^b', 'm')", "a\nb", True),
    ("REGEX(?v, 'ss', 'i')", "ß", False),
    ("REGEX(?v, '^É[:a:]$', 'i')", "é:", True),
])
def test_functions(mysql, expression, text, expected):
    assert column(holding(mysql, "TEXT", text), f"SELECT ({expression} AS ?x) {{ [] t:v ?v }}") == [expected]


@pytest.mark.parametrize("expression", ["REPLACE(?v, 'a+', 'b')", r"REGEX(?v, '(a)\\1')"])
def test_what_its_regular_expressions_cannot_do_is_refused(mysql, expression):
    with pytest.raises(pyodbc.Error, match="HYC00.*not supported on MySQL"):
        rows(holding(mysql, "TEXT", "aa"), f"SELECT ({expression} AS ?x) {{ [] t:v ?v }}")


def test_an_altered_table_is_noticed(mysql):
    connection, query = holding(mysql, "INT NOT NULL", 7), "SELECT ?v { [] t:v ?v }"
    assert column(connection, query) == [7]
    mysql.run("ALTER TABLE t MODIFY v INT")
    time.sleep(1.1)  # the longest rest between two looks
    with pytest.raises(pyodbc.Error, match="the column v may be NULL"):
        rows(connection, query)


def test_dates_with_zeros_stay_apart(mysql):
    connection = holding(mysql, "DATE", "0000-00-00", "2021-01-00")
    assert column(connection, "SELECT (COUNT(DISTINCT ?v) AS ?n) { [] t:v ?v }") == [2]


def test_a_computed_column_can_be_grouped_and_sorted(mysql):
    connection = holding(mysql, "VARCHAR(9)", "ab", "ab", "c")
    query = "SELECT DISTINCT NULLIF(v, SUBSTR(v, 2)), v FROM t ORDER BY 1 NULLS LAST, 2 DESC"
    assert rows(connection, query) == [("ab", "ab"), ("c", "c")]


def test_an_optional_on_an_exists_repeats_no_row(mysql, tmp_path):
    mysql.run("""
        CREATE TABLE u (k INT PRIMARY KEY, v INT NOT NULL);
        CREATE TABLE t (k INT, w INT, v INT NOT NULL, FOREIGN KEY (k) REFERENCES u (k));
        INSERT INTO u VALUES (10, -1), (0, 2), (3, 4), (-1, 4), (4, -1), (2, 10);
        INSERT INTO t VALUES (4, 10, 2), (2, NULL, 4), (-1, 10, 10), (0, NULL, 10), (NULL, 4, 4), (3, 10, 2), (4, 10, 2)""")
    connection = mysql.connect(Mapping=mapping(tmp_path, "SELECT * FROM t WHERE w >= 10 | t/{k} | v v, k k",
                                               "SELECT t.k, u.v FROM t JOIN u ON t.k = u.k | t/{k} | v v"))
    query = "SELECT ?v { OPTIONAL { ?s :v ?v FILTER EXISTS { ?s :k [] } } }"
    assert sorted(column(connection, query)) == [-1, 2, 2, 4, 4, 10]
