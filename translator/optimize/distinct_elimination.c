/* DISTINCT elimination.
 *
 *   DISTINCT R  =>  R    if the outputs determine the row of each relation in R, or duplicates do not matter.
 */
#include "optimize/matches.h"

bool eliminate_distinct(Rewrite *rewrite)
{
    Select *select = rewrite->select;
    if (select->mode != SELECT_GROUPS || select_has_aggregate(select) ||
        !trace_allows(rewrite->trace, RULE_DISTINCT_ELIMINATION)) {
        return false;
    }
    FactsMark mark = facts_mark(rewrite->facts);
    facts_assume_all(rewrite->facts, select->block.conditions);
    const char *reason = NULL;
    bool idle = block_is_determined(rewrite, &select->block, select->outputs, &reason);
    facts_undo(rewrite->facts, mark);
    if (!idle && rewrite->reading != READ_AS_BAG && !select_is_sliced(select)) {
        idle = true;
        reason = "what reads it ignores duplicates";
    }
    if (idle) {
        trace_note(rewrite->trace, RULE_DISTINCT_ELIMINATION, "%s", reason);
        select->mode = SELECT_ROWS;
    }
    return idle;
}
