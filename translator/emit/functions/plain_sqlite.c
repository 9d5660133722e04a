/* SQLite through its ODBC driver, which takes no functions of ours: plain SQL in their place. */
#include "emit/functions/forms.h"
#include "plan/evaluate.h"
#include "plan/regex.h"
#include "rdf/letter_case.h"

#define FRACTION_OF(text, at) "('0' || rtrim(substr(" text ", " at "), 'Z'))"
#define DIGITS_ONLY(text) text " NOT GLOB '*[^0-9]*'"
#define UNSIGNED(text) "substr(" text ", 1 + (" text " GLOB '[+-]*'))"

/* Adding a number 2^29 times as large leaves room for just the 24 bits of a float. */
#define BALLAST "1.5 * pow(2, 29 + floor(log2(max(abs($1), 1.2e-38))))"
#define SINGLE(number) number " + " BALLAST " - " BALLAST
#define WITH_PLACES(places) "CAST(printf('%." #places "e', $1) AS REAL)"
#define IF_IT_IS_THE_FLOAT(number) "WHEN " SINGLE(number) " = $1 THEN " number " "

static const char *const forms[FUNCTION_COUNT] = {
    [FN_SINGLE_VALUE] = ("CASE WHEN $1 = 'NaN' OR $1 = 0 THEN $1 WHEN abs($1) >= 3.4028235677973366e38 THEN "
                         "$1 * 9e999 ELSE " SINGLE("$1") " END"),
    [FN_TO_SINGLE] = ("CASE WHEN $1 IN ('NaN', 0, 9e999, -9e999) THEN $1 " IF_IT_IS_THE_FLOAT(WITH_PLACES(5))
                          IF_IT_IS_THE_FLOAT(WITH_PLACES(6)) IF_IT_IS_THE_FLOAT(
                              WITH_PLACES(7)) "WHEN $1 IS NOT NULL THEN " WITH_PLACES(8) " END"),
    [FN_MODULO] = "mod($1, $2)",
    [FN_UUID] =
        ("lower(printf('%s-%s-4%.3s-%x%.3s-%s', hex(randomblob(4)), hex(randomblob(2)), hex(randomblob(2)), "
         "8 + (random() & 3), hex(randomblob(2)), hex(randomblob(6))))"),
    [FN_REPEAT] =
        "CASE WHEN length($1) * $2 <= 1000000 THEN replace(hex(zeroblob(min($2, 1000000))), '00', $1) END",
    [FN_ADD_MONTHS] =
        ("CASE WHEN substr($1, 1, 4) * 12 + substr($1, 6, 2) + $2 BETWEEN 13 AND 120000 THEN "
         "min(date(substr($1, 1, 10), $2 || ' months'), COALESCE(date(substr($1, 1, 8) || '01', "
         "($2 + 1) || ' months', '-1 day'), "
         "'9999-12-31')) || substr($1, 11) END"),
    [FN_ZONE] = ("CASE WHEN $1 GLOB '*[+-][01][0-9]:[0-5][0-9]' AND substr($1, -5) <= '14:00' THEN "
                 "substr($1, -6) ELSE substr($1, -1, $1 "
                 "GLOB '*Z') END"),
    [FN_ZONE_SECONDS] = "(substr($1, 1, 3) * 3600 + (substr($1, 1, 1) || substr($1, 5)) * 60)",
};

#define SCIENTIFIC(places) "printf('%!." #places "e', $1)"
#define IF_IT_READS_BACK(text) "WHEN CAST(" text " AS REAL) = $1 THEN " text " "

static const char *text_form(ValueType type)
{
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

static const char *const parse_forms[TYPE_BINARY + 1] = {
    [TYPE_DECIMAL] = ("CASE WHEN " IS_DECIMAL("$1") " THEN $1 + 0 END"),
    /* Comparing with a number converts text only if all of it is one. */
    [TYPE_DOUBLE] =
        ("CASE WHEN $1 NOT GLOB '*[^0-9.eE+-]*' AND CAST($1 AS NUMERIC) = $1 || '' THEN CAST($1 AS REAL) "
         "WHEN $1 IN ('INF', '+INF') THEN 9e999 WHEN $1 = '-INF' THEN -9e999 WHEN $1 = 'NaN' THEN 'NaN' END"),
    [TYPE_DATE] = "CASE WHEN date($1, '+0 days') = $1 THEN $1 END",
    [TYPE_TIME] =
        ("CASE WHEN " IS_TIME("1", "9") " THEN time(substr($1, 1, 8), '+0 days')" FRACTION_TEXT("9") " END"),
    [TYPE_TIMESTAMP] = ("CASE WHEN " IS_DATE " AND substr($1, 11, 1) = 'T' AND " IS_TIME(
        "12",
        "20") " THEN strftime('%Y-%m-%dT%H:%M:%S', substr($1, 1, 19), '+0 days')" FRACTION_TEXT("20") " END"),
};

static const char *parse_integer_form(Call *call)
{
    return string_format(
        call->planner->job,
        "CASE WHEN $1 NOT GLOB '*[0-9]' OR " UNSIGNED(
            "$1") " GLOB '*[^0-9]*' THEN NULL WHEN typeof($1 + 0) = 'integer' THEN $1 + 0 ELSE %s END",
        row_refusal_form(call, "Reading an xsd:integer of over 64 bits"));
}

#define LARGER_OPERAND "max(abs($1 * 1.0), abs($2 * 1.0))"
#define IN_15_DIGITS(result, size) "round(" result ", 14 - floor(log10(" size " + 1e-30)))"

/* Rounding to the 15 digits that a double holds takes off the error of working in binary. It may cost places
 * of the fraction, but no whole digits. */
static const char *decimal_form(Call *call)
{
    static const char *const by_function[FUNCTION_COUNT] = {
        [FN_ADD] = (IN_15_DIGITS("$1 + $2", LARGER_OPERAND)),
        [FN_SUBTRACT] = (IN_15_DIGITS("$1 - $2", LARGER_OPERAND)),
        [FN_MULTIPLY] = (IN_15_DIGITS("$1 * $2", "abs($1 * 1.0 * $2)")),
        [FN_DIVIDE] = "($1 * 1.0 / $2)",
        [FN_MODULO] = (IN_15_DIGITS("mod($1, $2)", LARGER_OPERAND)),
    };
    static const char *const sizes[FUNCTION_COUNT] = {[FN_ADD] = LARGER_OPERAND,
                                                      [FN_SUBTRACT] = LARGER_OPERAND,
                                                      [FN_MULTIPLY] = "abs($1 * 1.0 * $2)",
                                                      [FN_DIVIDE] = "abs($1 * 1.0 / $2)",
                                                      [FN_MODULO] = LARGER_OPERAND};
    const char *form = by_function[call->function];
    if (result_digits(call) <= SQLITE_EXACT_DIGITS) {
        return form;
    }
    return string_format(
        call->planner->job, "CASE WHEN %s >= 1e15 THEN %s ELSE %s END", sizes[call->function],
        row_refusal_form(call, "Arithmetic on an xsd:decimal of over 15 whole digits"), form);
}

static const char *rounding_form(const Call *call)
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

static const char *encoding_form(const Call *call)
{
    const char *mapped = call->function == FN_IRI_SAFE
                             ? "CASE WHEN letter GLOB '[A-Za-z0-9._~-]' OR " IS_IRI_CHARACTER(CODE)
                                   PERCENT_ENCODED
                             : "CASE WHEN letter GLOB '[A-Za-z0-9._~-]'" PERCENT_ENCODED;
    return string_format(call->planner->job, "CASE WHEN $1 GLOB '*[^A-Za-z0-9._~-]*' THEN %s ELSE $1 END",
                         each_character(call, mapped));
}

/* The upper case of `letter` if that is several letters; else NULL. */
static const char *expanded_letter(Job *job)
{
    Text sql = {.job = job};
    Strings letters = unicode_expanding_letters(job);
    text_add(&sql, "CASE letter");
    FOR_EACH (letter, letters) {
        text_add_format(&sql, " WHEN '%s' THEN '%s'", letter, unicode_upper(job, letter));
    }
    text_add(&sql, " END");
    return text_string(&sql);
}

#define IGNORABLE "'''.:^`\u00B7\u0387\u2018\u2019'"
#define PREVIOUS "substr(rtrim(done, " IGNORABLE "), -1)"
#define NEXT "substr(ltrim(rest, " IGNORABLE "), 1, 1)"
#define CASED "A-Za-z\u00C0-\u00D6\u00D8-\u00F6\u00F8-\u01BA\u0386\u0388-\u03F5\u1F00-\u1FBC"
#define UNCASED "\t-\r -@[-_{-~\u00A0\u00AB\u00BB\u2010-\u2015\u201C\u201D\u2026"

/* A sigma is final after a letter and not before one. Only the usual neighbours are known to be letters or
 * not. */
static const char *special_lower_case(Call *call)
{
    return string_format(
        call->planner->job,
        "CASE WHEN letter = '\u0130' THEN 'i\u0307' WHEN letter <> '\u03A3' THEN NULL WHEN " PREVIOUS
        " || " NEXT " GLOB '*[^" CASED UNCASED "]*' THEN %s "
        "WHEN " PREVIOUS " GLOB '[" CASED "]' AND " NEXT " NOT GLOB '[" CASED "]' THEN '\u03C2' END",
        row_refusal_form(call, "LCASE of a sigma beside a mark or another script"));
}

/* SQLite knows the case of ASCII letters alone, so the others are looked up. */
static const char *case_form(Call *call)
{
    Job *job = call->planner->job;
    bool to_upper = call->function == FN_UPPER;
    CaseTable table = unicode_case_table(job, to_upper);
    call->args[1] = expr_text(call->planner, table.from);
    call->args[2] = expr_text(call->planner, table.to);
    call->count = 3;
    const char *mapped =
        string_format(job, "COALESCE(%s, NULLIF(substr($3, instr($2, letter), 1), ''), letter)",
                      to_upper ? expanded_letter(job) : special_lower_case(call));
    return string_format(job, "CASE WHEN $1 GLOB '*[^ -~]*' THEN %s ELSE %s($1) END",
                         each_character(call, mapped), to_upper ? "upper" : "lower");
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

#define WHOLE_SECONDS(moment) "unixepoch(substr(" moment ", 1, 19))"
#define ALL_SECONDS "round(" FRACTION_OF("$1", "20") " + $2, 6)"

static const char *seconds_form(const Call *call)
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

const char *plain_sqlite_form(Call *call)
{
    if (call->function >= FN_POWER && call->function <= FN_ATAN2) {
        return mathematics_form(call, false);
    }
    if (call->type == TYPE_DECIMAL && call->function >= FN_ADD && call->function <= FN_MODULO) {
        return decimal_form(call);
    }
    switch (call->function) {
    case FN_TO_TEXT:
        return text_form(call->args[0]->type);
    case FN_PARSE:
        return call->type == TYPE_INTEGER ? parse_integer_form(call) : parse_forms[call->type];
    case FN_TO_SINGLE:
        call->args[0] = CALL_OF(call->planner, FN_SINGLE_VALUE, TYPE_DOUBLE, call->args[0]);
        return forms[FN_TO_SINGLE];
    case FN_WITHOUT_DOTS:
        return dot_segments_form(call, "instr");
    case FN_ROUND:
    case FN_TRUNCATE:
        return rounding_form(call);
    case FN_UPPER:
    case FN_LOWER:
        return case_form(call);
    case FN_REGEX:
        return regex_form(call);
    case FN_IRI_SAFE:
    case FN_ENCODE_FOR_URI:
        return encoding_form(call);
    case FN_ADD_SECONDS:
    case FN_SECONDS_BETWEEN:
        return seconds_form(call);
    default:
        return forms[call->function];
    }
}
