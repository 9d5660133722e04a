"""Each output format, read back by parsers that are not ours."""

import csv
import io
import json
from xml.etree import ElementTree

import pytest
import rdflib
from rdflib.compare import isomorphic

from support.command import sparqlodbc
from support.databases import SqliteDatabase

XSD = "http://www.w3.org/2001/XMLSchema#"
RESULTS = "{http://www.w3.org/2005/sparql-results#}"
AWKWARD = 'a "quoted", <tagged> & \\n back\\slashed\ttab\r\nline é 茶 🫖 "^^<x>'
MAPPING = """
@prefix rr: <http://www.w3.org/ns/r2rml#> . @prefix : <http://example.com/ns#> .
:Things rr:logicalTable [ rr:tableName "things" ] ;
  rr:subjectMap [ rr:template "http://example.com/thing?id={id}&v=1" ; rr:class :Thing ] ;
  rr:predicateObjectMap [ rr:predicate :note ; rr:objectMap [ rr:column "note" ] ] ,
    [ rr:predicate <http://example.com/ns#name.> ; rr:objectMap [ rr:column "name" ; rr:language "en-gb" ] ] ,
    [ rr:predicate :size ; rr:objectMap [ rr:column "size" ] ] ,
    [ rr:predicate :part ; rr:objectMap [ rr:template "{id}" ; rr:termType rr:BlankNode ] ] .
"""
SELECT = """SELECT ?thing ?note ?name ?size ?part {
  ?thing <http://example.com/ns#name.> ?name ; :size ?size ; :part ?part OPTIONAL { ?thing :note ?note } } ORDER BY ?size"""
VARIABLES = ["thing", "note", "name", "size", "part"]
GRAPH = "CONSTRUCT WHERE { ?s ?p ?o }"


def thing(number):
    return f"http://example.com/thing?id={number}&v=1"


def solutions(first_label, second_label):
    def solution(number, name, size, label):
        return {"thing": {"type": "uri", "value": thing(number)},
                "name": {"type": "literal", "value": name, "xml:lang": "en-gb"},
                "size": {"type": "literal", "value": size, "datatype": XSD + "integer"},
                "part": {"type": "bnode", "value": label}}

    assert first_label != second_label and not first_label.startswith("_:")
    return [{**solution(1, "茶碗", "7", first_label), "note": {"type": "literal", "value": AWKWARD}},
            solution(2, "", "1200", second_label)]


@pytest.fixture(scope="module")
def ask(tmp_path_factory):
    mapping = tmp_path_factory.mktemp("formats") / "mapping.ttl"
    mapping.write_text(MAPPING)
    with SqliteDatabase() as database:
        database.run("CREATE TABLE things (id INTEGER PRIMARY KEY, note TEXT, name TEXT NOT NULL, size INTEGER)")
        database.insert("things", [(1, AWKWARD, "茶碗", 7), (2, None, "", 1200)])

        def run(form, query, status=0):
            done = sparqlodbc("query", "--backend", database.address, "--mapping", mapping, "--format", form, query,
                              status=status)
            return done.stderr if status else done.stdout

        yield run


def test_json(ask):
    answer = json.loads(ask("json", SELECT))
    found = answer["results"]["bindings"]
    assert answer["head"] == {"vars": VARIABLES}
    assert found == solutions(*(solution["part"]["value"] for solution in found))


def test_xml(ask):
    def term(element):
        attributes = {"xml:lang" if name.endswith("}lang") else name: value for name, value in element.items()}
        return {"type": element.tag.removeprefix(RESULTS), "value": element.text or "", **attributes}

    root = ElementTree.fromstring(ask("xml", SELECT))
    found = [{binding.get("name"): term(binding[0]) for binding in result} for result in root.iter(RESULTS + "result")]
    assert [variable.get("name") for variable in root.iter(RESULTS + "variable")] == VARIABLES
    assert found == solutions(*(solution["part"]["value"] for solution in found))


def test_csv(ask):
    text = ask("csv", SELECT)
    header, *rows = csv.reader(io.StringIO(text, newline=""))
    assert text.startswith(",".join(VARIABLES) + "\r\n") and header == VARIABLES
    assert [row[:4] for row in rows] == [[thing(1), AWKWARD, "茶碗", "7"], [thing(2), "", "", "1200"]]
    assert all(row[4].startswith("_:") for row in rows)


def test_tsv(ask):
    header, first, second = (line.split("\t") for line in ask("tsv", SELECT).splitlines())
    assert header == ["?" + name for name in VARIABLES]
    assert first[1] == r'"a \"quoted\", <tagged> & \\n back\\slashed\ttab\r\nline é 茶 🫖 \"^^<x>"'
    assert second[:4] == [f"<{thing(2)}>", "", '""@en-gb', f'"1200"^^<{XSD}integer>']


def test_table_aligns_by_width_on_screen(ask):
    assert ask("table", """SELECT ?name ?size (?size > 10 AS ?big) {
        ?thing <http://example.com/ns#name.> ?name ; :size ?size } ORDER BY ?size""") == (
        "name | size | big\n"
        "-----+------+------\n"
        "茶碗 |    7 | false\n"
        "     | 1200 | true\n"
        "(2 rows)\n")


def test_control_characters(ask):
    query = r'SELECT ("a\nb\u001B[2J" AS ?text) {}'
    assert ask("table", query).splitlines()[2:] == [r"a\nb\u001B[2J", "(1 row)"]
    assert json.loads(ask("json", query))["results"]["bindings"][0]["text"]["value"] == "a\nb\x1b[2J"
    assert "U+001B" in ask("xml", query, status=1)


@pytest.mark.parametrize("size, expected", [(7, True), (8, False)])
def test_ask(ask, size, expected):
    query, word = f"ASK {{ ?thing :size {size} }}", str(expected).lower()
    assert json.loads(ask("json", query)) == {"head": {}, "boolean": expected}
    assert ElementTree.fromstring(ask("xml", query)).find(RESULTS + "boolean").text == word
    assert ask("csv", query) == f"ask\r\n{word}\r\n"
    assert ask("table", query).splitlines()[2] == word


def test_no_rows_and_no_variables(ask):
    assert json.loads(ask("json", "SELECT ?thing { ?thing :size 8 }")) == {
        "head": {"vars": ["thing"]}, "results": {"bindings": []}}
    assert json.loads(ask("json", "SELECT * {}")) == {"head": {"vars": []}, "results": {"bindings": [{}]}}
    assert len(rdflib.Graph().parse(data=ask("turtle", "CONSTRUCT WHERE { ?thing :size 8 }"), format="turtle")) == 0


def test_graphs(ask):
    turtle, ntriples = ask("turtle", GRAPH), ask("ntriples", GRAPH)
    graph = rdflib.Graph().parse(data=turtle, format="turtle")
    assert len(graph) == len(ntriples.splitlines()) == 9
    assert graph.value(rdflib.URIRef(thing(1)), rdflib.URIRef("http://example.com/ns#note")) == rdflib.Literal(AWKWARD)
    # This rdflib's N-Triples parser misreads \\n, and N-Triples is Turtle too.
    assert isomorphic(graph, rdflib.Graph().parse(data=ntriples, format="turtle"))
    assert " a :Thing" in turtle and '"7"^^xsd:integer' in turtle
    assert ask("csv", GRAPH).startswith("subject,predicate,object\r\n")


def test_graph_formats_need_a_graph(ask):
    assert "CONSTRUCT" in ask("turtle", SELECT, status=2)


def test_sql_values_become_literals(ask):
    query = "SELECT size, note, DATE '2024-03-01' AS placed FROM Thing ORDER BY size"
    first, second = json.loads(ask("json", query))["results"]["bindings"]
    assert first == {"size": {"type": "literal", "value": "7", "datatype": XSD + "integer"},
                     "note": {"type": "literal", "value": AWKWARD},
                     "placed": {"type": "literal", "value": "2024-03-01", "datatype": XSD + "date"}}
    assert "note" not in second
    assert ask("csv", "SELECT SUM(size) AS total FROM Thing") == "total\r\n1207\r\n"
