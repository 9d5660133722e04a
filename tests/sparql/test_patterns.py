"""Paths, query forms, graphs and modifiers, on every backend."""

import pyodbc
import pytest

from support.graphs import column, mapping, rows, scans, sql_of
from support.manager import SQL, Connection, Statement

EX = "http://example.com/"
CHAIN = 5000


@pytest.fixture(scope="module")
def graph(module_database, tmp_path_factory):
    module_database.run("""
        CREATE TABLE link (id INT NOT NULL PRIMARY KEY, next INT);
        CREATE INDEX link_next ON link (next);
        CREATE TABLE node (id VARCHAR(9) NOT NULL PRIMARY KEY, next VARCHAR(9), kind INT, weight INT);
        INSERT INTO node VALUES ('a', 'b c', 1, 30), ('b c', 'd', 1, 10), ('d', 'a', 2, 20), ('e', NULL, NULL, 40)""")
    module_database.insert("link", [(number, number + 1) for number in range(CHAIN)])
    module_database.run("ANALYZE TABLE link" if module_database.dialect == "mariadb" else "ANALYZE link")
    path = mapping(tmp_path_factory.mktemp("patterns"), "link | link/{id} | then link/{next}, place id",
                   "node | node/{id} | next node/{next}, kind kind/{kind}, weight weight")
    connection = module_database.connect(Mapping=path, BaseIRI=EX)
    yield connection
    connection.close()


def short(connection, query):
    return [" ".join("-" if cell is None else str(cell).removeprefix(EX) for cell in row) for row in rows(connection, query)]


@pytest.mark.parametrize("pattern, count", [
    ("<link/0> :then+ ?x", CHAIN),
    (f"?x :then* <link/{CHAIN}>", CHAIN + 1),
    ("?start :place 0 ; :then* ?x", CHAIN + 1),
    ("VALUES ?start { <link/0> <link/1> } ?start :then+ ?x", 2 * CHAIN - 1),
    ("?start :place 1 OPTIONAL { ?start :then+ ?x }", CHAIN - 1),
    ("<link/0> (:then+)+ ?x", CHAIN),
    ("<link/0> (:then?)+ ?x", CHAIN + 1),
    ("?x :place 1 . ?end :place 4000 FILTER EXISTS { ?x :then+ ?end }", 1),
    ("?x :place 1 FILTER NOT EXISTS { ?end :place 0 . { ?x :then+ ?end } }", 1),
])
def test_a_long_chain_is_walked_from_its_known_end(graph, pattern, count):
    assert column(graph, f"SELECT (COUNT(?x) AS ?n) {{ {pattern} }}") == [count]
    assert EX not in sql_of(graph, f"SELECT ?x {{ {pattern} }}")


@pytest.mark.parametrize("pattern, expected", [
    ("<node/a> :next+ ?x", ["node/a", "node/b%20c", "node/d"]),
    ("<node/a> (:next/:next)? ?x", ["node/a", "node/d"]),
    ("<node/a> (:kind/^:kind)? ?x", ["node/a", "node/b%20c"]),
    ("<node/a> :kind/^:kind|:next ?x", ["node/a", "node/b%20c", "node/b%20c"]),
    ("?x :next+ ?x", ["node/a", "node/b%20c", "node/d"]),
    ("<node/e> (:next|:weight)* ?x", ["40", "node/e"]),
    ("<node/d> !(:next|:weight) ?x", ["kind/2"]),
    ("<elsewhere> :next* ?x", ["elsewhere"]),
    ("VALUES ?start { <elsewhere> <node/e> <node/z> } ?start :next* ?x", ["node/e"]),
    ("<elsewhere> :next* ?a . ?a :kind? ?x", []),
    ("<node/z> :next*/:kind* ?x", []),
    ("?a :next? <node/z> . ?x :kind* ?a", []),
    ("<node/z> (:next*|:kind)/:kind? ?x", []),
    ("<node/z> :next* ?x . ?x :kind* <node/z>", ["node/z"]),
    ("<node/e> :next*/:kind* ?x", ["node/e"]),
    ("<kind/2> :next*/^:kind? ?x", ["kind/2", "node/d"]),
    ("<node/e> ?p 40 . ?p :next* ?x", []),
])
def test_paths_on_a_cycle(graph, pattern, expected):
    assert sorted(short(graph, f"SELECT ?x {{ {pattern} }}")) == expected


def test_ask(graph):
    assert column(graph, "ASK { ?x :weight 40 }") == [True]
    assert column(graph, "ASK { ?x :weight 40 ; :kind ?k }") == [False]


def test_construct_gives_each_valid_triple_once(graph):
    query = "CONSTRUCT { ?k a :Kind . ?w :of ?x } { ?x :weight ?w OPTIONAL { ?x :kind ?k } }"
    kind = "http://www.w3.org/1999/02/22-rdf-syntax-ns#type"
    assert sorted(rows(graph, query)) == [(f"{EX}kind/{number}", kind, f"{EX}Kind") for number in (1, 2)]


def test_construct_makes_a_blank_node_for_each_solution(graph):
    triples = rows(graph, "CONSTRUCT { [] :in ?k ; :tag 'x' } { ?x :kind ?k }")
    nodes = [subject for subject, _, _ in triples]
    assert len(triples) == 6 and {nodes.count(node) for node in nodes} == {2}


def test_describe(graph):
    assert sorted(short(graph, "DESCRIBE <node/e> ?x { ?x :weight 20 }")) == [
        "node/d kind kind/2", "node/d next node/a", "node/d weight 20",
        "node/e weight 40"]


def test_distinct_keeps_the_order_of_a_hidden_variable(graph):
    query = "SELECT DISTINCT ?k { ?x :weight ?w OPTIONAL { ?x :kind ?k } } ORDER BY "
    assert short(graph, query + "?w") == ["kind/1", "kind/2", "-"]
    assert short(graph, query + "DESC(?w) LIMIT 2") == ["-", "kind/1"]


def test_a_long_chain_of_binds_is_not_written_out(graph):
    binds = " ".join(f"BIND(IF(?v{i} > 5, ?v{i} - 1, ?v{i}) AS ?v{i + 1})" for i in range(20))
    assert column(graph, f"SELECT ?v20 {{ <node/e> :weight ?v0 {binds} }}") == [20]


def test_a_constant_subject_reads_only_the_tables_that_make_it(graph):
    assert scans(graph, "SELECT * { <node/a> ?p ?o }", "link") == 0
    assert len(rows(graph, "SELECT * { <node/a> ?p ?o }")) == 3


def test_constant_objects_are_not_compared_with_spelt_out_keys(graph):
    query = "SELECT * { ?s ?p ?o . ?p :next ?z }"
    assert rows(graph, query) == []
    assert "node/" not in sql_of(graph, "SELECT * { { SELECT ?p { ?s ?p ?o } LIMIT 9 } ?p :next ?z }")


def test_service_is_refused_even_where_nothing_would_reach_it(graph):
    with pytest.raises(pyodbc.Error, match="SERVICE") as failure:
        graph.execute("SELECT * { FILTER(false) ?x :next 1 SERVICE <elsewhere> { ?s ?p ?o } }")
    assert failure.value.args[0] == "HYC00"


def test_language_tags_that_differ_in_case_make_one_group(graph):
    texts = '{ VALUES (?n ?t) { (1 "a"@en-GB) (2 "a"@EN-gb) (3 "a"@fr) (4 "a") (5 UNDEF) } }'
    assert len(rows(graph, f"SELECT DISTINCT ?t {texts}")) == 4
    assert column(graph, f"SELECT DISTINCT ?t {texts} ORDER BY ?n") == ["a", "a", "a", None]
    assert column(graph, f"SELECT (COUNT(DISTINCT *) AS ?c) {{ SELECT ?t {texts} }}") == [4]
    groups = f"SELECT (LANG(?t) AS ?l) (COUNT(*) AS ?c) {texts} GROUP BY ?t ORDER BY MIN(?n)"
    assert rows(graph, groups) == [("EN-gb", 2), ("fr", 1), ("", 1), (None, 1)]


def test_a_null_marker_names_no_graph(graph):
    query = "ASK FROM NAMED <g> { GRAPH IRI(?) {} }"
    assert [column(graph, query, name) for name in ("g", "h", None)] == [[True], [False], [False]]


def test_a_quoted_query(graph):
    assert column(graph, "sparql 'SELECT (''it\\''s'' AS ?x) {}' ;") == ["it's"]
    with pytest.raises(pyodbc.Error, match="line 2, column 8: expected a quote"):
        graph.execute("EXPLAIN\nSPARQL 'ASK {}")


def test_modifiers_inside_graph_apply_to_each_graph(database, tmp_path):
    database.run("CREATE TABLE t (g INT, s INT, n INT); INSERT INTO t VALUES (1, 1, 5), (1, 2, 6), (2, 3, 1)")
    path = tmp_path / "graphs.ttl"
    path.write_text("""@prefix rr: <http://www.w3.org/ns/r2rml#> . @prefix : <http://example.com/> .
        :t rr:logicalTable [ rr:tableName "t" ] ;
           rr:subjectMap [ rr:template "http://example.com/s{s}" ; rr:graphMap [ rr:template "http://example.com/g{g}" ] ] ;
           rr:predicateObjectMap [ rr:predicate :n ; rr:objectMap [ rr:column "n" ] ] .""")
    graph = database.connect(Mapping=path)
    each = "SELECT ?g ?c {{ GRAPH ?g {{ {} }} }} ORDER BY ?g".format
    assert short(graph, each("SELECT (COUNT(*) AS ?c) { ?s :n ?n FILTER(?n > 1) }")) == ["g1 2", "g2 0"]
    assert short(graph, each("SELECT ?c { ?s :n ?c } ORDER BY DESC(?c) LIMIT 1")) == ["g1 6", "g2 1"]
    assert short(graph, "SELECT ?n { ?s :n ?n }") == []
    assert short(graph, "SELECT ?n FROM :g2 { ?s :n ?n }") == ["1"]
    assert short(graph, "SELECT ?g FROM NAMED :g2 FROM NAMED :none { GRAPH ?g {} } ORDER BY ?g") == ["g2", "none"]


def test_explain_names_the_constraint_that_would_help(database, tmp_path):
    database.run("CREATE TABLE orders (id INT NOT NULL, day INT, total INT, note INT)")
    graph = database.connect(Mapping=mapping(tmp_path, "orders | order/{id} | day day, total total, note note"))
    lines = column(graph, "EXPLAIN SELECT * { ?o :day ?d ; :total ?t OPTIONAL { ?o :note ?n } }")
    assert lines[lines.index("Advice") + 1:] == ["  declaring orders(id) unique would remove 2 joins and 3 DISTINCTs"]


def test_a_constant_key_inside_optional_without_filter_reduction(database, tmp_path):
    database.run("CREATE TABLE c (id VARCHAR(9) NOT NULL UNIQUE, v INT); INSERT INTO c VALUES ('a', 2), ('b', 2)")
    path = mapping(tmp_path, "SELECT * FROM c WHERE v = 2 | c/{id} | id id")
    graph = database.connect(Mapping=path, Optimize="-compatibility-filter-reduction")
    assert column(graph, "SELECT (COUNT(DISTINCT ?c) AS ?n) { ?c :id ?id OPTIONAL { ?c :id 'b' } }") == [2]


@pytest.mark.parametrize("reference, product_scans", [(", FOREIGN KEY (product) REFERENCES product (id)", 0), ("", 1)])
def test_a_foreign_key_is_seen_through_a_grouping(database, tmp_path, reference, product_scans):
    database.run(f"""CREATE TABLE product (id INT NOT NULL PRIMARY KEY); INSERT INTO product VALUES (1), (2);
        CREATE TABLE review (id INT NOT NULL PRIMARY KEY, product INT{reference});
        INSERT INTO review VALUES (1, 1), (2, 1), (3, NULL), (4, {2 if reference else 9})""")
    path = mapping(tmp_path, "product | p/{id} | id id", "review | r/{id} | of p/{product}")
    graph = database.connect(Mapping=path, TrustForeignKeys="yes")
    query = "SELECT ?id ?n { ?p :id ?id { SELECT ?p (COUNT(*) AS ?n) { ?r :of ?p } GROUP BY ?p } } ORDER BY ?id"
    assert rows(graph, query) == [(1, 2), (2, 1)][:2 - product_scans]
    assert scans(graph, query, "product") == product_scans


def test_a_range_reaches_an_optional_join_that_is_computed_whole(database, tmp_path):
    database.run("""CREATE TABLE p (id INT NOT NULL PRIMARY KEY); INSERT INTO p VALUES (1), (2), (7);
        CREATE TABLE v (id INT NOT NULL PRIMARY KEY, size INT); INSERT INTO v VALUES (1, 10), (2, NULL);
        CREATE TABLE o (id INT NOT NULL PRIMARY KEY, p INT, v INT); INSERT INTO o VALUES (1, 1, 1), (2, 2, 2), (3, 7, 1)""")
    path = mapping(tmp_path, "p | p/{id} | id id", "v | v/{id} | size size", "o | o/{id} | of p/{p}, by v/{v}")
    graph = database.connect(Mapping=path)
    query = "SELECT ?id ?size { ?p :id ?id FILTER(?id < 5) OPTIONAL { ?o :of ?p ; :by ?v . ?v :size ?size } } ORDER BY ?id"
    assert rows(graph, query) == [(1, 10), (2, None)]
    assert sql_of(graph, query).count("< 5") == (2 if database.dialect == "sqlite" else 1)
    assert ("CROSS JOIN" in sql_of(graph, query)) == (database.dialect == "sqlite")


def test_thousands_of_resources_are_described_by_their_keys(graph):
    query = "DESCRIBE <node/e> " + " ".join(f"<link/{number}>" for number in range(4000))
    assert len(rows(graph, query)) == 2 * 4000 + 1
    assert EX + "link" not in sql_of(graph, query)


def test_describing_a_marker_is_sized_for_any_resource(graph, module_database, tmp_path):
    with Connection() as connection:
        connection.open(module_database.connection_string(Mapping=mapping(tmp_path, "link | link/{id} | place id")))
        statement = Statement(connection)
        statement.Prepare(b"DESCRIBE IRI(?)", SQL.NTS)
        sizes = [statement.describe(number)[2] for number in (1, 2, 3)]
    [triple] = [row for row in rows(graph, "DESCRIBE IRI(?)", f"{EX}link/{CHAIN - 1}") if row[1] == f"{EX}place"]
    assert all(size >= len(term) for size, term in zip(sizes, triple))
