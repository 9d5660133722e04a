#include "statement.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CURSOR_PREFIX "SQL_CUR"

SQLRETURN statement_allocate(Connection *connection, SQLHANDLE *allocated)
{
    *allocated = NULL;
    if (!connection_require_open(connection)) {
        return SQL_ERROR;
    }
    Statement *statement = calloc(1, sizeof *statement);
    if (!statement) {
        return handle_out_of_memory(&connection->handle);
    }
    statement->handle = (Handle){.kind = SQL_HANDLE_STMT, .lock = connection->handle.lock};
    statement->connection = connection;
    statement->serial = ++connection->statements_made;
    statement->attributes = (StatementAttributes){
        .max_rows = connection->attributes.max_rows,
        .query_timeout = connection->attributes.query_timeout,
        .metadata_id = connection->attributes.metadata_id,
        .retrieve_data = SQL_RD_ON,
        .cursor_type = SQL_CURSOR_FORWARD_ONLY,
        .rowset_size = 1,
    };
    descriptor_init(&statement->columns, connection, ROLE_COLUMNS);
    descriptor_init(&statement->parameters, connection, ROLE_PARAMETERS);
    descriptor_init(&statement->own_column_buffers, connection, ROLE_APPLICATION);
    descriptor_init(&statement->own_value_buffers, connection, ROLE_APPLICATION);
    statement->column_buffers = &statement->own_column_buffers;
    statement->value_buffers = &statement->own_value_buffers;

    statement->next = connection->statements;
    if (statement->next) {
        statement->next->previous = statement;
    }
    *allocated = connection->statements = statement;
    return SQL_SUCCESS;
}

void statement_end_result(Statement *statement)
{
    cursor_close(&statement->cursor);
    statement->position = (Position){0};
    if (!statement->prepared.translation) {
        statement->columns.count = 0;
    }
    if (statement->executed) {
        /* The names pointed into what is released. The IRD has had room for these, so this cannot fail. */
        describe_translation(statement, statement->prepared.translation);
        translation_release(statement->executed);
        statement->executed = NULL;
    }
}

void statement_end_execution(Statement *statement)
{
    statement_end_result(statement);
    ArgumentSets *arguments = &statement->arguments;
    arena_free(&arguments->arena);
    arguments->set_count = arguments->next_set = 0;
    arguments->awaiting = false;
}

void statement_unprepare(Statement *statement)
{
    statement_end_execution(statement);
    statement->columns.count = 0;
    if (statement->prepared.translation) {
        translation_release(statement->prepared.translation);
    }
    arena_free(&statement->prepared.arena);
    statement->prepared = (Prepared){0};
}

void statement_discard(Statement *statement)
{
    statement_unprepare(statement);
    *(statement->previous ? &statement->previous->next : &statement->connection->statements) =
        statement->next;
    if (statement->next) {
        statement->next->previous = statement->previous;
    }
    descriptor_destroy(&statement->columns);
    descriptor_destroy(&statement->parameters);
    descriptor_destroy(&statement->own_column_buffers);
    descriptor_destroy(&statement->own_value_buffers);
    handle_destroy(&statement->handle);
    free(statement->cursor_name);
    free(statement);
}

SQLRETURN statement_free(Statement *statement)
{
    pthread_mutex_t *lock = statement->handle.lock;
    pthread_mutex_lock(lock);
    statement_discard(statement);
    pthread_mutex_unlock(lock);
    return SQL_SUCCESS;
}

void statement_forget_descriptor(Statement *statement, const Descriptor *descriptor)
{
    if (statement->column_buffers == descriptor) {
        statement->column_buffers = &statement->own_column_buffers;
    }
    if (statement->value_buffers == descriptor) {
        statement->value_buffers = &statement->own_value_buffers;
    }
}

/* unixODBC takes a cancelled statement's cursor to be closed, so nothing would come to stop its stream. */
void statement_cancel(Statement *statement)
{
    statement->arguments.awaiting = false;
    interrupter_cancel(&statement->interrupter);
    if (pthread_mutex_trylock(statement->handle.lock) == 0) {
        cursor_heed_interrupt(&statement->cursor);
        pthread_mutex_unlock(statement->handle.lock);
    }
}

bool statement_enter_interruptible(SQLHSTMT handle, bool fresh)
{
    if (!handle_is(handle, SQL_HANDLE_STMT)) {
        return false;
    }
    Statement *statement = handle;
    if (fresh) {
        /* Before the lock: a cancel counts while we wait for it. */
        interrupter_reset(&statement->interrupter);
    }
    handle_enter(statement, SQL_HANDLE_STMT);
    SQLULEN seconds = statement->attributes.query_timeout;
    seconds = seconds > 0 ? seconds : statement->connection->attributes.connection_timeout;
    interrupter_start(&statement->interrupter, seconds);
    if (fresh) {
        backend_expect_timeout(statement->connection->source.backend,
                               seconds <= INT32_MAX ? (unsigned)seconds : 0);
    }
    return true;
}

SQLRETURN statement_leave_interruptible(SQLHSTMT handle, SQLRETURN outcome)
{
    Statement *statement = handle;
    interrupter_stop(&statement->interrupter);
    if (statement->interrupter.cancelled) {
        cursor_heed_interrupt(&statement->cursor);
    }
    return handle_leave(handle, outcome);
}

SQLRETURN statement_release(Statement *statement, SQLUSMALLINT what)
{
    switch (what) {
    case SQL_CLOSE:
        statement_end_execution(statement);
        return SQL_SUCCESS;
    case SQL_UNBIND:
        statement->column_buffers->count = 0;
        return SQL_SUCCESS;
    case SQL_RESET_PARAMS:
        statement->value_buffers->count = statement->parameters.count = 0;
        return SQL_SUCCESS;
    default:
        return handle_fail(&statement->handle, STATE_BAD_OPTION, "SQLFreeStmt has no option %u", what);
    }
}

SQLRETURN statement_close_cursor(Statement *statement)
{
    if (!statement->cursor.open) {
        return handle_fail(&statement->handle, STATE_CURSOR_STATE, "no cursor is open");
    }
    return statement_release(statement, SQL_CLOSE);
}

SQLRETURN statement_get_cursor_name(Statement *statement, Output name)
{
    char made[sizeof CURSOR_PREFIX + 20];
    (void)snprintf(made, sizeof made, CURSOR_PREFIX "%lu", statement->serial);
    return output_text(&statement->handle, name, statement->cursor_name ? statement->cursor_name : made);
}

typedef struct Naming {
    Statement *statement;
    Input name;
} Naming;

static void name_cursor(Job *job, void *context)
{
    const Naming *naming = context;
    Statement *statement = naming->statement;
    size_t length = 0;
    const char *name = input_read(job, naming->name, &length);
    if (!name) {
        job_fail(job, STATE_NULL_POINTER, "the cursor's name is a null pointer");
    }
    const char *lower = string_lower(job, name);
    if (length == 0 || length > LONGEST_NAME || string_starts_with(lower, "sql_cur") ||
        string_starts_with(lower, "sqlcur")) {
        job_fail(job, "34000", "a cursor's name has 1 to %d bytes, and does not start with SQL_CUR or SQLCUR",
                 LONGEST_NAME);
    }
    for (const Statement *other = statement->connection->statements; other; other = other->next) {
        if (other != statement && string_equal_folded(other->cursor_name, name)) {
            job_fail(job, "3C000", "another cursor is named %s", name);
        }
    }
    char *copy = malloc(length + 1);
    if (!copy) {
        job_fail(job, STATE_NO_MEMORY, "out of memory");
    }
    free(statement->cursor_name);
    statement->cursor_name = memcpy(copy, name, length + 1);
}

SQLRETURN statement_set_cursor_name(Statement *statement, Input name)
{
    return handle_run(&statement->handle, NULL, name_cursor, &(Naming){statement, name});
}
