#include "plan/plan.h"

#include "base/limits.h"

size_t planner_new_id(Planner *planner)
{
    if (planner->id_count >= LIMIT_PLAN_RELATIONS) {
        job_fail(planner->job, STATE_LIMIT, "the plan is too large: the limit is %d relations",
                 LIMIT_PLAN_RELATIONS);
    }
    return ++planner->id_count;
}

static Relation *relation_new(Planner *planner, RelationKind kind, Exprs first_row)
{
    Relation *relation = NEW(planner->job, Relation);
    relation->kind = kind;
    relation->id = planner_new_id(planner);
    FOR_EACH (value, first_row) {
        PUSH(planner->job, relation->types, value ? value->type : TYPE_INTEGER);
    }
    return relation;
}

/* A NULL says little of its column's type. */
static void take_types(Relation *relation, Exprs row)
{
    FOR_EACH (value, row) {
        if (value && value->kind != EXPR_NULL) {
            relation->types.items[value_at] = value->type;
        }
    }
}

const Relation *relation_table(Planner *planner, const Table *table)
{
    Relation *relation = relation_new(planner, RELATION_TABLE, (Exprs){0});
    relation->table = table;
    return relation;
}

const Relation *relation_select(Planner *planner, const Select *select)
{
    return relation_union(planner, (Selects){&select, 1, 0});
}

const Relation *relation_union(Planner *planner, Selects branches)
{
    Relation *relation = relation_new(planner, RELATION_UNION, branches.items[0]->outputs);
    relation->branches = CLONE(planner->job, branches);
    FOR_EACH (branch, branches) {
        take_types(relation, branch->outputs);
    }
    return relation;
}

const Relation *relation_values(Planner *planner, const Exprs *rows, size_t count)
{
    Relation *relation = relation_new(planner, RELATION_VALUES, rows[0]);
    for (size_t i = 0; i < count; i++) {
        PUSH(planner->job, relation->rows, CLONE(planner->job, rows[i]));
        take_types(relation, rows[i]);
    }
    return relation;
}

const Relation *relation_previous(Planner *planner, const Relation *recursion)
{
    Relation *previous = NEW(planner->job, Relation);
    *previous =
        (Relation){.kind = RELATION_PREVIOUS, .id = planner_new_id(planner), .types = recursion->types};
    return previous;
}

Relation *relation_copy(Planner *planner, const Relation *relation)
{
    Relation *copy = job_copy(planner->job, relation, 1, sizeof *relation);
    copy->branches = CLONE(planner->job, relation->branches);
    copy->types.capacity = copy->rows.capacity = 0; /* so that a PUSH leaves the original's alone */
    return copy;
}

const Select *relation_subquery(const Relation *relation)
{
    return relation->kind == RELATION_UNION && relation->branches.count == 1 ? relation->branches.items[0]
                                                                             : NULL;
}

size_t relation_width(const Relation *relation)
{
    return relation->kind == RELATION_TABLE ? relation->table->columns.count : relation->types.count;
}

Select *select_new(Planner *planner)
{
    return NEW(planner->job, Select);
}

Block block_copy(Planner *planner, const Block *block)
{
    Job *job = planner->job;
    job_step(job);
    Block copy = {
        .id = block->id, .inputs = CLONE(job, block->inputs), .conditions = CLONE(job, block->conditions)};
    FOR_EACH (optional, block->optionals) {
        Block inner = block_copy(planner, optional);
        PUSH(job, copy.optionals, job_copy(job, &inner, 1, sizeof inner));
    }
    return copy;
}

Select *select_copy(Planner *planner, const Select *select)
{
    Select *copy = job_copy(planner->job, select, 1, sizeof *select);
    copy->block = block_copy(planner, &select->block);
    copy->outputs = CLONE(planner->job, select->outputs);
    copy->order = CLONE(planner->job, select->order);
    copy->settled = false;
    return copy;
}

Select *select_over(Planner *planner, const Relation *relation)
{
    Select *outer = select_new(planner);
    PUSH(planner->job, outer->block.inputs, relation);
    for (size_t i = 0; i < relation->types.count; i++) {
        bool dropped = relation->branches.count > 0 && !relation->branches.items[0]->outputs.items[i];
        PUSH(planner->job, outer->outputs, dropped ? NULL : expr_column(planner, relation, i));
    }
    return outer;
}

Select *select_wrap(Planner *planner, const Select *select)
{
    return select_over(planner, relation_select(planner, select));
}

static bool has_output(const Select *select, ExprKind kind)
{
    FOR_EACH (output, select->outputs) {
        if (output && output->kind == kind) {
            return true;
        }
    }
    return false;
}

bool select_has_aggregate(const Select *select)
{
    return has_output(select, EXPR_AGGREGATE);
}

bool select_has_window(const Select *select)
{
    return has_output(select, EXPR_WINDOW);
}

bool select_is_sliced(const Select *select)
{
    return select->limited || select->offset > 0;
}

bool select_is_plain(const Select *select)
{
    bool plain = select->mode == SELECT_ROWS && !select_is_sliced(select);
    FOR_EACH (output, select->outputs) {
        plain &= !output || (output->kind != EXPR_WINDOW && !output->is_volatile);
    }
    return plain;
}

void block_filter(Planner *planner, Block *block, const Expr *condition)
{
    job_step(planner->job);
    Exprs args = condition->args;
    if (condition->kind == EXPR_CASE && args.count == 3 && expr_is_never_true(LAST(args))) {
        args.count = 2;
    } else if (condition->kind != EXPR_AND && condition->kind != EXPR_IS_TRUE) {
        if (!expr_is_constant_true(condition)) {
            PUSH(planner->job, block->conditions, condition);
        }
        return;
    }
    FOR_EACH (conjunct, args) {
        block_filter(planner, block, conjunct);
    }
}

void block_join(Planner *planner, Block *block, const Block *other)
{
    PUSH_ALL(planner->job, block->inputs, other->inputs);
    PUSH_ALL(planner->job, block->optionals, other->optionals);
    PUSH_ALL(planner->job, block->conditions, other->conditions);
}

const Expr *block_left_join(Planner *planner, Block *block, const Block *other, const Expr *condition)
{
    Block *optional = NEW(planner->job, Block);
    optional->id = planner_new_id(planner);
    block_join(planner, optional, other);
    block_filter(planner, optional, condition);
    PUSH(planner->job, block->optionals, optional);
    return expr_matched(planner, optional->id);
}

const Relation *block_only_union(const Block *block)
{
    bool only = block->inputs.count == 1 && block->optionals.count + block->conditions.count == 0 &&
                block->inputs.items[0]->kind == RELATION_UNION;
    return only ? block->inputs.items[0] : NULL;
}

bool block_has_derived_input(const Block *block)
{
    bool found = false;
    FOR_EACH (input, block->inputs) {
        found |= input->kind != RELATION_TABLE;
    }
    FOR_EACH (optional, block->optionals) {
        found = found || block_has_derived_input(optional);
    }
    return found;
}

bool block_has_input(const Block *block, const Relation *relation)
{
    FOR_EACH (input, block->inputs) {
        if (input == relation) {
            return true;
        }
    }
    return false;
}

bool block_is_empty(const Block *block)
{
    FOR_EACH (condition, block->conditions) {
        if (expr_is_never_true(condition)) {
            return true;
        }
    }
    return false;
}
