"""Properties that many tables share, each with a template of its own."""

import pytest

from support.graphs import column, mapping, rows, scans, sql_of

TABLES = 40


@pytest.fixture(scope="module")
def graph(module_database, tmp_path_factory):
    """Every table has rows 1 and 2; only the odd ones map `size`, which only row 1 has."""
    for n in range(TABLES):
        module_database.run(f"CREATE TABLE t{n} (id INT NOT NULL PRIMARY KEY, name INT, size INT, up INT);"
                            f"INSERT INTO t{n} VALUES (1, {n}, {100 + n}, 2), (2, {-n - 1}, NULL, 2)")
    rules = [f"t{n} | t{n}/{{id}} | name name, up t{max(n - 1, 0)}/{{up}}" + ", size size" * (n % 2) for n in range(TABLES)]
    return module_database.connect(Mapping=mapping(tmp_path_factory.mktemp("many"), *rules))


@pytest.mark.parametrize("left, is_distributed", [("?s :name ?n", True), ("{ SELECT * { ?s :name ?n } LIMIT 999 }", False)])
def test_each_table_meets_only_itself(graph, left, is_distributed):
    query = f"SELECT ?n ?size {{ {left} OPTIONAL {{ ?s :size ?size }} }} ORDER BY ?n"
    assert rows(graph, query) == [(n, 100 + n if n > 0 and n % 2 else None) for n in range(-TABLES, TABLES)]
    assert " OR " not in sql_of(graph, query)
    assert scans(graph, query, "t39") == (1 if is_distributed else 2)
    for negation in ["FILTER NOT EXISTS { ?s :size [] }", "MINUS { ?s :size [] }"]:
        assert column(graph, f"SELECT (COUNT(*) AS ?c) {{ {left} {negation} }}") == [TABLES * 3 // 2]


def test_a_chain_follows_each_tables_own_links(graph):
    query = "SELECT ?n ?m { ?a :name ?n ; :up ?b . ?b :up ?c . ?c :up ?d . ?d :name ?m FILTER (?n >= 0) } ORDER BY ?n"
    assert rows(graph, query) == [(n, -max(n - 3, 0) - 1) for n in range(TABLES)]
    assert sql_of(graph, query).count("UNION") == TABLES - 1
