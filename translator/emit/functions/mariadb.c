/* MariaDB and MySQL. They have no INF or NaN: an overflow is NULL, as XPath allows, and any other way to one
 * is refused. */
#include "emit/functions/forms.h"
#include "plan/regex.h"
#include "rdf/letter_case.h"

enum { WITH_UNICODE_14 = 101002, WITH_RANDOM_BYTES = 101002 };

/* $ alone also matches before a last line feed. */
#define AT_END "$(?![[:space:]])"
#define ZONE "REGEXP_SUBSTR($1, '(Z|[+-][0-9][0-9]:[0-9][0-9])" AT_END "')"
#define WITHOUT_ZEROS(text) "TRIM(TRAILING '.' FROM TRIM(TRAILING '0' FROM " text "))"
#define TIMESTAMP_TEXT WITHOUT_ZEROS("DATE_FORMAT($1, '%Y-%m-%dT%H:%i:%s.%f')")

/* LOG10 may round up to a whole number, and the least doubles are far from what they are spelt as. */
#define ROUGH_EXPONENT "CAST(FLOOR(LOG10(ABS($1))) AS SIGNED)"
#define EXPONENT                                                                                             \
    "IF(ABS($1) < 1e-300, SUBSTRING_INDEX($1, 'e', -1) DIV 1, " ROUGH_EXPONENT                               \
    " - (ABS($1) < CONCAT('1e', " ROUGH_EXPONENT ") + 0e0))"

static const char *const forms[FUNCTION_COUNT] = {
    [FN_RANDOM] = "RAND()",
    [FN_LENGTH] = "CHAR_LENGTH($1)",
    [FN_TRIM_LEFT] = "LTRIM($1)",
    [FN_TRIM_RIGHT] = "RTRIM($1)",
    [FN_STRIP] =
        "REGEXP_REPLACE($1, CONCAT('^[ ', _utf8mb4 X'090A0D', ']+|[ ', _utf8mb4 X'090A0D', ']+$'), '')",
    [FN_POSITION] = "LOCATE($2, $1)",
    [FN_STARTS_WITH] = "(LEFT($1, CHAR_LENGTH($2)) = $2)",
    [FN_ENDS_WITH] = "(RIGHT($1, CHAR_LENGTH($2)) = $2)",
    [FN_BEFORE] = "LEFT($1, LOCATE($2, $1) - 1)",
    [FN_AFTER] =
        "CASE LOCATE($2, $1) WHEN 0 THEN '' ELSE SUBSTRING($1, LOCATE($2, $1) + CHAR_LENGTH($2)) END",
    [FN_REPLACE] = "REPLACE($1, $2, $3)",
    [FN_REPEAT] = "CASE WHEN CHAR_LENGTH($1) * 1e0 * $2 <= 1000000 THEN REPEAT($1, $2) END",
    [FN_CODE_POINT] = "NULLIF(ORD(CONVERT($1 USING utf32)), 0)",
    [FN_MD5] = "MD5($1)",
    [FN_SHA1] = "SHA1($1)",
    [FN_SHA256] = "SHA2($1, 256)",
    [FN_SHA384] = "SHA2($1, 384)",
    [FN_SHA512] = "SHA2($1, 512)",
    [FN_TAG_FOLD] = "LOWER($1)",
    [FN_YEAR] = "YEAR($1)",
    [FN_QUARTER] = "QUARTER($1)",
    [FN_MONTH] = "MONTH($1)",
    [FN_WEEK] = "WEEK($1, 3)",
    [FN_DAY] = "DAYOFMONTH($1)",
    [FN_DAY_OF_WEEK] = "DAYOFWEEK($1)",
    [FN_DAY_OF_YEAR] = "DAYOFYEAR($1)",
    [FN_HOUR] = "HOUR($1)",
    [FN_MINUTE] = "MINUTE($1)",
    [FN_SECOND] = "(SECOND($1) + MICROSECOND($1) * 0.000001)",
    [FN_ADD_MONTHS] = ("CASE WHEN YEAR($1) * 12 + MONTH($1) + 0.0 + $2 BETWEEN 13 AND 120000 THEN $1 + "
                       "INTERVAL $2 MONTH END"),
    [FN_ADD_SECONDS] = ("CASE WHEN TO_SECONDS($1) + 0.0 + $2 BETWEEN 31622400 AND 315569520000 THEN $1 + "
                        "INTERVAL $2 SECOND END"),
    [FN_ZONE_SECONDS] = ("CAST(TIME_TO_SEC(CONCAT(TRIM(LEADING '+' FROM RPAD(TRIM('Z' FROM CONCAT($1, "
                         "'+00:00')), 6, '')), ':00')) AS SIGNED)"),
};

static const char *const text_forms[TYPE_BINARY + 1] = {
    [TYPE_INTEGER] = "CAST($1 + 0 AS CHAR)", /* without the zeros of ZEROFILL */
    [TYPE_DECIMAL] = "REGEXP_REPLACE($1 + 0.0, '(?<![.])0+$', '')",
    [TYPE_DOUBLE] =
        ("CASE WHEN $1 = 0 THEN '0.0E0' ELSE CONCAT(IF($1 < 0, '-', ''), REGEXP_REPLACE(INSERT(CONCAT("
         "REGEXP_REPLACE(ABS($1 + 0e0), '^[0.]+|e.*|[.]', ''), '0'), 2, 0, '.'), '(?<![.])0+$', ''), "
         "'E', " EXPONENT ") END"),
    [TYPE_DATE] = "DATE_FORMAT($1, '%Y-%m-%d')",
    [TYPE_TIME] = (WITHOUT_ZEROS("TIME_FORMAT($1, '%H:%i:%s.%f')")),
    [TYPE_TIMESTAMP] = (TIMESTAMP_TEXT),
    [TYPE_INSTANT] = ("CONCAT(" TIMESTAMP_TEXT ", 'Z')"),
    [TYPE_BINARY] = "HEX($1)",
};

static const char *exactly(const Call *call, const char *text)
{
    return string_format(call->planner->job, "CONVERT(%s USING utf8mb4) COLLATE %s", text,
                         call->writer->dialect->is_mysql ? "utf8mb4_0900_bin" : "utf8mb4_nopad_bin");
}

/* A number that is well typed but out of reach is refused. A cast to DOUBLE stops at the greatest. */
static const char *parse_number_form(Call *call)
{
    Job *job = call->planner->job;
    const char *is_valid = string_format(job, "$1 REGEXP '^%s" AT_END "'", lexical_pattern(call));
    if (call->type == TYPE_DOUBLE) {
        const char *refusal = row_refusal_form(call, "Computing with INF or NaN");
        const char *others =
            string_format(job, " WHEN $1 IN ('INF', '+INF', '-INF', 'NaN') THEN %s", refusal);
        return string_format(job,
                             "CASE WHEN %s THEN IF(ABS(CAST($1 AS DOUBLE)) < 1.7976931348623157e308, CAST($1 "
                             "AS DOUBLE), %s)%s END",
                             is_valid, refusal, call->function == FN_PARSE ? others : "");
    }
    int digits = call->type == TYPE_INTEGER ? 65 : 35;
    /* MySQL drops the fraction of what comes straight from REGEXP_REPLACE. */
    const char *text = call->writer->dialect->is_mysql ? "CONCAT($1)" : "$1";
    return string_format(
        job,
        "CASE WHEN %s THEN IF(LENGTH($1) > %d AND $1 REGEXP '^[+-]?0*[1-9][0-9]{%d}', %s, CAST(%s AS "
        "DECIMAL(65, %d))) END",
        is_valid, digits, digits,
        row_refusal_form(call, string_format(job, "Reading an xsd:%s of over %d whole digits",
                                             type_name(call->type), digits)),
        text, 65 - digits);
}

static const char *parse_form(Call *call)
{
    static const char *const values[TYPE_BINARY + 1] = {
        [TYPE_DATE] = "CAST(LEFT($1, 10) AS DATE)",
        [TYPE_TIME] = "CAST(REGEXP_REPLACE(REGEXP_SUBSTR($1, '^[0-9:.]{8,15}'), '^24', '00') AS TIME(6))",
        [TYPE_TIMESTAMP] =
            "TIMESTAMP(LEFT($1, 10), CAST(REGEXP_SUBSTR($1, '(?<=T)[0-9:.]{8,15}') AS TIME(6)))",
        [TYPE_BINARY] = "UNHEX($1)",
    };
    if (type_is_numeric(call->type)) {
        return parse_number_form(call);
    }
    return values[call->type]
               ? string_format(call->planner->job, "CASE WHEN $1 REGEXP '^%s" AT_END "' THEN %s END",
                               lexical_pattern(call), values[call->type])
               : NULL;
}

static const char *conversion_form(const Call *call)
{
    ValueType from = call->args[0]->type;
    switch (call->type) {
    case TYPE_BOOLEAN:
        return "($1 <> 0)";
    case TYPE_INTEGER:
        return from == TYPE_DOUBLE ? "CASE WHEN ABS($1) < 1e65 THEN CAST(TRUNCATE($1, 0) AS DECIMAL(65)) END"
                                   : "TRUNCATE($1, 0)";
    case TYPE_DECIMAL:
        return from == TYPE_DOUBLE ? "CASE WHEN ABS($1) < 1e35 THEN CAST($1 AS DECIMAL(65, 30)) END"
                                   : "($1 + 0.0)";
    default:
        return string_format(call->planner->job, "CAST($1 AS %s)", cast_type_name(call->writer, call->type));
    }
}

/* In the hexadecimal of the text, each byte that is not safe becomes that of %, and its two digits after a <.
 * Those then become their own hexadecimal. */
static const char *encoding_form(Call *call)
{
    static const char ascii[] = "2[DE]|3[0-9]|[46][1-9A-F]|[57][0-9A]|5F|7E";
    static const char others[] =
        "|C2[AB].|C[3-9A-F]..|D...|E[0-9A-D]....|EF(?:A[4-9A-F].|B[0-689A-E].|B7[8B]|BF[89A])."
        "|(?!F..FBFB[EF]|F3A0|F3B)F[0-3]......";
    Job *job = call->planner->job;
    bool is_mysql = call->writer->dialect->is_mysql;
    const char *safe = string_format(job, "%s%s", ascii, call->function == FN_IRI_SAFE ? others : "");
    call->args[1] = expr_text(call->planner, is_mysql ? "$125<$2<$3" : "25<\\1<\\2");
    call->args[2] =
        expr_text(call->planner,
                  string_format(job, is_mysql ? "\\G((?:%s)*+)(.)(.)" : "(?:%s)(*SKIP)(*F)|(.)(.)", safe));
    call->count = 3;
    const char *form = "REGEXP_REPLACE(HEX($1), $3, $2)";
    for (const char *digit = "ABCDEF"; *digit; digit++) {
        form = string_format(job, "REPLACE(%s, '<%c', '%X')", form, *digit, (unsigned)*digit);
    }
    return string_format(job, "IF($1 REGEXP '[^A-Za-z0-9._~-]', %s, $1)",
                         exactly(call, string_format(job, "UNHEX(REPLACE(%s, '<', '3'))", form)));
}

static const char *regex_form(Call *call)
{
    const RegexSyntax *syntax = constant_regex(call);
    const char *pattern = call->writer->dialect->is_mysql ? regex_for_icu(call->planner->job, syntax)
                                                          : regex_for_pcre(call->planner->job, syntax);
    if (!pattern) {
        refuse_call(call, "with this pattern");
    }
    call->args[1] = expr_text(call->planner, pattern);
    if (call->function == FN_REGEX) {
        return "($1 REGEXP $2)";
    }
    if (call->writer->dialect->is_mysql) {
        refuse_call(call, "");
    }
    call->args[3] = backslash_replacement(call, syntax, "\\0");
    return "REGEXP_REPLACE($1, $2, $4)";
}

static bool is_mariadb_since(const Call *call, unsigned version)
{
    return !call->writer->dialect->is_mysql && call->writer->dialect->version >= version;
}

/* The server's own UUID() is of version 1, which shows its network address. */
static const char *uuid_form(const Call *call)
{
    bool has_random_bytes = call->writer->dialect->is_mysql || is_mariadb_since(call, WITH_RANDOM_BYTES);
    return exactly(call, string_format(call->planner->job,
                                       "LOWER(INSERT(INSERT(INSERT(INSERT(%s, 19, 0, '-'), 16, 0, "
                                       "CONCAT('-', HEX(8 + FLOOR(RAND() * 4)))), 13, 0, '-4'), 9, 0, '-'))",
                                       has_random_bytes ? "HEX(RANDOM_BYTES(15))"
                                                        : "LEFT(SHA2(CONCAT(UUID(), RAND()), 256), 30)"));
}

static const char *with_letters_expanded(Job *job)
{
    Text all = {.job = job};
    Text calls = {.job = job};
    Text replacements = {.job = job};
    Strings letters = unicode_expanding_letters(job);
    FOR_EACH (letter, letters) {
        text_add(&all, letter);
        text_add(&calls, "REPLACE(");
        text_add_format(&replacements, ", '%s', '%s')", letter, unicode_upper(job, letter));
    }
    return string_format(job, "IF($1 REGEXP '[%s]', %s$1%s, $1)", text_string(&all), text_string(&calls),
                         text_string(&replacements));
}

static const char *newest_collation(const Call *call)
{
    if (call->writer->dialect->is_mysql) {
        return "utf8mb4_0900_ai_ci";
    }
    return is_mariadb_since(call, WITH_UNICODE_14) ? "utf8mb4_uca1400_ai_ci" : "utf8mb4_unicode_520_ci";
}

#define CASED "[\\p{Lu}\\p{Ll}\\p{Lt}]"
#define CASE_IGNORABLE "['.:\u00B7\u0387\u2018\u2019\\p{Mn}\\p{Me}\\p{Cf}\\p{Lm}\\p{Sk}]*"

/* The server maps letter for letter, so the letters that need more go first. The binary collation's own case
 * tables are old, and a text of no known length would put every temporary table on disk. */
static const char *case_form(Call *call)
{
    enum { LONGEST_EXPANSION = 3 };
    Job *job = call->planner->job;
    const char *text = NULL;
    if (call->function == FN_UPPER) {
        text = with_letters_expanded(job);
    } else {
        call->args[1] =
            expr_text(call->planner, "(" CASED CASE_IGNORABLE ")\u03A3(?!" CASE_IGNORABLE CASED ")");
        call->args[2] = expr_text(call->planner, call->writer->dialect->is_mysql ? "$1\u03C2" : "\\1\u03C2");
        call->count = 3;
        text = "REPLACE(IF(LOCATE('\u03A3', $1), REGEXP_REPLACE($1, $2, $3), $1), '\u0130', 'i\u0307')";
    }
    size_t longest = most_characters(call->args[0]);
    if (longest > 0) {
        text = string_format(job, "LEFT(%s, %zu)", text, LONGEST_EXPANSION * longest);
    }
    return exactly(call, string_format(job, "%s(CONVERT(%s USING utf8mb4) COLLATE %s)",
                                       call->function == FN_UPPER ? "UPPER" : "LOWER", text,
                                       newest_collation(call)));
}

#define SEGMENT_END "(?:/|(?=[?#])|$)"

/* Skipping the root, the query and the fragment, it removes each ., each segment up to the .. that undoes it,
 * and each .. that is left. */
static const char *without_dots_form(Call *call)
{
    if (call->writer->dialect->is_mysql) { /* whose regular expressions cannot recurse */
        return string_format(call->planner->job, "IF($1 REGEXP '/[.][.]?([/?#]|$)', %s, $1)",
                             row_refusal_form(call, "IRI of a . or .. segment"));
    }
    return "REGEXP_REPLACE($1, '(?:^[^/]*(?://[^/?#]*)?/?|[?#].*)(*SKIP)(*F)|(?<=/)(?:([.]" SEGMENT_END
           "|(?![.][.]?" SEGMENT_END ")[^/?#]*/(?1)*+[.][.]" SEGMENT_END ")|[.][.]" SEGMENT_END ")', '')";
}

const char *mariadb_form(Call *call)
{
    if (call->function >= FN_SINGLE_VALUE && call->function <= FN_ATAN2) {
        return mariadb_arithmetic_form(call);
    }
    switch (call->function) {
    case FN_TO_TEXT:
        return text_forms[call->args[0]->type];
    case FN_PARSE:
    case FN_PARSE_FINITE:
    case FN_PARSE_LOCAL:
        return parse_form(call);
    case FN_CONVERT:
        return conversion_form(call);
    case FN_UUID:
        return uuid_form(call);
    case FN_SUBSTRING:
        return substring_form(call, "SUBSTRING($1, $2)", "SUBSTRING($1, $2, $3)");
    case FN_UPPER:
    case FN_LOWER:
        return case_form(call);
    case FN_CHARACTER:
        return string_format(call->planner->job, "CASE WHEN " IS_CHARACTER("$1") " THEN %s END",
                             exactly(call, "CHAR($1 USING utf32)"));
    case FN_LIKE:
        return like_with_escape_form(call);
    case FN_REGEX:
    case FN_REGEX_REPLACE:
        return regex_form(call);
    case FN_IRI_SAFE:
    case FN_ENCODE_FOR_URI:
        return encoding_form(call);
    case FN_ZONE: /* where nothing matches, MySQL gives NULL */
        return call->writer->dialect->is_mysql ? "COALESCE(" ZONE ", LEFT($1, 0))" : ZONE;
    case FN_WITHOUT_DOTS:
        return without_dots_form(call);
    case FN_SECONDS_BETWEEN:
        return call->args[0]->type == TYPE_TIME ? "(TIME_TO_SEC($1) + 0.0 - TIME_TO_SEC($2))"
                                                : "(TIMESTAMPDIFF(MICROSECOND, $2, $1) * 0.000001)";
    default:
        return forms[call->function];
    }
}
