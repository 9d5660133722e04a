"""Several open results, early closes, time-outs, and servers that die."""

import os
import signal
import threading
import time
from contextlib import contextmanager, suppress

import pyodbc
import pytest

from support.databases import MariaDbDatabase, PostgresDatabase
from support.graphs import column, mapping, only, rows
from support.servers import MariaDbServer, PostgresServer

COUNT = 30_000
IDS = "SELECT ?id { [] t:id ?id } ORDER BY ?id"
FEW = "SELECT ?id { [] t:id ?id FILTER (?id < 3) } ORDER BY ?id"
ENDLESS_ROWS = "SELECT ?a ?b { [] t:id ?a . [] t:id ?b }"
ENDLESS_WORK = "SELECT (SUM(?a + ?b + ?c) AS ?sum) { [] t:id ?a . [] t:id ?b . [] t:id ?c }"
SERVERS = pytest.mark.backends("libpq", "psqlodbc", "mariadb")


def fill(database):
    numbers = {"postgres": f"SELECT generate_series(0, {COUNT - 1})", "mariadb": f"SELECT seq FROM seq_0_to_{COUNT - 1}",
               "sqlite": f"WITH n(i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n LIMIT {COUNT}) SELECT i FROM n"}
    database.run(f"CREATE TABLE t (id INT PRIMARY KEY); INSERT INTO t {numbers[database.dialect]}")
    return database


def busy_sessions(database):
    """Ours that run a query or hold a transaction."""
    if database.dialect == "postgres":
        return database.rows("SELECT pid FROM pg_stat_activity WHERE datname = current_database() AND state <> 'idle'"
                             " AND backend_type = 'client backend' AND pid <> pg_backend_pid()")
    return database.rows("SELECT id FROM information_schema.processlist"
                         " WHERE db = DATABASE() AND command <> 'Sleep' AND id <> CONNECTION_ID()")


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return found


def read_in_turns(connection, cursor_count):
    cursors = [connection.cursor().execute(IDS) for _ in range(cursor_count)]
    found = [[] for _ in cursors]
    for _ in range(3):
        for cursor, own in zip(cursors, found):
            own += [row[0] for row in cursor.fetchmany(COUNT // 3)]
            assert column(connection, FEW) == [0, 1, 2]
    assert found == [list(range(COUNT))] * cursor_count
    assert [cursor.fetchone() for cursor in cursors] == [None] * cursor_count


def test_open_results_are_read_in_turns(database):
    read_in_turns(fill(database).connect(), 3)


@only("postgres")
def test_results_are_spooled_when_the_server_allows_one_session(database):
    role = f"{database.name}_single"
    fill(database).run(f"CREATE ROLE {role} LOGIN PASSWORD 'pw' CONNECTION LIMIT 1; GRANT SELECT ON t TO {role}")
    read_in_turns(database.connect(UID=role, PWD="pw"), 2)


def test_more_open_results_than_a_server_has_sessions(database):
    connection = fill(database).connect()
    cursors = [connection.cursor().execute(FEW) for _ in range(200)]
    assert [[row[0] for row in cursor] for cursor in cursors] == [[0, 1, 2]] * 200


@pytest.mark.backends("sqlite", "libpq", "psqlodbc", "sqliteodbc")  # MariaDB's driver would read it all first
def test_closing_early_stops_the_work_and_frees_the_locks(database):
    connection = fill(database).connect()
    cursor = connection.execute(ENDLESS_ROWS)
    assert len(cursor.fetchmany(5)) == 5
    cursor.close()
    if database.dialect == "postgres":
        wait_until(lambda: not busy_sessions(database))
    database.run("DELETE FROM t WHERE id = 0")
    assert column(connection, FEW) == [1, 2]


@pytest.mark.threads
def test_a_timeout_stops_the_work(database):
    connection = fill(database).connect()
    connection.timeout = 1
    with pytest.raises(pyodbc.Error, match="HYT00"):
        rows(connection, ENDLESS_WORK)
    if database.dialect != "sqlite":
        wait_until(lambda: not busy_sessions(database))
    connection.timeout = 0
    assert column(connection, FEW) == [0, 1, 2]


@only("postgres")
def test_a_timeout_in_the_middle_of_a_result(database):
    fill(database).run("CREATE VIEW slow AS SELECT id FROM t WHERE id < 25000 OR pg_sleep(600) IS NULL")
    connection = database.connect()
    connection.timeout = 1
    cursor = connection.execute("SELECT ?id { [] slow:id ?id }")
    with pytest.raises(pyodbc.Error, match="HYT00"):
        cursor.fetchall()
    wait_until(lambda: not busy_sessions(database))
    assert column(connection, FEW) == [0, 1, 2]


@contextmanager
def silenced(database):
    """Stops the server's processes for a while. Its connections stay open."""
    processes = database.server.processes()
    try:
        for process in processes:
            with suppress(ProcessLookupError):
                os.kill(process, signal.SIGSTOP)
        yield
    finally:
        for process in processes:
            with suppress(ProcessLookupError):
                os.kill(process, signal.SIGCONT)


@SERVERS
@pytest.mark.heavy
def test_a_timeout_on_a_server_that_has_gone_silent(database):
    connection = fill(database).connect()
    connection.timeout = 1
    with silenced(database):
        for _ in range(2):  # the second has to connect
            with pytest.raises(pyodbc.Error, match="HYT00"):
                rows(connection, FEW)
    connection.timeout = 0
    assert column(connection, FEW) == [0, 1, 2]
    wait_until(lambda: not busy_sessions(database))


@only("postgres")
@pytest.mark.heavy
@pytest.mark.parametrize("goes_on", [True, False])
def test_a_server_that_goes_silent_within_a_result(database, goes_on):
    connection = fill(database).connect()
    connection.timeout = 1
    cursor = connection.execute(ENDLESS_ROWS)
    cursor.fetchone()
    with silenced(database):
        if goes_on:
            with pytest.raises(pyodbc.Error, match="HYT00"):
                cursor.fetchall()
        cursor.close()
    connection.timeout = 0
    assert column(connection, FEW) == [0, 1, 2]
    wait_until(lambda: not busy_sessions(database))


@only("sqlite")
def test_a_writers_lock_is_waited_for(database):
    connection = fill(database).connect()
    database.link.execute("BEGIN EXCLUSIVE")
    writer = threading.Timer(0.3, database.link.execute, ["COMMIT"])
    writer.start()
    assert column(connection, FEW) == [0, 1, 2]
    writer.join()


def assert_lost(connection, action):
    with pytest.raises(pyodbc.Error, match="08S01"):
        action()
    with pytest.raises(pyodbc.Error, match="08S01"):
        rows(connection, FEW)


@SERVERS
def test_a_session_that_is_ended_by_the_administrator(database):
    connection = fill(database).connect()
    statement = "SELECT pg_terminate_backend({})" if database.dialect == "postgres" else "KILL {}"
    thread = threading.Thread(target=lambda: database.run(statement.format(*wait_until(lambda: busy_sessions(database))[0])))
    thread.start()
    assert_lost(connection, lambda: rows(connection, ENDLESS_WORK))
    thread.join()


@SERVERS
def test_a_server_that_crashes_and_comes_back(backend):
    server_type, database_type = (MariaDbServer, MariaDbDatabase) if backend == "mariadb" else (PostgresServer, PostgresDatabase)
    with server_type() as server, database_type(server, backend) as database:
        idle, executing, fetching = fill(database).connect(), database.connect(), database.connect()
        cursor = fetching.execute(ENDLESS_ROWS if backend != "mariadb" else FEW)
        cursor.fetchone()
        failures = []

        def execute():
            try:
                rows(executing, ENDLESS_WORK)
            except pyodbc.Error as failure:
                failures.append(failure.args[0])

        thread = threading.Thread(target=execute)
        thread.start()
        wait_until(lambda: len(busy_sessions(database)) == (1 if backend == "mariadb" else 2))
        server.kill()
        thread.join()
        assert failures == ["08S01"]
        if backend == "mariadb":
            assert len(cursor.fetchall()) == 2  # it had arrived whole
        else:
            assert_lost(fetching, cursor.fetchall)
        with pytest.raises(pyodbc.Error, match="08001"):
            database.connect()

        database.unlink()
        server.start()
        assert_lost(idle, lambda: rows(idle, FEW))
        assert column(database.connect(), FEW) == [0, 1, 2]


@SERVERS
def test_a_session_that_is_ended_while_the_mapping_loads(database, tmp_path):
    lock, end = ("BEGIN; LOCK TABLE t", "SELECT pg_terminate_backend({})") if database.dialect == "postgres" else ("LOCK TABLES t WRITE", "KILL {}")
    holder = fill(database).server.link(database.name)
    holder.cursor().execute(lock)
    waiting = {"postgres": "SELECT pid FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'",
               "mariadb": "SELECT id FROM information_schema.processlist WHERE db = DATABASE() AND state LIKE 'Waiting for%'"}[database.dialect]

    has_failed = threading.Event()

    def end_waiters():  # pyodbc tries twice
        while not has_failed.wait(0.02):
            for (session,) in database.rows(waiting):
                database.run(end.format(session))

    thread = threading.Thread(target=end_waiters, daemon=True)
    thread.start()
    with pytest.raises(pyodbc.Error, match="08S01|08001"):
        database.connect(Mapping=mapping(tmp_path, "SELECT id, ROW_NUMBER() OVER () AS n FROM t | t/{id} | n n"))
    has_failed.set()
    thread.join()
    holder.close()
