/* Connectives, and the tests for TRUE and NULL. */
#include "plan/intern.h"

enum { SHORT_LIST = 16 };

/* A list without repeats. */
typedef struct Operands {
    Exprs list;
    Map seen; /* kept only for a long list */
} Operands;

static void operands_add(Job *job, Operands *operands, const Expr *expr)
{
    for (size_t i = 0; i < operands->list.count && i < SHORT_LIST; i++) {
        if (operands->list.items[i] == expr) {
            return;
        }
    }
    if (operands->list.count >= SHORT_LIST) {
        if (map_get_address(&operands->seen, expr)) {
            return;
        }
        map_put_address(job, &operands->seen, expr, expr);
    }
    PUSH(job, operands->list, expr);
}

Exprs exprs_flattened(Job *job, ExprKind kind, Exprs exprs, const Expr *left_out)
{
    Operands operands = {0};
    FOR_EACH (expr, exprs) {
        if (expr->kind == kind) {
            FOR_EACH (inner, expr->args) {
                operands_add(job, &operands, inner);
            }
        } else if (expr != left_out) {
            operands_add(job, &operands, expr);
        }
    }
    return operands.list;
}

static bool tests_constants(const Expr *expr)
{
    return expr->kind == EXPR_IN || (expr->kind == EXPR_EQUAL && expr->args.items[1]->kind == EXPR_CONSTANT &&
                                     expr->args.items[0]->type == expr->args.items[1]->type);
}

/* x = 1 OR x = 2  =>  x IN (1, 2) */
static Exprs gather_lists(Planner *planner, Exprs disjuncts)
{
    Job *job = planner->job;
    Map lists = {0};
    Exprs kept = {0};
    size_t tests = 0;
    FOR_EACH (disjunct, disjuncts) {
        tests += tests_constants(disjunct);
    }
    if (tests < 2) {
        return disjuncts;
    }
    FOR_EACH (disjunct, disjuncts) {
        bool listed = tests_constants(disjunct);
        Exprs *list = listed ? map_get_address(&lists, disjunct->args.items[0]) : NULL;
        if (!list) {
            PUSH(job, kept, disjunct);
        }
        if (listed && !list) {
            list = NEW(job, Exprs);
            map_put_address(job, &lists, disjunct->args.items[0], list);
        }
        for (size_t i = 1; list && i < disjunct->args.count; i++) {
            PUSH(job, *list, disjunct->args.items[i]);
        }
    }
    FOR_EACH (disjunct, kept) {
        if (tests_constants(disjunct)) {
            const Expr *value = disjunct->args.items[0];
            Exprs constants = exprs_flattened(job, EXPR_OR, *(Exprs *)map_get_address(&lists, value), NULL);
            kept.items[disjunct_at] = expr_in(planner, value, constants);
        }
    }
    return kept;
}

static const Expr *connective(Planner *planner, ExprKind kind, Exprs conditions)
{
    const Expr *decisive = planner->truths[kind == EXPR_OR];
    const Expr *neutral = planner->truths[kind != EXPR_OR];
    const Expr *only = neutral;
    size_t count = 0;
    FOR_EACH (condition, conditions) {
        if (condition == decisive) {
            return decisive;
        }
        count += condition != neutral;
        only = condition != neutral ? condition : only;
    }
    if (count < 2) {
        return only;
    }
    Exprs operands = exprs_flattened(planner->job, kind, conditions, neutral);
    operands = kind == EXPR_OR ? gather_lists(planner, operands) : operands;
    return operands.count == 1 ? operands.items[0] : expr_node(planner, kind, TYPE_BOOLEAN, operands);
}

const Expr *expr_all(Planner *planner, Exprs conditions)
{
    return connective(planner, EXPR_AND, conditions);
}

const Expr *expr_any(Planner *planner, Exprs conditions)
{
    return connective(planner, EXPR_OR, conditions);
}

const Expr *expr_and(Planner *planner, const Expr *left, const Expr *right)
{
    return expr_all(planner, EXPRS(left, right));
}

const Expr *expr_or(Planner *planner, const Expr *left, const Expr *right)
{
    return expr_any(planner, EXPRS(left, right));
}

static Exprs each(Planner *planner, const Expr *(*apply)(Planner *, const Expr *), Exprs exprs)
{
    job_step(planner->job);
    Exprs results = CLONE(planner->job, exprs);
    FOR_EACH (expr, exprs) {
        results.items[expr_at] = apply(planner, expr);
    }
    return results;
}

/* Negation sinks to the atoms, unless walking the expression as a tree would cost too much. */
const Expr *expr_not(Planner *planner, const Expr *condition)
{
    const Expr *const *arg = condition->args.items;
    switch (condition->weight < 10000 || condition->kind == EXPR_NOT ? condition->kind : EXPR_CALL) {
    case EXPR_NULL:
        return condition;
    case EXPR_CONSTANT:
        return expr_boolean(planner, !expr_is_constant_true(condition));
    case EXPR_NOT:
        return arg[0];
    case EXPR_AND:
        return expr_any(planner, each(planner, expr_not, condition->args));
    case EXPR_OR:
        return expr_all(planner, each(planner, expr_not, condition->args));
    case EXPR_LESS:
        return expr_less_equal(planner, arg[1], arg[0]);
    case EXPR_LESS_EQUAL:
        return expr_less(planner, arg[1], arg[0]);
    case EXPR_CASE:
        if (condition->args.count == 3) {
            Exprs results = each(planner, expr_not, EXPRS(arg[1], arg[2]));
            return expr_if(planner, arg[0], results.items[0], results.items[1]);
        }
        break;
    default:
        break;
    }
    return expr_node(planner, EXPR_NOT, TYPE_BOOLEAN, EXPRS(condition));
}

bool expr_is_never_null(const Expr *expr)
{
    if (expr->kind == EXPR_IS_NULL || expr->kind == EXPR_IS_TRUE || expr->kind == EXPR_EXISTS) {
        return true;
    }
    bool never = expr_is_total(expr) && expr->weight < 1000;
    for (size_t i = 0; never && i < expr->args.count; i++) {
        bool is_condition = expr->kind == EXPR_CASE && i % 2 == 0 && i + 1 < expr->args.count;
        never = is_condition || expr_is_never_null(expr->args.items[i]);
    }
    return never;
}

const Expr *expr_is_true(Planner *planner, const Expr *condition)
{
    if (condition->kind == EXPR_NULL) {
        return expr_boolean(planner, false);
    }
    return expr_is_never_null(condition) ? condition
                                         : expr_node(planner, EXPR_IS_TRUE, TYPE_BOOLEAN, EXPRS(condition));
}

const Expr *expr_is_not_true(Planner *planner, const Expr *condition)
{
    return expr_not(planner, expr_is_true(planner, condition));
}

const Expr *expr_is_null(Planner *planner, const Expr *value)
{
    if (value->kind == EXPR_NULL || expr_is_never_null(value)) {
        return expr_boolean(planner, value->kind == EXPR_NULL);
    }
    if (expr_is_strict(value) && expr_is_total(value) && value->weight < 1000) {
        return expr_any(planner, each(planner, expr_is_null, value->args));
    }
    return expr_node(planner, EXPR_IS_NULL, TYPE_BOOLEAN, EXPRS(value));
}

const Expr *expr_is_not_null(Planner *planner, const Expr *value)
{
    return expr_not(planner, expr_is_null(planner, value));
}
