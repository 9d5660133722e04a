/* Connectives, tests and choices. */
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

static Exprs flattened(Job *job, ExprKind kind, Exprs exprs, const Expr *left_out)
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
            Exprs constants = flattened(job, EXPR_OR, *(Exprs *)map_get_address(&lists, value), NULL);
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
    Exprs operands = flattened(planner->job, kind, conditions, neutral);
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

static bool is_never_null(const Expr *expr)
{
    if (expr->kind == EXPR_IS_NULL || expr->kind == EXPR_IS_TRUE || expr->kind == EXPR_EXISTS) {
        return true;
    }
    bool never = expr_is_total(expr) && expr->weight < 1000;
    for (size_t i = 0; never && i < expr->args.count; i++) {
        bool is_condition = expr->kind == EXPR_CASE && i % 2 == 0 && i + 1 < expr->args.count;
        never = is_condition || is_never_null(expr->args.items[i]);
    }
    return never;
}

const Expr *expr_is_true(Planner *planner, const Expr *condition)
{
    if (condition->kind == EXPR_NULL) {
        return expr_boolean(planner, false);
    }
    return is_never_null(condition) ? condition
                                    : expr_node(planner, EXPR_IS_TRUE, TYPE_BOOLEAN, EXPRS(condition));
}

const Expr *expr_is_not_true(Planner *planner, const Expr *condition)
{
    return expr_not(planner, expr_is_true(planner, condition));
}

const Expr *expr_is_null(Planner *planner, const Expr *value)
{
    if (value->kind == EXPR_NULL || is_never_null(value)) {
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

const Expr *expr_if(Planner *planner, const Expr *condition, const Expr *then, const Expr *otherwise)
{
    if (expr_is_constant_true(condition)) {
        return then;
    }
    return expr_case(planner, EXPRS(condition, then, otherwise ? otherwise : expr_null(planner, then->type)));
}

static bool is_result(Exprs args, size_t index)
{
    return index % 2 == 1 || index + 1 == args.count;
}

/* A choice among fillings of one template is that template of choices, which keeps the raw keys in sight. */
static const Expr *case_of_templates(Planner *planner, Exprs args)
{
    const Template *template = NULL;
    for (size_t i = 0; !template && i < args.count; i++) {
        template = args.items[i]->template;
    }
    if (!template) {
        return NULL;
    }
    Exprs *fillings = NEW_ARRAY(planner->job, Exprs, args.count);
    FOR_EACH (arg, args) {
        if (is_result(args, arg_at) && !expr_as_template(planner, arg, template, &fillings[arg_at])) {
            return NULL;
        }
    }
    Exprs slots = {0};
    for (size_t slot = 0; slot < template->slot_count; slot++) {
        Exprs choice = {0};
        FOR_EACH (arg, args) {
            PUSH(planner->job, choice, is_result(args, arg_at) ? fillings[arg_at].items[slot] : arg);
        }
        PUSH(planner->job, slots, expr_case(planner, choice));
    }
    return expr_fill(planner, template, slots);
}

bool expr_is_guarded(const Expr *expr)
{
    return expr->kind == EXPR_CASE && expr->args.count == 3 && expr->args.items[2]->kind == EXPR_NULL;
}

static const Expr *single_choice(Planner *planner, const Expr *condition, const Expr *then,
                                 const Expr *otherwise)
{
    if (then == planner->truths[true] && otherwise == planner->truths[false]) {
        return expr_is_true(planner, condition);
    }
    if (expr_is_guarded(then) && otherwise->kind == EXPR_NULL) {
        return expr_if(planner, expr_and(planner, condition, then->args.items[0]), then->args.items[1], NULL);
    }
    if (condition->kind == EXPR_NOT && condition->args.items[0]->kind == EXPR_IS_NULL &&
        condition->args.items[0]->args.items[0] == then) {
        return expr_coalesce(planner, EXPRS(then, otherwise));
    }
    return NULL;
}

/* Drops the arms that are never taken, and joins neighbours that give the same. */
static Exprs live_arms(Planner *planner, Exprs args)
{
    Job *job = planner->job;
    Exprs arms = {NEW_ARRAY(job, const Expr *, args.count), 0, args.count};
    const Expr *otherwise = LAST(args);
    for (size_t i = 0; i + 1 < args.count; i += 2) {
        const Expr *condition = args.items[i];
        const Expr *result = args.items[i + 1];
        if (expr_is_constant_true(condition)) {
            otherwise = result;
            break;
        }
        if (arms.count > 0 && LAST(arms) == result && !expr_is_never_true(condition)) {
            arms.items[arms.count - 2] = expr_or(planner, arms.items[arms.count - 2], condition);
        } else if (!expr_is_never_true(condition)) {
            PUSH(job, arms, condition);
            PUSH(job, arms, result);
        }
    }
    if (arms.count > 0 && LAST(arms) == otherwise) {
        arms.count -= 2;
    }
    if (otherwise->kind == EXPR_CASE) {
        PUSH_ALL(job, arms, otherwise->args);
    } else {
        PUSH(job, arms, otherwise);
    }
    return arms;
}

const Expr *expr_case(Planner *planner, Exprs args)
{
    job_step(planner->job);
    args = live_arms(planner, args);
    if (args.count == 1) {
        return args.items[0];
    }
    const Expr *first = args.items[1];
    ValueType type = first->kind == EXPR_NULL ? args.items[args.count > 3 ? 3 : 2]->type : first->type;
    const Expr *simpler =
        args.count == 3 ? single_choice(planner, args.items[0], first, args.items[2]) : NULL;
    simpler = !simpler && type == TYPE_TEXT ? case_of_templates(planner, args) : simpler;
    return simpler ? simpler : expr_node(planner, EXPR_CASE, type, args);
}

static const Expr *coalesce_templates(Planner *planner, Exprs values)
{
    const Template *template = values.items[0]->template;
    Exprs firsts = CLONE(planner->job, values);
    FOR_EACH (value, values) {
        Exprs args;
        if (!template || template->slot_count != 1 || !expr_as_template(planner, value, template, &args)) {
            return NULL;
        }
        firsts.items[value_at] = args.items[0];
    }
    return expr_fill(planner, template, EXPRS(expr_coalesce(planner, firsts)));
}

const Expr *expr_coalesce(Planner *planner, Exprs values)
{
    job_step(planner->job);
    const Expr *first = values.items[0];
    Exprs kept = {0};
    Exprs all = flattened(planner->job, EXPR_COALESCE, values, NULL);
    FOR_EACH (value, all) {
        const Expr *last = kept.count > 0 ? LAST(kept) : NULL;
        if (last && expr_is_guarded(last) && expr_is_guarded(value) &&
            last->args.items[1] == value->args.items[1]) {
            const Expr *either = expr_or(planner, last->args.items[0], value->args.items[0]);
            LAST(kept) = expr_if(planner, either, value->args.items[1], NULL);
        } else if (value->kind != EXPR_NULL && !(last && is_never_null(last))) {
            PUSH(planner->job, kept, value);
        }
    }
    if (kept.count < 2) {
        return kept.count == 1 ? kept.items[0] : first;
    }
    const Expr *template = coalesce_templates(planner, kept);
    return template ? template : expr_node(planner, EXPR_COALESCE, kept.items[0]->type, kept);
}
