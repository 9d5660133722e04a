/* Values that cannot be equal, by the constants that optional blocks ask for. */
#include "optimize/facts.h"

static bool is_fixed(Facts *facts, const Expr *value)
{
    return facts_representative(facts, value)->kind == EXPR_CONSTANT;
}

/* Whether the value, wherever it is not NULL, is known to be another constant. */
static bool is_other_than(Facts *facts, const Expr *value, const Expr *constant)
{
    bool other = value->kind == EXPR_COALESCE;
    FOR_EACH (arg, value->args) {
        other = other && is_other_than(facts, arg, constant);
    }
    const Block *holder = value->kind == EXPR_COLUMN ? facts_home(facts, value->id)->holder : NULL;
    if (holder && value->type == constant->type) {
        FactsMark mark = facts_mark(facts);
        other = facts_assume_matched_until(facts, holder, is_fixed, value) &&
                facts_representative(facts, value) != constant;
        facts_undo(facts, mark);
    }
    return other;
}

/* Whether the value, wherever it is not NULL, is the key of another row than the optional scan's `key`: one
 * that has another constant in some column. */
static bool is_other_row(Facts *facts, const Expr *value, const Expr *key)
{
    bool other = value->kind == EXPR_COALESCE;
    FOR_EACH (arg, value->args) {
        other = other && is_other_row(facts, arg, key);
    }
    if (value->kind != EXPR_COLUMN || key->kind != EXPR_COLUMN || value->index != key->index) {
        return other;
    }
    Home own = *facts_home(facts, key->id);
    const Relation *scan = facts_home(facts, value->id)->relation;
    if (!own.holder || !scan || !scan->table || scan->table != own.relation->table ||
        !table_is_keyed_by(scan->table, key->index)) {
        return false;
    }
    FOR_EACH (condition, own.holder->conditions) {
        const Expr *const *side = condition->args.items;
        other = other ||
                (condition->kind == EXPR_EQUAL && side[0]->kind == EXPR_COLUMN && side[0]->id == key->id &&
                 side[1]->kind == EXPR_CONSTANT && facts_true(facts, condition) &&
                 is_other_than(facts, expr_column(facts->planner, scan, side[0]->index), side[1]));
    }
    return other;
}

bool facts_never_equal(Facts *facts, const Expr *left, const Expr *right)
{
    return right->kind == EXPR_CONSTANT
               ? is_other_than(facts, left, right)
               : is_other_row(facts, left, right) || is_other_row(facts, right, left);
}
