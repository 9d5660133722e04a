/* Filter push-down.
 *
 *   c(A UNION ALL B)  =>  c(A) UNION ALL c(B)
 *
 * and likewise below DISTINCT, GROUP BY, a window or a recursion, if c reads only that relation, and only
 * columns that the step passes on unchanged and treats apart.
 */
#include "optimize/rewrite.h"

static bool partitions_by(const Expr *window, const Expr *value)
{
    bool found = false;
    for (size_t i = 0; i < window->window->partition_count; i++) {
        found |= window->args.items[i] == value;
    }
    return found;
}

bool select_passes_through(const Select *select, size_t index)
{
    const Expr *value = select->outputs.items[index];
    bool passes = !select_is_sliced(select) && select->mode != SELECT_TOTAL &&
                  value->kind != EXPR_AGGREGATE && !value->is_volatile && !value->has_subquery &&
                  value->weight < 1000;
    FOR_EACH (output, select->outputs) {
        passes = passes && (!output || output->kind != EXPR_WINDOW || partitions_by(output, value));
    }
    return passes;
}

static bool is_carried_along(const Select *step, size_t index)
{
    const Expr *value = step->outputs.items[index];
    bool carried = false;
    FOR_EACH (input, step->block.inputs) {
        carried |=
            input->kind == RELATION_PREVIOUS && expr_is_column_of(value, input) && value->index == index;
    }
    return carried;
}

static bool can_enter(Planner *planner, const Relation *relation, const Expr *condition)
{
    if ((condition->mentions & ~mention_of(relation->id)) != 0 || condition->has_subquery ||
        condition->is_volatile) {
        return false;
    }
    Exprs leaves = expr_free_leaves(planner, condition);
    bool can = leaves.count > 0;
    FOR_EACH (leaf, leaves) {
        can = can && leaf->id == relation->id;
        FOR_EACH (branch, relation->branches) {
            can = can && (relation->kind == RELATION_RECURSIVE && branch_at == 1
                              ? is_carried_along(branch, leaf->index)
                              : select_passes_through(branch, leaf->index));
        }
    }
    return can;
}

static const Expr *condition_on(Planner *planner, const Relation *relation, Exprs conditions, Exprs row)
{
    return expr_all(planner,
                    exprs_redirected(planner, conditions, (Redirect){.id = relation->id, .columns = row}));
}

/* NULL if the conditions cannot be decided for some row. */
static const Relation *filtered_rows(Planner *planner, const Relation *relation, Exprs conditions)
{
    Relation *copy = relation_copy(planner, relation);
    copy->rows.count = 0;
    FOR_EACH (row, relation->rows) {
        const Expr *holds = condition_on(planner, relation, conditions, row);
        if (holds->kind > EXPR_CONSTANT) {
            return NULL;
        }
        if (expr_is_constant_true(holds)) {
            PUSH(planner->job, copy->rows, row);
        }
    }
    copy->not_null = NULL;
    return copy;
}

static const Relation *filtered_branches(Planner *planner, const Relation *relation, Exprs conditions)
{
    Relation *copy = relation_copy(planner, relation);
    for (size_t i = 0; i < (relation->kind == RELATION_RECURSIVE ? 1 : relation->branches.count); i++) {
        Select *branch = select_copy(planner, relation->branches.items[i]);
        block_filter(planner, &branch->block, condition_on(planner, relation, conditions, branch->outputs));
        copy->branches.items[i] = branch;
    }
    return copy;
}

static bool push_into(Rewrite *rewrite, Block *block, size_t place)
{
    const Relation *relation = block->inputs.items[place];
    Exprs pushed = {0};
    Exprs kept = {0};
    size_t weight = 0;
    FOR_EACH (condition, block->conditions) {
        if (can_enter(rewrite->planner, relation, condition)) {
            PUSH(rewrite->job, pushed, condition);
            weight += condition->weight;
        } else {
            PUSH(rewrite->job, kept, condition);
        }
    }
    if (pushed.count == 0 || weight * (relation->rows.count + relation->branches.count) > 1000000) {
        return false;
    }
    relation = (relation->kind == RELATION_VALUES ? filtered_rows : filtered_branches)(rewrite->planner,
                                                                                       relation, pushed);
    if (relation) {
        trace_note(rewrite->trace, RULE_FILTER_PUSH_DOWN, "a filter reads only one subquery");
        block->inputs.items[place] = relation;
        block->conditions = kept;
    }
    return relation != NULL;
}

static bool push_in_block(Rewrite *rewrite, Block *block)
{
    bool changed = false;
    FOR_EACH (input, block->inputs) {
        changed |= input->branches.count + input->rows.count > 0 && push_into(rewrite, block, input_at);
    }
    FOR_EACH (optional, block->optionals) {
        changed |= push_in_block(rewrite, optional);
    }
    return changed;
}

bool push_filters(Rewrite *rewrite)
{
    return trace_allows(rewrite->trace, RULE_FILTER_PUSH_DOWN) &&
           push_in_block(rewrite, &rewrite->select->block);
}
