#include "unfold/operators/order.h"

Family order_leader(Family family)
{
    if (family_is_numeric(family)) {
        return FAMILY_INTEGER;
    }
    if (family >= FAMILY_YEAR_MONTH && family <= FAMILY_DURATION) {
        return FAMILY_YEAR_MONTH;
    }
    return family == FAMILY_TAGGED ? FAMILY_STRING : family;
}

const Expr *order_value(Planner *planner, Family family, Operand operand)
{
    enum { SECONDS_IN_MEAN_MONTH = 2629746 };
    if (family >= FAMILY_DATE_TIME && family <= FAMILY_TIME) {
        return moment_position(planner, operand);
    }
    if (order_leader(family) != FAMILY_YEAR_MONTH || operand.detail == expr_integer(planner, 0)) {
        return operand.value;
    }
    const Expr *months = CALL_OF(planner, FN_MULTIPLY, TYPE_INTEGER, operand.detail,
                                 expr_integer(planner, SECONDS_IN_MEAN_MONTH));
    return CALL_OF(planner, FN_ADD, TYPE_DECIMAL, months, operand.value);
}

static void add_key(Planner *planner, SortKeys *keys, const Expr *value, bool descending)
{
    if (value->kind != EXPR_CONSTANT && value->kind != EXPR_NULL) {
        PUSH(planner->job, *keys, (SortKey){value, {.descending = descending}});
    }
}

/* Rounding keeps the order, and an index may have that of the column. */
static bool is_rounded_column(const Expr *value)
{
    return expr_calls(value, FN_SINGLE_VALUE) && value->args.items[0]->kind == EXPR_COLUMN;
}

static void add_value_keys(Planner *planner, const Operands *operands, bool descending, SortKeys *keys)
{
    for (Family first = FAMILY_INTEGER, last = first; first <= FAMILY_DURATION; first = ++last) {
        while (order_leader(last + 1) == first) {
            last++;
        }
        Operand operand = operands_merge(planner, operands, first, last);
        if (operand.rank) {
            add_key(planner, keys, expr_if(planner, operand_is_valid(planner, operand), operand.rank, NULL),
                    descending);
            operand.value = operand.finite;
        }
        if (operand.guard && is_rounded_column(operand.value)) {
            operand.value = operand.value->args.items[0];
        }
        if (operand.guard) {
            add_key(planner, keys, guarded(planner, operand.guard, order_value(planner, first, operand)),
                    descending);
        }
    }
}

/* The keys are the leader, if there can be several; a value for each leader that has them; and the text of
 * all other terms. An ill-typed literal comes before the values of its family. */
void operator_sort_keys(Planner *planner, Binding operand, bool descending, SortKeys *keys)
{
    const Operands *operands = operands_of(planner, operand);
    Exprs leaders = {0};
    Exprs texts = {0};
    bool needs_leader = false;
    FOR_EACH (variant, operand.variants) {
        Family family = family_of(&variant);
        PUSH(planner->job, leaders, expr_integer(planner, order_leader(family)));
        PUSH(planner->job, texts, family_has_values(family) ? NULL : variant_text(planner, &variant));
        needs_leader = needs_leader || LAST(leaders) != leaders.items[0] ||
                       (!operand.certain && operands->of[family].may_be_ill_typed);
    }
    if (needs_leader) {
        add_key(planner, keys, binding_choose(planner, operand, TYPE_INTEGER, leaders.items), descending);
    }
    add_value_keys(planner, operands, descending, keys);
    if (texts.count == 1 && texts.items[0] && !operand.certain) {
        add_key(planner, keys, guarded(planner, operand.variants.items[0].guard, texts.items[0]), descending);
    } else if (texts.count > 0) {
        add_key(planner, keys, binding_choose(planner, operand, TYPE_TEXT, texts.items), descending);
    }
}
