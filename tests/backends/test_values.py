"""Data as it really is: each value arrives whole and exact, or with a clear error."""

import os
import subprocess
import sys

import pyodbc
import pytest

from support.databases import MariaDbDatabase, PostgresDatabase
from support.graphs import case, column, mapping, only, rows
from support.servers import MariaDbServer

XSD = "http://www.w3.org/2001/XMLSchema#"
VALUES = "SELECT ?v { ?s t:id ?id ; t:v ?v } ORDER BY ?id"


def literal(spelt):
    """`5^integer` as N-Triples."""
    text, _, datatype = spelt.partition("^")
    return f'"{text}"' + (f"^^<{XSD}{datatype}>" if datatype else "")


def fill(database, declared, stored, before=""):
    listed = ", ".join(f"({number}, {value})" for number, value in enumerate(stored))
    database.run(f"{before} CREATE TABLE t (id INT PRIMARY KEY, v {declared}); INSERT INTO t VALUES {listed}")


@pytest.mark.parametrize(("declared", "values"), [
    pytest.param("DOUBLE PRECISION", {"0.30000000000000004": "3.0000000000000004E-1^double",
                                      "1e-300": "1.0E-300^double", "-2": "-2.0E0^double"}, id="double"),
    pytest.param("DECIMAL(12, 3)", {"1.5": "1.5^decimal", "-0.005": "-0.005^decimal", "7": "7.0^decimal"}, id="decimal"),
    pytest.param("BIGINT", {"9223372036854775807": "9223372036854775807^integer",
                            "-9223372036854775808": "-9223372036854775808^integer"}, id="bigint"),
    pytest.param("VARCHAR(20)", {"'é😀'": "é😀", "''": "", "'\\N'": "\\\\N", "'a\r\nb\\'": "a\\r\\nb\\\\",
                                 "'{fn x} ?'": "{fn x} ?"}, id="text"),
    pytest.param("BOOLEAN", {"TRUE": "true^boolean", "FALSE": "false^boolean"}, id="boolean"),
    case("postgres", "not-finite", "FLOAT8", {"'NaN'": "NaN^double", "'Infinity'": "INF^double", "'-Infinity'": "-INF^double"}),
    case("postgres", "real", "REAL", {"0.1": "1.0E-1^double", "1.2345678": "1.2345678E0^double"}),
    case("postgres", "long-numeric", "NUMERIC", {"9" * 90 + ".5": "9" * 90 + ".5^decimal"}),
    case("postgres", "zone", "TIMESTAMPTZ", {"'2020-01-02 03:04:05.25+05:30'": "2020-01-01T21:34:05.25Z^dateTime"}),
    case("postgres", "far-dates", "DATE", {"'0044-03-15 BC'": "-0043-03-15^date", "'12345-01-02'": "12345-01-02^date"}),
    case("postgres", "time", "TIME", {"'03:04:05.123456'": "03:04:05.123456^time"}),
    case("postgres", "uuid", "UUID", {"'A0EEBC99-9C0B-4EF8-BB6D-6BB9BD380A11'": "a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11"}),
    case("postgres", "padded", "CHAR(4)", {"'ab'": "ab  "}),
    case("postgres", "array", "INT[]", {"'{1,2}'": "{1,2}"}),
    case("postgres", "json", "JSON", {"'[1,  2]'": "[1,  2]"}),
    case("postgres", "bytea", "BYTEA", {"'\\x005c09ff'": "005C09FF^hexBinary", "''": "^hexBinary"}),
    case("mariadb", "unsigned", "BIGINT UNSIGNED", {"18446744073709551615": "18446744073709551615^integer"}),
    case("mariadb", "zerofill", "INT(5) ZEROFILL", {"7": "7^integer"}),
    case("mariadb", "zerofill-decimal", "DECIMAL(6, 2) ZEROFILL", {"7.5": "7.5^decimal"}),
    case("mariadb", "flag", "BOOLEAN", {"2": "true^boolean"}),
    case("mariadb", "bit", "BIT(1)", {"1": "true^boolean", "0": "false^boolean"}),
    case("mariadb", "bits", "BIT(12)", {"2049": "2049^integer"}),
    case("mariadb", "year", "YEAR", {"2005": "2005^integer"}),
    case("mariadb", "float", "FLOAT", {"0.1": "1.0E-1^double", "1.2345678": "1.2345678E0^double"}),
    case("mariadb", "latin1", "VARCHAR(9) CHARACTER SET latin1", {"'é€'": "é€"}),
    case("mariadb", "enum", "ENUM('z', 'a')", {"'z'": "z", "'a'": "a"}),
    case("mariadb", "uuid-mariadb", "UUID", {"'A0EEBC99-9C0B-4EF8-BB6D-6BB9BD380A11'": "a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11"}),
    case("mariadb", "fraction", "DATETIME(6)", {"'2020-01-02 03:04:05.000025'": "2020-01-02T03:04:05.000025^dateTime"}),
    case("mariadb", "blob-mariadb", "BLOB", {"X'0000FF'": "0000FF^hexBinary", "''": "^hexBinary"}),
    case("sqlite", "blob-sqlite", "BLOB", {"X'0000FF'": "0000FF^hexBinary", "X''": "^hexBinary"}),
    case("sqlite", "untyped", "", {"1": "1", "2.5": "2.5", "'x'": "x"}),
    case("sqlite", "past-its-length", "VARCHAR(2)", {"'longer'": "longer"}),
    case("sqlite", "spellings", "DATETIME", {
        "'2020-01-02 03:04:05'": "2020-01-02T03:04:05^dateTime", "'2020-01-03T03:04'": "2020-01-03T03:04:00^dateTime",
        "'2020-01-04'": "2020-01-04T00:00:00^dateTime", "'2020-01-05 03:04:05.250'": "2020-01-05T03:04:05.25^dateTime",
        "'2020-01-06T03:04:05+01:00'": "2020-01-06T02:04:05^dateTime"}),
])
def test_values_arrive_and_compare_exactly(database, declared, values):
    fill(database, declared, values)
    connection = database.connect(Terms="ntriples")
    expected = [literal(spelt) for spelt in values.values()]
    assert column(connection, VALUES) == expected
    for number, term in enumerate(expected):
        assert column(connection, f"SELECT ?id {{ [] t:id ?id ; t:v {term} }}") == [literal(f"{number}^integer")]
        lexical = column(connection, f"SELECT DISTINCT (CONCAT(STR(?v), '') AS ?text) {{ [] t:id {number} ; t:v ?v }}")
        assert lexical == [term.split("^^")[0]]


@pytest.mark.parametrize(("declared", "stored", "shown"), [
    case("sqlite", "text-as-integer", "INT", "'seven'", "seven"),
    case("sqlite", "fraction-as-integer", "INT", "1.5", "1.5"),
    case("sqlite", "no-date", "DATE", "'next week'", "next week"),
    case("sqlite", "not-utf8", "TEXT", "CAST(X'E9' AS TEXT)", "UTF-8"),
    case("mariadb", "zero-date", "DATE", "'0000-00-00'", "0000-00-00"),
    case("mariadb", "zero-timestamp", "DATETIME NOT NULL", "'0000-00-00 00:00:00'", "0000-00-00"),
    case("mariadb", "zero-day", "DATE", "'2020-01-00'", "2020-01-00"),
    case("mariadb", "long-time", "TIME", "'100:00:00'", "100:00:00"),
    case("mariadb", "negative-time", "TIME", "'-01:00:00'", "-01:00:00"),
    case("postgres", "infinite-date", "DATE", "'infinity'", "infinity"),
    case("postgres", "infinite-timestamp", "TIMESTAMP", "'-infinity'", "-infinity"),
    case("postgres", "decimal-nan", "NUMERIC", "'NaN'", "NaN"),
])
def test_a_value_outside_its_type_is_an_error_that_shows_it(database, declared, stored, shown):
    fill(database, declared, [stored])
    connection = database.connect()
    with pytest.raises(pyodbc.DataError, match=shown):
        rows(connection, VALUES)
    assert column(connection, "SELECT ?id { [] t:id ?id }") == [0]


@pytest.mark.parametrize(("before", "declared"), [
    pytest.param("", "VARCHAR(9)", id="default"),
    case("sqlite", "nocase", "", "TEXT COLLATE NOCASE"),
    case("sqlite", "rtrim", "", "TEXT COLLATE RTRIM"),
    case("mariadb", "bin", "", "VARCHAR(9) COLLATE utf8mb4_bin"),
    case("mariadb", "latin1", "", "VARCHAR(9) CHARACTER SET latin1"),
    case("postgres", "citext", "CREATE EXTENSION citext; CREATE DOMAIN word AS citext;", "word"),
    case("postgres", "blind", "CREATE COLLATION blind (provider = icu, locale = 'und-u-ks-level1', deterministic = false);",
         "TEXT COLLATE blind"),
])
def test_text_is_exact_in_tables_views_and_opaque_queries(database, tmp_path, before, declared):
    fill(database, declared, ["'a'", "'A'", "'a '", "'á'"], before)
    database.run("CREATE VIEW w AS SELECT id, v FROM t")
    for source in ["t", "w", "SELECT id, v, ROW_NUMBER() OVER (ORDER BY id) AS n FROM t"]:
        connection = database.connect(Mapping=mapping(tmp_path, source + " | t/{id} | v v"))
        assert column(connection, "SELECT DISTINCT ?v { [] :v ?v } ORDER BY ?v") == ["A", "a", "a ", "á"]
        assert column(connection, "SELECT ?s { ?s :v 'a' }") == ["http://example.com/t/0"]
        assert column(connection, "SELECT ?s { ?s :v '😀' }") == []


def test_computed_columns_of_a_source_have_types(database, tmp_path):
    fill(database, "VARCHAR(9)", ["'x'", "'x'"])
    source = 'SELECT v, COUNT(*) AS n, MAX(v) AS top FROM t GROUP BY v HAVING COUNT(*) > 1; | t/{v} | n n, top top'
    connection = database.connect(Mapping=mapping(tmp_path, source))
    assert rows(connection, "SELECT ?n ?top { [] :n ?n ; :top ?top }") == [(2, "x")]


@only("mariadb")
def test_zero_filled_numbers_in_an_opaque_query(database, tmp_path):
    fill(database, "INT(5) ZEROFILL", ["7"])
    path = mapping(tmp_path, "SELECT v, ROW_NUMBER() OVER () AS n FROM t | t/{v} | v v")
    assert column(database.connect(Mapping=path), "SELECT ?v { [] :v ?v FILTER (STRLEN(STR(?v)) = 1) }") == [7]


def test_long_values_are_never_cut(database):
    text, blob = {"postgres": ("TEXT", "BYTEA"), "mariadb": ("LONGTEXT", "LONGBLOB"), "sqlite": ("TEXT", "BLOB")}[database.dialect]
    database.run(f"CREATE TABLE t (id INT PRIMARY KEY, v {text}, b {blob})")
    lengths = [0, 2046, 2047, 2048, 2049, 5, 3_000_000, 4096, 1]
    stored = [(number, "😀"[:length] + "x" * (length - 4), bytes(range(256)) * (length // 256) + b"\0" * (length % 256))
              for number, length in enumerate(lengths)]
    database.insert("t", stored)
    assert rows(database.connect(), "SELECT ?id ?v ?b { [] t:id ?id ; t:v ?v ; t:b ?b } ORDER BY ?id") == stored


def test_long_texts_sort_by_their_ends(database):
    fill(database, "TEXT", [f"'{'x' * 20_000}{last}'" for last in "bca"])
    assert column(database.connect(), "SELECT ?id { [] t:id ?id ; t:v ?v } ORDER BY ?v") == [2, 0, 1]


@only("postgres")
def test_postgres_defaults_make_no_difference(backend, postgres_server):
    latin1 = "TEMPLATE template0 ENCODING 'WIN1252' LOCALE_PROVIDER libc LOCALE 'C'"
    with PostgresDatabase(postgres_server, backend, latin1) as database:
        database.run(r"""CREATE TABLE t (id INT PRIMARY KEY, v TEXT, at TIMESTAMPTZ, day DATE, x FLOAT8, b BYTEA);
            INSERT INTO t VALUES (1, '€', '2020-01-02 03:04:05Z', '2020-01-02', 0.30000000000000004, '\x00'),
                                 (2, 'é\', NULL, NULL, NULL, NULL)""")
        for setting in ["DateStyle = 'SQL, DMY'", "TimeZone = 'Asia/Kolkata'", "extra_float_digits = -3",
                        "bytea_output = escape", "standard_conforming_strings = off", "client_encoding = WIN1252"]:
            database.run(f"ALTER DATABASE {database.name} SET {setting}")
        connection = database.connect(Terms="ntriples")
        expected = ["€", "2020-01-02T03:04:05Z^dateTime", "2020-01-02^date", "3.0000000000000004E-1^double", "00^hexBinary"]
        found = rows(connection, "SELECT ?v ?at ?day ?x ?b { [] t:v ?v ; t:at ?at ; t:day ?day ; t:x ?x ; t:b ?b }")
        assert found == [tuple(map(literal, expected))]
        assert column(connection, "SELECT ?v { [] t:v ?v } ORDER BY ?v") == ['"é\\\\"', '"€"']
        assert len(rows(connection, "SELECT ?s { ?s t:v 'é\\\\' }")) == 1


@only("mariadb")
def test_mariadb_defaults_make_no_difference():
    options = ["--default-time-zone=+05:30", "--sql-mode=ANSI,NO_BACKSLASH_ESCAPES", "--character-set-server=latin1",
               "--max-recursive-iterations=3", "--group-concat-max-len=4", 
               "--lower-case-table-names=1", "--autocommit=0"]
    with MariaDbServer(options) as server, MariaDbDatabase(server) as database:
        database.run("""CREATE TABLE t (id INT PRIMARY KEY, up INT, v VARCHAR(9) CHARSET utf8mb4, at TIMESTAMP NULL,
                                        FOREIGN KEY (up) REFERENCES t (id));
                        INSERT INTO t SELECT seq, NULLIF(seq - 1, 0), '😀\\', '2020-01-02 05:30:00' FROM seq_1_to_9;
                        SET GLOBAL sql_select_limit = 2""")
        connection = database.connect()
        assert len(rows(connection, "SELECT ?s { ?s t:v '😀\\\\' }")) == 9
        assert column(connection, "SELECT DISTINCT (STR(?at) AS ?text) { [] t:at ?at }") == ["2020-01-02T00:00:00"]
        assert column(connection, "SELECT (GROUP_CONCAT(?v; SEPARATOR='') AS ?all) { [] t:v ?v }") == ["😀\\" * 9]
        assert len(rows(connection, "SELECT ?o { ?s t:id 9 ; t:ref-up+ ?o }")) == 8
        database.run("INSERT INTO t (id) VALUES (10)")
        assert len(rows(connection, "SELECT ?s { ?s a :t }")) == 10


@pytest.mark.parametrize("dialect", [pytest.param(None, marks=pytest.mark.backends("libpq", "psqlodbc", "mariadb")),
                                     case("postgres", "standard", "standard")])
def test_tables_of_one_name_in_two_schemas(database, tmp_path, dialect):
    other = f"{database.name}_other"
    own = "public" if database.dialect == "postgres" else database.name
    database.run(f"""CREATE SCHEMA {other}; CREATE TABLE {other}.t (id INT PRIMARY KEY, far INT);
                     CREATE TABLE t (id INT PRIMARY KEY, near INT);
                     INSERT INTO {other}.t VALUES (1, 7); INSERT INTO t VALUES (1, 8)""")
    path = mapping(tmp_path, other + ".t | t/{id} | far far", own + ".t | t/{id} | near near", "t | t/{id} | id id")
    connection = database.connect(Mapping=path, Dialect=dialect)
    assert rows(connection, "SELECT ?id ?far ?near { [] :id ?id ; :far ?far ; :near ?near }") == [(1, 7, 8)]
    assert len(rows(database.connect(Dialect=dialect), "SELECT ?s { ?s a [] }")) == 1


HOST = """
import locale, sys, pyodbc
locale.setlocale(locale.LC_ALL, "de_DE.ISO-8859-1")
assert locale.localeconv()["decimal_point"] == ","
query = "SELECT ?x ?d ?v { [] t:x ?x ; t:d ?d ; t:v ?v FILTER (?x > 1.25e0 && ?d < 2.75 && ?v = '\\u00e9\\U0001F600') }"
print(ascii(list(pyodbc.connect(sys.argv[1]).execute(query).fetchone())))
"""


def test_a_host_with_a_decimal_comma_and_a_legacy_code_page(database, german_locale):
    database.run("""CREATE TABLE t (id INT PRIMARY KEY, x DOUBLE PRECISION, d DECIMAL(9, 6), v VARCHAR(9));
                    INSERT INTO t VALUES (1, 1.515625, 2.500001, 'é😀')""")
    done = subprocess.run([sys.executable, "-c", HOST, database.connection_string(Terms="ntriples")], text=True,
                          capture_output=True, env={**os.environ, "LOCPATH": str(german_locale)}, check=False)
    assert done.stderr == ""
    assert done.stdout.strip() == ascii([literal("1.515625E0^double"), literal("2.500001^decimal"), literal("é😀")])
