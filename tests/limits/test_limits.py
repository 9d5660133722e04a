"""Past a stated limit comes 54001, which names it; short of one, an answer. Neither takes the host down."""

import sqlite3
import subprocess
import sys
from pathlib import Path

import pytest

from support.graphs import column, mapping, sql_of

pytestmark = [pytest.mark.backends("sqlite"), pytest.mark.unsanitized]

MIB = 1 << 20
NESTING = 200

# Each is what comes before, an opening to repeat, the middle, a closing to repeat, and what comes after.
DEEP = {
    "groups": ("SELECT * ", "{ ", "?s :name ?n", " }", ""),
    "optionals": ("SELECT * { ", "?s :name ?n OPTIONAL { ", "", " }", " }"),
    "subqueries": ("", "SELECT * { ", "?s :name ?n", " }", ""),
    "sliced subqueries": ("", "SELECT * { ", "?s :name ?n", " } LIMIT 5", ""),
    "exists": ("SELECT * { ", "?s :name ?n FILTER EXISTS { ", "", " }", " }"),
    "brackets": ("SELECT * { ?s :size ?x FILTER(", "(", "?x", ")", ") }"),
    "calls": ("SELECT * { ?s :size ?x FILTER(", "ABS(", "?x", ")", ") }"),
    "conditionals": ("SELECT * { ?s ?p ?x FILTER(", "IF(", "?x", ", ?x, 1)", ") }"),
    "sums": ("SELECT * { ?s :size ?x FILTER(?x", " + ?x", "", "", ") }"),
    "sums of any type": ("SELECT * { ?s ?p ?x FILTER(?x", " + ?x", "", "", ") }"),
    "path steps": ("SELECT * { ?s :next", "/:next", "", "", " ?o }"),
    "path brackets": ("SELECT * { ?s ", "(", ":next", ")+", " ?o }"),
    "blank nodes": ("SELECT * { ?s :next ", "[ :next ", "?o", " ]", " }"),
    "SQL brackets": ("SELECT ", "(", "size", ")", " FROM Item"),
    "SQL sums": ("SELECT size", " + size", "", "", " FROM Item"),
    "SQL concatenations": ("SELECT name", " || name", "", "", " FROM Item"),
    "SQL casts": ("SELECT size", "::int", "", "", " FROM Item"),
    "SQL tests": ("SELECT size", " IS NULL", "", "", " FROM Item"),
    "SQL tables": ("SELECT 1 FROM Item", ", Item", "", "", ""),
    "SQL joins": ("SELECT 1 FROM Item", " CROSS JOIN Item", "", "", ""),
    "SQL negations": ("SELECT 1 FROM Item WHERE ", "NOT ", "size = 1", "", ""),
    "SQL cases": ("SELECT ", "CASE WHEN size > 0 THEN ", "size", " END", " FROM Item"),
    "SQL derived tables": ("SELECT * FROM ", "(SELECT * FROM ", "Item", ") t", ""),
    "SQL subqueries": ("SELECT ", "(SELECT ", "1", ")", ""),
}

# Chains that are lists: each gives one row, however long it is.
LONG = {
    "or": lambda numbers: "SELECT * { ?s :size ?x FILTER(" + " || ".join(f"?x = {n}" for n in numbers) + ") }",
    "and": lambda numbers: "SELECT * { ?s :size ?x FILTER(" + " && ".join(f"?x > -{n}" for n in numbers) + ") }",
    "in": lambda numbers: "SELECT * { ?s :size ?x FILTER(?s IN (" + ", ".join(f":item{n}" for n in numbers) + ")) }",
    "values": lambda numbers: "SELECT * { ?s :size ?x VALUES ?s { " + " ".join(f":item{n}" for n in numbers) + " } }",
    "union": lambda numbers: "SELECT * { " + " UNION ".join(f"{{ :item{n} :size ?x }}" for n in numbers) + " }",
    "SQL or": lambda numbers: "SELECT * FROM Item WHERE " + " OR ".join(f"size = {n}" for n in numbers),
}

MAPPING = """[PrefixDeclaration]
: http://e/

[MappingDeclaration] @collection [[
mappingId items
target :item{id} a :Item ; :name {name} ; :size {size} ; :weight {weight} ; :next :item{next} .
source %s
]]
"""


@pytest.fixture(scope="module")
def items(module_database):
    module_database.run("CREATE TABLE items (id INTEGER PRIMARY KEY, name TEXT, size INTEGER, weight REAL, next INTEGER);"
                        "INSERT INTO items VALUES (1, 'one', 1, 1.5, 1)")
    return module_database


@pytest.fixture
def confined(items, tmp_path):
    def run(statement, source="SELECT * FROM items", **keys):
        mapping = tmp_path / "items.obda"
        mapping.write_text(MAPPING % source)
        done = subprocess.run([sys.executable, Path(__file__).with_name("confined.py"),
                               items.connection_string(**{"Mapping": mapping, **keys})],
                              input=statement, capture_output=True, text=True, timeout=120)
        assert (done.returncode, done.stderr) == (0, "")
        first, *afterwards = done.stdout.splitlines()
        assert afterwards == ["1 rows"] or "SQLDriverConnect" in first, done.stdout
        return first

    return run


def nested(shape, depth):
    before, opening, middle, closing, after = DEEP[shape]
    return before + opening * depth + middle + closing * depth + after


def is_limit(outcome):
    return outcome.startswith("54001") and "limit" in outcome


@pytest.mark.parametrize("shape", DEEP)
def test_nesting_past_the_limit(confined, shape):
    outcome = confined(nested(shape, 50_000))
    assert is_limit(outcome) and "nested too deeply" in outcome and "stack" not in outcome, outcome


@pytest.mark.parametrize("shape", DEEP)
def test_nesting_just_short_of_the_limit(confined, shape):
    """The database's own limits are lower than ours for some shapes."""
    outcome = confined(nested(shape, NESTING - 5))
    assert outcome.endswith(" rows") or outcome.startswith("54001"), outcome


@pytest.mark.parametrize("shape", LONG)
def test_long_lists_are_not_nesting(confined, shape):
    assert confined(LONG[shape](range(1, 3000))) == "1 rows"


@pytest.mark.parametrize("before, item, after", [
    ("SELECT ", "size", " FROM Item"), ("SELECT 1 FROM Item GROUP BY ", "size", ""),
    ("SELECT 1 FROM Item ORDER BY ", "size", ""), ("WITH ", "t AS (SELECT 1)", " SELECT 1")])
def test_sql_lists(confined, before, item, after):
    outcome = confined(before + ", ".join([item] * 4097) + after)
    assert is_limit(outcome) and "4096 items" in outcome, outcome


def test_statement_size(confined):
    assert confined("ASK {}".ljust(4 * MIB)) == "1 rows"
    outcome = confined("ASK {}".ljust(4 * MIB + 1))
    assert is_limit(outcome) and "4 MiB" in outcome, outcome


@pytest.mark.parametrize("key", ["Mapping", "Ontology", "Constraints"])
def test_file_size(confined, tmp_path, key):
    path = tmp_path / "large"
    with path.open("wb") as file:
        file.truncate(64 * MIB + 1)
    outcome = confined("ASK {}", **{key: path})
    assert is_limit(outcome) and "64 MiB" in outcome, outcome


@pytest.mark.parametrize("statement", [
    "SELECT * { " + "".join(f"?s{n} ?p{n} ?o{n} . " for n in range(50_000)) + "}",
    "SELECT * { " + "".join(f"OPTIONAL {{ ?s{n} :next ?s{n + 1} }} " for n in range(50_000)) + "}",
    "SELECT ?x60 { BIND('ab' AS ?x0) " + "".join(f"BIND(CONCAT(?x{n}, ?x{n}) AS ?x{n + 1}) " for n in range(60)) + "}",
    "WITH t0 AS (SELECT size FROM Item)" + "".join(
        f", t{n + 1} AS (SELECT a.size FROM t{n} a, t{n} b)" for n in range(60)) + " SELECT * FROM t60",
], ids=["triple patterns", "optionals", "doubling strings", "doubling tables"])
def test_plan_size(confined, statement):
    outcome = confined(statement)
    assert is_limit(outcome), outcome


def test_number_of_relations(confined):
    outcome = confined("WITH t0 AS (SELECT 1)" + "".join(
        f", t{n + 1} AS (SELECT 1 FROM t{n} UNION ALL SELECT 1 FROM t{n})" for n in range(30)) + " SELECT 1 FROM t30")
    assert is_limit(outcome) and "200000 relations" in outcome, outcome


def test_length_of_the_sql(confined):
    outcome = confined(f"PREFIX a: <urn:{'a' * MIB}> SELECT * {{ VALUES ?x {{ {' '.join(f'a:{n}' for n in range(17))} }} }}")
    assert is_limit(outcome) and "16 MiB" in outcome, outcome


def test_reused_values_are_not_written_out(confined):
    """A database that merged these steps would hold 2^60 terms."""
    steps = "".join(f"BIND(?x{n} + ?x{n} AS ?x{n + 1}) " for n in range(60))
    assert confined(f"SELECT ?x60 {{ ?s :size ?x0 {steps} }}") == "1 rows"


def test_deep_sql_in_a_mapping(confined):
    outcome = confined("ASK {}", source="SELECT * FROM items WHERE " + "(" * 50_000 + "id" + ")" * 50_000)
    reads_any_depth = sqlite3.sqlite_version_info >= (3, 46)
    assert outcome.startswith(("54001", "08001")) or (reads_any_depth and outcome == "1 rows"), outcome


def rdf_xml(body, entities=""):
    return (f'<!DOCTYPE rdf:RDF [{entities}]>'
            f'<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns="http://e/">{body}</rdf:RDF>')


OVERSIZED_ONTOLOGIES = {
    "blank nodes": ("levels", lambda: "<s> <p> " + "[ <p> " * 20_000 + "1" + "]" * 20_000 + "."),
    "collections": ("levels", lambda: "<s> <p> " + "(" * 20_000 + ")" * 20_000 + "."),
    "one statement": ("256 MiB", lambda: "<s> <p> (" + "1 " * 5_000_000 + ")."),
    "long prefix": ("256 MiB", lambda: f"@prefix : <{'a' * MIB}> . :s :p ({':o ' * 10_000})."),
    "closure": ("256 MiB", lambda: "".join(
        f"<c{n}> <http://www.w3.org/2000/01/rdf-schema#subClassOf> <c{n + 1}> ." for n in range(20_000))),
    "elements": ("levels", lambda: rdf_xml("<C><p>" * 50_000 + "</p></C>" * 50_000)),
    "attributes": ("attributes", lambda: rdf_xml("<C " + " ".join(f"rdf:_{n}=''" for n in range(1, 100_000)) + "/>")),
    "one entity": ("64 MiB", lambda: rdf_xml(f"<C><p>{'&e;' * MIB}</p></C>", f"<!ENTITY e '{'a' * MIB}'>")),
    "doubling entities": ("64 MiB", lambda: rdf_xml("<C><p>&e0;</p></C>", "<!ENTITY e60 'a'>" + "".join(
        f"<!ENTITY e{n} '&e{n + 1};&#38;e{n + 1};'>" for n in range(60)))),
}


@pytest.mark.parametrize("shape", OVERSIZED_ONTOLOGIES)
def test_small_files_that_would_take_much(confined, tmp_path, shape):
    limit, text = OVERSIZED_ONTOLOGIES[shape]
    (tmp_path / "ontology").write_text(text())
    outcome = confined("ASK {}", Ontology=tmp_path / "ontology")
    assert is_limit(outcome) and limit in outcome, outcome


def test_thousands_of_rules_of_one_shape_fit(database, tmp_path):
    database.run("CREATE TABLE t (a INTEGER PRIMARY KEY, b INTEGER); INSERT INTO t VALUES (1, 0), (2, 2999), (3, 3000)")
    some = [f"SELECT a FROM t WHERE b = {n} | t/{{a}} | a a" for n in range(3000)]
    query = "SELECT ?a { [] :a ?a } ORDER BY ?a"
    assert column(database.connect(Mapping=mapping(tmp_path, *some)), query) == [1, 2]
    connection = database.connect(Mapping=mapping(tmp_path, *some, "t | t/{a} | a a"))
    assert column(connection, query) == [1, 2, 3]
    assert "2999" not in sql_of(connection, query)


def test_thousands_of_classes_of_one_table_fit(confined, tmp_path):
    (tmp_path / "ontology").write_text("".join(
        f"<http://e/Item> <http://www.w3.org/2000/01/rdf-schema#subClassOf> <http://e/C{n}> ." for n in range(5000)))
    assert confined("SELECT next FROM C4999", Ontology=tmp_path / "ontology") == "1 rows"
