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

/* Tables that a constant narrows, whose columns `selected` equal the columns `own` of a subquery. */
typedef struct Pick {
    Block block;
    Indexes own;
    Exprs selected;
} Pick;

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
        found |= is_known && expr_is_column_of(condition->args.items[side], table);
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

static Relations selected_tables(Job *job, const Block *around)
{
    Block selection = {0};
    for (const Relation *table; selection.inputs.count < MOST_COPIED_TABLES &&
                                (table = next_selected(around, &selection)) != NULL;) {
        PUSH(job, selection.inputs, table);
    }
    return selection.inputs;
}

/* The subquery's columns whose tests can move into its branches, but for those that a constant fixes. */
static Exprs open_columns(Rewrite *rewrite, const Relation *subquery)
{
    Exprs open = {0};
    FOR_EACH (output, subquery->branches.items[0]->outputs) {
        bool passes = output != NULL;
        FOR_EACH (branch, subquery->branches) {
            passes = passes && select_passes_through(branch, output_at);
        }
        const Expr *column = expr_column(rewrite->planner, subquery, output_at);
        if (passes && facts_representative(rewrite->facts, column)->kind != EXPR_CONSTANT) {
            PUSH(rewrite->job, open, column);
        }
    }
    return open;
}

static bool copy_values(Rewrite *rewrite, Block *block, const Expr *column)
{
    FOR_EACH_EQUAL (equal, rewrite->facts, column) {
        const Relation *values =
            equal->kind == EXPR_COLUMN ? facts_home(rewrite->facts, equal->id)->relation : NULL;
        if (!values || equal->type != column->type || values->rows.count > MOST_COPIED_VALUES) {
            continue;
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
            return true;
        }
    }
    return false;
}

static Pick selection_of(Rewrite *rewrite, const Block *around, Relations tables, Exprs open)
{
    Pick selection = {.block.inputs = tables};
    FOR_EACH (column, open) {
        FOR_EACH_EQUAL (equal, rewrite->facts, column) {
            if (equal->kind == EXPR_COLUMN && equal->type == column->type &&
                block_defines(&selection.block, equal->id)) {
                PUSH(rewrite->job, selection.own, column->index);
                PUSH(rewrite->job, selection.selected, equal);
            }
        }
    }
    FOR_EACH (condition, around->conditions) {
        if (selection.own.count > 0 && expr_reads_only(rewrite->planner, condition, &selection.block)) {
            PUSH(rewrite->job, selection.block.conditions, condition);
        }
    }
    return selection;
}

static Pick selection_cloned(Planner *planner, const Pick *selection)
{
    Cloner cloner = {.planner = planner};
    Pick clone = {.block = clone_block(&cloner, &selection->block), .own = selection->own};
    FOR_EACH (column, selection->selected) {
        PUSH(planner->job, clone.selected, clone_expr(&cloner, column));
    }
    return clone;
}

/* Of a clone, nothing is known but what it takes along. */
static bool matches_at_most_once(Rewrite *rewrite, const Pick *selection, const char **reason)
{
    Pick clone = selection_cloned(rewrite->planner, selection);
    facts_locate(rewrite->facts, &clone.block);
    FactsMark mark = facts_mark(rewrite->facts);
    facts_assume_all(rewrite->facts, clone.block.conditions);
    FOR_EACH (column, clone.selected) {
        facts_assume_not_null(rewrite->facts, column);
    }
    bool once = block_is_determined(rewrite, &clone.block, clone.selected, reason);
    facts_undo(rewrite->facts, mark);
    return once;
}

static const Relation *with_selection(Planner *planner, const Relation *subquery, const Pick *selection)
{
    Relation *narrowed = relation_copy(planner, subquery);
    FOR_EACH (branch, subquery->branches) {
        if (branch->block.inputs.count + branch->block.optionals.count > WIDEST_BRANCH) {
            continue;
        }
        Select *joined = select_copy(planner, branch);
        Pick clone = selection_cloned(planner, selection);
        block_join(planner, &joined->block, &clone.block);
        FOR_EACH (column, clone.selected) {
            block_filter(planner, &joined->block,
                         expr_equal(planner, branch->outputs.items[clone.own.items[column_at]], column));
        }
        narrowed->branches.items[branch_at] = joined;
    }
    return narrowed;
}

/* The tables furthest from the constant are left out until the rest can be copied. */
static bool copy_tables(Rewrite *rewrite, const Block *around, Exprs open, const Relation **subquery)
{
    for (Relations tables = selected_tables(rewrite->job, around); tables.count > 0; tables.count--) {
        Pick selection = selection_of(rewrite, around, tables, open);
        const char *reason = NULL;
        if (selection.own.count > 0 && matches_at_most_once(rewrite, &selection, &reason)) {
            trace_note(rewrite->trace, RULE_SELECTION_TRANSFER, "%s", reason);
            *subquery = with_selection(rewrite->planner, *subquery, &selection);
            return true;
        }
    }
    return false;
}

/* `around` has the inputs and conditions of the blocks that hold this one. */
static bool transfer_in_block(Rewrite *rewrite, Block *block, Block around)
{
    if (!block_has_derived_input(block)) {
        return false;
    }
    FactsMark mark = facts_mark(rewrite->facts);
    rewrite_enter(rewrite, block);
    around.inputs.capacity = around.conditions.capacity = 0;
    PUSH_ALL(rewrite->job, around.inputs, block->inputs);
    PUSH_ALL(rewrite->job, around.conditions, block->conditions);
    bool changed = false;
    FOR_EACH (input, block->inputs) {
        if (input->kind != RELATION_UNION || input->branches.count == 0 ||
            input->branches.count > MOST_BRANCHES) {
            continue;
        }
        Exprs open = open_columns(rewrite, input);
        FOR_EACH (column, open) {
            changed |= copy_values(rewrite, block, column);
        }
        changed |= copy_tables(rewrite, &around, open, &block->inputs.items[input_at]);
    }
    FOR_EACH (optional, block->optionals) {
        changed |= transfer_in_block(rewrite, optional, around);
    }
    facts_undo(rewrite->facts, mark);
    return changed;
}

bool transfer_selections(Rewrite *rewrite)
{
    return trace_allows(rewrite->trace, RULE_SELECTION_TRANSFER) &&
           transfer_in_block(rewrite, &rewrite->select->block, (Block){0});
}
