/* Running and describing statements, on the session's one statement handle. */
#include "backend/odbc/odbc.h"

static void require_success(Job *job, const OdbcSession *session, SQLRETURN status)
{
    if (!SQL_SUCCEEDED(status) && status != SQL_NO_DATA) {
        odbc_fail(session, job->error);
        job_rethrow(job);
    }
}

static SQLRETURN count_columns(OdbcSession *session, SQLRETURN status)
{
    session->column_count = 0;
    if (!SQL_SUCCEEDED(status)) {
        return status;
    }
    return session->manager->NumResultCols(session->link.statement, &session->column_count);
}

static SQLRETURN call_execute(OdbcSession *session)
{
    return count_columns(session, session->manager->ExecDirect(session->link.statement,
                                                               (SQLCHAR *)session->sql.bytes, SQL_NTS));
}

static SQLRETURN call_prepare(OdbcSession *session)
{
    return count_columns(
        session, session->manager->Prepare(session->link.statement, (SQLCHAR *)session->sql.bytes, SQL_NTS));
}

/* On PostgreSQL a rollback undoes whatever a query did to the session's settings, or wrote in spite of them.
 * It costs a round trip, so sessions commit for as long as no query could meddle. */
static void stop_committing_if_needed(Job *job, OdbcSession *session)
{
    if (session->rolls_back || session->kind != DIALECT_POSTGRES || !may_meddle(&session->session)) {
        return;
    }
    session->rolls_back = SQL_SUCCEEDED(session->manager->SetConnectAttr(
        session->link.connection, SQL_ATTR_AUTOCOMMIT, (SQLPOINTER)SQL_AUTOCOMMIT_OFF, 0));
    if (!session->rolls_back) {
        job_fail(job, STATE_GENERAL, "the backend's driver cannot turn autocommit off");
    }
}

/* Returns the number of columns. */
static size_t submit(Job *job, OdbcSession *session, DriverCall *call, const char *sql)
{
    stop_committing_if_needed(job, session);
    size_t size = strlen(sql) + 1;
    if (size > session->sql.capacity && !packet_grow(&session->sql, size, job->error)) {
        job_rethrow(job);
    }
    memcpy(session->sql.bytes, sql, size);
    SQLRETURN status = SQL_ERROR;
    if (!odbc_call_server(session, call, job->interrupt, &status, job->error)) {
        job_rethrow(job);
    }
    require_success(job, session, status);
    return (size_t)session->column_count;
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
    size_t count = submit(job, session, call_execute, sql);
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
SQLRETURN odbc_end_statement(OdbcSession *session)
{
    const Manager *manager = session->manager;
    Link *link = &session->link;
    bool is_clean = !session->rolls_back ||
                    SQL_SUCCEEDED(manager->EndTran(SQL_HANDLE_DBC, link->connection, SQL_ROLLBACK));
    is_clean &= session->driver == DRIVER_SQLITEODBC ? replace_statement(manager, link)
                                                     : reset_statement(manager, link);
    return is_clean ? SQL_SUCCESS : SQL_ERROR;
}

static SQLRETURN renew_read_only(OdbcSession *session)
{
    return session->manager->ExecDirect(session->link.statement, (SQLCHAR *)session->read_only_sql, SQL_NTS);
}

static bool has_passed(void *deadline, Error *error)
{
    return milliseconds_now() >= *(int64_t *)deadline &&
           !error_set(error, STATE_TIMED_OUT, "the time-out expired");
}

/* No caller's interrupt covers tidying up, so it has a time-out of its own. */
static bool tidy_up(OdbcSession *session, DriverCall *call, bool asks_server)
{
    unsigned timeout = session->session.backend->timeout;
    if (timeout == 0 || !asks_server) {
        return SQL_SUCCEEDED(call(session));
    }
    int64_t deadline = milliseconds_now() + (int64_t)timeout * 1000;
    SQLRETURN status = SQL_ERROR;
    Error ignored;
    return odbc_call_server(session, call, (Interrupt){has_passed, &deadline}, &status, &ignored) &&
           SQL_SUCCEEDED(status);
}

void odbc_finish(Session *session)
{
    OdbcSession *self = (OdbcSession *)session;
    if (self->errand.is_abandoned || !tidy_up(self, odbc_end_statement, self->driver != DRIVER_MARIADB) ||
        (self->read_only_sql && may_meddle(session) && !tidy_up(self, renew_read_only, true))) {
        session->is_spoilt = true;
    }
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
    size_t count = submit(job, self, call_prepare, sql);
    Fields fields = {0};
    for (size_t column = 1; column <= count; column++) {
        PUSH(job, fields, describe_column(job, self, (SQLUSMALLINT)column));
    }
    return fields;
}
