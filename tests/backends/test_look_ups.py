"""Through libpq, a look-up by keys that recurs is prepared. Its answers stay those of any other query."""

import pyodbc
import pytest

pytestmark = pytest.mark.backends("libpq")
CODES = ["plain", "o'hara", "back\\slash", "$1", "tab\there", "é"]


@pytest.fixture
def link(database):
    database.run("CREATE TABLE item (id INT PRIMARY KEY, code TEXT NOT NULL UNIQUE, size INT, seal BYTEA);"
                 "CREATE VIEW prepared AS SELECT name, generic_plans + custom_plans AS runs FROM pg_prepared_statements"
                 " WHERE statement NOT LIKE '%pg_catalog%';"  # not the driver's questions about the schema
                 "CREATE VIEW everything AS SELECT name FROM pg_prepared_statements")
    database.insert("item", [(number, code, number * 10 or None, bytes([number, 92])) for number, code in enumerate(CODES)])
    return database.connect()


def prepared(link):
    return link.execute("SELECT (COUNT(*) AS ?n) { ?s prepared:name ?name }").fetchval()


def look_up(link, key):
    query = f"SELECT ?code ?size ?seal {{ <item/id={key}> item:code ?code ; item:seal ?seal OPTIONAL {{ <item/id={key}> item:size ?size }} }}"
    return [tuple(row) for row in link.execute(query)]


def test_one_statement_serves_every_key(link):
    for number, code in enumerate(CODES):
        assert look_up(link, number) == [(code, number * 10 or None, bytes([number, 92]))]
    assert [look_up(link, key) for key in (-1, 2**40, 10**30)] == [[], [], []]
    assert prepared(link) == 1


def test_text_keys_stay_text(link):
    for number, code in enumerate(CODES):
        assert link.execute("SELECT ?id { ?s item:code ?? ; item:id ?id }", code).fetchval() == number
    assert prepared(link) == 1


def test_what_may_give_many_rows_is_not_prepared(link):
    for size in (10, 20, 30):
        assert link.execute(f"SELECT ?id {{ ?s item:size {size} ; item:id ?id }}").fetchval() == size // 10
    assert prepared(link) == 0


def test_their_number_is_bounded(link):
    for extra in range(100):
        for key in (1, 2):
            query = f"SELECT (?size + {extra} AS ?n) {{ <item/id={key}> item:size ?size }}"
            assert link.execute(query).fetchval() == key * 10 + extra
    assert link.execute("SELECT (COUNT(*) AS ?n) { ?s everything:name ?name }").fetchval() == 64


def test_a_table_that_changes_afterwards(database, link):
    before = [look_up(link, key) for key in (1, 2)]
    database.run("ALTER TABLE item ALTER size TYPE BIGINT")
    assert [look_up(link, key) for key in (1, 2)] == before
    database.run("ALTER TABLE item DROP size")
    with pytest.raises(pyodbc.Error, match="size"):
        look_up(link, 1)
    assert link.execute("SELECT ?code { <item/id=0> item:code ?code }").fetchval() == "plain"


def runs(link):
    return link.execute("SELECT ?runs { ?s prepared:runs ?runs }").fetchval()


@pytest.mark.parametrize("earlier", [1, 2], ids=["while it is prepared", "while it runs"])
def test_a_time_out_leaves_the_connection_usable(database, link, earlier):
    expected = [look_up(link, 1) for _ in range(earlier)][0]
    database.run("BEGIN; LOCK TABLE item")
    link.timeout = 1
    with pytest.raises(pyodbc.Error, match="HYT00"):
        look_up(link, 1)
    database.run("ROLLBACK")
    link.timeout = 0
    before = runs(link) or 0
    assert look_up(link, 1) == expected
    assert runs(link) == before + 1


def test_a_lost_connection(database, link):
    for key in (1, 2):
        look_up(link, key)
    database.run("SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity "
                 "WHERE datname = current_database() AND pid <> pg_backend_pid()")
    with pytest.raises(pyodbc.Error, match="08S01"):
        look_up(link, 3)


def test_several_are_open_at_once(link):
    cursors = [link.execute(f"SELECT ?code {{ <item/id={key}> item:code ?code }}") for key in range(len(CODES))]
    assert [cursor.fetchval() for cursor in cursors] == CODES
