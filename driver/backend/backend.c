/* Chooses the route, and keeps the sessions. A second open stream gets a second session. */
#include "backend/catalog/catalog.h"

#include <stdlib.h>
#include <time.h>

enum { MOST_SESSIONS = 16, MOST_IDLE_SESSIONS = 3 };

typedef struct Connecting {
    const Backend *backend;
    Session *session;
    Server *server;
} Connecting;

static void connect_session(Job *job, void *context)
{
    const Connecting *connecting = context;
    const Backend *backend = connecting->backend;
    backend->route->connect(job, connecting->session, &backend->options, connecting->server);
}

/* Setting a session up runs statements, which fail with states of their own. */
static void report_as_failed_connect(const Backend *backend, Error *error)
{
    if (!error_is(error, STATE_LOGIN_REFUSED) && !error_is(error, STATE_NO_MEMORY) &&
        !error_is(error, STATE_TIMED_OUT) && !error_is(error, STATE_CANCELLED)) {
        memcpy(error->state, STATE_CANNOT_CONNECT, sizeof error->state);
    }
    hide_passwords(&backend->options, error);
}

static Session *add_session(Backend *backend, Job *job, Server *server)
{
    Connecting connecting = {backend, calloc(1, backend->route->session_size), server};
    if (!connecting.session) {
        error_set(job->error, STATE_NO_MEMORY, "out of memory");
        return NULL;
    }
    connecting.session->backend = backend;
    if (!job_run(job, connect_session, &connecting)) {
        report_as_failed_connect(backend, job->error);
        backend->route->disconnect(connecting.session);
        return NULL;
    }
    connecting.session->next = backend->sessions;
    backend->sessions = connecting.session;
    return connecting.session;
}

static void remove_session(Backend *backend, Session *session)
{
    Session **link = &backend->sessions;
    while (*link != session) {
        link = &(*link)->next;
    }
    *link = session->next;
    backend->route->disconnect(session);
}

static const Route *route_of(Job *job, const char *address)
{
    if (string_starts_with(address, "sqlite:")) {
        return &sqlite_route;
    }
    if (string_starts_with(address, "postgresql://") || string_starts_with(address, "postgres://")) {
        return &postgres_route;
    }
    if (string_starts_with(address, "dsn:") || address[strcspn(address, "=:")] == '=') {
        return &odbc_route;
    }
    job_fail(job, STATE_CANNOT_CONNECT,
             "Backend must be sqlite:PATH, a postgresql:// URI, dsn:NAME or an ODBC connection string");
}

static DialectKind dialect_named(Job *job, const char *name)
{
    static const struct {
        const char *name;
        DialectKind kind;
    } dialects[] = {{"postgresql", DIALECT_POSTGRES}, {"postgres", DIALECT_POSTGRES},
                    {"sqlite", DIALECT_SQLITE},       {"mariadb", DIALECT_MARIADB},
                    {"mysql", DIALECT_MARIADB},       {"standard", DIALECT_STANDARD}};
    for (size_t i = 0; i < COUNT_OF(dialects); i++) {
        if (string_equal_folded(name, dialects[i].name)) {
            return dialects[i].kind;
        }
    }
    job_fail(job, STATE_CANNOT_CONNECT,
             "Dialect must be auto, postgresql, sqlite, mariadb, mysql or standard, not \"%s\"", name);
}

/* A database that we know takes its own dialect or the standard one; any other takes what the user says. */
static void force_dialect(Job *job, Backend *backend, const char *name)
{
    Server *server = &backend->server;
    DialectKind kind = dialect_named(job, name);
    if (server->kind != DIALECT_STANDARD && kind != DIALECT_STANDARD && kind != server->kind) {
        job_fail(job, STATE_CANNOT_CONNECT, "Dialect is %s, but the backend is %s", name,
                 server->dialect.product);
    }
    server->dialect.kind = kind;
    server->dialect.lacks_escapes = backend->route != &odbc_route;
    server->dialect.has_our_functions &= kind == DIALECT_SQLITE;
    server->dialect.is_mysql |= string_equal_folded(name, "mysql") && server->kind == DIALECT_STANDARD;
}

static const char *copy_if_given(Job *job, const char *string)
{
    return string && *string ? string_copy(job, string) : NULL;
}

static void open_backend(Job *job, void *context)
{
    Backend *backend = context;
    BackendOptions *options = &backend->options;
    options->address = string_copy(job, options->address ? options->address : "");
    options->user = copy_if_given(job, options->user);
    options->password = copy_if_given(job, options->password);
    options->dialect =
        string_equal_folded(options->dialect, "auto") ? NULL : copy_if_given(job, options->dialect);
    backend->route = route_of(job, options->address);
    if (!add_session(backend, job, &backend->server)) {
        job_rethrow(job);
    }
    backend->server.dialect.kind = backend->server.kind;
    if (options->dialect) {
        force_dialect(job, backend, options->dialect);
    }
}

Backend *backend_connect(const BackendOptions *options, Error *error)
{
    Backend *backend = calloc(1, sizeof *backend);
    if (!backend) {
        error_set(error, STATE_NO_MEMORY, "out of memory");
        return NULL;
    }
    backend->options = *options;
    backend->timeout = options->login_timeout;
    Job job = {.arena = &backend->arena, .error = error};
    if (!job_run(&job, open_backend, backend)) {
        backend_disconnect(backend);
        return NULL;
    }
    return backend;
}

void backend_disconnect(Backend *backend)
{
    if (!backend) {
        return;
    }
    while (backend->sessions) {
        remove_session(backend, backend->sessions);
    }
    watch_forget(&backend->watch);
    arena_free(&backend->arena);
    free(backend);
}

const Dialect *backend_dialect(const Backend *backend)
{
    return &backend->server.dialect;
}

const char *backend_database_name(const Backend *backend)
{
    return backend->server.database_name;
}

void backend_expect_timeout(Backend *backend, unsigned seconds)
{
    backend->timeout = seconds;
}

bool backend_is_dead(Backend *backend)
{
    for (Session *session = backend->sessions; session && backend->route->is_dead; session = session->next) {
        backend->is_lost |= backend->route->is_dead(session);
    }
    return backend->is_lost;
}

static Session *first_idle(const Backend *backend)
{
    Session *session = backend->sessions;
    while (session && session->reader) {
        session = session->next;
    }
    return session;
}

static size_t count_sessions(const Backend *backend, bool only_idle)
{
    size_t count = 0;
    for (const Session *session = backend->sessions; session; session = session->next) {
        count += !only_idle || !session->reader;
    }
    return count;
}

/* A short result that was left open has usually arrived whole, and need not keep its session. */
static Session *reclaim_session(Backend *backend)
{
    Session *next = NULL;
    for (Session *session = backend->sessions; session && !first_idle(backend); session = next) {
        next = session->next;
        stream_read_ready(session->reader);
    }
    return first_idle(backend);
}

static Session *add_another_session(Backend *backend, Interrupt interrupt, Error *error)
{
    Arena arena = {0};
    Job job = {.arena = &arena, .error = error, .interrupt = interrupt};
    Server known_already = backend->server;
    Session *session = add_session(backend, &job, &known_already);
    arena_free(&arena);
    return session;
}

Session *backend_idle_session(Backend *backend, Interrupt interrupt, Error *error)
{
    while (!backend->is_lost) {
        Session *session = reclaim_session(backend);
        if (session) {
            return session;
        }
        if (count_sessions(backend, false) < MOST_SESSIONS) {
            session = add_another_session(backend, interrupt, error);
            if (session || interrupt_fires(interrupt, error) || !backend->sessions ||
                error_is(error, STATE_NO_MEMORY)) {
                return session;
            }
        }
        /* No more sessions are to be had, so one must be freed. */
        if (!stream_read_all(backend->sessions->reader, interrupt, error)) {
            return NULL;
        }
    }
    error_set(error, STATE_CONNECTION_LOST, "the connection to %s was lost", backend->server.dialect.product);
    return NULL;
}

void backend_release(Backend *backend, Session *session)
{
    session->reader = NULL;
    if (session->is_spoilt || count_sessions(backend, true) > MOST_IDLE_SESSIONS) {
        remove_session(backend, session);
    }
}

int64_t milliseconds_now(void)
{
    struct timespec now = {0};
    (void)clock_gettime(CLOCK_MONOTONIC, &now);
    return (int64_t)now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

bool check_column_count(size_t found, size_t expected, Error *error)
{
    return found == expected ||
           error_set(error, STATE_GENERAL, "the database gave %zu columns in place of %zu", found, expected);
}
