"""Addresses, logins, passwords, and a session that cannot write."""

import socket
import subprocess
import sys
from pathlib import Path

import pyodbc
import pytest

from support.graphs import case, column, mapping, only, rows
from support.odbc import DRIVER, join_keys
from support.servers import free_port

IDS = "SELECT ?id { [] t:id ?id }"
ONE_ROW = "CREATE TABLE t (id INT PRIMARY KEY); INSERT INTO t VALUES (1);"
SERVERS = pytest.mark.backends("libpq", "psqlodbc", "mariadb")


def failure_of(text, **options):
    with pytest.raises(pyodbc.Error) as caught:
        pyodbc.connect(text, **options)
    return caught.value.args


def failure_at(address, **keys):
    return failure_of(join_keys({"Driver": DRIVER, "Backend": address, **keys}))


def add_user(database, password):
    name = f"{database.name}_user"
    quoted = "'" + password.replace("'", "''") + "'"
    if database.dialect == "postgres":
        database.run(f"CREATE ROLE {name} LOGIN PASSWORD {quoted}; GRANT SELECT ON t TO {name}")
    else:
        database.run(f"CREATE USER {name}@localhost IDENTIFIED BY {quoted}; GRANT SELECT ON t TO {name}@localhost")
    return name


@only("sqlite")
def test_a_missing_file_is_named_and_not_created(database):
    state, message = failure_at(database.address + ".missing")
    assert state == "08001"
    assert database.backend == "sqliteodbc" or ".db.missing" in message
    assert not Path(f"{database.path}.missing").exists()


@only("sqlite")
def test_a_file_that_is_no_database(database):
    database.path.write_text("plain text, and long enough to be taken for a header " * 5)
    state, message = failure_at(database.address)
    assert state == "08001"
    assert database.backend == "sqliteodbc" or "not a database" in message


@pytest.mark.parametrize("name", [":memory:", "file:shop.db?mode=rwc"])
def test_sqlites_special_names_are_only_paths(tmp_path, monkeypatch, name):
    monkeypatch.chdir(tmp_path)
    assert failure_at("sqlite:" + name)[0] == "08001"
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(("address", "reason"), [
    ("shop.db", "sqlite:PATH"),
    ("mysql://ann:hunter2@127.0.0.1/shop?a=b", "sqlite:PATH"),
    ("dsn:absent", "not found"),
    ("Driver=/no/such/driver.so;PWD=hunter2", "driver.so"),
    ("postgresql://ann:hunter2@127.0.0.1:{port}/shop", "refused"),
    ("postgresql://ann:hunter2%zz@127.0.0.1:{port}/shop", "percent-encoded"),
    ("postgresql://ann:hunter2@[127.0.0.1/shop", "IPv6"),
    ("postgresql://127.0.0.1:hunter2/more@127.0.0.1:{port}/shop", "port"),
    ("postgresql://127.0.0.1:{port}/shop?password=hunter2%zz", "percent-encoded"),
    ("Driver=PostgreSQL Unicode;Server=127.0.0.1;Port={port};Database=shop;UID=ann;PWD=hunter2", "refused"),
    ("Driver=MariaDB Unicode;Server=127.0.0.1;Port={port};UID=ann;PWD=hunter2", "connect"),
])
def test_a_bad_address_gives_its_reason_and_no_password(address, reason):
    state, message = failure_at(address.format(port=free_port()))
    assert state == "08001"
    assert reason in message
    assert "hunter2" not in message


@SERVERS
@pytest.mark.parametrize("password", ["plain", "a;b=c'd\"e\\f", "{x}};Database=other;y={", "50%41+ é@/"])
def test_a_password_stays_text(database, password):
    database.run(ONE_ROW)
    login = {"UID": add_user(database, password), "PWD": "{" + password.replace("}", "}}") + "}"}
    assert column(database.connect(**login), IDS) == [1]


@SERVERS
@pytest.mark.parametrize("password", ["hunter2", None])
def test_a_refused_login(database, password):
    database.run(ONE_ROW)
    user = add_user(database, "right")
    state, message = failure_of(database.connection_string(UID=user, PWD=password))
    assert state == "28000"
    assert "hunter2" not in message


@pytest.mark.parametrize("address", ["postgresql://ann@127.0.0.1:{}/shop",
                                     "Driver=PostgreSQL Unicode;Server=127.0.0.1;Port={};Database=shop;UID=ann",
                                     "Driver=MariaDB Unicode;Server=127.0.0.1;Port={};UID=ann"])
@pytest.mark.heavy
def test_a_silent_server_meets_the_login_timeout(address):
    with socket.create_server(("127.0.0.1", 0)) as silent:
        text = join_keys({"Driver": DRIVER, "Backend": address.format(silent.getsockname()[1])})
        assert failure_of(text, timeout=2)[0] in ("HYT00", "08001")


@pytest.mark.backends("psqlodbc", "mariadb", "sqliteodbc")
def test_a_backend_by_dsn(database, dsn):
    database.run(ONE_ROW)
    keys = dict(pair.split("=") for pair in database.odbc_string.split(";"))
    if database.backend == "psqlodbc":  # which has other names for these in a file
        keys |= {"Servername": keys["Server"], "Username": keys["UID"]}
    name = dsn(**keys)
    assert column(database.connect(Backend=f"dsn:{name}"), IDS) == [1]


def test_a_dsn_that_names_itself(dsn):
    dsn("itself", Backend="dsn:itself")
    dsn("ping", Backend="DSN=pong")
    dsn("pong", Backend="dsn:ping")
    for name in ["itself", "ping"]:
        state, message = failure_of(f"DSN={name}")
        assert state == "08001"
        assert "names itself" in message


@pytest.mark.backends("sqlite", "psqlodbc")
def test_our_own_dsn_serves_as_a_database_that_we_do_not_know(database, dsn, tmp_path):
    database.run("CREATE TABLE t (id INT PRIMARY KEY, v VARCHAR(9)); INSERT INTO t VALUES (1, 'a'), (2, 'é')")
    inner = dsn(Backend=database.address)
    connection = database.connect(Backend=f"dsn:{inner}", Mapping=mapping(tmp_path, "t | again/{id} | v v"))
    assert rows(connection, "SELECT ?s ?v { ?s :v ?v FILTER (?v != 'a') }") == [("http://example.com/again/2", "é")]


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


@only("postgres")
def test_a_source_cannot_make_the_session_writable(database, tmp_path):
    database.run(ONE_ROW + WRITER + "AS 'DELETE FROM t RETURNING id' LANGUAGE sql")
    connection = database.connect(Mapping=mapping(
        tmp_path, "SELECT set_config('default_transaction_read_only', 'off', false) AS v | t/{v} | unlock v",
        "SELECT wipe() AS v | t/{v} | wipe v"))
    assert column(connection, "SELECT ?v { [] :unlock ?v }") == ["off"]
    with pytest.raises(pyodbc.Error, match="25006"):
        rows(connection, "SELECT ?v { [] :wipe ?v }")
    assert database.rows("SELECT id FROM t") == [(1,)]


def test_names_stay_text(database):
    database.run('''CREATE TABLE "it's ""a"" `t`\\ ?;" ("x'""`\\ %" INT PRIMARY KEY);
                    INSERT INTO "it's ""a"" `t`\\ ?;" VALUES (7)''')
    assert column(database.connect(), "SELECT ?o { [] ?p ?o FILTER isLiteral(?o) }") == ["7"]


@pytest.mark.backends("sqlite")
def test_a_misspelt_column_is_not_a_string(database, tmp_path):
    database.run(ONE_ROW)
    with pytest.raises(pyodbc.Error, match="nmae"):
        database.connect(Mapping=mapping(tmp_path, 'SELECT id, max("nmae") AS v FROM t GROUP BY id | t/{id} | v v'))


@only("postgres")
def test_notices_are_not_printed(database):
    database.run("""CREATE FUNCTION noisy() RETURNS INT AS 'BEGIN RAISE WARNING ''loud''; RETURN 1; END' LANGUAGE plpgsql;
                    CREATE VIEW t AS SELECT noisy() AS id""")
    host = f"import sys, pyodbc; print(pyodbc.connect(sys.argv[1]).execute({IDS!r}).fetchval())"
    done = subprocess.run([sys.executable, "-c", host, database.connection_string()], capture_output=True, check=True)
    assert (done.stdout, done.stderr) == (b"1\n", b"")


def test_the_dialect_key_is_checked(database):
    other = "sqlite" if database.dialect != "sqlite" else "postgresql"
    for name, reason in [("oracle", "must be"), (other, "but the backend is")]:
        state, message = failure_of(database.connection_string(Dialect=name))
        assert state == "08001"
        assert reason in message


@only("mariadb")
@pytest.mark.parametrize("mode", ["ORACLE", "EMPTY_STRING_IS_NULL"])
def test_a_mode_that_would_give_wrong_answers_is_refused(database, mode):
    database.run(ONE_ROW)
    state, message = failure_at(f"{database.address};INITSTMT=SET sql_mode={mode}")
    assert state == "08001"
    assert mode in message
    assert column(database.connect(Backend=f"{database.address};INITSTMT=SET sql_mode=''"), IDS) == [1]
