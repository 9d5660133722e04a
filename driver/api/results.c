/* Entry points that describe and read a result. */
#include "api/api.h"

SQLRETURN SQL_API SQLNumResultCols(SQLHSTMT statement, SQLSMALLINT *count)
{
    return ON_STATEMENT(statement, statement_count_columns(statement, count));
}

SQLRETURN SQL_API SQLDescribeCol(SQLHSTMT statement, SQLUSMALLINT number, SQLCHAR *name, SQLSMALLINT capacity,
                                 SQLSMALLINT *length, SQLSMALLINT *type, SQLULEN *size, SQLSMALLINT *digits,
                                 SQLSMALLINT *nullable)
{
    return ON_STATEMENT(statement, statement_describe_column(statement, number,
                                                             short_output(NARROW, name, capacity, length),
                                                             (Description){type, size, digits, nullable}));
}

SQLRETURN SQL_API SQLDescribeColW(SQLHSTMT statement, SQLUSMALLINT number, SQLWCHAR *name,
                                  SQLSMALLINT capacity, SQLSMALLINT *length, SQLSMALLINT *type, SQLULEN *size,
                                  SQLSMALLINT *digits, SQLSMALLINT *nullable)
{
    return ON_STATEMENT(statement, statement_describe_column(statement, number,
                                                             short_output(WIDE, name, capacity, length),
                                                             (Description){type, size, digits, nullable}));
}

SQLRETURN SQL_API SQLColAttribute(SQLHSTMT statement, SQLUSMALLINT number, SQLUSMALLINT field,
                                  SQLPOINTER text, SQLSMALLINT capacity, SQLSMALLINT *length, SQLLEN *value)
{
    return ON_STATEMENT(statement,
                        statement_column_attribute(statement, number, field,
                                                   short_output(NARROW, text, capacity, length), value));
}

SQLRETURN SQL_API SQLColAttributeW(SQLHSTMT statement, SQLUSMALLINT number, SQLUSMALLINT field,
                                   SQLPOINTER text, SQLSMALLINT capacity, SQLSMALLINT *length, SQLLEN *value)
{
    return ON_STATEMENT(
        statement, statement_column_attribute(statement, number, field,
                                              short_output(WIDE_IN_BYTES, text, capacity, length), value));
}

SQLRETURN SQL_API SQLBindCol(SQLHSTMT statement, SQLUSMALLINT number, SQLSMALLINT c_type, SQLPOINTER value,
                             SQLLEN capacity, SQLLEN *length)
{
    Buffer buffer = {.c_type = c_type, .data = value, .size = capacity};
    return ON_STATEMENT(statement, statement_bind_column(statement, number, buffer, length));
}

SQLRETURN SQL_API SQLGetData(SQLHSTMT statement, SQLUSMALLINT number, SQLSMALLINT c_type, SQLPOINTER value,
                             SQLLEN capacity, SQLLEN *length)
{
    Buffer buffer = {.c_type = c_type, .data = value, .size = capacity};
    return ON_STATEMENT(statement, statement_get_data(statement, number, buffer, length));
}

SQLRETURN SQL_API SQLFetch(SQLHSTMT statement)
{
    return CONTINUING(statement, statement_fetch(statement, SQL_FETCH_NEXT, 0));
}

SQLRETURN SQL_API SQLFetchScroll(SQLHSTMT statement, SQLSMALLINT orientation, SQLLEN offset)
{
    return CONTINUING(statement, statement_fetch(statement, orientation, offset));
}

SQLRETURN SQL_API SQLExtendedFetch(SQLHSTMT statement, SQLUSMALLINT orientation, SQLLEN offset,
                                   SQLULEN *count, SQLUSMALLINT *statuses)
{
    return CONTINUING(statement, statement_fetch_extended(statement, orientation, offset, count, statuses));
}

SQLRETURN SQL_API SQLSetPos(SQLHSTMT statement, SQLSETPOSIROW row, SQLUSMALLINT operation, SQLUSMALLINT lock)
{
    return ON_STATEMENT(statement, statement_set_position(statement, row, operation, lock));
}

SQLRETURN SQL_API SQLRowCount(SQLHSTMT statement, SQLLEN *count)
{
    return CONTINUING(statement, statement_count_rows(statement, count));
}

SQLRETURN SQL_API SQLCloseCursor(SQLHSTMT statement)
{
    return ON_STATEMENT(statement, statement_close_cursor(statement));
}
