/* Connecting through the nested driver, and reading its diagnostics. */
#include "backend/odbc/odbc.h"

#include <locale.h>
#include <pthread.h>
#include <stdio.h>

typedef struct Diagnostic {
    char state[6];
    SQLINTEGER code;
    char text[sizeof(Error){0}.message + 100];
    const char *message; /* the text, without the [names] of those who passed it on */
} Diagnostic;

static void read_diagnostic(const Manager *manager, SQLSMALLINT type, SQLHANDLE handle, Diagnostic *found)
{
    *found = (Diagnostic){.state = STATE_GENERAL, .text = "the backend's driver gave no reason"};
    SQLSMALLINT length = 0;
    (void)manager->GetDiagRec(type, handle, 1, (SQLCHAR *)found->state, &found->code, (SQLCHAR *)found->text,
                              sizeof found->text, &length);
    for (char *at = found->text; (at = strchr(at, '\n')) != NULL;) {
        *at = ' ';
    }
    found->message = found->text;
    while (*found->message == '[' && strchr(found->message, ']')) {
        found->message = strchr(found->message, ']') + 1;
    }
}

static bool is_dead(const OdbcSession *session)
{
    SQLULEN dead = SQL_CD_FALSE;
    SQLRETURN status =
        session->manager->GetConnectAttr(session->link.connection, SQL_ATTR_CONNECTION_DEAD, &dead, 0, NULL);
    return SQL_SUCCEEDED(status) && dead == SQL_CD_TRUE;
}

static const char *error_state(const OdbcSession *session, const Diagnostic *found)
{
    static const char *const passed_on[] = {"21000", "22", "42", "25006", "54001", "HY001", "HYC00", "HYT00"};
    if (string_starts_with(found->state, "08") || string_starts_with(found->state, "57P") ||
        is_dead(session)) {
        return STATE_CONNECTION_LOST;
    }
    if (session->kind == DIALECT_POSTGRES && !string_starts_with(found->state, "HY")) {
        return postgres_error_state(found->state);
    }
    if (session->kind == DIALECT_SQLITE) {
        return sqlite_error_state(found->message);
    }
    if (session->kind == DIALECT_MARIADB && mariadb_error_state(found->code)) {
        return mariadb_error_state(found->code);
    }
    for (size_t i = 0; i < COUNT_OF(passed_on); i++) {
        if (string_starts_with(found->state, passed_on[i])) {
            return found->state;
        }
    }
    return STATE_GENERAL;
}

bool odbc_fail(const OdbcSession *session, Error *error)
{
    Diagnostic found;
    read_diagnostic(session->manager, SQL_HANDLE_STMT, session->link.statement, &found);
    return error_set(error, error_state(session, &found), "%s: %s", session->product, found.message);
}

/* psqlODBC gives 08001 for everything. */
static bool is_login_refused(const Diagnostic *found)
{
    return string_starts_with(found->state, "28") || strstr(found->message, "authentication failed") ||
           strstr(found->message, "no password supplied") || strstr(found->message, "no pg_hba.conf entry") ||
           strstr(found->message, "FATAL:  role \"");
}

static bool fail_to_connect(const Manager *manager, const Link *link, Error *error)
{
    Diagnostic found;
    read_diagnostic(manager, SQL_HANDLE_DBC, link->connection, &found);
    const char *state = is_login_refused(&found) ? STATE_LOGIN_REFUSED : STATE_CANNOT_CONNECT;
    bool is_passed_on =
        string_equal(found.state, STATE_TIMED_OUT) || string_equal(found.state, STATE_NO_MEMORY);
    return error_set(error, is_passed_on ? found.state : state, "Backend: %s", found.message);
}

/* psqlODBC calls setlocale() as it connects. That must not happen in two threads at once, and must be undone.
 */
static bool connect_in_turn(const OdbcSession *session, const Link *link)
{
    static pthread_mutex_t turn = PTHREAD_RECURSIVE_MUTEX_INITIALIZER_NP; /* a backend may be this driver */
    char before[256];
    pthread_mutex_lock(&turn);
    (void)snprintf(before, sizeof before, "%s", setlocale(LC_CTYPE, NULL));
    SQLRETURN result =
        session->manager->DriverConnect(link->connection, NULL, (SQLCHAR *)session->connection_string,
                                        SQL_NTS, NULL, 0, NULL, SQL_DRIVER_NOPROMPT);
    if (!string_equal(before, setlocale(LC_CTYPE, NULL))) {
        (void)setlocale(LC_CTYPE, before);
    }
    pthread_mutex_unlock(&turn);
    return SQL_SUCCEEDED(result);
}

bool link_open(const OdbcSession *session, Link *link, Error *error)
{
    const Manager *manager = session->manager;
    if (!SQL_SUCCEEDED(manager->AllocHandle(SQL_HANDLE_ENV, SQL_NULL_HANDLE, &link->environment)) ||
        !SQL_SUCCEEDED(
            manager->SetEnvAttr(link->environment, SQL_ATTR_ODBC_VERSION, (SQLPOINTER)SQL_OV_ODBC3, 0)) ||
        !SQL_SUCCEEDED(manager->AllocHandle(SQL_HANDLE_DBC, link->environment, &link->connection))) {
        return error_set(error, STATE_NO_MEMORY, "out of memory");
    }
    if (session->login_timeout > 0) {
        (void)manager->SetConnectAttr(link->connection, SQL_ATTR_LOGIN_TIMEOUT,
                                      (SQLPOINTER)(SQLULEN)session->login_timeout, 0);
    }
    link->is_connected = connect_in_turn(session, link);
    return (link->is_connected &&
            SQL_SUCCEEDED(manager->AllocHandle(SQL_HANDLE_STMT, link->connection, &link->statement))) ||
           fail_to_connect(manager, link, error);
}

void link_close(const OdbcSession *session, Link *link)
{
    const Manager *manager = session->manager;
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

static void open_session(Job *job, Session *session, const BackendOptions *options, Server *server)
{
    OdbcSession *self = (OdbcSession *)session;
    server->nesting = server->nesting ? server->nesting : depth_of_attempt(job, options->address);
    self->manager = manager_at_depth(job, server->nesting);
    self->connection_string = odbc_keep(job, self, odbc_connection_string(job, options, &self->driver));
    self->login_timeout = options->login_timeout;
    self->sentry = (Sentry){.cancel = odbc_cancel, .context = self};

    Attempt attempt = {innermost_attempt, options->address, server->nesting};
    innermost_attempt = &attempt;
    bool is_open = link_open(self, &self->link, job->error);
    innermost_attempt = attempt.outer;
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

static void close_session(Session *session)
{
    OdbcSession *self = (OdbcSession *)session;
    sentry_free(&self->sentry);
    if (self->decoy) {
        (void)self->manager->FreeHandle(SQL_HANDLE_STMT, self->decoy);
    }
    link_close(self, &self->link);
    packet_free(&self->fetcher.memory);
    arena_free(&self->arena);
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
