#include "optimize/facts.h"

#include <string.h>

/* Any value that is not NULL counts as true or false. */
enum {
    NOT_TRUE = 1,
    NOT_FALSE = 2,
    NOT_NULL = 4,
    IS_NULL = NOT_TRUE | NOT_FALSE,
    IS_TRUE = NOT_FALSE | NOT_NULL
};

/* Looking into a heavier expression could take exponential time. */
enum { HEAVIEST_INSPECTED = 2000 };

struct Known {
    unsigned excluded;
    const Expr *equal; /* towards the representative */
    const Expr *next;  /* round the ring; NULL if it is in no equality */
};

struct Change {
    size_t number;
    Known before;
};

Home *facts_home(Facts *facts, size_t id)
{
    while (facts->homes.count <= id) {
        PUSH(facts->planner->job, facts->homes, (Home){0});
    }
    return &facts->homes.items[id];
}

void facts_locate(Facts *facts, const Block *block)
{
    const Block *holder = block->id ? block : NULL;
    FOR_EACH (input, block->inputs) {
        Home *home = facts_home(facts, input->id);
        home->relation = input;
        home->holder = holder;
    }
    FOR_EACH (optional, block->optionals) {
        Home *home = facts_home(facts, optional->id);
        home->optional = optional;
        home->holder = holder;
        home->position = optional_at;
        facts_locate(facts, optional);
    }
}

static Known known(const Facts *facts, const Expr *expr)
{
    return expr->number < facts->known_count ? facts->known[expr->number] : (Known){0};
}

static Known *change(Facts *facts, const Expr *expr)
{
    Job *job = facts->planner->job;
    if (expr->number >= facts->known_count) {
        size_t count = 2 * facts->planner->expr_count;
        Known *grown = NEW_ARRAY(job, Known, count);
        facts->known = facts->known ? memcpy(grown, facts->known, facts->known_count * sizeof *grown) : grown;
        facts->known_count = count;
    }
    PUSH(job, facts->changes, (Change){expr->number, facts->known[expr->number]});
    return &facts->known[expr->number];
}

/* False if that is no news. */
static bool exclude(Facts *facts, const Expr *expr, unsigned outcomes)
{
    if (expr->kind <= EXPR_CONSTANT || expr->is_volatile ||
        (known(facts, expr).excluded & outcomes) == outcomes) {
        return false;
    }
    job_step(facts->planner->job);
    change(facts, expr)->excluded |= outcomes;
    return true;
}

FactsMark facts_mark(const Facts *facts)
{
    return facts->changes.count;
}

void facts_undo(Facts *facts, FactsMark mark)
{
    for (; facts->changes.count > mark; facts->changes.count--) {
        facts->known[LAST(facts->changes).number] = LAST(facts->changes).before;
    }
}

const Expr *facts_representative(Facts *facts, const Expr *value)
{
    for (const Expr *next = known(facts, value).equal; next; next = known(facts, value).equal) {
        value = next;
    }
    return value;
}

const Expr *facts_next_equal(Facts *facts, const Expr *value)
{
    const Expr *next = known(facts, value).next;
    return next ? next : value;
}

/* Doubles can be equal and yet differ, as 0 and -0 do. */
static void equate(Facts *facts, const Expr *left, const Expr *right)
{
    if (left->type != right->type || left->type == TYPE_DOUBLE) {
        return;
    }
    left = facts_representative(facts, left);
    right = facts_representative(facts, right);
    if (left == right || (left->kind == EXPR_CONSTANT && right->kind == EXPR_CONSTANT)) {
        return;
    }
    const Expr *after_left = facts_next_equal(facts, left);
    const Expr *after_right = facts_next_equal(facts, right);
    change(facts, left)->next = after_right;
    change(facts, right)->next = after_left;
    if (left->kind == EXPR_CONSTANT || (right->kind != EXPR_CONSTANT && after_right == right)) {
        change(facts, right)->equal = left; /* a newcomer goes under the set, which keeps the paths short */
    } else {
        change(facts, left)->equal = right;
    }
}

static void assume_present(Facts *facts, size_t id)
{
    const Block *holder = facts_home(facts, id)->holder;
    if (holder) {
        facts_assume(facts, expr_matched(facts->planner, holder->id));
    }
}

void facts_assume_not_null(Facts *facts, const Expr *value)
{
    if (!exclude(facts, value, NOT_NULL)) {
        return;
    }
    if (value->kind == EXPR_COLUMN) {
        assume_present(facts, value->id);
    } else if (expr_is_guarded(value)) {
        facts_assume(facts, value->args.items[0]);
        facts_assume_not_null(facts, value->args.items[1]);
    } else if (expr_is_strict(value)) {
        for (size_t i = 0; i < (value->kind == EXPR_IN ? 1 : value->args.count); i++) {
            facts_assume_not_null(facts, value->args.items[i]);
        }
    }
}

void facts_assume_null(Facts *facts, const Expr *value)
{
    if (exclude(facts, value, IS_NULL) && value->kind == EXPR_COALESCE) {
        FOR_EACH (arg, value->args) {
            facts_assume_null(facts, arg);
        }
    }
}

static void assume_not_false(Facts *facts, const Expr *condition)
{
    if (facts_not_null(facts, condition)) {
        facts_assume(facts, condition);
    } else {
        exclude(facts, condition, NOT_FALSE);
    }
}

void facts_assume_not_true(Facts *facts, const Expr *condition)
{
    if (!exclude(facts, condition, NOT_TRUE)) {
        return;
    }
    switch (condition->kind) {
    case EXPR_OR:
    case EXPR_IS_TRUE:
        FOR_EACH (arg, condition->args) {
            facts_assume_not_true(facts, arg);
        }
        break;
    case EXPR_NOT:
        assume_not_false(facts, condition->args.items[0]);
        break;
    case EXPR_IS_NULL:
        facts_assume_not_null(facts, condition->args.items[0]);
        break;
    default:
        break;
    }
}

/* What follows from a block's having matched: all of it, or with a question, as much as settles that. */
static void follow_match(Facts *facts, size_t id, FactsQuestion *question, const Expr *value)
{
    assume_present(facts, id);
    Exprs conditions = facts_home(facts, id)->optional->conditions;
    for (size_t i = 0; i < conditions.count && !(question && question(facts, value)); i++) {
        facts_assume(facts, conditions.items[i]);
    }
}

void facts_assume(Facts *facts, const Expr *condition)
{
    const Expr *const *arg = condition->args.items;
    facts_assume_not_null(facts, condition);
    if (!exclude(facts, condition, NOT_FALSE)) {
        return;
    }
    switch (condition->kind) {
    case EXPR_AND:
    case EXPR_IS_TRUE:
        facts_assume_all(facts, condition->args);
        break;
    case EXPR_NOT:
        facts_assume_not_true(facts, arg[0]);
        break;
    case EXPR_IS_NULL:
        facts_assume_null(facts, arg[0]);
        break;
    case EXPR_EQUAL:
        equate(facts, arg[0], arg[1]);
        break;
    case EXPR_MATCHED:
        follow_match(facts, condition->id, NULL, NULL);
        break;
    default:
        break;
    }
}

void facts_assume_all(Facts *facts, Exprs conditions)
{
    FOR_EACH (condition, conditions) {
        facts_assume(facts, condition);
    }
}

bool facts_assume_matched_until(Facts *facts, const Block *optional, FactsQuestion *question,
                                const Expr *value)
{
    const Expr *matched = expr_matched(facts->planner, optional->id);
    facts_assume_not_null(facts, matched);
    if (exclude(facts, matched, NOT_FALSE)) {
        follow_match(facts, optional->id, question, value);
    }
    return question(facts, value);
}

void facts_enter(Facts *facts, const Block *block)
{
    if (block->id) {
        exclude(facts, expr_matched(facts->planner, block->id), IS_TRUE);
    }
}

static bool is_present(Facts *facts, size_t id)
{
    const Block *holder = facts_home(facts, id)->holder;
    return !holder || facts_true(facts, expr_matched(facts->planner, holder->id));
}

static bool is_absent(Facts *facts, size_t id)
{
    const Block *holder = facts_home(facts, id)->holder;
    return holder && facts_not_true(facts, expr_matched(facts->planner, holder->id));
}

bool facts_true(Facts *facts, const Expr *condition)
{
    return (known(facts, condition).excluded & IS_TRUE) == IS_TRUE;
}

bool facts_not_true(Facts *facts, const Expr *condition)
{
    return (known(facts, condition).excluded & NOT_TRUE) != 0 ||
           (condition->kind == EXPR_MATCHED && is_absent(facts, condition->id));
}

bool facts_null(Facts *facts, const Expr *value)
{
    return value->kind == EXPR_NULL || (known(facts, value).excluded & IS_NULL) == IS_NULL ||
           (value->kind == EXPR_COLUMN && is_absent(facts, value->id));
}

static bool is_declared_not_null(Facts *facts, const Expr *column)
{
    const Relation *relation = facts_home(facts, column->id)->relation;
    if (relation && relation->kind == RELATION_TABLE) {
        return column->column->not_null || column->column == relation->table->row_id ||
               column->column == facts->supposed.not_null;
    }
    return relation && relation->not_null && relation->not_null[column->index];
}

bool facts_not_null(Facts *facts, const Expr *value)
{
    if ((known(facts, value).excluded & NOT_NULL) != 0) {
        return true;
    }
    switch (value->kind) {
    case EXPR_COLUMN:
        return is_declared_not_null(facts, value) && is_present(facts, value->id);
    case EXPR_IS_NULL:
    case EXPR_IS_TRUE:
    case EXPR_EXISTS:
    case EXPR_WINDOW:
        return true;
    default:
        break;
    }
    if (!expr_is_total(value) || value->weight > HEAVIEST_INSPECTED) {
        return false;
    }
    job_step(facts->planner->job);
    FOR_EACH (arg, value->args) {
        bool is_condition = value->kind == EXPR_CASE && arg_at % 2 == 0 && arg_at + 1 < value->args.count;
        if (!is_condition && facts_not_null(facts, arg) == (value->kind == EXPR_COALESCE)) {
            return value->kind == EXPR_COALESCE;
        }
    }
    return value->kind != EXPR_COALESCE;
}

bool facts_equal(Facts *facts, const Expr *left, const Expr *right)
{
    return known(facts, left).next && facts_representative(facts, left) == facts_representative(facts, right);
}
