/* Left join naturalisation (the paper's 4.2).
 *
 *   L LEFT JOIN R ON k AND c  =>  L LEFT JOIN R ON k, with each column r of R read as IF(c, r, NULL)
 *
 * if k leaves each row of L at most one match. That alone gains nothing, so it is done where k also promises
 * a match, and the join can be reduced next. The condition c is then written at each use of R, and has to be
 * small.
 */
#include "optimize/left_join.h"

enum { HEAVIEST_CONDITION = 400 };

static bool can_be_repeated(const Block *right)
{
    size_t weight = 0;
    bool is_volatile = false;
    FOR_EACH (condition, right->conditions) {
        weight += condition->weight;
        is_volatile |= condition->is_volatile;
    }
    return weight <= HEAVIEST_CONDITION && !is_volatile;
}

/* With no relation on the right there is just the one empty row, and all that is left is the condition. */
static bool dissolve(const LeftJoin *join)
{
    Rewrite *rewrite = join->rewrite;
    if (!left_join_unnest(join)) {
        return false;
    }
    const Expr *guard = expr_and(rewrite->planner, block_presence(rewrite->planner, join->left),
                                 expr_all(rewrite->planner, join->right->conditions));
    trace_note(rewrite->trace, RULE_LEFT_JOIN_NATURALISATION, "the right side reads no table");
    rewrite_redirect(rewrite, (Redirect){.id = join->right->id, .guard = guard});
    REMOVE_AT(join->left->optionals, join->position);
    return true;
}

static bool has_more_than(const LeftJoin *join, const Link *link)
{
    Facts *facts = join->rewrite->facts;
    FactsMark mark = facts_mark(facts);
    facts_enter(facts, join->right);
    facts_assume_all(facts, link_conditions(facts->planner, link, link->scan));
    bool more = !expr_is_constant_true(test_conditions(join->rewrite->optimizer, join->right->conditions));
    facts_undo(facts, mark);
    return more;
}

bool naturalise_left_join(const LeftJoin *join)
{
    Rewrite *rewrite = join->rewrite;
    Block *right = join->right;
    if (!trace_allows(rewrite->trace, RULE_LEFT_JOIN_NATURALISATION) || right->inputs.count > 1 ||
        !can_be_repeated(right)) {
        return false;
    }
    if (right->inputs.count == 0) {
        return dissolve(join);
    }
    const Link *link = left_join_sole_match(join, left_join_links(join, right->inputs.items[0]));
    if (!link || !has_more_than(join, link) || !left_join_unnest(join)) {
        return false;
    }
    trace_note(rewrite->trace, RULE_LEFT_JOIN_NATURALISATION, "%s",
               key_reason(rewrite->trace, link->scan, link->own));
    const Relation *renamed = relation_renamed(rewrite->planner, link->scan);
    left_join_loosen(join, renamed, link_conditions(rewrite->planner, link, renamed));
    return true;
}
