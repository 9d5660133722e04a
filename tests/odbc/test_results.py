"""Typed values, their description, warnings and errors."""

import datetime
import os
import subprocess
import sys
from ctypes import byref, c_int, c_long, c_short, create_string_buffer
from decimal import Decimal

import pyodbc
import pytest

from support.manager import SQL, Connection, OdbcError, Statement

OPTIONAL = ["price", "weight", "stocked", "made", "opens", "seen", "picture", "note"]
ITEMS = (f"SELECT ?id ?name {' '.join('?' + name for name in OPTIONAL)} {{ ?x item:id ?id ; item:name ?name "
         f"{' '.join(f'OPTIONAL {{ ?x item:{name} ?{name} }}' for name in OPTIONAL)} }} ORDER BY ?id")
sqlite_only = pytest.mark.backends("sqlite")


def test_typed_values(store):
    assert [tuple(row) for row in store.connect().execute(ITEMS)] == [
        (1, "Zoë 東京 😀", Decimal("12.25"), 80.25, True, datetime.date(2018, 10, 8), datetime.time(9, 30),
         datetime.datetime(2018, 10, 8, 9, 30, 0, 250000), b"\0\xff\x10", "é"),
        (2, "plain", Decimal("-0.75"), 1e300, False, datetime.date(1999, 12, 31), datetime.time(23, 59, 59),
         datetime.datetime(2000, 1, 1), None, ""),
        (3, "😀" * 8, *[None] * 8)]


@pytest.mark.backends("libpq", "psqlodbc", "mariadb")
def test_described_after_prepare(store):
    with Connection() as connection:
        connection.open(store.connection_string(TextSize=123456))
        statement = Statement(connection)
        statement.Prepare(ITEMS.encode(), SQL.NTS)
        columns = [statement.describe(number + 1) for number in range(statement.width())]
    assert columns[:3] == [("id", SQL.BIGINT, 19, 0, SQL.NO_NULLS), ("name", SQL.VARCHAR, 32, 0, SQL.NO_NULLS),
                           ("price", SQL.DECIMAL, 8, 2, SQL.NULLABLE)]
    assert [column[1] for column in columns[3:]] == [SQL.DOUBLE, SQL.BIT, SQL.TYPE_DATE, SQL.TYPE_TIME,
                                                     SQL.TYPE_TIMESTAMP, SQL.VARBINARY, SQL.VARCHAR]
    assert columns[-1][2] == 123456
    assert store.connect().execute(ITEMS).description[1][3] == 8  # pyodbc is wide, so it is told characters


def test_buffers_of_the_reported_size_hold_every_value(statement):
    statement.run(ITEMS)
    buffers = []
    for number in range(1, statement.width() + 1):
        octets, display, length = c_long(), c_long(), c_long()
        statement.ColAttribute(number, SQL.DESC_OCTET_LENGTH, None, 0, None, byref(octets))
        statement.ColAttribute(number, SQL.DESC_DISPLAY_SIZE, None, 0, None, byref(display))
        buffers.append((create_string_buffer(max(octets.value, display.value) + 1), length))
        statement.BindCol(number, SQL.C_CHAR, buffers[-1][0], len(buffers[-1][0]), byref(length))
    assert [statement.Fetch() for _ in range(4)] == [SQL.SUCCESS] * 3 + [SQL.NO_DATA]


def test_a_value_of_many_megabytes(database):
    text = "aé東😀" * 500_000
    database.run(f"CREATE TABLE page (id INTEGER PRIMARY KEY, body {'LONGTEXT' if database.dialect == 'mariadb' else 'TEXT'})")
    database.insert("page", [(1, text)])
    connection = database.connect()
    for encoding, c_type in [("utf-8", pyodbc.SQL_CHAR), ("utf-16le", pyodbc.SQL_WCHAR)]:
        connection.setdecoding(pyodbc.SQL_CHAR, encoding, c_type)
        assert connection.execute("SELECT ?body { ?x page:body ?body }").fetchval() == text


@pytest.mark.backends("mariadb")
def test_an_integer_too_wide_for_bigint(database):
    database.run("CREATE TABLE wide (n BIGINT UNSIGNED PRIMARY KEY); INSERT INTO wide VALUES (18446744073709551615)")
    assert database.connect().execute("SELECT ?n { ?x wide:n ?n }").fetchval() == 2**64 - 1


@sqlite_only
def test_odbc_2_has_its_own_date_types(store):
    with Connection(SQL.OV_ODBC2) as connection:
        connection.open(store.connection_string())
        statement = Statement(connection)
        statement.run(ITEMS)
        assert [statement.describe(number)[1] for number in (6, 7, 8)] == [SQL.DATE, SQL.TIME, SQL.TIMESTAMP]
        size, day = c_long(), (c_short * 3)()
        statement.ColAttributes(6, SQL.COLUMN_PRECISION, None, 0, None, byref(size))
        statement.Fetch()
        statement.GetData(6, SQL.C_DATE, day, 0, None)
        assert (size.value, list(day)) == (10, [2018, 10, 8])
        statement.FreeStmt(SQL.CLOSE)
        statement.GetTypeInfo(SQL.TIMESTAMP)
        assert [row[:2] for row in statement.rows()] == [("TIMESTAMP", str(SQL.TIMESTAMP))]


@sqlite_only
def test_names_are_cut_between_characters(statement):
    statement.run("SELECT (1 AS ?東京) {}")
    name, length = create_string_buffer(8), c_short()
    statement.DescribeCol(1, name, 6, byref(length), None, None, None, None)
    assert (name.value.decode(), length.value, statement.states()) == ("東", 6, ["01004"])
    statement.DescribeColW(1, name, 2, byref(length), None, None, None, None)
    assert (name.raw[:4].decode("utf-16-le"), length.value, statement.states()) == ("東\0", 2, ["01004"])


@sqlite_only
def test_a_misspelt_property_warns(store, statement):
    assert "01000" in store.connect().execute("SELECT ?x { ?x item:naem ?name }").messages[0][0]
    assert statement.run("SELECT ?x { ?x item:naem ?name }") == SQL.SUCCESS_WITH_INFO
    [(state, message)] = statement.diagnostics()
    assert state == "01000" and "naem" in message and "name" in message
    assert statement.rows() == []


@sqlite_only
@pytest.mark.parametrize("text, error", [
    ("SELECT ?x {\n ?x item:id }", "42000 .*line 2, column 13"),
    ("", "42000"),
    ("INSERT DATA { <a> <b> <c> }", "25006"),
    ("DELETE FROM item", "25006"),
    ("SELECT * { SERVICE <http://example.com/> { ?s ?p ?o } }", "HYC00"),
])
def test_an_error_leaves_the_statement_usable(statement, text, error):
    with pytest.raises(OdbcError, match=f"^{error}"):
        statement.run(text)
    statement.run("ASK { ?x item:id 1 }")
    assert statement.rows() == [("1",)]


@sqlite_only
def test_a_long_message_reaches_wide_clients(store):
    with pytest.raises(pyodbc.Error, match="42000.*ééé"):
        store.connect().execute(f"SELECT ?x {{ ?x {'é' * 900}:p ?y }}")


@sqlite_only
def test_native_sql_is_what_explain_gives(connection, statement):
    sql, length = create_string_buffer(4000), c_int()
    connection.NativeSql(ITEMS.encode(), SQL.NTS, sql, len(sql), byref(length))
    statement.run(f"EXPLAIN SQL {ITEMS}")
    assert statement.rows() == [(sql.value.decode(),)] and length.value == len(sql.value)


@sqlite_only
def test_the_time_is_new_at_each_execution(statement):
    statement.Prepare(b"SELECT (NOW() AS ?now) {}", SQL.NTS)
    seen = set()
    for _ in range(100_000):
        statement.Execute()
        seen.update(statement.rows())
        statement.CloseCursor()
        if len(seen) == 2:
            break
    assert len(seen) == 2


COMMA_HOST = """
import locale, sys
from ctypes import byref, c_double
from support.manager import SQL, Connection, Statement

locale.setlocale(locale.LC_ALL, "de_DE.ISO-8859-1")
assert locale.str(1.5) == "1,5"
with Connection() as connection:
    connection.open(sys.argv[1])
    statement, number = Statement(connection), c_double(0.5)
    statement.BindParameter(1, SQL.PARAM_INPUT, SQL.C_DOUBLE, SQL.DOUBLE, 0, 0, byref(number), 0, None)
    statement.run("SELECT ?price (?weight + ? AS ?sum) (?weight / 3e0 AS ?third) "
                  "{ ?x item:price ?price ; item:weight ?weight FILTER (?weight < 80.5e0 && ?price > 12.125) }")
    statement.Fetch()
    statement.GetData(1, SQL.C_DOUBLE, byref(number), 0, None)
    print(number.value, statement.text(2), statement.text(3), locale.str(1.5))
"""


def test_a_host_with_a_decimal_comma(store, german_locale, source_dir):
    done = subprocess.run([sys.executable, "-B", "-c", COMMA_HOST, store.connection_string()], cwd=source_dir / "tests",
                          env={**os.environ, "LOCPATH": str(german_locale)}, capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("12.25 80.75 26.75 1,5\n", "")


HOST_IN_THE_C_LOCALE = """
import locale, pyodbc, sys
locale.setlocale(locale.LC_ALL, "C")
connection = pyodbc.connect(sys.argv[1])
print(connection.execute("SELECT (STRLEN(CONCAT(?name, 'é')) AS ?n) { ?x item:id 2 ; item:name ?name }").fetchval(),
      locale.setlocale(locale.LC_ALL))
"""


def test_connecting_leaves_the_hosts_locale_alone(store):
    done = subprocess.run([sys.executable, "-c", HOST_IN_THE_C_LOCALE, store.connection_string()],
                          env={**os.environ, "LC_ALL": "C.UTF-8"}, capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("6 C\n", "")
