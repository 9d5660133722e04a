/* One pass over all the left joins, from left to right, so that a hundred OPTIONALs cost one walk. */
#include "optimize/left_join.h"

Links left_join_links(const LeftJoin *join, const Relation *scan)
{
    Facts *facts = join->rewrite->facts;
    FactsMark mark = facts_mark(facts);
    facts_assume(facts, expr_matched(facts->planner, join->right->id));
    Links links = {0};
    Relations partners = scan_partners(facts, scan, join->right->conditions);
    FOR_EACH (partner, partners) {
        Link link;
        if (!block_defines(join->right, partner->id) && block_defines(join->left, partner->id) &&
            (find_twin_link(facts, scan, partner, &link) ||
             find_foreign_key_link(facts, scan, partner, &link))) {
            PUSH(join->rewrite->job, links, link);
        }
    }
    facts_undo(facts, mark);
    return links;
}

/* A twin comes first, since it merges with the scan. */
const Link *left_join_sole_match(const LeftJoin *join, Links links)
{
    const Link *best = NULL;
    for (size_t i = 0; i < links.count; i++) {
        const Link *link = &links.items[i];
        if (link->is_unique && (!best || (best->is_foreign_key && !link->is_foreign_key)) &&
            link_always_holds(join->rewrite->facts, link)) {
            best = link;
        }
    }
    return best;
}

bool left_join_unnest(const LeftJoin *join)
{
    Rewrite *rewrite = join->rewrite;
    Block nested = {.optionals = join->right->optionals};
    if (nested.optionals.count == 0) {
        return true;
    }
    FOR_EACH (condition, join->right->conditions) {
        if (expr_reads_block(rewrite->planner, condition, &nested)) {
            return false;
        }
    }
    FOR_EACH (optional, nested.optionals) {
        PUSH(rewrite->job, optional->conditions, expr_matched(rewrite->planner, join->right->id));
    }
    block_insert_optionals(rewrite->job, join->left, join->position + 1, &nested);
    join->right->optionals.count = 0;
    facts_locate(rewrite->facts, join->left);
    return true;
}

void left_join_loosen(const LeftJoin *join, const Relation *renamed, Exprs conditions)
{
    Rewrite *rewrite = join->rewrite;
    Planner *planner = rewrite->planner;
    Block *right = join->right;
    Redirect scan = {.id = right->inputs.items[0]->id, .twin = renamed};
    Redirect block = {.id = right->id};
    Exprs old = exprs_redirected(planner, right->conditions, scan);
    right->id = planner_new_id(planner);
    right->inputs.items[0] = renamed;
    right->conditions = conditions;
    *facts_home(rewrite->facts, right->id) =
        (Home){.optional = right, .holder = join->left->id ? join->left : NULL, .position = join->position};
    facts_locate(rewrite->facts, right);

    const Expr *matched = expr_matched(planner, right->id);
    FactsMark mark = facts_mark(rewrite->facts);
    facts_assume(rewrite->facts, matched);
    scan.guard = block.guard = expr_and(planner, matched, test_conditions(rewrite->optimizer, old));
    facts_undo(rewrite->facts, mark);
    rewrite_redirect(rewrite, scan);
    rewrite_redirect(rewrite, block);
}

static bool drop_if_never_matched(const LeftJoin *join)
{
    if (!block_is_empty(join->right)) {
        return false;
    }
    rewrite_redirect_to_nothing(join->rewrite, join->right);
    REMOVE_AT(join->left->optionals, join->position);
    return true;
}

static bool still_stands(const LeftJoin *join)
{
    return join->position < join->left->optionals.count &&
           join->left->optionals.items[join->position] == join->right;
}

static void refresh(Rewrite *rewrite, Block *optional)
{
    rewrite_catch_up(rewrite, optional);
    facts_locate(rewrite->facts, optional);
    FactsMark mark = facts_mark(rewrite->facts);
    tidy_block(rewrite, optional);
    facts_undo(rewrite->facts, mark);
}

static bool improve(const LeftJoin *join)
{
    Rewrite *rewrite = join->rewrite;
    if (rewrite->redirected.count > 0) {
        refresh(rewrite, join->right);
    }
    bool changed = false;
    while (still_stands(join) && (drop_if_never_matched(join) || reduce_left_join(join) ||
                                  naturalise_left_join(join) || transfer_join(join) || merge_sibling(join))) {
        changed = true;
        if (still_stands(join)) {
            refresh(rewrite, join->right);
        }
    }
    return changed;
}

static bool improve_block(Rewrite *rewrite, Block *block)
{
    bool changed = false;
    for (size_t position = 0; position < block->optionals.count;) {
        LeftJoin join = {rewrite, block, position, block->optionals.items[position]};
        job_step(rewrite->job);
        changed |= improve(&join);
        position += still_stands(&join);
    }
    return changed;
}

bool improve_left_joins(Rewrite *rewrite)
{
    return rewrite->select->block.optionals.count > 0 && rewrite_blocks(rewrite, improve_block);
}
