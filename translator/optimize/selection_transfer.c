/* Selection transfer.
 *
 *   T JOIN (A UNION ALL B)  =>  T JOIN ((A JOIN T) UNION ALL (B JOIN T)),    where a constant picks T's rows.
 *
 * Databases compute a union or a grouping whole before they join it. With the copy, each branch looks its few
 * rows up. A row of a branch must match at most one of T, or the copy would repeat it. VALUES is copied as
 * IN.
 */
#include "optimize/matches.h"

enum { MOST_COPIED_TABLES = 4, WIDEST_BRANCH = 16, MOST_BRANCHES = 500, MOST_COPIED_VALUES = 1000 };

/* A subquery, some of whose columns equal columns of the selection. */
typedef struct Target {
    const Relation **place;
    Indexes own;
    Exprs selected;
} Target;

typedef struct Transfer {
    Rewrite *rewrite;
    Block selection;
    VECTOR(Target) targets;
    bool changed;
} Transfer;

static bool is_column_of(const Expr *value, const Relation *relation)
{
    return value->kind == EXPR_COLUMN && value->id == relation->id;
}

/* Whether the condition fixes a column of the table, or ties one to the tables that are selected already. */
static bool selects(const Expr *condition, const Relation *table, const Block *selection)
{
    if (condition->kind != EXPR_EQUAL && condition->kind != EXPR_IN) {
        return false;
    }
    bool found = false;
    for (size_t side = 0; side < 2; side++) {
        const Expr *other = condition->args.items[1 - side];
        bool is_known = other->kind == EXPR_COLUMN
                            ? block_defines(selection, other->id)
                            : other->kind == EXPR_CONSTANT && other->type != TYPE_BOOLEAN;
        found |= is_known && is_column_of(condition->args.items[side], table);
    }
    return found;
}

static const Relation *next_selected(const Block *block, const Block *selection)
{
    FOR_EACH (input, block->inputs) {
        bool is_new = input->kind == RELATION_TABLE && !block_has_input(selection, input);
        for (size_t i = 0; is_new && i < block->conditions.count; i++) {
            if (selects(block->conditions.items[i], input, selection)) {
                return input;
            }
        }
    }
    return NULL;
}

static Block selection_in(Rewrite *rewrite, const Block *block)
{
    Block selection = {0};
    for (const Relation *table;
         selection.inputs.count < MOST_COPIED_TABLES && (table = next_selected(block, &selection)) != NULL;) {
        PUSH(rewrite->job, selection.inputs, table);
    }
    FOR_EACH (condition, block->conditions) {
        if (selection.inputs.count > 0 && expr_reads_only(rewrite->planner, condition, &selection)) {
            PUSH(rewrite->job, selection.conditions, condition);
        }
    }
    return selection;
}

static void copy_values(Transfer *transfer, Block *block, const Expr *column, const Expr *equal)
{
    Rewrite *rewrite = transfer->rewrite;
    const Relation *values = facts_home(rewrite->facts, equal->id)->relation;
    if (!values || values->kind != RELATION_VALUES || values->rows.count > MOST_COPIED_VALUES) {
        return;
    }
    Exprs constants = {0};
    FOR_EACH (row, values->rows) {
        if (row.items[equal->index]->kind == EXPR_CONSTANT) {
            PUSH(rewrite->job, constants, row.items[equal->index]);
        }
    }
    if (constants.count > 0) {
        trace_note(rewrite->trace, RULE_SELECTION_TRANSFER, "a subquery is joined with VALUES");
        block_filter(rewrite->planner, block, expr_in(rewrite->planner, column, constants));
        transfer->changed = true;
    }
}

static void consider(Transfer *transfer, Block *block, const Relation **place)
{
    Rewrite *rewrite = transfer->rewrite;
    Target target = {.place = place};
    for (size_t i = 0; i < (*place)->types.count; i++) {
        bool passes = (*place)->branches.items[0]->outputs.items[i] != NULL;
        FOR_EACH (branch, (*place)->branches) {
            passes = passes && select_passes_through(branch, i);
        }
        const Expr *column = expr_column(rewrite->planner, *place, i);
        if (!passes || facts_representative(rewrite->facts, column)->kind == EXPR_CONSTANT) {
            continue;
        }
        FOR_EACH_EQUAL (equal, rewrite->facts, column) {
            if (equal->kind != EXPR_COLUMN || equal->type != column->type) {
                continue;
            }
            if (block_defines(&transfer->selection, equal->id)) {
                PUSH(rewrite->job, target.own, i);
                PUSH(rewrite->job, target.selected, equal);
            } else {
                copy_values(transfer, block, column, equal);
            }
        }
    }
    if (target.own.count > 0) {
        PUSH(rewrite->job, transfer->targets, target);
    }
}

static void find_targets(Transfer *transfer, Block *block)
{
    FactsMark mark = facts_mark(transfer->rewrite->facts);
    rewrite_enter(transfer->rewrite, block);
    FOR_EACH (input, block->inputs) {
        if (input->kind == RELATION_UNION && input->branches.count > 0 &&
            input->branches.count <= MOST_BRANCHES) {
            consider(transfer, block, &block->inputs.items[input_at]);
        }
    }
    FOR_EACH (optional, block->optionals) {
        find_targets(transfer, optional);
    }
    facts_undo(transfer->rewrite->facts, mark);
}

/* Only what the copy takes along may be assumed. */
static bool matches_at_most_once(const Transfer *transfer, Target target, const char **reason)
{
    Facts *facts = transfer->rewrite->facts;
    FactsMark mark = facts_mark(facts);
    facts_assume_all(facts, transfer->selection.conditions);
    FOR_EACH (column, target.selected) {
        facts_assume_not_null(facts, column);
    }
    bool once = block_is_determined(transfer->rewrite, &transfer->selection, target.selected, reason);
    facts_undo(facts, mark);
    return once;
}

static void copy_selection(Transfer *transfer, Target target)
{
    Planner *planner = transfer->rewrite->planner;
    const char *reason = NULL;
    if (!matches_at_most_once(transfer, target, &reason)) {
        return;
    }
    Relation *relation = relation_copy(planner, *target.place);
    FOR_EACH (branch, relation->branches) {
        if (branch->block.inputs.count + branch->block.optionals.count > WIDEST_BRANCH) {
            continue;
        }
        Select *narrowed = select_copy(planner, branch);
        Cloner cloner = {.planner = planner};
        Block copy = clone_block(&cloner, &transfer->selection);
        block_join(planner, &narrowed->block, &copy);
        FOR_EACH (index, target.own) {
            const Expr *selected = clone_expr(&cloner, target.selected.items[index_at]);
            block_filter(planner, &narrowed->block,
                         expr_equal(planner, branch->outputs.items[index], selected));
        }
        relation->branches.items[branch_at] = narrowed;
    }
    trace_note(transfer->rewrite->trace, RULE_SELECTION_TRANSFER, "%s", reason);
    *target.place = relation;
    transfer->changed = true;
}

bool transfer_selections(Rewrite *rewrite)
{
    Block *block = &rewrite->select->block;
    if (!trace_allows(rewrite->trace, RULE_SELECTION_TRANSFER) || !block_has_derived_input(block)) {
        return false;
    }
    Transfer transfer = {.rewrite = rewrite, .selection = selection_in(rewrite, block)};
    find_targets(&transfer, block);
    FOR_EACH (target, transfer.targets) {
        copy_selection(&transfer, target);
    }
    return transfer.changed;
}
