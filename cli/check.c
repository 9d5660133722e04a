#include "base/text.h"
#include "commands.h"
#include "formats/cell.h"
#include "session.h"

#include <stdio.h>

typedef struct Check {
    Session *session;
    size_t problems;
    Strings warnings; /* those shown so far */
    const ConstraintTest *test;
} Check;

static void report(const char *verdict, const char *message)
{
    printf("%-8s %s\n", verdict, message);
    fflush(stdout);
}

static void report_problem(Check *check, const char *message)
{
    check->problems++;
    report("problem", message);
}

static bool contains(Strings strings, const char *wanted)
{
    FOR_EACH (string, strings) {
        if (string_equal(string, wanted)) {
            return true;
        }
    }
    return false;
}

static void report_warnings(Check *check, Strings warnings)
{
    FOR_EACH (warning, warnings) {
        if (!contains(check->warnings, warning)) {
            PUSH(check->session->job, check->warnings, warning);
            report("warning", warning);
        }
    }
}

/* Saved queries are first translated when the tables are listed. */
static void try_tables(Job *job, void *context)
{
    Check *check = context;
    session_load(check->session);
    Tables tables;
    if (!translator_tables(check->session->translator, &tables, job->error)) {
        job_rethrow(job);
    }
    report_warnings(check, translator_warnings(check->session->translator));
    report("ok", string_format(job, "tables for SQL clients: %zu", tables.count));
}

static const char *describe_violation(Job *job, const ConstraintTest *test, const Cell *row)
{
    Text text = {.job = job};
    text_add_format(&text, "%s: %s", test->description, test->violation);
    FOR_EACH (name, test->column_names) {
        text_add_format(&text, "%s %s = ", name_at > 0 ? "," : "", name);
        cell_add_printable(&text, test->types[name_at], row[name_at]);
        text_add(&text, row[name_at].bytes ? "" : "NULL");
    }
    return text_string(&text);
}

static void try_constraint(Job *job, void *context)
{
    Check *check = context;
    const ConstraintTest *test = check->test;
    Stream *stream = session_run(check->session, test->sql, test->types, test->column_names.count);
    const Cell *row = NULL;
    switch (stream_next(stream, &row, job->error)) {
    case STREAM_ROW:
        report_problem(check, describe_violation(job, test, row));
        break;
    case STREAM_END:
        report("ok", test->description);
        break;
    case STREAM_FAILED:
        job_rethrow(job);
    }
}

static void run_check(Call *call)
{
    Job *job = call->job;
    Check check = {.session = session_connect(call)};
    const Dialect *dialect = backend_dialect(check.session->backend);
    report("ok", string_format(job, "connected to %s", dialect->product));

    CheckReport found;
    if (!translator_check(&check.session->options, dialect, &check.session->catalog, job->arena, &found,
                          job->error)) {
        job_rethrow(job);
    }
    FOR_EACH (problem, found.problems) {
        report_problem(&check, problem);
    }
    report_warnings(&check, found.warnings);
    if (check.problems == 0) {
        report("ok", string_format(job, "mapping rules: %zu, classes: %zu, properties: %zu", found.rule_count,
                                   found.class_count, found.property_count));
        if (!job_try(job, try_tables, &check)) {
            report_problem(&check, job->error->message);
        }
    }
    FOR_EACH (test, found.tests) {
        check.test = &test;
        if (!job_try(job, try_constraint, &check)) {
            report_problem(&check, string_format(job, "%s: %s", test.description, job->error->message));
        }
    }
    if (check.problems > 0) {
        job_fail(job, STATE_GENERAL, "found %zu problem%s", check.problems, check.problems == 1 ? "" : "s");
    }
    puts("No problems found.");
}

const Command check_command = {
    .name = "check",
    .summary = "try the connection, mapping and ontology, and test the constraints",
    .details = "Connects, loads the mapping, the ontology and the views, and tests each entry of\n"
               "the constraints file against the data. Reports every problem that it finds, and\n"
               "exits with 1 if there is any.",
    .options = TAKES_KEYS | TAKES_TIMEOUT,
    .run = run_check,
};
