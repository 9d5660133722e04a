/* SQLite 3.39 or later, with its mathematical functions. Dates and times are text, a decimal that is not long
 * is the nearest double, and NaN is the text 'NaN'. */
#include "emit/functions/forms.h"
#include "plan/evaluate.h"

#include <string.h>

#define FIELD(format) "CAST(strftime('" format "', substr($1, 1, 10)) AS INTEGER)"

/* What SQLite's own functions do exactly, and sooner than ours. */
static const char *const forms[FUNCTION_COUNT] = {
    [FN_CEIL] = "COALESCE(ceil($1), $1)",
    [FN_FLOOR] = "COALESCE(floor($1), $1)",
    [FN_ROUND_HALF_UP] = "CASE WHEN $1 - floor($1) >= 0.5 THEN ceil($1) ELSE COALESCE(floor($1), $1) END",
    [FN_SIGN] = "sign($1)",
    [FN_RANDOM] = "((random() & 9007199254740991) / 9007199254740992.0)",
    [FN_LENGTH] = "length($1)",
    [FN_TRIM_LEFT] = "ltrim($1)",
    [FN_TRIM_RIGHT] = "rtrim($1)",
    [FN_STRIP] = "trim($1, char(32, 9, 10, 13))",
    [FN_POSITION] = "instr($1, $2)",
    [FN_STARTS_WITH] = "(substr($1, 1, length($2)) = $2)",
    [FN_ENDS_WITH] = "(substr($1, -length($2), length($2)) = $2)",
    [FN_BEFORE] = "substr($1, 1, instr($1, $2) - 1)",
    [FN_AFTER] = "CASE instr($1, $2) WHEN 0 THEN '' ELSE substr($1, instr($1, $2) + length($2)) END",
    [FN_REPLACE] = "replace($1, $2, $3)",
    [FN_CODE_POINT] = "unicode($1)",
    [FN_CHARACTER] = ("CASE WHEN " IS_CHARACTER("$1") " THEN char($1) END"),
    [FN_TAG_FOLD] = "lower($1)",
    [FN_IS_TAG] =
        ("($1 || '-' GLOB '[A-Za-z]*' AND $1 NOT GLOB '*[^A-Za-z0-9-]*' AND $1 || '-' NOT GLOB '*--*' "
         "AND substr($1, 1, instr($1 || '-', '-')) NOT GLOB '*[0-9]*')"),
    [FN_ABSOLUTE] =
        ("CASE WHEN $1 GLOB '[A-Za-z]*:*' AND substr($1, 1, instr($1, ':')) NOT GLOB '*[^A-Za-z0-9+.:-]*' "
         "THEN $1 ELSE $2 || $1 END"),
    [FN_YEAR] = (FIELD("%Y")),
    [FN_QUARTER] = ("((" FIELD("%m") " + 2) / 3)"),
    [FN_MONTH] = (FIELD("%m")),
    [FN_WEEK] = "((strftime('%j', substr($1, 1, 10), '-3 days', 'weekday 4') + 6) / 7)",
    [FN_DAY] = (FIELD("%d")),
    [FN_DAY_OF_WEEK] = ("(" FIELD("%w") " + 1)"),
    [FN_DAY_OF_YEAR] = (FIELD("%j")),
};

static const char *text_form(const Call *call)
{
    ValueType type = call->args[0]->type;
    if (type >= TYPE_DATE) {
        return type == TYPE_BINARY ? "CASE WHEN $1 IS NOT NULL THEN hex($1) END" : "$1";
    }
    if (type == TYPE_INTEGER || type == TYPE_BOOLEAN) {
        return type == TYPE_INTEGER ? "CAST($1 AS TEXT)"
                                    : "CASE $1 WHEN 1 THEN 'true' WHEN 0 THEN 'false' END";
    }
    return NULL;
}

static const char *conversion_form(const Call *call)
{
    ValueType from = call->args[0]->type;
    switch (call->type) {
    case TYPE_BOOLEAN:
        return "($1 NOT IN (0, 'NaN'))";
    case TYPE_INTEGER:
        return from == TYPE_BOOLEAN ? "$1"
                                    : "CASE WHEN $1 >= -9223372036854775807 AND $1 <= 9223372036854775807 "
                                      "THEN CAST($1 AS INTEGER) END";
    case TYPE_DECIMAL:
        return from == TYPE_DOUBLE ? "CASE WHEN $1 > -9e999 AND $1 < 9e999 THEN $1 END" : "$1";
    case TYPE_DOUBLE:
        return "CAST($1 AS REAL)";
    case TYPE_DATE:
        return "substr($1, 1, 10)";
    case TYPE_TIME:
        return from == TYPE_DATE ? "substr($1 || '00:00:00', 11)" : "rtrim(substr($1, 12), 'Z')";
    case TYPE_TIMESTAMP:
        return from == TYPE_DATE ? "($1 || 'T00:00:00')" : "rtrim($1, 'Z')";
    default:
        return from == TYPE_DATE ? "($1 || 'T00:00:00Z')" : "($1 || 'Z')";
    }
}

/* Any number sorts before any text. SQLite gives NULL where IEEE 754 gives NaN, and for a division by zero.
 */
static const char *double_form(const Call *call, const char *sign)
{
    Job *job = call->planner->job;
    if (call->count == 1) {
        /* SQLite's own - and abs() would leave the sign of a zero. */
        return call->function == FN_NEGATE ? "CASE WHEN $1 < '' THEN $1 * -1.0 ELSE $1 END"
                                           : "CASE WHEN $1 < '' THEN abs($1 + 0.0) ELSE $1 END";
    }
    if (call->function != FN_DIVIDE && is_moderate(call->args[0]) && is_moderate(call->args[1])) {
        return string_format(job, "($1 * 1.0 %s $2)", sign);
    }
    const char *result = call->function == FN_DIVIDE ? "iif($2 = 0, $1 * pow($2, -1), $1 * 1.0 / $2)"
                                                     : string_format(job, "$1 * 1.0 %s $2", sign);
    return string_format(
        job,
        "CASE WHEN $1 < '' AND $2 < '' THEN COALESCE(%s, 'NaN') WHEN $1 || $2 IS NOT NULL THEN 'NaN' END",
        result);
}

static const char *arithmetic_form(const Call *call)
{
    static const char *const signs[] = {"+", "-", "*", "/", "%", "-", "abs"};
    Job *job = call->planner->job;
    const char *sign = signs[call->function - FN_ADD];
    if (call->type == TYPE_DOUBLE) {
        return call->function == FN_MODULO ? NULL : double_form(call, sign);
    }
    if (call->count == 1) { /* the least integer has no opposite */
        return string_format(
            job,
            result_digits(call) <= DIGITS_OF_64_BITS ? "(%s($1))" : "(%s(NULLIF($1, -9223372036854775808)))",
            sign);
    }
    if (call->type == TYPE_DECIMAL) {
        return NULL;
    }
    if (result_digits(call) <= DIGITS_OF_64_BITS || call->function == FN_MODULO) {
        return string_format(job, "($1 %s $2)", sign);
    }
    /* An integer that overflows becomes a double. */
    return string_format(job, "CASE WHEN typeof($1 %s $2) = 'integer' THEN $1 %s $2 END", sign, sign);
}

/* SQLite's LIKE ignores case. */
static const char *like_form(Call *call)
{
    if (call->args[1]->kind != EXPR_CONSTANT || call->args[2]->kind != EXPR_CONSTANT) {
        return call->args[2] == expr_text(call->planner, "")
                   ? "($1 GLOB replace(replace(replace(replace(replace($2, '[', '[[]'), '*', '[*]'), '?', "
                     "'[?]'), '%', '*'), '_', '?'))"
                   : NULL;
    }
    const char *escape = call->args[2]->text;
    Text glob = {.job = call->planner->job};
    for (const char *at = call->args[1]->text; *at; at++) {
        bool escaped = *escape && string_starts_with(at, escape) && at[strlen(escape)];
        at += escaped ? strlen(escape) : 0;
        if (!escaped && (*at == '%' || *at == '_')) {
            text_add(&glob, *at == '%' ? "*" : "?");
        } else {
            text_add_format(&glob, strchr("[*?", *at) ? "[%c]" : "%c", *at);
        }
    }
    call->args[1] = expr_text(call->planner, text_string(&glob));
    return "($1 GLOB $2)";
}

static const char *language_form(Call *call)
{
    const Expr *range = call->args[1];
    if (range->kind != EXPR_CONSTANT || strpbrk(range->text, "%_")) {
        return NULL;
    }
    call->args[2] = expr_text(call->planner, string_format(call->planner->job, "%s-%%", range->text));
    call->count = 3;
    return "($1 LIKE $2 OR $1 LIKE $3)";
}

static const char *clock_form(const Call *call)
{
    ValueType type = call->args[0]->type;
    int at = (type == TYPE_TIME ? 1 : 12) + (3 * (int)(call->function - FN_HOUR));
    return string_format(call->planner->job,
                         call->function == FN_SECOND ? "CAST(substr($1, %d) AS NUMERIC)"
                                                     : "CAST(substr($1, %d, 2) AS INTEGER)",
                         at);
}

static const char *builtin_form(Call *call)
{
    if (call->function >= FN_ADD && call->function <= FN_ABS) {
        return arithmetic_form(call);
    }
    if (call->function >= FN_HOUR && call->function <= FN_SECOND) {
        return clock_form(call);
    }
    switch (call->function) {
    case FN_TO_TEXT:
        return text_form(call);
    case FN_CONVERT:
        return conversion_form(call);
    case FN_SUBSTRING:
        return substring_form(call, "substr($1, $2)", "substr($1, $2, $3)");
    case FN_LIKE:
        return like_form(call);
    case FN_LANG_MATCHES:
        return language_form(call);
    default:
        return forms[call->function];
    }
}

const char *sqlite_form(Call *call)
{
    const char *form = builtin_form(call);
    return form || call->writer->dialect->has_our_functions ? form : plain_sqlite_form(call);
}

const char *sqlite_sum_form(const Writer *writer, const Expr *aggregate)
{
    Job *job = writer->planner->job;
    const char *distinct = aggregate->distinct ? "DISTINCT " : "";
    if (writer->dialect->has_our_functions) {
        return string_format(job, EVALUATE_PREFIX "sum_%s(%s@)", type_name(aggregate->type), distinct);
    }
    if (aggregate->type == TYPE_DOUBLE) {
        return string_format(job, "iif(MAX(@) < '', COALESCE(SUM(%s@), 'NaN'), MAX(@))", distinct);
    }
    return string_format(job, "round(SUM(%s@), 13 - floor(log10(total(abs(@ * 1.0)) + 1e-30)))", distinct);
}
