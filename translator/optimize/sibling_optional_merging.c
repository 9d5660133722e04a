/* Sibling OPTIONAL merging: a row that an earlier OPTIONAL has looked up by its key is not looked up again.
 *
 *   L LEFT JOIN T a ON a.k = e AND c LEFT JOIN T b ON b.k = e AND d  =>  L LEFT JOIN T a ON a.k = e
 *
 * with a's columns read under c, and b's as a's under d. Or, if b.k = a.k, just b goes, in the same way.
 */
#include "optimize/left_join.h"

/* The right side's scan is the same row as a scan of the left that may be padding, or have a NULL key. */
static bool reuse_earlier_row(const LeftJoin *join, size_t place)
{
    Rewrite *rewrite = join->rewrite;
    Links links = left_join_links(join, join->right->inputs.items[place]);
    FOR_EACH (link, links) {
        if (link.is_foreign_key || link_always_holds(rewrite->facts, &link) || !left_join_unnest(join)) {
            continue;
        }
        trace_note(rewrite->trace, RULE_SIBLING_OPTIONAL_MERGING, "%s", link_reason(rewrite->trace, &link));
        Redirect redirect = {.id = link.scan->id, .twin = link.partner};
        Exprs conditions = link_conditions(rewrite->planner, &link, link.scan);
        PUSH_ALL(rewrite->job, conditions, join->right->conditions);
        join->right->conditions = exprs_redirected(rewrite->planner, conditions, redirect);
        REMOVE_AT(join->right->inputs, place);
        redirect.guard = expr_matched(rewrite->planner, join->right->id);
        rewrite_redirect(rewrite, redirect);
        return true;
    }
    return false;
}

/* What the block's conditions set the column equal to, from outside the block. */
static const Expr *looked_up_by(Planner *planner, const Block *block, size_t index)
{
    const Expr *column = expr_column(planner, block->inputs.items[0], index);
    FOR_EACH (condition, block->conditions) {
        for (size_t side = 0; condition->kind == EXPR_EQUAL && side < 2; side++) {
            const Expr *other = condition->args.items[1 - side];
            if (condition->args.items[side] == column && other->type == column->type &&
                !expr_reads_block(planner, other, block)) {
                return other;
            }
        }
    }
    return NULL;
}

static bool is_plain_look_up(const Block *block)
{
    bool plain = block->inputs.count == 1 && block->optionals.count == 0 &&
                 block->inputs.items[0]->kind == RELATION_TABLE;
    FOR_EACH (condition, block->conditions) {
        plain &= !condition->is_volatile && condition->weight < 100;
    }
    return plain;
}

static bool share_look_up(const LeftJoin *join, const LeftJoin *earlier, Key key)
{
    Rewrite *rewrite = join->rewrite;
    Planner *planner = rewrite->planner;
    Exprs values = {0};
    FOR_EACH (column, key.columns) {
        PUSH(rewrite->job, values, looked_up_by(planner, earlier->right, column));
        const Expr *own = looked_up_by(planner, join->right, column);
        if (!own || !LAST(values) ||
            (own != LAST(values) && !facts_equal(rewrite->facts, own, LAST(values)))) {
            return false;
        }
    }
    const Relation *shared = earlier->right->inputs.items[0];
    trace_note(rewrite->trace, RULE_SIBLING_OPTIONAL_MERGING, "%s",
               key_reason(rewrite->trace, shared, key.columns));
    if (earlier->right->conditions.count > values.count) {
        shared = relation_renamed(planner, shared);
        FOR_EACH (column, key.columns) {
            values.items[column_at] =
                expr_equal(planner, expr_column(planner, shared, column), values.items[column_at]);
        }
        left_join_loosen(earlier, shared, values);
    }
    Redirect scan = {.id = join->right->inputs.items[0]->id, .twin = shared};
    scan.guard = expr_and(planner, expr_matched(planner, earlier->right->id),
                          expr_all(planner, exprs_redirected(planner, join->right->conditions, scan)));
    rewrite_redirect(rewrite, scan);
    rewrite_redirect(rewrite, (Redirect){.id = join->right->id, .guard = scan.guard});
    REMOVE_AT(join->left->optionals, join->position);
    return true;
}

static bool share_earlier_look_up(const LeftJoin *join)
{
    if (!is_plain_look_up(join->right)) {
        return false;
    }
    const Relation *scan = join->right->inputs.items[0];
    Keys keys = relation_keys(join->rewrite->facts, scan);
    for (size_t position = 0; position < join->position; position++) {
        LeftJoin earlier = {join->rewrite, join->left, position, join->left->optionals.items[position]};
        if (!is_plain_look_up(earlier.right) || earlier.right->inputs.items[0]->table != scan->table) {
            continue;
        }
        FOR_EACH (key, keys) {
            if (share_look_up(join, &earlier, key)) {
                return true;
            }
        }
    }
    return false;
}

bool merge_sibling(const LeftJoin *join)
{
    if (!trace_allows(join->rewrite->trace, RULE_SIBLING_OPTIONAL_MERGING)) {
        return false;
    }
    for (size_t place = 0; place < join->right->inputs.count; place++) {
        if (reuse_earlier_row(join, place)) {
            return true;
        }
    }
    return share_earlier_look_up(join);
}
