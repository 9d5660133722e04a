"""Names and constants stay text, and values compare as RDF's do, however the database keeps them."""

import re
import sqlite3
from collections import Counter
from ctypes import CDLL, byref, c_char_p, c_int, string_at

import pytest

T = "PREFIX t: <http://example.com/base/t#> "
WORDS = ["a", "A", "a ", "b", "B", "é", "E", "it's", "back\\slash", "\\", "100%", "", "?", "{d}"]
BLIND = {"sqlite": ["TEXT COLLATE NOCASE", "TEXT COLLATE RTRIM"],
         "postgres": ["TEXT COLLATE blind", 'VARCHAR(20) COLLATE "en-x-icu"'],
         "mariadb": ["VARCHAR(20) CHARACTER SET latin1", "VARCHAR(20) COLLATE utf8mb4_unicode_ci"]}


def literal(text):
    return '"' + text.replace("\\", "\\\\") + '"'


def column(connection, query):
    return [row[0] for row in connection.execute(T + query).fetchall()]


@pytest.fixture(scope="module")
def words(module_database):
    """Each word in two columns of different collations."""
    if module_database.dialect == "postgres":
        module_database.run("CREATE COLLATION blind (provider = icu, locale = 'und-u-ks-level1', deterministic = false)")
    one, other = BLIND[module_database.dialect]
    module_database.run(f"CREATE TABLE t (id INT NOT NULL PRIMARY KEY, one {one}, other {other})")
    module_database.insert("t", [(number, word, word) for number, word in enumerate(WORDS)])
    return module_database.connect()


@pytest.mark.parametrize("name", ["one", "other"])
def test_a_constant_finds_only_itself(words, name):
    for number, word in enumerate(WORDS):
        assert column(words, f"SELECT ?id {{ ?s t:id ?id ; t:{name} {literal(word)} }}") == [number]
    assert column(words, f"SELECT ?v {{ ?s t:{name} ?v FILTER(?v IN ('😀', 'a', '日本')) }}") == ["a"]
    assert len(column(words, f"SELECT ?v {{ ?s t:{name} ?v FILTER(?v != 'a') }}")) == len(WORDS) - 1


@pytest.mark.parametrize("pattern", ["?s t:one ?v . ?o t:one ?v", "?s t:one ?v . ?o t:other ?v",
                                     "?s t:one ?v { SELECT DISTINCT ?v { { ?o t:one ?v } UNION { ?o t:other ?v } } }"])
def test_a_join_pairs_only_equal_words(words, pattern):
    assert Counter(column(words, f"SELECT ?v {{ {pattern} }}")) == Counter(WORDS)


@pytest.mark.parametrize("name", ["one", "other"])
def test_order_is_by_code_point(words, name):
    assert column(words, f"SELECT DISTINCT ?v {{ ?s t:{name} ?v }} ORDER BY DESC(?v)") == sorted(WORDS, reverse=True)
    assert set(column(words, f"SELECT ?v {{ ?s t:{name} ?v FILTER('a' <= ?v) }}")) == {w for w in WORDS if w >= "a"}
    assert column(words, f"SELECT (MAX(?v) AS ?m) {{ ?s t:{name} ?v FILTER(?v < 'b') }}") == ["a "]


def test_group_concat_keeps_its_separator_and_distinct_values(words):
    separator = ",%c\\'"
    [joined] = column(words, f"""SELECT (GROUP_CONCAT(DISTINCT ?v; SEPARATOR={literal(separator)}) AS ?all)
                                 {{ ?s t:one ?w . ?o t:id ?n FILTER(?n < 2) BIND(CONCAT(?w, ",%c") AS ?v) }}""")
    assert sorted(joined.split(separator)) == sorted(word + ",%c" for word in WORDS)


def test_doubles_arrive_whole(database):
    doubles = [0.1 + 0.2, 1 / 3, 1e-300, -2.5e300, 4.0]
    database.run("CREATE TABLE t (v DOUBLE PRECISION)")
    database.insert("t", [(value,) for value in doubles])
    assert column(database.connect(), "SELECT DISTINCT ?v { ?s t:v ?v } ORDER BY ?v") == sorted(doubles)


@pytest.mark.backends("libpq", "psqlodbc", "mariadb")
def test_a_float_is_the_shortest_decimal_that_reads_back(database):
    floats = [0.0, 0.1, 1.2345678, 70.22, 16777216.0]
    database.run(f"CREATE TABLE t (v {'FLOAT' if database.dialect == 'mariadb' else 'REAL'})")
    database.insert("t", [(value,) for value in floats])
    connection = database.connect()
    assert column(connection, "SELECT ?v { ?s t:v ?v } ORDER BY ?v") == floats
    assert column(connection, "SELECT ?v { ?s t:v ?v FILTER(?v = 0.1e0 && ?v < 'INF'^^xsd:double) }") == [0.1]


@pytest.mark.backends("libpq", "psqlodbc")
def test_postgresql_types_that_are_read_as_text(database):
    uuid = "0a0b0c0d-0000-4000-8000-00000000000f"
    database.run(f"""CREATE TYPE mood AS ENUM ('sad', 'glad');
                     CREATE TABLE t (id INT PRIMARY KEY, code CHAR(3), token UUID, mood mood, note TEXT);
                     INSERT INTO t VALUES (1, 'ab', '{uuid}', 'sad', 'ab'), (2, 'abc', NULL, 'glad', '{uuid}')""")
    connection = database.connect()
    for pattern, ids in [("t:code 'ab '", [1]), ("t:code 'ab'", []), (f"t:token '{uuid}'", [1]),
                         (f"t:token '{uuid.upper()}'", []), ("t:token 'nonsense'", []), ("t:mood 'glad'", [2]),
                         ("t:mood 'mad'", []), ("t:token ?v . ?o t:note ?v", [1]), ("t:code ?v . ?o t:note ?v", [])]:
        assert column(connection, f"SELECT ?id {{ ?s t:id ?id ; {pattern} }}") == ids, pattern
    assert column(connection, "SELECT ?v { ?s t:mood ?v } ORDER BY ?v") == ["glad", "sad"]


@pytest.mark.backends("sqlite", "sqliteodbc")
def test_sqlite_times_in_several_spellings(database):
    database.run("CREATE TABLE t (v TIMESTAMP)")
    database.insert("t", [(text,) for text in [
        "2020-01-02 00:00:00", "2020-01-02T00:00:00", "2020-01-02", "2020-01-02 00:00", "2020-01-02 00:00:00.000",
        "2020-01-02 01:00:00+01:00", "2020-01-01 23:59:59.999900", "2020-01-02T01:00:00.25+01:00"]])
    query = "SELECT (STR(?v) AS ?text) (COUNT(*) AS ?n) { ?s t:v ?v } GROUP BY ?v ORDER BY ?v"
    assert [tuple(row) for row in database.connect().execute(T + query)] == [
        ("2020-01-01T23:59:59.9999", 1), ("2020-01-02T00:00:00", 6), ("2020-01-02T00:00:00.25", 1)]


def keywords(database):
    if database.dialect != "sqlite":
        source = "pg_get_keywords()" if database.dialect == "postgres" else "information_schema.keywords"
        return [word for (word,) in database.rows(f"SELECT word FROM {source}")]
    library, name, length, found = CDLL("libsqlite3.so.0"), c_char_p(), c_int(), []
    while library.sqlite3_keyword_name(len(found), byref(name), byref(length)) == sqlite3.SQLITE_OK:
        found.append(string_at(name, length.value).decode())
    return found


@pytest.mark.backends("sqlite", "libpq", "mariadb")
def test_every_keyword_can_name_a_table_and_a_column(database):
    names = sorted({word.lower() for word in keywords(database) if re.fullmatch(r"\w+", word)} | {"sq_path1", "true"})
    engine = " ENGINE=MEMORY" * (database.dialect == "mariadb")
    database.run(";".join(f'CREATE TABLE "{name}" ("{name}" INT){engine}; INSERT INTO "{name}" VALUES (7)'
                          for name in names))
    connection = database.connect()
    for name in names:
        pattern = f"?s <http://example.com/base/{name}#{name}> ?v"
        assert column(connection, f"SELECT ?v {{ {{ SELECT ?v {{ {pattern} }} LIMIT 5 }} FILTER(?v > 1) }}") == [7], name
