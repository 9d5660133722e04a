/* ODBC's numeric functions. */
#include "tables/scalar.h"

static const Expr *giving_double(const ScalarCall *call)
{
    return expr_call(call->planner, call->scalar->uses[0], TYPE_DOUBLE, call->args);
}

static const Expr *giving_widest(const ScalarCall *call)
{
    ValueType type = TYPE_INTEGER;
    FOR_EACH (arg, call->args) {
        type = arg->type > type ? arg->type : type;
    }
    return expr_call(call->planner, call->scalar->uses[0], type, call->args);
}

static const Expr *build_rounding(const ScalarCall *call)
{
    const Expr *number = call->args.items[0];
    const Expr *digits = call->args.count > 1 ? call->args.items[1] : expr_integer(call->planner, 0);
    return expr_call(call->planner, call->scalar->uses[0], number->type, EXPRS(number, digits));
}

static const Expr *build_pi(const ScalarCall *call)
{
    return expr_constant(call->planner, TYPE_DOUBLE, "3.141592653589793E0");
}

/* Multiplies or divides by the degrees in a radian. */
static const Expr *build_angle(const ScalarCall *call)
{
    const Expr *degrees = expr_constant(call->planner, TYPE_DOUBLE, "5.729577951308232E1");
    return expr_call(call->planner, call->scalar->uses[0], TYPE_DOUBLE, EXPRS(call->args.items[0], degrees));
}

static const Expr *build_cot(const ScalarCall *call)
{
    return expr_call(call->planner, FN_POWER, TYPE_DOUBLE,
                     EXPRS(giving_double(call), expr_integer(call->planner, -1)));
}

static const Expr *build_rand(const ScalarCall *call)
{
    if (call->args.count > 0) {
        BIND_FAIL(call->level, call->syntax, STATE_UNSUPPORTED, "RAND with a seed is not supported");
    }
    return expr_call(call->planner, FN_RANDOM, TYPE_DOUBLE,
                     EXPRS(expr_integer(call->planner, (int64_t)call->syntax->start)));
}

const Scalar NUMBER_SCALARS[] = {
    {"abs", "n", giving_widest, {FN_ABS}},
    {"acos", "n", giving_double, {FN_ACOS}},
    {"asin", "n", giving_double, {FN_ASIN}},
    {"atan", "n", giving_double, {FN_ATAN}},
    {"atan2", "nn", giving_double, {FN_ATAN2}},
    {"ceil", "n", giving_widest, {FN_CEIL}},
    {"ceiling", "n", giving_widest, {FN_CEIL}},
    {"cos", "n", giving_double, {FN_COS}},
    {"cot", "n", build_cot, {FN_TAN, FN_POWER}},
    {"degrees", "n", build_angle, {FN_MULTIPLY}},
    {"exp", "n", giving_double, {FN_EXP}},
    {"floor", "n", giving_widest, {FN_FLOOR}},
    {"ln", "n", giving_double, {FN_LN}},
    {"log", "n", giving_double, {FN_LN}},
    {"log10", "n", giving_double, {FN_LOG10}},
    {"mod", "nn", giving_widest, {FN_MODULO}},
    {"pi", "", build_pi, {0}},
    {"power", "nn", giving_double, {FN_POWER}},
    {"radians", "n", build_angle, {FN_DIVIDE}},
    {"rand", "|i", build_rand, {FN_RANDOM}},
    {"round", "n|i", build_rounding, {FN_ROUND}},
    {"sign", "n", scalar_giving_integer, {FN_SIGN}},
    {"sin", "n", giving_double, {FN_SIN}},
    {"sqrt", "n", giving_double, {FN_SQRT}},
    {"tan", "n", giving_double, {FN_TAN}},
    {"trunc", "n|i", build_rounding, {FN_TRUNCATE}},
    {"truncate", "n|i", build_rounding, {FN_TRUNCATE}},
    {0},
};
