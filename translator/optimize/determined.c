/* At most one row: a relation is determined once a key of it is, and then determines what equals its columns.
 */
#include "optimize/matches.h"

typedef struct Closure {
    Rewrite *rewrite;
    size_t open; /* the stamp of what is not determined yet */
    Map given;
    Text reasons;
} Closure;

static void stamp_block(Closure *closure, const Block *block)
{
    Facts *facts = closure->rewrite->facts;
    FOR_EACH (input, block->inputs) {
        facts_home(facts, input->id)->stamp = closure->open;
    }
    FOR_EACH (optional, block->optionals) {
        facts_home(facts, optional->id)->stamp = closure->open;
        stamp_block(closure, optional);
    }
}

/* Templates are injective, but one that is NULL says nothing of which argument was. */
static void add_given(Closure *closure, const Expr *value)
{
    map_put_address(closure->rewrite->job, &closure->given, value, value);
    if (value->template && !value->template->base &&
        (value->args.count == 1 || facts_not_null(closure->rewrite->facts, value))) {
        FOR_EACH (arg, value->args) {
            add_given(closure, arg);
        }
    }
}

static bool is_determined(Closure *closure, const Expr *value)
{
    if (map_get_address(&closure->given, value)) {
        return true;
    }
    if (value->kind == EXPR_COLUMN || value->kind == EXPR_MATCHED) {
        return facts_home(closure->rewrite->facts, value->id)->stamp != closure->open;
    }
    bool determined = !value->is_volatile && !value->has_subquery && value->weight < 100;
    FOR_EACH (arg, value->args) {
        determined = determined && is_determined(closure, arg);
    }
    return determined;
}

static bool is_natively_fixed(Closure *closure, const Block *block, const Expr *column)
{
    FOR_EACH (condition, block->conditions) {
        for (size_t side = 0; condition->kind == EXPR_NATIVE_EQUAL && side < 2; side++) {
            const Expr *other = condition->args.items[1 - side];
            if (condition->args.items[side] == column && column->column && other->column &&
                columns_compare_alike(column->column, other->column) && is_determined(closure, other)) {
                return true;
            }
        }
    }
    return false;
}

static bool is_fixed(Closure *closure, const Block *block, const Relation *relation, size_t index)
{
    Facts *facts = closure->rewrite->facts;
    const Expr *column = expr_column(facts->planner, relation, index);
    if (is_determined(closure, column) &&
        (relation->kind != RELATION_TABLE || facts_not_null(facts, column))) {
        return true;
    }
    FOR_EACH_EQUAL (equal, facts, column) {
        if (is_determined(closure, equal)) {
            return true;
        }
    }
    return relation->kind == RELATION_TABLE && is_natively_fixed(closure, block, column);
}

static bool determine(Closure *closure, const Block *block, const Relation *relation)
{
    Rewrite *rewrite = closure->rewrite;
    Keys keys = relation_keys(rewrite->facts, relation);
    FOR_EACH (key, keys) {
        bool fixed = true;
        FOR_EACH (column, key.columns) {
            fixed = fixed && is_fixed(closure, block, relation, column);
        }
        if (fixed && rewrite->trace->recording) {
            text_add(&closure->reasons, closure->reasons.length > 0 ? "; " : "");
            text_add(&closure->reasons, key_reason(rewrite->trace, relation, key.columns));
        }
        if (fixed) {
            facts_home(rewrite->facts, relation->id)->stamp = 0;
            return true;
        }
    }
    return false;
}

static bool determine_block(Closure *closure, const Block *block)
{
    Facts *facts = closure->rewrite->facts;
    size_t open = block->inputs.count;
    for (size_t before = open + 1; open > 0 && open < before;) {
        before = open;
        job_step(facts->planner->job);
        FOR_EACH (input, block->inputs) {
            open -= facts_home(facts, input->id)->stamp == closure->open && determine(closure, block, input);
        }
    }
    for (size_t i = 0; open == 0 && i < block->optionals.count; i++) {
        const Block *optional = block->optionals.items[i];
        FactsMark mark = facts_mark(facts);
        facts_assume(facts, expr_matched(facts->planner, optional->id));
        open += !determine_block(closure, optional);
        facts_undo(facts, mark);
        facts_home(facts, optional->id)->stamp = 0;
    }
    return open == 0;
}

bool block_is_determined(Rewrite *rewrite, const Block *block, Exprs given, const char **reason)
{
    Closure closure = {
        .rewrite = rewrite, .open = ++rewrite->optimizer->stamp, .reasons = {.job = rewrite->job}};
    stamp_block(&closure, block);
    FOR_EACH (value, given) {
        if (value) {
            add_given(&closure, value);
        }
    }
    bool determined = determine_block(&closure, block);
    *reason = closure.reasons.length > 0 ? text_string(&closure.reasons) : "there is at most one row";
    return determined;
}
