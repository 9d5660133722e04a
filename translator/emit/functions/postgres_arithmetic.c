/* PostgreSQL's arithmetic, in which an overflow, an underflow or a division by zero would end the statement.
 */
#include "emit/functions/forms.h"

#define BEYOND_SINGLES                                                                                       \
    "CASE WHEN abs($1) >= 3.4028235677973366e38 THEN $1 * " INFINITY_SQL                                     \
    " WHEN abs($1) <= 7.006492321624085e-46 THEN $1 * 0 "

/* A float's own text avoids a decimal that lies halfway to the next float, as 1.5e10 does. */
#define IN_SIX_DIGITS "$1::float4::numeric::float8"

/* Scaling a fraction could underflow. */
#define SCALED_SUM "$2 + trunc($1) / " SUM_SCALE

static const char *const forms[FUNCTION_COUNT] = {
    [FN_SINGLE_VALUE] = (BEYOND_SINGLES "ELSE $1::float4::float8 END"),
    [FN_TO_SINGLE] =
        (BEYOND_SINGLES "WHEN abs($1) > 1e7 AND " IN_SIX_DIGITS "::float4 = $1::float4 THEN " IN_SIX_DIGITS
                        " ELSE $1::float4::text::float8 END"),
    [FN_ADD_SCALED] = ("CASE WHEN abs(" SCALED_SUM ") > " MOST_SCALED " THEN $2 * " INFINITY_SQL
                       " ELSE (" SCALED_SUM ") * " SUM_SCALE " + ($1 - trunc($1)) END"),
    [FN_SIGN] = "sign(NULLIF($1::float8, 'NaN'))::int",
    [FN_CEIL] = "ceil($1)",
    [FN_FLOOR] = "floor($1)",
};

#define SAFE_SUM(sign)                                                                                       \
    "CASE WHEN abs($1) > 1e291 AND abs($2) > 1e291 AND abs($1 / 2 " sign " $2 / 2) > 8.988465674311579e307 " \
    "THEN ($1 / 2 " sign " $2 / 2) * " INFINITY_SQL " ELSE $1 " sign " $2 END"

/* The logarithm of the result tells whether it is in range. */
#define SAFE_PRODUCT(sign, logarithm)                                                                        \
    "WHEN $1 = 0 OR $2 = 0 OR " logarithm " BETWEEN -744 AND 709.7827128933 THEN $1 " sign                   \
    " $2 WHEN " logarithm " < 0 THEN 0 ELSE sign($1) * sign($2) * (" logarithm ") * " INFINITY_SQL " END"

static const char *scaling_form(const Call *call)
{
    SafeSizes sizes = safe_sizes(call);
    if (!sizes.least && !sizes.most) {
        return NULL;
    }
    return string_format(call->planner->job, "CASE WHEN abs($1) %c %s THEN $1 * %s ELSE $1 %c $2 END",
                         sizes.most ? '>' : '<', sizes.most ? sizes.most : sizes.least,
                         sizes.most ? INFINITY_SQL : "0", call->function == FN_DIVIDE ? '/' : '*');
}

static const char *double_form(Call *call)
{
    bool is_small = sum_is_in_range(call);
    bool in_range = product_is_in_range(call);
    for (size_t i = 0; i < call->count; i++) {
        call->args[i] = CALL_OF(call->planner, FN_CONVERT, TYPE_DOUBLE, call->args[i]);
    }
    const char *scaled =
        call->function == FN_MULTIPLY || call->function == FN_DIVIDE ? scaling_form(call) : NULL;
    if (scaled && !in_range) {
        return scaled;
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
        call->type == TYPE_INTEGER && result_digits(call) <= DIGITS_OF_64_BITS ? "::bigint" : "::numeric";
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

const char *postgres_arithmetic_form(Call *call)
{
    if (call->function >= FN_POWER) {
        return mathematics_form(call, false);
    }
    if (call->function >= FN_ADD && call->function <= FN_ABS) {
        return call->type == TYPE_DOUBLE && call->count == 2 ? double_form(call) : exact_form(call);
    }
    if (call->function == FN_ROUND_HALF_UP) {
        return call->type == TYPE_DOUBLE ? "CASE WHEN $1 - floor($1) >= 0.5 THEN ceil($1) ELSE floor($1) END"
                                         : "floor($1 + 0.5)";
    }
    return call->function >= FN_ROUND ? rounding_form(call) : forms[call->function];
}
