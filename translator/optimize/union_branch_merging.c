/* Union branch merging, where duplicates do not matter.
 *
 *   T WHERE c  UNION  T WHERE d    =>  T WHERE c OR d
 *   T WHERE c  UNION  T JOIN U ON d  =>  T WHERE c       if d implies c,
 *
 * if both branches compute the same outputs from T alone.
 */
#include "optimize/rewrite.h"

/* The branches that are one scan of a table, with the same outputs. */
typedef struct Alike {
    const Relation *scan;
    Exprs outputs;
    Exprs conditions; /* one for each branch */
    size_t place;
} Alike;

typedef struct Merging {
    Rewrite *rewrite;
    Map scans; /* a table -> the one scan that its branches are rewritten over */
    Map groups;
} Merging;

static bool same_outputs(const void *left_key, const void *right_key)
{
    const Alike *left = left_key;
    const Alike *right = right_key;
    bool same = left->scan == right->scan;
    FOR_EACH (output, left->outputs) {
        same = same && output == right->outputs.items[output_at];
    }
    return same;
}

static Exprs over_scan(Planner *planner, Exprs exprs, const Relation *from, const Relation *to)
{
    return exprs_redirected(planner, exprs, (Redirect){.id = from->id, .twin = to});
}

static Alike *group_of(Merging *merging, const Select *branch, const Relation *input, bool make)
{
    Planner *planner = merging->rewrite->planner;
    const Relation *scan = input->table ? map_get_address(&merging->scans, input->table) : NULL;
    if (!scan && make) {
        scan = relation_renamed(planner, input);
        map_put_address(planner->job, &merging->scans, input->table, scan);
    }
    if (!scan) {
        return NULL;
    }
    Alike key = {.scan = scan, .outputs = over_scan(planner, branch->outputs, input, scan)};
    uint64_t hash = scan->id;
    FOR_EACH (output, key.outputs) {
        hash = hash_number(hash, (uintptr_t)output);
    }
    Alike *group = map_get_hashed(&merging->groups, &key, hash, same_outputs);
    if (!group && make) {
        group = job_copy(planner->job, &key, 1, sizeof key);
        map_put_hashed(planner->job, &merging->groups, group, hash, same_outputs, group);
    }
    return group;
}

/* An OR of subqueries would be slower than their union. */
static bool is_one_scan(const Select *branch)
{
    bool one = select_is_plain(branch) && branch->block.inputs.count == 1 &&
               branch->block.optionals.count == 0 && branch->block.inputs.items[0]->kind == RELATION_TABLE;
    FOR_EACH (condition, branch->block.conditions) {
        one &= !condition->has_subquery && !condition->is_volatile;
    }
    return one;
}

static bool is_subsumed(Merging *merging, const Select *branch)
{
    Rewrite *rewrite = merging->rewrite;
    bool subsumed = false;
    for (size_t i = 0; !subsumed && select_is_plain(branch) && i < branch->block.inputs.count; i++) {
        const Relation *input = branch->block.inputs.items[i];
        const Alike *group = group_of(merging, branch, input, false);
        if (group) {
            FactsMark mark = facts_mark(rewrite->facts);
            facts_locate(rewrite->facts, &branch->block);
            facts_assume_all(rewrite->facts, branch->block.conditions);
            Exprs any = over_scan(rewrite->planner, EXPRS(expr_any(rewrite->planner, group->conditions)),
                                  group->scan, input);
            subsumed = expr_is_constant_true(test_conditions(rewrite->optimizer, any));
            facts_undo(rewrite->facts, mark);
        }
    }
    return subsumed;
}

static const Select *merged_branch(Planner *planner, const Alike *group)
{
    Select *merged = select_new(planner);
    PUSH(planner->job, merged->block.inputs, group->scan);
    block_filter(planner, &merged->block, expr_any(planner, group->conditions));
    merged->outputs = group->outputs;
    return merged;
}

static const Relation *merged_union(Rewrite *rewrite, const Relation *relation)
{
    Planner *planner = rewrite->planner;
    Merging merging = {.rewrite = rewrite};
    Alike **groups = NEW_ARRAY(rewrite->job, Alike *, relation->branches.count);
    FOR_EACH (branch, relation->branches) {
        job_step(rewrite->job);
        if (is_one_scan(branch)) {
            const Relation *input = branch->block.inputs.items[0];
            Alike *group = groups[branch_at] = group_of(&merging, branch, input, true);
            group->place = group->conditions.count == 0 ? branch_at : group->place;
            PUSH(rewrite->job, group->conditions,
                 expr_all(planner, over_scan(planner, branch->block.conditions, input, group->scan)));
        }
    }
    Relation *merged = relation_copy(planner, relation);
    merged->branches.count = 0;
    FOR_EACH (branch, relation->branches) {
        const Alike *group = groups[branch_at];
        if (group ? group->place == branch_at : !is_subsumed(&merging, branch)) {
            PUSH(rewrite->job, merged->branches,
                 group && group->conditions.count > 1 ? merged_branch(planner, group) : branch);
        }
    }
    return merged->branches.count < relation->branches.count ? merged : relation;
}

static bool merge_in_block(Rewrite *rewrite, Block *block)
{
    bool changed = false;
    FOR_EACH (input, block->inputs) {
        const Relation *merged =
            input->kind == RELATION_UNION && input->branches.count > 1 ? merged_union(rewrite, input) : input;
        if (merged != input) {
            trace_note(rewrite->trace, RULE_UNION_BRANCH_MERGING,
                       "branches read the same values from one table, and duplicates do not matter");
            block->inputs.items[input_at] = merged;
            changed = true;
        }
    }
    FOR_EACH (optional, block->optionals) {
        changed |= merge_in_block(rewrite, optional);
    }
    return changed;
}

bool merge_union_branches(Rewrite *rewrite)
{
    return trace_allows(rewrite->trace, RULE_UNION_BRANCH_MERGING) && rewrite_ignores_duplicates(rewrite) &&
           merge_in_block(rewrite, &rewrite->select->block);
}
