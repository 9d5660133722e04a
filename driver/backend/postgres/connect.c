#include "backend/catalog/catalog.h"
#include "backend/postgres/postgres.h"

#include <poll.h>
#include <stdlib.h>

static void ignore_notice(void *context, const PGresult *notice)
{
    (void)context;
    (void)notice;
}

static bool starts_with_sqlstate(const char *text)
{
    enum { STATE_LENGTH = 5 };
    return strspn(text, "0123456789ABCDEFPXZ") == STATE_LENGTH && text[STATE_LENGTH] == ':';
}

/* Only the verbose message holds the SQLSTATE. Its lines are joined, without the server's source location. */
static _Noreturn void fail_to_connect(Job *job, const PGconn *connection)
{
    const char *state = PQconnectionNeedsPassword(connection) ? STATE_LOGIN_REFUSED : STATE_CANNOT_CONNECT;
    Text reason = {.job = job};
    for (const char *line = PQerrorMessage(connection); *line; line += strspn(line, "\n\t ")) {
        const char *text = string_slice(job, line, strcspn(line, "\n"));
        const char *code = strstr(text, ":  ");
        if (code && starts_with_sqlstate(code + 3) && string_starts_with(code + 3, "28")) {
            state = STATE_LOGIN_REFUSED;
        }
        if (!string_starts_with(text, "LOCATION:")) {
            text_add_format(&reason, " %s", text);
        }
        line += strlen(text);
    }
    job_fail(job, state, "PostgreSQL:%s", text_string(&reason));
}

static void free_options(void *options)
{
    PQconninfoFree(options);
}

/* The URI's connect_timeout, which libpq leaves to whoever polls. */
static unsigned own_timeout(Job *job, PGconn *connection)
{
    PQconninfoOption *options = PQconninfo(connection);
    job_defer(job, free_options, options);
    for (const PQconninfoOption *option = options; option && option->keyword; option++) {
        if (string_equal(option->keyword, "connect_timeout")) {
            return (unsigned)cell_number(option->val);
        }
    }
    return 0;
}

typedef struct Login {
    int64_t deadline; /* 0 for none */
    Interrupt interrupt;
} Login;

static bool login_is_over(void *context, Error *error)
{
    const Login *login = context;
    if (login->deadline && milliseconds_now() >= login->deadline) {
        return !error_set(error, STATE_TIMED_OUT, "PostgreSQL did not answer within the login time-out");
    }
    return interrupt_fires(login->interrupt, error);
}

static void log_in(Job *job, PGconn *connection, unsigned timeout)
{
    timeout = timeout ? timeout : own_timeout(job, connection);
    Login login = {timeout ? milliseconds_now() + (int64_t)timeout * 1000 : 0, job->interrupt};
    PostgresPollingStatusType status = PGRES_POLLING_WRITING;
    while (status != PGRES_POLLING_OK) {
        if (status == PGRES_POLLING_FAILED || PQstatus(connection) == CONNECTION_BAD) {
            fail_to_connect(job, connection);
        }
        if (!postgres_wait(connection, status == PGRES_POLLING_READING ? POLLIN : POLLOUT,
                           (Interrupt){login_is_over, &login}, job->error)) {
            job_rethrow(job);
        }
        status = PQconnectPoll(connection);
    }
}

static void open_connection(Job *job, Session *session, const BackendOptions *options, Server *server)
{
    /* Each overrides those before it, and a NULL value is skipped. */
    const char *const keys[] = {"fallback_application_name", "dbname", "user", "password",
                                "client_encoding",           NULL};
    const char *const values[] = {"sparqlodbc",      options->address, options->user,
                                  options->password, "UTF8",           NULL};
    PGconn *connection = PQconnectStartParams(keys, values, true);
    if (!connection) {
        job_fail(job, STATE_NO_MEMORY, "out of memory");
    }
    ((PostgresSession *)session)->connection = connection;
    (void)PQsetNoticeReceiver(connection, ignore_notice, NULL);
    (void)PQsetErrorVerbosity(connection, PQERRORS_VERBOSE);
    log_in(job, connection, options->login_timeout);
    (void)PQsetErrorVerbosity(connection, PQERRORS_TERSE);
    const char *setup = string_format(job, "%s; SELECT " POSTGRES_LACKS_ICU, postgres_session_settings);
    const PGresult *answer = postgres_await(job, connection, PQsendQuery(connection, setup));
    postgres_identify(server, (unsigned)PQserverVersion(connection),
                      PQparameterStatus(connection, "server_encoding"));
    server->dialect.lacks_icu = cell_is_true(PQgetvalue(answer, 0, 0));
    server->database_name = string_copy(job, PQdb(connection));
}

static void close_connection(Session *session)
{
    PostgresSession *self = (PostgresSession *)session;
    look_ups_free(&self->look_ups);
    PQfinish(self->connection);
    free(session);
}

static bool is_dead(Session *session)
{
    PGconn *connection = ((PostgresSession *)session)->connection;
    struct pollfd socket = {.fd = PQsocket(connection), .events = POLLRDHUP};
    return PQstatus(connection) == CONNECTION_BAD || poll(&socket, 1, 0) > 0;
}

const Route postgres_route = {
    .session_size = sizeof(PostgresSession),
    .connect = open_connection,
    .disconnect = close_connection,
    .start = postgres_start,
    .next = postgres_next,
    .finish = postgres_finish,
    .is_ready = postgres_is_ready,
    .is_dead = is_dead,
    .describe = postgres_describe,
};
