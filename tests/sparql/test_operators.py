"""Ordering, empty groups, refusals, and the SQL that ordinary operators become."""

import re

import pyodbc
import pytest

XSD = "http://www.w3.org/2001/XMLSchema#"
NAMES = ["plain", "a b/c%", "é食😀", "\x7f\x9f\ue000\ufdd0\U000e0001\U0001fffe", "a" * 40 + "!"]
MAPPING = f"""
@prefix rr: <http://www.w3.org/ns/r2rml#> . @prefix rml: <http://semweb.mmlab.be/ns/rml#> .
@prefix : <urn:> . @prefix xsd: <{XSD}> .
:items rr:logicalTable [ rr:tableName "items" ] ; rr:subjectMap [ rr:template "urn:item:{{id}}" ] ;
    rr:predicateObjectMap [ rr:predicate :id, :any ; rr:objectMap [ rr:column "id" ] ] ,
        [ rr:predicate :price, :any ; rr:objectMap [ rr:column "price" ] ] ,
        [ rr:predicate :day, :any ; rr:objectMap [ rr:column "sold" ] ] ,
        [ rr:predicate :name ; rr:objectMap [ rr:column "name" ] ] ,
        [ rr:predicate :label ; rr:objectMap [ rr:column "name" ; rml:languageMap [ rr:column "tag" ] ] ] ,
        [ rr:predicate :page ; rr:objectMap [ rr:template "urn:page:{{name}}" ] ] ,
        [ rr:predicate :any ; rr:objectMap [ rr:column "code" ], [ rr:column "code" ; rr:datatype xsd:double ],
            [ rr:template "urn:item:{{id}}" ], [ rr:template "b{{id}}" ; rr:termType rr:BlankNode ] ] .
"""


@pytest.fixture(scope="module")
def mapping(module_database, tmp_path_factory):
    module_database.run("CREATE TABLE items (id INTEGER PRIMARY KEY, price DECIMAL(8, 2) NOT NULL, sold DATE, "
                        "name VARCHAR(50), tag VARCHAR(2), code VARCHAR(10))")
    module_database.insert("items", zip([2, 10, 11, 12, 13], ["2.5", "9.1", "0.1", "0.2", "0.3"],
                                        ["2020-02-01", "2019-12-31", None, None, None], NAMES,
                                        ["en", "EN", "de", "En", None], ["3e0", "11", None, None, None]))
    path = tmp_path_factory.mktemp("operators") / "mapping.ttl"
    path.write_text(MAPPING)
    return path


@pytest.fixture(scope="module")
def connection(module_database, mapping):
    return module_database.connect(Mapping=mapping, Terms="ntriples")


def rows(connection, query):
    return [tuple(cell and cell.replace(XSD, "") for cell in row) for row in connection.execute(query).fetchall()]


def sql_of(connection, query):
    """Without quotes, table aliases and line breaks."""
    sql = connection.execute("EXPLAIN SQL " + query).fetchval()
    return " ".join(re.sub(r'["`]|\b\w+\.(?=[a-z"`])', "", sql).split())


@pytest.mark.parametrize("direction", ["ASC", "DESC"])
def test_terms_sort_by_kind_and_then_by_value(connection, direction):
    query = "SELECT ?o { { ?s :any ?o ; :id 2 } UNION { ?s :any ?o ; :id 10 } UNION {} } " + f"ORDER BY {direction}(?o)"
    found = ["_" if cell and cell[0] == "_" else cell for cell, in rows(connection, query)]
    expected = [None, "_", "_", "<urn:item:10>", "<urn:item:2>", '"2"^^<integer>', '"2.5"^^<decimal>', '"3e0"^^<double>',
                '"9.1"^^<decimal>', '"10"^^<integer>', '"11"^^<double>', '"2019-12-31"^^<date>', '"2020-02-01"^^<date>',
                '"11"', '"3e0"']
    assert found == (expected if direction == "ASC" else expected[::-1])


def test_aggregates_of_no_rows(connection):
    query = ("SELECT (COUNT(?p) AS ?c) (SUM(?p) AS ?s) (AVG(?p) AS ?a) (MIN(?p) AS ?m) (SAMPLE(?p) AS ?e) "
             "(GROUP_CONCAT(?p) AS ?g) { ?item :price ?p FILTER (?p > 100) }")
    zero = '"0"^^<integer>'
    assert rows(connection, query) == [(zero, zero, zero, None, None, '""')]
    assert rows(connection, query + " GROUP BY (STR(?item))") == []


def test_decimals_add_up_exactly(connection):
    assert rows(connection, "SELECT (SUM(?p) AS ?s) (AVG(?p) AS ?a) { ?item :price ?p FILTER (?p < 1) }") \
        == [('"0.6"^^<decimal>', '"0.2"^^<decimal>')]


def test_a_blank_node_has_no_text_to_concatenate(connection):
    assert rows(connection, "SELECT (GROUP_CONCAT(?o) AS ?g) { <urn:item:2> :any ?o }") == [(None,)]


def test_the_database_spells_an_iri_as_the_driver_does(connection):
    found = rows(connection, "SELECT ?page (CONCAT('<', STR(?page), '>') AS ?spelt) { ?item :page ?page }")
    assert len(found) == len(NAMES)
    assert all(page == spelt[1:-1] for page, spelt in found)


def test_the_extreme_keeps_the_language_of_its_row(connection):
    (least, greatest), = rows(connection, "SELECT (MIN(?l) AS ?a) (MAX(?l) AS ?b) { ?item :label ?l }")
    assert (least.lower(), greatest) == ('"a b/c%"@en', '"é食😀"@de')


def test_lang_matches_ignores_case(connection):
    assert rows(connection, "SELECT (COUNT(*) AS ?n) { ?item :label ?l FILTER langMatches(LANG(?l), 'eN') }") \
        == [('"3"^^<integer>',)]


@pytest.mark.parametrize("query, ending", [
    ("SELECT ?n { ?item :id ?n FILTER (?n < 1000) }", "FROM items( \\w+)? WHERE id < 1000"),
    ("SELECT ?n { ?item :id ?n FILTER (?n = 7 || ?n = 8) }", r"FROM items( \w+)? WHERE id IN \(7, 8\)"),
    ("SELECT ?p { ?item :price ?p } ORDER BY DESC(?p)", "ORDER BY (price|1) DESC"),
    ("SELECT (COUNT(?d) AS ?n) { ?item :id [] OPTIONAL { ?item :name ?d } }", r"COUNT\(name\)( AS \w+)? FROM items( \w+)?"),
])
def test_ordinary_operators_become_plain_sql(connection, query, ending):
    assert re.search(ending + "$", sql_of(connection, query))


@pytest.mark.parametrize("expression, state, words", [
    ("<urn:unknown>(?n)", "HYC00", "<urn:unknown>"),
    ("xsd:integer(?n, ?n)", "42000", "2 arguments"),
    ("STRDT(?n, ?item)", "HYC00", "STRDT"),
    (r"REGEX(?n, '\\p{IsKlingon}')", "HYC00", "IsKlingon"),
])
def test_what_cannot_be_computed_is_named(connection, expression, state, words):
    with pytest.raises(pyodbc.Error, match=f"{state}.*{words}"):
        connection.execute(f"SELECT ({expression} AS ?x) {{ ?item :name ?n }}")


@pytest.mark.backends("sqlite")
def test_endless_backtracking_is_an_error(connection):
    with pytest.raises(pyodbc.Error, match="54001.*backtracks"):
        rows(connection, "SELECT ?n { ?item :name ?n FILTER REGEX(?n, '^(a+)+$') }")


@pytest.mark.backends("psqlodbc", "mariadb")
def test_standard_sql_computes_or_refuses(module_database, mapping):
    connection = module_database.connect(Mapping=mapping, Terms="ntriples", Dialect="standard")
    pattern = "{ ?item :id 2, ?id ; :price ?p ; :name ?n ; :day ?d }"
    for expression, expected in [("?id + ?p * 2", '"7.0"^^<decimal>'), ("?id / 4", '"0.5"^^<decimal>'), ("?p / 0", None),
                                 ("ROUND(-?p)", '"-2.0"^^<decimal>'), ("xsd:integer(?p)", '"2"^^<integer>'),
                                 ("CONCAT(UCASE(SUBSTR(?n, 2, 2)), STR(STRLEN(?n)))", '"LA5"'),
                                 ("STRAFTER(?n, 'l')", '"ain"'), ("STRENDS(?n, 'in')", '"true"^^<boolean>'),
                                 ("YEAR(?d) + MONTH(?d)", '"2022"^^<integer>')]:
        assert rows(connection, f"SELECT ({expression} AS ?x) {pattern}") == [(expected,)], expression
    with pytest.raises(pyodbc.Error, match="HYC00.*MD5"):
        connection.execute(f"SELECT (MD5(?n) AS ?x) {pattern}")
