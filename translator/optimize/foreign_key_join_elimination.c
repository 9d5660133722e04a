/* Foreign key join elimination.
 *
 *   C JOIN P ON C.f = P.k  =>  C WHERE C.f IS NOT NULL
 *
 * if (1) C.f references P.k, (2) k is unique, (3) their equality is exact, so that C.f can stand for P.k, and
 * (4) nothing else of P is read. C may be inside a subquery that passes f on.
 */
#include "optimize/matches.h"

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
        if (block_has_input(block, partner) &&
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

/* The scan in a subquery among the block's inputs that the column comes from, and its own column there. */
static const Relation *origin_of(const Block *block, const Expr **column)
{
    FOR_EACH (input, block->inputs) {
        const Select *subquery = expr_is_column_of(*column, input) ? relation_subquery(input) : NULL;
        for (size_t i = 0; subquery && i < subquery->block.inputs.count; i++) {
            const Expr *output = subquery->outputs.items[(*column)->index];
            const Relation *scan = subquery->block.inputs.items[i];
            if (expr_is_column_of(output, scan) && scan->kind == RELATION_TABLE) {
                *column = output;
                return scan;
            }
        }
    }
    return NULL;
}

static bool drop_parent_of_subquery(Rewrite *rewrite, const Block *block, const Relation *scan)
{
    Facts *facts = rewrite->facts;
    Exprs read = leaves_read(rewrite, scan->id);
    const Expr *key = scan->kind == RELATION_TABLE && read.count == 1 /* (4) */ ? read.items[0] : NULL;
    if (!key) {
        return false;
    }
    FOR_EACH_EQUAL (equal, facts, key) {
        const Expr *inner = equal;
        const Relation *child = origin_of(block, &inner);
        if (!child) {
            continue;
        }
        Link link;
        FactsMark mark = facts_mark(facts);
        *facts_home(facts, child->id) = (Home){.relation = child};
        facts_assume(facts, expr_equal(rewrite->planner, key, inner));
        bool linked = find_foreign_key_link(facts, scan, child, &link);
        facts_undo(facts, mark);
        Redirect redirect;
        if (linked && link.own.count == 1 && link.is_unique && link.is_exact &&
            stand_in_for(rewrite, &link, &redirect)) {
            trace_note(rewrite->trace, RULE_FOREIGN_KEY_JOIN_ELIMINATION, "%s",
                       link_reason(rewrite->trace, &link));
            redirect.columns.items[key->index] = equal;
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
        const Relation *scan = block->inputs.items[i];
        if (drop_parent(rewrite, block, scan) || drop_parent_of_subquery(rewrite, block, scan)) {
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
