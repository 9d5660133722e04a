"""A mapping's SQL gives the rows that the database itself gives, whether or not it is seen through."""

import re

import pyodbc
import pytest

from bi.shop import ask

pytestmark = pytest.mark.backends("sqlite", "libpq", "mariadb")

DATA = """
CREATE TABLE people (id INTEGER PRIMARY KEY, name VARCHAR(20), age INTEGER, boss INTEGER, born DATE,
    nick VARCHAR(20) {blind});
CREATE TABLE mails (id INTEGER, mail VARCHAR(20));
INSERT INTO people VALUES (1, 'Ann', 30, NULL, '1990-01-01', 'ann'), (2, 'ann', NULL, 1, '2001-05-05', 'ANN'),
    (3, 'Bo; --', 20, 1, NULL, 'bo'), (4, NULL, 40, 9, NULL, NULL);
INSERT INTO mails VALUES (1, 'a@x'), (1, 'A@x'), (3, 'Ann'), (7, 'z@x');
"""

# Each gives the columns id and x.
SEEN_THROUGH = [
    "SELECT id, name AS x FROM people",
    "-- who\nselect p.ID, /* ' */ p.name x from people AS p where age >= 30 ; -- done",
    "SELECT *, age AS x FROM people WHERE name = 'ann' OR NOT (age BETWEEN 25 AND 35) ORDER BY name",
    "SELECT id, age AS x FROM people WHERE name IN ('Ann', 'Bo; --') AND age NOT IN (20, -1) AND id IS NOT NULL",
    "SELECT id, id AS x FROM people WHERE name < 'B' OR nick = 'ANN'",
    "SELECT id, id AS x FROM people WHERE name NOT LIKE 'a%' AND born > '1980-01-01' OR age % 20 = 0",
    "SELECT id, id AS x FROM people WHERE NOT (age + 10 BETWEEN 45 AND 55 OR born IS NULL AND nick LIKE 'b%')",
    "SELECT id, UPPER(name) AS x FROM people WHERE LENGTH(name) /* long */ > 2",
    "SELECT id, CASE WHEN age > 25 THEN 'old' ELSE COALESCE(name, '?') END AS x FROM people",
    "SELECT a.id, b.name AS x FROM people a JOIN people b ON a.boss = b.id",
    "SELECT a.id, b.id AS x FROM people a, people b WHERE a.nick = b.nick",
    "SELECT id, mail AS x FROM people INNER JOIN mails USING (id)",
    "SELECT m.id, p.age AS x FROM people p RIGHT JOIN mails m ON m.id = p.id",
    "SELECT p.id, m.id AS x FROM people p CROSS JOIN mails m WHERE m.mail = p.name",
    "SELECT p.id, m.x FROM people p LEFT OUTER JOIN (SELECT id, 'has mail' AS x FROM mails) m ON m.id = p.id",
    "SELECT p.id, COALESCE(m.mail, 'none') AS x FROM people p LEFT JOIN mails m ON m.id = p.id AND m.id > 1",
    "SELECT p.id, p.age AS x FROM people p LEFT JOIN mails m ON m.id = p.id WHERE m.id IS NULL",
    "SELECT t.* FROM (SELECT DISTINCT boss AS id, 1 AS x FROM people) t",
    "SELECT id, age AS x FROM people UNION SELECT id, id FROM mails",
    "SELECT id, name AS x FROM people UNION ALL SELECT id, mail FROM mails",
]
OPAQUE = [
    "SELECT boss AS id, COUNT(*) AS x FROM people GROUP BY boss;",
    "SELECT 1 AS id, MAX(age) AS x FROM people -- the oldest",
    "WITH old AS (SELECT * FROM people WHERE age > 25) SELECT id, name AS x FROM old; /* end */",
    "SELECT id, age AS x FROM people ORDER BY id LIMIT 2",
    "SELECT id, age AS x FROM people WHERE id IN (SELECT id FROM mails)",
    "SELECT id, ROW_NUMBER() OVER (ORDER BY id DESC) AS x FROM people",
    "SELECT id, age AS x FROM people EXCEPT SELECT 1, 30",
]
BY_DIALECT = {
    "sqlite": [
        "SELECT [id], `name` AS \"X\" FROM PEOPLE WHERE name GLOB 'A*'",
        "SELECT id, name || age AS x FROM people WHERE age = '30'",
        "SELECT 1 AS id, COUNT(*) AS x FROM (SELECT DISTINCT nick FROM people)",
        "SELECT p.id, mail AS x FROM people p, (SELECT 1) one NATURAL JOIN mails",
    ],
    "postgres": [
        "SELECT id, E'a\\';' || $q$;'$q$ AS x FROM public.people",
        "SELECT id, age::text AS x FROM people WHERE name ~ '^A'",
        "SELECT id, generate_series(1, 2) AS x FROM people",
        "SELECT id, user AS x FROM people",
    ],
    "mariadb": [
        "SELECT `id`, age AS x FROM people # note\n WHERE name = 'ANN '",
        "SELECT id, age--1 AS x FROM people",
        "SELECT id, age AS x FROM people /*! WHERE id = 1 */",
        "SELECT id, age AS x FROM people WHERE name = 0",
    ],
}


@pytest.fixture(scope="module")
def people(module_database):
    module_database.run(DATA.format(blind="COLLATE NOCASE" if module_database.dialect == "sqlite" else ""))
    return module_database


def connect(database, folder, sources):
    mapping = folder / "mapping.ttl"
    escaped = (source.replace("\\", "\\\\").replace('"', '\\"') for source in sources)
    mapping.write_text(
        "@prefix rr: <http://www.w3.org/ns/r2rml#> . @prefix : <http://e.example/> .\n"
        + "".join(
            f':map{i} rr:logicalTable [ rr:sqlQuery """{source}""" ] ; rr:subjectMap [ rr:template "urn:{{id}}" ] ;\n'
            f'    rr:predicateObjectMap [ rr:predicate :p{i} ; rr:objectMap [ rr:column "x" ] ] .\n'
            for i, source in enumerate(escaped)
        )
    )
    return database.connect(Mapping=mapping)


def test_sources_keep_the_databases_meaning(people, tmp_path):
    sources = SEEN_THROUGH + OPAQUE + BY_DIALECT[people.dialect]
    connection = connect(people, tmp_path, sources)
    for i, source in enumerate(sources):
        expected = {(f"urn:{row[0]}", str(row[-1])) for row in people.rows(source) if None not in (row[0], row[-1])}
        found = [(subject, str(value)) for subject, value in ask(connection, f"SELECT ?s ?x {{ ?s :p{i} ?x }}")]
        assert expected and sorted(found) == sorted(expected), source


def test_plain_sources_are_seen_through(people, tmp_path):
    sources = [re.sub(r"\bpeople\b", "people/**/", source) for source in SEEN_THROUGH]
    connection = connect(people, tmp_path, sources)
    for i, source in enumerate(sources):
        assert "/**/" not in ask(connection, f"EXPLAIN SQL SELECT * {{ ?s :p{i} ?x }}")[0][0], source
    joined = ask(connection, "EXPLAIN SQL SELECT * { ?s :p0 ?name ; :p2 ?age ; :p6 ?upper }")[0][0]
    assert joined.count("people") == 1 and "DISTINCT" not in joined, joined


@pytest.mark.parametrize(
    "source, words",
    [
        ("SELECT id, nosuch AS x FROM people", "nosuch"),
        ("SELECT id, id AS x FROM nowhere", "nowhere"),
        ("SELECT id, id AS x FROM people WHERE LOWER(name, 1, 2) = 'a'", "(?i)lower"),
        ("SELECT id, age AS x FROM people, mails", "(?i)ambiguous"),
        ("SELECT id, age AS x FROM people WHERE", "(?i)syntax|incomplete"),
    ],
)
def test_a_refused_source_gives_the_databases_reason(people, tmp_path, source, words):
    with pytest.raises(pyodbc.Error, match=words):
        connect(people, tmp_path, [source])


@pytest.mark.backends("libpq", "mariadb")
@pytest.mark.parametrize("total", ["SUM", "AVG"])
def test_a_total_of_doubles_that_overflows_is_an_error(database, total):
    database.run("CREATE TABLE huge (id INT PRIMARY KEY, size DOUBLE PRECISION); INSERT INTO huge VALUES (1, 1e308), (2, 1e308)")
    with pytest.raises(pyodbc.Error, match="22003"):
        database.connect().execute(f"SELECT {total}(size) FROM huge").fetchall()
