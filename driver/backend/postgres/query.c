/* Queries go by the extended protocol, which takes one statement only and costs one round trip. Rows come by
 * COPY: it allows parallel plans, unlike a cursor, and costs libpq a third of what single-row mode does. */
#include "backend/catalog/catalog.h"
#include "backend/postgres/postgres.h"
#include "backend/thread.h"

#include <poll.h>
#include <stdlib.h>

enum {
    GRACE_MILLISECONDS = 3, /* for a result to end by itself, which is cheaper than a cancel request */
    CANCEL_MILLISECONDS = 500,
    MOST_CANCELS = 4,
};

static PGconn *connection_of(Session *session)
{
    return ((PostgresSession *)session)->connection;
}

bool postgres_fail(const PGconn *connection, const PGresult *result, Error *error)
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

/* Notices, or one huge row, can keep the socket busy for long, so the interrupt is polled before waiting. */
static bool await_input(PGconn *connection, Interrupt interrupt, Error *error)
{
    return !interrupt_fires(interrupt, error) && postgres_wait(connection, POLLIN, interrupt, error) &&
           (PQconsumeInput(connection) || postgres_fail(connection, NULL, error));
}

bool postgres_await_result(PGconn *connection, Interrupt interrupt, Error *error)
{
    while (PQisBusy(connection) && PQstatus(connection) == CONNECTION_OK) {
        if (!await_input(connection, interrupt, error)) {
            return false;
        }
    }
    return true;
}

static void clear_result(void *result)
{
    PQclear(result);
}

static bool has_succeeded(const PGresult *result)
{
    return PQresultStatus(result) == PGRES_COMMAND_OK || PQresultStatus(result) == PGRES_TUPLES_OK;
}

const PGresult *postgres_await(Job *job, PGconn *connection, bool was_sent)
{
    const PGresult *last = NULL;
    while (was_sent) {
        if (!postgres_await_result(connection, job->interrupt, job->error)) {
            job_rethrow(job);
        }
        PGresult *result = PQgetResult(connection);
        if (!result) {
            break;
        }
        job_defer(job, clear_result, result);
        last = result;
        if (!has_succeeded(result)) {
            break;
        }
    }
    if (!has_succeeded(last)) {
        postgres_fail(connection, last, job->error);
        job_rethrow(job);
    }
    return last;
}

static bool send_between(PGconn *connection, const char *before, const char *sql, const char *after,
                         int (*send)(PGconn *, const char *), Error *error)
{
    char *whole = malloc(strlen(before) + strlen(sql) + strlen(after) + 1);
    if (!whole) {
        return error_set(error, STATE_NO_MEMORY, "out of memory");
    }
    (void)stpcpy(stpcpy(stpcpy(whole, before), sql), after);
    bool was_sent = send(connection, whole);
    free(whole);
    return was_sent || postgres_fail(connection, NULL, error);
}

static int send_one_statement(PGconn *connection, const char *sql)
{
    return PQsendQueryParams(connection, sql, 0, NULL, NULL, NULL, NULL, 0);
}

/* The rollback undoes whatever the query did to the session's settings, or wrote in spite of them. */
static bool send_to_be_undone(PGconn *connection, const StreamRequest *request, Error *error)
{
    static const char before[] = "BEGIN; COPY (";
    static const char after[] = "\n) TO STDOUT; ROLLBACK";
    if (!send_between(connection, before, request->sql, after, PQsendQuery, error) ||
        !postgres_await_result(connection, request->interrupt, error)) {
        return false;
    }
    PGresult *result = PQgetResult(connection);
    bool has_begun = PQresultStatus(result) == PGRES_COMMAND_OK || postgres_fail(connection, result, error);
    PQclear(result);
    return has_begun;
}

bool postgres_start(Session *session, const StreamRequest *request, Error *error)
{
    PostgresSession *self = (PostgresSession *)session;
    self->types = request->types;
    self->column_count = request->column_count;
    if (!may_meddle(session) && !look_up_try(self, request, error)) {
        return false;
    }
    if (self->look_ups.result) {
        return true;
    }
    bool was_sent = may_meddle(session) ? send_to_be_undone(self->connection, request, error)
                                        : send_between(self->connection, "COPY (", request->sql,
                                                       "\n) TO STDOUT", send_one_statement, error);
    if (!was_sent || !postgres_await_result(self->connection, request->interrupt, error)) {
        return false;
    }
    PGresult *result = PQgetResult(self->connection);
    bool started = PQresultStatus(result) == PGRES_COPY_OUT
                       ? check_column_count((size_t)PQnfields(result), self->column_count, error)
                       : postgres_fail(self->connection, result, error);
    PQclear(result);
    return started;
}

enum { LINE_NOT_YET = 0, LINE_NO_MORE = -1, LINE_FAILED = -2 }; /* as PQgetCopyData() has them */

/* Looks for the next line among what has arrived, unless it is known already. */
static bool has_line(PostgresSession *self)
{
    if (self->line_length == LINE_NOT_YET) {
        self->line_length = PQgetCopyData(self->connection, &self->line, true);
    }
    return self->line_length != LINE_NOT_YET;
}

static void drop_line(PostgresSession *self)
{
    PQfreemem(self->line);
    self->line = NULL;
    self->line_length = LINE_NOT_YET;
}

/* Whether the lines ended because there were no more rows. */
static bool ended_well(PostgresSession *self, Interrupt interrupt, Error *error)
{
    if (self->line_length == LINE_FAILED) {
        return postgres_fail(self->connection, NULL, error);
    }
    if (!postgres_await_result(self->connection, interrupt, error)) {
        return false;
    }
    PGresult *result = PQgetResult(self->connection);
    bool is_whole =
        PQresultStatus(result) == PGRES_COMMAND_OK || postgres_fail(self->connection, result, error);
    PQclear(result);
    return is_whole;
}

StreamStep postgres_next(Session *session, Packet *row, Interrupt interrupt, Error *error)
{
    PostgresSession *self = (PostgresSession *)session;
    if (self->look_ups.result) {
        return look_up_next(self, row, error);
    }
    while (!has_line(self)) {
        if (!await_input(self->connection, interrupt, error)) {
            return STREAM_FAILED;
        }
    }
    if (self->line_length < 0) {
        return ended_well(self, interrupt, error) ? STREAM_END : STREAM_FAILED;
    }
    bool added = copy_decode_line((Cell){self->line, (size_t)self->line_length}, self->types,
                                  self->column_count, row, error);
    drop_line(self);
    return added ? STREAM_ROW : STREAM_FAILED;
}

bool postgres_is_ready(Session *session)
{
    PostgresSession *self = (PostgresSession *)session;
    return self->look_ups.result || has_line(self) || (PQconsumeInput(self->connection) && has_line(self));
}

/* Discards what has arrived, and returns whether that was all. */
static bool discard_input(PGconn *connection)
{
    while (PQstatus(connection) == CONNECTION_OK && !PQisBusy(connection)) {
        PGresult *result = PQgetResult(connection);
        if (!result) {
            return true;
        }
        int length = PQresultStatus(result) == PGRES_COPY_OUT ? 1 : LINE_NO_MORE;
        PQclear(result);
        for (char *line = NULL; length > 0; PQfreemem(line)) {
            length = PQgetCopyData(connection, &line, true);
        }
        if (length != LINE_NO_MORE) {
            break;
        }
    }
    return PQstatus(connection) != CONNECTION_OK;
}

/* Discards results, and returns whether the last of them came in time. */
static bool drain(PGconn *connection, int milliseconds)
{
    int64_t deadline = milliseconds_now() + milliseconds;
    while (!discard_input(connection)) {
        int64_t left = deadline - milliseconds_now();
        struct pollfd socket = {.fd = PQsocket(connection), .events = POLLIN};
        if (left <= 0) {
            return false;
        }
        if (poll(&socket, 1, (int)left) > 0) {
            (void)PQconsumeInput(connection);
        }
    }
    return true;
}

static void *send_cancel(void *cancel)
{
    char reason[256];
    (void)PQcancel(cancel, reason, sizeof reason);
    PQfreeCancel(cancel);
    return NULL;
}

/* PQcancel() would wait for ever for a server that has gone silent, so it is left to a thread. */
static bool request_cancel(PGconn *connection)
{
    PGcancel *cancel = PQgetCancel(connection);
    pthread_t thread;
    if (!cancel || !thread_start(&thread, send_cancel, cancel)) {
        PQfreeCancel(cancel);
        return false;
    }
    struct timespec until = time_after(CLOCK_REALTIME, SILENCE_MILLISECONDS);
    if (pthread_timedjoin_np(thread, NULL, &until) != 0) {
        (void)pthread_detach(thread);
        return false;
    }
    return true;
}

/* A query can call set_config(). Servers before 14 do not report this setting. */
static bool may_write(const PGconn *connection)
{
    return string_equal(PQparameterStatus(connection, "default_transaction_read_only"), "off");
}

void postgres_finish(Session *session)
{
    PGconn *connection = connection_of(session);
    PostgresSession *self = (PostgresSession *)session;
    drop_line(self);
    PQclear(self->look_ups.result);
    self->look_ups.result = NULL;
    bool is_idle = drain(connection, GRACE_MILLISECONDS);
    /* A request that comes before the query has begun is lost, hence the repeats. */
    for (int i = 0; i < MOST_CANCELS && !is_idle && request_cancel(connection); i++) {
        is_idle = drain(connection, CANCEL_MILLISECONDS);
    }
    if (is_idle && PQtransactionStatus(connection) == PQTRANS_INERROR) {
        is_idle = PQsendQuery(connection, "ROLLBACK") && drain(connection, CANCEL_MILLISECONDS);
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
