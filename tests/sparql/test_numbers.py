"""Numbers at the edge of what a backend holds, as they travel through grouping, ordering and subqueries."""

import operator
import random
import uuid
from decimal import ROUND_HALF_UP, Decimal, localcontext

import pyodbc
import pytest

from support.graphs import column, mapping, only, rows, sql_of

EXACT = pytest.mark.backends("sqlite", "libpq", "psqlodbc", "mariadb")


@pytest.fixture(scope="module")
def graph(module_database, tmp_path_factory):
    module_database.run("""
        CREATE TABLE sale (id INT NOT NULL PRIMARY KEY, shop INT NOT NULL, units BIGINT, price DECIMAL(8, 2),
                           weight DOUBLE PRECISION, code VARCHAR(30));
        CREATE INDEX sale_price ON sale (price);
        INSERT INTO sale VALUES (1, 1, 1, 0.33, 2, '1'), (2, 1, -2, 0.34, 0, '01'), (3, 1, 30, 10, 1.1, '1'),
                                (4, 2, 31, 10.33, 4, '1'), (5, 2, -31, -10.34, 8, 'NaN'), (6, 2, 1, 5, 1, '-INF')""")
    path = mapping(tmp_path_factory.mktemp("numbers"),
                   "sale | sale/{id} | id id, shop shop, units units, price price, weight weight, code code")
    return module_database.connect(Mapping=path, BaseIRI="urn:example:a/b")


@EXACT
def test_quotients_are_sorted_grouped_and_compared_as_numbers(graph):
    thirds = "{ SELECT DISTINCT (?units / 3 AS ?third) { ?sale :units ?units } }"
    assert column(graph, f"SELECT ?third {thirds} ORDER BY DESC(?third)") == [
        Decimal(text) for text in ["10.33333333333333333333", "10", "0.33333333333333333333", "-0.66666666666666666667",
                                   "-10.33333333333333333333"]]
    assert column(graph, f"SELECT (COUNT(*) AS ?n) {{ {thirds} FILTER (?third > 0.333333333333333 && ?third < 10.34) }}") == [3]
    assert column(graph, "SELECT ?id { ?sale :id ?id ; :price ?price ; :units ?units FILTER (?price < ?units / 3) } "
                         "ORDER BY ?id") == [1, 4, 5]
    assert column(graph, "SELECT ?shop { ?sale :shop ?shop ; :units ?units } GROUP BY ?shop HAVING (AVG(?units) < 1)") == [2]


@pytest.mark.backends("sqlite")
def test_a_column_that_is_compared_with_a_quotient_stays_bare(graph):
    sql = sql_of(graph, "SELECT ?sale { ?sale :price ?price . ?other :id 4 ; :units ?units FILTER (?price > ?units / 3) }")
    assert ".price > " in sql or " < s1.price" in sql
    assert "sparql_" not in sql_of(graph, "SELECT ?price { ?sale :price ?price ; :units ?units "
                                          "FILTER (?price > 1.5 && ?units + 1 < ?price) } ORDER BY ?price")


@pytest.mark.backends("sqlite")
def test_long_numbers_in_a_utf16_database(database, tmp_path):
    database.path.unlink()
    database.unlink()
    database.run("PRAGMA encoding = 'UTF-16'; CREATE TABLE t (id INTEGER PRIMARY KEY); INSERT INTO t VALUES (1), (2)")
    graph = database.connect(Mapping=mapping(tmp_path, "t | t/{id} | id id"))
    assert column(graph, "SELECT (MAX(?id / 3) + 1 AS ?n) { ?t :id ?id }") == [Decimal("1.66666666666666666667")]


def test_distinct_sums_go_by_term_within_each_group(graph):
    query = ("SELECT ?shop (SUM(DISTINCT STRDT(?code, xsd:integer)) AS ?sum) (COUNT(*) AS ?n) "
             "{ ?sale :shop ?shop ; :code ?code ; :id ?id FILTER (?id < 5) } GROUP BY ?shop ORDER BY ?shop")
    assert rows(graph, query) == [(1, 2, 3), (2, 1, 1)]


def test_infinities_in_text_are_sorted_and_filtered(graph):
    pattern = "?sale :id ?id ; :code ?code BIND (STRDT(?code, xsd:double) AS ?x)"
    assert column(graph, f"SELECT ?id {{ {pattern} }} ORDER BY ?x ?id") == [6, 1, 2, 3, 4, 5]
    assert column(graph, f"SELECT ?id {{ {pattern} FILTER (?x < 0) }}") == [6]


def test_a_double_that_is_read_as_a_float_is_rounded(graph):
    assert column(graph, "SELECT ?id { ?sale :id ?id ; :weight ?weight FILTER (xsd:float(?weight) = 1.10000001) }") == [3]


@pytest.mark.parametrize("pattern", [
    "?sale :weight ?weight FILTER (?weight != 0) BIND (1 / ?weight AS ?x) FILTER (?x < 0.3)",
    "?sale :weight ?weight FILTER (?weight != 0 && 1 / ?weight < 0.3)",
    "?sale :weight ?weight FILTER (!(?weight = 0 || 1 / ?weight >= 0.3))",
    "?sale :weight ?weight ; :shop 2 FILTER (1 / ?weight < 0.3)",
    "?sale :weight ?weight FILTER (IF(?weight = 0, 1, 1 / ?weight) < 0.3)",
])
def test_a_division_that_avoids_zero_is_answered(graph, pattern):
    assert column(graph, f"SELECT (COUNT(*) AS ?n) {{ {pattern} }}") == [2]


@only("mariadb")
def test_a_refused_row_names_the_cause_and_leaves_the_connection_usable(graph):
    with pytest.raises(pyodbc.Error, match="HYC00.*Dividing a double by zero.* is not supported on MariaDB"):
        rows(graph, "SELECT (1 / ?weight AS ?x) { ?sale :weight ?weight }")
    assert column(graph, "SELECT (COUNT(*) AS ?n) { ?sale :weight ?weight }") == [6]


def test_datatypes_from_values(graph):
    query = ("SELECT ?type (isNumeric(STRDT(?code, ?type)) AS ?is) { VALUES ?type { xsd:integer xsd:double <urn:t> } "
             "?sale :id 5 ; :code ?code } ORDER BY ?type")
    assert [is_number for _, is_number in rows(graph, query)] == [True, False, False]


def test_uuids_are_random_ones(graph):
    found = column(graph, "SELECT (STRUUID() AS ?x) { ?sale :id ?id }")
    assert len(set(found)) == 6
    assert all(uuid.UUID(text).version == 4 and str(uuid.UUID(text)) == text for text in found)


def test_dot_segments_under_a_base_without_a_root(module_database, graph):
    assert column(graph, "SELECT (IRI(?code) AS ?x) { ?sale :id 1 ; :code ?code }") == ["urn:example:a/1"]
    query = "SELECT (IRI(CONCAT('./', ?code)) AS ?x) { ?sale :id 1 ; :code ?code }"
    if module_database.backend == "sqlite":
        assert column(graph, query) == ["urn:example:a/1"]
    else:
        with pytest.raises(pyodbc.Error, match="HYC00.*IRI of a . or .. segment"):
            rows(graph, query)


@pytest.mark.backends("sqlite")
def test_random_decimals_agree_with_python(database, tmp_path):
    """The evaluator and its shortcuts, on both sides of 15 digits and of 64 bits."""
    draw = random.Random(1)
    pairs = [[Decimal(draw.choice([1, -1]) * draw.randrange(1, 10 ** draw.choice([1, 3, 8, 15, 16, 19, 25])))
              .scaleb(-draw.choice([0, 0, 2, 9, 12])) for _ in "ab"] for _ in range(400)]
    database.run("CREATE TABLE t (id INTEGER PRIMARY KEY, a TEXT, b TEXT)")
    database.insert("t", [(number, f"{a:f}", f"{b:f}") for number, (a, b) in enumerate(pairs)])
    graph = database.connect(Mapping=mapping(tmp_path, "t | t/{id} | id id, a a, b b"))
    pattern = "{ ?t :id ?id ; :a ?x ; :b ?y BIND (xsd:decimal(?x) AS ?a) BIND (xsd:decimal(?y) AS ?b) }"
    with localcontext(prec=100, rounding=ROUND_HALF_UP):
        for sign, compute in [("+", operator.add), ("-", operator.sub), ("*", operator.mul),
                              ("/", lambda a, b: (a / b).quantize(Decimal("1e-20")))]:
            results = [compute(a, b) for a, b in pairs]
            found = column(graph, f"SELECT (STR(?a {sign} ?b) AS ?r) {pattern} ORDER BY (?a {sign} ?b)")
            assert [Decimal(text) for text in found] == sorted(results)
            totals = " ".join(f"(STR({name}(?a {sign} ?b)) AS ?{name})" for name in ["SUM", "MIN", "MAX"])
            assert [Decimal(text) for text in rows(graph, f"SELECT {totals} {pattern}")[0]] \
                == [sum(results), min(results), max(results)]
            assert column(graph, f"SELECT (?a {sign} ?b < ?a AS ?r) {pattern} ORDER BY ?id") \
                == [result < a for result, (a, _) in zip(results, pairs)]


@EXACT
def test_long_sums_are_summed_and_compared_again(database, tmp_path):
    database.run("CREATE TABLE t (id INT NOT NULL PRIMARY KEY, part INT, n BIGINT)")
    database.insert("t", [(number, number // 2, 2 ** 63 - 1 - number) for number in range(4)])
    graph = database.connect(Mapping=mapping(tmp_path, "t | t/{id} | part part, n n"))
    sums = "{ SELECT (SUM(?n) AS ?sum) { ?t :part ?part ; :n ?n } GROUP BY ?part }"
    assert column(graph, f"SELECT (STR(SUM(?sum)) AS ?x) {sums}") == [str(2 ** 65 - 10)]
    assert column(graph, f"SELECT (STR(?sum + 1) AS ?x) {{ {sums} FILTER (?sum > {2 ** 64 - 4}) }}") == [str(2 ** 64 - 2)]
