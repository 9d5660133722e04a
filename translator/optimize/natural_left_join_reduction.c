/* Natural left join reduction (the paper's 4.4).
 *
 *   L LEFT JOIN R ON c  =>  L JOIN R ON c    if every row of L has a match in R.
 *
 * The match is shown by naming it: the row of L's own scan of R's table, or the one that a foreign key
 * promises.
 */
#include "optimize/left_join.h"

/* The promised row has the key's values and its NOT NULL columns; nothing else is known of it. */
static bool promised_row_matches(const LeftJoin *join, const Link *link)
{
    Facts *facts = join->rewrite->facts;
    if (!link->is_foreign_key || !link_always_holds(facts, link)) {
        return false;
    }
    FactsMark mark = facts_mark(facts);
    facts_enter(facts, join->right);
    facts_assume_all(facts, link_conditions(facts->planner, link, link->scan));
    FOR_EACH (condition, join->right->conditions) {
        const Expr *const *arg = condition->args.items;
        if (condition->kind == EXPR_NATIVE_EQUAL &&
            facts_true(facts, expr_native_equal(facts->planner, arg[1], arg[0]))) {
            facts_assume(facts, condition);
        }
    }
    bool matches = expr_is_constant_true(test_conditions(join->rewrite->optimizer, join->right->conditions));
    facts_undo(facts, mark);
    return matches;
}

static bool own_row_matches(const LeftJoin *join, const Relation *scan, const Relation *twin)
{
    Rewrite *rewrite = join->rewrite;
    const Block *holder = facts_home(rewrite->facts, twin->id)->holder;
    if (twin->table != scan->table || holder != (join->left->id ? join->left : NULL) ||
        !block_defines(join->left, twin->id)) {
        return false;
    }
    Exprs conditions =
        exprs_redirected(rewrite->planner, join->right->conditions, (Redirect){.id = scan->id, .twin = twin});
    return expr_is_constant_true(test_conditions(rewrite->optimizer, conditions));
}

static const char *why_always_matched(const LeftJoin *join)
{
    Facts *facts = join->rewrite->facts;
    Trace *trace = join->rewrite->trace;
    const Relation *scan = join->right->inputs.items[0];
    FactsMark mark = facts_mark(facts);
    facts_assume(facts, expr_matched(facts->planner, join->right->id));
    Relations partners = scan_partners(facts, scan, join->right->conditions);
    facts_undo(facts, mark);
    FOR_EACH (partner, partners) {
        if (own_row_matches(join, scan, partner)) {
            return trace->recording && scan->table->name.name
                       ? string_format(trace->job, "each row of %s matches itself", scan->table->name.name)
                       : "each row matches itself";
        }
    }
    Links links = partners.count > 0 ? left_join_links(join, scan) : (Links){0};
    FOR_EACH (link, links) {
        if (promised_row_matches(join, &link)) {
            return link_reason(trace, &link);
        }
    }
    const Select *subquery = relation_subquery(scan);
    bool is_total = subquery && subquery->mode == SELECT_TOTAL && !select_is_sliced(subquery);
    return is_total && join->right->conditions.count == 0 ? "an aggregate always gives a row" : NULL;
}

bool reduce_left_join(const LeftJoin *join)
{
    Rewrite *rewrite = join->rewrite;
    if (!trace_allows(rewrite->trace, RULE_NATURAL_LEFT_JOIN_REDUCTION) || join->right->inputs.count != 1) {
        return false;
    }
    const char *reason = why_always_matched(join);
    if (!reason) {
        return false;
    }
    trace_note(rewrite->trace, RULE_NATURAL_LEFT_JOIN_REDUCTION, "%s", reason);
    block_absorb(rewrite, join->left, join->position);
    return true;
}
