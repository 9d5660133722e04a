"""A table altered after connecting gives the right answer or a clear error."""

import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pyodbc
import pytest

from support.graphs import column, mapping, only, rows, scans

PARENT = "CREATE TABLE p (id INT NOT NULL PRIMARY KEY); INSERT INTO p VALUES (1)"
CHILD = """CREATE TABLE t (id INT NOT NULL PRIMARY KEY, code INT {unique}, size {size}, p INT NOT NULL, other INT {reference});
           INSERT INTO t VALUES (1, 10, 7, 1, 0)"""
AT_FIRST = {"unique": "UNIQUE", "size": "INT NOT NULL", "reference": ", FOREIGN KEY (p) REFERENCES p (id)"}
UNTOUCHED = "SELECT ?other { ?s t:other ?other }"
SIZES = "SELECT ?size { ?s t:size ?size }"


@pytest.fixture
def link(database):
    database.run(PARENT)
    database.run(CHILD.format(**AT_FIRST))
    connection = database.connect(TrustForeignKeys="yes")
    assert column(connection, SIZES) == [7]
    return connection


def error_of(link, query):
    """A change is noticed once the next look at the schema is due, which a busy machine puts off."""
    for _ in range(600):
        try:
            rows(link, query)
        except pyodbc.Error as error:
            return str(error)
        time.sleep(0.05)
    return "no error"


@pytest.mark.parametrize("change, query, named", [
    ({"unique": ""}, "SELECT DISTINCT ?code { ?s t:code ?code }", "a key on code is gone"),
    ({"size": "INT"}, SIZES, "the column size may be NULL"),
    ({"size": "INT"}, "SELECT ?s { ?s a :t FILTER NOT EXISTS { ?s t:size ?size } }", "the column size may be NULL"),
    ({"size": "VARCHAR(9) NOT NULL"}, SIZES, "the column size has another type"),
    ({"reference": ""}, "SELECT ?p { ?s t:ref-p ?p }", "a foreign key on p is gone"),
])
def test_only_what_relies_on_a_loss_is_refused(database, link, change, query, named):
    rows(link, query)
    database.run("DROP TABLE t")
    database.run(CHILD.format(**AT_FIRST | change))
    assert f"the table t was altered after connecting: {named}; connect again" in error_of(link, query)
    assert column(link, UNTOUCHED) == [0]
    assert rows(database.connect(), query) == rows(database.connect(Optimize="none"), query)


@pytest.mark.backends("libpq", "psqlodbc", "mariadb")
def test_a_constraint_dropped_in_place_and_put_back(database, link):
    on_mariadb = database.dialect == "mariadb"
    database.run("ALTER TABLE t " + ("MODIFY size INT" if on_mariadb else "ALTER size DROP NOT NULL"))
    assert "may be NULL" in error_of(link, SIZES)
    database.run("ALTER TABLE t " + ("MODIFY size INT NOT NULL" if on_mariadb else "ALTER size SET NOT NULL"))
    for _ in range(600):
        try:
            assert column(link, SIZES) == [7]
            return
        except pyodbc.Error:
            time.sleep(0.05)
    pytest.fail("the statement is still refused")


@only("mariadb")
def test_an_alter_that_ends_long_after_it_began(database, link):
    waiting = f"SELECT 1 FROM information_schema.processlist WHERE db = '{database.name}' AND state LIKE 'Waiting for table%'"
    with closing(database.server.link(database.name)) as altering, ThreadPoolExecutor() as pool:
        with closing(database.server.link(database.name)) as reading:
            reading.cursor().execute("BEGIN")
            reading.cursor().execute("SELECT * FROM t")
            alter = pool.submit(altering.cursor().execute, "ALTER TABLE t MODIFY size INT")
            while not (alter.done() or database.rows(waiting)):
                time.sleep(0.01)
            meanwhile = database.connect()
            assert column(meanwhile, "SELECT ?id { ?s p:id ?id }") == [1]
        alter.result()
    assert "may be NULL" in error_of(link, SIZES)
    assert "may be NULL" in error_of(meanwhile, SIZES)


@only("mariadb")
def test_a_view_changes_with_its_table(database, link):
    database.run("CREATE VIEW v AS SELECT id, size FROM t")
    link, query = database.connect(), "SELECT ?size { ?s v:size ?size }"
    assert column(link, query) == [7]
    database.run("ALTER TABLE t MODIFY size VARCHAR(9)")
    assert "the column size has another type" in error_of(link, query)


@only("mariadb")
def test_a_login_that_may_read_only_some_columns(database, link):
    user = f"reader_{database.name}"
    database.run(f"CREATE USER {user}@localhost IDENTIFIED BY 'secret'; GRANT SELECT (id, size) ON t TO {user}@localhost")
    link = database.connect(UID=user, PWD="secret")
    assert column(link, SIZES) == [7]
    database.run("ALTER TABLE t MODIFY size INT")
    assert "may be NULL" in error_of(link, SIZES)


def seen_since_a_write(database, link, query):
    """So that what is compared next is the tables' versions."""
    database.run("CREATE TABLE unmapped (id INT)")
    for _ in range(5):
        time.sleep(0.02)
        answer = rows(link, query)
    return answer


@pytest.mark.parametrize("name", ["t", "a 'b\\ {c},"])
def test_tables_swapped_by_renaming(database, name):
    database.run(f"""CREATE TABLE "{name}" (id INT NOT NULL PRIMARY KEY); INSERT INTO "{name}" VALUES (1);
                     CREATE TABLE fresh (id INT NOT NULL)""")
    link, query = database.connect(), f'SELECT DISTINCT id FROM "{name}"'
    assert seen_since_a_write(database, link, query) == [(1,)]
    database.run(f'ALTER TABLE "{name}" RENAME TO stale; ALTER TABLE fresh RENAME TO "{name}"')
    assert "a key on id is gone" in error_of(link, query)


@only("postgres")
@pytest.mark.parametrize("change", [
    "ALTER TABLE p ENABLE ROW LEVEL SECURITY",
    "ALTER TABLE p DISABLE TRIGGER ALL",
    "ALTER TABLE p RENAME TO stale; CREATE TABLE p (id INT NOT NULL PRIMARY KEY); GRANT SELECT ON p TO PUBLIC",
    "ALTER TABLE p RENAME id TO stale; ALTER TABLE p ADD id INT NOT NULL UNIQUE DEFAULT 5",
])
def test_a_change_to_the_parent_undoes_a_foreign_key(database, link, change):
    user = f"reader_{database.name}"
    database.run(f"CREATE ROLE {user} LOGIN PASSWORD 'secret'; GRANT SELECT ON p, t TO {user}")
    link, query = database.connect(UID=user, PWD="secret"), "SELECT ?p { ?s t:ref-p ?p }"
    assert len(seen_since_a_write(database, link, query)) == 1
    database.run(change)
    assert "a foreign key on p is gone" in error_of(link, query)


@only("postgres")
def test_a_table_that_gains_an_heir(database, link):
    assert seen_since_a_write(database, link, SIZES) == [(7,)]
    database.run("CREATE TABLE heir () INHERITS (t)")
    assert "the table t was altered" in error_of(link, SIZES)


@pytest.mark.parametrize("rules, change, named", [
    (["p | p/{id} | id id", "t | p/{p} | id p"], {"reference": ""}, "a foreign key on p is gone"),
    (["t | p/{p} | id p", "p | p/{id} | id id"], {"reference": ""}, "a foreign key on p is gone"),
    (["SELECT id FROM p WHERE id IS NOT NULL | p/{id} | id id", "t | p/{p} | id p", "p | p/{id} | id id"],
     {"reference": ""}, "a foreign key on p is gone"),
    (["SELECT id FROM t WHERE size IS NOT NULL | t/{id} | id id", "t | t/{id} | id id"],
     {"size": "INT"}, "the column size may be NULL"),
])
def test_a_constraint_that_made_a_rule_needless(database, link, tmp_path, rules, change, named):
    link = database.connect(Mapping=mapping(tmp_path, *rules, "p | p/{id} | other id"), TrustForeignKeys="yes")
    query = "SELECT ?id { ?s :id ?id }"
    assert scans(link, query, "p") + scans(link, query, "t") == 1
    assert column(link, query) == [1]
    database.run("DROP TABLE t")
    database.run(CHILD.format(**AT_FIRST | change))
    assert f"the table t was altered after connecting: {named}" in error_of(link, query)
    assert column(link, "SELECT ?id { ?s :other ?id }") == [1]


def test_columns_and_tables_that_come_and_go(database, link):
    database.run("ALTER TABLE t ADD extra INT")
    assert column(link, SIZES) == [7]
    database.run("ALTER TABLE t RENAME COLUMN size TO bulk")
    assert "42S22" in error_of(link, SIZES)
    assert column(link, UNTOUCHED) == [0]
    database.run("DROP TABLE t")
    assert "42S02" in error_of(link, SIZES)


def test_declared_constraints_are_not_looked_for_in_the_catalogue(database, tmp_path):
    database.run("CREATE TABLE t (id INT NOT NULL PRIMARY KEY, size INT, other INT NOT NULL); INSERT INTO t VALUES (1, 7, 0)")
    (tmp_path / "constraints.ini").write_text("[t]\nunique = (size)\nnot_null = size\n")
    link = database.connect(Constraints=tmp_path / "constraints.ini")
    database.run("DROP TABLE t; CREATE TABLE t (id INT NOT NULL PRIMARY KEY, size INT, other INT); INSERT INTO t VALUES (1, 8, 0)")
    assert "may be NULL" in error_of(link, UNTOUCHED)
    assert column(link, "SELECT DISTINCT ?size { ?s t:size ?size }") == [8]
