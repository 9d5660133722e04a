/* CASE and COALESCE. */
#include "plan/intern.h"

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
    Exprs all = exprs_flattened(planner->job, EXPR_COALESCE, values, NULL);
    FOR_EACH (value, all) {
        const Expr *last = kept.count > 0 ? LAST(kept) : NULL;
        if (last && expr_is_guarded(last) && expr_is_guarded(value) &&
            last->args.items[1] == value->args.items[1]) {
            const Expr *either = expr_or(planner, last->args.items[0], value->args.items[0]);
            LAST(kept) = expr_if(planner, either, value->args.items[1], NULL);
        } else if (value->kind != EXPR_NULL && !(last && expr_is_never_null(last))) {
            PUSH(planner->job, kept, value);
        }
    }
    if (kept.count < 2) {
        return kept.count == 1 ? kept.items[0] : first;
    }
    const Expr *template = coalesce_templates(planner, kept);
    return template ? template : expr_node(planner, EXPR_COALESCE, kept.items[0]->type, kept);
}
