/* PostgreSQL 13 or later. Nearly any value out of range would end its statement, so most forms test first. */
#include "emit/functions/forms.h"
#include "plan/regex.h"

enum { BIGINT_DIGITS = 18, SAFE_DOUBLE_DIGITS = 290 };

#define INFINITY_SQL "float8 'Infinity'"
#define EXTRACT(field) "extract(" field " FROM $1)::int"
#define DIGEST(name) "encode(" name "(convert_to($1, 'UTF8')), 'hex')"

/* A number beyond a double's range becomes infinite, or zero. */
#define TO_DOUBLE(number)                                                                                    \
    "CASE WHEN " number " > 1.7976931348623157e308 THEN " INFINITY_SQL " * sign(" number ") WHEN " number    \
    " < -1.7976931348623157e308 THEN -" INFINITY_SQL " WHEN abs(" number ") < 3e-324 THEN 0 ELSE " number    \
    "::float8 END"

#define PERCENT_ENCODED(also_safe)                                                                           \
    "CASE WHEN $1 !~ '[^A-Za-z0-9._~-]' THEN $1 ELSE (SELECT string_agg(CASE WHEN letter ~ "                 \
    "'[A-Za-z0-9._~-]'" also_safe " THEN letter ELSE upper(regexp_replace(encode(convert_to(letter, "        \
    "'UTF8'), 'hex'), '(?=(..)+$)', '%', 'g')) END, "                                                        \
    "'' ORDER BY place) FROM unnest(string_to_array($1, NULL)) WITH ORDINALITY AS letters (letter, place)) " \
    "END"

static const char *const forms[FUNCTION_COUNT] = {
    [FN_TO_SINGLE] = ("CASE WHEN abs($1) >= 3.4028235677973366e38 THEN $1 * " INFINITY_SQL
                      " WHEN abs($1) < 7.1e-46 THEN 0 ELSE $1::float4::text::float8 END"),
    [FN_SIGN] = "sign(NULLIF($1::float8, 'NaN'))::int",
    [FN_CEIL] = "ceil($1)",
    [FN_FLOOR] = "floor($1)",
    [FN_RANDOM] = "random()",
    [FN_UUID] = "gen_random_uuid()::text",
    [FN_LENGTH] = "length($1)",
    [FN_TRIM_LEFT] = "ltrim($1)",
    [FN_TRIM_RIGHT] = "rtrim($1)",
    [FN_STRIP] = "btrim($1, concat(' ', chr(9), chr(10), chr(13)))",
    [FN_POSITION] = "strpos($1, $2)",
    [FN_STARTS_WITH] = "starts_with($1, $2)",
    [FN_ENDS_WITH] = "(right($1, length($2)) = $2)",
    [FN_BEFORE] = "left($1, strpos($1, $2) - sign(strpos($1, $2))::int)",
    [FN_AFTER] = "CASE strpos($1, $2) WHEN 0 THEN '' ELSE substr($1, strpos($1, $2) + length($2)) END",
    [FN_REPLACE] = "replace($1, $2, $3)",
    [FN_REPEAT] = ("CASE WHEN length($1) * $2::numeric <= 1000000 THEN repeat($1, least(greatest($2, 0), "
                   "1000000)::int) END"),
    [FN_CODE_POINT] = "NULLIF(ascii($1), 0)",
    [FN_CHARACTER] = ("CASE WHEN " IS_CHARACTER("$1") " THEN chr($1::int) END"),
    [FN_MD5] = "md5(convert_to($1, 'UTF8'))",
    [FN_SHA256] = (DIGEST("sha256")),
    [FN_SHA384] = (DIGEST("sha384")),
    [FN_SHA512] = (DIGEST("sha512")),
    [FN_TAG_FOLD] = "(lower($1 COLLATE \"C\") COLLATE \"default\")",
    [FN_IRI_SAFE] = (PERCENT_ENCODED(" OR " IS_IRI_CHARACTER("ascii(letter)"))),
    [FN_ENCODE_FOR_URI] = (PERCENT_ENCODED("")),
    [FN_YEAR] = ("CASE WHEN isfinite($1) THEN " EXTRACT("year") " + ($1 < date '0001-01-01')::int END"),
    [FN_QUARTER] = (EXTRACT("quarter")),
    [FN_MONTH] = (EXTRACT("month")),
    [FN_WEEK] = (EXTRACT("week")),
    [FN_DAY] = (EXTRACT("day")),
    [FN_DAY_OF_WEEK] = ("(" EXTRACT("dow") " + 1)"),
    [FN_DAY_OF_YEAR] = (EXTRACT("doy")),
    [FN_HOUR] = (EXTRACT("hour")),
    [FN_MINUTE] = (EXTRACT("minute")),
    [FN_SECOND] = "extract(second FROM $1)::numeric",
    [FN_ADD_SECONDS] = ("CASE WHEN extract(epoch FROM $1) + $2 BETWEEN -62135596800 AND 253402300799.999999 "
                        "THEN $1 + least(greatest($2, -4e11), 4e11) * interval '1 second' END"),
    [FN_SECONDS_BETWEEN] = "(extract(epoch FROM $1)::numeric - extract(epoch FROM $2)::numeric)",
    [FN_ZONE] = "substring($1 FROM '(?:Z|[+-][0-9][0-9]:[0-9][0-9])?$')",
    [FN_ZONE_SECONDS] = ("CASE WHEN length($1) < 6 THEN 0 ELSE left($1, 3)::int * 3600 + (left($1, 1) || "
                         "right($1, 2))::int * 60 END"),
};

static const char *const text_forms[TYPE_BINARY + 1] = {
    [TYPE_BOOLEAN] = "$1::text",
    [TYPE_INTEGER] = "$1::text",
    [TYPE_DECIMAL] = "regexp_replace(($1 + 0.0)::text, '(?<![.])0+$', '')",
    [TYPE_DOUBLE] =
        ("CASE $1::text WHEN 'NaN' THEN 'NaN' WHEN 'Infinity' THEN 'INF' WHEN '-Infinity' THEN '-INF' "
         "WHEN '-0' THEN '-0.0E0' ELSE replace(replace(regexp_replace(ltrim(to_char($1::text::numeric, "
         "'9.9999999999999999EEEE')), '0*e(?:[+]0?)?', 'E'), 'E-0', 'E-'), '.E', '.0E') END"),
    [TYPE_DATE] = "$1::text",
    [TYPE_TIME] = "$1::text",
    [TYPE_TIMESTAMP] = "replace($1::text, ' ', 'T')",
    [TYPE_INSTANT] = "(replace(($1 AT TIME ZONE 'UTC')::text, ' ', 'T') || 'Z')",
    [TYPE_BINARY] = "upper(encode($1, 'hex'))",
};

static const char *parse_form(const Call *call)
{
    static const char *const values[TYPE_BINARY + 1] = {
        [TYPE_INTEGER] = "$1::numeric",
        [TYPE_DECIMAL] = "$1::numeric",
        [TYPE_DOUBLE] = ("CASE WHEN $1 !~ '[0-9]{100}|[eE].?[0-9]{3}' THEN $1::float8 ELSE " TO_DOUBLE(
            "$1::numeric") " END "
                           "WHEN $1 IN ('INF', '+INF', '-INF', 'NaN') THEN $1::float8"),
        [TYPE_DATE] = "left($1, 10)::date",
        [TYPE_TIME] = "substring($1 FROM '^.{8}[.0-9]{0,7}')::time + interval '0'",
        [TYPE_TIMESTAMP] = "substring($1 FROM '^.{19}[.0-9]{0,7}')::timestamp",
        [TYPE_BINARY] = "decode($1, 'hex')",
    };
    if (!values[call->type]) {
        return NULL;
    }
    return string_format(call->planner->job, "CASE WHEN $1 ~ '^%s$'%s THEN %s END", lexical_pattern(call),
                         type_is_numeric(call->type) ? " AND length($1) <= 1000" : "", values[call->type]);
}

static const char *conversion_form(const Call *call)
{
    ValueType from = call->args[0]->type;
    const char *type = cast_type_name(call->writer, call->type);
    if (call->type == TYPE_BOOLEAN) {
        return NULL;
    }
    if (from == TYPE_DOUBLE) {
        return call->type == TYPE_INTEGER ? "CASE WHEN abs($1) < " INFINITY_SQL
                                            " THEN trunc($1::text::numeric) END"
                                          : "CASE WHEN abs($1) < " INFINITY_SQL " THEN $1::text::numeric END";
    }
    if (from == TYPE_DECIMAL && call->type == TYPE_INTEGER) {
        return "trunc($1)";
    }
    if (call->type == TYPE_DOUBLE && !is_moderate(call->args[0])) {
        return TO_DOUBLE("$1::numeric");
    }
    return string_format(call->planner->job, "$1%s::%s", from == TYPE_BOOLEAN ? "::int" : "", type);
}

#define SAFE_SUM(sign)                                                                                       \
    "CASE WHEN abs($1) > 1e291 AND abs($2) > 1e291 AND abs($1 / 2 " sign " $2 / 2) > 8.988465674311579e307 " \
    "THEN ($1 / 2 " sign " $2 / 2) * " INFINITY_SQL " ELSE $1 " sign " $2 END"

/* The logarithm of the result tells whether it is in range. */
#define SAFE_PRODUCT(sign, logarithm)                                                                        \
    "WHEN $1 = 0 OR $2 = 0 OR " logarithm " BETWEEN -744 AND 709.7827128933 THEN $1 " sign                   \
    " $2 WHEN " logarithm " < 0 THEN 0 ELSE sign($1) * sign($2) * (" logarithm ") * " INFINITY_SQL " END"

static const char *double_form(Call *call)
{
    bool is_small =
        whole_digits(call->args[0]) < SAFE_DOUBLE_DIGITS || whole_digits(call->args[1]) < SAFE_DOUBLE_DIGITS;
    bool in_range = is_moderate(call->args[0]) && is_moderate(call->args[1]);
    for (size_t i = 0; i < call->count; i++) {
        call->args[i] = CALL_OF(call->planner, FN_CONVERT, TYPE_DOUBLE, call->args[i]);
    }
    switch (call->function) {
    case FN_ADD:
        return is_small ? "($1 + $2)" : SAFE_SUM("+");
    case FN_SUBTRACT:
        return is_small ? "($1 - $2)" : SAFE_SUM("-");
    case FN_MULTIPLY:
        return in_range ? "($1 * $2)" : "CASE " SAFE_PRODUCT("*", "ln(abs($1)) + ln(abs($2))");
    case FN_DIVIDE:
        return in_range
                   ? "CASE WHEN $2 = 0 THEN $1 * " INFINITY_SQL " ELSE $1 / $2 END"
                   : "CASE WHEN $2 = 0 THEN $1 * replace($2::text, '0', 'Infinity')::float8 " SAFE_PRODUCT(
                         "/", "ln(abs($1)) - ln(abs($2))");
    default:
        return NULL;
    }
}

/* The first operand is widened until the result must fit. */
static const char *exact_form(const Call *call)
{
    static const char *const templates[FUNCTION_COUNT][2] = {
        [FN_ADD] = {"(", " + $2)"},      [FN_SUBTRACT] = {"(", " - $2)"},
        [FN_MULTIPLY] = {"(", " * $2)"}, [FN_MODULO] = {"mod(", ", NULLIF($2, 0))"},
        [FN_NEGATE] = {"(-", ")"},       [FN_ABS] = {"abs(", ")"}};
    if (call->function == FN_DIVIDE) {
        return call->type == TYPE_INTEGER
                   ? "div($1, NULLIF($2, 0))"
                   : "trim_scale(round($1 * 1.000000000000000000000000 / NULLIF($2, 0), 20))";
    }
    const char *cast =
        call->type == TYPE_INTEGER && result_digits(call) <= BIGINT_DIGITS ? "::bigint" : "::numeric";
    const char *const *around = templates[call->function];
    bool is_wide = call->args[0]->type == TYPE_DECIMAL || call->args[0]->type == TYPE_DOUBLE;
    return string_format(call->planner->job, "%s$1%s%s", around[0], is_wide ? "" : cast, around[1]);
}

static const char *rounding_form(Call *call)
{
    enum { MOST_PLACES = 1000 };
    if (call->type == TYPE_DOUBLE) {
        return NULL;
    }
    call->args[1] =
        clamped(call->planner, call->args[1], -MOST_PLACES, call->type == TYPE_INTEGER ? 0 : MOST_PLACES);
    return call->function == FN_ROUND ? "round($1::numeric, $2::int)" : "trunc($1::numeric, $2::int)";
}

static const char *regex_form(Call *call)
{
    Job *job = call->planner->job;
    const RegexSyntax *syntax = constant_regex(call);
    const char *pattern = regex_for_postgres(job, syntax, call->writer->dialect->is_utf8);
    if (!pattern) {
        refuse_call(call, "with this pattern");
    }
    call->args[1] = expr_text(call->planner, pattern);
    if (call->function == FN_REGEX) {
        return "($1 ~ $2)";
    }
    if (!regex_prefers_longest(job, syntax)) {
        refuse_call(call, "with a pattern whose first match may not be its longest");
    }
    call->args[3] = backslash_replacement(call, syntax, "\\&");
    return "regexp_replace($1, $2, $4, 'g')";
}

const char *postgres_form(Call *call)
{
    Job *job = call->planner->job;
    if (call->function >= FN_POWER && call->function <= FN_ATAN2) {
        return mathematics_form(call, false);
    }
    if (call->function >= FN_ADD && call->function <= FN_ABS) {
        return call->type == TYPE_DOUBLE && call->count == 2 ? double_form(call) : exact_form(call);
    }
    if (call->function >= FN_HOUR && call->function <= FN_SECOND && call->args[0]->type == TYPE_DATE) {
        call->args[0] = CALL_OF(call->planner, FN_CONVERT, TYPE_TIMESTAMP, call->args[0]);
    }
    switch (call->function) {
    case FN_TO_TEXT:
        return text_forms[call->args[0]->type];
    case FN_PARSE:
    case FN_PARSE_LOCAL:
        return parse_form(call);
    case FN_CONVERT:
        return conversion_form(call);
    case FN_ROUND_HALF_UP:
        return call->type == TYPE_DOUBLE ? "CASE WHEN $1 - floor($1) >= 0.5 THEN ceil($1) ELSE floor($1) END"
                                         : "floor($1 + 0.5)";
    case FN_ROUND:
    case FN_TRUNCATE:
        return rounding_form(call);
    case FN_SUBSTRING:
        prepare_substring(call);
        return call->count > 2 ? "substr($1, $2::int, $3::int)" : "substr($1, $2::int)";
    case FN_UPPER:
    case FN_LOWER: /* the database's own collation may know only ASCII, or be Turkish */
        return string_format(job, "(%s($1 COLLATE \"%s\") COLLATE \"default\")",
                             call->function == FN_UPPER ? "upper" : "lower",
                             call->writer->dialect->is_utf8 ? "und-x-icu" : "default");
    case FN_LIKE:
        prepare_like(call);
        return "($1 LIKE $2 ESCAPE $3)";
    case FN_REGEX:
    case FN_REGEX_REPLACE:
        return regex_form(call);
    case FN_ADD_MONTHS:
        return string_format(
            job,
            "CASE WHEN extract(year FROM $1) * 12 + extract(month FROM $1) + $2 BETWEEN 13 AND 120000 "
            "THEN ($1 + least(greatest($2, -1e6), 1e6) * interval '1 month')::%s END",
            cast_type_name(call->writer, call->type));
    default:
        return forms[call->function];
    }
}
