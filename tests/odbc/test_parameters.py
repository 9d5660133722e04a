"""Markers: describing them, new values, arrays, and data at execution."""

import datetime
from ctypes import byref, c_int, c_long, c_short, c_ushort, c_void_p, create_string_buffer
from decimal import Decimal

import pytest

from support.manager import SQL, OdbcError

WORD_OF = "SELECT ?word { ?x number:n ? ; number:word ?word }"
sqlite_only = pytest.mark.backends("sqlite")


def test_values_of_each_type_match(store):
    cursor = store.connect().cursor()
    for column, value in [("id", 1), ("name", "Zoë 東京 😀"), ("price", Decimal("12.25")), ("weight", 80.25),
                          ("stocked", True), ("made", datetime.date(2018, 10, 8)), ("opens", datetime.time(9, 30)),
                          ("seen", datetime.datetime(2018, 10, 8, 9, 30, 0, 250000)), ("picture", b"\0\xff\x10")]:
        query = f"SELECT ?id {{ ?x item:id ?id ; item:{column} ?? }}"
        assert [row.id for row in cursor.execute(query, value)] == [1], column
        assert cursor.execute(query, None).fetchall() == [], column


def test_a_value_is_never_query_text(store):
    cursor = store.connect().cursor()
    for text in ['" } UNION { ?x item:id ?id } #', "' OR '1'='1", "\\' OR 1=1 -- ", "%", "?id"]:
        assert cursor.execute("SELECT ?id { ?x item:id ?id ; item:name ?? }", text).fetchall() == []
        assert cursor.execute("SELECT (?? AS ?v) {}", text).fetchval() == text


@sqlite_only
def test_described_and_executed_again(statement):
    statement.Prepare(WORD_OF.encode(), SQL.NTS)
    count, kind, number = c_short(), c_short(), c_int()
    statement.NumParams(byref(count))
    statement.DescribeParam(1, byref(kind), None, None, None)
    assert (count.value, kind.value, statement.describe(1)[0]) == (1, SQL.BIGINT, "word")
    with pytest.raises(OdbcError, match="^07002"):
        statement.Execute()
    statement.BindParameter(1, SQL.PARAM_INPUT, SQL.C_SLONG, SQL.INTEGER, 0, 0, byref(number), 0, None)
    for number.value, expected in [(3, [("w3",)]), (5, []), (21, [("w21",)])]:
        statement.Execute()
        assert statement.rows() == expected
        statement.CloseCursor()


@sqlite_only
def test_an_array_gives_a_result_for_each_set(statement):
    numbers, statuses, processed = (c_int * 4)(1, 2, 3, 4), (c_ushort * 4)(), c_long()
    operations = (c_ushort * 4)(SQL.PARAM_PROCEED, SQL.PARAM_IGNORE, SQL.PARAM_PROCEED, SQL.PARAM_PROCEED)
    lengths = (c_long * 4)(0, 0, SQL.NULL_DATA, 0)
    statement.set(SQL.ATTR_PARAMSET_SIZE, 4)
    statement.set(SQL.ATTR_PARAM_OPERATION_PTR, operations)
    statement.set(SQL.ATTR_PARAM_STATUS_PTR, statuses)
    statement.set(SQL.ATTR_PARAMS_PROCESSED_PTR, byref(processed))
    statement.BindParameter(1, SQL.PARAM_INPUT, SQL.C_SLONG, SQL.INTEGER, 0, 0, numbers, 0, lengths)
    statement.run(WORD_OF)
    numbers[3] = 9  # too late
    results = [statement.rows()]
    while statement.MoreResults() != SQL.NO_DATA:
        results.append(statement.rows())
    assert results == [[("w1",)], [], [("w4",)]]
    assert list(statuses) == [SQL.PARAM_SUCCESS, SQL.PARAM_UNUSED, SQL.PARAM_SUCCESS, SQL.PARAM_SUCCESS]
    assert processed.value == 4


@sqlite_only
def test_data_at_execution(statement):
    later, token, text = c_long(SQL.DATA_AT_EXEC), c_void_p(), "é😀" * 3
    statement.BindParameter(1, SQL.PARAM_INPUT, SQL.C_WCHAR, SQL.WLONGVARCHAR, 0, 0, 101, 0, byref(later))
    bound = create_string_buffer(b"bound")
    statement.BindParameter(2, SQL.PARAM_INPUT, SQL.C_CHAR, SQL.VARCHAR, 5, 0, bound, 0, None)
    statement.BindParameter(3, SQL.PARAM_INPUT, SQL.C_SLONG, SQL.INTEGER, 0, 0, 103, 0, byref(later))
    statement.Prepare(b"SELECT (? AS ?a) (? AS ?b) (? AS ?c) {}", SQL.NTS)

    assert statement.Execute() == statement.ParamData(byref(token)) == SQL.NEED_DATA
    statement.PutData(b"x\0", 2)
    statement.Cancel()

    for number, length, expected in [(7, 0, "7"), (7, SQL.NULL_DATA, None)]:
        assert statement.Execute() == SQL.NEED_DATA
        assert (statement.ParamData(byref(token)), token.value) == (SQL.NEED_DATA, 101)
        data = text.encode("utf-16-le")
        for at in range(0, len(data), 4):  # splits the surrogate pairs
            statement.PutData(data[at:at + 4], len(data[at:at + 4]))
        assert (statement.ParamData(byref(token)), token.value) == (SQL.NEED_DATA, 103)
        statement.PutData(byref(c_int(number)), length)
        assert statement.ParamData(byref(token)) == SQL.SUCCESS
        assert statement.rows() == [(text, "bound", expected)]
        statement.CloseCursor()


@sqlite_only
def test_output_parameters_are_refused(statement):
    with pytest.raises(OdbcError, match="^HY105"):
        statement.BindParameter(1, SQL.PARAM_OUTPUT, SQL.C_SLONG, SQL.INTEGER, 0, 0, byref(c_int()), 0, None)
