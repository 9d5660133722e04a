/* SQLite 3.38 or later, with its mathematical functions. Dates and times are text, a decimal is the nearest
 * double, and NaN is the text 'NaN'. */
#include "emit/functions/forms.h"
#include "plan/evaluate.h"
#include "plan/regex.h"
#include "rdf/letter_case.h"

#include <string.h>

enum { INTEGER_DIGITS = 18 };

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
    [FN_CHARACTER] = "CASE WHEN " IS_CHARACTER("$1") " THEN char($1) END",
    [FN_TAG_FOLD] = "lower($1)",
    [FN_IS_TAG] =
        "($1 || '-' GLOB '[A-Za-z]*' AND $1 NOT GLOB '*[^A-Za-z0-9-]*' AND $1 || '-' NOT GLOB '*--*' "
        "AND substr($1, 1, instr($1 || '-', '-')) NOT GLOB '*[0-9]*')",
    [FN_ABSOLUTE] =
        "CASE WHEN $1 GLOB '[A-Za-z]*:*' AND substr($1, 1, instr($1, ':')) NOT GLOB '*[^A-Za-z0-9+.:-]*' "
        "THEN $1 ELSE $2 || $1 END",
    [FN_YEAR] = FIELD("%Y"),
    [FN_QUARTER] = "((" FIELD("%m") " + 2) / 3)",
    [FN_MONTH] = FIELD("%m"),
    [FN_WEEK] = "((strftime('%j', substr($1, 1, 10), '-3 days', 'weekday 4') + 6) / 7)",
    [FN_DAY] = FIELD("%d"),
    [FN_DAY_OF_WEEK] = "(" FIELD("%w") " + 1)",
    [FN_DAY_OF_YEAR] = FIELD("%j"),
};

#define FRACTION_OF(text, at) "('0' || rtrim(substr(" text ", " at "), 'Z'))"
#define DIGITS_ONLY(text) text " NOT GLOB '*[^0-9]*'"
#define UNSIGNED(text) "substr(" text ", 1 + (" text " GLOB '[+-]*'))"

/* The rest is for SQLite through ODBC, which has no functions of ours. */
static const char *const plain_forms[FUNCTION_COUNT] = {
    [FN_TO_SINGLE] =
        "CASE WHEN abs($1) > 3.4028235677973366e38 THEN $1 * 9e999 WHEN $1 < 9e999 AND $1 > -9e999 "
        "THEN CAST(printf('%.7g', $1) AS REAL) ELSE $1 END",
    [FN_MODULO] = "mod($1, $2)",
    [FN_UUID] =
        "lower(printf('%s-%s-4%.3s-%x%.3s-%s', hex(randomblob(4)), hex(randomblob(2)), hex(randomblob(2)), "
        "8 + (random() & 3), hex(randomblob(2)), hex(randomblob(6))))",
    [FN_REPEAT] =
        "CASE WHEN length($1) * $2 <= 1000000 THEN replace(hex(zeroblob(min($2, 1000000))), '00', $1) END",
    [FN_ADD_MONTHS] = "CASE WHEN substr($1, 1, 4) * 12 + substr($1, 6, 2) + $2 BETWEEN 13 AND 120000 THEN "
                      "min(date(substr($1, 1, 10), $2 || ' months'), COALESCE(date(substr($1, 1, 8) || '01', "
                      "($2 + 1) || ' months', '-1 day'), "
                      "'9999-12-31')) || substr($1, 11) END",
    [FN_ZONE] = "CASE WHEN $1 GLOB '*[+-][0-9][0-9]:[0-9][0-9]' THEN substr($1, -6) ELSE substr($1, -1, $1 "
                "GLOB '*Z') END",
    [FN_ZONE_SECONDS] = "(substr($1, 1, 3) * 3600 + (substr($1, 1, 1) || substr($1, 5)) * 60)",
};

#define SCIENTIFIC(places) "printf('%!." #places "e', $1)"
#define IF_IT_READS_BACK(text) "WHEN CAST(" text " AS REAL) = $1 THEN " text " "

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
    if (call->writer->dialect->has_our_functions) {
        return NULL;
    }
    if (type == TYPE_DECIMAL) {
        return "CASE WHEN $1 = CAST($1 AS INTEGER) THEN CAST($1 AS INTEGER) || '.0' WHEN $1 IS NOT NULL "
               "THEN printf('%!.*f', max(1, 14 - floor(log10(abs($1)))), $1) END";
    }
    return "replace(replace(replace(replace(upper(CASE WHEN $1 = 'NaN' THEN '?' " IF_IT_READS_BACK(
        SCIENTIFIC(14))
        IF_IT_READS_BACK(SCIENTIFIC(15)) "WHEN $1 IS NOT NULL THEN " SCIENTIFIC(
            16) " END), '+0', ''), '+', ''), 'E-0', 'E-'), '?', 'NaN')";
}

#define IS_DECIMAL(text)                                                                                     \
    UNSIGNED(text) " NOT GLOB '*[^0-9.]*' AND " text " GLOB '*[0-9]*' AND " text " NOT GLOB '*.*.*'"
#define IS_DATE "date(substr($1, 1, 10), '+0 days') = substr($1, 1, 10)"

/* The time starts at `at`, and its fraction at `fraction`. */
#define IS_TIME(at, fraction)                                                                                \
    "(substr($1, " at ", 2) < '24' OR rtrim(substr($1, " at "), '0:.') = '24') AND "                         \
    "substr($1, " at ", 8) GLOB '[0-2][0-9]:[0-5][0-9]:[0-5][0-9]' AND (substr($1, " fraction ") = '' OR "   \
    "substr($1, " fraction ") GLOB '.?*' AND " DIGITS_ONLY("substr($1, " fraction " + 1)") ")"
#define FRACTION_TEXT(fraction) " || rtrim(rtrim(substr($1, " fraction "), '0'), '.')"

static const char *const plain_parse_forms[TYPE_BINARY + 1] = {
    [TYPE_INTEGER] = "CASE WHEN " DIGITS_ONLY(
        UNSIGNED("$1")) " AND $1 GLOB '*[0-9]' AND typeof($1 + 0) = 'integer' THEN $1 + 0 END",
    [TYPE_DECIMAL] = "CASE WHEN " IS_DECIMAL("$1") " THEN $1 + 0 END",
    /* Comparing with a number converts text only if all of it is one. */
    [TYPE_DOUBLE] =
        "CASE WHEN $1 NOT GLOB '*[^0-9.eE+-]*' AND CAST($1 AS NUMERIC) = $1 || '' THEN CAST($1 AS REAL) "
        "WHEN $1 IN ('INF', '+INF') THEN 9e999 WHEN $1 = '-INF' THEN -9e999 WHEN $1 = 'NaN' THEN 'NaN' END",
    [TYPE_DATE] = "CASE WHEN date($1, '+0 days') = $1 THEN $1 END",
    [TYPE_TIME] =
        "CASE WHEN " IS_TIME("1", "9") " THEN time(substr($1, 1, 8), '+0 days')" FRACTION_TEXT("9") " END",
    [TYPE_TIMESTAMP] = "CASE WHEN " IS_DATE " AND substr($1, 11, 1) = 'T' AND " IS_TIME(
        "12",
        "20") " THEN strftime('%Y-%m-%dT%H:%M:%S', substr($1, 1, 19), '+0 days')" FRACTION_TEXT("20") " END",
};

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
        return string_format(job, "CASE WHEN $1 < '' THEN %s($1 * 1.0) ELSE $1 END", sign);
    }
    if (call->function != FN_DIVIDE && is_moderate(call->args[0]) && is_moderate(call->args[1])) {
        return string_format(job, "($1 * 1.0 %s $2)", sign);
    }
    const char *result = call->function == FN_DIVIDE ? "iif($2 = 0, $1 * 9e999, $1 * 1.0 / $2)"
                                                     : string_format(job, "$1 * 1.0 %s $2", sign);
    return string_format(
        job,
        "CASE WHEN $1 < '' AND $2 < '' THEN COALESCE(%s, 'NaN') WHEN $1 || $2 IS NOT NULL THEN 'NaN' END",
        result);
}

/* Rounding to the 15 digits that a double holds takes off the error of working in binary. */
static const char *plain_decimal_form(const Call *call, const char *sign)
{
    const char *size = "max(abs($1), abs($2))";
    if (call->function == FN_DIVIDE) {
        return "($1 * 1.0 / $2)";
    }
    if (call->function == FN_MULTIPLY) {
        size = "abs($1 * $2)";
    }
    const char *result =
        call->function == FN_MODULO ? "mod($1, $2)" : string_format(call->planner->job, "$1 %s $2", sign);
    return string_format(call->planner->job, "round(%s, 14 - floor(log10(%s + 1e-30)))", result, size);
}

static const char *arithmetic_form(const Call *call)
{
    static const char *const signs[] = {"+", "-", "*", "/", "%", "-", "abs"};
    Job *job = call->planner->job;
    const char *sign = signs[call->function - FN_ADD];
    bool is_embedded = call->writer->dialect->has_our_functions;
    if (call->type == TYPE_DOUBLE) {
        return call->function == FN_MODULO ? NULL : double_form(call, sign);
    }
    if (call->count == 1) { /* the least integer has no opposite */
        return string_format(job,
                             result_digits(call) <= INTEGER_DIGITS ? "(%s($1))"
                                                                   : "(%s(NULLIF($1, -9223372036854775808)))",
                             sign);
    }
    if (call->type == TYPE_DECIMAL) {
        return is_embedded ? NULL : plain_decimal_form(call, sign);
    }
    if (result_digits(call) <= INTEGER_DIGITS || call->function == FN_MODULO) {
        return string_format(job, "($1 %s $2)", sign);
    }
    /* An integer that overflows becomes a double. */
    return string_format(job, "CASE WHEN typeof($1 %s $2) = 'integer' THEN $1 %s $2 END", sign, sign);
}

static const char *plain_rounding_form(const Call *call)
{
    const char *rounded = call->function == FN_ROUND
                              ? "iif($2 < 0, round($1 / pow(10, -$2)) * pow(10, -$2), round($1, $2))"
                              : "(trunc(round($1 * pow(10, $2), 9)) / pow(10, $2))";
    return call->type == TYPE_INTEGER
               ? string_format(call->planner->job, "iif($2 >= 0, $1, CAST(%s AS INTEGER))", rounded)
               : rounded;
}

/* The text with each character replaced by what `mapped` makes of `letter`. */
static const char *each_character(const Call *call, const char *mapped)
{
    return string_format(
        call->planner->job,
        "(WITH RECURSIVE letters(letter, rest, done) AS (SELECT substr($1, 1, 1), substr($1, 2), '' UNION "
        "ALL "
        "SELECT substr(rest, 1, 1), substr(rest, 2), done || %s FROM letters WHERE letter <> '') "
        "SELECT done FROM letters WHERE letter = '')",
        mapped);
}

/* hex() gives the bytes of the database's encoding, so those of UTF-8 are worked out. */
#define CODE "unicode(letter)"
#define LAST_TWO_BYTES ", 128 | (" CODE " >> 6 & 63), 128 | (" CODE " & 63))"
#define PERCENT_ENCODED                                                                                      \
    " THEN letter WHEN " CODE " < 128 THEN printf('%%%02X', " CODE ") WHEN " CODE " < 2048 THEN "            \
    "printf('%%%02X%%%02X', 192 | (" CODE " >> 6), 128 | (" CODE " & 63)) WHEN " CODE " < 65536 THEN "       \
    "printf('%%%02X%%%02X%%%02X', 224 | (" CODE " >> 12)" LAST_TWO_BYTES " ELSE "                            \
    "printf('%%%02X%%%02X%%%02X%%%02X', 240 | (" CODE " >> 18), 128 | (" CODE " >> 12 & 63)" LAST_TWO_BYTES  \
    " END"

static const char *plain_encoding_form(const Call *call)
{
    const char *mapped = call->function == FN_IRI_SAFE
                             ? "CASE WHEN letter GLOB '[A-Za-z0-9._~-]' OR " IS_IRI_CHARACTER(CODE)
                                   PERCENT_ENCODED
                             : "CASE WHEN letter GLOB '[A-Za-z0-9._~-]'" PERCENT_ENCODED;
    return string_format(call->planner->job, "CASE WHEN $1 GLOB '*[^A-Za-z0-9._~-]*' THEN %s ELSE $1 END",
                         each_character(call, mapped));
}

/* SQLite knows the case of ASCII letters alone, so the others are looked up. */
static const char *plain_case_form(Call *call)
{
    bool to_upper = call->function == FN_UPPER;
    CaseTable table = unicode_case_table(call->planner->job, to_upper);
    call->args[1] = expr_text(call->planner, table.from);
    call->args[2] = expr_text(call->planner, table.to);
    call->count = 3;
    const char *mapped =
        to_upper ? "COALESCE(NULLIF(substr($3, instr($2, letter), 1), ''), replace(letter, char(223), 'SS'))"
                 : "COALESCE(NULLIF(substr($3, instr($2, letter), 1), ''), letter)";
    return string_format(call->planner->job, "CASE WHEN $1 GLOB '*[^ -~]*' THEN %s ELSE %s($1) END",
                         each_character(call, mapped), to_upper ? "upper" : "lower");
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

static const char *regex_form(Call *call)
{
    if (call->args[1]->kind != EXPR_CONSTANT || call->args[2]->kind != EXPR_CONSTANT) {
        return NULL;
    }
    const char *glob = regex_for_glob(call->planner->job, constant_regex(call));
    if (!glob) {
        refuse_call(call, "with this pattern");
    }
    call->args[1] = expr_text(call->planner, glob);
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

#define WHOLE_SECONDS(moment) "unixepoch(substr(" moment ", 1, 19))"
#define ALL_SECONDS "round(" FRACTION_OF("$1", "20") " + $2, 6)"

static const char *plain_seconds_form(const Call *call)
{
    if (call->function == FN_SECONDS_BETWEEN) {
        return call->args[0]->type == TYPE_TIME
                   ? "round(unixepoch(substr($1, 1, 8)) - unixepoch(substr($2, 1, 8)) + " FRACTION_OF(
                         "$1", "9") " - " FRACTION_OF("$2", "9") ", 6)"
                   : "round(" WHOLE_SECONDS("$1") " - " WHOLE_SECONDS("$2") " + " FRACTION_OF(
                         "$1", "20") " - " FRACTION_OF("$2", "20") ", 6)";
    }
    if (call->args[1]->type == TYPE_INTEGER) {
        return "(strftime('%Y-%m-%dT%H:%M:%S', NULLIF(max(" WHOLE_SECONDS(
            "$1") " + $2, -62135596801), -62135596801), 'unixepoch') || substr($1, 20))";
    }
    return string_format(call->planner->job,
                         "(%s || rtrim(rtrim(substr(printf('%%.6f', " ALL_SECONDS " - floor(" ALL_SECONDS
                         ")), 2), '0'), '.')%s)",
                         "strftime('%Y-%m-%dT%H:%M:%S', NULLIF(max(" WHOLE_SECONDS(
                             "$1") " + floor(" ALL_SECONDS "), -62135596801), -62135596801), 'unixepoch')",
                         call->type == TYPE_INSTANT ? " || 'Z'" : "");
}

static const char *plain_form(Call *call)
{
    if (call->function >= FN_POWER && call->function <= FN_ATAN2) {
        return mathematics_form(call, false);
    }
    switch (call->function) {
    case FN_PARSE:
        return plain_parse_forms[call->type];
    case FN_ROUND:
    case FN_TRUNCATE:
        return plain_rounding_form(call);
    case FN_UPPER:
    case FN_LOWER:
        return plain_case_form(call);
    case FN_REGEX:
        return regex_form(call);
    case FN_IRI_SAFE:
    case FN_ENCODE_FOR_URI:
        return plain_encoding_form(call);
    case FN_ADD_SECONDS:
    case FN_SECONDS_BETWEEN:
        return plain_seconds_form(call);
    default:
        return plain_forms[call->function];
    }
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
        prepare_substring(call);
        return call->count > 2 ? "substr($1, $2, $3)" : "substr($1, $2)";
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
    return form || call->writer->dialect->has_our_functions ? form : plain_form(call);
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
    return string_format(job, "round(SUM(%s@), 13 - floor(log10(total(abs(@)) + 1e-30)))", distinct);
}
