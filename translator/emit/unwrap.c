/* Selects that only pass on the columns of one derived relation need not be written. */
#include "emit/statement.h"

/* Changes the indexes of the select's outputs into those of the relation's columns, if that is all they are.
 */
static bool follow_columns(Job *job, const Select *select, const Relation *relation, Indexes *columns)
{
    Indexes inner = {0};
    FOR_EACH (column, *columns) {
        const Expr *output = select->outputs.items[column];
        if (!expr_is_column_of(output, relation)) {
            return false;
        }
        FOR_EACH (branch, relation->branches) {
            if (branch->outputs.items[output->index] && branch->outputs.items[output->index]->is_volatile) {
                return false;
            }
        }
        PUSH(job, inner, output->index);
    }
    *columns = inner;
    return true;
}

static bool same_key(SortKey left, SortKey right)
{
    return left.value == right.value && left.direction.descending == right.direction.descending &&
           left.direction.nulls_flipped == right.direction.nulls_flipped;
}

/* The inner select with the outer one's order and slice; NULL if one SELECT cannot say both. */
static const Select *merge_clauses(Job *job, const Select *outer, const Relation *relation)
{
    const Select *inner = relation->branches.items[0];
    bool is_sliced = select_is_sliced(inner);
    if (is_sliced && select_is_sliced(outer)) {
        return NULL;
    }
    SortKeys order = {0};
    FOR_EACH (key, outer->order) {
        SortKey moved = {expr_is_column_of(key.value, relation) ? inner->outputs.items[key.value->index]
                                                                : NULL,
                         key.direction};
        if (!moved.value || moved.value->is_volatile || moved.value->has_subquery ||
            (is_sliced && (key_at >= inner->order.count || !same_key(moved, inner->order.items[key_at])))) {
            return NULL;
        }
        PUSH(job, order, moved);
    }
    if (is_sliced) {
        return inner;
    }
    Select *merged = job_copy(job, inner, 1, sizeof *inner);
    merged->order = order.count > 0 ? order : inner->order;
    merged->limited = outer->limited;
    merged->limit = outer->limit;
    merged->offset = outer->offset;
    return merged;
}

const Select *select_unwrapped(Planner *planner, const Select *select, Indexes *columns)
{
    for (;;) {
        const Relation *relation = select->mode == SELECT_ROWS ? block_only_union(&select->block) : NULL;
        const Select *merged =
            relation && relation->branches.count == 1 ? merge_clauses(planner->job, select, relation) : NULL;
        if (!merged || !follow_columns(planner->job, select, relation, columns)) {
            return select;
        }
        select = merged;
    }
}

static bool shows_every_output(const Select *select, Indexes columns)
{
    FOR_EACH (output, select->outputs) {
        bool shown = !output;
        for (size_t i = 0; !shown && i < columns.count; i++) {
            shown = select->outputs.items[columns.items[i]] == output;
        }
        if (!shown) {
            return false;
        }
    }
    return true;
}

const Relation *union_passed_on(Planner *planner, const Select *select, Indexes *columns)
{
    const Relation *relation = block_only_union(&select->block);
    bool can_pass = relation && relation->branches.count > 1 && select->order.count == 0 &&
                    (select->mode == SELECT_ROWS ||
                     (select->mode == SELECT_GROUPS && shows_every_output(select, *columns)));
    return can_pass && follow_columns(planner->job, select, relation, columns) ? relation : NULL;
}
