/* Dropping the outputs of subqueries that nothing reads, so that the joins that made them can go too. */
#include "optimize/rewrite.h"

static bool is_sort_key(const Select *select, const Expr *output)
{
    bool found = false;
    FOR_EACH (key, select->order) {
        found |= key.value == output;
    }
    return found;
}

/* What a select groups by is needed whoever reads it, and one aggregate keeps a total a total. */
static bool can_go(const Select *select, size_t index)
{
    const Expr *output = select->outputs.items[index];
    if (!output || select->mode == SELECT_ROWS) {
        return output != NULL;
    }
    size_t aggregates = 0;
    FOR_EACH (other, select->outputs) {
        aggregates += other && other->kind == EXPR_AGGREGATE;
    }
    return output->kind == EXPR_AGGREGATE && !is_sort_key(select, output) &&
           (select->mode == SELECT_GROUPS || aggregates > 1);
}

static const Relation *pruned(Rewrite *rewrite, const Relation *relation)
{
    bool *read = NEW_ARRAY(rewrite->job, bool, relation->types.count);
    Exprs leaves = leaves_read(rewrite, relation->id);
    FOR_EACH (leaf, leaves) {
        read[leaf->index] = true;
    }
    Relation *copy = NULL;
    for (size_t index = 0; index < relation->types.count; index++) {
        Selects branches = (copy ? copy : relation)->branches;
        bool goes = !read[index];
        FOR_EACH (branch, branches) {
            goes = goes && can_go(branch, index);
        }
        if (goes && !copy) {
            copy = relation_copy(rewrite->planner, relation);
            FOR_EACH (branch, branches) {
                copy->branches.items[branch_at] = select_copy(rewrite->planner, branch);
            }
        }
        for (size_t i = 0; goes && i < copy->branches.count; i++) {
            copy->branches.items[i]->outputs.items[index] = NULL;
        }
    }
    return copy ? copy : relation;
}

static bool prune_in_block(Rewrite *rewrite, Block *block)
{
    bool changed = false;
    FOR_EACH (input, block->inputs) {
        if (input->kind == RELATION_UNION && input->branches.count > 0) {
            block->inputs.items[input_at] = pruned(rewrite, input);
            changed |= block->inputs.items[input_at] != input;
        }
    }
    FOR_EACH (optional, block->optionals) {
        changed |= prune_in_block(rewrite, optional);
    }
    return changed;
}

bool prune_subqueries(Rewrite *rewrite)
{
    return prune_in_block(rewrite, &rewrite->select->block);
}
