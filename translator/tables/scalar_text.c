/* The string functions of ODBC and of standard SQL. */
#include "tables/scalar.h"

static const Expr *text_call(const ScalarCall *call, Function function, Exprs args)
{
    return expr_call(call->planner, function, TYPE_TEXT, args);
}

static const Expr *integer_call(const ScalarCall *call, Function function, Exprs args)
{
    return expr_call(call->planner, function, TYPE_INTEGER, args);
}

static const Expr *one(const ScalarCall *call)
{
    return expr_integer(call->planner, 1);
}

/* ODBC's LENGTH leaves out the spaces at the end; that of every database counts them. */
static const Expr *build_length(const ScalarCall *call)
{
    return integer_call(call, FN_LENGTH,
                        call->syntax->escaped ? EXPRS(text_call(call, FN_TRIM_RIGHT, call->args))
                                              : call->args);
}

static const Expr *build_left(const ScalarCall *call)
{
    return text_call(call, FN_SUBSTRING, EXPRS(call->args.items[0], one(call), call->args.items[1]));
}

static const Expr *build_right(const ScalarCall *call)
{
    const Expr *text = call->args.items[0];
    const Expr *before = integer_call(call, FN_SUBTRACT,
                                      EXPRS(integer_call(call, FN_LENGTH, EXPRS(text)), call->args.items[1]));
    return text_call(call, FN_SUBSTRING, EXPRS(text, integer_call(call, FN_ADD, EXPRS(before, one(call)))));
}

/* (part, text [, start]) */
static const Expr *build_locate(const ScalarCall *call)
{
    Planner *planner = call->planner;
    const Expr *const *arg = call->args.items;
    if (call->args.count == 2) {
        return integer_call(call, FN_POSITION, EXPRS(arg[1], arg[0]));
    }
    const Expr *start = expr_if(planner, expr_less(planner, arg[2], one(call)), one(call), arg[2]);
    const Expr *found =
        integer_call(call, FN_POSITION, EXPRS(text_call(call, FN_SUBSTRING, EXPRS(arg[1], start)), arg[0]));
    const Expr *skipped = integer_call(call, FN_SUBTRACT, EXPRS(start, one(call)));
    const Expr *zero = expr_integer(planner, 0);
    return expr_if(planner, expr_equal(planner, found, zero), zero,
                   integer_call(call, FN_ADD, EXPRS(found, skipped)));
}

/* (text, start, length, replacement) */
static const Expr *build_insert(const ScalarCall *call)
{
    const Expr *const *arg = call->args.items;
    const Expr *kept = integer_call(call, FN_SUBTRACT, EXPRS(arg[1], one(call)));
    const Expr *resumed = integer_call(call, FN_ADD, EXPRS(arg[1], arg[2]));
    return text_call(call, FN_CONCAT,
                     EXPRS(text_call(call, FN_SUBSTRING, EXPRS(arg[0], one(call), kept)), arg[3],
                           text_call(call, FN_SUBSTRING, EXPRS(arg[0], resumed))));
}

static const Expr *build_space(const ScalarCall *call)
{
    return text_call(call, FN_REPEAT, EXPRS(expr_text(call->planner, " "), call->args.items[0]));
}

static const Expr *build_trim(const ScalarCall *call)
{
    if (call->args.count > 1 && call->args.items[1] != expr_text(call->planner, " ")) {
        BIND_FAIL(call->level, call->syntax, STATE_UNSUPPORTED,
                  "TRIM of other characters than spaces is not supported");
    }
    const Expr *text = text_call(call, call->scalar->uses[0], EXPRS(call->args.items[0]));
    return call->scalar->uses[1] == FN_TRIM_RIGHT ? text_call(call, FN_TRIM_RIGHT, EXPRS(text)) : text;
}

const Scalar TEXT_SCALARS[] = {
    {"ascii", "t", scalar_giving_integer, {FN_CODE_POINT}},
    {"char", "i", scalar_giving_text, {FN_CHARACTER}},
    {"char_length", "t", scalar_giving_integer, {FN_LENGTH}},
    {"character_length", "t", scalar_giving_integer, {FN_LENGTH}},
    {"concat", "tt+", scalar_giving_text, {FN_CONCAT}},
    {"insert", "tiit", build_insert, {FN_SUBSTRING, FN_CONCAT}},
    {"lcase", "t", scalar_giving_text, {FN_LOWER}},
    {"left", "ti", build_left, {FN_SUBSTRING}},
    {"length", "t", build_length, {FN_LENGTH, FN_TRIM_RIGHT}},
    {"locate", "tt|i", build_locate, {FN_POSITION, FN_SUBSTRING}},
    {"lower", "t", scalar_giving_text, {FN_LOWER}},
    {"ltrim", "t|t", build_trim, {FN_TRIM_LEFT}},
    {"position", "tt", build_locate, {FN_POSITION}},
    {"repeat", "ti", scalar_giving_text, {FN_REPEAT}},
    {"replace", "ttt", scalar_giving_text, {FN_REPLACE}},
    {"right", "ti", build_right, {FN_SUBSTRING, FN_LENGTH}},
    {"rtrim", "t|t", build_trim, {FN_TRIM_RIGHT}},
    {"space", "i", build_space, {FN_REPEAT}},
    {"substr", "ti|i", scalar_giving_text, {FN_SUBSTRING}},
    {"substring", "ti|i", scalar_giving_text, {FN_SUBSTRING}},
    {"trim", "t|t", build_trim, {FN_TRIM_LEFT, FN_TRIM_RIGHT}},
    {"ucase", "t", scalar_giving_text, {FN_UPPER}},
    {"upper", "t", scalar_giving_text, {FN_UPPER}},
    {0},
};
