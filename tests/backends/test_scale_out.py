"""The paper's examples on a sharded PostgreSQL, and in standard SQL on every backend."""

import datetime
import decimal
from contextlib import ExitStack

import pytest

from support.databases import PostgresDatabase
from support.graphs import mapping, only, rows, scans, sql_of
from support.servers import PostgresServer

TABLES = {
    "people": ("id INT NOT NULL, name VARCHAR(40) NOT NULL, work VARCHAR(40), home VARCHAR(40), spouse INT",
               [(1, "Peter", "p@work", "p@home", 3), (2, "John", None, "j@home", None), (3, "Susan", "s@work", None, 1),
                (4, "Ann", None, None, 9)]),
    "product": ("id INT NOT NULL", [(1,), (2,), (3,), (4,)]),
    "review": ("id INT NOT NULL, product INT NOT NULL, lang VARCHAR(2)",
               [(1, 1, "en"), (2, 1, "zh"), (3, 2, "zh"), (4, 3, "de")]),
}
RULES = ["people | person/{id} | name name, work work, home home, spouse person/{spouse}",
         "product | product/{id} | number id",
         "review | product/{product} | review review/{id}", "review | review/{id} | lang lang"]
CONSTRAINTS = """
[people]
unique = (id)
not_null = id, name
[product]
unique = (id)
not_null = id
[review]
unique = (id)
not_null = id, product
foreign_key = (product) references product (id)
"""

PREFERENCE = "SELECT ?n ?e { ?p :name ?n OPTIONAL { ?p :work ?e } OPTIONAL { ?p :home ?e } } ORDER BY ?n"
EXAMPLES = {
    PREFERENCE: [("Ann", None), ("John", "j@home"), ("Peter", "p@work"), ("Susan", "s@work")],
    "SELECT ?n ?sn { ?p :name ?n OPTIONAL { ?p :spouse ?s . ?s :name ?sn } } ORDER BY ?n":
        [("Ann", None), ("John", None), ("Peter", "Susan"), ("Susan", "Peter")],
    """SELECT ?n ?l { ?p :number ?n OPTIONAL { ?p :review ?r . ?r :lang ?l FILTER (?l = "en") }
       OPTIONAL { ?p :review ?r . ?r :lang ?l FILTER (?l = "zh") } FILTER BOUND(?r) } ORDER BY ?n""":
        [(1, "en"), (2, "zh")],
    "SELECT ?n { ?p :name ?n MINUS { ?p :work [] } } ORDER BY DESC(?n) LIMIT 1 OFFSET 1": [("Ann",)],
    "SELECT ?n (COUNT(?r) AS ?count) { ?p :number ?n OPTIONAL { ?p :review ?r } } GROUP BY ?n ORDER BY ?n":
        [(1, 2), (2, 1), (3, 1), (4, 0)],
    "SELECT ?e { { ?p :work ?e } UNION { ?p :home ?e } ?p :name 'Peter' } ORDER BY ?e": [("p@home",), ("p@work",)],
}


@pytest.fixture(scope="module")
def shards():
    """Two servers that log what they are asked."""
    with ExitStack() as stack:
        servers = [stack.enter_context(PostgresServer({"log_statement": "all"})) for _ in range(2)]
        yield [stack.enter_context(PostgresDatabase(server)) for server in servers]


def spread(coordinator, shards):
    """Each table's rows 1 and 2 go to the first shard, and the rest to the second."""
    coordinator.run("CREATE EXTENSION postgres_fdw")
    for table, (columns, _) in TABLES.items():
        coordinator.run(f"CREATE TABLE {table} ({columns}) PARTITION BY RANGE (id)")
    for number, (shard, bounds) in enumerate(zip(shards, ["(0) TO (3)", "(3) TO (99)"])):
        coordinator.run(f"""CREATE SERVER shard{number} FOREIGN DATA WRAPPER postgres_fdw
                            OPTIONS (host '127.0.0.1', port '{shard.server.port}', dbname '{shard.name}');
                            CREATE USER MAPPING FOR postgres SERVER shard{number}""")
        for table, (columns, _) in TABLES.items():
            shard.run(f"DROP TABLE IF EXISTS {table}; CREATE TABLE {table} ({columns}, PRIMARY KEY (id))")
            coordinator.run(f"""CREATE FOREIGN TABLE {table}{number} PARTITION OF {table} FOR VALUES FROM {bounds}
                                SERVER shard{number} OPTIONS (table_name '{table}')""")
    for table, (_, contents) in TABLES.items():
        coordinator.insert(table, contents)


def asked_of_shards(shards, connection, query):
    """The answer, and the SELECT that each shard got meanwhile."""
    before = [len(shard.server.log.read_text()) for shard in shards]
    answer = rows(connection, query)
    logs = [shard.server.log.read_text()[start:] for shard, start in zip(shards, before)]
    return answer, [" ".join(line for line in log.splitlines() if "SELECT" in line) for log in logs]


@only("postgres")
def test_a_sharded_database_with_declared_keys(database, shards, tmp_path):
    spread(database, shards)
    (tmp_path / "keys.ini").write_text(CONSTRAINTS)
    undeclared = database.connect(Mapping=mapping(tmp_path, *RULES))
    declared = database.connect(Mapping=mapping(tmp_path, *RULES), Constraints=tmp_path / "keys.ini")
    for query, answer in EXAMPLES.items():
        assert rows(undeclared, query) == answer
        assert rows(declared, query) == answer
    assert scans(undeclared, PREFERENCE, "people") == 3
    assert scans(declared, PREFERENCE, "people") == 1

    answer, asked = asked_of_shards(shards, declared, "SELECT ?n { <http://example.com/person/3> :name ?n }")
    assert answer == [("Susan",)]
    assert asked[0] == ""
    assert "(id = 3)" in asked[1]

    answer, asked = asked_of_shards(shards, declared, "SELECT ?e { ?p :name 'John' ; :home ?e }")
    assert answer == [("j@home",)]
    assert all("(name = 'John'" in each for each in asked)


def test_the_standard_dialect(database, tmp_path):
    for table, (columns, contents) in TABLES.items():
        database.run(f"CREATE TABLE {table} ({columns}, PRIMARY KEY (id))")
        database.insert(table, contents)
    connection = database.connect(Mapping=mapping(tmp_path, *RULES), Dialect="standard")
    for query, answer in EXAMPLES.items():
        assert rows(connection, query) == answer
    assert scans(connection, PREFERENCE, "people") == 1
    assert "COLLATE" not in sql_of(connection, PREFERENCE)


def test_types_and_sources_in_the_standard_dialect(database, tmp_path):
    database.run("""CREATE TABLE t (id INT PRIMARY KEY, x DOUBLE PRECISION, day DATE, price DECIMAL(5, 2), v VARCHAR(9));
                    INSERT INTO t VALUES (1, 0.25, '2020-01-02', 1.5, 'é😀'), (2, 0.5, '2019-01-02', 1, 'b')""")
    path = mapping(tmp_path, "t | t/{id} | x x, day day, price price",
                   "SELECT id, v, ROW_NUMBER() OVER (ORDER BY id) AS n FROM t | t/{id} | v v")
    query = "SELECT ?x ?day ?price ?v { [] :x ?x ; :day ?day ; :price ?price ; :v ?v FILTER (?day > '2020-01-01'^^xsd:date) }"
    [(x, day, price, v)] = rows(database.connect(Mapping=path, Dialect="standard"), query)
    assert (x, day, decimal.Decimal(price), v) == (0.25, datetime.date(2020, 1, 2), decimal.Decimal("1.5"), "é😀")
