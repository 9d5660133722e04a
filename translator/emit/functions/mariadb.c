/* MariaDB and MySQL. They have no INF or NaN: what would be one is NULL. */
#include "emit/functions/forms.h"
#include "emit/functions/steps.h"
#include "plan/regex.h"

enum { BIGINT_DIGITS = 18, DECIMAL_DIGITS = 65, SAFE_DOUBLE_DIGITS = 290 };

/* $ alone also matches before a last line feed. */
#define AT_END "$(?![[:space:]])"
#define WITHOUT_ZEROS(text) "TRIM(TRAILING '.' FROM TRIM(TRAILING '0' FROM " text "))"
#define TIMESTAMP_TEXT WITHOUT_ZEROS("DATE_FORMAT($1, '%Y-%m-%dT%H:%i:%s.%f')")

/* LOG10 may round up to a whole number. */
#define ROUGH_EXPONENT "CAST(FLOOR(LOG10(ABS($1))) AS SIGNED)"
#define EXPONENT ROUGH_EXPONENT " - (ABS($1) < CONCAT('1e', " ROUGH_EXPONENT ") + 0e0)"

#define AS_FLOAT_IF_IT_READS_BACK(digits)                                                                    \
    "WHEN CAST(ROUND($1, " #digits " - 1 - FLOOR(LOG10(ABS($1)))) AS FLOAT) = CAST($1 AS FLOAT) "            \
    "THEN ROUND($1 + 0e0, " #digits " - 1 - FLOOR(LOG10(ABS($1)))) "

static const char *const forms[FUNCTION_COUNT] = {
    [FN_TO_SINGLE] = ("CASE WHEN NOT ABS($1) BETWEEN 1e-14 AND 1e22 THEN $1 " AS_FLOAT_IF_IT_READS_BACK(7)
                          AS_FLOAT_IF_IT_READS_BACK(8) "ELSE $1 END"),
    [FN_MODULO] = "MOD($1, $2)",
    [FN_SIGN] = "SIGN($1)",
    [FN_CEIL] = "CEIL($1)",
    [FN_FLOOR] = "FLOOR($1)",
    [FN_RANDOM] = "RAND()",
    [FN_UUID] = "CAST(UUID() AS CHAR)",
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
    [FN_ZONE] = ("REGEXP_SUBSTR($1, '(Z|[+-][0-9][0-9]:[0-9][0-9])" AT_END "')"),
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

static const char *parse_form(const Call *call)
{
    static const struct {
        const char *fits, *value;
    } parsers[TYPE_BINARY + 1] = {
        [TYPE_INTEGER] = {"(?![+-]?0*[1-9][0-9]{65})", "CAST($1 AS DECIMAL(65))"},
        [TYPE_DECIMAL] = {"(?![+-]?0*[1-9][0-9]{35})", "CAST($1 AS DECIMAL(65, 30))"},
        [TYPE_DOUBLE] =
            {"", "NULLIF(NULLIF(CAST($1 AS DOUBLE), 1.7976931348623157e308), -1.7976931348623157e308)"},
        [TYPE_DATE] = {"", "CAST(LEFT($1, 10) AS DATE)"},
        [TYPE_TIME] = {"",
                       "CAST(REGEXP_REPLACE(REGEXP_SUBSTR($1, '^[0-9:.]{8,15}'), '^24', '00') AS TIME(6))"},
        [TYPE_TIMESTAMP] =
            {"", "TIMESTAMP(LEFT($1, 10), CAST(REGEXP_SUBSTR($1, '(?<=T)[0-9:.]{8,15}') AS TIME(6)))"},
        [TYPE_BINARY] = {"", "UNHEX($1)"},
    };
    if (!parsers[call->type].value) {
        return NULL;
    }
    return string_format(call->planner->job, "CASE WHEN $1 REGEXP '^%s%s" AT_END "' THEN %s END",
                         parsers[call->type].fits, lexical_pattern(call), parsers[call->type].value);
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

static bool is_sum_of_doubles(const Expr *value)
{
    return value->kind == EXPR_CALL && value->type == TYPE_DOUBLE &&
           (value->function == FN_ADD || value->function == FN_SUBTRACT);
}

/* A guard at each + would double the SQL, so a longer sum has one, on the sizes of all its terms. */
static const char *long_sum_form(Call *call)
{
    Job *job = call->planner->job;
    Exprs sums = {0};
    for (const Expr *sum = call->args[0]; is_sum_of_doubles(sum); sum = sum->args.items[0]) {
        PUSH(job, sums, sum);
    }
    Text sizes = {.job = job};
    Text total = {.job = job};
    const char *first = spell_argument(call->writer, LAST(sums)->args.items[0], 2);
    text_add_format(&sizes, "ABS(%s) * 1e-6", first);
    text_add_format(&total, "%s + 0e0", first);
    for (size_t i = sums.count; i > 0; i--) {
        const Expr *sum = sums.items[i - 1];
        const char *term = spell_argument(call->writer, sum->args.items[1], 2);
        text_add_format(&sizes, " + ABS(%s) * 1e-6", term);
        text_add_format(&total, " %c %s", sum->function == FN_ADD ? '+' : '-', term);
    }
    call->args[0] = already_spelt(call->planner, text_string(&total), TYPE_DOUBLE);
    call->args[2] = already_spelt(call->planner, text_string(&sizes), TYPE_DOUBLE);
    call->count = 3;
    return string_format(job, "CASE WHEN $3 + ABS($2) * 1e-6 < 1.79769313e302 THEN $1 %c $2 END",
                         call->function == FN_ADD ? '+' : '-');
}

static const char *double_form(Call *call)
{
    if (call->function <= FN_SUBTRACT && is_sum_of_doubles(call->args[0])) {
        return long_sum_form(call);
    }
    bool is_small =
        whole_digits(call->args[0]) < SAFE_DOUBLE_DIGITS || whole_digits(call->args[1]) < SAFE_DOUBLE_DIGITS;
    bool in_range = is_moderate(call->args[0]) && is_moderate(call->args[1]);
    switch (call->function) {
    case FN_ADD:
        return is_small
                   ? "($1 + 0e0 + $2)"
                   : "CASE WHEN ABS($1 / 2e0 + $2 / 2e0) <= 8.988465674311579e307 THEN $1 + 0e0 + $2 END";
    case FN_SUBTRACT:
        return is_small
                   ? "($1 + 0e0 - $2)"
                   : "CASE WHEN ABS($1 / 2e0 - $2 / 2e0) <= 8.988465674311579e307 THEN $1 + 0e0 - $2 END";
    case FN_MULTIPLY:
        return in_range
                   ? "($1 * 1e0 * $2)"
                   : "CASE WHEN ABS($1 * 1e-155 * ($2 * 1e-155)) < 0.01797693134862 THEN $1 * 1e0 * $2 END";
    default:
        return in_range ? "($1 * 1e0 / $2)"
                        : "CASE WHEN ABS($1) / 1.797693134862e308 < ABS($2) THEN $1 * 1e0 / $2 END";
    }
}

/* Integers are computed in 64 bits, and without a sign if an operand has none, unless they are cast. */
static const char *exact_form(const Call *call)
{
    Job *job = call->planner->job;
    const char *sign = call->function == FN_ADD ? "+" : "-";
    sign = call->function == FN_MULTIPLY ? "*" : sign;
    if (call->function == FN_DIVIDE) {
        return call->type == TYPE_INTEGER ? "TRUNCATE(($1 + 0.000000000000000000000000) / $2, 0)"
                                          : "ROUND(($1 + 0.000000000000000000000000) / $2, 20)";
    }
    if (call->type == TYPE_INTEGER && result_digits(call) <= BIGINT_DIGITS) {
        return string_format(job, "(CAST($1 AS SIGNED) %s %s)", sign,
                             call->args[1]->kind == EXPR_CONSTANT ? "$2" : "CAST($2 AS SIGNED)");
    }
    bool has_decimal = call->args[0]->type == TYPE_DECIMAL || call->args[1]->type == TYPE_DECIMAL;
    const char *form = string_format(job, "(%s %s $2)", has_decimal ? "$1" : "CAST($1 AS DECIMAL(65))", sign);
    if (call->function == FN_MULTIPLY && result_digits(call) > DECIMAL_DIGITS) {
        return string_format(job, "CASE WHEN ABS($1 * 1e0 * $2) < 1e65 THEN %s END", form);
    }
    return form;
}

static const char *sign_form(const Call *call)
{
    bool may_overflow = call->type == TYPE_INTEGER && result_digits(call) > BIGINT_DIGITS;
    return string_format(call->planner->job, "%s(%s))", call->function == FN_ABS ? "(ABS" : "(-",
                         may_overflow ? "CAST($1 AS DECIMAL(65))" : "$1");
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
    if (call->writer->dialect->is_mysql) {
        return NULL;
    }
    call->args[1] = expr_text(call->planner, "25<\\1<\\2");
    call->count = 2;
    const char *form = string_format(job, "REGEXP_REPLACE(HEX($1), '(?:%s%s)(*SKIP)(*F)|(.)(.)', $2)", ascii,
                                     call->function == FN_IRI_SAFE ? others : "");
    for (const char *digit = "ABCDEF"; *digit; digit++) {
        form = string_format(job, "REPLACE(%s, '<%c', '%X')", form, *digit, (unsigned)*digit);
    }
    return string_format(job, "IF($1 REGEXP '[^A-Za-z0-9._~-]', %s, $1)",
                         exactly(call, string_format(job, "UNHEX(REPLACE(%s, '<', '3'))", form)));
}

static const char *regex_form(Call *call)
{
    const RegexSyntax *syntax = constant_regex(call);
    const char *pattern = regex_for_pcre(call->planner->job, syntax);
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

static const char *rounding_form(const Call *call)
{
    if (call->type == TYPE_DOUBLE) {
        return NULL;
    }
    if (call->function == FN_TRUNCATE) {
        return "TRUNCATE($1, $2)";
    }
    return call->type == TYPE_INTEGER ? "ROUND(CAST($1 AS DECIMAL(64)), LEAST($2, 0))" : "ROUND($1, $2)";
}

const char *mariadb_form(Call *call)
{
    if (call->function >= FN_POWER && call->function <= FN_ATAN2) {
        return mathematics_form(call, false);
    }
    if (call->function >= FN_ADD && call->function <= FN_DIVIDE) {
        return call->type == TYPE_DOUBLE ? double_form(call) : exact_form(call);
    }
    switch (call->function) {
    case FN_TO_TEXT:
        return text_forms[call->args[0]->type];
    case FN_PARSE:
    case FN_PARSE_LOCAL:
        return parse_form(call);
    case FN_CONVERT:
        return conversion_form(call);
    case FN_NEGATE:
    case FN_ABS:
        return sign_form(call);
    case FN_ROUND_HALF_UP:
        return call->type == TYPE_DOUBLE ? "IF($1 - FLOOR($1) >= 0.5, CEIL($1), FLOOR($1))"
                                         : "FLOOR($1 + 0.5)";
    case FN_ROUND:
    case FN_TRUNCATE:
        return rounding_form(call);
    case FN_SUBSTRING:
        prepare_substring(call);
        return call->count > 2 ? "SUBSTRING($1, $2, $3)" : "SUBSTRING($1, $2)";
    case FN_UPPER: /* the binary collation's own case tables are older */
        return exactly(
            call, "UPPER(CONVERT(REPLACE($1, '\u00DF', 'SS') USING utf8mb4) COLLATE utf8mb4_unicode_520_ci)");
    case FN_LOWER:
        return exactly(call, "LOWER(CONVERT($1 USING utf8mb4) COLLATE utf8mb4_unicode_520_ci)");
    case FN_CHARACTER:
        return string_format(call->planner->job, "CASE WHEN " IS_CHARACTER("$1") " THEN %s END",
                             exactly(call, "CHAR($1 USING utf32)"));
    case FN_LIKE:
        prepare_like(call);
        return "($1 LIKE $2 ESCAPE $3)";
    case FN_REGEX:
    case FN_REGEX_REPLACE:
        return regex_form(call);
    case FN_IRI_SAFE:
    case FN_ENCODE_FOR_URI:
        return encoding_form(call);
    case FN_SECONDS_BETWEEN:
        return call->args[0]->type == TYPE_TIME ? "(TIME_TO_SEC($1) + 0.0 - TIME_TO_SEC($2))"
                                                : "(TIMESTAMPDIFF(MICROSECOND, $2, $1) * 0.000001)";
    default:
        return forms[call->function];
    }
}
