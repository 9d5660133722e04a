"""Filters, joins, ordering and aggregates over data that is not as its column's type says."""

import datetime
import math
from decimal import Decimal

import pyodbc
import pytest

from support.databases import PostgresDatabase
from support.graphs import case, column, mapping, only, rows

ROW = "?s t:id ?id ; t:v ?v"
DAYS = ["'2020-01-01'", "'2020-01-09'"]
DAY, NOON = '"2020-01-05"^^xsd:date', '"2020-01-05T12:00:00"^^xsd:dateTime'


def fill(database, declared, stored):
    listed = ", ".join(f"({number}, {value})" for number, value in enumerate(stored))
    database.run(f"CREATE TABLE t (id INT PRIMARY KEY, v {declared}); INSERT INTO t VALUES {listed}")


def ids(connection, pattern):
    return column(connection, f"SELECT ?id {{ {pattern} }} ORDER BY ?id")


@pytest.mark.parametrize(("declared", "stored", "between"), [
    case("sqlite", "integer", "INT NOT NULL", [1, 9, "'seven'", "''", "'12abc'", "X'39'"], "5"),
    case("sqlite", "decimal", "DECIMAL(9, 2)", [1.5, 9, "'n/a'", "'1,5'"], "5"),
    case("sqlite", "double", "REAL", [1, 9, "'n/a'", "''"], "5"),
    case("sqlite", "date", "DATE", ["2458849.5", "'2020-01-09 10:00 UTC'", "''", "'next'", "'01/02/2020'", 1578000000,
                                    "'2020-02-30'", "'2019-02-29 10:00'", "'now'", "'12:00'"], DAY),
    case("sqlite", "timestamp", "DATETIME", [*DAYS, "''", "'2020/01/09 00:00:00'", 1578000000,
                                             "'2020-02-30'", "'2019-04-31 10:00:00'", "'now'", "'12:00'"], NOON),
    case("sqlite", "time", "TIME", ["'01:00'", "'09:00:00.5'", "''", "'noon'", "'now'"], '"05:00:00"^^xsd:time'),
    case("mariadb", "zero-date", "DATE", [*DAYS, "'0000-00-00'", "'2021-01-00'"], DAY),
    case("mariadb", "zero-timestamp", "DATETIME NOT NULL", [*DAYS, "'0000-00-00'"], NOON),
    case("postgres", "decimal-nan", "NUMERIC NOT NULL", [1, 9, "'NaN'"], "5"),
    case("postgres", "double-nan", "FLOAT8", ["'-Infinity'", "'Infinity'", "'NaN'"], "5"),
])
@pytest.mark.parametrize("rules", ["all", "none"])
def test_a_stray_has_no_order_and_equals_only_itself(database, declared, stored, between, rules):
    """Row 0 is below `between`, row 1 is above, and the rest are strays."""
    fill(database, declared, stored)
    connection = database.connect(Optimize=rules)
    everything = list(range(len(stored)))
    for pattern in [ROW, f"{{ SELECT ?id ?v {{ {ROW} }} ORDER BY ?id LIMIT 99 }}",
                    "{ SELECT ?id (MAX(?w) AS ?v) { ?s t:id ?id ; t:v ?w } GROUP BY ?id }"]:
        assert ids(connection, f"{pattern} FILTER (?v < {between})") == [0]
        assert ids(connection, f"{pattern} FILTER (?v >= {between})") == [1]
        assert ids(connection, f"{pattern} FILTER ({between} < ?v || ?id = 0)") == [0, 1]
    assert ids(connection, f"{ROW} FILTER (?v = {between})") == []
    assert ids(connection, f"{ROW} . [] t:v ?w FILTER (?w < ?v)") == [1]
    assert ids(connection, f"{ROW} . [] t:v ?v") == everything
    assert ids(connection, f"?s t:id ?id OPTIONAL {{ ?s t:v ?v FILTER (?v > {between}) }} FILTER (!BOUND(?v))") == [0, *everything[2:]]
    assert column(connection, f"SELECT (COUNT(DISTINCT ?v) AS ?n) {{ {ROW} }}") == [len(stored)]
    assert [n for n in column(connection, f"SELECT ?id {{ {ROW} }} ORDER BY DESC(?v)") if n < 2] == [1, 0]
    if declared != "FLOAT8":  # whose NaN is well typed, so that comparing it is false and no error
        assert ids(connection, f"{ROW} FILTER (!(?v < {between}))") == [1]
        assert column(connection, f"SELECT (?v < {between} AS ?less) {{ {ROW} }} ORDER BY ?id") == [
            True, False, *[None] * len(stored[2:])]


@only("sqlite")
@pytest.mark.parametrize("declared", ["INT", "INT NOT NULL", "DECIMAL(9, 2)", "REAL"])
def test_text_among_numbers_is_never_taken_for_zero(database, declared):
    fill(database, declared, [1, 9, "'12abc'"])
    connection = database.connect()
    assert column(connection, f"SELECT (?v - 6 AS ?x) {{ {ROW} }} ORDER BY ?id") == [-5, 3, None]
    assert ids(connection, f"{ROW} FILTER (ABS(?v) + 1 > 0)") == [0, 1]
    assert column(connection, "SELECT id FROM t WHERE v > 5") == [1]
    assert rows(connection, f"SELECT (SUM(?v) AS ?sum) (AVG(?v) AS ?mean) {{ {ROW} FILTER (?v > 0) }}") == [(10, 5)]
    assert column(connection, f"SELECT ?id {{ {ROW} }} GROUP BY ?id HAVING (SUM(?v) > 5)") == [1]
    assert rows(connection, f"SELECT (SUM(?v * 2) AS ?sum) (AVG(?v * 2) AS ?mean) {{ {ROW} }}") == [(None, None)]
    assert column(connection, f"SELECT ?id {{ {ROW} }} GROUP BY ?id HAVING (AVG(?v) > 5)") == [1]
    for query in [f"SELECT (SUM(?v) AS ?x) {{ {ROW} }}", f"SELECT (MAX(?v) AS ?x) {{ {ROW} }}", "SELECT SUM(v) FROM t",
                  f"SELECT (AVG(?v) AS ?x) {{ {ROW} }}", f"SELECT (AVG(DISTINCT ?v) AS ?x) {{ {ROW} }}", "SELECT AVG(v) FROM t",
                  f"SELECT (SUM(?v) AS ?x) {{ {{ {ROW} }} UNION {{ VALUES ?v {{ 1 1.5 1e0 }} }} }}"]:
        with pytest.raises(pyodbc.DataError, match="12abc"):
            rows(connection, query)


@only("sqlite")
def test_a_fraction_among_integers_has_an_order_but_is_no_operand(database):
    fill(database, "INT", [1, 9, 2.5, 3.5])
    connection = database.connect()
    assert ids(connection, f"{ROW} FILTER (?v < 3)") == [0, 2]
    assert ids(connection, f"{ROW} FILTER (?v >= 3)") == [1, 3]
    assert column(connection, f"SELECT (?v * 2 AS ?x) {{ {ROW} }} ORDER BY ?id") == [2, 18, None, None]
    for selected in ["?v", "(SUM(?v) AS ?x)", "(AVG(?v) AS ?x)"]:
        with pytest.raises(pyodbc.DataError, match=r"22018.*[23]\.5"):
            rows(connection, f"SELECT {selected} {{ {ROW} }}")


@only("sqlite")
@pytest.mark.parametrize(("declared", "good", "expected", "strays"), [
    ("DATE", "2020-02-29 10:00", datetime.date(2020, 2, 29), ["now", "12:00", "2020-02-30", "2021-02-29 10:00"]),
    ("DATETIME", "2020-02-29 10:00", datetime.datetime(2020, 2, 29, 10),
     ["now", "12:00", "12:00 +01:00", "2020-02-30", "2021-02-29 10:00+01:00", "2021-02-29 10:00:00.5Z"]),
    ("TIME", "10:00", datetime.time(10), ["now", "NOW"]),
])
def test_no_moment_is_made_up(database, declared, good, expected, strays):
    fill(database, declared, [f"'{text}'" for text in [good, *strays]])
    connection = database.connect()
    assert column(connection, "SELECT ?v { [] t:id 0 ; t:v ?v }") == [expected]
    for number, stray in enumerate(strays, 1):
        with pytest.raises(pyodbc.DataError) as refusal:
            rows(connection, f"SELECT ?v {{ [] t:id {number} ; t:v ?v }}")
        assert stray in str(refusal.value)


@only("sqlite")
def test_a_sources_comparison_is_the_databases_own(database, tmp_path):
    fill(database, "INT", [1, 9, "''"])
    connection = database.connect(Mapping=mapping(tmp_path, "SELECT id FROM t WHERE v > 5 | t/{id} | id id"))
    assert ids(connection, "[] :id ?id") == [1, 2]


@pytest.mark.parametrize("stray", [case("sqlite", "text", "'soon'"), case("mariadb", "zero", "'0000-00-00'"),
                                   case("postgres", "infinity", "'infinity'")])
def test_a_stray_date_has_no_parts_but_is_bound(database, tmp_path, stray):
    database.run(f"""CREATE TABLE t (id INT PRIMARY KEY); CREATE TABLE u (v DATE NOT NULL PRIMARY KEY, id INT);
                     INSERT INTO t VALUES (1), (2), (3); INSERT INTO u VALUES ({stray}, 1), ('2020-01-09', 2)""")
    connection = database.connect(Mapping=mapping(tmp_path, "t | t/{id} | id id", "u | t/{id} | v v"))
    assert column(connection, "SELECT (YEAR(?v) AS ?year) { ?s :v ?v } ORDER BY ?s") == [None, 2020]
    assert ids(connection, "?s :id ?id OPTIONAL { ?s :v ?v } FILTER (!BOUND(?v))") == [3]
    assert ids(connection, "?s :id ?id OPTIONAL { ?s :v ?v } FILTER (!BOUND(?v) || ?id = 2)") == [2, 3]
    assert column(connection, "SELECT (COUNT(*) AS ?n) { [] :v ?v }") == [2]


@only("mariadb")
def test_a_zero_date_is_not_null(database):
    fill(database, "DATE NOT NULL", ["'0000-00-00'", DAYS[0]])
    query = "SELECT l.id FROM t l LEFT JOIN t r ON r.id = l.id - 1 WHERE r.v IS NULL OR l.id = 7"
    assert column(database.connect(), query) == [0]


@only("sqlite")
def test_dates_in_several_spellings_are_one_value(database):
    fill(database, "DATETIME", ["'2020-01-02 03:00:00'", "'2020-01-02T03:00'", "'2020-01-02T05:00:00.000+02:00'", "'2020-01-02'"])
    connection = database.connect()
    assert ids(connection, f"{ROW} . [] t:id 0 ; t:v ?v") == [0, 1, 2]
    assert rows(connection, f"SELECT ?v (COUNT(*) AS ?n) {{ {ROW} }} GROUP BY ?v ORDER BY ?v") == [
        (datetime.datetime(2020, 1, 2), 1), (datetime.datetime(2020, 1, 2, 3), 3)]


@only("sqlite")
def test_null_keys_and_orphans(database, tmp_path):
    database.run("""CREATE TABLE parent (id TEXT PRIMARY KEY, n INT); CREATE TABLE child (id INT PRIMARY KEY, up TEXT REFERENCES parent);
                    INSERT INTO parent VALUES ('a', 1), (NULL, 2), (NULL, 4);
                    INSERT INTO child VALUES (1, 'a'), (2, 'gone'), (3, NULL), (NULL, 'a')""")
    connection = database.connect(Mapping=mapping(tmp_path, "parent | p/{id} | n n", "child | c/{id} | id id, up p/{up}"))
    assert column(connection, "SELECT (SUM(?n) AS ?sum) { [] :n ?n }") == [1]
    assert rows(connection, "SELECT ?id ?n { ?c :id ?id OPTIONAL { ?c :up/:n ?n } } ORDER BY ?id") == [(1, 1), (2, None), (3, None)]
    assert ids(connection, "?c :id ?id ; :up ?p FILTER NOT EXISTS { ?p :n [] }") == [2]
    assert column(database.connect(), "SELECT (COUNT(*) AS ?n) { [] child:ref-up [] }") == [1]


@only("mariadb")
def test_unsigned_zero_filled_and_latin1_columns_meet_others(database, tmp_path):
    database.run("""CREATE TABLE t (id INT(5) ZEROFILL PRIMARY KEY, v BIGINT UNSIGNED, w VARCHAR(9) CHARSET latin1);
                    CREATE TABLE u (id INT PRIMARY KEY, w VARCHAR(9) CHARSET utf8mb4);
                    INSERT INTO t VALUES (1, 1, 'é'), (2, 18446744073709551615, '€'), (10, 0, '?');
                    INSERT INTO u VALUES (1, 'É'), (2, '€'), (3, '😀')""")
    connection = database.connect(Mapping=mapping(tmp_path, "t | t/{id} | id id, v v, w w", "u | t/{id} | other w"))
    assert ids(connection, "?s :id ?id ; :other []") == [1, 2]
    assert ids(connection, "?s :id ?id ; :w ?w . [] :other ?w") == [2]
    assert ids(connection, "?s :id ?id ; :v ?v FILTER (?v - 6 < 0 && -?id < 0)") == [1, 10]
    assert ids(connection, "?s :id ?id FILTER STRENDS(STR(?s), '/10')") == [10]
    assert column(connection, "SELECT ?w { { [] :w ?w } UNION { [] :other ?w } } ORDER BY ?w") == ["?", "É", "é", "€", "€", "😀"]
    assert rows(connection, "SELECT (MAX(?v) AS ?most) (SUM(?v) AS ?sum) { [] :v ?v }") == [(2**64 - 1, 2**64)]


@only("postgres")
def test_infinities_and_nan_in_arithmetic(database):
    database.run("""CREATE TABLE t (id INT PRIMARY KEY, v FLOAT8, d NUMERIC, until DATE);
                    INSERT INTO t VALUES (0, 1, 1, '2020-01-01'), (1, 'Infinity', 9, 'infinity'), (2, 'NaN', 'NaN', '-infinity')""")
    connection = database.connect()
    assert ids(connection, f"{ROW} FILTER (?v + 1 > 0)") == [0, 1]
    assert ids(connection, f"{ROW} FILTER (?v != ?v)") == [2]
    assert ids(connection, "[] t:id ?id ; t:d ?d FILTER (?d * 2 > 0)") == [0, 1]
    assert ids(connection, f"[] t:id ?id ; t:until ?until FILTER (?until > {DAY})") == [1]
    assert math.isnan(column(connection, f"SELECT (SUM(?v) AS ?sum) {{ {ROW} }}")[0])
    with pytest.raises(pyodbc.DataError, match="NaN"):
        rows(connection, "SELECT (SUM(?d) AS ?sum) { [] t:d ?d }")


@only("postgres")
def test_functions_of_text_on_a_server_that_is_not_utf8(backend, postgres_server):
    with PostgresDatabase(postgres_server, backend, "TEMPLATE template0 ENCODING 'WIN1252' LOCALE_PROVIDER libc LOCALE 'C'") as database:
        fill(database, "TEXT", ["'é'", "'€a'", "'z'"])
        connection = database.connect()
        assert rows(connection, f"SELECT (STRLEN(?v) AS ?n) (ENCODE_FOR_URI(?v) AS ?code) {{ {ROW} }} ORDER BY ?v") == [
            (1, "z"), (1, "%C3%A9"), (2, "%E2%82%ACa")]
        assert ids(connection, f"{ROW} FILTER (?v > 'é')") == [1]
        assert column(connection, f"SELECT (MAX(?v) AS ?last) {{ {ROW} }}") == ["€a"]
        assert column(connection, f"SELECT (UCASE(?v) AS ?upper) {{ {ROW} }} ORDER BY ?id") == ["É", "€A", "Z"]
        with pytest.raises(pyodbc.DataError, match="no equivalent"):
            ids(connection, f"{ROW} FILTER (?v = '😀')")


@only("postgres")
def test_a_server_without_icu_refuses_only_to_change_case(database):
    fill(database, "TEXT", ["'é'"])
    database.run('DROP COLLATION IF EXISTS pg_catalog."und-x-icu"')
    connection = database.connect()
    assert column(connection, f"SELECT (STRLEN(?v) AS ?n) {{ {ROW} }}") == [1]
    with pytest.raises(pyodbc.Error, match="HYC00.*UCASE without ICU.*PostgreSQL"):
        rows(connection, f"SELECT (UCASE(?v) AS ?upper) {{ {ROW} }}")


@only("postgres")
def test_a_server_that_takes_bytes_for_characters(backend, postgres_server):
    with PostgresDatabase(postgres_server, backend, "TEMPLATE template0 ENCODING 'SQL_ASCII' LOCALE_PROVIDER libc LOCALE 'C'") as database:
        fill(database, "TEXT", ["'z'", "'é'"])
        connection = database.connect()
        assert column(connection, f"SELECT ?v {{ {ROW} }} ORDER BY DESC(?v)") == ["é", "z"]
        for call, value in [("STRLEN(?v)", 1), ("UCASE(?v)", "Z"), ("SUBSTR(?v, 2)", ""), ("REGEX(?v, '^.$')", True)]:
            assert column(connection, f"SELECT ({call} AS ?x) {{ [] t:id 0 ; t:v ?v }}") == [value]
            with pytest.raises(pyodbc.Error, match="HYC00.*SQL_ASCII"):
                rows(connection, f"SELECT ({call} AS ?x) {{ {ROW} }}")


@pytest.mark.backends("libpq", "psqlodbc", "mariadb")
@pytest.mark.parametrize("query", ["SELECT (SUM(?v) AS ?sum) (MAX(?v) AS ?most) { [] t:v ?v }", "SELECT SUM(v), MAX(v) FROM t"])
def test_an_aggregate_fits_its_description(database, query):
    value = "9" * 35 + "." + "0" * 14 + "1"
    fill(database, "DECIMAL(50, 15)", [value, value])
    cursor = database.connect().execute(query)
    found = tuple(cursor.fetchone())
    assert found == (Decimal("1" + "9" * 34 + "8." + "0" * 14 + "2"), Decimal(value))
    for number, (*_, precision, scale, _) in zip(found, cursor.description):
        assert scale >= 15 and precision - scale > number.adjusted()
