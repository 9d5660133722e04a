/* Slots, and the joins. */
#include "unfold/solutions.h"

#include "plan/walk.h"
#include "unfold/shape.h"

static Slot *find_slot(Slots slots, Variable variable)
{
    for (size_t i = 0; i < slots.count; i++) {
        if (slots.items[i].variable == variable) {
            return &slots.items[i];
        }
    }
    return NULL;
}

Binding slots_get(Slots slots, Variable variable)
{
    const Slot *slot = find_slot(slots, variable);
    return slot ? slot->binding : (Binding){0};
}

void slots_set(Job *job, Slots *slots, Variable variable, Binding binding)
{
    Slot *slot = find_slot(*slots, variable);
    if (slot) {
        slot->binding = binding;
    } else if (binding.variants.count > 0) {
        PUSH(job, *slots, (Slot){variable, binding});
    }
}

void slots_remove(Slots *slots, Variable variable)
{
    const Slot *slot = find_slot(*slots, variable);
    if (slot) {
        REMOVE_AT(*slots, (size_t)(slot - slots->items));
    }
}

Slots slots_project(Job *job, Slots slots, Indexes variables)
{
    Slots kept = {0};
    FOR_EACH (variable, variables) {
        slots_set(job, &kept, variable, slots_get(slots, variable));
    }
    return kept;
}

Slots slots_merge(Planner *planner, Slots first, Slots second)
{
    Slots merged = CLONE(planner->job, first);
    FOR_EACH (slot, second) {
        slots_set(planner->job, &merged, slot.variable,
                  binding_coalesce(planner, slots_get(first, slot.variable), slot.binding));
    }
    return merged;
}

const Expr *bindings_compatible(Planner *planner, Binding left, Binding right)
{
    const Expr *same = left.variants.count == 1 && right.variants.count == 1
                           ? variants_same_term(planner, left.variants.items, right.variants.items)
                           : bindings_same_term(planner, left, right);
    return expr_any(planner, EXPRS(expr_not(planner, binding_is_bound(planner, left)),
                                   expr_not(planner, binding_is_bound(planner, right)), same));
}

Solutions solutions_none(Planner *planner)
{
    Solutions none = {0};
    block_filter(planner, &none.block, expr_boolean(planner, false));
    return none;
}

/* Compatibility filter reduction, as far as the pattern alone allows it: a variable that is certainly bound
 * needs no IS NULL and no COALESCE. With the rule left out, that knowledge is set aside. */
static Binding as_joined(Planner *planner, const Trace *trace, Binding binding)
{
    if (!trace || trace_allows(trace, RULE_COMPATIBILITY_FILTER_REDUCTION) || binding.variants.count != 1 ||
        !binding.certain) {
        return binding;
    }
    Variant variant = binding.variants.items[0];
    variant.guard = expr_is_not_null(planner, variant.value);
    return binding_of_variant(planner, variant);
}

static const Expr *compatibility(Planner *planner, Trace *trace, Slots left, Slots right)
{
    Exprs conditions = {0};
    FOR_EACH (slot, right) {
        Binding mine = as_joined(planner, trace, slots_get(left, slot.variable));
        Binding theirs = as_joined(planner, trace, slot.binding);
        if (mine.variants.count == 0) {
            continue;
        }
        if (trace && (mine.certain || theirs.certain) &&
            trace_allows(trace, RULE_COMPATIBILITY_FILTER_REDUCTION)) {
            trace_note(trace, RULE_COMPATIBILITY_FILTER_REDUCTION, "a shared variable is always bound");
        }
        PUSH(planner->job, conditions, bindings_compatible(planner, mine, theirs));
    }
    return expr_all(planner, conditions);
}

/* Of two bindings that are equal on every row, the simpler, with only the shapes that both can take. */
static Binding agreed(Planner *planner, Binding left, Binding right)
{
    Binding fewer = right.variants.count < left.variants.count ? right : left;
    Binding other = right.variants.count < left.variants.count ? left : right;
    if (fewer.variants.count == 1) {
        return fewer;
    }
    Binding kept = {.certain = true, .tag = fewer.tag};
    FOR_EACH (variant, fewer.variants) {
        if (shapes_admit(planner, other.variants.items, other.variants.count, &variant)) {
            PUSH(planner->job, kept.variants, variant);
        }
    }
    return kept.variants.count > 0 ? kept : fewer;
}

static Binding joined(Planner *planner, const Trace *trace, Binding left, Binding right)
{
    if (left.variants.count == 0) {
        return right;
    }
    Binding mine = as_joined(planner, trace, left);
    Binding theirs = as_joined(planner, trace, right);
    if (theirs.certain) {
        return mine.certain ? agreed(planner, mine, theirs) : theirs;
    }
    Binding either = binding_coalesce(planner, mine, theirs);
    if ((left.certain || right.certain) && either.variants.count == 1) {
        Variant variant = either.variants.items[0];
        variant.guard = expr_boolean(planner, true);
        return binding_of_variant(planner, variant);
    }
    either.certain |= left.certain || right.certain;
    return either;
}

Slots slots_joined(Planner *planner, const Trace *trace, Slots left, Slots right)
{
    Slots slots = CLONE(planner->job, left);
    FOR_EACH (slot, right) {
        slots_set(planner->job, &slots, slot.variable,
                  joined(planner, trace, slots_get(left, slot.variable), slot.binding));
    }
    return slots;
}

void solutions_join(Planner *planner, Trace *trace, Solutions *left, const Solutions *right)
{
    block_join(planner, &left->block, &right->block);
    block_filter(planner, &left->block, compatibility(planner, trace, left->slots, right->slots));
    FOR_EACH (slot, right->slots) {
        slots_set(planner->job, &left->slots, slot.variable,
                  joined(planner, trace, slots_get(left->slots, slot.variable), slot.binding));
    }
    left->number = NULL;
}

/* A binding of the right side, seen from above the left join: a constant does not turn NULL by itself. */
static Binding padded(Planner *planner, Binding binding, const Block *right, const Expr *matched)
{
    if (binding.tag && expr_is_null_without(binding.tag, right)) {
        binding.certain = false;
        return binding;
    }
    if (binding.variants.count == 1 && expr_is_null_without(binding.variants.items[0].value, right)) {
        Variant variant = binding.variants.items[0];
        const Expr *has_value = expr_is_not_null(planner, variant.value);
        if (binding.certain || variant.guard == has_value) {
            variant.guard = has_value;
            return binding_of_variant(planner, variant);
        }
    }
    return binding_restrict(planner, binding, matched);
}

void solutions_left_join(Planner *planner, Trace *trace, Solutions *left, const Solutions *right,
                         const Expr *condition)
{
    condition = expr_and(planner, compatibility(planner, trace, left->slots, right->slots), condition);
    const Expr *matched = block_left_join(planner, &left->block, &right->block, condition);
    FOR_EACH (slot, right->slots) {
        Binding theirs = padded(planner, slot.binding, &right->block, matched);
        slots_set(planner->job, &left->slots, slot.variable,
                  joined(planner, trace, slots_get(left->slots, slot.variable), theirs));
    }
    left->number = NULL;
}

void solutions_minus(Planner *planner, Solutions *left, const Solutions *right, const Variable *context)
{
    Exprs compatible = {0};
    Exprs shared = {0};
    FOR_EACH (slot, right->slots) {
        Binding mine = slots_get(left->slots, slot.variable);
        PUSH(planner->job, compatible, bindings_compatible(planner, mine, slot.binding));
        if (!context || slot.variable != *context) {
            PUSH(planner->job, shared,
                 expr_and(planner, binding_is_bound(planner, mine), binding_is_bound(planner, slot.binding)));
        }
    }
    const Expr *condition = expr_and(planner, expr_all(planner, compatible), expr_any(planner, shared));
    if (!expr_is_never_true(condition)) {
        const Expr *matched = block_left_join(planner, &left->block, &right->block, condition);
        block_filter(planner, &left->block, expr_not(planner, matched));
    }
}
