/* Arithmetic, and conversions between numbers. */
#include "plan/evaluate/parts.h"
#include "rdf/decimal.h"

#include <float.h>
#include <math.h>
#include <string.h>

static double double_of(Value value)
{
    double result = NAN;
    if (value.type == TYPE_BOOLEAN) {
        return string_equal(value.text, "true");
    }
    return value.text && double_from_text(value.text, strlen(value.text), &result) ? result : NAN;
}

static const char *decimal_of(Job *job, Value value)
{
    if (value.type == TYPE_INTEGER || value.type == TYPE_DECIMAL) {
        return value.text;
    }
    return decimal_of_double(job, double_of(value));
}

static const char *double_result(Job *job, double value)
{
    char text[DOUBLE_TEXT_SIZE];
    return string_slice(job, text, double_to_canonical(value, text));
}

/* A decimal as a value of the call's type. */
static const char *typed_result(const Application *call, const char *decimal)
{
    if (!decimal || call->type == TYPE_INTEGER) {
        return decimal_to_integer(call->job, decimal);
    }
    return value_canonical(call->job, call->type, decimal);
}

static const char *convert(const Application *call)
{
    Value value = call->args[0];
    if (call->type == TYPE_DOUBLE) {
        return double_result(call->job, double_of(value));
    }
    const char *decimal = decimal_of(call->job, value);
    if (call->type == TYPE_BOOLEAN) {
        return boolean_result(decimal ? decimal_sign(decimal) != 0 : !isnan(double_of(value)));
    }
    return typed_result(call, decimal);
}

static double nearest_single(double value)
{
    const double overflow = 0x1.ffffffp127;
    return fabs(value) < overflow ? (double)(float)value : value * HUGE_VAL;
}

/* The shortest decimal that reads back as the same float. */
static const char *to_single(Job *job, double value)
{
    double single = nearest_single(value);
    const char *exact = single == 0 ? NULL : decimal_of_double(job, single);
    for (size_t digits = 1; exact && digits <= FLT_DECIMAL_DIG; digits++) {
        double shorter =
            double_of((Value){TYPE_DECIMAL, decimal_shorten(job, exact, digits, ROUND_HALF_EVEN)});
        if (nearest_single(shorter) == single) {
            return double_result(job, shorter);
        }
    }
    return double_result(job, single);
}

static const char *number_text(Job *job, Value value)
{
    double size = fabs(double_of(value));
    if (value.type == TYPE_DOUBLE && size == 0) {
        return *value.text == '-' ? "-0" : "0";
    }
    if (value.type == TYPE_DOUBLE && !(size >= 1e-6 && size < 1e6)) {
        return value.text;
    }
    const char *decimal = decimal_of(job, value);
    return decimal && string_ends_with(decimal, ".0") ? decimal_to_integer(job, decimal) : decimal;
}

static const char *exact_arithmetic(const Application *call)
{
    Job *job = call->job;
    const char *left = call->args[0].text;
    const char *right = call->args[call->count - 1].text;
    switch (call->function) {
    case FN_ADD:
        return decimal_add(job, left, right);
    case FN_SUBTRACT:
        return decimal_subtract(job, left, right);
    case FN_MULTIPLY:
        return decimal_multiply(job, left, right);
    case FN_DIVIDE:
        if (call->type == TYPE_INTEGER) {
            return decimal_divide(job, left, right, 0);
        }
        return decimal_round(job, decimal_divide(job, left, right, DECIMAL_QUOTIENT_PLACES + 1),
                             DECIMAL_QUOTIENT_PLACES, ROUND_HALF_AWAY);
    case FN_MODULO:
        return decimal_subtract(job, left, decimal_multiply(job, right, decimal_divide(job, left, right, 0)));
    case FN_NEGATE:
        return decimal_subtract(job, "0", left);
    case FN_ABS:
        return left + (*left == '-');
    case FN_CEIL:
        return decimal_round(job, left, 0, ROUND_UP);
    case FN_FLOOR:
        return decimal_round(job, left, 0, ROUND_DOWN);
    default:
        return decimal_round(job, left, 0, ROUND_HALF_UP);
    }
}

static double double_arithmetic(Function function, double left, double right)
{
    switch (function) {
    case FN_ADD:
        return left + right;
    case FN_SUBTRACT:
        return left - right;
    case FN_MULTIPLY:
        return left * right;
    case FN_DIVIDE:
        return right == 0 ? left * copysign(HUGE_VAL, right) : left / right;
    case FN_ADD_SCALED:
        return fma(right, 0x1p64, left);
    case FN_NEGATE:
        return -left;
    case FN_ABS:
        return fabs(left);
    case FN_CEIL:
        return ceil(left);
    case FN_FLOOR:
        return floor(left);
    default:
        return left - floor(left) >= 0.5 ? ceil(left) : floor(left);
    }
}

static const char *round_to_places(const Application *call)
{
    const char *decimal = decimal_of(call->job, call->args[0]);
    if (!decimal) {
        return call->args[0].text;
    }
    Rounding rounding = call->function == FN_ROUND ? ROUND_HALF_AWAY : ROUND_TO_ZERO;
    return typed_result(call, decimal_round(call->job, decimal, small_integer(call->args[1].text), rounding));
}

static const char *mathematics(const Application *call, double left, double right)
{
    static double (*const unary[FUNCTION_COUNT])(double) = {
        [FN_SQRT] = sqrt, [FN_EXP] = exp, [FN_LN] = log,    [FN_LOG10] = log10, [FN_SIN] = sin,
        [FN_COS] = cos,   [FN_TAN] = tan, [FN_ASIN] = asin, [FN_ACOS] = acos,   [FN_ATAN] = atan};
    static double (*const binary[FUNCTION_COUNT])(double, double) = {
        [FN_MODULO] = fmod, [FN_POWER] = pow, [FN_ATAN2] = atan2};
    double result = unary[call->function] ? unary[call->function](left) : binary[call->function](left, right);
    return isfinite(result) ? double_result(call->job, result) : NULL;
}

static const char *sign(const Application *call)
{
    Value value = call->args[0];
    if (string_equal(value.text, "NaN")) {
        return NULL;
    }
    const char *decimal = decimal_of(call->job, value);
    return integer_result(call, decimal_sign(decimal ? decimal : value.text));
}

const char *evaluate_number(const Application *call)
{
    switch (call->function) {
    case FN_RANDOM:
        return NULL; /* every backend has its own */
    case FN_CONVERT:
        return convert(call);
    case FN_SINGLE_VALUE:
        return double_result(call->job, nearest_single(double_of(call->args[0])));
    case FN_TO_SINGLE:
        return to_single(call->job, double_of(call->args[0]));
    case FN_NUMBER_TEXT:
        return number_text(call->job, call->args[0]);
    case FN_SIGN:
        return sign(call);
    case FN_ROUND:
    case FN_TRUNCATE:
        return round_to_places(call);
    default:
        break;
    }
    if (call->type != TYPE_DOUBLE) {
        return typed_result(call, exact_arithmetic(call));
    }
    double left = double_of(call->args[0]);
    double right = double_of(call->args[call->count - 1]);
    if (call->function == FN_MODULO || call->function >= FN_POWER) {
        return mathematics(call, left, right);
    }
    return double_result(call->job, double_arithmetic(call->function, left, right));
}
