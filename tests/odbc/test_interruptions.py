"""Time-outs, cancelling, and a backend that goes away."""

import socket
import time
from concurrent.futures import ThreadPoolExecutor, wait

import pytest

from support.manager import SQL, Connection, OdbcError, Statement

EIGHT_NUMBERS = " ".join(f"[] number:n ?{name} ." for name in "abcdefgh")
ENDLESS_SUM = f"SELECT (SUM(?a + ?b * ?c + ?d * ?e + ?f * ?g + ?h) AS ?sum) {{ {EIGHT_NUMBERS} }}"
ENDLESS_ROWS = f"SELECT * {{ {EIGHT_NUMBERS} }}"

streaming = pytest.mark.backends("sqlite", "libpq", "psqlodbc", "sqliteodbc")
postgres = pytest.mark.backends("libpq", "psqlodbc")


def assert_usable(statement):
    statement.run("SELECT (COUNT(*) AS ?count) { ?x number:n ?n }")
    assert statement.rows() == [("25",)]


def run_to_first_row(statement, query):
    statement.run(query)
    statement.Fetch()


def test_query_time_out(statement):
    statement.set(SQL.ATTR_QUERY_TIMEOUT, 1)
    with pytest.raises(OdbcError, match="^HYT00"):
        run_to_first_row(statement, ENDLESS_SUM)
    statement.set(SQL.ATTR_QUERY_TIMEOUT, 0)
    assert_usable(statement)


@pytest.mark.backends("sqlite")
def test_connection_time_out(connection, statement):
    connection.SetConnectAttr(SQL.ATTR_CONNECTION_TIMEOUT, 1, 0)
    with pytest.raises(OdbcError, match="^HYT00"):
        run_to_first_row(statement, ENDLESS_SUM)


def test_login_time_out(driver_path):
    with socket.create_server(("127.0.0.1", 0)) as silent, Connection() as connection:
        connection.SetConnectAttr(SQL.ATTR_LOGIN_TIMEOUT, 1, 0)
        with pytest.raises(OdbcError, match="^HYT00"):
            connection.open(f"Driver={driver_path};Backend=postgresql://127.0.0.1:{silent.getsockname()[1]}/none")


@pytest.mark.threads
def test_cancel_from_another_thread(statement):
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(run_to_first_row, statement, ENDLESS_SUM)
        while not wait([running], timeout=0.3).done:
            statement.Cancel()
    with pytest.raises(OdbcError, match="^HY008"):
        running.result()
    assert_usable(statement)


@streaming
def test_cancel_between_fetches(statement):
    run_to_first_row(statement, ENDLESS_ROWS)
    statement.Cancel()
    with pytest.raises(OdbcError, match="^HY010|^HY008"):  # the first is the driver manager's
        statement.Fetch()
    assert_usable(statement)


@pytest.mark.backends("sqlite")
def test_an_old_cancel_does_not_stop_a_new_query(statement):
    statement.Cancel()
    assert_usable(statement)


def busy_sessions(store):
    return store.rows("SELECT count(*) FROM pg_stat_activity WHERE datname = current_database()"
                      " AND pid <> pg_backend_pid() AND backend_type = 'client backend' AND state <> 'idle'")[0][0]


def becomes_idle(store):
    for _ in range(600):
        if busy_sessions(store) == 0:
            return True
        time.sleep(0.05)
    return False


@postgres
@pytest.mark.parametrize("stop", ["CloseCursor", "Cancel"])
def test_stopping_early_ends_the_work_and_its_transaction(store, connection, statement, stop):
    connection.SetConnectAttr(SQL.ATTR_AUTOCOMMIT, SQL.AUTOCOMMIT_OFF, 0)
    run_to_first_row(statement, ENDLESS_ROWS)
    assert busy_sessions(store) == 1
    getattr(statement, stop)()
    assert becomes_idle(store)
    assert_usable(statement)  # read to its end, but neither closed nor committed
    assert becomes_idle(store)
    connection.SetConnectAttr(SQL.ATTR_AUTOCOMMIT, SQL.AUTOCOMMIT_ON, 0)


@postgres
def test_a_backend_that_dies_within_a_result(store, connection, statement):
    run_to_first_row(statement, ENDLESS_ROWS)
    store.run("SELECT pg_terminate_backend(pid) FROM pg_stat_activity"
              " WHERE datname = current_database() AND pid <> pg_backend_pid()")
    for _ in range(2):  # it never turns into the end of the rows
        with pytest.raises(OdbcError, match="^08S01"):
            while statement.Fetch() == SQL.SUCCESS:
                pass
    assert connection.get(SQL.ATTR_CONNECTION_DEAD) == SQL.CD_TRUE
    connection.Disconnect()
    connection.open(store.connection_string())
    assert_usable(Statement(connection))
