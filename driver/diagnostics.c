#include "diagnostics.h"

#include "base/text.h"

#include <stdio.h>
#include <string.h>

#define MESSAGE_PREFIX "[sparqlodbc]"

static SQLLEN record_count(const Handle *handle)
{
    return handle->diagnostics.out_of_memory ? 1 : (SQLLEN)handle->diagnostics.count;
}

static SQLRETURN copy_record(Handle *handle, SQLSMALLINT number, Diagnostic *record)
{
    static const Diagnostic no_memory = {
        {STATE_NO_MEMORY, "out of memory"}, SQL_NO_ROW_NUMBER, SQL_NO_COLUMN_NUMBER};
    if (number < 1) {
        return SQL_ERROR;
    }
    pthread_mutex_lock(handle->lock);
    bool exists = number <= record_count(handle);
    if (exists) {
        *record = handle->diagnostics.out_of_memory ? no_memory : handle->diagnostics.records[number - 1];
    }
    pthread_mutex_unlock(handle->lock);
    return exists ? SQL_SUCCESS : SQL_NO_DATA;
}

static SQLRETURN write_text(Output output, const char *text)
{
    if (output.capacity < 0) {
        return SQL_ERROR;
    }
    return output_write(output, text) ? SQL_SUCCESS : SQL_SUCCESS_WITH_INFO;
}

static SQLRETURN write_message(Output output, const Error *error)
{
    char message[sizeof MESSAGE_PREFIX + sizeof error->message];
    (void)snprintf(message, sizeof message, MESSAGE_PREFIX "%s", error->message);
    return write_text(output, message);
}

SQLRETURN diagnostics_get_record(SQLSMALLINT kind, Handle *handle, SQLSMALLINT number, void *state,
                                 SQLINTEGER *native_error, Output message)
{
    if (!handle_is(handle, kind)) {
        return SQL_INVALID_HANDLE;
    }
    Diagnostic record;
    SQLRETURN found = copy_record(handle, number, &record);
    if (found != SQL_SUCCESS) {
        return found;
    }
    output_write((Output){.buffer = state, .capacity = SQL_SQLSTATE_SIZE + 1, .encoding = message.encoding},
                 record.error.state);
    OUTPUT(native_error, 0);
    return write_message(message, &record.error);
}

static const char *class_origin(const char *state)
{
    return string_starts_with(state, "IM") ? "ODBC 3.0" : "ISO 9075";
}

static const char *subclass_origin(const char *state)
{
    bool is_odbc = state[2] == 'S' || (string_starts_with(state, "HY") && state[2] != 'C' &&
                                       strcmp(state, "HY095") >= 0 && strcmp(state, "HY096") != 0);
    return is_odbc ? "ODBC 3.0" : class_origin(state);
}

static SQLRETURN get_record_field(Handle *handle, SQLSMALLINT number, SQLSMALLINT field, Output output)
{
    Diagnostic record;
    SQLRETURN found = copy_record(handle, number, &record);
    if (found != SQL_SUCCESS) {
        return found;
    }
    switch (field) {
    case SQL_DIAG_SQLSTATE:
        return write_text(output, record.error.state);
    case SQL_DIAG_MESSAGE_TEXT:
        return write_message(output, &record.error);
    case SQL_DIAG_CLASS_ORIGIN:
        return write_text(output, class_origin(record.error.state));
    case SQL_DIAG_SUBCLASS_ORIGIN:
        return write_text(output, subclass_origin(record.error.state));
    case SQL_DIAG_CONNECTION_NAME:
    case SQL_DIAG_SERVER_NAME:
        return write_text(output, "");
    case SQL_DIAG_NATIVE:
        return output_number(output, FIELD_INTEGER, 0);
    case SQL_DIAG_ROW_NUMBER:
        return output_number(output, FIELD_LENGTH, record.row);
    case SQL_DIAG_COLUMN_NUMBER:
        return output_number(output, FIELD_INTEGER, record.column);
    default:
        return SQL_ERROR;
    }
}

/* Every statement is a query, whose rows are not counted beforehand. */
static SQLRETURN get_statement_field(const Handle *handle, SQLSMALLINT field, Output output)
{
    if (handle->kind != SQL_HANDLE_STMT) {
        return SQL_ERROR;
    }
    switch (field) {
    case SQL_DIAG_DYNAMIC_FUNCTION:
        return write_text(output, "SELECT CURSOR");
    case SQL_DIAG_DYNAMIC_FUNCTION_CODE:
        return output_number(output, FIELD_INTEGER, SQL_DIAG_SELECT_CURSOR);
    default:
        return output_number(output, FIELD_LENGTH, -1);
    }
}

SQLRETURN diagnostics_get_field(SQLSMALLINT kind, Handle *handle, SQLSMALLINT number, SQLSMALLINT field,
                                Output output)
{
    if (!handle_is(handle, kind)) {
        return SQL_INVALID_HANDLE;
    }
    pthread_mutex_lock(handle->lock);
    SQLLEN count = record_count(handle);
    SQLRETURN outcome = handle->diagnostics.outcome;
    pthread_mutex_unlock(handle->lock);
    switch (field) {
    case SQL_DIAG_NUMBER:
        return output_number(output, FIELD_INTEGER, count);
    case SQL_DIAG_RETURNCODE:
        return output_number(output, FIELD_SMALL, outcome);
    case SQL_DIAG_CURSOR_ROW_COUNT:
    case SQL_DIAG_ROW_COUNT:
    case SQL_DIAG_DYNAMIC_FUNCTION:
    case SQL_DIAG_DYNAMIC_FUNCTION_CODE:
        return get_statement_field(handle, field, output);
    default:
        return get_record_field(handle, number, field, output);
    }
}
