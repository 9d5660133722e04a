#include "commands.h"
#include "formats/formats.h"

#include <stdio.h>
#include <unistd.h>

enum { QUADS_BETWEEN_LOOKS = 1024 };
#define SECONDS_BETWEEN_UPDATES 0.2

/* One statement, so that all graphs come from one snapshot and agree on their blank nodes. */
static const char every_quad[] = "SELECT ?s ?p ?o ?g { { ?s ?p ?o } UNION { GRAPH ?g { ?s ?p ?o } } }";

typedef struct Progress {
    size_t quads;
    double started, updated;
} Progress;

static void show_progress(Progress *progress)
{
    progress->updated = monotonic_seconds();
    fprintf(stderr, "\r\033[K%zu quads in %.1f s", progress->quads, progress->updated - progress->started);
}

/* Ends the line, before any message of failure too. */
static void end_progress(void *resource)
{
    show_progress(resource);
    fputc('\n', stderr);
}

static void run_export(Call *call)
{
    call->settings.values[SETTING_TERMS] = "ntriples";
    Session *session = session_open(call);
    const Translation *translation = session_translate(session, every_quad);

    Progress *progress = NEW(call->job, Progress);
    progress->started = monotonic_seconds();
    bool is_watched = isatty(STDERR_FILENO) && !isatty(STDOUT_FILENO);
    if (is_watched) {
        fputs("waiting for the database", stderr);
        job_defer(call->job, end_progress, progress);
    }
    Rows *rows = rows_open(session, translation);
    for (const Cell *quad = rows_next(rows); quad; quad = rows_next(rows)) {
        print_statement(quad, translation->column_count);
        progress->quads++;
        if (is_watched && progress->quads % QUADS_BETWEEN_LOOKS == 0 &&
            monotonic_seconds() - progress->updated > SECONDS_BETWEEN_UPDATES) {
            show_progress(progress);
        }
    }
}

const Command export_command = {
    .name = "export",
    .summary = "write the whole graph as N-Quads",
    .details = "Streams the default graph and every named graph to standard output as N-Quads.\n"
               "When that is redirected, a terminal shows the count so far.",
    .options = TAKES_KEYS | TAKES_TIMEOUT,
    .run = run_export,
};
