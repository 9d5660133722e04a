/* Join transfer (the paper's 4.5).
 *
 *   L LEFT JOIN (S JOIN R) ON k AND c  =>  (L JOIN S ON k) LEFT JOIN R ON c,
 *
 * with each column s of S read as IF(R matched, s, NULL), if k gives each row of L exactly one row of S.
 */
#include "optimize/left_join.h"

static bool nested_blocks_read(const LeftJoin *join, const Relation *scan)
{
    bool read = false;
    FOR_EACH (nested, join->right->optionals) {
        FOR_EACH (condition, nested->conditions) {
            read = read || expr_reads(join->rewrite->planner, condition, scan->id);
        }
    }
    return read;
}

static void move_scan(const LeftJoin *join, const Link *link, size_t place)
{
    Rewrite *rewrite = join->rewrite;
    Planner *planner = rewrite->planner;
    Redirect redirect = {.id = link->scan->id, .twin = relation_renamed(planner, link->scan)};
    Exprs conditions = link_conditions(planner, link, redirect.twin);
    PUSH(rewrite->job, join->left->inputs, redirect.twin);
    PUSH_ALL(rewrite->job, join->left->conditions, conditions);
    *facts_home(rewrite->facts, redirect.twin->id) =
        (Home){.relation = redirect.twin, .holder = join->left->id ? join->left : NULL};
    facts_assume_all(rewrite->facts, conditions);

    REMOVE_AT(join->right->inputs, place);
    join->right->conditions = exprs_redirected(planner, join->right->conditions, redirect);
    redirect.guard = expr_matched(planner, join->right->id);
    rewrite_redirect(rewrite, redirect);
}

bool transfer_join(const LeftJoin *join)
{
    Trace *trace = join->rewrite->trace;
    if (!trace_allows(trace, RULE_JOIN_TRANSFER) || join->right->inputs.count < 2) {
        return false;
    }
    FOR_EACH (scan, join->right->inputs) {
        const Link *link = left_join_sole_match(join, left_join_links(join, scan));
        if (link && (!nested_blocks_read(join, scan) || left_join_unnest(join))) {
            trace_note(trace, RULE_JOIN_TRANSFER, "%s", link_reason(trace, link));
            move_scan(join, link, scan_at);
            return true;
        }
    }
    return false;
}
