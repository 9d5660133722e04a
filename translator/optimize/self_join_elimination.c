/* Self-join elimination.
 *
 *   T a JOIN T b ON a.k = b.k  =>  T a WHERE a.k IS NOT NULL    if k is a key of T.
 *
 * Inside EXISTS, `a` may be a scan of the enclosing query.
 */
#include "optimize/matches.h"

/* A scan of the enclosing query is in reach if the subquery reads it already. */
static bool is_in_reach(Rewrite *rewrite, const Block *block, const Relation *partner)
{
    if (block_has_input(block, partner)) {
        return true;
    }
    bool read = false;
    if (rewrite->reading == READ_FOR_EXISTENCE && block->id == 0 && !block_defines(block, partner->id)) {
        FOR_EACH (condition, block->conditions) {
            read = read || (!condition->has_subquery && expr_reads(rewrite->planner, condition, partner->id));
        }
    }
    return read;
}

static bool merge_scan(Rewrite *rewrite, const Block *block, const Relation *scan)
{
    Relations partners = scan_partners(rewrite->facts, scan, block->conditions);
    FOR_EACH (partner, partners) {
        Link link;
        if (partner->table == scan->table && is_in_reach(rewrite, block, partner) &&
            find_twin_link(rewrite->facts, scan, partner, &link)) {
            trace_note(rewrite->trace, RULE_SELF_JOIN_ELIMINATION, "%s", link_reason(rewrite->trace, &link));
            rewrite_redirect(rewrite, (Redirect){.id = scan->id, .twin = partner});
            return true;
        }
    }
    return false;
}

static bool eliminate_in_block(Rewrite *rewrite, Block *block)
{
    size_t before = block->inputs.count;
    for (size_t i = before; (before > 1 || rewrite->reading == READ_FOR_EXISTENCE) && i-- > 0;) {
        job_step(rewrite->job);
        if (merge_scan(rewrite, block, block->inputs.items[i])) {
            REMOVE_AT(block->inputs, i);
        }
    }
    return block->inputs.count < before;
}

bool eliminate_self_joins(Rewrite *rewrite)
{
    return trace_allows(rewrite->trace, RULE_SELF_JOIN_ELIMINATION) &&
           rewrite_blocks(rewrite, eliminate_in_block);
}
