"""ODBC's tables of conversions, in both directions."""

import datetime
import struct
import uuid
from ctypes import byref, c_long, create_string_buffer

import pytest

from support.manager import SQL, OdbcError

pytestmark = pytest.mark.backends("sqlite")

DATE = '"2018-10-08"^^xsd:date'
TIME = '"09:30:15"^^xsd:time'
STAMP = '"2018-10-08T09:30:15.25"^^xsd:dateTime'
BYTES = '"00FF10"^^xsd:hexBinary'
GUID = "00112233-4455-6677-8899-aabbccddeeff"


def numeric(digits, scale, precision=38):
    return struct.pack("BbB", precision, scale, digits >= 0) + abs(digits).to_bytes(16, "little")


def date(*fields):
    return struct.pack("hHH", *fields)


def stamp(*fields):
    return struct.pack("hHHHHHI", *fields)


def interval(kind, negative, *fields):
    return struct.pack("ih5I", kind, negative, *fields, *[0] * (5 - len(fields)))


def wide(text):
    return text.encode("utf-16-le")


def position_on(statement, literal):
    statement.run(f"SELECT ({literal} AS ?v) {{}}")
    statement.Fetch()


def get_data(statement, c_type, size, column=1):
    """The bytes written, the length and the warnings. Nothing may be written past the buffer."""
    buffer, length = create_string_buffer(b"\xaa" * (size + 8)), c_long()
    statement.GetData(column, c_type, buffer, size, byref(length))
    assert buffer.raw[size:size + 8] == b"\xaa" * 8
    return buffer.raw[:size], length.value, statement.states()


@pytest.mark.parametrize("literal, c_type, expected, warning", [
    ("-128", "STINYINT", b"\x80", None),
    ("255", "UTINYINT", b"\xff", None),
    ("-32768", "SSHORT", struct.pack("h", -32768), None),
    ("65535", "USHORT", b"\xff\xff", None),
    ("-2147483648", "SLONG", struct.pack("i", -2**31), None),
    ("4294967295", "ULONG", b"\xff" * 4, None),
    ("9007199254740993", "SBIGINT", struct.pack("q", 2**53 + 1), None),
    ("'-9223372036854775808'", "SBIGINT", struct.pack("q", -2**63), None),
    ("'18446744073709551615'", "UBIGINT", b"\xff" * 8, None),
    ("7", "DEFAULT", struct.pack("q", 7), None),
    ("7", "BINARY", struct.pack("q", 7), None),
    ("-12.75", "SLONG", struct.pack("i", -12), "01S07"),
    ("1.5e3", "SLONG", struct.pack("i", 1500), None),
    ("' 42 '", "SLONG", struct.pack("i", 42), None),
    ("'25e-1'", "SLONG", struct.pack("i", 2), "01S07"),
    ("true", "SLONG", struct.pack("i", 1), None),
    ("true", "BIT", b"\1", None),
    ("0.5", "BIT", b"\0", "01S07"),
    ("0.1", "DOUBLE", struct.pack("d", 0.1), None),
    ("0.1", "FLOAT", struct.pack("f", 0.1), None),
    ("'-Infinity'", "DOUBLE", struct.pack("d", float("-inf")), None),
    ("-12.345", "NUMERIC", numeric(-12345, 3), None),
    (f"'{10**38 - 1}'", "NUMERIC", numeric(10**38 - 1, 0), None),
    (DATE, "TYPE_DATE", date(2018, 10, 8), None),
    (DATE, "TYPE_TIMESTAMP", stamp(2018, 10, 8, 0, 0, 0, 0), None),
    (TIME, "TYPE_TIME", date(9, 30, 15), None),
    (STAMP, "TYPE_TIMESTAMP", stamp(2018, 10, 8, 9, 30, 15, 250_000_000), None),
    (STAMP, "TYPE_DATE", date(2018, 10, 8), "01S07"),
    (STAMP, "TYPE_TIME", date(9, 30, 15), "01S07"),
    ("\"{d '2018-10-08'}\"", "TYPE_DATE", date(2018, 10, 8), None),
    ("'2018-10-08T01:00:00+02:00'", "TYPE_TIMESTAMP", stamp(2018, 10, 7, 23, 0, 0, 0), None),
    (f"'{GUID}'", "GUID", uuid.UUID(GUID).bytes_le, None),
    ("-14", "INTERVAL_MONTH", interval(2, True, 0, 14), None),
    ("3.5", "INTERVAL_DAY", interval(3, False, 3), "01S07"),
    ("3.5", "INTERVAL_SECOND", interval(6, False, 0, 0, 0, 3, 500_000), None),
    ("'3 04:05'", "INTERVAL_DAY_TO_MINUTE", interval(9, False, 3, 4, 5), None),
    ("\"INTERVAL -'1-2' YEAR(2) TO MONTH\"", "INTERVAL_YEAR_TO_MONTH", interval(7, True, 1, 2), None),
])
def test_fixed_size_value(statement, literal, c_type, expected, warning):
    position_on(statement, literal)
    data, length, states = get_data(statement, getattr(SQL, f"C_{c_type}"), len(expected))
    if c_type.startswith("INTERVAL"):
        data = data[:6] + b"\0\0" + data[8:]  # padding
    assert (data, length, states) == (expected, len(expected), [warning] if warning else [])


@pytest.mark.parametrize("literal, c_type, expected, length, warning", [
    ("'é😀'", "CHAR", "é😀\0".encode(), 6, None),
    ("'é😀'", "WCHAR", wide("é😀\0"), 6, None),
    ("'é😀'", "BINARY", "é😀".encode(), 6, None),
    ("''", "CHAR", b"\0", 0, None),
    ("'abcd'", "CHAR", b"abc\0", 4, "01004"),
    ("'abcd'", "WCHAR", wide("ab\0"), 8, "01004"),
    ("'abcd'", "CHAR", b"", 4, "01004"),
    ("true", "CHAR", b"1\0", 1, None),
    ("123.456", "CHAR", b"123.4\0", 7, "01004"),
    (STAMP, "CHAR", b"2018-10-08 09:30:15\0", 22, "01004"),
    (BYTES, "BINARY", b"\0\xff\x10", 3, None),
    (BYTES, "BINARY", b"\0\xff", 3, "01004"),
    (BYTES, "CHAR", b"00FF10\0", 6, None),
    (BYTES, "WCHAR", wide("00FF\0"), 12, "01004"),
])
def test_string(statement, literal, c_type, expected, length, warning):
    position_on(statement, literal)
    found = get_data(statement, getattr(SQL, f"C_{c_type}"), len(expected))
    assert found == (expected, length, [warning] if warning else [])


@pytest.mark.parametrize("literal, c_type, size, state", [
    ("128", "STINYINT", 1, "22003"),
    ("-1", "ULONG", 4, "22003"),
    ("2147483648", "SLONG", 4, "22003"),
    ("'9223372036854775808'", "SBIGINT", 8, "22003"),
    ("'1e999999999999'", "SBIGINT", 8, "22003"),
    ("2", "BIT", 1, "22003"),
    ("-0.5", "BIT", 1, "22003"),
    ("1e300", "FLOAT", 4, "22003"),
    ("'1e999'", "DOUBLE", 8, "22003"),
    ("1e300", "NUMERIC", 19, "22003"),
    ("1234.5", "CHAR", 4, "22003"),
    ("1.5e300", "CHAR", 5, "22003"),
    (DATE, "WCHAR", 20, "22003"),
    ("7", "BINARY", 7, "22003"),
    ("100", "INTERVAL_DAY", 28, "22015"),
    ("'12 apples'", "SLONG", 4, "22018"),
    ("'1,5'", "DOUBLE", 8, "22018"),
    ("'2018-02-30'", "TYPE_DATE", 6, "22018"),
    ("'1-12'", "INTERVAL_YEAR_TO_MONTH", 28, "22018"),
    ("'not a guid'", "GUID", 16, "22018"),
    (DATE, "SLONG", 4, "07006"),
    (DATE, "TYPE_TIME", 6, "07006"),
    (BYTES, "DOUBLE", 8, "07006"),
    ("7", "TYPE_DATE", 6, "07006"),
    ("7", "INTERVAL_DAY_TO_HOUR", 28, "07006"),
])
def test_refused(statement, literal, c_type, size, state):
    position_on(statement, literal)
    with pytest.raises(OdbcError, match=f"^{state} .*column v"):
        get_data(statement, getattr(SQL, f"C_{c_type}"), size)
    assert statement.text(1)  # the value is still there


def test_time_takes_todays_date(statement):
    position_on(statement, TIME)
    before = datetime.date.today()
    *day, hour, minute, second, _ = struct.unpack("hHHHHHI", get_data(statement, SQL.C_TYPE_TIMESTAMP, 16)[0])
    assert before <= datetime.date(*day) <= datetime.date.today() and (hour, minute, second) == (9, 30, 15)


def test_numeric_takes_the_descriptors_scale(statement):
    rows = statement.descriptor(SQL.ATTR_APP_ROW_DESC)
    rows.set(1, SQL.DESC_TYPE, SQL.C_NUMERIC)
    rows.set(1, SQL.DESC_PRECISION, 4)
    rows.set(1, SQL.DESC_SCALE, 2)
    position_on(statement, "12.345")
    assert get_data(statement, SQL.ARD_TYPE, 19) == (numeric(1234, 2, 4), 19, ["01S07"])
    position_on(statement, "123.4")
    with pytest.raises(OdbcError, match="^22003"):
        get_data(statement, SQL.ARD_TYPE, 19)


def test_null_needs_an_indicator(statement):
    statement.run("SELECT ?unbound {}")
    statement.Fetch()
    with pytest.raises(OdbcError, match="^22002"):
        statement.GetData(1, SQL.C_CHAR, create_string_buffer(8), 8, None)
    assert statement.text(1) is None
    assert statement.GetData(1, SQL.C_CHAR, create_string_buffer(8), 8, byref(c_long())) == SQL.NO_DATA


def pieces(statement, column, c_type, size):
    """Joins a value as applications do, trusting that every piece but the last is full."""
    terminator = {SQL.C_CHAR: 1, SQL.C_WCHAR: 2, SQL.C_BINARY: 0}[c_type]
    buffer, length, found, lengths = create_string_buffer(size), c_long(), [], []
    while statement.GetData(column, c_type, buffer, size, byref(length)) != SQL.NO_DATA:
        found.append(buffer.raw[:min(length.value, size - terminator)])
        lengths.append(length.value)
    assert lengths == list(range(lengths[0], 0, terminator - size))
    return b"".join(found)


@pytest.mark.parametrize("size", [4, 6, 8])
def test_pieces_may_split_characters(statement, size):
    text = "😀aé😀😀東b😀"
    statement.run(f"SELECT ('{text}' AS ?a) ('{text}' AS ?b) ({BYTES} AS ?c) {{}}")
    statement.Fetch()
    assert pieces(statement, 3, SQL.C_CHAR, size) == b"00FF10"
    assert pieces(statement, 2, SQL.C_WCHAR, size) == wide(text)
    assert pieces(statement, 1, SQL.C_CHAR, size) == text.encode()
    assert pieces(statement, 2, SQL.C_BINARY, size) == text.encode()


def echo(statement, c_type, sql_type, data):
    buffer, length = create_string_buffer(data), c_long(len(data))
    statement.BindParameter(1, SQL.PARAM_INPUT, getattr(SQL, f"C_{c_type}"), getattr(SQL, sql_type), 30, 0, buffer,
                            len(data), byref(length))
    statement.run("SELECT (STR(?v) AS ?text) (DATATYPE(?v) AS ?type) { BIND (?? AS ?v) }")
    [(text, datatype)] = statement.rows()
    return text, datatype.removeprefix("http://www.w3.org/2001/XMLSchema#")


@pytest.mark.parametrize("c_type, sql_type, data, text, datatype", [
    ("CHAR", "VARCHAR", "é'\"} ?x".encode(), "é'\"} ?x", "string"),
    ("WCHAR", "WVARCHAR", wide("é😀"), "é😀", "string"),
    ("CHAR", "VARCHAR", b"", "", "string"),
    ("CHAR", "INTEGER", b" 007 ", "7", "integer"),
    ("CHAR", "DECIMAL", b"1.50", "1.5", "decimal"),
    ("CHAR", "DOUBLE", b"80.25", "8.025E1", "double"),
    ("CHAR", "BIT", b"1", "true", "boolean"),
    ("CHAR", "TYPE_DATE", b"{d '2018-10-08'}", "2018-10-08", "date"),
    ("CHAR", "TYPE_TIMESTAMP", b"2018-10-08 09:30:00.250", "2018-10-08T09:30:00.25", "dateTime"),
    ("CHAR", "TYPE_TIMESTAMP", b"2018-10-08 09:30:00+02", "2018-10-08T07:30:00Z", "dateTime"),
    ("CHAR", "VARBINARY", b"00ff", "00FF", "hexBinary"),
    ("BINARY", "VARBINARY", b"\0\xff", "00FF", "hexBinary"),
    ("BINARY", "VARCHAR", b"abc", "abc", "string"),
    ("BIT", "BIT", b"\0", "false", "boolean"),
    ("STINYINT", "TINYINT", b"\xff", "-1", "integer"),
    ("UTINYINT", "TINYINT", b"\xff", "255", "integer"),
    ("DEFAULT", "SMALLINT", struct.pack("h", -3), "-3", "integer"),
    ("SLONG", "VARCHAR", struct.pack("i", -3), "-3", "string"),
    ("SBIGINT", "BIGINT", struct.pack("q", -2**63), str(-2**63), "integer"),
    ("FLOAT", "REAL", struct.pack("f", 0.1), "1.0E-1", "double"),
    ("DOUBLE", "DECIMAL", struct.pack("d", 1e-7), "0.0000001", "decimal"),
    ("NUMERIC", "NUMERIC", numeric(-12345, 3), "-12.345", "decimal"),
    ("TYPE_DATE", "TYPE_TIMESTAMP", date(2018, 10, 8), "2018-10-08T00:00:00", "dateTime"),
    ("TYPE_TIME", "TYPE_TIME", date(9, 30, 0), "09:30:00", "time"),
    ("TYPE_TIMESTAMP", "TYPE_DATE", stamp(2018, 10, 8, 0, 0, 0, 0), "2018-10-08", "date"),
    ("TYPE_TIMESTAMP", "VARCHAR", stamp(2018, 10, 8, 9, 30, 0, 5000), "2018-10-08 09:30:00.000005", "string"),
    ("GUID", "GUID", uuid.UUID(GUID).bytes_le, GUID, "string"),
])
def test_parameter(statement, c_type, sql_type, data, text, datatype):
    assert echo(statement, c_type, sql_type, data) == (text, datatype)


@pytest.mark.parametrize("c_type, sql_type, data, state", [
    ("CHAR", "INTEGER", b"1 } UNION { ?s ?p ?o", "22018"),
    ("CHAR", "INTEGER", b"1.5", "22001"),
    ("CHAR", "DECIMAL", b"1e99999999", "22003"),
    ("CHAR", "BIT", b"2", "22003"),
    ("CHAR", "VARBINARY", b"xyz", "22018"),
    ("CHAR", "TYPE_DATE", b"yesterday", "22018"),
    ("CHAR", "VARCHAR", b"caf\xe9", "22021"),
    ("CHAR", "VARCHAR", b"a\0b", "22021"),
    ("WCHAR", "WVARCHAR", b"\x3d\xd8a\0", "22021"),
    ("DOUBLE", "INTEGER", struct.pack("d", float("nan")), "22003"),
    ("TYPE_DATE", "TYPE_DATE", date(2018, 2, 30), "22007"),
    ("TYPE_TIMESTAMP", "TYPE_DATE", stamp(2018, 10, 8, 1, 0, 0, 0), "22008"),
    ("TYPE_DATE", "INTEGER", date(2018, 10, 8), "07006"),
])
def test_refused_parameter(statement, c_type, sql_type, data, state):
    with pytest.raises(OdbcError, match=f"^{state} .*parameter 1"):
        echo(statement, c_type, sql_type, data)
    assert echo(statement, "CHAR", "VARCHAR", b"next") == ("next", "string")
