/* Queries go by the extended protocol, which takes one statement only and costs one round trip. Rows come in
 * single-row mode, which unlike a cursor allows parallel plans. */
#include "backend/catalog/catalog.h"
#include "backend/postgres/postgres.h"

#include <poll.h>

enum {
    GRACE_MILLISECONDS = 3, /* for a result to end by itself, which is cheaper than a cancel request */
    CANCEL_MILLISECONDS = 500,
    MOST_CANCELS = 4,
};

static PGconn *connection_of(Session *session)
{
    return ((PostgresSession *)session)->connection;
}

static bool fail(const PGconn *connection, const PGresult *result, Error *error)
{
    const char *code = PQresultErrorField(result, PG_DIAG_SQLSTATE);
    const char *severity = PQresultErrorField(result, PG_DIAG_SEVERITY_NONLOCALIZED);
    const char *message = PQresultErrorField(result, PG_DIAG_MESSAGE_PRIMARY);
    message = message ? message : PQerrorMessage(connection);
    bool is_lost = PQstatus(connection) == CONNECTION_BAD || (severity && !string_equal(severity, "ERROR"));
    const char *state = code ? postgres_error_state(code) : STATE_GENERAL;
    if (!code && strstr(message, "memory")) {
        state = STATE_NO_MEMORY;
    } else if (is_lost) {
        state = STATE_CONNECTION_LOST;
    }
    return error_set(error, state, "PostgreSQL: %.*s", (int)(code ? strlen(message) : strcspn(message, "\n")),
                     message);
}

bool postgres_wait(const PGconn *connection, short events, Interrupt interrupt, Error *error)
{
    struct pollfd socket = {.fd = PQsocket(connection), .events = events};
    while (poll(&socket, 1, POLL_MILLISECONDS) <= 0) {
        if (interrupt_fires(interrupt, error)) {
            return false;
        }
    }
    return true;
}

/* Until PQgetResult() would not block. */
static bool await_result(PGconn *connection, Interrupt interrupt, Error *error)
{
    while (PQisBusy(connection) && PQstatus(connection) == CONNECTION_OK) {
        /* Notices, or one huge row, can keep the socket busy for long. */
        if (interrupt_fires(interrupt, error) || !postgres_wait(connection, POLLIN, interrupt, error)) {
            return false;
        }
        if (!PQconsumeInput(connection)) {
            return fail(connection, NULL, error);
        }
    }
    return true;
}

static void clear_result(void *result)
{
    PQclear(result);
}

const PGresult *postgres_await(Job *job, PGconn *connection, bool was_sent)
{
    const PGresult *last = NULL;
    while (was_sent) {
        if (!await_result(connection, job->interrupt, job->error)) {
            job_rethrow(job);
        }
        PGresult *result = PQgetResult(connection);
        if (!result) {
            break;
        }
        job_defer(job, clear_result, result);
        last = result;
        if (PQresultStatus(result) != PGRES_COMMAND_OK) {
            break;
        }
    }
    if (PQresultStatus(last) != PGRES_COMMAND_OK) {
        fail(connection, last, job->error);
        job_rethrow(job);
    }
    return last;
}

bool postgres_start(Session *session, const StreamRequest *request, Error *error)
{
    PostgresSession *self = (PostgresSession *)session;
    self->types = request->types;
    self->column_count = request->column_count;
    return (PQsendQueryParams(self->connection, request->sql, 0, NULL, NULL, NULL, NULL, 0) &&
            PQsetSingleRowMode(self->connection)) ||
           fail(self->connection, NULL, error);
}

static unsigned hex_value(char digit)
{
    return (unsigned)(ascii_is_digit(digit) ? digit - '0' : ascii_lower(digit) - 'a' + 10);
}

/* \x89af */
static bool add_bytea(Packet *row, const char *text, size_t length, Error *error)
{
    if (length < 2 || text[0] != '\\' || text[1] != 'x') {
        return error_set(error, STATE_BAD_DATA, "PostgreSQL gave a value that is not of type bytea");
    }
    size_t count = length / 2 - 1;
    char *bytes = packet_reserve(row, count, error);
    if (!bytes) {
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        bytes[i] = (char)(hex_value(text[2 * i + 2]) << 4 | hex_value(text[2 * i + 3]));
    }
    packet_commit(row, count);
    return true;
}

static bool add_row(const PostgresSession *self, const PGresult *result, Packet *row, Error *error)
{
    bool added = check_column_count((size_t)PQnfields(result), self->column_count, error);
    for (int i = 0; added && i < (int)self->column_count; i++) {
        size_t length = (size_t)PQgetlength(result, 0, i);
        const char *text = length == 0 && PQgetisnull(result, 0, i) ? NULL : PQgetvalue(result, 0, i);
        added = text && self->types[i] == TYPE_BINARY ? add_bytea(row, text, length, error)
                                                      : packet_add(row, text, length, error);
    }
    return added;
}

StreamStep postgres_next(Session *session, Packet *row, Interrupt interrupt, Error *error)
{
    const PostgresSession *self = (PostgresSession *)session;
    if (!await_result(self->connection, interrupt, error)) {
        return STREAM_FAILED;
    }
    PGresult *result = PQgetResult(self->connection);
    ExecStatusType status = PQresultStatus(result);
    StreamStep step = STREAM_FAILED;
    if (status == PGRES_SINGLE_TUPLE) {
        step = add_row(self, result, row, error) ? STREAM_ROW : STREAM_FAILED;
    } else if (status == PGRES_TUPLES_OK) {
        step = STREAM_END;
    } else {
        fail(self->connection, result, error);
    }
    PQclear(result);
    return step;
}

bool postgres_is_ready(Session *session)
{
    PGconn *connection = connection_of(session);
    return !PQisBusy(connection) || (PQconsumeInput(connection) && !PQisBusy(connection));
}

/* Discards results, and returns whether the last of them came in time. */
static bool drain(PGconn *connection, int milliseconds)
{
    int64_t deadline = milliseconds_now() + milliseconds;
    while (PQstatus(connection) == CONNECTION_OK) {
        if (!PQisBusy(connection)) {
            PGresult *result = PQgetResult(connection);
            if (!result) {
                return true;
            }
            PQclear(result);
            continue;
        }
        int64_t left = deadline - milliseconds_now();
        struct pollfd socket = {.fd = PQsocket(connection), .events = POLLIN};
        if (left <= 0 || (poll(&socket, 1, (int)left) > 0 && !PQconsumeInput(connection))) {
            return PQstatus(connection) != CONNECTION_OK;
        }
    }
    return true;
}

static void request_cancel(PGconn *connection)
{
    char reason[256];
    PGcancel *cancel = PQgetCancel(connection);
    if (cancel) {
        (void)PQcancel(cancel, reason, sizeof reason);
        PQfreeCancel(cancel);
    }
}

/* A query can call set_config(). Servers before 14 do not report this setting. */
static bool may_write(const PGconn *connection)
{
    return string_equal(PQparameterStatus(connection, "default_transaction_read_only"), "off");
}

void postgres_finish(Session *session)
{
    PGconn *connection = connection_of(session);
    bool is_idle = drain(connection, GRACE_MILLISECONDS);
    /* A request that comes before the query has begun is lost, hence the repeats. */
    for (int i = 0; i < MOST_CANCELS && !is_idle; i++) {
        request_cancel(connection);
        is_idle = drain(connection, CANCEL_MILLISECONDS);
    }
    session->is_spoilt = !is_idle || may_write(connection);
}

Fields postgres_describe(Job *job, Session *session, const char *sql)
{
    PGconn *connection = connection_of(session);
    postgres_await(job, connection, PQsendPrepare(connection, "", sql, 0, NULL));
    const PGresult *result = postgres_await(job, connection, PQsendDescribePrepared(connection, ""));
    Fields fields = {0};
    for (int i = 0; i < PQnfields(result); i++) {
        PUSH(job, fields, (Field){.name = string_copy(job, PQfname(result, i)), .code = PQfmod(result, i)});
    }
    return fields;
}
