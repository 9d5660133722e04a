/* Opens a statement's cursor on the rows of a catalogue function. */
#include "statement.h"

typedef struct Listing {
    Statement *statement;
    CatalogFunction *function; /* NULL for SQLGetTypeInfo */
    const CatalogInputs *inputs;
    SQLSMALLINT type;
    LocalResult result;
} Listing;

static CatalogName read_name(Job *job, Input catalog, Input schema, Input table)
{
    return (CatalogName){input_read(job, catalog, NULL), input_read(job, schema, NULL),
                         input_read(job, table, NULL)};
}

static void make_rows(Job *job, void *context)
{
    Listing *listing = context;
    const Connection *connection = listing->statement->connection;
    const CatalogInputs *inputs = listing->inputs;
    listing->result.job = job;
    if (!listing->function) {
        list_types(&listing->result, listing->type, connection_is_odbc2(connection));
        return;
    }
    CatalogRequest request = {
        .text_size = connection->text_size,
        .metadata_id = listing->statement->attributes.metadata_id == SQL_TRUE,
        .odbc2 = connection_is_odbc2(connection),
        .name = read_name(job, inputs->catalog, inputs->schema, inputs->table),
        .foreign = read_name(job, inputs->foreign_catalog, inputs->foreign_schema, inputs->foreign_table),
        .table_types = input_read(job, inputs->table_types, NULL),
        .column = input_read(job, inputs->column, NULL),
        .unique = inputs->unique,
        .identifier_type = inputs->identifier_type,
        .scope = inputs->scope,
        .nullable = inputs->nullable,
    };
    if (!translator_tables(connection->source.translator, &request.tables, job->error)) {
        job_rethrow(job);
    }
    listing->function(&listing->result, &request);
}

static SQLRETURN open_listing(Listing *listing)
{
    Statement *statement = listing->statement;
    Cursor *cursor = &statement->cursor;
    const LocalResult *result = &listing->result;
    statement_unprepare(statement);
    if (handle_run(&statement->handle, &cursor->arena, make_rows, listing) != SQL_SUCCESS ||
        !describe_local_result(statement, result)) {
        statement_unprepare(statement);
        return SQL_ERROR;
    }
    cursor->scrollable = statement->attributes.cursor_type == SQL_CURSOR_STATIC;
    cursor->max_rows = statement->attributes.max_rows;
    cursor_open_local(cursor, result->cells.items, result->column_count,
                      result->cells.count / result->column_count);
    handle_warn_all(&statement->handle, STATE_WARNING, result->warnings);
    return SQL_SUCCESS;
}

SQLRETURN statement_list(Statement *statement, CatalogFunction *function, const CatalogInputs *inputs)
{
    return open_listing(&(Listing){.statement = statement, .function = function, .inputs = inputs});
}

SQLRETURN statement_list_types(Statement *statement, SQLSMALLINT type)
{
    return open_listing(&(Listing){.statement = statement, .type = type});
}

void list_procedures(LocalResult *result, const CatalogRequest *request)
{
    static const LocalColumn columns[] = {
        {"PROCEDURE_CAT", SQL_VARCHAR, true},     {"PROCEDURE_SCHEM", SQL_VARCHAR, true},
        {"PROCEDURE_NAME", SQL_VARCHAR, false},   {"NUM_INPUT_PARAMS", SQL_INTEGER, true},
        {"NUM_OUTPUT_PARAMS", SQL_INTEGER, true}, {"NUM_RESULT_SETS", SQL_INTEGER, true},
        {"REMARKS", SQL_VARCHAR, true},           {"PROCEDURE_TYPE", SQL_SMALLINT, true},
    };
    (void)request;
    local_result_set_columns(result, columns, COUNT_OF(columns));
}

void list_procedure_columns(LocalResult *result, const CatalogRequest *request)
{
    static const LocalColumn columns[] = {
        {"PROCEDURE_CAT", SQL_VARCHAR, true},     {"PROCEDURE_SCHEM", SQL_VARCHAR, true},
        {"PROCEDURE_NAME", SQL_VARCHAR, false},   {"COLUMN_NAME", SQL_VARCHAR, false},
        {"COLUMN_TYPE", SQL_SMALLINT, false},     {"DATA_TYPE", SQL_SMALLINT, false},
        {"TYPE_NAME", SQL_VARCHAR, false},        {"COLUMN_SIZE", SQL_INTEGER, true},
        {"BUFFER_LENGTH", SQL_INTEGER, true},     {"DECIMAL_DIGITS", SQL_SMALLINT, true},
        {"NUM_PREC_RADIX", SQL_SMALLINT, true},   {"NULLABLE", SQL_SMALLINT, false},
        {"REMARKS", SQL_VARCHAR, true},           {"COLUMN_DEF", SQL_VARCHAR, true},
        {"SQL_DATA_TYPE", SQL_SMALLINT, false},   {"SQL_DATETIME_SUB", SQL_SMALLINT, true},
        {"CHAR_OCTET_LENGTH", SQL_INTEGER, true}, {"ORDINAL_POSITION", SQL_INTEGER, false},
        {"IS_NULLABLE", SQL_VARCHAR, true},
    };
    (void)request;
    local_result_set_columns(result, columns, COUNT_OF(columns));
}

void list_table_privileges(LocalResult *result, const CatalogRequest *request)
{
    static const LocalColumn columns[] = {
        {"TABLE_CAT", SQL_VARCHAR, true},    {"TABLE_SCHEM", SQL_VARCHAR, true},
        {"TABLE_NAME", SQL_VARCHAR, false},  {"GRANTOR", SQL_VARCHAR, true},
        {"GRANTEE", SQL_VARCHAR, false},     {"PRIVILEGE", SQL_VARCHAR, false},
        {"IS_GRANTABLE", SQL_VARCHAR, true},
    };
    (void)request;
    local_result_set_columns(result, columns, COUNT_OF(columns));
}

void list_column_privileges(LocalResult *result, const CatalogRequest *request)
{
    static const LocalColumn columns[] = {
        {"TABLE_CAT", SQL_VARCHAR, true},   {"TABLE_SCHEM", SQL_VARCHAR, true},
        {"TABLE_NAME", SQL_VARCHAR, false}, {"COLUMN_NAME", SQL_VARCHAR, false},
        {"GRANTOR", SQL_VARCHAR, true},     {"GRANTEE", SQL_VARCHAR, false},
        {"PRIVILEGE", SQL_VARCHAR, false},  {"IS_GRANTABLE", SQL_VARCHAR, true},
    };
    (void)request;
    local_result_set_columns(result, columns, COUNT_OF(columns));
}
