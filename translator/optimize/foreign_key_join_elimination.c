/* Foreign key join elimination.
 *
 *   C JOIN P ON C.f = P.k  =>  C WHERE C.f IS NOT NULL
 *
 * if (1) C.f references P.k, (2) k is unique, (3) their equality is exact, so that C.f can stand for P.k, and
 * (4) nothing else of P is read.
 */
#include "optimize/matches.h"

static bool is_input(const Block *block, const Relation *relation)
{
    bool found = false;
    FOR_EACH (input, block->inputs) {
        found |= input == relation;
    }
    return found;
}

static bool stand_in_for(Rewrite *rewrite, const Link *link, Redirect *redirect)
{
    size_t width = relation_width(link->scan) + 1;
    *redirect =
        (Redirect){.id = link->scan->id, .columns = {NEW_ARRAY(rewrite->job, const Expr *, width), width, 0}};
    FOR_EACH (column, link->own) {
        redirect->columns.items[column] =
            expr_column(rewrite->planner, link->partner, link->other.items[column_at]);
    }
    Exprs read = leaves_read(rewrite, link->scan->id);
    bool complete = true;
    FOR_EACH (leaf, read) {
        complete &= redirect->columns.items[leaf->index] != NULL;
    }
    return complete;
}

static bool drop_parent(Rewrite *rewrite, const Block *block, const Relation *scan)
{
    Relations partners = scan_partners(rewrite->facts, scan, block->conditions);
    FOR_EACH (partner, partners) {
        Link link;
        Redirect redirect;
        if (is_input(block, partner) &&
            find_foreign_key_link(rewrite->facts, scan, partner, &link) /* (1) */ &&
            link.is_unique /* (2) */ && link.is_exact /* (3) */ &&
            stand_in_for(rewrite, &link, &redirect) /* (4) */) {
            trace_note(rewrite->trace, RULE_FOREIGN_KEY_JOIN_ELIMINATION, "%s",
                       link_reason(rewrite->trace, &link));
            rewrite_redirect(rewrite, redirect);
            return true;
        }
    }
    return false;
}

static bool eliminate_in_block(Rewrite *rewrite, Block *block)
{
    size_t before = block->inputs.count;
    for (size_t i = before; before > 1 && i-- > 0;) {
        if (drop_parent(rewrite, block, block->inputs.items[i])) {
            REMOVE_AT(block->inputs, i);
        }
    }
    return block->inputs.count < before;
}

bool eliminate_foreign_key_joins(Rewrite *rewrite)
{
    return trace_allows(rewrite->trace, RULE_FOREIGN_KEY_JOIN_ELIMINATION) &&
           rewrite_blocks(rewrite, eliminate_in_block);
}
