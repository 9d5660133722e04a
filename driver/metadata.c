/* Opens a statement's cursor on the rows of a catalogue function. */
#include "statement.h"

typedef struct Listing {
    Statement *statement;
    CatalogFunction *function; /* NULL for SQLGetTypeInfo */
    const CatalogInputs *inputs;
    SQLSMALLINT type;
    LocalResult result;
} Listing;

static CatalogName read_name(Job *job, NameInputs name)
{
    return (CatalogName){input_read(job, name.catalog, NULL), input_read(job, name.schema, NULL),
                         input_read(job, name.table, NULL)};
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
        .name = read_name(job, inputs->name),
        .foreign = read_name(job, inputs->foreign),
        .table_types = input_read(job, inputs->table_types, NULL),
        .column = input_read(job, inputs->column, NULL),
        .identifier_type = inputs->identifier_type,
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
