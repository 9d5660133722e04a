"""Addresses, logins and passwords."""

import socket
import subprocess
import sys
from pathlib import Path

import pyodbc
import pytest

from support.graphs import column, mapping, only, rows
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
def test_spaces_around_a_password(database):
    database.run(ONE_ROW)
    login = {"UID": add_user(database, " hunter2 "), "PWD": "{ hunter2 }"}
    if database.backend != "mariadb":
        assert column(database.connect(**login), IDS) == [1]
        return
    state, message = failure_of(database.connection_string(**login))
    assert state == "28000"
    assert "drops the spaces" in message and "hunter2" not in message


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
