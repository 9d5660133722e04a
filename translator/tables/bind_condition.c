/* Logic and predicates. */
#include "tables/coerce.h"

#include <string.h>

static const Expr *bind_truth(const Level *level, const SqlValue *value)
{
    return coerce_condition(level, value, bind_value(level, value, TYPE_BOOLEAN));
}

static const Expr *bind_text(const Level *level, const SqlValue *value)
{
    return coerce_to(level, value, bind_value(level, value, TYPE_TEXT), TYPE_TEXT);
}

static const Expr *bind_like(const Level *level, const SqlValue *like)
{
    Planner *planner = level->planner;
    const Expr *text = bind_text(level, like->operands.items[0]);
    const Expr *pattern = bind_text(level, like->operands.items[1]);
    const Expr *escape =
        like->operands.count > 2 ? bind_text(level, LAST(like->operands)) : expr_text(planner, "");
    const Expr *escape_length = expr_call(planner, FN_LENGTH, TYPE_INTEGER, EXPRS(escape));
    if (expr_is_constant_true(expr_less(planner, expr_integer(planner, 1), escape_length))) {
        BIND_FAIL(level, like, "22019", "the escape of LIKE must be one character");
    }
    if (like->kind == SYNTAX_ILIKE) {
        text = expr_call(planner, FN_LOWER, TYPE_TEXT, EXPRS(text));
        pattern = expr_call(planner, FN_LOWER, TYPE_TEXT, EXPRS(pattern));
        escape = expr_call(planner, FN_LOWER, TYPE_TEXT, EXPRS(escape));
    }
    bool is_plain = pattern->kind == EXPR_CONSTANT && escape->kind == EXPR_CONSTANT &&
                    !strpbrk(pattern->text, "%_") && !(*escape->text && strstr(pattern->text, escape->text));
    return is_plain ? expr_equal(planner, text, pattern)
                    : expr_call(planner, FN_LIKE, TYPE_BOOLEAN, EXPRS(text, pattern, escape));
}

static bool are_constants_like(Exprs values, const Expr *model)
{
    FOR_EACH (value, values) {
        if (value->kind != EXPR_CONSTANT || value->type != model->type) {
            return false;
        }
    }
    return true;
}

static const Expr *among(const Level *level, const SqlValue *place, const Expr *value, Exprs candidates)
{
    if (are_constants_like(candidates, value)) {
        return expr_in(level->planner, value, candidates);
    }
    Exprs equalities = {0};
    FOR_EACH (candidate, candidates) {
        PUSH(level->planner->job, equalities, coerce_compare(level, place, SYNTAX_EQUAL, value, candidate));
    }
    return expr_any(level->planner, equalities);
}

static const Expr *differ(const Level *level, const SqlValue *place, const Expr *left, const Expr *right)
{
    Planner *planner = level->planner;
    const Expr *equal = expr_is_true(planner, coerce_compare(level, place, SYNTAX_EQUAL, left, right));
    const Expr *both_null = expr_and(planner, expr_is_null(planner, left), expr_is_null(planner, right));
    return expr_not(planner, expr_or(planner, equal, both_null));
}

static const Expr *bind_comparison(const Level *level, const SqlValue *test)
{
    Exprs operands = bind_together(level, test->operands, TYPE_TEXT);
    const Expr *const *operand = operands.items;
    switch (test->kind) {
    case SYNTAX_IS_NULL:
        return expr_is_null(level->planner, operand[0]);
    case SYNTAX_IS_DISTINCT:
        return differ(level, test, operand[0], operand[1]);
    case SYNTAX_BETWEEN:
        return expr_and(level->planner,
                        coerce_compare(level, test, SYNTAX_GREATER_EQUAL, operand[0], operand[1]),
                        coerce_compare(level, test, SYNTAX_LESS_EQUAL, operand[0], operand[2]));
    case SYNTAX_IN:
        return among(level, test, operand[0], (Exprs){operands.items + 1, operands.count - 1, 0});
    default:
        return coerce_compare(level, test, test->kind, operand[0], operand[1]);
    }
}

/* Leaves `negated` to the caller. */
static const Expr *bind_test(const Level *level, const SqlValue *test)
{
    Planner *planner = level->planner;
    Exprs parts = {0};
    switch (test->kind) {
    case SYNTAX_OR:
    case SYNTAX_AND:
        FOR_EACH (operand, test->operands) {
            PUSH(planner->job, parts, bind_truth(level, operand));
        }
        return test->kind == SYNTAX_AND ? expr_all(planner, parts) : expr_any(planner, parts);
    case SYNTAX_NOT:
        return expr_not(planner, bind_truth(level, test->operands.items[0]));
    case SYNTAX_IS_TRUE:
    case SYNTAX_IS_FALSE:
        return expr_is_true(planner,
                            bind_filter(level, test->operands.items[0], test->kind == SYNTAX_IS_TRUE));
    case SYNTAX_LIKE:
    case SYNTAX_ILIKE:
        return bind_like(level, test);
    case SYNTAX_EXISTS:
        return bind_exists(level, test);
    default:
        return bind_comparison(level, test);
    }
}

const Expr *bind_condition(const Level *level, const SqlValue *condition)
{
    Planner *planner = level->planner;
    if (condition->kind == SYNTAX_ANY || condition->kind == SYNTAX_ALL) {
        return expr_case(planner, EXPRS(bind_quantified(level, condition, true), expr_boolean(planner, true),
                                        bind_quantified(level, condition, false),
                                        expr_boolean(planner, false), expr_null(planner, TYPE_BOOLEAN)));
    }
    const Expr *test = bind_test(level, condition);
    return condition->negated ? expr_not(planner, test) : test;
}

const Expr *bind_filter(const Level *level, const SqlValue *condition, bool outcome)
{
    Planner *planner = level->planner;
    job_step(planner->job);
    Exprs parts = {0};
    switch (grouping_find(level, condition) ? SYNTAX_COLUMN : condition->kind) {
    case SYNTAX_NOT:
        return bind_filter(level, condition->operands.items[0], !outcome);
    case SYNTAX_ANY:
    case SYNTAX_ALL:
        return bind_quantified(level, condition, outcome);
    case SYNTAX_OR:
    case SYNTAX_AND:
        FOR_EACH (operand, condition->operands) {
            PUSH(planner->job, parts, bind_filter(level, operand, outcome));
        }
        return (condition->kind == SYNTAX_AND) == outcome ? expr_all(planner, parts)
                                                          : expr_any(planner, parts);
    default:
        return outcome ? bind_truth(level, condition) : expr_not(planner, bind_truth(level, condition));
    }
}
