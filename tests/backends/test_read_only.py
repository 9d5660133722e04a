"""A mapping's own SQL cannot write, nor change the session for the statements that follow."""

from contextlib import suppress

import pyodbc
import pytest

from support.graphs import case, column, mapping, only, rows

ONE_ROW = "CREATE TABLE t (id INT PRIMARY KEY); INSERT INTO t VALUES (1);"
WRITER = "CREATE FUNCTION wipe() RETURNS INT "


@pytest.mark.parametrize(("before", "source"), [
    pytest.param("", "DELETE FROM t RETURNING id", id="delete"),
    pytest.param("", "SELECT id FROM t; DELETE FROM t", id="second-statement"),
    pytest.param("", "SELECT 1 AS id) x; COMMIT; SET default_transaction_read_only = off; COMMIT; DELETE FROM t;"
                     " COMMIT; SELECT * FROM (SELECT 1 AS id", id="unbalanced"),
    case("postgres", "with", "", "WITH gone AS (DELETE FROM t RETURNING id) SELECT id FROM gone"),
    case("postgres", "function", WRITER + "AS 'DELETE FROM t RETURNING id' LANGUAGE sql", "SELECT wipe() AS id"),
    case("mariadb", "routine", WRITER + "BEGIN DELETE FROM t; RETURN 1; END", "SELECT wipe() AS id"),
])
def test_a_mappings_source_cannot_write(database, tmp_path, before, source):
    database.run(ONE_ROW + before)
    with pytest.raises(pyodbc.Error):
        rows(database.connect(Mapping=mapping(tmp_path, source + " | t/{id} | id id")), "SELECT ?id { [] :id ?id }")
    assert database.rows("SELECT id FROM t") == [(1,)]


WIPE = ONE_ROW + WRITER + "AS 'DELETE FROM t RETURNING id' LANGUAGE sql;"


@only("postgres")
@pytest.mark.parametrize("function", ["set_config", r'U&"set\005fconfig"'])
def test_a_source_cannot_make_the_session_writable(database, tmp_path, function):
    database.run(WIPE)
    connection = database.connect(Mapping=mapping(
        tmp_path, f"SELECT {function}('default_transaction_read_only', 'off', false) AS v | t/{{v}} | unlock v",
        "SELECT wipe() AS v | t/{v} | wipe v"))
    for _ in range(2):
        assert column(connection, "SELECT ?v { [] :unlock ?v }") == ["off"]
        with pytest.raises(pyodbc.Error, match="25006"):
            rows(connection, "SELECT ?v { [] :wipe ?v }")
    assert database.rows("SELECT id FROM t") == [(1,)]


@only("postgres")
@pytest.mark.parametrize("source", [
    "SELECT lo_create(0)::text AS u, 1 AS v",
    "SELECT id AS u, id AS v FROM t WHERE lo_create(0) > 0",
    "SELECT set_config('transaction_read_only', NULL, false) AS u, wipe() AS v",
])
def test_what_a_read_only_transaction_lets_through_is_undone(database, tmp_path, source):
    """PostgreSQL refuses these itself only from version 16 on."""
    database.run(WIPE)
    connection = database.connect(Mapping=mapping(tmp_path, source + " | t/{u} | v v"))
    with suppress(pyodbc.Error):
        rows(connection, "SELECT * { ?s :v ?v }")
    connection.close()
    assert database.rows("SELECT id, (SELECT count(*) FROM pg_largeobject_metadata) FROM t") == [(1, 0)]


@only("postgres")
def test_a_source_cannot_change_how_later_values_are_read(database, tmp_path):
    database.run("CREATE TABLE t (id INT PRIMARY KEY, x FLOAT8); INSERT INTO t VALUES (1, 0.30000000000000004)")
    connection = database.connect(Mapping=mapping(
        tmp_path, "SELECT set_config('extra_float_digits', '-3', false) AS v | t/{v} | round v", "t | t/{id} | x x"))
    assert column(connection, "SELECT ?v { [] :round ?v }") == ["-3"]
    assert column(connection, "SELECT ?x { [] :x ?x }") == [0.30000000000000004]
    assert database.rows("SELECT pid FROM pg_stat_activity WHERE datname = current_database()"
                         " AND state LIKE 'idle in%'") == []


@only("mariadb")
def test_a_stored_function_cannot_make_the_session_writable(database, tmp_path):
    database.run(ONE_ROW + "CREATE FUNCTION unlocked() RETURNS INT BEGIN SET tx_read_only = 0; RETURN 1; END")
    connection = database.connect(Mapping=mapping(
        tmp_path, "SELECT unlocked() AS v | t/{v} | unlock v", "SELECT @@tx_read_only AS v | t/{v} | locked v"))
    assert column(connection, "SELECT ?v { [] :unlock ?v }") == [1]
    assert column(connection, "SELECT ?v { [] :locked ?v }") == [1]
