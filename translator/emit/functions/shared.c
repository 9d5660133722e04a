/* What the forms of several dialects have in common. */
#include "emit/functions/forms.h"
#include "plan/regex.h"

#include <string.h>

const Expr *clamped(Planner *planner, const Expr *integer, int64_t least, int64_t most)
{
    const Expr *low = expr_integer(planner, least);
    const Expr *high = expr_integer(planner, most);
    return expr_case(planner, EXPRS(expr_less(planner, integer, low), low, expr_less(planner, high, integer),
                                    high, integer));
}

const char *substring_form(Call *call, const char *to_end, const char *with_length)
{
    enum { FAR = 1000000000 };
    Planner *planner = call->planner;
    const Expr *start = call->args[1];
    const Expr *one = expr_integer(planner, 1);
    call->args[1] = clamped(planner, start, 1, FAR);
    if (call->count > 2) {
        const Expr *length = call->args[2];
        const Expr *rest = CALL_OF(planner, FN_ADD, TYPE_INTEGER, length,
                                   CALL_OF(planner, FN_SUBTRACT, TYPE_INTEGER, start, one));
        call->args[2] =
            clamped(planner, expr_if(planner, expr_less(planner, start, one), rest, length), 0, FAR);
    }
    return call->count > 2 ? with_length : to_end;
}

const char *like_with_escape_form(Call *call)
{
    Planner *planner = call->planner;
    if (call->args[2] == expr_text(planner, "")) {
        call->args[2] = expr_text(planner, "!");
        call->args[1] =
            CALL_OF(planner, FN_REPLACE, TYPE_TEXT, call->args[1], call->args[2], expr_text(planner, "!!"));
    }
    return "($1 LIKE $2 ESCAPE $3)";
}

#define FINITE(number) number " BETWEEN -1.7976931348623157e308 AND 1.7976931348623157e308"

/* Outside its domain a function would end the statement. */
const char *mathematics_form(Call *call, bool escaped)
{
    static const struct {
        const char *name, *escaped_name, *before, *after;
    } functions[FUNCTION_COUNT] = {
        [FN_POWER] = {"power", "POWER",
                      "CASE WHEN $1 = 0 THEN CASE WHEN $2 > 0 THEN 0 WHEN $2 = 0 THEN 1 END "
                      "WHEN NOT " FINITE(
                          "$1") " OR NOT $2 BETWEEN -1e300 AND 1e300 OR $1 < 0 AND $2 <> floor($2) THEN NULL "
                                "WHEN abs($2) < 1e-200 THEN 1 WHEN $2 * ln(abs($1)) < -744 THEN 0 "
                                "WHEN $2 * ln(abs($1)) < 709.78 THEN ",
                      " END"},
        [FN_SQRT] = {"sqrt", "SQRT", "CASE WHEN $1 BETWEEN 0 AND 1.7976931348623157e308 THEN ", " END"},
        [FN_EXP] = {"exp", "EXP", "CASE WHEN $1 < -744 THEN 0 WHEN $1 < 709.78 THEN ", " END"},
        [FN_LN] = {"ln", "LOG", "CASE WHEN $1 > 0 AND $1 <= 1.7976931348623157e308 THEN ", " END"},
        [FN_LOG10] = {"log10", "LOG10", "CASE WHEN $1 > 0 AND $1 <= 1.7976931348623157e308 THEN ", " END"},
        [FN_SIN] = {"sin", "SIN", "CASE WHEN " FINITE("$1") " THEN ", " END"},
        [FN_COS] = {"cos", "COS", "CASE WHEN " FINITE("$1") " THEN ", " END"},
        [FN_TAN] = {"tan", "TAN", "CASE WHEN " FINITE("$1") " THEN ", " END"},
        [FN_ASIN] = {"asin", "ASIN", "CASE WHEN $1 BETWEEN -1 AND 1 THEN ", " END"},
        [FN_ACOS] = {"acos", "ACOS", "CASE WHEN $1 BETWEEN -1 AND 1 THEN ", " END"},
        [FN_ATAN] = {"atan", "ATAN", "", ""},
        [FN_ATAN2] = {"atan2", "ATAN2", "", ""},
    };
    for (size_t i = 0; i < call->count; i++) {
        call->args[i] = CALL_OF(call->planner, FN_CONVERT, TYPE_DOUBLE, call->args[i]);
    }
    const char *args = call->count > 1 ? "$1, $2" : "$1";
    Function function = call->function;
    return string_format(call->planner->job, escaped ? "%s{fn %s(%s)}%s" : "%s%s(%s)%s",
                         functions[function].before,
                         escaped ? functions[function].escaped_name : functions[function].name, args,
                         functions[function].after);
}

#define SLASHES "length(done) - length(replace(done, '/', ''))"

/* `done` is the IRI up to a slash. It never goes back past the root, which has one slash, or three with an
 * authority. */
const char *dot_segments_form(const Call *call, const char *find)
{
    Job *job = call->planner->job;
    const char *end = string_format(job, "%s(replace($1, '#', '?') || '?', '?')", find);
    const char *slash = string_format(job, "%s(rest || '/', '/')", find);
    const char *segment = string_format(job, "substr(rest, 1, %s - 1)", slash);
    const char *collation = call->writer->dialect->kind == DIALECT_POSTGRES ? " COLLATE \"default\"" : "";
    Text sql = {.job = job};
    text_add_format(&sql,
                    "CASE WHEN %s($1, '/.') = 0 THEN $1 ELSE (WITH RECURSIVE segments(done, rest, root) AS (",
                    find);
    text_add_format(
        &sql, "SELECT ''%s, substr($1, 1, %s - 1)%s, CASE %s($1, '//') WHEN %s($1, '/') THEN 3 ELSE 1 END ",
        collation, end, collation, find, find);
    text_add_format(&sql,
                    "UNION ALL SELECT CASE WHEN " SLASHES
                    " < root OR %s NOT IN ('.', '..') THEN done || substr(rest, 1, %s) ",
                    segment, slash);
    text_add_format(&sql,
                    "WHEN " SLASHES " = root OR %s = '.' THEN done "
                    "ELSE rtrim(substr(done, 1, length(done) - 1), replace(done, '/', '')) END, ",
                    segment);
    text_add_format(&sql, "substr(rest, %s + 1), root FROM segments WHERE rest <> '') ", slash);
    text_add_format(&sql, "SELECT done FROM segments WHERE rest = '') || substr($1, %s) END", end);
    return text_string(&sql);
}

const RegexSyntax *constant_regex(const Call *call)
{
    for (size_t i = 1; i < call->count; i++) {
        if (call->args[i]->kind != EXPR_CONSTANT) {
            refuse_call(call, "with a pattern, flags or replacement that is not a constant");
        }
    }
    return regex_parse(call->planner->job, call->args[1]->text, call->args[2]->text);
}

const Expr *backslash_replacement(const Call *call, const RegexSyntax *syntax, const char *whole)
{
    Text text = {.job = call->planner->job};
    Replacement parts = {0};
    regex_parse_replacement(text.job, syntax, call->args[3]->text, &parts);
    FOR_EACH (part, parts) {
        if (!part.text && part.group > 9) {
            refuse_call(call, "with a group past $9");
        }
        if (!part.text) {
            text_add(&text, part.group == 0 ? whole : string_format(text.job, "\\%zu", part.group));
        }
        for (const char *at = part.text; at && *at; at++) {
            text_add(&text, *at == '\\' ? "\\" : "");
            text_add_char(&text, *at);
        }
    }
    return expr_text(call->planner, text_string(&text));
}

#define MONTH_AND_DAY "((0[1-9]|1[0-2])-(0[1-9]|1[0-9]|2[0-8])|(0[13-9]|1[0-2])-(29|30)|(0[13578]|1[02])-31)"
#define LEAP_YEAR "([0-9]{2}(0[48]|[2468][048]|[13579][26])|([02468][048]|[13579][26])00)"
#define DATE "(?!0000)([0-9]{4}-" MONTH_AND_DAY "|" LEAP_YEAR "-02-29)"
#define TIME "(([01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9]([.][0-9]+)?|24:00:00([.]0+)?)"
#define ZONE "(Z|[+-]((0[0-9]|1[0-3]):[0-5][0-9]|14:00))?"
#define DECIMAL "[+-]?([0-9]+[.]?[0-9]*|[.][0-9]+)"

const char *lexical_pattern(const Call *call)
{
    static const char *const patterns[] = {[TYPE_INTEGER] = "[+-]?[0-9]+",
                                           [TYPE_DECIMAL] = DECIMAL,
                                           [TYPE_DOUBLE] = DECIMAL "([eE][+-]?0*[0-9]{1,4})?",
                                           [TYPE_DATE] = DATE,
                                           [TYPE_TIME] = TIME,
                                           [TYPE_TIMESTAMP] = DATE "T" TIME,
                                           [TYPE_BINARY] = "([0-9A-Fa-f]{2})*"};
    return string_format(call->planner->job, "%s%s", patterns[call->type],
                         call->function == FN_PARSE_LOCAL ? ZONE : "");
}
