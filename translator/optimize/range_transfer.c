/* Range transfer.
 *
 *   a = b AND a < 1000  =>  a = b AND a < 1000 AND b < 1000,    also where a = b is a left join's condition.
 *
 * Databases do this for constants but not for ranges. It helps them all inside what they compute whole: a
 * subquery, or in SQLite a join on the right of a left join. Elsewhere it misleads them, since they take the
 * copy for a second filter and expect too few rows.
 *
 * PostgreSQL also gains on a single optional table. And where it would look an optional join up many times
 * for one value, that join gets the range and is computed once.
 */
#include "optimize/matches.h"

enum { LONGEST_COPIED_LIST = 100 };

typedef VECTOR(Block *) Blocks;

typedef struct Transfer {
    Rewrite *rewrite;
    const Expr *repeated; /* a column whose range alone narrows the select's rows, and whose values repeat */
    Blocks computed_once;
} Transfer;

const Expr *range_moved(Planner *planner, const Expr *test, const Expr *to)
{
    Exprs args = CLONE(planner->job, test->args);
    args.items[args.items[0]->kind == EXPR_CONSTANT] = to;
    return expr_rebuild(planner, test, args);
}

static bool joins_inputs(const Block *block, const Expr *condition)
{
    const Expr *const *side = condition->args.items;
    return (condition->kind == EXPR_EQUAL || condition->kind == EXPR_NATIVE_EQUAL) &&
           side[0]->kind == EXPR_COLUMN && side[1]->kind == EXPR_COLUMN && side[0]->id != side[1]->id &&
           block_defines(block, side[0]->id) && block_defines(block, side[1]->id);
}

bool only_ranges_narrow(Rewrite *rewrite, Exprs columns)
{
    const Block *block = &rewrite->select->block;
    bool only = !rewrite->select->limited && rewrite->reading != READ_FOR_EXISTENCE;
    FOR_EACH (condition, block->conditions) {
        const Expr *subject = expr_range_subject(condition);
        bool wants_value = condition->kind == EXPR_NOT && condition->args.items[0]->kind == EXPR_IS_NULL;
        only =
            only && ((subject && exprs_contain(columns, subject)) || wants_value ||
                     joins_inputs(block, condition) || condition_level(rewrite->facts, block, condition) > 0);
    }
    return only;
}

static bool has_only_tables(const Block *block)
{
    bool tables = block->inputs.count > 0;
    FOR_EACH (input, block->inputs) {
        tables &= input->kind == RELATION_TABLE;
    }
    return tables;
}

static const Expr *repeated_column(Rewrite *rewrite, Exprs ranges)
{
    Block inputs = {.inputs = rewrite->select->block.inputs, .conditions = rewrite->select->block.conditions};
    if (!has_only_tables(&inputs) || ranges.count == 0) {
        return NULL;
    }
    const Expr *column = expr_range_subject(ranges.items[0]);
    Exprs equals = {0};
    PUSH(rewrite->job, equals, column);
    FOR_EACH_EQUAL (equal, rewrite->facts, column) {
        PUSH(rewrite->job, equals, equal);
    }
    const char *reason = NULL;
    return only_ranges_narrow(rewrite, equals) && !block_is_determined(rewrite, &inputs, equals, &reason)
               ? column
               : NULL;
}

static bool is_better_computed_once(const Transfer *transfer, const Block *block, const Expr *column)
{
    return transfer->repeated && block->id && block->optionals.count == 0 && block->inputs.count > 1 &&
           has_only_tables(block) && !facts_home(transfer->rewrite->facts, block->id)->holder &&
           facts_equal(transfer->rewrite->facts, transfer->repeated, column) &&
           !select_needs_stored(transfer->rewrite->planner, transfer->rewrite->select, block);
}

static bool gains_from_range(const Transfer *transfer, const Block *block, const Expr *column)
{
    DialectKind dialect = transfer->rewrite->planner->dialect->kind;
    bool is_join = block->inputs.count > 1;
    bool helps_tables =
        block->id && (dialect == DIALECT_SQLITE ? is_join : dialect == DIALECT_POSTGRES && !is_join);
    bool gains = false;
    FOR_EACH (input, block->inputs) {
        gains |= expr_is_column_of(column, input) &&
                 (input->branches.count > 0 ||
                  (input->kind == RELATION_TABLE &&
                   (helps_tables || is_better_computed_once(transfer, block, column))));
    }
    return gains;
}

static bool copy_range(Transfer *transfer, Block *block, const Expr *range)
{
    Rewrite *rewrite = transfer->rewrite;
    bool copied = false;
    FOR_EACH_EQUAL (equal, rewrite->facts, expr_range_subject(range)) {
        const Expr *moved =
            gains_from_range(transfer, block, equal) ? range_moved(rewrite->planner, range, equal) : NULL;
        if (!moved || facts_true(rewrite->facts, moved)) {
            continue;
        }
        trace_note(rewrite->trace, RULE_RANGE_TRANSFER,
                   "a column equals one that is compared with a constant");
        block_filter(rewrite->planner, block, moved);
        facts_assume(rewrite->facts, moved);
        copied = true;
        Blocks *once = &transfer->computed_once;
        if (is_better_computed_once(transfer, block, equal) && (once->count == 0 || LAST(*once) != block)) {
            PUSH(rewrite->job, *once, block);
        }
    }
    return copied;
}

static bool transfer_in_block(Transfer *transfer, Block *block, Exprs ranges)
{
    Rewrite *rewrite = transfer->rewrite;
    FactsMark mark = facts_mark(rewrite->facts);
    rewrite_enter(rewrite, block);
    ranges.capacity = 0;
    FOR_EACH (condition, block->conditions) {
        if (expr_range_subject(condition) && condition->args.count < LONGEST_COPIED_LIST &&
            facts_true(rewrite->facts, condition)) {
            PUSH(rewrite->job, ranges, condition);
        }
    }
    if (!block->id && block->optionals.count > 0 && rewrite->planner->dialect->kind == DIALECT_POSTGRES) {
        transfer->repeated = repeated_column(rewrite, ranges);
    }
    bool changed = false;
    FOR_EACH (range, ranges) {
        changed |= copy_range(transfer, block, range);
    }
    FOR_EACH (optional, block->optionals) {
        changed |= transfer_in_block(transfer, optional, ranges);
    }
    facts_undo(rewrite->facts, mark);
    return changed;
}

static void compute_once(Rewrite *rewrite, Block *optional)
{
    Block part = {.inputs = optional->inputs};
    Exprs rest = {0};
    FOR_EACH (condition, optional->conditions) {
        Exprs *side = expr_reads_only(rewrite->planner, condition, &part) ? &part.conditions : &rest;
        PUSH(rewrite->job, *side, condition);
    }
    trace_note(rewrite->trace, RULE_RANGE_TRANSFER,
               "an optional join is computed once, since the left side repeats its key");
    optional->conditions = rest;
    optional->inputs = (Relations){0};
    PUSH(rewrite->job, optional->inputs, select_extract(rewrite->planner, rewrite->select, &part));
}

bool transfer_ranges(Rewrite *rewrite)
{
    Block *block = &rewrite->select->block;
    Transfer transfer = {.rewrite = rewrite};
    if (!trace_allows(rewrite->trace, RULE_RANGE_TRANSFER) ||
        block->inputs.count + block->optionals.count < 2 ||
        !transfer_in_block(&transfer, block, (Exprs){0})) {
        return false;
    }
    FOR_EACH (optional, transfer.computed_once) {
        compute_once(rewrite, optional);
    }
    return true;
}
