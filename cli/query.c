#include "base/text.h"
#include "commands.h"
#include "formats/formats.h"

typedef struct Format {
    const char *name;
    void (*print)(Answer *answer);
    bool only_graphs;
} Format;

static const Format formats[] = {
    {"table", print_table, false},  {"csv", print_csv, false}, {"tsv", print_tsv, false},
    {"json", print_json, false},    {"xml", print_xml, false}, {"ntriples", print_ntriples, true},
    {"turtle", print_turtle, true},
};

static const Format *find_format(const Call *call)
{
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        if (!call->format || string_equal_folded(call->format, formats[i].name)) {
            return &formats[i];
        }
    }
    job_fail(call->job, STATE_WRONG_CALL,
             "--format is table, csv, tsv, json, xml, ntriples or turtle, not %s", call->format);
}

static void run_query(Call *call)
{
    const Format *format = find_format(call);
    const char *statement = read_statement(call);
    if (format->print != print_table) {
        call->settings.values[SETTING_TERMS] = "ntriples";
    }
    Session *session = session_open(call);
    const Translation *translation = session_translate(session, statement);
    print_warnings(translation->warnings);
    if (translation->kind == ANSWER_TEXT) {
        print_lines(translation->lines);
        return;
    }
    if (translation->parameter_count > 0) {
        job_fail(
            call->job, STATE_GENERAL,
            "the statement has a parameter marker (a ? with no name), which only an ODBC client can bind");
    }
    if (format->only_graphs && translation->kind != ANSWER_GRAPH) {
        job_fail(call->job, STATE_WRONG_CALL, "--format %s is for CONSTRUCT and DESCRIBE", format->name);
    }
    format->print(&(Answer){
        .job = call->job,
        .translation = translation,
        .rows = rows_open(session, translation),
        .variable_count = translation->has_no_variables ? 0 : translation->column_count,
        .prefixes = translator_prefixes(session->translator),
    });
}

const Command query_command = {
    .name = "query",
    .operand = "[STATEMENT]",
    .summary = "print the answer to a SPARQL or SQL query",
    .details = "Prints the answer to a SPARQL query or an SQL SELECT, which is the argument, a\n"
               "file, or else standard input. Ctrl-C stops the database's work.\n\n"
               "FORMAT is table (the default); the W3C's csv, tsv, json or xml; or, for\n"
               "CONSTRUCT and DESCRIBE, ntriples or turtle.",
    .options = TAKES_KEYS | TAKES_FILE | TAKES_FORMAT | TAKES_TIMEOUT,
    .run = run_query,
};
