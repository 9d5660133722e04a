"""Kinds of fault that users report against other SPARQL-to-SQL systems."""

import pytest

ALL_PEOPLE = "SELECT * FROM people"


def test_templates_of_different_shape_that_spell_one_iri(project):
    project.database.run("""CREATE TABLE boxes (id INTEGER PRIMARY KEY); CREATE TABLE sides (box VARCHAR(9), side VARCHAR(9));
        INSERT INTO boxes VALUES (1), (2); INSERT INTO sides VALUES ('1', 'top'), ('02', 'top'), ('2', 'left')""")
    project.obda((":box/{id}/top a :Lid, :Part .", "SELECT id FROM boxes"),
                 (":box/{box}/{side} a :Side, :Part .", "SELECT * FROM sides"))
    assert project.ask("SELECT ?x { ?x a :Lid, :Side }") == [":box/1/top"]
    assert project.ask("SELECT ?x { ?x a :Part }") == [":box/02/top", ":box/1/top", ":box/2/left", ":box/2/top"]


def test_rows_that_spell_one_iri(project):
    project.database.run("""CREATE TABLE t (a VARCHAR(9) NOT NULL, b VARCHAR(9) NOT NULL, n INTEGER, PRIMARY KEY (a, b));
        INSERT INTO t VALUES ('x-y', 'z', 1), ('x', 'y-z', 2)""")
    project.obda((":{a}-{b} a :T ; :n {n} .", "SELECT * FROM t"))
    assert project.ask("SELECT ?x { ?x a :T ; :n 1, 2 }") == [":x-y-z"]
    assert project.ask("SELECT (STR(?n) AS ?t) { :x-y-z :n ?n }") == ['"1"', '"2"']


@pytest.mark.parametrize("iri, found", [("Zoë%20B", True), ("Zo%C3%AB%20B", False), ("%41nn", False), ("ann", False),
                                        ("Ann%20", False), ("Ann", True)])
def test_a_percent_encoded_constant_matches_only_as_it_is_spelt(people, iri, found):
    people.obda((":n/{name} a :Name .", ALL_PEOPLE))
    assert people.ask(f"SELECT ?c {{ <http://ex.org/n/{iri}> a ?c }}") == [":Name"] * found


def test_a_table_without_a_key_makes_each_triple_once(project):
    project.database.run("""CREATE TABLE t (id INTEGER, a VARCHAR(9), b VARCHAR(9));
        INSERT INTO t VALUES (1, 'x', NULL), (1, 'x', NULL), (1, NULL, 'y'), (NULL, 'z', 'z'), (2, 'X', NULL), (2, 'x', NULL)""")
    project.obda((":{id} :a {a} ; :b {b} .", "SELECT * FROM t"))
    assert project.ask("SELECT ?s ?a ?b { ?s :a ?a OPTIONAL { ?s :b ?b } }") == [':1 "x" "y"', ':2 "X" -', ':2 "x" -']


@pytest.mark.parametrize("source, expected", [
    ("SELECT id, name AS v FROM people UNION SELECT code, city FROM sites", {1: "Ann", 2: "Zoë B", 7: "Oslo"}),
    ("SELECT id, lang AS v FROM people UNION ALL SELECT id, lang FROM people", {1: "en", 3: "fr"}),
    ("WITH b AS (SELECT id, name FROM people) SELECT p.id, b.name AS v FROM people p JOIN b ON b.id = p.boss",
     {2: "Ann", 3: "Ann"}),
    ("SELECT id, COALESCE(city, 'home') AS v FROM people LEFT JOIN sites ON site = code", {1: "Oslo", 2: "home", 3: "Oslo"}),
    ("SELECT code AS id, 'empty' AS v FROM people RIGHT OUTER JOIN sites ON site = code WHERE id IS NULL", {8: "empty"}),
    ("SELECT site AS id, COUNT(*) AS v FROM people GROUP BY site HAVING COUNT(*) > 0", {7: "2"}),
    ("SELECT id, id * 10 + boss AS v FROM people", {2: "21", 3: "31"}),
    ("SELECT id, CASE WHEN boss IS NULL THEN UPPER(name) END v FROM people", {1: "ANN"}),
    ("SELECT id, ROW_NUMBER() OVER (ORDER BY id DESC) AS v FROM people WHERE id > 1", {2: "2", 3: "1"}),
    ("SELECT DISTINCT boss AS id, 'boss' AS v FROM people", {1: "boss"}),
    ("SELECT id, lang AS v FROM people ORDER BY id DESC LIMIT 1", {3: "fr"}),
    ("SELECT id, name v FROM people p WHERE EXISTS (SELECT 1 FROM people q WHERE q.boss = p.id)", {1: "Ann"}),
    ("/* first; */ SELECT id, -- the key\n lang AS v FROM people -- all of it", {1: "en", 3: "fr"}),
    ("SELECT id, '--;' AS v FROM people WHERE id = 1 ; -- done", {1: "--;"}),
    ("SELECT boss AS id, MAX(lang) AS v FROM people GROUP BY boss; -- done\n", {1: "fr"}),
])
def test_source_sql(people, source, expected):
    people.r2rml(f''':m rr:logicalTable [ rr:sqlQuery """{source} """ ] ; rr:subjectMap [ rr:template "http://ex.org/{{id}}" ] ;
        rr:predicateObjectMap [ rr:predicate :v ; rr:objectMap [ rr:column "v" ] ] .''')
    assert people.ask("SELECT ?s (STR(?v) AS ?t) { ?s :v ?v }") == [f':{id} "{v}"' for id, v in expected.items()]


def one_column(project, column_type, values, annotation=""):
    rows = ", ".join(f"({number}, {value})" for number, value in enumerate(values, 1))
    project.database.run(f"CREATE TABLE t (id INTEGER PRIMARY KEY, v {column_type}); INSERT INTO t VALUES {rows}")
    project.obda((f":{{id}} :v {{v}}{annotation} .", "SELECT id, v FROM t"))


def values(project):
    return [row.partition(" ")[2] for row in project.ask("SELECT ?s ?v { ?s :v ?v }")]


def where(project, condition):
    return project.ask(f"SELECT ?s {{ ?s :v ?v FILTER ({condition}) }}")


def test_an_integer_flag_as_a_boolean(project):
    one_column(project, "INTEGER", [0, 1, 2, "NULL"], "^^xsd:boolean")
    assert values(project) == ['"false"^^xsd:boolean', '"true"^^xsd:boolean', '"true"^^xsd:boolean']
    assert where(project, "?v") == project.ask("SELECT ?s { ?s :v true }") == [":2", ":3"]
    assert where(project, "?v = false") == [":1"]


def test_text_as_a_number(project):
    one_column(project, "VARCHAR(9)", ["'9'", "'010'", "'n/a'"], "^^xsd:integer")
    assert values(project) == ['"9"^^xsd:integer', '"010"^^xsd:integer', '"n/a"^^xsd:integer']
    assert where(project, "?v > 9") == where(project, "?v = 10") == [":2"]
    assert project.ask("SELECT ?s { ?s :v 10 }") == []


def test_text_as_a_date(project):
    one_column(project, "VARCHAR(12)", ["'2020-02-29'", "'2021-02-29'", "'soon'"], "^^xsd:date")
    assert where(project, "?v > '2020-01-01'^^xsd:date") == where(project, "YEAR(?v) > 0") == [":1"]


@pytest.mark.parametrize("column_type, value, datatype, lexical, condition", [
    ("INTEGER", 5, "decimal", "5", "?v = 5.0"),
    ("INTEGER", 5, "double", "5", "?v / 2 = 2.5"),
    ("INTEGER", 5, "string", "5", "?v = '5'"),
    ("DECIMAL(9, 0)", 5, "integer", "5", "?v = 5"),
    ("DECIMAL(9, 2)", 5, "integer", "5", "?v = 5"),
    ("DOUBLE PRECISION", 2.5, "decimal", "2.5", "?v = 2.5"),
    ("DATE", "'2020-02-29'", "dateTime", "2020-02-29T00:00:00", "DAY(?v) = 29"),
])
def test_a_column_under_another_datatype(project, column_type, value, datatype, lexical, condition):
    one_column(project, column_type, [value], f"^^xsd:{datatype}")
    assert values(project) == [f'"{lexical}"^^xsd:{datatype}'.removesuffix("^^xsd:string")]
    assert where(project, condition) == [":1"]


def test_small_and_large_doubles(project):
    one_column(project, "DOUBLE PRECISION", ["1e-300", "0.30000000000000004e0", "-1.5e300"])
    assert values(project) == [f'"{text}"^^xsd:double' for text in ("1.0E-300", "3.0000000000000004E-1", "-1.5E300")]
    assert where(project, "?v > 0 && ?v < 1e-299") == project.ask("SELECT ?s { ?s :v 1.0E-300 }") == [":1"]


def test_time_zones_in_text(project):
    one_column(project, "VARCHAR(30)", ["'2020-01-01T01:00:00+02:00'", "'2019-12-31T23:30:00Z'"], "^^xsd:dateTime")
    assert where(project, "?v < '2019-12-31T23:15:00Z'^^xsd:dateTime") == where(project, "TZ(?v) = '+02:00'") == [":1"]


@pytest.mark.backends("libpq", "psqlodbc")
def test_a_timestamp_with_time_zone(project):
    project.database.run(f"ALTER DATABASE {project.database.name} SET timezone = 'Asia/Kolkata'")
    one_column(project, "TIMESTAMPTZ", ["'2020-01-01 01:00:00+02'"])
    assert values(project) == ['"2019-12-31T23:00:00Z"^^xsd:dateTime']
    assert where(project, "?v = '2020-01-01T04:30:00+05:30'^^xsd:dateTime") == [":1"]


UUID = "a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11"


@pytest.mark.parametrize("types, text", [
    ({"postgres": "UUID", "mariadb": "UUID", "sqlite": "UUID"}, UUID),
    ({"postgres": "mood", "mariadb": "ENUM('sad', 'ok')", "sqlite": "ENUM"}, "ok"),
    ({"postgres": "JSON", "mariadb": "JSON", "sqlite": "JSON"}, "[1, 2]"),
    ({"postgres": "INTEGER[]", "mariadb": "SET('{1', '2}')", "sqlite": "ARRAY"}, "{1,2}"),
], ids=["uuid", "enum", "json", "array"])
def test_other_types_are_text(project, types, text):
    if project.database.dialect == "postgres":
        project.database.run("CREATE TYPE mood AS ENUM ('sad', 'ok')")
    one_column(project, types[project.database.dialect], [f"'{text}'", f"'{text}'"])
    assert project.ask("SELECT DISTINCT ?v { ?s :v ?v . :1 :v ?v } ORDER BY ?v") == [f'"{text}"']
    assert project.ask(f"SELECT ?s {{ ?s :v '{text}' }}") == where(project, f"CONTAINS(?v, '{text[1:]}')") == [":1", ":2"]
    assert where(project, f"?v IN ('none of these', '{text.upper()} ')") == []


def test_a_uuid_in_an_iri(project):
    project.database.run(f"CREATE TABLE t (id UUID PRIMARY KEY); INSERT INTO t VALUES ('{UUID}')")
    project.obda((":u{id} a :U .", "SELECT id FROM t"))
    assert project.ask(f"SELECT ?s {{ VALUES ?s {{ :u{UUID} :u{UUID.upper()} :unknown }} ?s a :U }}") == [f":u{UUID}"]


def test_a_variable_that_a_subquery_hides_stays_hidden(people):
    people.obda((":p{id} :name {name} ; :lang {lang} .", ALL_PEOPLE))
    assert people.ask("SELECT ?p ?x { { SELECT ?p { ?p :name ?x } } ?p :lang ?x }") == [':p1 "en"']
    assert people.ask("SELECT ?p ?x { { SELECT ?p { ?p :name ?x } } FILTER (!BOUND(?x)) }") == [":p1 -", ":p2 -"]


def test_quotes_wildcards_and_backslashes_in_constants(project):
    texts = ["a'b", 'a"b', "a%b", "a_b", "a\\b", "axb", "a\\", "a?{b}"]
    project.database.run("CREATE TABLE t (id INTEGER PRIMARY KEY, v VARCHAR(9))")
    project.database.insert("t", enumerate(texts))
    project.obda((":{id} :v {v} .", "SELECT id, v FROM t"))
    for number, text in enumerate(texts):
        constant = '"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"'
        assert project.ask(f"SELECT ?s {{ ?s :v {constant} }}") == where(project, f"STRENDS(?v, {constant})") == [f":{number}"]
        starting = [f":{other}" for other, longer in enumerate(texts) if longer.startswith(text)]
        assert where(project, f"STRSTARTS(?v, {constant})") == where(project, f"CONTAINS(?v, {constant})") == starting


def test_a_hundred_optional_columns_are_one_scan(project):
    names = [f"c{number}" for number in range(100)]
    project.database.run(f"CREATE TABLE wide (id INTEGER NOT NULL PRIMARY KEY, {' INTEGER, '.join(names)} INTEGER);"
                         "INSERT INTO wide (id, c99) VALUES (1, 5)")
    project.obda((":{id} a :Wide .", "SELECT id FROM wide"),
                 *((f":{{id}} :{name} {{{name}}} .", f"SELECT id, {name} FROM wide") for name in names))
    query = "SELECT * { ?s a :Wide " + " ".join(f"OPTIONAL {{ ?s :{name} ?{name} }}" for name in names) + "}"
    assert project.ask(query) == [":1 " + "- " * 99 + '"5"^^xsd:integer']
    assert project.scans(query, "wide") == 1


@pytest.mark.parametrize("form, separator", [("VALUES ?s {{ {} }}", " "), ("FILTER (?s IN ({}))", ", ")], ids=["values", "in"])
def test_thousands_of_iris_are_matched_on_the_key(people, form, separator):
    people.obda((":p{id} :name {name} .", ALL_PEOPLE))
    query = "SELECT ?s ?n { ?s :name ?n " + form.format(separator.join(f":p{id}" for id in range(2, 5000))) + "}"
    assert people.ask(query) == [':p2 "Zoë B"']
    assert "ex.org" not in people.sql(query)


def test_a_column_that_spells_one_iri_both_relative_and_in_full(project):
    project.database.run("""CREATE TABLE page (url VARCHAR(40) PRIMARY KEY, hits INTEGER, next VARCHAR(40));
        INSERT INTO page VALUES ('a', 1, 'http://ex.org/b'), ('http://ex.org/a', 2, NULL), ('b', 3, 'a')""")
    project.obda(("<{url}> a :Page ; :hits {hits} ; :next <{next}> .", "SELECT * FROM page"))
    project.set(BaseIRI="http://ex.org/")
    assert project.ask("SELECT ?x { ?x a :Page }") == [":a", ":b"]
    assert project.ask("SELECT ?x { ?x :hits 1, 2 }") == [":a"]
    assert project.ask("SELECT ?x ?y { ?x :next/:next ?y }") == [":a :a", ":b :b"]
    assert project.ask("SELECT ?y { :a :next+ ?y }") == [":a", ":b"]
    assert project.ask("SELECT ?x (STR(SUM(?n)) AS ?t) { ?x :hits ?n } GROUP BY ?x") == [':a "3"', ':b "3"']
    assert project.ask("SELECT (STR(COUNT(DISTINCT ?x)) AS ?t) { ?x :hits ?n }") == ['"2"']
    assert tuple(project.execute("SELECT COUNT(DISTINCT iri), COUNT(*) FROM Page").fetchone()) == (2, 2)
    assert [tuple(row) for row in project.execute("SELECT iri FROM Page ORDER BY 1")] == [("http://ex.org/a",), ("http://ex.org/b",)]
    assert len(project.execute("SELECT * FROM Page").fetchall()) == 2
    assert project.execute("SELECT SUM(value) FROM Page_hits WHERE iri = 'http://ex.org/a'").fetchval() == 3
