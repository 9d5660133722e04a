"""Cancelling and time-outs stop the driver's own work, and not only the database's."""

from concurrent.futures import ThreadPoolExecutor, wait

import pytest

from support.manager import SQL, Connection, OdbcError, Statement

pytestmark = pytest.mark.backends("sqlite")

# Each name is looked for among 40,000 columns, which would take about a minute. EXPLAIN sends nothing to the database.
WIDE = "(SELECT " + ", ".join(f"{n} AS c{n}" for n in range(4000)) + ")"
LONG_TRANSLATION = (f"EXPLAIN SQL WITH t AS {WIDE} SELECT 1 FROM " + ", ".join(f"t t{n}" for n in range(10)) +
                    " WHERE 1 IN (" + ", ".join(["t0.c1"] * 200_000) + ")")


@pytest.fixture
def statement(database):
    with Connection() as connection:
        connection.open(database.connection_string())
        statement = Statement(connection)
        yield statement
        statement.run("SELECT 1")
        assert statement.rows() == [("1",)]


def test_a_time_out_stops_a_translation(statement):
    statement.set(SQL.ATTR_QUERY_TIMEOUT, 1)
    with pytest.raises(OdbcError, match="^HYT00"):
        statement.run(LONG_TRANSLATION)
    statement.set(SQL.ATTR_QUERY_TIMEOUT, 0)


def test_cancelling_stops_a_translation(statement):
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(statement.run, LONG_TRANSLATION)
        while not wait([running], timeout=0.3).done:
            statement.Cancel()
    with pytest.raises(OdbcError, match="^HY008"):
        running.result()


def test_a_time_out_stops_the_loading_of_a_mapping(database, tmp_path):
    """Rules of one shape are compared condition by condition, which would take minutes and no memory."""
    database.run("CREATE TABLE t (a INTEGER, b INTEGER)")
    shared = " AND ".join(f"b <> {n}" for n in range(500))
    entries = "".join(f"target <urn:{{a}}> a <urn:C> .\nsource SELECT a FROM t WHERE {shared} AND a < {n}\n" for n in range(200))
    (tmp_path / "slow.obda").write_text(f"[MappingDeclaration] @collection [[\n{entries}]]")
    with Connection() as connection:
        connection.SetConnectAttr(SQL.ATTR_LOGIN_TIMEOUT, 1, 0)
        with pytest.raises(OdbcError, match="^HYT00"):
            connection.open(database.connection_string(Mapping=tmp_path / "slow.obda"))
