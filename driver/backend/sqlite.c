/* The route to SQLite, embedded. */
#include "backend/catalog/catalog.h"
#include "backend/sqlite_functions.h"
#include "plan/evaluate.h"

#include <math.h>
#include <sqlite3.h>
#include <stdlib.h>

enum { STEPS_BETWEEN_POLLS = 20000, BUSY_MILLISECONDS = 10, MOST_BUSY_WAITS = 500 };

typedef struct SqliteSession {
    Session session;
    sqlite3 *database;
    sqlite3_stmt *statement;
    const ValueType *types;
    int column_count;

    /* For the call in progress. */
    Interrupt interrupt;
    Error *error;
    bool was_interrupted;
} SqliteSession;

static int on_progress(void *context)
{
    SqliteSession *self = context;
    self->was_interrupted = self->was_interrupted || interrupt_fires(self->interrupt, self->error);
    return self->was_interrupted;
}

/* Waits a while for a writer to finish. */
static int on_busy(void *context, int waits)
{
    if (waits >= MOST_BUSY_WAITS || on_progress(context)) {
        return 0;
    }
    (void)sqlite3_sleep(BUSY_MILLISECONDS);
    return 1;
}

static void begin_call(SqliteSession *self, Interrupt interrupt, Error *error)
{
    self->interrupt = interrupt;
    self->error = error;
    self->was_interrupted = false;
}

static bool fail(const SqliteSession *self)
{
    if (self->was_interrupted) {
        return false;
    }
    const char *message = sqlite3_errmsg(self->database);
    bool has_no_memory = sqlite3_errcode(self->database) == SQLITE_NOMEM;
    return error_set(self->error, has_no_memory ? STATE_NO_MEMORY : sqlite_error_state(message), "SQLite: %s",
                     message);
}

static bool prepare(SqliteSession *self, const char *sql)
{
    const char *rest = NULL;
    if (sqlite3_prepare_v2(self->database, sql, -1, &self->statement, &rest) != SQLITE_OK) {
        return fail(self);
    }
    if (!self->statement || rest[strspn(rest, " \t\r\n;")] != '\0') {
        return error_set(self->error, STATE_SYNTAX, "SQLite: expected one statement");
    }
    return sqlite3_stmt_readonly(self->statement) ||
           error_set(self->error, STATE_READ_ONLY, "SQLite: the statement would write");
}

static void finish(Session *session)
{
    SqliteSession *self = (SqliteSession *)session;
    begin_call(self, (Interrupt){0}, NULL);
    (void)sqlite3_finalize(self->statement);
    self->statement = NULL;
}

static bool configure(SqliteSession *self)
{
    enum { DBCONFIG_FP_DIGITS = 1023 }; /* from 3.52, whose default is 17; older ones refuse it, and use 15 */
    sqlite3 *database = self->database;
    (void)sqlite3_db_config(database, DBCONFIG_FP_DIGITS, SQLITE_EXACT_DIGITS, NULL);
    (void)sqlite3_limit(database, SQLITE_LIMIT_ATTACHED, 0);
    (void)sqlite3_db_config(database, SQLITE_DBCONFIG_DQS_DML, 0, NULL);
    (void)sqlite3_busy_handler(database, on_busy, self);
    sqlite3_progress_handler(database, STEPS_BETWEEN_POLLS, on_progress, self);
    return sqlite_add_functions(database) &&
           sqlite3_exec(database, "PRAGMA query_only = ON; PRAGMA cache_size = -8192", NULL, NULL, NULL) ==
               SQLITE_OK &&
           prepare(self, "PRAGMA encoding") && sqlite3_step(self->statement) == SQLITE_ROW;
}

static _Noreturn void fail_to_open(Job *job, sqlite3 *database, const char *path)
{
    if (sqlite3_errcode(database) == SQLITE_NOMEM || sqlite3_errcode(database) == SQLITE_OK) {
        job_fail(job, STATE_NO_MEMORY, "out of memory");
    }
    char buffer[128];
    int cause = sqlite3_errcode(database) == SQLITE_CANTOPEN ? sqlite3_system_errno(database) : 0;
    job_fail(job, STATE_CANNOT_CONNECT, "SQLite: %s: %s%s%s", path, sqlite3_errmsg(database),
             cause ? ": " : "", cause ? strerror_r(cause, buffer, sizeof buffer) : "");
}

static void open_file(Job *job, Session *session, const BackendOptions *options, Server *server)
{
    SqliteSession *self = (SqliteSession *)session;
    const char *path = options->address + strlen("sqlite:");
    if (!*path) {
        job_fail(job, STATE_CANNOT_CONNECT, "Backend names no file after sqlite:");
    }
    /* With ./ before it, neither :memory: nor file: means anything but a file. */
    const char *file = *path == '/' ? path : string_format(job, "./%s", path);
    begin_call(self, job->interrupt, job->error);
    if (sqlite3_open_v2(file, &self->database, SQLITE_OPEN_READONLY | SQLITE_OPEN_NOMUTEX, NULL) !=
            SQLITE_OK ||
        !configure(self)) {
        fail_to_open(job, self->database, path);
    }
    sqlite_identify(server, sqlite3_libversion(), (const char *)sqlite3_column_text(self->statement, 0));
    server->dialect.has_our_functions = true;
    server->database_name = string_copy(job, strrchr(file, '/') + 1);
    finish(session);
}

static void close_file(Session *session)
{
    finish(session);
    (void)sqlite3_close(((SqliteSession *)session)->database);
    free(session);
}

static bool start(Session *session, const StreamRequest *request, Error *error)
{
    SqliteSession *self = (SqliteSession *)session;
    begin_call(self, request->interrupt, error);
    self->types = request->types;
    self->column_count = (int)request->column_count;
    return prepare(self, request->sql) &&
           check_column_count((size_t)sqlite3_column_count(self->statement), request->column_count, error);
}

/* Adds units / 10^scale. Much quicker than SQLite's own formatting, which also allocates. */
static bool add_scaled(Packet *row, int64_t units, int scale, Error *error)
{
    char text[32];
    char *end = text + sizeof text;
    char *at = end;
    uint64_t rest = units < 0 ? -(uint64_t)units : (uint64_t)units;
    for (; scale > 1 && rest % 10 == 0; scale--) {
        rest /= 10;
    }
    do {
        *--at = (char)('0' + rest % 10);
        rest /= 10;
        if (--scale == 0) {
            *--at = '.';
        }
    } while (rest > 0 || scale >= 0);
    if (units < 0) {
        *--at = '-';
    }
    return packet_add(row, at, (size_t)(end - at), error);
}

static bool add_bytes(Packet *row, sqlite3_value *value, ValueType type, Error *error)
{
    const void *bytes = type == TYPE_BINARY ? sqlite3_value_blob(value) : sqlite3_value_text(value);
    size_t length = (size_t)sqlite3_value_bytes(value);
    if (!bytes && (type != TYPE_BINARY || length > 0)) {
        return error_set(error, STATE_NO_MEMORY, "out of memory");
    }
    return packet_add(row, bytes ? bytes : "", length, error);
}

/* A double keeps every digit. A decimal keeps the 15 that SQLite promises, as its cast to text does. */
static bool add_real(Packet *row, sqlite3_value *value, ValueType type, Error *error)
{
    enum { SHORT_SCALE = 4 };
    static const double unit = 1e4;
    static const double most_short = 1e11;
    double real = sqlite3_value_double(value);
    if (real != 0 && fabs(real) < most_short) {
        int64_t units = llrint(real * unit);
        if ((double)units / unit == real) {
            return add_scaled(row, units, SHORT_SCALE, error);
        }
    }
    return type == TYPE_DOUBLE ? packet_add_double(row, real, error) : add_bytes(row, value, type, error);
}

static bool add_value(Packet *row, sqlite3_value *value, ValueType type, Error *error)
{
    switch (sqlite3_value_type(value)) {
    case SQLITE_NULL:
        return packet_add(row, NULL, 0, error);
    case SQLITE_INTEGER:
        return add_scaled(row, sqlite3_value_int64(value), 0, error);
    case SQLITE_FLOAT:
        return add_real(row, value, type, error);
    case SQLITE_BLOB: /* a long number is ASCII, whatever the database's encoding */
        return add_bytes(row, value, type_is_numeric(type) ? TYPE_BINARY : type, error);
    default:
        return add_bytes(row, value, type, error);
    }
}

static StreamStep next(Session *session, Packet *row, Interrupt interrupt, Error *error)
{
    SqliteSession *self = (SqliteSession *)session;
    begin_call(self, interrupt, error);
    int status = sqlite3_step(self->statement);
    if (status == SQLITE_DONE) {
        return STREAM_END;
    }
    if (status != SQLITE_ROW) {
        fail(self);
        return STREAM_FAILED;
    }
    for (int i = 0; i < self->column_count; i++) {
        if (!add_value(row, sqlite3_column_value(self->statement, i), self->types[i], error)) {
            return STREAM_FAILED;
        }
    }
    return STREAM_ROW;
}

static Fields describe(Job *job, Session *session, const char *sql)
{
    SqliteSession *self = (SqliteSession *)session;
    begin_call(self, job->interrupt, job->error);
    if (!prepare(self, sql)) {
        job_rethrow(job);
    }
    Fields fields = {0};
    for (int i = 0; i < sqlite3_column_count(self->statement); i++) {
        const char *name = sqlite3_column_name(self->statement, i);
        const char *declared = sqlite3_column_decltype(self->statement, i);
        if (!name) {
            job_fail(job, STATE_NO_MEMORY, "out of memory");
        }
        PUSH(
            job, fields,
            (Field){.name = string_copy(job, name), .type_name = string_copy(job, declared ? declared : "")});
    }
    return fields;
}

const Route sqlite_route = {
    .session_size = sizeof(SqliteSession),
    .connect = open_file,
    .disconnect = close_file,
    .start = start,
    .next = next,
    .finish = finish,
    .describe = describe,
};
