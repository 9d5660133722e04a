/* Limit push-down.
 *
 *   (A UNION ALL B) ORDER BY o LIMIT n  =>  the same, with ORDER BY o LIMIT n on A and on B too.
 *   (A UNION B) LIMIT n                 =>  the same, with DISTINCT and LIMIT n on A and on B too.
 *   A UNION B                           =>  the same, with LIMIT 1 on a branch that gives only constants.
 *
 * Without an order or a DISTINCT, only MariaDB gains: the others stop reading a union by themselves.
 */
#include "optimize/rewrite.h"

enum { MOST_ORDERED_BRANCHES = 64, MOST_STREAMED_ROWS = 100000 };

static bool only_removes_duplicates(const Select *select)
{
    return select->mode == SELECT_GROUPS && !select_has_aggregate(select) && !select_has_window(select);
}

/* PostgreSQL's DISTINCT reads all its rows before it gives one, where the UNION of a recursion gives each at
 * once. This recursion adds nothing to its seed. */
static const Select *with_streamed_duplicates(Planner *planner, const Select *select)
{
    Job *job = planner->job;
    Select *seed = select_new(planner);
    seed->block = select->block;
    FOR_EACH (output, select->outputs) {
        if (output && output->kind > EXPR_CONSTANT) {
            PUSH(job, seed->outputs, output);
        }
    }
    if (seed->outputs.count == 0) {
        return select;
    }
    Relation *rows = relation_copy(planner, relation_select(planner, seed));
    rows->kind = RELATION_RECURSIVE;
    PUSH(job, rows->branches, select_over(planner, relation_previous(planner, rows)));

    Select *streamed = select_new(planner);
    *streamed = (Select){.limited = true, .limit = select->limit, .outputs = CLONE(job, select->outputs)};
    PUSH(job, streamed->block.inputs, rows);
    size_t index = 0;
    FOR_EACH (output, select->outputs) {
        if (output && output->kind > EXPR_CONSTANT) {
            streamed->outputs.items[output_at] = expr_column(planner, rows, index++);
        }
    }
    return streamed;
}

static const Select *limited_branch(Rewrite *rewrite, const Select *branch)
{
    Planner *planner = rewrite->planner;
    const Select *select = rewrite->select;
    Select *limited = select_copy(planner, branch);
    Redirect inward = {.id = select->block.inputs.items[0]->id, .columns = branch->outputs};
    limited->mode = select->mode == SELECT_GROUPS ? SELECT_GROUPS : branch->mode;
    limited->limited = true;
    limited->limit = select->limit + select->offset;
    limited->order.count = 0;
    FOR_EACH (key, select->order) {
        key.value = exprs_redirected(planner, EXPRS(key.value), inward).items[0];
        PUSH(planner->job, limited->order, key);
    }
    if (limited->mode != SELECT_GROUPS || planner->dialect->kind != DIALECT_POSTGRES ||
        limited->limit > MOST_STREAMED_ROWS) {
        return limited;
    }
    const Select *settled = optimize_select(rewrite->optimizer, limited, READ_AS_BAG);
    return settled->mode == SELECT_GROUPS && !block_has_derived_input(&settled->block)
               ? with_streamed_duplicates(planner, settled)
               : settled;
}

/* Whether different rows of the union stay different rows of the select. */
static bool shows_all_columns(Planner *planner, const Select *select, const Relation *relation)
{
    bool shows = true;
    FOR_EACH (output, relation->branches.items[0]->outputs) {
        shows =
            shows && (!output || exprs_contain(select->outputs, expr_column(planner, relation, output_at)));
    }
    return shows;
}

static bool only_slices(Planner *planner, const Select *select, const Relation *relation)
{
    if (!select->limited || select->limit == EVERY_ROW || select_has_window(select)) {
        return false;
    }
    if (select->order.count == 0) {
        return select->mode == SELECT_ROWS ||
               (only_removes_duplicates(select) && shows_all_columns(planner, select, relation));
    }
    size_t count = relation->branches.count;
    bool only = select->mode == SELECT_ROWS && count > 1 && count <= MOST_ORDERED_BRANCHES;
    FOR_EACH (key, select->order) {
        only &= !key.value->is_volatile && !key.value->has_subquery;
    }
    return only;
}

static bool gains_from_limit(const Rewrite *rewrite, const Relation *relation, const Select *branch)
{
    const Select *select = rewrite->select;
    if (!select_is_plain(branch)) {
        return select->order.count == 0 && only_removes_duplicates(branch) && !select_is_sliced(branch);
    }
    return relation->branches.count > 1 &&
           (select->order.count > 0 || select->mode == SELECT_GROUPS || block_only_union(&branch->block) ||
            rewrite->planner->dialect->kind == DIALECT_MARIADB);
}

static const Select *first_row_if_constant(Planner *planner, const Select *branch)
{
    bool is_constant = select_is_plain(branch) && branch->block.inputs.count > 0;
    FOR_EACH (output, branch->outputs) {
        is_constant &= !output || output->kind <= EXPR_CONSTANT;
    }
    if (!is_constant) {
        return branch;
    }
    Select *first = select_copy(planner, branch);
    first->limited = true;
    first->limit = 1;
    first->order.count = 0;
    return first;
}

bool push_limit(Rewrite *rewrite)
{
    Planner *planner = rewrite->planner;
    Select *select = rewrite->select;
    const Relation *relation = block_only_union(&select->block);
    if (!trace_allows(rewrite->trace, RULE_LIMIT_PUSH_DOWN) || !relation || relation->branches.count == 0) {
        return false;
    }
    bool slices = only_slices(planner, select, relation);
    bool wants_a_set = rewrite->reading != READ_FOR_EXISTENCE && rewrite_ignores_duplicates(rewrite);
    if (!slices && !wants_a_set) {
        return false;
    }
    Relation *limited = relation_copy(planner, relation);
    bool changed = false;
    FOR_EACH (branch, relation->branches) {
        const Select *shorter = wants_a_set ? first_row_if_constant(planner, branch) : branch;
        if (slices && gains_from_limit(rewrite, relation, shorter)) {
            shorter = limited_branch(rewrite, branch);
        }
        limited->branches.items[branch_at] = shorter;
        changed |= shorter != branch;
    }
    if (changed) {
        trace_note(rewrite->trace, RULE_LIMIT_PUSH_DOWN, "no branch of the union need give more than %s",
                   slices ? "the limit" : "one row of constants");
        limited->not_null = NULL;
        select->block.inputs.items[0] = limited;
    }
    return changed;
}
