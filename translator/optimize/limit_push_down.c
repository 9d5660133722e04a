/* Limit push-down.
 *
 *   (A UNION ALL B) ORDER BY o LIMIT n  =>  the same, with ORDER BY o LIMIT n on A and on B too.
 *
 * Without an order, only MariaDB gains: the others stop reading a union by themselves.
 */
#include "optimize/rewrite.h"

enum { MOST_ORDERED_BRANCHES = 64 };

static const Select *limited_branch(Planner *planner, const Select *select, const Select *branch)
{
    Select *limited = select_copy(planner, branch);
    Redirect inward = {.id = select->block.inputs.items[0]->id, .columns = branch->outputs};
    limited->limited = true;
    limited->limit = select->limit + select->offset;
    limited->order.count = 0;
    FOR_EACH (key, select->order) {
        key.value = exprs_redirected(planner, EXPRS(key.value), inward).items[0];
        PUSH(planner->job, limited->order, key);
    }
    return limited;
}

static bool only_slices_a_union(const Select *select)
{
    const Block *block = &select->block;
    bool only = select->limited && select->mode == SELECT_ROWS && !select_has_window(select) &&
                block->inputs.count == 1 && block->optionals.count + block->conditions.count == 0 &&
                block->inputs.items[0]->kind == RELATION_UNION;
    FOR_EACH (key, select->order) {
        only &= !key.value->is_volatile && !key.value->has_subquery;
    }
    return only && block->inputs.items[0]->branches.count > 1;
}

bool push_limit(Rewrite *rewrite)
{
    Select *select = rewrite->select;
    if (!trace_allows(rewrite->trace, RULE_LIMIT_PUSH_DOWN) || !only_slices_a_union(select)) {
        return false;
    }
    Relation *relation = relation_copy(rewrite->planner, select->block.inputs.items[0]);
    if (select->order.count > 0 ? relation->branches.count > MOST_ORDERED_BRANCHES
                                : rewrite->planner->dialect->kind != DIALECT_MARIADB) {
        return false;
    }
    bool changed = false;
    FOR_EACH (branch, relation->branches) {
        if (select_is_plain(branch)) {
            relation->branches.items[branch_at] = limited_branch(rewrite->planner, select, branch);
            changed = true;
        }
    }
    if (changed) {
        trace_note(rewrite->trace, RULE_LIMIT_PUSH_DOWN,
                   "no branch of the union need give more than the limit");
        select->block.inputs.items[0] = relation;
    }
    return changed;
}
