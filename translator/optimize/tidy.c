/* Simplifying a select's conditions by each other. A condition is simplified only by those before it, and an
 * optional block only by the conditions that do not wait for it, so no reasoning goes in a circle. */
#include "optimize/rewrite.h"

/* The order in which conditions tell most about the rest. */
typedef enum Strength { FIXES_VALUE, COMPARES, TESTS_NULL, COMPOUND, ASKS_SUBQUERY, STRENGTH_COUNT } Strength;

enum { MOST_ROUNDS = 4 };

static Strength strength_of(const Expr *condition)
{
    const Expr *atom = condition->kind == EXPR_NOT ? condition->args.items[0] : condition;
    if (condition->has_subquery) {
        return ASKS_SUBQUERY;
    }
    if (atom->kind == EXPR_MATCHED || (condition->kind == EXPR_EQUAL && condition->weight == 3 &&
                                       condition->args.items[1]->kind == EXPR_CONSTANT)) {
        return FIXES_VALUE;
    }
    if (atom->kind == EXPR_IS_NULL) {
        return atom->weight == 2 ? TESTS_NULL : COMPOUND;
    }
    return expr_is_strict(atom) && atom->weight == atom->args.count + 1 ? COMPARES : COMPOUND;
}

/* One round, which leaves the results assumed. True if another might gain more. */
static bool simplify_in_turn(Rewrite *rewrite, Exprs *conditions)
{
    Block kept = {0};
    bool again = false;
    for (Strength strength = FIXES_VALUE; strength < STRENGTH_COUNT; strength++) {
        FOR_EACH (condition, *conditions) {
            if (strength_of(condition) != strength) {
                continue;
            }
            const Expr *simple = simplify_condition(rewrite->optimizer, condition);
            size_t first = kept.conditions.count;
            block_filter(rewrite->planner, &kept, simple);
            again |= simple != condition ? kept.conditions.count > first : kept.conditions.count > first + 1;
            for (; first < kept.conditions.count; first++) {
                facts_assume(rewrite->facts, kept.conditions.items[first]);
            }
        }
    }
    *conditions = kept.conditions;
    return again && !block_is_empty(&kept);
}

static void simplify_together(Rewrite *rewrite, Exprs *conditions)
{
    FactsMark mark = facts_mark(rewrite->facts);
    for (int round = 1; conditions->count > 0 && simplify_in_turn(rewrite, conditions) && round < MOST_ROUNDS;
         round++) {
        facts_undo(rewrite->facts, mark);
    }
}

void tidy_block(Rewrite *rewrite, Block *block)
{
    Facts *facts = rewrite->facts;
    job_step(rewrite->job);
    facts_enter(facts, block);
    if (block->id) { /* a block's conditions must not ask whether it matched, even where they are not
                        simplified */
        Redirect matched = {.id = block->id, .guard = expr_boolean(rewrite->planner, true)};
        block->conditions = exprs_redirected(rewrite->planner, block->conditions, matched);
    }
    if (block->optionals.count == 0) {
        simplify_together(rewrite, &block->conditions);
        return;
    }
    Exprs *levels = NEW_ARRAY(rewrite->job, Exprs, block->optionals.count + 1);
    FOR_EACH (condition, block->conditions) {
        size_t level = condition_level(facts, block, condition);
        PUSH(rewrite->job, levels[level], condition);
    }
    Exprs all = {0};
    for (size_t level = 0; level <= block->optionals.count; level++) {
        if (level > 0) {
            Block *optional = block->optionals.items[level - 1];
            FactsMark mark = facts_mark(facts);
            tidy_block(rewrite, optional);
            facts_undo(facts, mark);
        }
        simplify_together(rewrite, &levels[level]);
        PUSH_ALL(rewrite->job, all, levels[level]);
    }
    block->conditions = all;
}

static const Expr *simplest(Optimizer *optimizer, const Expr *value)
{
    for (int round = 0; round < MOST_ROUNDS; round++) {
        const Expr *before = value;
        value = simplify_value(optimizer, value);
        if (value == before) {
            break;
        }
    }
    return value;
}

static bool never_varies(const Expr *value)
{
    return value->kind <= EXPR_CONSTANT;
}

void tidy_select(Rewrite *rewrite)
{
    Select *select = rewrite->select;
    FactsMark mark = facts_mark(rewrite->facts);
    tidy_block(rewrite, &select->block);
    Exprs before = select->order.count > 0 ? CLONE(rewrite->job, select->outputs) : (Exprs){0};
    FOR_EACH (output, select->outputs) {
        select->outputs.items[output_at] = output ? simplest(rewrite->optimizer, output) : NULL;
    }
    size_t kept = 0;
    FOR_EACH (key, select->order) {
        const Expr *value = NULL; /* a key that is an output has to stay the same expression */
        FOR_EACH (output, before) {
            value = output == key.value ? select->outputs.items[output_at] : value;
        }
        key.value = value ? value : simplest(rewrite->optimizer, key.value);
        if (!never_varies(key.value)) {
            select->order.items[kept++] = key;
        }
    }
    select->order.count = kept;
    facts_undo(rewrite->facts, mark);
}
