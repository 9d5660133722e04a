"""Text stays text, whatever the server's settings say about quotes and backslashes."""

import json
import re
from urllib.parse import quote

import pytest

from support.graphs import case, column, mapping, only, rows

TEXTS = ["", "'", "''", '"', "`", "\\", "\\'", "a\\", "\\\\", "' OR '1'='1", "\\' OR 1=1 -- ", "'; DELETE FROM t; --", "/*",
         "-- x", "#", "$$", "$1", "?", ":a", "@", "%s", "%", "_", "{fn x()}", "{d '", "}", "[", "E'\\", "a\nb", "a\r\n", "é😀", "\\N"]
EVERY_MODE = ("ORACLE,MSSQL,ANSI,TRADITIONAL,EMPTY_STRING_IS_NULL,NO_BACKSLASH_ESCAPES,HIGH_NOT_PRECEDENCE,"
              "ONLY_FULL_GROUP_BY,NO_UNSIGNED_SUBTRACTION,TIME_ROUND_FRACTIONAL")
SETTINGS = pytest.mark.parametrize("setting", [
    pytest.param(None, id="default"),
    case("postgres", "old-strings", "standard_conforming_strings = off"),
    case("mariadb", "no-escapes", "NO_BACKSLASH_ESCAPES"),
    case("mariadb", "empty-is-null", "EMPTY_STRING_IS_NULL"),
    case("mariadb", "every-mode", EVERY_MODE),
])


def connect(database, setting, **keys):
    if setting and database.dialect == "postgres":
        database.run(f"ALTER DATABASE {database.name} SET {setting}")
    elif setting:
        keys["Backend"] = f"{database.address};INITSTMT=SET sql_mode='{setting}'"
    return database.connect(**keys)


def string(text):
    return json.dumps(text, ensure_ascii=False)


@SETTINGS
def test_constants_parameters_iris_and_patterns(database, tmp_path, setting):
    database.run("CREATE TABLE t (id INT PRIMARY KEY, v VARCHAR(40))")
    database.insert("t", enumerate(TEXTS))
    connection = connect(database, setting, Mapping=mapping(tmp_path, "t | t/{id} | id id, v v, named n/{v}"))

    def ids(condition, *parameters):
        return sorted(column(connection, f"SELECT ?id {{ [] :id ?id ; :v ?v ; :named ?n FILTER ({condition}) }}", *parameters))

    for number, text in enumerate(TEXTS):
        holders = [at for at, other in enumerate(TEXTS) if text in other]
        iri = "http://example.com/n/" + quote(text, safe="é😀").replace(quote("é😀"), "é😀")
        pattern = re.sub(r"([\\^$.|?*+()\[\]{}-])", r"\\\1", text)
        assert ids(f"?v = {string(text)}") == ids("?v = ?", text) == ids(f"?n = <{iri}>") == [number]
        assert ids(f"CONTAINS(?v, {string(text)})") == ids(f"REGEX(?v, {string(pattern)})") == holders
        assert column(connection, "SELECT id FROM SPARQL('SELECT * { [] :id ?id ; :v ?v }') q WHERE v = '"
                                  + text.replace("'", "''") + "'") == [number]
        assert rows(connection, f"""SELECT (MIN(CONCAT(?v, {string(text)})) AS ?x) (GROUP_CONCAT(?v; SEPARATOR={string(text)}) AS ?y)
                                    {{ [] :id ?id ; :v ?v FILTER (?id < 2) }}""") in [
            [(min(text, "'" + text), joined)] for joined in (text + "'", "'" + text)]


@SETTINGS
@pytest.mark.parametrize("name", ["it's \"a\" `t`\\ ?;", "ends in \\", "{fn x} -- /* $$ @ %s [a]"])
def test_names(database, setting, name):
    quoted = '"' + name.replace('"', '""') + '"'
    database.run(f"CREATE TABLE {quoted} ({quoted} VARCHAR(9) PRIMARY KEY); INSERT INTO {quoted} VALUES ('?;\\')")
    assert column(connect(database, setting), "SELECT ?o { [] ?p ?o FILTER (?o = '?;\\\\') }") == ["?;\\"]


@only("mariadb")
@pytest.mark.parametrize("mode", ["ORACLE", "EMPTY_STRING_IS_NULL", "ALLOW_INVALID_DATES", EVERY_MODE])
def test_no_sql_mode_changes_an_answer(database, mode):
    database.run("""CREATE TABLE t (id INT PRIMARY KEY, v VARCHAR(20), w VARCHAR(9));
                    INSERT INTO t VALUES (1, '2020-02-30', NULL), (2, '', 'x')""")
    query = """SELECT (CONCAT(?v, ?w) AS ?both) (SUBSTR(?v, 30) AS ?rest) (xsd:date(?v) AS ?day) (COALESCE(?w, '') AS ?or)
               { ?s t:id ?id ; t:v ?v OPTIONAL { ?s t:w ?w } } ORDER BY ?id"""
    assert rows(connect(database, mode), query) == [(None, "", None, ""), ("x", "", None, "x")]


@only("mariadb")
def test_a_source_is_still_read_under_the_servers_mode(database, tmp_path):
    database.run("CREATE TABLE t (id INT PRIMARY KEY, v VARCHAR(9)); INSERT INTO t VALUES (1, 'a')")
    path = mapping(tmp_path, """SELECT id, "v" || 'b' AS w FROM t | t/{id} | w w""")
    assert column(connect(database, "ORACLE", Mapping=path), "SELECT ?w { [] :w ?w }") == ["ab"]
