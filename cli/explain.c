#include "base/text.h"
#include "commands.h"
#include "session.h"

static const char *keywords_for(const Call *call)
{
    if (!call->format || string_equal_folded(call->format, "text")) {
        return "EXPLAIN";
    }
    if (string_equal_folded(call->format, "sql")) {
        return "EXPLAIN SQL";
    }
    if (string_equal_folded(call->format, "dot")) {
        return "EXPLAIN DOT";
    }
    job_fail(call->job, STATE_WRONG_CALL, "--format is text, sql or dot, not %s", call->format);
}

static void run_explain(Call *call)
{
    const char *keywords = keywords_for(call);
    const char *statement = read_statement(call);
    Session *session = session_open(call);

    /* First on its own, so that a syntax error's column is that of the user's text. */
    const Translation *translation = session_translate(session, statement);
    print_warnings(translation->warnings);
    if (translation->kind != ANSWER_TEXT) {
        translation = session_translate(session, string_format(call->job, "%s %s", keywords, statement));
    }
    print_lines(translation->lines);
}

const Command explain_command = {
    .name = "explain",
    .operand = "[STATEMENT]",
    .summary = "show the SQL for a query, and the rules that made it",
    .details = "Shows how a statement is translated, without running it. The statement is the\n"
               "argument, a file, or else standard input.\n\n"
               "FORMAT is text (the default: the rules, the plan, the SQL and advice), sql (the\n"
               "SQL alone), or dot (the plan before and after optimising, for Graphviz).",
    .options = TAKES_KEYS | TAKES_FILE | TAKES_FORMAT | TAKES_TIMEOUT,
    .run = run_explain,
};
