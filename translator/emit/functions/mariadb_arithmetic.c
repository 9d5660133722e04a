/* MariaDB's arithmetic, in which an overflow would end the statement. */
#include "emit/functions/forms.h"
#include "emit/functions/steps.h"

enum { DECIMAL_DIGITS = 65 };

static const char *const forms[FUNCTION_COUNT] = {
    [FN_MODULO] = "MOD($1, $2)",
    [FN_ADD_SCALED] = ("CASE WHEN ABS($2 + $1 / " SUM_SCALE ") <= " MOST_SCALED
                       " THEN ($2 * 9.223372036854776E18 + $1 / 2) * 2 END"),
    [FN_SIGN] = "SIGN($1)",
    [FN_CEIL] = "CEIL($1)",
    [FN_FLOOR] = "FLOOR($1)",
};

#define SINGLE "(CAST($1 AS FLOAT) + 0e0)"
#define MAGNITUDE "FLOOR(LOG10(ABS(" SINGLE ")))"
#define IF_IT_READS_BACK(digits)                                                                             \
    "WHEN CAST(ROUND(" SINGLE ", " #digits " - 1 - " MAGNITUDE ") AS FLOAT) = " SINGLE " THEN " #digits " "
#define LAST_PLACE                                                                                           \
    "(" MAGNITUDE " + 1 - CASE " IF_IT_READS_BACK(6) IF_IT_READS_BACK(7) IF_IT_READS_BACK(8) "ELSE 9 END)"

/* ROUND finds how many digits will do, but only reading them gives the nearest double. */
static const char *single_form(Call *call)
{
    const char *value = call->function == FN_SINGLE_VALUE ? SINGLE
                                                          : "IF(" SINGLE " = 0, 0e0, CONCAT(ROUND(" SINGLE
                                                            " / POW(10, " LAST_PLACE ")), 'e', " LAST_PLACE
                                                            ") + 0e0)";
    return string_format(call->planner->job, "IF(ABS($1) >= 3.4028235677973366e38, %s, %s)",
                         row_refusal_form(call, "An xsd:float that is rounded to INF"), value);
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

static const char *sum_form(Call *call)
{
    if (is_sum_of_doubles(call->args[0])) {
        return long_sum_form(call);
    }
    char sign = call->function == FN_ADD ? '+' : '-';
    return sum_is_in_range(call)
               ? string_format(call->planner->job, "($1 + 0e0 %c $2)", sign)
               : string_format(
                     call->planner->job,
                     "CASE WHEN ABS($1 / 2e0 %c $2 / 2e0) <= 8.988465674311579e307 THEN $1 + 0e0 %c $2 END",
                     sign, sign);
}

static const char *product_form(Call *call)
{
    Job *job = call->planner->job;
    bool divides = call->function == FN_DIVIDE;
    const char *result = divides ? "($1 * 1e0 / $2)" : "($1 * 1e0 * $2)";
    bool in_range = product_is_in_range(call);
    SafeSizes sizes = safe_sizes(call);
    if (sizes.least || (in_range && (sizes.most || !divides))) {
        return result;
    }
    if (sizes.most) {
        return string_format(job, "CASE WHEN ABS($1) <= %s THEN %s END", sizes.most, result);
    }
    if (!divides) {
        return string_format(job, "CASE WHEN ABS($1 * 1e-155 * ($2 * 1e-155)) < 0.01797693134862 THEN %s END",
                             result);
    }
    return string_format(job, "CASE WHEN $2 = 0 AND $1 IS NOT NULL THEN %s %s %s END",
                         row_refusal_form(call, "Dividing a double by zero, which gives INF or NaN,"),
                         in_range ? "ELSE" : "WHEN ABS($1) / 1.797693134862e308 < ABS($2) THEN", result);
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
    if (call->type == TYPE_INTEGER && result_digits(call) <= DIGITS_OF_64_BITS) {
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
    bool may_overflow = call->type == TYPE_INTEGER && result_digits(call) > DIGITS_OF_64_BITS;
    return string_format(call->planner->job, "%s(%s))", call->function == FN_ABS ? "(ABS" : "(-",
                         may_overflow ? "CAST($1 AS DECIMAL(65))" : "$1");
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

const char *mariadb_arithmetic_form(Call *call)
{
    switch (call->function) {
    case FN_SINGLE_VALUE:
    case FN_TO_SINGLE:
        return single_form(call);
    case FN_ADD:
    case FN_SUBTRACT:
        return call->type == TYPE_DOUBLE ? sum_form(call) : exact_form(call);
    case FN_MULTIPLY:
    case FN_DIVIDE:
        return call->type == TYPE_DOUBLE ? product_form(call) : exact_form(call);
    case FN_NEGATE:
    case FN_ABS:
        return sign_form(call);
    case FN_ROUND_HALF_UP:
        return call->type == TYPE_DOUBLE ? "IF($1 - FLOOR($1) >= 0.5, CEIL($1), FLOOR($1))"
                                         : "FLOOR($1 + 0.5)";
    case FN_ROUND:
    case FN_TRUNCATE:
        return rounding_form(call);
    default:
        return call->function >= FN_POWER ? mathematics_form(call, false) : forms[call->function];
    }
}
