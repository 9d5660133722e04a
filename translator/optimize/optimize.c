/* The order of the rules. Those that remove a scan come first; those that only restate a join, and would hide
 * it from the others, come last. */
#include "optimize/optimize.h"

#include "optimize/matches.h"

/* Every rule shrinks something, so this is never reached; stopping early would still leave a right plan. */
enum { MOST_PASSES = 2000 };

enum { MOST_LOOKED_UP = 16 };

/* Top down first, so that no work goes into columns that nobody reads. */
static void settle_subqueries(Rewrite *rewrite)
{
    for (bool changed = true; changed && block_has_derived_input(&rewrite->select->block);) {
        find_usage(rewrite);
        prune_subqueries(rewrite);
        changed = merge_subqueries(rewrite);
        rewrite_apply(rewrite);
    }
}

static bool drop_everything_if_empty(Rewrite *rewrite)
{
    Select *select = rewrite->select;
    if (!block_is_empty(&select->block) &&
        !(select->limited && select->limit == 0 && select->mode != SELECT_TOTAL)) {
        return false;
    }
    rewrite_redirect_to_nothing(rewrite, &select->block);
    select->block = (Block){0};
    select->order.count = 0;
    block_filter(rewrite->planner, &select->block, expr_boolean(rewrite->planner, false));
    rewrite_apply(rewrite);
    return true;
}

static bool shrink(Rewrite *rewrite)
{
    const Block *block = &rewrite->select->block;
    bool is_one_scan =
        block->inputs.count == 1 && block->optionals.count == 0 && !block_has_derived_input(block);
    if (is_one_scan && rewrite->reading != READ_FOR_EXISTENCE) {
        eliminate_distinct(rewrite);
        return false;
    }
    return eliminate_self_joins(rewrite) || decompose_to_joins(rewrite) || improve_left_joins(rewrite) ||
           find_usage(rewrite) || eliminate_foreign_key_joins(rewrite) || lift_templates(rewrite) ||
           prune_subqueries(rewrite) || push_filters(rewrite) || merge_union_branches(rewrite) ||
           eliminate_distinct(rewrite) || decompose_to_anti_joins(rewrite) || rank_preferences(rewrite) ||
           decompose_to_union(rewrite);
}

static const bool *outputs_not_null(Rewrite *rewrite)
{
    const Select *select = rewrite->select;
    bool *not_null = NEW_ARRAY(rewrite->job, bool, select->outputs.count);
    FactsMark mark = facts_mark(rewrite->facts);
    facts_assume_all(rewrite->facts, select->block.conditions);
    FOR_EACH (output, select->outputs) {
        if (output && output->kind == EXPR_AGGREGATE) {
            not_null[output_at] = output->aggregate == AGGREGATE_COUNT;
        } else {
            not_null[output_at] = output && facts_not_null(rewrite->facts, output);
        }
    }
    facts_undo(rewrite->facts, mark);
    return not_null;
}

static Rewrite rewrite_of(Optimizer *optimizer, Select *select, Reading reading)
{
    facts_locate(&optimizer->facts, &select->block);
    return (Rewrite){.optimizer = optimizer,
                     .planner = optimizer->planner,
                     .job = optimizer->job,
                     .facts = &optimizer->facts,
                     .trace = optimizer->trace,
                     .select = select,
                     .reading = reading};
}

static bool spread_inwards(Rewrite *rewrite)
{
    bool has_selections = transfer_selections(rewrite);
    return transfer_ranges(rewrite) || push_limit(rewrite) || has_selections;
}

static void run_rules(Rewrite *rewrite)
{
    bool spread = false; /* once only, or the same would be copied for ever */
    for (int pass = 0; pass < MOST_PASSES; pass++) {
        job_step(rewrite->job);
        settle_subqueries(rewrite);
        tidy_select(rewrite);
        if (drop_everything_if_empty(rewrite)) {
            return;
        }
        if (!shrink(rewrite)) {
            if (spread || !spread_inwards(rewrite)) {
                return;
            }
            spread = true;
        }
        rewrite_apply(rewrite);
    }
}

static Select *optimized_copy(Optimizer *optimizer, const Select *select, Reading reading)
{
    Select *copy = select_copy(optimizer->planner, select);
    if (reading == READ_FOR_EXISTENCE && copy->mode == SELECT_ROWS) {
        copy->outputs.count = 0;
        copy->order.count = 0;
    }
    Rewrite rewrite = rewrite_of(optimizer, copy, reading);
    if (optimizer->trace->enabled != 0) {
        run_rules(&rewrite);
    }
    rewrite.select->not_null = outputs_not_null(&rewrite);
    rewrite.select->settled = true;
    return rewrite.select;
}

const Select *optimize_select(Optimizer *optimizer, const Select *select, Reading reading)
{
    return select->settled ? select : optimized_copy(optimizer, select, reading);
}

static bool is_look_up(Optimizer *optimizer, Select *select)
{
    if (block_has_derived_input(&select->block) || select->block.inputs.count > MOST_LOOKED_UP) {
        return false;
    }
    Rewrite rewrite = rewrite_of(optimizer, select, READ_AS_BAG);
    const char *reason = NULL;
    facts_assume_all(rewrite.facts, select->block.conditions);
    return block_is_determined(&rewrite, &select->block, (Exprs){0}, &reason);
}

Select *optimize_supposing(Planner *planner, Trace *trace, const Select *select, Supposition supposed)
{
    Optimizer optimizer = {.planner = planner, .job = planner->job, .trace = trace};
    optimizer.facts = (Facts){.planner = planner, .supposed = supposed};
    Select *optimized = optimized_copy(&optimizer, select, READ_AS_BAG);
    optimized->is_look_up = is_look_up(&optimizer, optimized);
    return optimized;
}

Select *optimize(Planner *planner, Trace *trace, const Select *select)
{
    return optimize_supposing(planner, trace, select, (Supposition){0});
}
