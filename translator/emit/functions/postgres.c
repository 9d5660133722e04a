/* PostgreSQL 13 or later. Nearly any value out of range would end its statement, so most forms test first. */
#include "emit/functions/forms.h"
#include "plan/regex.h"

#define EXTRACT(field) "extract(" field " FROM $1)::int"
#define SECONDS_BETWEEN "extract(epoch FROM $1)::numeric - extract(epoch FROM $2)::numeric"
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

#define WORD(number) "((" number ") & 4294967295)"
#define ROTATED(word, left, right) WORD("(" word " << " #left ") | (" word " >> " #right ")")
#define NEXT_HASH "ARRAY(SELECT " WORD("one + other") " FROM unnest(s, h) AS pairs (one, other))"

/* FIPS 180-4, section 6.1, since only an extension has it. A block takes 80 rounds, and one more that adds
 * the working variables s to the hash h; w holds the last 16 words of the schedule. */
static const char sha1_form[] =
    "(WITH RECURSIVE padded AS (SELECT bytes || decode(rpad('80', 2 * (64 - (length(bytes) + 8) % 64), '0'), "
    "'hex') "
    "|| int8send(length(bytes) * 8::bigint) AS blocks FROM convert_to($1, 'UTF8') AS bytes), "
    "rounds (n, s, h, w) AS (SELECT 0, h, h, h FROM (SELECT ARRAY[1732584193, 4023233417, 2562383102, "
    "271733878, "
    "3285377520] AS h) AS seed UNION ALL SELECT n + 1, CASE n % 81 WHEN 80 THEN " NEXT_HASH
    " ELSE ARRAY[" WORD(ROTATED(
        "s[1]", 5, 27) " + s[5] + word + CASE n % 81 / 20 "
                       "WHEN 0 THEN ((s[2] & s[3]) | ((~s[2]) & s[4])) + 1518500249 "
                       "WHEN 2 THEN ((s[2] & s[3]) | (s[2] & s[4]) | (s[3] & s[4])) + 2400959708 "
                       "WHEN 1 THEN (s[2] # s[3] # s[4]) + 1859775393 ELSE (s[2] # s[3] # s[4]) + 3395469782 "
                       "END") ", s[1], " ROTATED("s[2]", 30,
                                                 2) ", s[3], s[4]] END, CASE n % 81 WHEN 80 THEN " NEXT_HASH
                                                    " ELSE h END, "
                                                    "word || w[1:15] FROM rounds, LATERAL (SELECT CASE WHEN "
                                                    "n % 81 < 16 THEN (SELECT ('x' || encode(substr(blocks, "
                                                    "n / 81 * 64 + n % 81 * 4 + 1, 4), "
                                                    "'hex'))::bit(32)::bigint FROM padded) ELSE " ROTATED(
                                                        "(w[3] # w[8] # w[14] # w[16])", 1,
                                                        31) " END AS word) AS schedule "
                                                            "WHERE n < (SELECT length(blocks) / 64 * 81 FROM "
                                                            "padded)) "
                                                            "SELECT string_agg(lpad(to_hex(word), 8, '0'), "
                                                            "'' ORDER BY place) FROM rounds, unnest(h) WITH "
                                                            "ORDINALITY AS "
                                                            "words (word, place) WHERE n = (SELECT "
                                                            "length(blocks) / 64 * 81 FROM padded))";

static const char *const forms[FUNCTION_COUNT] = {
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
    [FN_SHA1] = sha1_form,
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

/* Under SQL_ASCII these would work on bytes. */
static void require_ascii(Call *call)
{
    static const Function by_character[] = {FN_LENGTH,     FN_SUBSTRING, FN_UPPER,        FN_LOWER,
                                            FN_CODE_POINT, FN_REGEX,     FN_REGEX_REPLACE};
    for (size_t i = 0; i < COUNT_OF(by_character); i++) {
        if (call->function == by_character[i]) {
            Call test = *call;
            test.type = TYPE_TEXT;
            test.count = 1;
            const char *refusal = row_refusal_form(&test, "of text beyond ASCII under SQL_ASCII");
            call->args[0] = form_filled(
                &test, string_format(call->planner->job, "CASE WHEN $1 ~ '[^[:ascii:]]' THEN %s ELSE $1 END",
                                     refusal));
        }
    }
}

/* The database's own collation may know only ASCII, or be Turkish. */
static const char *case_form(const Call *call)
{
    const Dialect *dialect = call->writer->dialect;
    if (dialect->lacks_icu && !dialect->counts_bytes) {
        refuse_call(call, "without ICU collations");
    }
    return string_format(call->planner->job, "(%s($1 COLLATE \"%s\") COLLATE \"default\")",
                         call->function == FN_UPPER ? "upper" : "lower",
                         dialect->counts_bytes ? "default" : "und-x-icu");
}

const char *postgres_form(Call *call)
{
    if (call->writer->dialect->counts_bytes) {
        require_ascii(call);
    }
    Job *job = call->planner->job;
    if (call->function >= FN_SINGLE_VALUE && call->function <= FN_ATAN2) {
        return postgres_arithmetic_form(call);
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
    case FN_SUBSTRING:
        return substring_form(call, "substr($1, $2::int)", "substr($1, $2::int, $3::int)");
    case FN_UPPER:
    case FN_LOWER:
        return case_form(call);
    case FN_LIKE:
        return like_with_escape_form(call);
    case FN_REGEX:
    case FN_REGEX_REPLACE:
        return regex_form(call);
    case FN_SECONDS_BETWEEN:
        return call->args[0]->type == TYPE_TIME
                   ? "(" SECONDS_BETWEEN ")"
                   : "CASE WHEN isfinite($1) AND isfinite($2) THEN " SECONDS_BETWEEN " END";
    case FN_WITHOUT_DOTS:
        return dot_segments_form(call, "strpos");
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
