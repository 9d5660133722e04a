"""Queries whose plainest SQL MariaDB 10.11 answers wrongly or refuses. They run on every backend."""

import pytest

from support.graphs import mapping


def column(connection, query):
    return sorted(row[0] for row in connection.execute(query).fetchall())


@pytest.mark.parametrize(("source", "rules"), [("b", "-subquery-merging"), ("b_view", "all")])
def test_not_exists_on_a_joined_column_of_a_merged_table(database, tmp_path, source, rules):
    """MariaDB loses the join's condition, if it may turn the EXISTS into an IN."""
    database.run("""CREATE TABLE a (id INT NOT NULL PRIMARY KEY, v INT);
                    CREATE TABLE b (id INT UNIQUE, a INT NOT NULL);
                    CREATE VIEW b_view AS SELECT id, a FROM b;
                    CREATE TABLE c (b INT NOT NULL, a INT NOT NULL, PRIMARY KEY (b, a));
                    INSERT INTO a VALUES (1, 10), (2, 20), (3, 30);
                    INSERT INTO b VALUES (3, 1), (4, 2), (5, 2);
                    INSERT INTO c VALUES (3, 1), (5, 2)""")
    (tmp_path / "keys.ini").write_text("[b_view]\nunique = (id)\n")
    (tmp_path / "mapping.obda").write_text(f"""[PrefixDeclaration]
: http://example.com/

[MappingDeclaration] @collection [[
mappingId a
target :a{{id}} :id {{id}} ; :v {{v}} .
source SELECT * FROM a

mappingId b
target :b{{id}} :in {{a}} .
source SELECT * FROM {source}

mappingId c
target :b{{b}} :left {{a}} .
source SELECT * FROM c
]]
""")
    connection = database.connect(Mapping=tmp_path / "mapping.obda", Constraints=tmp_path / "keys.ini", Optimize=rules)
    query = "SELECT ?v { ?a :v ?v ; :id ?key . ?b :in ?in FILTER(?in = ?key) FILTER NOT EXISTS { ?b :left ?in } }"
    assert column(connection, query) == [20]


def test_a_null_test_on_nested_left_joins(database):
    """MariaDB stops at the first match of the inner join, though the outer one may reject it."""
    database.run("""CREATE TABLE a (id INT NOT NULL PRIMARY KEY); CREATE TABLE b (id INT NOT NULL PRIMARY KEY);
                    INSERT INTO a VALUES (1), (2), (3); INSERT INTO b VALUES (1), (2)""")
    query = """SELECT ?x { ?a a:id ?x OPTIONAL { OPTIONAL { ?b b:id ?x } OPTIONAL { ?c b:id ?x } }
                           FILTER(!BOUND(?b)) }"""
    assert column(database.connect(), query) == [3]


def test_a_filter_on_groups_whose_keys_share_a_name(database):
    database.run("""CREATE TABLE t (id INT NOT NULL PRIMARY KEY, c1 INT, c2 INT);
                    INSERT INTO t VALUES (1, 1, 2), (2, 2, 1), (3, 1, 3)""")
    query = """SELECT ?x { { SELECT ?x (COUNT(*) AS ?n) { ?s t:id ?x ; t:c2 ?k . ?o t:id ?y ; t:c1 ?k } GROUP BY ?x ?y }
                           FILTER(?x > ?n) }"""
    assert column(database.connect(), query) == [2, 2]


def test_exists_of_a_join_on_two_columns_of_a_union(database, tmp_path):
    """MariaDB finds no row, if it may compute the join first and look the union up by one of the columns."""
    database.run("""CREATE TABLE a (id INT NOT NULL PRIMARY KEY, v INT); CREATE TABLE b (id INT NOT NULL PRIMARY KEY, v INT);
                    CREATE TABLE c (id INT NOT NULL, v INT);
                    INSERT INTO a VALUES (1, 2), (2, NULL), (3, 3), (4, 4);
                    INSERT INTO b VALUES (1, 3), (5, 1), (6, NULL), (7, 3), (3, 2);
                    INSERT INTO c VALUES (1, 4), (1, 4), (2, 4), (1, 2), (5, NULL), (1, 3), (2, NULL)""")
    path = mapping(tmp_path, "a | n{id} | q v", "b | n{id} | q v", "c | n{id} | r v")
    query = "SELECT ?v { ?s :q ?v FILTER EXISTS { ?other :r ?v . ?s :q ?v } }"
    assert column(database.connect(Mapping=path), query) == [2, 2, 3, 3, 3, 4]
