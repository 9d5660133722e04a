#include "emit/functions/refusal.h"

#include "emit/functions/forms.h"
#include "plan/walk.h"

#include <string.h>

static const char *refusal_message(const Call *call, const char *what)
{
    const Dialect *dialect = call->writer->dialect;
    bool is_plain_sqlite = dialect->kind == DIALECT_SQLITE && !dialect->has_our_functions;
    return string_format(call->planner->job, "%s is not supported on %s%s", what, dialect->product,
                         is_plain_sqlite ? " through ODBC; Backend=sqlite:PATH has it" : "");
}

void refuse_call(const Call *call, const char *circumstance)
{
    Job *job = call->planner->job;
    char *what = string_format(job, "%s%s%s", function_traits(call->function)->name, *circumstance ? " " : "",
                               circumstance);
    for (char *at = what; *at && *at != ' '; at++) {
        *at = ascii_upper(*at);
    }
    job_fail(job, STATE_UNSUPPORTED, "%s", refusal_message(call, what));
}

/* MariaDB's message quotes the expression, and its ODBC driver drops one of over 500 bytes. So this reads
 * only one of the call's columns, as $4. */
static const char *mariadb_refusal_form(Call *call, const char *message)
{
    const Expr *column = expr_text(call->planner, "");
    for (size_t i = 0; i < call->count && call->args[i]; i++) {
        Exprs leaves = expr_free_leaves(call->planner, call->args[i]);
        FOR_EACH (leaf, leaves) {
            column = leaf->kind == EXPR_COLUMN ? leaf : column;
        }
    }
    call->args[MOST_FORM_ARGUMENTS - 1] = column;
    call->count = MOST_FORM_ARGUMENTS;
    return string_format(call->planner->job, "(EXP(999 + LENGTH(CONCAT_WS('', %s, $4))) > 0)", message);
}

/* Each reads an argument, or the database might raise the error while planning. */
const char *row_refusal_form(Call *call, const char *what)
{
    Job *job = call->planner->job;
    const char *message =
        string_format(job, "'" REFUSAL_START "%s" REFUSAL_END "'", refusal_message(call, what));
    switch (call->writer->dialect->kind) {
    case DIALECT_MARIADB:
        return mariadb_refusal_form(call, message);
    case DIALECT_SQLITE:
        return string_format(job, "json_extract('0', %s || substr($1, 1, 0))", message);
    default:
        return string_format(job, "(%s || left($1::text, 0))::int::text", message);
    }
}

void refusal_recognise(Error *error)
{
    const char *start = strstr(error->message, REFUSAL_START);
    const char *end = start ? strstr(start, REFUSAL_END) : NULL;
    if (end) {
        Error refusal;
        start += strlen(REFUSAL_START);
        error_set(&refusal, STATE_UNSUPPORTED, "%.*s", (int)(end - start), start);
        *error = refusal;
    } else if (error_is(error, "22003") &&
               string_equal(error->message, "MariaDB: ")) { /* dropped after all */
        error_set(error, STATE_UNSUPPORTED,
                  "A number out of range, such as INF or NaN, is not supported on MariaDB");
    }
}
