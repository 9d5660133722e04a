/* Left join decomposition (the paper's 4.6). Under a filter G, a left join is the union of its matched and
 * its unmatched rows:
 *
 *   G(L LEFT JOIN R ON c)  =>  G(L JOIN R ON c)  UNION ALL  G'(L WHERE NOT EXISTS (R WHERE c))
 *
 * where G' reads R's columns as NULL. Where G rules out one part, the other stands alone.
 */
#include "optimize/rewrite.h"

/* Each part repeats the left side. PostgreSQL runs a longer chain of left joins faster than their union. */
enum { LONGEST_CHAIN = 4, LONGEST_CHAIN_ON_POSTGRES = 2 };

static bool rules_out(Rewrite *rewrite, const Block *block, const Block *optional, bool matched)
{
    Planner *planner = rewrite->planner;
    Exprs filter = {0};
    FOR_EACH (condition, block->conditions) {
        if (expr_reads_block(planner, condition, optional)) {
            PUSH(rewrite->job, filter, condition);
        }
    }
    if (filter.count == 0) {
        return false;
    }
    const Expr *outcome = expr_matched(planner, optional->id);
    FactsMark mark = facts_mark(rewrite->facts);
    facts_assume(rewrite->facts, matched ? outcome : expr_not(planner, outcome));
    bool ruled_out = expr_is_never_true(test_conditions(rewrite->optimizer, filter));
    facts_undo(rewrite->facts, mark);
    return ruled_out;
}

static bool keep_matched(Rewrite *rewrite, Block *block)
{
    FOR_EACH (optional, block->optionals) {
        if (rules_out(rewrite, block, optional, false)) {
            trace_note(rewrite->trace, RULE_LEFT_JOIN_DECOMPOSITION,
                       "a filter rejects the unmatched rows: an inner join");
            block_absorb(rewrite, block, optional_at);
            return true;
        }
    }
    return false;
}

static bool keep_unmatched(Rewrite *rewrite, Block *block)
{
    Planner *planner = rewrite->planner;
    FOR_EACH (optional, block->optionals) {
        if (rules_out(rewrite, block, optional, true)) {
            trace_note(rewrite->trace, RULE_LEFT_JOIN_DECOMPOSITION,
                       "a filter rejects the matched rows: an anti-join");
            Select *matches = select_new(planner);
            Block body = *optional;
            body.id = 0;
            matches->block = clone_block(&(Cloner){.planner = planner}, &body);
            block_filter(planner, block, expr_not(planner, expr_exists(planner, matches)));
            rewrite_redirect_to_nothing(rewrite, optional);
            REMOVE_AT(block->optionals, optional_at);
            return true;
        }
    }
    return false;
}

bool decompose_to_joins(Rewrite *rewrite)
{
    return trace_allows(rewrite->trace, RULE_LEFT_JOIN_DECOMPOSITION) &&
           rewrite->select->block.optionals.count > 0 && rewrite_blocks(rewrite, keep_matched);
}

bool decompose_to_anti_joins(Rewrite *rewrite)
{
    return trace_allows(rewrite->trace, RULE_LEFT_JOIN_DECOMPOSITION) &&
           rewrite->select->block.optionals.count > 0 && rewrite_blocks(rewrite, keep_unmatched);
}

/* A union pays when no left join of a chain survives it: a match rules out the later ones, and the filter
 * wants one of them. */
static bool starts_short_chain(Rewrite *rewrite, const Block *block, size_t position)
{
    Planner *planner = rewrite->planner;
    size_t longest = planner->dialect->kind == DIALECT_POSTGRES ? LONGEST_CHAIN_ON_POSTGRES : LONGEST_CHAIN;
    const Expr *unmatched = expr_not(planner, expr_matched(planner, block->optionals.items[position]->id));
    Exprs none = {0};
    PUSH(rewrite->job, none, unmatched);
    FOR_EACH (optional, block->optionals) {
        FOR_EACH (condition, optional->conditions) {
            if (condition == unmatched) {
                PUSH(rewrite->job, none, expr_not(planner, expr_matched(planner, optional->id)));
            }
        }
    }
    if (none.count < 2 || none.count > longest || block->optionals.count > LONGEST_CHAIN) {
        return false;
    }
    FactsMark mark = facts_mark(rewrite->facts);
    facts_assume_all(rewrite->facts, none);
    bool wanted = expr_is_never_true(test_conditions(rewrite->optimizer, block->conditions));
    facts_undo(rewrite->facts, mark);
    return wanted;
}

/* Templates, aggregates and windows stay above the union, over what it carries. */
static const Expr *carried(Planner *planner, const Expr *value, Exprs *outputs, const Relation *union_all)
{
    if (!value || value->kind <= EXPR_CONSTANT) {
        return value;
    }
    if (value->template || value->kind == EXPR_AGGREGATE || value->kind == EXPR_WINDOW) {
        Exprs args = CLONE(planner->job, value->args);
        FOR_EACH (arg, value->args) {
            args.items[arg_at] = carried(planner, arg, outputs, union_all);
        }
        return expr_rebuild(planner, value, args);
    }
    size_t place = 0;
    while (place < outputs->count && outputs->items[place] != value) {
        place++;
    }
    if (place == outputs->count) {
        PUSH(planner->job, *outputs, value);
    }
    return union_all ? expr_column(planner, union_all, place) : value;
}

static void carry_outputs(Planner *planner, Select *select, Exprs *outputs, const Relation *union_all)
{
    FOR_EACH (output, select->outputs) {
        select->outputs.items[output_at] = carried(planner, output, outputs, union_all);
    }
    FOR_EACH (key, select->order) {
        select->order.items[key_at].value = carried(planner, key.value, outputs, union_all);
    }
}

static void split_on(Rewrite *rewrite, const Expr *matched)
{
    Planner *planner = rewrite->planner;
    Exprs outputs = {0};
    carry_outputs(planner, rewrite->select, &outputs, NULL);
    Selects parts = {0};
    for (int part = 0; part < 2; part++) {
        Select *select = select_new(planner);
        select->block = block_copy(planner, &rewrite->select->block);
        select->outputs = outputs;
        block_filter(planner, &select->block, part == 0 ? matched : expr_not(planner, matched));
        PUSH(rewrite->job, parts, select);
    }
    const Relation *union_all = relation_union(planner, parts);
    carry_outputs(planner, rewrite->select, &outputs, union_all);
    rewrite->select->block = (Block){0};
    PUSH(rewrite->job, rewrite->select->block.inputs, union_all);
}

/* Inside a subquery or a recursion, the union would need what a derived relation cannot read. */
static bool stands_alone(Rewrite *rewrite)
{
    FOR_EACH (input, rewrite->select->block.inputs) {
        if (input->kind == RELATION_PREVIOUS) {
            return false;
        }
    }
    return relation_free_leaves(rewrite->planner, relation_select(rewrite->planner, rewrite->select)).count ==
           0;
}

bool decompose_to_union(Rewrite *rewrite)
{
    const Block *block = &rewrite->select->block;
    if (!trace_allows(rewrite->trace, RULE_LEFT_JOIN_DECOMPOSITION)) {
        return false;
    }
    FOR_EACH (optional, block->optionals) {
        if (starts_short_chain(rewrite, block, optional_at) && stands_alone(rewrite)) {
            trace_note(rewrite->trace, RULE_LEFT_JOIN_DECOMPOSITION,
                       "a filter wants one of several exclusive matches: a union of a join and an anti-join");
            split_on(rewrite, expr_matched(rewrite->planner, optional->id));
            return true;
        }
    }
    return false;
}
