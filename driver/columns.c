/* Handing cells to the application: into bound columns, and through SQLGetData. */
#include "statement.h"

#include <string.h>

static bool check_buffer(Statement *statement, const Buffer *buffer)
{
    CType type = c_type_of(buffer->c_type);
    if (buffer->c_type != SQL_C_DEFAULT && type.kind == C_UNKNOWN) {
        handle_fail(&statement->handle, "HY003", "there is no C type %d", buffer->c_type);
        return false;
    }
    if (buffer->size < 0 && type.size == 0) {
        handle_fail(&statement->handle, STATE_BAD_LENGTH, "the buffer's length is negative");
        return false;
    }
    return true;
}

static bool is_bound(const Record *record)
{
    return record->data_ptr || record->indicator_ptr || record->octet_length_ptr;
}

SQLRETURN statement_bind_column(Statement *statement, SQLUSMALLINT number, Buffer buffer, SQLLEN *length)
{
    Descriptor *buffers = statement->column_buffers;
    if ((buffer.data || length) && !check_buffer(statement, &buffer)) {
        return SQL_ERROR;
    }
    Record *record = descriptor_reach(buffers, number, &statement->handle);
    if (!record) {
        return SQL_ERROR;
    }
    record_set_type(record, buffer.c_type);
    record->data_ptr = buffer.data;
    record->octet_length = buffer.size;
    record->indicator_ptr = record->octet_length_ptr = length;
    while (buffers->count > 0 && !is_bound(&buffers->records[buffers->count - 1])) {
        buffers->count--;
    }
    return SQL_SUCCESS;
}

/* In a row of the application's own structure, a length may be anywhere. */
static void store_length(SQLLEN *pointer, SQLLEN length)
{
    if (pointer) {
        memcpy(pointer, &length, sizeof length);
    }
}

static Conversion deliver(Cell cell, ValueType type, const Binding *binding, Progress *progress)
{
    if (!cell.bytes) {
        store_length(binding->indicator, SQL_NULL_DATA);
        return binding->indicator ? CONVERTED : CONVERSION_NO_INDICATOR;
    }
    SQLLEN length = 0;
    Conversion conversion = CONVERTED;
    if (binding->buffer.data) {
        conversion = convert_cell(cell, type, &binding->buffer, progress, &length);
    } else {
        /* Only the length is wanted. */
        Buffer none = {.c_type = binding->buffer.c_type};
        length = (SQLLEN)c_type_of(none.c_type).size;
        if (length == 0) {
            convert_to_string(cell, type, &none, progress, &length);
        }
    }
    if (!conversion_failed(conversion)) {
        store_length(binding->indicator, 0);
        store_length(binding->length, length);
    }
    return conversion;
}

static void report(Statement *statement, Conversion conversion, size_t row, size_t column)
{
    Diagnostic diagnostic = {.row = (SQLLEN)row + 1, .column = (SQLINTEGER)column + 1};
    conversion_explain(conversion, statement->columns.records[column].name, &diagnostic.error);
    handle_report(&statement->handle, &diagnostic);
}

/* Most cells of most results: they are text already, and fit. */
static bool copy_plainly(Cell cell, ValueType type, const Record *record)
{
    if (record->concise_type != SQL_C_CHAR || !cell.bytes || (SQLLEN)cell.length >= record->octet_length ||
        type == TYPE_BINARY || !record->data_ptr || record->indicator_ptr != record->octet_length_ptr) {
        return false;
    }
    *(char *)mempcpy(record->data_ptr, cell.bytes, cell.length) = '\0';
    store_length(record->octet_length_ptr, (SQLLEN)cell.length);
    return true;
}

SQLUSMALLINT columns_deliver_row(Statement *statement, size_t row)
{
    const Descriptor *buffers = statement->column_buffers;
    const Cursor *cursor = &statement->cursor;
    size_t count = (size_t)buffers->count < cursor->width ? (size_t)buffers->count : cursor->width;
    bool in_place = row == 0 && !buffers->bind_offset_ptr;
    SQLUSMALLINT status = SQL_ROW_SUCCESS;
    for (size_t i = 0; i < count; i++) {
        const Record *record = &buffers->records[i];
        const SqlType *type = statement->columns.records[i].column.sql;
        if ((in_place && copy_plainly(cursor->row[i], type->value_type, record)) || !is_bound(record)) {
            continue;
        }
        Binding binding = descriptor_binding(buffers, record, type->c_type, row);
        Conversion conversion = deliver(cursor->row[i], type->value_type, &binding, &(Progress){0});
        if (conversion != CONVERTED) {
            report(statement, conversion, row, i);
            bool failed = conversion_failed(conversion) || status == SQL_ROW_ERROR;
            status = failed ? SQL_ROW_ERROR : SQL_ROW_SUCCESS_WITH_INFO;
        }
    }
    return status;
}

/* The buffer with its real C type, and the precision and scale that go with that. */
static bool resolve_buffer(Statement *statement, SQLUSMALLINT number, SQLSMALLINT natural, Buffer *buffer)
{
    Record record = {0};
    if (buffer->c_type != SQL_ARD_TYPE) {
        record_set_type(&record, buffer->c_type);
    } else if (number <= statement->column_buffers->count) {
        record = statement->column_buffers->records[number - 1];
    } else {
        handle_fail(&statement->handle, STATE_BAD_INDEX, "the row descriptor has no record %u", number);
        return false;
    }
    record.data_ptr = buffer->data;
    record.octet_length = buffer->size;
    *buffer = record_buffer(&record, natural);
    return check_buffer(statement, buffer);
}

SQLRETURN statement_get_data(Statement *statement, SQLUSMALLINT number, Buffer buffer, SQLLEN *length)
{
    Position *position = &statement->position;
    Cursor *cursor = &statement->cursor;
    if (position->current == 0) {
        return handle_fail(&statement->handle, STATE_CURSOR_STATE, "the cursor is not on a row");
    }
    const Record *column = statement_column(statement, number);
    if (!column || !resolve_buffer(statement, number, column->column.sql->c_type, &buffer)) {
        return SQL_ERROR;
    }
    if (cursor_seek(cursor, position->current) != STREAM_ROW) {
        return handle_fail_with(&statement->handle, &cursor->failure);
    }
    if (number != position->column || buffer.c_type != position->c_type) {
        position->column = number;
        position->c_type = buffer.c_type;
        position->progress = (Progress){0};
    } else if (position->exhausted) {
        return SQL_NO_DATA;
    }
    Conversion conversion = deliver(cursor->row[number - 1], column->column.sql->value_type,
                                    &(Binding){buffer, length, length}, &position->progress);
    /* A call that only asks for the length leaves the value to be read. */
    bool only_measured = !buffer.data || (buffer.size == 0 && c_type_of(buffer.c_type).size == 0);
    position->exhausted = conversion != CONVERTED_IN_PART && !conversion_failed(conversion) && !only_measured;
    if (conversion != CONVERTED) {
        report(statement, conversion, (size_t)(position->current - position->first), number - 1U);
    }
    return conversion_failed(conversion) ? SQL_ERROR : SQL_SUCCESS;
}
