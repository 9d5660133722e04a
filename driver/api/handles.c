/* Entry points that make, free, cancel and diagnose handles of any kind. */
#include "api/api.h"

#include "diagnostics.h"

SQLRETURN SQL_API SQLAllocHandle(SQLSMALLINT kind, SQLHANDLE parent, SQLHANDLE *allocated)
{
    if (!allocated) {
        return SQL_ERROR;
    }
    switch (kind) {
    case SQL_HANDLE_ENV:
        return environment_allocate(allocated);
    case SQL_HANDLE_DBC:
        return ON_ENVIRONMENT(parent, connection_allocate(parent, allocated));
    case SQL_HANDLE_STMT:
        return ON_CONNECTION(parent, statement_allocate(parent, allocated));
    case SQL_HANDLE_DESC:
        return ON_CONNECTION(parent, connection_allocate_descriptor(parent, allocated));
    default:
        return SQL_ERROR;
    }
}

static SQLRETURN free_handle(SQLSMALLINT kind, SQLHANDLE handle)
{
    if (!handle_is(handle, kind)) {
        return SQL_INVALID_HANDLE;
    }
    switch (kind) {
    case SQL_HANDLE_ENV:
        environment_free(handle);
        return SQL_SUCCESS;
    case SQL_HANDLE_DBC:
        return connection_free(handle);
    case SQL_HANDLE_STMT:
        return statement_free(handle);
    default:
        return connection_free_descriptor(handle);
    }
}

SQLRETURN SQL_API SQLFreeHandle(SQLSMALLINT kind, SQLHANDLE handle)
{
    return free_handle(kind, handle);
}

SQLRETURN SQL_API SQLFreeStmt(SQLHSTMT statement, SQLUSMALLINT option)
{
    if (option == SQL_DROP) {
        return free_handle(SQL_HANDLE_STMT, statement);
    }
    return ON_STATEMENT(statement, statement_release(statement, option));
}

static SQLRETURN cancel(SQLSMALLINT kind, SQLHANDLE handle)
{
    if (!handle_is(handle, kind) || (kind != SQL_HANDLE_STMT && kind != SQL_HANDLE_DBC)) {
        return SQL_INVALID_HANDLE;
    }
    if (kind == SQL_HANDLE_STMT) {
        statement_cancel(handle);
    } else {
        interrupter_cancel(&((Connection *)handle)->interrupter);
    }
    return SQL_SUCCESS;
}

SQLRETURN SQL_API SQLCancel(SQLHSTMT statement)
{
    return cancel(SQL_HANDLE_STMT, statement);
}

SQLRETURN SQL_API SQLCancelHandle(SQLSMALLINT kind, SQLHANDLE handle)
{
    return cancel(kind, handle);
}

SQLRETURN SQL_API SQLEndTran(SQLSMALLINT kind, SQLHANDLE handle, SQLSMALLINT completion)
{
    return ENTERED(kind, handle, connection_end_transaction(handle, completion));
}

SQLRETURN SQL_API SQLGetEnvAttr(SQLHENV environment, SQLINTEGER attribute, SQLPOINTER value,
                                SQLINTEGER capacity, SQLINTEGER *length)
{
    return ON_ENVIRONMENT(
        environment,
        environment_get_attribute(environment, attribute, long_output(NARROW, value, capacity, length)));
}

SQLRETURN SQL_API SQLSetEnvAttr(SQLHENV environment, SQLINTEGER attribute, SQLPOINTER value,
                                UNUSED SQLINTEGER length)
{
    return ON_ENVIRONMENT(environment, environment_set_attribute(environment, attribute, value));
}

SQLRETURN SQL_API SQLGetDiagRec(SQLSMALLINT kind, SQLHANDLE handle, SQLSMALLINT number, SQLCHAR *state,
                                SQLINTEGER *native_error, SQLCHAR *message, SQLSMALLINT capacity,
                                SQLSMALLINT *length)
{
    return diagnostics_get_record(kind, handle, number, state, native_error,
                                  short_output(NARROW, message, capacity, length));
}

SQLRETURN SQL_API SQLGetDiagRecW(SQLSMALLINT kind, SQLHANDLE handle, SQLSMALLINT number, SQLWCHAR *state,
                                 SQLINTEGER *native_error, SQLWCHAR *message, SQLSMALLINT capacity,
                                 SQLSMALLINT *length)
{
    return diagnostics_get_record(kind, handle, number, state, native_error,
                                  short_output(WIDE, message, capacity, length));
}

SQLRETURN SQL_API SQLGetDiagField(SQLSMALLINT kind, SQLHANDLE handle, SQLSMALLINT number, SQLSMALLINT field,
                                  SQLPOINTER value, SQLSMALLINT capacity, SQLSMALLINT *length)
{
    return diagnostics_get_field(kind, handle, number, field, short_output(NARROW, value, capacity, length));
}

SQLRETURN SQL_API SQLGetDiagFieldW(SQLSMALLINT kind, SQLHANDLE handle, SQLSMALLINT number, SQLSMALLINT field,
                                   SQLPOINTER value, SQLSMALLINT capacity, SQLSMALLINT *length)
{
    return diagnostics_get_field(kind, handle, number, field,
                                 short_output(WIDE_IN_BYTES, value, capacity, length));
}
