#include "session.h"

#include "base/file.h"
#include "base/text.h"
#include "data_source.h"

#include <errno.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

struct Rows {
    Session *session;
    const Translation *translation;
    Stream *stream; /* NULL if the answer is local */
    size_t lines_read;
    Cell *cells;
    RowBuffer buffer;
};

static atomic_bool told_to_stop;

double monotonic_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

static void note_signal(int number)
{
    (void)number;
    told_to_stop = true;
}

/* The first signal lets the database's work be stopped; the same one again ends the program at once. */
static void catch_signals(void)
{
    static const int numbers[] = {SIGINT, SIGTERM, SIGHUP};
    for (size_t i = 0; i < COUNT_OF(numbers); i++) {
        struct sigaction action;
        if (sigaction(numbers[i], NULL, &action) == 0 && action.sa_handler != SIG_IGN) {
            action = (struct sigaction){.sa_handler = note_signal, .sa_flags = (int)SA_RESETHAND};
            sigaction(numbers[i], &action, NULL);
        }
    }
}

static bool should_stop(void *context, Error *error)
{
    const Session *session = context;
    if (told_to_stop) {
        return !error_set(error, STATE_CANCELLED, "cancelled");
    }
    if (session->deadline > 0 && monotonic_seconds() > session->deadline) {
        return !error_set(error, STATE_TIMED_OUT, "timed out");
    }
    return false;
}

void check_output(Job *job)
{
    if (told_to_stop) {
        job_fail(job, STATE_CANCELLED, "cancelled");
    }
    if (ferror(stdout)) {
        job_fail(job, STATE_GENERAL, "cannot write the output: %s", strerror(errno));
    }
}

void print_warnings(Strings warnings)
{
    FOR_EACH (warning, warnings) {
        print_warning(warning);
    }
}

void print_lines(Strings lines)
{
    FOR_EACH (line, lines) {
        puts(line);
    }
}

static void close_session(void *resource)
{
    Session *session = resource;
    data_source_close(&(DataSource){session->backend, session->translator});
}

Session *session_connect(Call *call)
{
    Job *job = call->job;
    Settings *settings = &call->settings;
    if (!settings->values[SETTING_DSN] && !settings->values[SETTING_BACKEND]) {
        job_fail(job, STATE_WRONG_CALL, "name a database with --backend or --dsn");
    }
    Session *session = NEW(job, Session);
    *session = (Session){.job = job, .interrupt = {should_stop, session}};
    session->deadline = call->timeout > 0 ? monotonic_seconds() + call->timeout : 0;
    job_defer(job, close_session, session);

    BackendOptions backend_options;
    if (!settings_read_dsn(settings, job->error) ||
        !settings_backend_options(settings, &backend_options, job->error) ||
        !settings_translator_options(settings, &session->options, job->error)) {
        job_rethrow(job);
    }
    print_warnings(settings->warnings);
    backend_options.login_timeout = call->timeout;
    session->backend = backend_connect(&backend_options, job->error);
    if (!session->backend) {
        job_rethrow(job);
    }
    session->catalog = backend_catalog(session->backend);
    return session;
}

void session_load(Session *session)
{
    session->translator = translator_open(&session->options, backend_dialect(session->backend),
                                          &session->catalog, session->interrupt, session->job->error);
    if (!session->translator) {
        job_rethrow(session->job);
    }
}

Session *session_open(Call *call)
{
    Session *session = session_connect(call);
    session_load(session);
    print_warnings(translator_warnings(session->translator));
    return session;
}

const char *read_statement(const Call *call)
{
    if (call->operand && call->file) {
        job_fail(call->job, STATE_WRONG_CALL, "give the statement or --file, not both");
    }
    const char *given = call->operand ? call->operand : call->file;
    if (given && !string_equal(given, "-")) {
        return call->file ? file_read_text(call->job, call->file, "query file", NULL) : call->operand;
    }
    if (isatty(STDIN_FILENO)) {
        fputs("Type a statement, then Ctrl-D on a line of its own.\n", stderr);
    }
    return file_read_text(call->job, "/dev/stdin", "query in", NULL);
}

static void release_translation(void *resource)
{
    translation_release(resource);
}

const Translation *session_translate(Session *session, const char *statement)
{
    Request request = {.text = statement, .length = strlen(statement), .interrupt = session->interrupt};
    Translation *translation = translator_translate(session->translator, &request, session->job->error);
    if (!translation) {
        job_rethrow(session->job);
    }
    job_defer(session->job, release_translation, translation);
    return translation;
}

static void close_stream(void *stream)
{
    stream_close(stream);
}

/* Until a query runs there is nothing to stop, and a signal may as well end the program. */
Stream *session_run(Session *session, const char *sql, const ValueType *types, size_t column_count)
{
    catch_signals();
    StreamRequest request = {sql, types, column_count, .interrupt = session->interrupt};
    Stream *stream = backend_open(session->backend, &request, session->job->error);
    if (!stream) {
        job_rethrow(session->job);
    }
    job_defer(session->job, close_stream, stream);
    return stream;
}

static void free_buffer(void *buffer)
{
    row_buffer_free(buffer);
}

Rows *rows_open(Session *session, const Translation *translation)
{
    Job *job = session->job;
    Rows *rows = NEW(job, Rows);
    *rows = (Rows){session, translation, .cells = NEW_ARRAY(job, Cell, translation->column_count)};
    job_defer(job, free_buffer, &rows->buffer);
    if (!translation->local) {
        rows->stream =
            session_run(session, translation->sql, translation->fetched_types, translation->fetched_count);
    }
    return rows;
}

static const Cell *next_line(Rows *rows)
{
    Strings lines = rows->translation->lines;
    if (rows->lines_read == lines.count) {
        return NULL;
    }
    const char *line = lines.items[rows->lines_read++];
    rows->cells[0] = (Cell){line, line ? strlen(line) : 0};
    return rows->cells;
}

const Cell *rows_next(Rows *rows)
{
    Job *job = rows->session->job;
    check_output(job);
    if (should_stop(rows->session, job->error)) {
        job_rethrow(job);
    }
    if (!rows->stream) {
        return next_line(rows);
    }
    const Cell *fetched = NULL;
    StreamStep step = stream_next(rows->stream, &fetched, job->error);
    if (step == STREAM_END) {
        return NULL;
    }
    if (step == STREAM_FAILED ||
        !translation_make_row(rows->translation, fetched, rows->cells, &rows->buffer, job->error)) {
        job_rethrow(job);
    }
    return rows->cells;
}
