/* Any other database, through ODBC's escapes where its driver says that it has them. Integers overflow as
 * that database's do, and text is matched under its collation. */
#include "emit/functions/forms.h"

#include <string.h>

/* Without regular expressions, any colon that no slash precedes is taken to end a scheme. */
#define ABSOLUTE_OR(based)                                                                                   \
    "CASE WHEN $1 LIKE '_%:%' AND ($1 NOT LIKE '%/%:%' OR $1 LIKE '_%://%') THEN $1 ELSE " based " END"

#define TO_VARCHAR "CAST($1 AS VARCHAR(4000))"

static const char *const forms[FUNCTION_COUNT] = {
    [FN_SINGLE_VALUE] = "$1",
    [FN_TO_SINGLE] = "$1",
    [FN_ADD] = "($1 + $2)",
    [FN_SUBTRACT] = "($1 - $2)",
    [FN_MULTIPLY] = "($1 * $2)",
    [FN_MODULO] = "{fn MOD($1, NULLIF($2, 0))}",
    [FN_NEGATE] = "(-$1)",
    [FN_ABS] = "{fn ABS($1)}",
    [FN_SIGN] = "CASE WHEN $1 > 0 THEN 1 WHEN $1 < 0 THEN -1 WHEN $1 = 0 THEN 0 END",
    [FN_CEIL] = "{fn CEILING($1)}",
    [FN_FLOOR] = "{fn FLOOR($1)}",
    [FN_ROUND_HALF_UP] = "{fn FLOOR($1 + 0.5)}",
    [FN_ROUND] = "{fn ROUND($1, $2)}",
    [FN_TRUNCATE] = "{fn TRUNCATE($1, $2)}",
    [FN_RANDOM] = "{fn RAND()}",
    [FN_LENGTH] = "{fn CHAR_LENGTH($1)}",
    [FN_UPPER] = "{fn UCASE($1)}",
    [FN_LOWER] = "{fn LCASE($1)}",
    [FN_TRIM_LEFT] = "{fn LTRIM($1)}",
    [FN_TRIM_RIGHT] = "{fn RTRIM($1)}",
    [FN_POSITION] = "{fn LOCATE($2, $1)}",
    [FN_REPLACE] = "{fn REPLACE($1, $2, $3)}",
    [FN_REPEAT] = "{fn REPEAT($1, $2)}",
    [FN_TAG_FOLD] = "LOWER($1)",
    [FN_ABSOLUTE] = (ABSOLUTE_OR("{fn CONCAT($2, $1)}")),
    [FN_YEAR] = "EXTRACT(YEAR FROM $1)",
    [FN_QUARTER] = ("CASE WHEN EXTRACT(MONTH FROM $1) > 9 THEN 4 WHEN EXTRACT(MONTH FROM $1) > 6 THEN 3 "
                    "WHEN EXTRACT(MONTH FROM $1) > 3 THEN 2 WHEN $1 IS NOT NULL THEN 1 END"),
    [FN_MONTH] = "EXTRACT(MONTH FROM $1)",
    [FN_DAY] = "EXTRACT(DAY FROM $1)",
    [FN_DAY_OF_WEEK] = "{fn DAYOFWEEK($1)}",
    [FN_DAY_OF_YEAR] = "{fn DAYOFYEAR($1)}",
    [FN_HOUR] = "EXTRACT(HOUR FROM $1)",
    [FN_MINUTE] = "EXTRACT(MINUTE FROM $1)",
    [FN_SECOND] = "EXTRACT(SECOND FROM $1)",
};

static const char *conversion_form(const Call *call)
{
    if (call->type == TYPE_INTEGER && call->args[0]->type != TYPE_BOOLEAN) {
        return "CAST(CASE WHEN $1 < 0 THEN {fn CEILING($1)} ELSE {fn FLOOR($1)} END AS DECIMAL(38, 0))";
    }
    if (call->type == TYPE_DOUBLE) {
        return "($1 * 1E0)";
    }
    return call->type == TYPE_BOOLEAN ? NULL
                                      : string_format(call->planner->job, "CAST($1 AS %s)",
                                                      cast_type_name(call->writer, call->type));
}

static const char *like_as_number_form(Call *call)
{
    const char *test = like_with_escape_form(call);
    return string_format(call->planner->job, "CASE WHEN %s THEN 1 WHEN NOT %s THEN 0 END", test, test);
}

static const char *form_with_escapes(Call *call)
{
    if (!function_is_available(call->writer->dialect, call->function)) {
        return NULL;
    }
    if (call->function >= FN_POWER && call->function <= FN_ATAN2) {
        return mathematics_form(call, true);
    }
    switch (call->function) {
    case FN_TO_TEXT:
        return call->args[0]->type == TYPE_INTEGER || call->args[0]->type == TYPE_DATE ? TO_VARCHAR : NULL;
    case FN_CONVERT:
        return conversion_form(call);
    case FN_DIVIDE:
        return call->type == TYPE_INTEGER
                   ? "CAST(($1 - {fn MOD($1, NULLIF($2, 0))}) / NULLIF($2, 0) AS DECIMAL(38, 0))"
                   : "($1 * 1.000000000000 / NULLIF($2, 0))";
    case FN_SUBSTRING:
        return substring_form(call, "{fn SUBSTRING($1, $2, {fn CHAR_LENGTH($1)})}",
                              "{fn SUBSTRING($1, $2, $3)}");
    case FN_LIKE:
        return like_as_number_form(call);
    default:
        return forms[call->function];
    }
}

const char *standard_form(Call *call)
{
    if (!call->writer->dialect->lacks_escapes) {
        return form_with_escapes(call);
    }
    const char *form = call->function == FN_ABSOLUTE ? ABSOLUTE_OR("$2 || $1") : form_with_escapes(call);
    return form && !strstr(form, "{fn") ? form : NULL;
}
