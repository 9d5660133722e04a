"""Connection strings, DSNs, attributes, and what the driver says of itself."""

import re
import shutil
import subprocess
from contextlib import closing
from ctypes import CDLL, byref, c_short, c_ushort, c_void_p, create_string_buffer
from pathlib import Path

import pyodbc
import pytest

from support.manager import SQL, Connection, OdbcError, Statement, call
from support.servers import clean_environment

pytestmark = pytest.mark.backends("sqlite")

FIRST = "SELECT ?x { ?x item:id 1 }"


def first_item(string):
    with Connection() as connection:
        connection.open(string)
        statement = Statement(connection)
        statement.run(FIRST)
        return statement.rows()[0][0]


def test_the_string_wins_over_the_dsn(store, dsn):
    name = dsn(backend=store.address, BASEIRI="http://dsn.example/", Description="not a key of ours")
    assert first_item(f"DSN={name}") == "http://dsn.example/item/id=1"
    assert first_item(f"DSN={name}; baseiri = http://string.example/ ;") == "http://string.example/item/id=1"
    assert first_item(f"DSN={name};BaseIRI=") == "http://example.com/base/item/id=1"
    with Connection() as connection:
        assert connection.Connect(name.encode(), SQL.NTS, None, 0, None, 0) == SQL.SUCCESS


def test_an_empty_login_leaves_the_dsns(store, dsn):
    name = dsn(Backend=store.address, UID="reader")
    for login, user in [("UID=;PWD=", "reader"), ("UID=other", "other")]:
        with closing(pyodbc.connect(f"DSN={name};{login}")) as connection:
            assert connection.getinfo(pyodbc.SQL_USER_NAME) == user


def test_braces_and_the_completed_string(store, tmp_path):
    path = tmp_path / "a;b}c é.db"
    shutil.copy(store.path, path)
    with Connection() as connection:
        completed = connection.open(store.connection_string(Backend=f"sqlite:{path}", Terms="ntriples"))
    assert first_item(completed) == "<http://example.com/base/item/id=1>"


def test_relative_paths_start_at_the_current_directory(store, dsn, monkeypatch):
    monkeypatch.chdir(store.path.parent)
    assert first_item(f"DSN={dsn(Backend=f'sqlite:{store.path.name}')}").endswith("id=1")


def test_an_unknown_key_warns(store, dsn):
    for string in (store.connection_string(Maping="x"), f"DSN={dsn(Backend=store.address, Maping='x')}"):
        with Connection() as connection:
            connection.open(string)
            [(state, message)] = connection.diagnostics()
        assert state == "01S00" and re.search("Maping.*Mapping", message)


def test_the_rest_of_a_password_is_not_shown_as_an_unknown_key(store):
    with Connection() as connection:
        connection.open(store.connection_string() + ";PWD=hunt;er2@host/shop?sslmode=disable")
        [(state, message)] = connection.diagnostics()
    assert state == "01S00" and "er2" not in message


@pytest.mark.parametrize("keys, error", [
    ({"Backend": None}, "08001 .*Backend key is required"),
    ({"Terms": "n3"}, "08001 .*values or ntriples"),
    ({"TrustForeignKeys": "maybe"}, "08001 .*auto, yes or no"),
    ({"TextSize": "0"}, "08001 .*TextSize"),
    ({"TextSize": "99999999999999999999999"}, "08001 .*TextSize"),
    ({"PWD": "{secret"}, "08001 .*never closed"),
    ({"PWD": "secret", "Mapping": "/missing.ttl"}, r"\w{5} .*/missing.ttl"),
])
def test_a_bad_setting_fails_the_connect(store, keys, error):
    with Connection() as connection:
        with pytest.raises(OdbcError, match=f"^{error}") as raised:
            connection.open(store.connection_string(**keys))
        assert "secret" not in str(raised.value)
        connection.open(store.connection_string())


def test_attributes(connection):
    for attribute, value in [(SQL.ATTR_AUTOCOMMIT, SQL.AUTOCOMMIT_OFF), (SQL.ATTR_CONNECTION_TIMEOUT, 9)]:
        assert connection.SetConnectAttr(attribute, value, 0) == SQL.SUCCESS
        assert connection.get(attribute) == value
    connection.SetConnectAttr(SQL.ATTR_ACCESS_MODE, SQL.MODE_READ_WRITE, 0)
    assert connection.states() == ["01S02"]
    assert connection.get(SQL.ATTR_CONNECTION_DEAD) == SQL.CD_FALSE
    assert call("EndTran", SQL.HANDLE_DBC, connection, SQL.ROLLBACK) == SQL.SUCCESS


def test_every_information_type_is_answered(connection):
    """The types are all the numbers in ODBC's ranges, but for the driver manager's own handles."""
    handles = {SQL.DRIVER_HDBC, SQL.DRIVER_HENV, SQL.DRIVER_HSTMT, SQL.DRIVER_HLIB, SQL.DRIVER_HDESC}
    unanswered = [kind for kind in sorted({*range(174), *range(10000, 10006), *range(10021, 10026)} - handles)
                  if call("GetInfo", connection, kind, create_string_buffer(4000), 4000, byref(c_short())) < 0]
    assert unanswered == []
    with pytest.raises(OdbcError, match="^HY096"):
        connection.GetInfo(9999, create_string_buffer(8), 8, None)


def test_information_has_its_types(store):
    connection = store.connect()
    assert connection.getinfo(pyodbc.SQL_DRIVER_ODBC_VER) == "03.80"
    assert re.fullmatch(r"\d\d\.\d\d\.\d{4}", connection.getinfo(pyodbc.SQL_DRIVER_VER))
    assert connection.getinfo(pyodbc.SQL_DATA_SOURCE_READ_ONLY) is True
    assert connection.getinfo(pyodbc.SQL_CURSOR_COMMIT_BEHAVIOR) == SQL.CB_PRESERVE


def test_type_information(store):
    rows = store.connect().cursor().getTypeInfo().fetchall()
    codes = [row.data_type for row in rows]
    assert codes == sorted(codes) and all(row.column_size > 0 and len(row) == 19 for row in rows)
    assert {SQL.VARCHAR, SQL.BIT, SQL.BIGINT, SQL.DECIMAL, SQL.DOUBLE, SQL.TYPE_DATE, SQL.TYPE_TIME,
            SQL.TYPE_TIMESTAMP, SQL.VARBINARY} <= set(codes)


@pytest.mark.parametrize("function, names, width", [
    ("Procedures", 3, 8), ("ProcedureColumns", 4, 19), ("TablePrivileges", 3, 7), ("ColumnPrivileges", 4, 8)])
def test_results_that_are_always_empty(statement, function, names, width):
    getattr(statement, function)(*[b"item", SQL.NTS] * names)
    assert (statement.width(), statement.rows()) == (width, [])


def tool(*command):
    return subprocess.run(command, env=clean_environment(), capture_output=True, text=True, check=True).stdout


def test_exports_are_the_functions_that_are_claimed(connection, driver_path):
    exported = set(tool("nm", "--dynamic", "--defined-only", "--just-symbols", driver_path).split())
    assert all(name.startswith("SQL") for name in exported)
    narrow = {name for name in exported if not name.endswith("W")}
    with_strings = set(re.findall(r"(SQL\w+)W\s*\(", Path("/usr/include/sqlucode.h").read_text()))
    assert exported - narrow == {name + "W" for name in narrow & with_strings}

    supported = (c_ushort * SQL.API_ODBC3_ALL_FUNCTIONS_SIZE)()
    function = CDLL(driver_path).SQLGetFunctions  # the manager would add the functions that it maps
    handle = c_void_p()
    connection.GetInfo(SQL.DRIVER_HDBC, byref(handle), 8, None)
    function(handle, SQL.API_ODBC3_ALL_FUNCTIONS, supported)
    claimed = {code for code in range(16 * len(supported)) if supported[code // 16] >> code % 16 & 1}
    assert claimed == {getattr(SQL, f"API_{name.upper()}") for name in narrow}


def test_the_driver_calls_none_of_its_exports(driver_path):
    assert set(re.findall(r"\bSQL\w+", tool("readelf", "--relocs", "--wide", driver_path))) <= {
        "SQLGetPrivateProfileString"}
