"""Queries whose plain SQL would be too deep, too wide or too long for some backend."""

from collections import Counter

import pyodbc
import pytest

PREFIXES = "PREFIX n: <http://example.com/base/node#> "
LENGTH = 6


@pytest.fixture(scope="module")
def ask(module_database):
    """Node i has the label `n` i times over, and leads to i + 1; the last leads back to the first."""
    module_database.run("CREATE TABLE node (id INT NOT NULL PRIMARY KEY, label VARCHAR(20), next INT)")
    module_database.insert("node", [(i, "n" * i, i % LENGTH + 1) for i in range(1, LENGTH + 1)])
    connections = {rules: module_database.connect(Optimize=rules) for rules in ("all", "none")}
    return lambda query, rules="all": Counter(map(tuple, connections[rules].execute(PREFIXES + query).fetchall()))


def each_id(*more):
    return Counter((i, *more) for i in range(1, LENGTH + 1))


def test_subqueries_that_cannot_merge_nest_25_deep(ask):
    query = "?s n:id ?id"
    for depth in range(25):
        query = f"{{ SELECT ?id {{ {query} FILTER(?id != {100 + depth}) }} ORDER BY ?id LIMIT {100 - depth} }}"
    assert ask(f"SELECT ?id {{ {query} }}") == each_id()


def test_a_union_of_1200_branches(ask):
    branches = " UNION ".join(f"{{ ?s n:id {i % LENGTH + 1} BIND({i} AS ?i) }}" for i in range(1200))
    assert ask(f"SELECT ?i {{ {branches} }}") == Counter((i,) for i in range(1200))


def test_an_or_of_1500_terms(ask):
    terms = " || ".join(f"(?id = {i} && ?next > {i})" for i in range(1500))
    found = ask(f"SELECT ?id {{ ?s n:id ?id ; n:next ?next FILTER({terms}) }}")
    assert found == Counter((i,) for i in range(1, LENGTH))


def test_values_of_5000_rows(ask):
    rows = " ".join(f"({i} 'v{i}')" for i in range(5000))
    found = ask(f"SELECT ?id ?v {{ ?s n:id ?id VALUES (?id ?v) {{ {rows} }} }}")
    assert found == Counter((i, f"v{i}") for i in range(1, LENGTH + 1))


def test_a_coalesce_of_200_values(ask):
    values = ", ".join(f"IF(?id = {i}, ?next, ?unbound)" for i in range(200, 0, -1))
    found = ask(f"SELECT ?id (COALESCE({values}) AS ?v) {{ ?s n:id ?id ; n:next ?next }}")
    assert found == Counter((i, i % LENGTH + 1) for i in range(1, LENGTH + 1))


def test_70_left_joins(ask):
    optionals = " ".join(f"OPTIONAL {{ ?o{i} n:next ?id FILTER(?id != {i}) }}" for i in range(70))
    found = ask(f"SELECT ?id (BOUND(?o2) AS ?second) (BOUND(?o69) AS ?last) {{ ?s n:id ?id {optionals} }}")
    assert found == Counter((i, i != 2, True) for i in range(1, LENGTH + 1))


def test_a_chain_of_70_joins(ask):
    steps = " ".join(f"?s{i} n:id ?id{i} ; n:next ?id{i + 1} ." for i in range(70))
    found = ask(f"SELECT ?id0 ?id70 {{ {steps} }}")
    assert found == Counter((i, (i + 69) % LENGTH + 1) for i in range(1, LENGTH + 1))


@pytest.mark.backends("sqlite", "mariadb")
def test_exists_nested_past_the_backends_limit_is_refused(ask):
    query = ""
    for depth in range(64, 0, -1):
        query = f"FILTER NOT EXISTS {{ ?s{depth} n:id ?id{depth} FILTER(?id{depth} > ?id{depth - 1}) {query} }}"
    with pytest.raises(pyodbc.Error) as refusal:
        ask(f"SELECT ?id0 {{ ?s n:id ?id0 {query} }}")
    assert refusal.value.args[0] == "54001"
    assert ask("SELECT ?id { ?s n:id ?id }") == each_id()


@pytest.mark.parametrize("rules", ["all", "none"])
@pytest.mark.parametrize(("pattern", "ids"), [
    ("{ ?t n:id ?v FILTER(?v > ?id + 3) } UNION { ?t n:next ?v FILTER(?v < ?id - 4) }", [1, 2, 6]),
    ("?t n:id ?v { ?t n:next ?w FILTER(?w > ?id + 3) } UNION { ?t n:next ?w FILTER(?w = ?big) }", [1, 2, 5, 6]),
    ("?t n:id 1 { ?t n:next ?w FILTER(!BOUND(?big)) } UNION { ?t n:label ?w FILTER(?id = 6) }", [1, 2, 3, 4, 6]),
    ("{ SELECT ?id (COUNT(*) AS ?n) { ?t n:id ?id . ?u n:id ?v FILTER(?v < ?id) } GROUP BY ?id } FILTER(?n > 3)",
     [5, 6]),
    ("?t n:id 1 OPTIONAL { ?t n:next ?w { ?u n:id ?w FILTER(?id = 2) } UNION { ?u n:next ?w FILTER(?id = 3) } } "
     "FILTER BOUND(?u)", [2, 3]),
])
def test_derived_tables_inside_exists_read_the_outer_row(ask, pattern, ids, rules):
    query = f"""SELECT ?id {{ ?s n:id ?id OPTIONAL {{ ?b n:id ?big FILTER(?big = ?id && ?big > 4) }}
                FILTER EXISTS {{ {pattern} }} }}"""
    assert ask(query, rules) == Counter((i,) for i in ids)
