/* Preference ranking. A chain of OPTIONALs over one table, each tried only if those before it found nothing,
 *
 *   L LEFT JOIN T a ON a.f = e AND c1 LEFT JOIN T b ON b.f = e AND c2 AND a unmatched ...
 *
 * is one scan of T that keeps, for each f, the rows that meet the earliest condition that any of them meets.
 * That reads T for every f rather than looking some up, so it is done only where all that narrows L narrows T
 * too.
 */
#include "optimize/rewrite.h"

/* One OPTIONAL of a chain, with its conditions rewritten over the first one's scan. */
typedef struct Choice {
    const Block *block;
    Exprs own, outer; /* the equalities with the left side */
    Exprs local;
} Choice;

typedef VECTOR(Choice) Chain;

static bool add_equality(Job *job, Choice *choice, const Expr *condition, const Relation *scan,
                         const Relation *left)
{
    for (size_t side = 0; condition->kind == EXPR_EQUAL && side < 2; side++) {
        const Expr *own = condition->args.items[side];
        const Expr *outer = condition->args.items[1 - side];
        if (expr_is_column_of(own, scan) && expr_is_column_of(outer, left) && own->type == outer->type) {
            PUSH(job, choice->own, own);
            PUSH(job, choice->outer, outer);
            return true;
        }
    }
    return false;
}

static bool joins_alike(const Choice *choice, const Choice *first)
{
    bool alike = choice->own.count == first->own.count;
    FOR_EACH (own, choice->own) {
        alike = alike && own == first->own.items[own_at] &&
                choice->outer.items[own_at] == first->outer.items[own_at];
    }
    return alike;
}

static bool extend_chain(Planner *planner, Chain *chain, const Block *optional, const Relation *left)
{
    if (optional->inputs.count != 1 || optional->optionals.count > 0 ||
        optional->inputs.items[0]->kind != RELATION_TABLE) {
        return false;
    }
    const Relation *scan = (chain->count > 0 ? chain->items[0].block : optional)->inputs.items[0];
    Exprs earlier = {0};
    bool fits = scan->table == optional->inputs.items[0]->table;
    FOR_EACH (choice, *chain) {
        PUSH(planner->job, earlier, expr_not(planner, expr_matched(planner, choice.block->id)));
        fits = fits && exprs_contain(optional->conditions, LAST(earlier));
    }
    Choice choice = {.block = optional};
    FOR_EACH (condition, optional->conditions) {
        if (!fits || exprs_contain(earlier, condition)) {
            continue;
        }
        fits = chain->count == 0 || !expr_reads(planner, condition, scan->id);
        condition = exprs_redirected(planner, EXPRS(condition),
                                     (Redirect){.id = optional->inputs.items[0]->id, .twin = scan})
                        .items[0];
        if (expr_reads_only(planner, condition, &(Block){.inputs = {&scan, 1, 0}})) {
            PUSH(planner->job, choice.local, condition);
        } else {
            fits = fits && add_equality(planner->job, &choice, condition, scan, left);
        }
    }
    fits = fits && (chain->count == 0 || joins_alike(&choice, chain->items));
    if (fits) {
        PUSH(planner->job, *chain, choice);
    }
    return fits;
}

static void add_ranges(Rewrite *rewrite, const Choice *first, Block *ranked)
{
    FOR_EACH (condition, rewrite->select->block.conditions) {
        FOR_EACH (outer, first->outer) {
            if (expr_range_subject(condition) == outer) {
                block_filter(rewrite->planner, ranked,
                             range_moved(rewrite->planner, condition, first->own.items[outer_at]));
            }
        }
    }
}

/* Filters the scan by what the choices have in common, and gives the number of the first that a row meets. */
static const Expr *choice_number(Planner *planner, Chain chain, Block *ranked)
{
    Exprs arms = {0};
    Exprs wanted = {0};
    FOR_EACH (choice, chain) {
        Exprs specific = {0};
        FOR_EACH (condition, choice.local) {
            bool common = true;
            FOR_EACH (other, chain) {
                common &= exprs_contain(other.local, condition);
            }
            if (!common) {
                PUSH(planner->job, specific, condition);
            } else if (choice_at == 0) {
                block_filter(planner, ranked, condition);
            }
        }
        PUSH(planner->job, wanted, expr_all(planner, specific));
        PUSH(planner->job, arms, choice_at + 1 < chain.count ? LAST(wanted) : expr_boolean(planner, true));
        PUSH(planner->job, arms, expr_integer(planner, (int64_t)choice_at + 1));
    }
    PUSH(planner->job, arms, expr_null(planner, TYPE_INTEGER));
    block_filter(planner, ranked, expr_any(planner, wanted));
    return expr_case(planner, arms);
}

/* The table's columns, then the choice's number, then the rank. PostgreSQL gets the least number instead,
 * which needs the rows only in the order of f, and an index can give that. */
static const Relation *ranked_scan(Planner *planner, Chain chain, Select *ranked)
{
    static const Direction ascending = {.nulls_flipped = false};
    const Relation *scan = chain.items[0].block->inputs.items[0];
    PUSH(planner->job, ranked->block.inputs, scan);
    for (size_t i = 0; i <= relation_width(scan); i++) {
        PUSH(planner->job, ranked->outputs,
             table_column(scan->table, i) ? expr_column(planner, scan, i) : NULL);
    }
    Exprs args = CLONE(planner->job, chain.items[0].own);
    Window *window = NEW(planner->job, Window);
    *window = (Window){.function = planner->dialect->kind == DIALECT_POSTGRES ? WINDOW_LEAST : WINDOW_RANK,
                       .partition_count = args.count,
                       .directions = &ascending};
    PUSH(planner->job, args, choice_number(planner, chain, &ranked->block));
    PUSH(planner->job, ranked->outputs, LAST(args));
    PUSH(planner->job, ranked->outputs, expr_window(planner, window, args));
    return relation_select(planner, clone_select(&(Cloner){.planner = planner}, ranked));
}

static void replace_chain(Rewrite *rewrite, Chain chain, size_t position, const Relation *ranked)
{
    Planner *planner = rewrite->planner;
    Block *block = &rewrite->select->block;
    size_t width = relation_width(ranked);
    Block *best = NEW(rewrite->job, Block);
    best->id = planner_new_id(planner);
    PUSH(rewrite->job, best->inputs, ranked);
    const Expr *number = expr_column(planner, ranked, width - 2);
    bool is_rank = LAST(relation_subquery(ranked)->outputs)->window->function == WINDOW_RANK;
    block_filter(planner, best,
                 expr_equal(planner, expr_column(planner, ranked, width - 1),
                            is_rank ? expr_integer(planner, 1) : number));
    FOR_EACH (own, chain.items[0].own) {
        block_filter(planner, best,
                     expr_equal(planner, expr_column(planner, ranked, own->index),
                                chain.items[0].outer.items[own_at]));
    }
    FOR_EACH (choice, chain) {
        const Expr *chosen = expr_equal(planner, number, expr_integer(planner, (int64_t)choice_at + 1));
        rewrite_redirect(rewrite, (Redirect){.id = choice.block->id, .guard = chosen});
        rewrite_redirect(
            rewrite, (Redirect){.id = choice.block->inputs.items[0]->id, .twin = ranked, .guard = chosen});
        if (choice_at > 0) {
            REMOVE_AT(block->optionals, position + 1);
        }
    }
    block->optionals.items[position] = best;
}

bool rank_preferences(Rewrite *rewrite)
{
    Planner *planner = rewrite->planner;
    const Block *block = &rewrite->select->block;
    if (!trace_allows(rewrite->trace, RULE_PREFERENCE_RANKING) || block->inputs.count != 1 ||
        planner->dialect->kind == DIALECT_STANDARD || rewrite->reading == READ_FOR_EXISTENCE ||
        rewrite->select->limited) {
        return false;
    }
    for (size_t position = 0; position + 1 < block->optionals.count; position++) {
        Chain chain = {0};
        while (position + chain.count < block->optionals.count &&
               extend_chain(planner, &chain, block->optionals.items[position + chain.count],
                            block->inputs.items[0])) {
            job_step(rewrite->job);
        }
        Block chained = {.optionals = {block->optionals.items + position, chain.count, 0}};
        if (chain.count > 1 &&
            (chain.items->own.count == 0 || only_ranges_narrow(rewrite, chain.items->outer)) &&
            !select_needs_stored(planner, rewrite->select, &chained)) {
            Select *ranked = select_new(planner);
            add_ranges(rewrite, chain.items, &ranked->block);
            trace_note(rewrite->trace, RULE_PREFERENCE_RANKING,
                       "%zu OPTIONALs over one table exclude each other", chain.count);
            replace_chain(rewrite, chain, position, ranked_scan(planner, chain, ranked));
            return true;
        }
    }
    return false;
}
