"""What EXISTS fixes in the subqueries and the MINUS inside it."""

import pytest

from support.graphs import column, mapping, sql_of


@pytest.fixture(scope="module")
def shop(module_database, tmp_path_factory):
    module_database.run("""
        CREATE TABLE client (id INT NOT NULL PRIMARY KEY, budget INT);
        CREATE TABLE sale (id INT NOT NULL PRIMARY KEY, client INT, price INT);
        INSERT INTO client VALUES (1, 12), (2, 28), (3, NULL), (4, 60);
        INSERT INTO sale VALUES (1, 1, 10), (2, 1, 50), (3, 2, 30), (4, 3, 20), (5, 3, NULL)""")
    path = mapping(tmp_path_factory.mktemp("exists"), "client | client/{id} | id id, budget budget",
                   "sale | sale/{id} | to client/{client}, price price")
    connection = module_database.connect(Mapping=path)
    yield connection
    connection.close()


def clients(pattern):
    return f"SELECT ?id {{ ?c :id ?id OPTIONAL {{ ?c :budget ?b }} FILTER EXISTS {{ {pattern} }} }} ORDER BY ?id"


@pytest.mark.parametrize("pattern, expected", [
    ("SELECT * { ?s :to ?c } LIMIT 1", [1, 2, 3]),
    ("SELECT ?c { ?s :to ?c } OFFSET 1", [1, 3]),
    ("{ SELECT ?c ?p { ?s :to ?c ; :price ?p } ORDER BY DESC(?p) LIMIT 1 } FILTER(?p > 25)", [1, 2]),
    ("SELECT ?b { ?s :price ?p FILTER(?p > ?b) }", [1, 2]),
    ("SELECT ?b { ?s :price ?p FILTER(?p > ?b) } GROUP BY ?b HAVING(COUNT(*) = 2)", [2]),
    ("{ SELECT ?b ?p { ?s :price ?p } ORDER BY ABS(?p - ?b) DESC(?p) LIMIT 1 } FILTER(?p = 50)", [3, 4]),
    ("{ SELECT ?b ?s { ?s :price 10 } ORDER BY ?b LIMIT 1 } ?s :to ?d", [1, 2, 3, 4]),
    ("SELECT DISTINCT ?c { { ?s :to ?c } UNION { } } OFFSET 1", []),
    ("SELECT ?b { } ORDER BY ?b LIMIT 1 VALUES ?b { 12 60 }", [1, 3, 4]),
    ("SELECT ?c { ?c :id ?i OPTIONAL { ?s :to ?c } } GROUP BY ?c HAVING(COUNT(?s) < 2)", [2, 4]),
])
def test_a_projected_variable_is_fixed_inside_the_subquery(shop, pattern, expected):
    assert column(shop, clients(pattern)) == expected


def test_a_variable_that_is_not_projected_is_the_subquerys_own(shop):
    assert column(shop, clients("{ SELECT (COUNT(*) AS ?n) { ?s :to ?c } } FILTER(?n = 5)")) == [1, 2, 3, 4]


def test_a_grouping_that_only_matches_the_variable_does_not_read_the_outer_query(shop):
    subquery = "SELECT ?c { ?s :to ?c } GROUP BY ?c HAVING(COUNT(*) > 1)"
    assert column(shop, clients(subquery)) == [1, 3]
    assert "c1." not in sql_of(shop, clients(subquery)).partition("FROM sale")[2].partition("GROUP BY")[0]


@pytest.mark.parametrize("pattern, expected", [
    ("?c :id ?i MINUS { ?s :to ?c }", [4]),
    ("{ ?s :to ?c } MINUS { ?c :budget ?any }", [3]),
    ("?s :to ?c MINUS { ?other :price 10 }", [1, 2, 3]),
])
def test_the_sides_of_minus_still_share_a_fixed_variable(shop, pattern, expected):
    assert column(shop, clients(pattern)) == expected
