/* Running and describing statements, on the session's one statement handle. */
#include "backend/odbc/odbc.h"

static void require_success(Job *job, const OdbcSession *session, SQLRETURN status)
{
    if (!SQL_SUCCEEDED(status) && status != SQL_NO_DATA) {
        odbc_fail(session, job->error);
        job_rethrow(job);
    }
}

/* Executes or prepares, and returns the number of columns. A driver may wait for the server in either call.
 */
static size_t submit(Job *job, OdbcSession *session, __typeof__(&SQLPrepare) call, const char *sql)
{
    session->is_fetching = false;
    if (!sentry_begin(&session->sentry, job->interrupt, job->error)) {
        job_rethrow(job);
    }
    SQLSMALLINT count = 0;
    SQLRETURN status = call(session->link.statement, (SQLCHAR *)sql, SQL_NTS);
    if (SQL_SUCCEEDED(status)) {
        status = session->manager->NumResultCols(session->link.statement, &count);
    }
    if (!sentry_end(&session->sentry, job->error)) {
        job_rethrow(job);
    }
    require_success(job, session, status);
    return (size_t)count;
}

typedef struct Starting {
    OdbcSession *session;
    const StreamRequest *request;
} Starting;

static void execute(Job *job, void *context)
{
    OdbcSession *session = ((Starting *)context)->session;
    const StreamRequest *request = ((Starting *)context)->request;
    const char *sql = odbc_faithful_sql(job, session, request);
    /* psqlODBC does not pass on that a query has changed the session's settings. */
    session->session.is_spoilt = session->kind == DIALECT_POSTGRES && strcasestr(sql, "set_config");
    size_t count = submit(job, session, session->manager->ExecDirect, sql);
    if (!check_column_count(count, request->column_count, job->error) ||
        !odbc_bind(session, request->types, request->column_count, job->error)) {
        job_rethrow(job);
    }
}

bool odbc_start(Session *session, const StreamRequest *request, Error *error)
{
    Arena arena = {0};
    Job job = {.arena = &arena, .error = error, .interrupt = request->interrupt};
    bool started = job_run(&job, execute, &(Starting){(OdbcSession *)session, request});
    arena_free(&arena);
    return started;
}

static bool reset_statement(const Manager *manager, Link *link)
{
    return SQL_SUCCEEDED(manager->FreeStmt(link->statement, SQL_CLOSE)) &&
           SQL_SUCCEEDED(manager->FreeStmt(link->statement, SQL_UNBIND));
}

static bool replace_statement(const Manager *manager, Link *link)
{
    (void)manager->FreeHandle(SQL_HANDLE_STMT, link->statement);
    link->statement = SQL_NULL_HANDLE;
    return SQL_SUCCEEDED(manager->AllocHandle(SQL_HANDLE_STMT, link->connection, &link->statement));
}

/* sqliteodbc keeps its lock on the file when a handle that has been used before is merely closed. */
void odbc_finish(Session *session)
{
    OdbcSession *self = (OdbcSession *)session;
    bool is_clean = self->driver == DRIVER_SQLITEODBC ? replace_statement(self->manager, &self->link)
                                                      : reset_statement(self->manager, &self->link);
    session->is_spoilt = session->is_spoilt || !is_clean;
}

typedef struct Reading {
    OdbcSession *session;
    size_t column_count;
    Packet row;
    Rows rows;
} Reading;

static void read_result(Job *job, void *context)
{
    Reading *reading = context;
    Cell *cells = NEW_ARRAY(job, Cell, reading->column_count);
    StreamStep step =
        odbc_bind(reading->session, NULL, reading->column_count, job->error) ? STREAM_ROW : STREAM_FAILED;
    while (step == STREAM_ROW && (step = odbc_next(&reading->session->session, &reading->row, job->interrupt,
                                                   job->error)) == STREAM_ROW) {
        (void)packet_unpack(&reading->row, 0, cells, reading->column_count);
        PUSH(job, reading->rows, row_copy(job, cells, reading->column_count));
        reading->row.length = 0;
    }
    if (step == STREAM_FAILED) {
        job_rethrow(job);
    }
}

Rows odbc_result(Job *job, OdbcSession *session, SQLRETURN status, size_t column_count)
{
    require_success(job, session, status);
    Reading reading = {.session = session, .column_count = column_count};
    bool was_read = job_run(job, read_result, &reading);
    packet_free(&reading.row);
    odbc_finish(&session->session);
    if (!was_read) {
        job_rethrow(job);
    }
    return reading.rows;
}

enum { LONGEST_NAME = 1024, MADE_UP_SIZE = 255 };

static const char *text_attribute(Job *job, const OdbcSession *session, SQLUSMALLINT column,
                                  SQLUSMALLINT attribute)
{
    char text[LONGEST_NAME] = "";
    SQLSMALLINT length = 0;
    (void)session->manager->ColAttribute(session->link.statement, column, attribute, text, sizeof text,
                                         &length, NULL);
    return string_copy(job, text);
}

static Field describe_column(Job *job, const OdbcSession *session, SQLUSMALLINT column)
{
    char name[LONGEST_NAME] = "";
    SQLSMALLINT length = 0;
    SQLSMALLINT type = 0;
    SQLSMALLINT scale = 0;
    SQLSMALLINT nullable = 0;
    SQLULEN size = 0;
    require_success(job, session,
                    session->manager->DescribeCol(session->link.statement, column, (SQLCHAR *)name,
                                                  sizeof name, &length, &type, &size, &scale, &nullable));

    SQLLEN is_unsigned = SQL_FALSE;
    (void)session->manager->ColAttribute(session->link.statement, column, SQL_DESC_UNSIGNED, NULL, 0, NULL,
                                         &is_unsigned);
    Field field = {
        string_copy(job, name), text_attribute(job, session, column, SQL_DESC_TYPE_NAME), type, size, scale,
        is_unsigned == SQL_TRUE};
    /* sqliteodbc cuts a name at its last dot, and makes a type up for a column that has none. */
    if (session->driver == DRIVER_SQLITEODBC) {
        field.name = text_attribute(job, session, column, SQL_DESC_LABEL);
    }
    if (session->driver == DRIVER_SQLITEODBC && string_equal(field.type_name, "varchar") &&
        size == MADE_UP_SIZE) {
        field.type_name = "";
    }
    return field;
}

Fields odbc_describe(Job *job, Session *session, const char *sql)
{
    OdbcSession *self = (OdbcSession *)session;
    size_t count = submit(job, self, self->manager->Prepare, sql);
    Fields fields = {0};
    for (size_t column = 1; column <= count; column++) {
        PUSH(job, fields, describe_column(job, self, (SQLUSMALLINT)column));
    }
    return fields;
}
