"""Rowsets, scrolling and descriptors."""

import ctypes
from ctypes import byref, c_char, c_int, c_long, c_short, c_ushort, create_string_buffer

import pytest

from support.manager import SQL, Descriptor, Handle, OdbcError, Statement, call

pytestmark = pytest.mark.backends("sqlite", "libpq", "psqlodbc")

NUMBERS = "SELECT ?n ?word { ?x number:n ?n OPTIONAL { ?x number:word ?word } } ORDER BY ?n"
WORDS = [None if n % 5 == 0 else f"w{n}" for n in range(1, 26)]


class Block:
    """Column 1 as integers, a rowset at a time."""

    def __init__(self, statement, size):
        self.statement, self.count = statement, c_long()
        self.numbers, self.statuses = (c_int * size)(), (c_ushort * size)()
        statement.set(SQL.ATTR_ROW_ARRAY_SIZE, size)
        statement.set(SQL.ATTR_ROWS_FETCHED_PTR, byref(self.count))
        statement.set(SQL.ATTR_ROW_STATUS_PTR, self.statuses)
        statement.BindCol(1, SQL.C_SLONG, self.numbers, 0, None)

    def fetch(self, orientation="NEXT", offset=0):
        if self.statement.FetchScroll(getattr(SQL, f"FETCH_{orientation}"), offset) == SQL.NO_DATA:
            return None
        return self.numbers[:self.count.value]


def test_column_wise_rowsets(statement):
    block, words, lengths = Block(statement, 10), (c_char * 8 * 10)(), (c_long * 10)()
    statement.BindCol(2, SQL.C_CHAR, words, 8, lengths)
    statement.run(NUMBERS)
    found = []
    while numbers := block.fetch():
        found += [(n, None if lengths[i] == SQL.NULL_DATA else words[i].value.decode()) for i, n in enumerate(numbers)]
        assert list(block.statuses) == [SQL.ROW_SUCCESS] * len(numbers) + [SQL.ROW_NOROW] * (10 - len(numbers))
    assert found == list(enumerate(WORDS, 1))


def test_row_wise_rowsets_with_an_offset(statement):
    class Row(ctypes.Structure):
        _pack_ = 1
        _fields_ = [("word", c_char * 5), ("length", c_long), ("n", c_int)]

    rows, offset = (Row * 28)(), c_long()
    statement.set(SQL.ATTR_ROW_ARRAY_SIZE, 4)
    statement.set(SQL.ATTR_ROW_BIND_TYPE, ctypes.sizeof(Row))
    statement.set(SQL.ATTR_ROW_BIND_OFFSET_PTR, byref(offset))
    statement.BindCol(1, SQL.C_SLONG, byref(rows, Row.n.offset), 0, None)
    statement.BindCol(2, SQL.C_CHAR, rows, 5, byref(rows, Row.length.offset))
    statement.run(NUMBERS)
    while statement.Fetch() != SQL.NO_DATA:
        offset.value += 4 * ctypes.sizeof(Row)
    assert [row.n for row in rows] == [*range(1, 26), 0, 0, 0]
    assert [None if row.length == SQL.NULL_DATA else row.word.decode() for row in rows[:25]] == WORDS


def test_each_row_has_its_own_status_and_diagnostic(statement):
    block = Block(statement, 3)
    statement.run("SELECT ?v { VALUES ?v { '1' '2.5' 'three' } } ORDER BY ?v")
    assert statement.Fetch() == SQL.SUCCESS_WITH_INFO
    assert list(block.statuses) == [SQL.ROW_SUCCESS, SQL.ROW_SUCCESS_WITH_INFO, SQL.ROW_ERROR]
    rows = {}
    for number, state in enumerate(statement.states(), 1):
        row = c_long()
        call("GetDiagField", SQL.HANDLE_STMT, statement, number, SQL.DIAG_ROW_NUMBER, byref(row), 0, None)
        rows[state] = row.value
    assert rows == {"01S07": 2, "22018": 3}


def test_get_data_within_a_rowset(statement):
    block = Block(statement, 10)
    statement.run(NUMBERS)
    block.fetch()
    block.fetch()
    for row in (7, 1, 10, 2):
        statement.SetPos(row, SQL.POSITION, SQL.LOCK_NO_CHANGE)
        assert (statement.text(2), statement.get(SQL.ATTR_ROW_NUMBER)) == (WORDS[9 + row], 10 + row)
    assert block.fetch() == [21, 22, 23, 24, 25]
    statement.SetPos(5, SQL.POSITION, SQL.LOCK_NO_CHANGE)
    assert statement.text(1) == "25"
    with pytest.raises(OdbcError, match="^HY109"):
        statement.SetPos(6, SQL.POSITION, SQL.LOCK_NO_CHANGE)


def test_static_cursor_follows_the_positioning_rules(statement):
    statement.set(SQL.ATTR_CURSOR_SCROLLABLE, SQL.SCROLLABLE)
    block = Block(statement, 3)
    statement.run(NUMBERS)
    for orientation, offset, first, warned in [
        ("PRIOR", 0, None, False), ("RELATIVE", 4, 4, False), ("NEXT", 0, 7, False), ("PRIOR", 0, 4, False),
        ("RELATIVE", 0, 4, False), ("RELATIVE", -2, 2, False), ("PRIOR", 0, 1, True), ("PRIOR", 0, None, False),
        ("NEXT", 0, 1, False), ("ABSOLUTE", 24, 24, False), ("NEXT", 0, None, False), ("NEXT", 0, None, False),
        ("PRIOR", 0, 23, False), ("ABSOLUTE", -25, 1, False), ("ABSOLUTE", -26, None, False),
        ("LAST", 0, 23, False), ("RELATIVE", 3, None, False), ("RELATIVE", -1, 25, False),
        ("RELATIVE", -30, None, False), ("ABSOLUTE", 2**63 - 1, None, False), ("FIRST", 0, 1, False),
        ("ABSOLUTE", 0, None, False), ("ABSOLUTE", -2**63, None, False), ("NEXT", 0, 1, False),
    ]:
        expected = first and list(range(first, min(first + 3, 26)))
        assert (block.fetch(orientation, offset), statement.states()) == (expected, ["01S06"] * warned)
    count = c_long()
    statement.RowCount(byref(count))
    assert (count.value, statement.text(2)) == (25, "w1")


def test_static_cursor_spills_to_a_file(statement):
    statement.set(SQL.ATTR_CURSOR_TYPE, SQL.CURSOR_STATIC)
    padding = "x" * 700
    statement.run(f"SELECT ?a ?b ?c ('{padding}' AS ?pad) {{ [] number:n ?a . [] number:n ?b . [] number:n ?c }}"
                  " ORDER BY ?a ?b ?c")
    for row in (15625, 1, 9000, 5700, 15624, 2):
        statement.FetchScroll(SQL.FETCH_ABSOLUTE, row)
        expected = [str((row - 1) // 25**power % 25 + 1) for power in (2, 1, 0)]
        assert [statement.text(column) for column in (1, 2, 3, 4)] == [*expected, padding]


def test_only_static_cursors_scroll(statement):
    statement.run(NUMBERS)
    with pytest.raises(OdbcError, match="^HY106"):
        statement.FetchScroll(SQL.FETCH_LAST, 0)
    statement.CloseCursor()
    statement.set(SQL.ATTR_CURSOR_TYPE, SQL.CURSOR_DYNAMIC)
    assert (statement.states(), statement.get(SQL.ATTR_CURSOR_TYPE)) == (["01S02"], SQL.CURSOR_STATIC)


def test_extended_fetch(statement):
    numbers, count, statuses = (c_int * 4)(), c_long(), (c_ushort * 4)()
    statement.SetStmtOption(SQL.CURSOR_TYPE, SQL.CURSOR_STATIC)
    statement.SetStmtOption(SQL.ROWSET_SIZE, 4)
    statement.BindCol(1, SQL.C_LONG, numbers, 0, None)
    statement.run(NUMBERS)
    statement.ExtendedFetch(SQL.FETCH_ABSOLUTE, 23, byref(count), statuses)
    assert (numbers[:count.value], statuses[3]) == ([23, 24, 25], SQL.ROW_NOROW)


def test_max_rows_goes_into_the_sql(statement):
    statement.Prepare(NUMBERS.encode(), SQL.NTS)
    for limit, count in [(3, 3), (0, 25), (30, 25)]:
        statement.set(SQL.ATTR_MAX_ROWS, limit)
        statement.Execute()
        assert len(statement.rows()) == count
        statement.CloseCursor()
    statement.run(f"EXPLAIN SQL {NUMBERS}")
    assert "LIMIT 30" in statement.rows()[0][0]


def test_statements_interleave(connection):
    statements = [Statement(connection) for _ in range(20)]
    for each in statements:
        each.run(NUMBERS)
    for n in range(1, 26):
        for each in statements:
            each.Fetch()
        call("EndTran", SQL.HANDLE_DBC, connection, SQL.COMMIT if n % 2 else SQL.ROLLBACK)
        assert {each.text(1) for each in statements} == {str(n)}


def test_binding_writes_the_descriptor(statement):
    buffer, length = create_string_buffer(16), c_long()
    rows = statement.descriptor(SQL.ATTR_APP_ROW_DESC)
    statement.BindCol(2, SQL.C_TYPE_TIMESTAMP, buffer, 16, byref(length))
    fields = (SQL.DESC_COUNT, SQL.DESC_CONCISE_TYPE, SQL.DESC_TYPE, SQL.DESC_DATETIME_INTERVAL_CODE)
    assert [rows.get(2, field) for field in fields] == [2, SQL.C_TYPE_TIMESTAMP, SQL.DATETIME, SQL.CODE_TIMESTAMP]
    assert rows.get(2, SQL.DESC_DATA_PTR, c_long) == ctypes.addressof(buffer)
    rows.set(2, SQL.DESC_PRECISION, 3)
    assert rows.get(2, SQL.DESC_DATA_PTR, c_long) == 0
    statement.BindCol(2, SQL.C_CHAR, None, 0, None)
    assert rows.get(0, SQL.DESC_COUNT) == 0


def test_explicit_descriptor_is_shared_and_copied(connection):
    first, second, third = (Statement(connection) for _ in range(3))
    shared = Descriptor(Handle.allocate(SQL.HANDLE_DESC, connection))
    word, length, indicator = create_string_buffer(8), c_long(), c_long(9)
    shared.SetDescRec(2, SQL.C_CHAR, 0, 8, 0, 0, word, byref(length), byref(indicator))
    first.set(SQL.ATTR_APP_ROW_DESC, shared)
    second.set(SQL.ATTR_APP_ROW_DESC, shared)
    shared.CopyDesc(third.descriptor(SQL.ATTR_APP_ROW_DESC))
    for skipped, each in enumerate((first, second, third)):
        each.run(f"{NUMBERS} OFFSET {skipped}")
        each.Fetch()
        assert (word.value.decode(), length.value, indicator.value) == (WORDS[skipped], 2, 0)
    shared.free()
    first.Fetch()
    assert (word.value, first.text(2)) == (b"w3", "w2")


def test_descriptors_refuse_nonsense(statement):
    statement.run(NUMBERS)
    columns, rows = statement.descriptor(SQL.ATTR_IMP_ROW_DESC), statement.descriptor(SQL.ATTR_APP_ROW_DESC)
    name, kind = create_string_buffer(20), c_short()
    columns.GetDescRec(2, name, 20, None, byref(kind), None, None, None, None, None)
    assert (name.value, kind.value) == (b"word", SQL.VARCHAR)
    assert columns.GetDescField(3, SQL.DESC_TYPE, byref(kind), 0, None) == SQL.NO_DATA
    with pytest.raises(OdbcError, match="^HY016"):
        columns.set(1, SQL.DESC_TYPE, SQL.INTEGER)
    with pytest.raises(OdbcError, match="^HY091"):
        rows.get(1, 9999)
    with pytest.raises(OdbcError, match="^HY021"):
        rows.SetDescRec(1, SQL.C_NUMERIC, 0, 19, 99, 0, name, None, None)


def test_cursor_names(connection):
    first, second, name = Statement(connection), Statement(connection), create_string_buffer(40)
    first.GetCursorName(name, 40, None)
    assert name.value.startswith(b"SQL_CUR")
    first.SetCursorName(b"mine", SQL.NTS)
    first.GetCursorName(name, 40, None)
    assert name.value == b"mine"
    with pytest.raises(OdbcError, match="^3C000"):
        second.SetCursorName(b"MINE", SQL.NTS)
