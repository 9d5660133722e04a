/* Describing a result's columns, and a statement's parameters. */
#include "statement.h"

#include <limits.h>

static bool start_columns(Statement *statement, size_t count)
{
    statement->columns.count = 0;
    if (count > SHRT_MAX) {
        handle_fail(&statement->handle, STATE_LIMIT, "too many columns: the limit is %d", SHRT_MAX);
        return false;
    }
    if (!descriptor_resize(&statement->columns, count)) {
        handle_out_of_memory(&statement->handle);
        return false;
    }
    return true;
}

static void set_column(Statement *statement, size_t index, const char *name, ColumnType type, bool nullable)
{
    Record *record = &statement->columns.records[index];
    record_describe(record, type, connection_is_odbc2(statement->connection));
    record->name = name;
    record->unnamed = *name ? SQL_NAMED : SQL_UNNAMED;
    record->nullable = nullable ? SQL_NULLABLE : SQL_NO_NULLS;
}

/* Narrow applications take the size of text for its bytes, and cut what does not fit, some of them in
 * silence. So where the schema bounds it, they are told the bytes that it may take. */
static ColumnType type_of(const Statement *statement, const ResultColumn *column)
{
    ColumnType type = column_type_of(column->type, column->size, column->scale);
    if (column->type == TYPE_TEXT && column->bounded && statement->connection->is_narrow) {
        type.display_size = type.octet_length;
        type.size = (SQLULEN)type.octet_length;
    }
    return type;
}

bool describe_translation(Statement *statement, const Translation *translation)
{
    if (!start_columns(statement, translation->column_count)) {
        return false;
    }
    for (size_t i = 0; i < translation->column_count; i++) {
        const ResultColumn *column = &translation->columns[i];
        set_column(statement, i, column->name, type_of(statement, column), column->nullable);
    }
    return true;
}

bool describe_local_result(Statement *statement, const LocalResult *result)
{
    if (!start_columns(statement, result->column_count)) {
        return false;
    }
    for (size_t i = 0; i < result->column_count; i++) {
        size_t size = LONGEST_NAME;
        for (size_t at = i; at < result->cells.count; at += result->column_count) {
            size = result->cells.items[at].length > size ? result->cells.items[at].length : size;
        }
        const LocalColumn *column = &result->columns[i];
        set_column(statement, i, column->name, column_type_from_sql(sql_type_find(column->sql_type), size, 0),
                   column->nullable);
    }
    return true;
}

SQLRETURN statement_count_columns(Statement *statement, SQLSMALLINT *count)
{
    OUTPUT(count, statement->columns.count);
    return SQL_SUCCESS;
}

const Record *statement_column(Statement *statement, SQLUSMALLINT number)
{
    if (number < 1 || number > statement->columns.count) {
        handle_fail(&statement->handle, STATE_BAD_INDEX, "there is no column %u: the result has %d", number,
                    statement->columns.count);
        return NULL;
    }
    return &statement->columns.records[number - 1];
}

static void describe(const Record *record, Description description)
{
    OUTPUT(description.type, record->concise_type);
    OUTPUT(description.size, record->column.size);
    OUTPUT(description.digits, record->column.digits);
    OUTPUT(description.nullable, record->nullable);
}

SQLRETURN statement_describe_column(Statement *statement, SQLUSMALLINT number, Output name,
                                    Description description)
{
    const Record *record = statement_column(statement, number);
    if (!record) {
        return SQL_ERROR;
    }
    describe(record, description);
    return output_text(&statement->handle, name, record->name);
}

/* ODBC 2 has its own codes for these, and all the others in common. */
static SQLSMALLINT descriptor_field_for(SQLUSMALLINT field)
{
    switch (field) {
    case SQL_COLUMN_COUNT:
        return SQL_DESC_COUNT;
    case SQL_COLUMN_NAME:
        return SQL_DESC_NAME;
    case SQL_COLUMN_LENGTH:
        return SQL_DESC_OCTET_LENGTH;
    case SQL_COLUMN_PRECISION:
        return SQL_DESC_LENGTH;
    case SQL_COLUMN_SCALE:
        return SQL_DESC_SCALE;
    case SQL_COLUMN_NULLABLE:
        return SQL_DESC_NULLABLE;
    default:
        return (SQLSMALLINT)field;
    }
}

SQLRETURN statement_column_attribute(Statement *statement, SQLUSMALLINT number, SQLUSMALLINT field,
                                     Output text, SQLLEN *value)
{
    SQLSMALLINT code = descriptor_field_for(field);
    if (code != SQL_DESC_COUNT && !statement_column(statement, number)) {
        return SQL_ERROR;
    }
    SQLLEN unwanted = 0;
    return descriptor_get_field(&statement->columns, (SQLSMALLINT)number, code, text,
                                value ? value : &unwanted, &statement->handle);
}

SQLRETURN statement_describe_parameter(Statement *statement, SQLUSMALLINT number, Description description)
{
    const Translation *translation = statement->prepared.translation;
    if (!translation) {
        return handle_fail(&statement->handle, STATE_SEQUENCE, "the statement is not prepared");
    }
    if (number < 1 || number > translation->parameter_count) {
        return handle_fail(&statement->handle, STATE_BAD_INDEX,
                           "there is no parameter %u: the statement has %zu", number,
                           translation->parameter_count);
    }
    ValueType type = translation->parameter_types[number - 1];
    bool is_string = type == TYPE_TEXT || type == TYPE_BINARY;
    int scale = type == TYPE_DECIMAL ? NUMERIC_PRECISION / 2 : -1;
    Record record = {.nullable = SQL_NULLABLE};
    record_describe(&record, column_type_of(type, is_string ? statement->connection->text_size : 0, scale),
                    connection_is_odbc2(statement->connection));
    describe(&record, description);
    return SQL_SUCCESS;
}
