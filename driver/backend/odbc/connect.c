/* Connecting through the nested driver. */
#include "backend/odbc/odbc.h"
#include "backend/thread.h"

#include <locale.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

enum { CANCEL_LOGIN_SECONDS = 5 };

/* psqlODBC calls setlocale() as it connects. That must be undone, and not happen in two threads at once. */
static bool connect_in_turn(const Manager *manager, Login login, const Link *link, Error *error)
{
    static pthread_mutex_t turn = PTHREAD_RECURSIVE_MUTEX_INITIALIZER_NP; /* a backend may be this driver */
    struct timespec until = time_after(CLOCK_REALTIME, 0);
    until.tv_sec += login.timeout;
    if ((login.timeout > 0 ? pthread_mutex_timedlock(&turn, &until) : pthread_mutex_lock(&turn)) != 0) {
        return error_set(error, STATE_TIMED_OUT, "the login timed out behind another thread's");
    }
    char before[256];
    (void)snprintf(before, sizeof before, "%s", setlocale(LC_CTYPE, NULL));
    SQLRETURN result = manager->DriverConnect(link->connection, NULL, (SQLCHAR *)login.connection_string,
                                              SQL_NTS, NULL, 0, NULL, SQL_DRIVER_NOPROMPT);
    if (!string_equal(before, setlocale(LC_CTYPE, NULL))) {
        (void)setlocale(LC_CTYPE, before);
    }
    pthread_mutex_unlock(&turn);
    return SQL_SUCCEEDED(result) || odbc_fail_to_connect(manager, link, error);
}

bool link_open(const Manager *manager, Login login, Link *link, Error *error)
{
    if (!SQL_SUCCEEDED(manager->AllocHandle(SQL_HANDLE_ENV, SQL_NULL_HANDLE, &link->environment)) ||
        !SQL_SUCCEEDED(
            manager->SetEnvAttr(link->environment, SQL_ATTR_ODBC_VERSION, (SQLPOINTER)SQL_OV_ODBC3, 0)) ||
        !SQL_SUCCEEDED(manager->AllocHandle(SQL_HANDLE_DBC, link->environment, &link->connection))) {
        return error_set(error, STATE_NO_MEMORY, "out of memory");
    }
    if (login.timeout > 0) {
        (void)manager->SetConnectAttr(link->connection, SQL_ATTR_LOGIN_TIMEOUT,
                                      (SQLPOINTER)(SQLULEN)login.timeout, 0);
    }
    link->is_connected = connect_in_turn(manager, login, link, error);
    return link->is_connected &&
           (SQL_SUCCEEDED(manager->AllocHandle(SQL_HANDLE_STMT, link->connection, &link->statement)) ||
            odbc_fail_to_connect(manager, link, error));
}

void link_close(const Manager *manager, Link *link)
{
    if (link->statement) {
        (void)manager->FreeHandle(SQL_HANDLE_STMT, link->statement);
    }
    if (link->is_connected) {
        (void)manager->Disconnect(link->connection);
    }
    if (link->connection) {
        (void)manager->FreeHandle(SQL_HANDLE_DBC, link->connection);
    }
    if (link->environment) {
        (void)manager->FreeHandle(SQL_HANDLE_ENV, link->environment);
    }
    *link = (Link){0};
}

/* A connect that is under way on this thread. Its backend may be one of our own data sources. */
typedef struct Attempt {
    const struct Attempt *outer;
    const char *address;
    unsigned depth;
} Attempt;

static _Thread_local const Attempt *innermost_attempt;

static unsigned depth_of_attempt(Job *job, const char *address)
{
    for (const Attempt *attempt = innermost_attempt; attempt; attempt = attempt->outer) {
        if (string_equal(attempt->address, address)) {
            job_fail(job, STATE_CANNOT_CONNECT,
                     "a data source names itself as its Backend, directly or through others");
        }
    }
    unsigned depth = innermost_attempt ? innermost_attempt->depth + 1 : 1;
    if (depth > MOST_NESTING) {
        job_fail(job, STATE_CANNOT_CONNECT, "data sources name each other as Backend more than %d deep",
                 MOST_NESTING);
    }
    return depth;
}

static Login login_within(Job *job, OdbcSession *session, BackendOptions options, unsigned timeout)
{
    options.login_timeout = timeout;
    return (Login){odbc_keep(job, session, odbc_connection_string(job, &options, &session->driver)), timeout};
}

static void open_session(Job *job, Session *session, const BackendOptions *options, Server *server)
{
    OdbcSession *self = (OdbcSession *)session;
    server->nesting = server->nesting ? server->nesting : depth_of_attempt(job, options->address);
    self->manager = manager_at_depth(server->nesting, job->error);
    if (!self->manager) {
        job_rethrow(job);
    }
    self->login = login_within(job, self, *options,
                               options->login_timeout ? options->login_timeout : session->backend->timeout);
    self->cancel_login = login_within(job, self, *options, CANCEL_LOGIN_SECONDS);
    self->sentry = (Sentry){.cancel = odbc_cancel, .context = self};

    Attempt attempt = {innermost_attempt, options->address, server->nesting};
    innermost_attempt = &attempt;
    bool is_open = link_open(self->manager, self->login, &self->link, job->error);
    innermost_attempt = attempt.outer;
    if (!is_open && error_is(job->error, STATE_LOGIN_REFUSED) &&
        odbc_trims_password(job, options, self->driver)) {
        job_fail(job, STATE_LOGIN_REFUSED,
                 "%s; MariaDB's driver drops the spaces around a password, so it cannot log in with this one",
                 string_copy(job, job->error->message));
    }
    if (!is_open) {
        job_rethrow(job);
    }
    odbc_prepare_session(job, self, options, server);
}

const char *odbc_keep(Job *job, OdbcSession *session, const char *string)
{
    size_t size = strlen(string) + 1;
    char *copy = arena_alloc(&session->arena, size);
    if (!copy) {
        job_fail(job, STATE_NO_MEMORY, "out of memory");
    }
    return memcpy(copy, string, size);
}

static void *free_session(void *session)
{
    OdbcSession *self = session;
    if (self->errand.is_abandoned) {
        (void)pthread_join(self->errand.thread, NULL);
        (void)odbc_end_statement(self);
    }
    sentry_free(&self->sentry);
    if (self->decoy) {
        (void)self->manager->FreeHandle(SQL_HANDLE_STMT, self->decoy);
    }
    link_close(self->manager, &self->link);
    packet_free(&self->sql);
    packet_free(&self->fetcher.memory);
    arena_free(&self->arena);
    free(self);
    return NULL;
}

static void close_session(Session *session)
{
    pthread_t closer;
    if (((OdbcSession *)session)->errand.is_abandoned && thread_start(&closer, free_session, session)) {
        (void)pthread_detach(closer);
    } else {
        (void)free_session(session);
    }
}

const Route odbc_route = {
    .session_size = sizeof(OdbcSession),
    .connect = open_session,
    .disconnect = close_session,
    .start = odbc_start,
    .next = odbc_next,
    .finish = odbc_finish,
    .is_ready = odbc_is_ready,
    .describe = odbc_describe,
};
