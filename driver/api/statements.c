/* Entry points that set a statement up and run it. */
#include "api/api.h"

SQLRETURN SQL_API SQLPrepare(SQLHSTMT statement, SQLCHAR *text, SQLINTEGER length)
{
    return STARTING(statement, statement_prepare(statement, narrow(text, length)));
}

SQLRETURN SQL_API SQLPrepareW(SQLHSTMT statement, SQLWCHAR *text, SQLINTEGER length)
{
    return STARTING(statement, statement_prepare(statement, wide(text, length)));
}

SQLRETURN SQL_API SQLExecDirect(SQLHSTMT statement, SQLCHAR *text, SQLINTEGER length)
{
    return STARTING(statement, statement_execute_direct(statement, narrow(text, length)));
}

SQLRETURN SQL_API SQLExecDirectW(SQLHSTMT statement, SQLWCHAR *text, SQLINTEGER length)
{
    return STARTING(statement, statement_execute_direct(statement, wide(text, length)));
}

SQLRETURN SQL_API SQLExecute(SQLHSTMT statement)
{
    return STARTING(statement, statement_execute(statement));
}

SQLRETURN SQL_API SQLMoreResults(SQLHSTMT statement)
{
    return CONTINUING(statement, statement_more_results(statement));
}

SQLRETURN SQL_API SQLBindParameter(SQLHSTMT statement, SQLUSMALLINT number, SQLSMALLINT direction,
                                   SQLSMALLINT c_type, SQLSMALLINT sql_type, SQLULEN size, SQLSMALLINT digits,
                                   SQLPOINTER value, SQLLEN capacity, SQLLEN *length)
{
    ParameterType type = {direction, sql_type, size, digits};
    Buffer buffer = {.c_type = c_type, .data = value, .size = capacity};
    return ON_STATEMENT(statement, statement_bind_parameter(statement, number, type, buffer, length));
}

SQLRETURN SQL_API SQLNumParams(SQLHSTMT statement, SQLSMALLINT *count)
{
    return ON_STATEMENT(statement, statement_count_parameters(statement, count));
}

SQLRETURN SQL_API SQLDescribeParam(SQLHSTMT statement, SQLUSMALLINT number, SQLSMALLINT *type, SQLULEN *size,
                                   SQLSMALLINT *digits, SQLSMALLINT *nullable)
{
    Description description = {type, size, digits, nullable};
    return ON_STATEMENT(statement, statement_describe_parameter(statement, number, description));
}

SQLRETURN SQL_API SQLParamData(SQLHSTMT statement, SQLPOINTER *token)
{
    return CONTINUING(statement, statement_next_parameter(statement, token));
}

SQLRETURN SQL_API SQLPutData(SQLHSTMT statement, SQLPOINTER data, SQLLEN length)
{
    return ON_STATEMENT(statement, statement_put_data(statement, data, length));
}

SQLRETURN SQL_API SQLGetStmtAttr(SQLHSTMT statement, SQLINTEGER attribute, SQLPOINTER value,
                                 SQLINTEGER capacity, SQLINTEGER *length)
{
    return ON_STATEMENT(statement, statement_get_attribute(statement, attribute,
                                                           long_output(NARROW, value, capacity, length)));
}

SQLRETURN SQL_API SQLGetStmtAttrW(SQLHSTMT statement, SQLINTEGER attribute, SQLPOINTER value,
                                  SQLINTEGER capacity, SQLINTEGER *length)
{
    return ON_STATEMENT(
        statement,
        statement_get_attribute(statement, attribute, long_output(WIDE_IN_BYTES, value, capacity, length)));
}

SQLRETURN SQL_API SQLSetStmtAttr(SQLHSTMT statement, SQLINTEGER attribute, SQLPOINTER value,
                                 UNUSED SQLINTEGER length)
{
    return ON_STATEMENT(statement, statement_set_attribute(statement, attribute, value));
}

SQLRETURN SQL_API SQLSetStmtAttrW(SQLHSTMT statement, SQLINTEGER attribute, SQLPOINTER value,
                                  UNUSED SQLINTEGER length)
{
    return ON_STATEMENT(statement, statement_set_attribute(statement, attribute, value));
}

SQLRETURN SQL_API SQLGetCursorName(SQLHSTMT statement, SQLCHAR *name, SQLSMALLINT capacity,
                                   SQLSMALLINT *length)
{
    return ON_STATEMENT(statement,
                        statement_get_cursor_name(statement, short_output(NARROW, name, capacity, length)));
}

SQLRETURN SQL_API SQLGetCursorNameW(SQLHSTMT statement, SQLWCHAR *name, SQLSMALLINT capacity,
                                    SQLSMALLINT *length)
{
    return ON_STATEMENT(statement,
                        statement_get_cursor_name(statement, short_output(WIDE, name, capacity, length)));
}

SQLRETURN SQL_API SQLSetCursorName(SQLHSTMT statement, SQLCHAR *name, SQLSMALLINT length)
{
    return ON_STATEMENT(statement, statement_set_cursor_name(statement, narrow(name, length)));
}

SQLRETURN SQL_API SQLSetCursorNameW(SQLHSTMT statement, SQLWCHAR *name, SQLSMALLINT length)
{
    return ON_STATEMENT(statement, statement_set_cursor_name(statement, wide(name, length)));
}

SQLRETURN SQL_API SQLGetTypeInfo(SQLHSTMT statement, SQLSMALLINT type)
{
    return STARTING(statement, statement_list_types(statement, type));
}

SQLRETURN SQL_API SQLGetTypeInfoW(SQLHSTMT statement, SQLSMALLINT type)
{
    return STARTING(statement, statement_list_types(statement, type));
}
