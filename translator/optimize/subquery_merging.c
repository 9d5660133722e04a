/* Subquery merging: a subquery that only joins, filters and computes becomes part of the block that reads it,
 * and a union inside a union part of that. Also here: optimising the subqueries, and dropping the empty ones.
 */
#include "optimize/rewrite.h"

static bool can_merge(const Select *select)
{
    bool can = select_is_plain(select);
    FOR_EACH (output, select->outputs) {
        can &= !output || output->weight <= HEAVIEST_MERGED;
    }
    FOR_EACH (condition, select->block.conditions) {
        can &= !condition->is_volatile;
    }
    return can;
}

static bool has_no_rows(const Select *select)
{
    return select->mode != SELECT_TOTAL && block_is_empty(&select->block);
}

/* The union that the branch just passes on, if that is all it does. */
static const Relation *inner_union(const Select *branch)
{
    const Relation *relation = block_only_union(&branch->block);
    if (!relation || !can_merge(branch)) {
        return NULL;
    }
    bool plain = true;
    FOR_EACH (inner, relation->branches) {
        plain &= can_merge(inner);
    }
    return plain ? relation : NULL;
}

static void add_branch(Rewrite *rewrite, Selects *branches, const Select *branch, Reading reading,
                       bool may_flatten)
{
    branch = optimize_select(rewrite->optimizer, branch, reading);
    const Relation *inner = may_flatten ? inner_union(branch) : NULL;
    if (!inner) {
        if (!has_no_rows(branch) || !may_flatten) {
            PUSH(rewrite->job, *branches, branch);
        }
        return;
    }
    FOR_EACH (part, inner->branches) {
        Select *lifted = select_copy(rewrite->planner, part);
        lifted->outputs = exprs_redirected(rewrite->planner, branch->outputs,
                                           (Redirect){.id = inner->id, .columns = part->outputs});
        add_branch(rewrite, branches, lifted, reading, false);
    }
}

static const bool *columns_not_null(Rewrite *rewrite, const Relation *relation)
{
    bool *not_null = NEW_ARRAY(rewrite->job, bool, relation->types.count);
    for (size_t i = 0; i < relation->types.count; i++) {
        not_null[i] = true;
        FOR_EACH (branch, relation->branches) {
            not_null[i] &= branch->not_null[i];
        }
        FOR_EACH (row, relation->rows) {
            not_null[i] &= row.items[i] && row.items[i]->kind == EXPR_CONSTANT;
        }
    }
    return not_null;
}

static const Relation *optimized_relation(Rewrite *rewrite, const Relation *relation)
{
    bool settled = relation->not_null != NULL;
    FOR_EACH (branch, relation->branches) {
        settled &= branch->settled;
    }
    if (settled || relation->kind == RELATION_TABLE || relation->kind == RELATION_PREVIOUS) {
        return relation;
    }
    bool is_recursive = relation->kind == RELATION_RECURSIVE;
    Reading reading = is_recursive || rewrite_ignores_duplicates(rewrite) ? READ_AS_SET : READ_AS_BAG;
    bool may_flatten =
        !is_recursive && relation->branches.count > 1 && trace_allows(rewrite->trace, RULE_SUBQUERY_MERGING);
    Relation *optimized = relation_copy(rewrite->planner, relation);
    optimized->branches.count = 0;
    FOR_EACH (branch, relation->branches) {
        add_branch(rewrite, &optimized->branches, branch, reading, may_flatten);
    }
    if (is_recursive && has_no_rows(optimized->branches.items[1])) {
        Select *seed = select_copy(rewrite->planner, optimized->branches.items[0]);
        seed->mode = SELECT_GROUPS;
        optimized->kind = RELATION_UNION;
        optimized->branches.items[0] = optimize_select(rewrite->optimizer, seed, READ_AS_BAG);
        optimized->branches.count = 1;
    }
    optimized->not_null = columns_not_null(rewrite, optimized);
    return optimized;
}

static bool is_empty(const Relation *relation)
{
    if (relation->kind == RELATION_TABLE || relation->kind == RELATION_PREVIOUS || relation->rows.count > 0) {
        return false;
    }
    bool empty = true;
    for (size_t i = 0; i < (relation->kind == RELATION_RECURSIVE ? 1 : relation->branches.count); i++) {
        empty &= has_no_rows(relation->branches.items[i]);
    }
    return empty;
}

/* Above a left join, what the subquery computed has to turn NULL where the block found nothing. */
static void stand_for(Rewrite *rewrite, const Block *block, const Relation *relation, Exprs values,
                      const Block *source)
{
    Planner *planner = rewrite->planner;
    Exprs columns = CLONE(rewrite->job, values);
    FOR_EACH (value, values) {
        if (value && !expr_is_null_without(value, source)) {
            columns.items[value_at] = expr_if(planner, block_presence(planner, block), value, NULL);
        }
    }
    rewrite_redirect(rewrite, (Redirect){.id = relation->id, .columns = columns});
}

/* Gives what takes the relation's place among the block's inputs. */
static Relations merge_input(Rewrite *rewrite, Block *block, const Relation *relation)
{
    const Select *subquery = relation_subquery(relation);
    bool may_merge = trace_allows(rewrite->trace, RULE_SUBQUERY_MERGING);
    Block inner = {0};
    if (is_empty(relation)) {
        block_filter(rewrite->planner, block, expr_boolean(rewrite->planner, false));
        rewrite_redirect(rewrite, (Redirect){.id = relation->id});
    } else if (may_merge && relation->rows.count == 1) {
        stand_for(rewrite, block, relation, relation->rows.items[0], &inner);
    } else if (may_merge && subquery && can_merge(subquery)) {
        trace_note(rewrite->trace, RULE_SUBQUERY_MERGING, "a subquery neither groups nor limits");
        inner = block_copy(rewrite->planner, &subquery->block);
        block_insert_optionals(rewrite->job, block, 0, &inner);
        PUSH_ALL(rewrite->job, block->conditions, inner.conditions);
        stand_for(rewrite, block, relation, subquery->outputs, &inner);
    } else {
        PUSH(rewrite->job, inner.inputs, relation);
    }
    return inner.inputs;
}

static bool merge_in_block(Rewrite *rewrite, Block *block)
{
    job_step(rewrite->job);
    bool changed = false;
    FOR_EACH (optional, block->optionals) {
        changed |= merge_in_block(rewrite, optional);
    }
    Relations inputs = {0};
    FOR_EACH (input, block->inputs) {
        const Select *subquery = relation_subquery(input);
        bool merges_as_it_is =
            subquery && can_merge(subquery) && trace_allows(rewrite->trace, RULE_SUBQUERY_MERGING);
        const Relation *optimized = merges_as_it_is ? input : optimized_relation(rewrite, input);
        Relations merged = merge_input(rewrite, block, optimized);
        changed |= merged.count != 1 || merged.items[0] != input;
        PUSH_ALL(rewrite->job, inputs, merged);
    }
    block->inputs = inputs;
    return changed;
}

bool merge_subqueries(Rewrite *rewrite)
{
    return merge_in_block(rewrite, &rewrite->select->block);
}
