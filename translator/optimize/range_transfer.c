/* Range transfer.
 *
 *   a = b AND a < 1000  =>  a = b AND a < 1000 AND b < 1000,    also where a = b is a left join's condition.
 *
 * Databases do this for constants but not for ranges. On a table it helps PostgreSQL, and only misleads the
 * others; but it helps them all inside what would otherwise be computed whole: a subquery, or in SQLite the
 * right side of a left join that is a join itself.
 */
#include "optimize/rewrite.h"

const Expr *range_subject(const Expr *test)
{
    bool is_range = test->kind == EXPR_LESS || test->kind == EXPR_LESS_EQUAL || test->kind == EXPR_IN;
    if (!is_range || test->weight != test->args.count + 1) {
        return NULL;
    }
    const Expr *const *arg = test->args.items;
    const Expr *subject = arg[arg[0]->kind == EXPR_CONSTANT];
    return subject->kind == EXPR_COLUMN && arg[arg[0] == subject]->kind == EXPR_CONSTANT ? subject : NULL;
}

const Expr *range_moved(Planner *planner, const Expr *test, const Expr *to)
{
    Exprs args = CLONE(planner->job, test->args);
    args.items[args.items[0]->kind == EXPR_CONSTANT] = to;
    return expr_rebuild(planner, test, args);
}

static bool gains_from_range(Rewrite *rewrite, const Block *block, const Expr *column)
{
    DialectKind dialect = rewrite->planner->dialect->kind;
    bool helps_tables =
        dialect == DIALECT_POSTGRES || (dialect == DIALECT_SQLITE && block->id && block->inputs.count > 1);
    bool gains = false;
    FOR_EACH (input, block->inputs) {
        gains |= column->kind == EXPR_COLUMN && input->id == column->id &&
                 (input->branches.count > 0 || (input->kind == RELATION_TABLE && helps_tables));
    }
    return gains;
}

static bool transfer_in_block(Rewrite *rewrite, Block *block, Exprs ranges)
{
    Facts *facts = rewrite->facts;
    FactsMark mark = facts_mark(facts);
    facts_enter(facts, block);
    ranges.capacity = 0;
    FOR_EACH (condition, block->conditions) {
        if (condition_level(facts, block, condition) == 0) {
            facts_assume(facts, condition);
            if (range_subject(condition) && condition->args.count < 100) {
                PUSH(rewrite->job, ranges, condition);
            }
        }
    }
    bool changed = false;
    FOR_EACH (range, ranges) {
        FOR_EACH_EQUAL (equal, facts, range_subject(range)) {
            const Expr *moved =
                gains_from_range(rewrite, block, equal) ? range_moved(rewrite->planner, range, equal) : NULL;
            if (moved && !facts_true(facts, moved)) {
                trace_note(rewrite->trace, RULE_RANGE_TRANSFER,
                           "a column equals one that is compared with a constant");
                block_filter(rewrite->planner, block, moved);
                facts_assume(facts, moved);
                changed = true;
            }
        }
    }
    FOR_EACH (optional, block->optionals) {
        changed |= transfer_in_block(rewrite, optional, ranges);
    }
    facts_undo(facts, mark);
    return changed;
}

bool transfer_ranges(Rewrite *rewrite)
{
    Block *block = &rewrite->select->block;
    return trace_allows(rewrite->trace, RULE_RANGE_TRANSFER) &&
           block->inputs.count + block->optionals.count > 1 && transfer_in_block(rewrite, block, (Exprs){0});
}
