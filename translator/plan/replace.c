#include "plan/walk.h"

typedef struct Probe {
    Replacer *replacer;
    bool hit;
} Probe;

static void probe_leaf(void *context, const Expr *leaf)
{
    Probe *probe = context;
    probe->hit = probe->hit || probe->replacer->leaf(probe->replacer->context, leaf);
}

/* The same select if nothing in it changes, so that it stays settled and shared. */
static const Select *replaced_select(Replacer *replacer, const Select *select)
{
    Probe probe = {.replacer = replacer};
    Visitor visitor = {
        .planner = replacer->planner, .leaf = probe_leaf, .context = &probe, .mentions = replacer->mentions};
    visit_select(&visitor, select);
    if (!probe.hit) {
        return select;
    }
    bool own_leaves = replacer->own_leaves;
    Select *copy = select_copy(replacer->planner, select);
    replacer->own_leaves = false;
    replace_in_select(replacer, copy);
    replacer->own_leaves = own_leaves;
    return copy;
}

static const Expr *replace_inside(Replacer *replacer, const Expr *expr)
{
    Planner *planner = replacer->planner;
    if (expr->select) {
        const Select *select = replaced_select(replacer, expr->select);
        return (expr->kind == EXPR_EXISTS ? expr_exists : expr_subquery)(planner, select);
    }
    Exprs args = expr->args;
    FOR_EACH (arg, expr->args) {
        const Expr *replaced = replace_in_expr(replacer, arg);
        if (replaced != arg) {
            args = args.items == expr->args.items ? CLONE(planner->job, args) : args;
            args.items[arg_at] = replaced;
        }
    }
    return args.items == expr->args.items ? expr : expr_rebuild(planner, expr, args);
}

const Expr *replace_in_expr(Replacer *replacer, const Expr *expr)
{
    if (!expr || (expr->mentions & replacer->mentions) == 0) {
        return expr;
    }
    if (expr->kind == EXPR_COLUMN || expr->kind == EXPR_MATCHED) {
        const Expr *replacement = replacer->leaf(replacer->context, expr);
        return replacement ? replacement : expr;
    }
    if (expr->weight < 8 && !expr->has_subquery) {
        return replace_inside(replacer, expr);
    }
    const Expr *result = map_get_address(&replacer->done, expr);
    if (!result) {
        job_step(replacer->planner->job);
        result = replace_inside(replacer, expr);
        map_put_address(replacer->planner->job, &replacer->done, expr, result);
    }
    return result;
}

static const Relation *replaced_relation(Replacer *replacer, const Relation *relation)
{
    Relation *copy = NULL;
    FOR_EACH (branch, relation->branches) {
        const Select *replaced = replaced_select(replacer, branch);
        if (replaced != branch) {
            copy = copy ? copy : relation_copy(replacer->planner, relation);
            copy->branches.items[branch_at] = replaced;
            copy->not_null = NULL;
        }
    }
    return copy ? copy : relation;
}

void replace_in_block(Replacer *replacer, Block *block)
{
    job_step(replacer->planner->job);
    for (size_t i = 0; !replacer->own_leaves && i < block->inputs.count; i++) {
        block->inputs.items[i] = replaced_relation(replacer, block->inputs.items[i]);
    }
    FOR_EACH (optional, block->optionals) {
        replace_in_block(replacer, optional);
    }
    FOR_EACH (condition, block->conditions) {
        block->conditions.items[condition_at] = replace_in_expr(replacer, condition);
    }
}

void replace_in_select(Replacer *replacer, Select *select)
{
    replace_in_block(replacer, &select->block);
    FOR_EACH (output, select->outputs) {
        select->outputs.items[output_at] = replace_in_expr(replacer, output);
    }
    FOR_EACH (key, select->order) {
        select->order.items[key_at].value = replace_in_expr(replacer, key.value);
    }
}
