/* The operations on solutions that need a derived relation. */
#include "unfold/solutions.h"

Carrier carrier_new(Planner *planner, const Block *block)
{
    Carrier carrier = {.select = select_new(planner)};
    carrier.select->block = *block;
    return carrier;
}

void carrier_add(Planner *planner, Carrier *carrier, Slots slots, bool canonical)
{
    FOR_EACH (slot, slots) {
        PUSH(planner->job, carrier->variables, slot.variable);
        PUSH(planner->job, carrier->packings,
             binding_pack(planner, slot.binding, canonical, &carrier->select->outputs));
    }
}

void carrier_group_by(Planner *planner, Carrier *carrier, Slots keys)
{
    FOR_EACH (key, keys) {
        carrier_add(planner, carrier, (Slots){&key, 1, 0}, true);
        packing_fold_language(planner, LAST(carrier->packings), &carrier->select->outputs);
    }
}

static Solutions read_relation(Planner *planner, const Carrier *carrier, const Relation *relation)
{
    Solutions solutions = {0};
    PUSH(planner->job, solutions.block.inputs, relation);
    FOR_EACH (variable, carrier->variables) {
        slots_set(planner->job, &solutions.slots, variable,
                  packing_read(planner, carrier->packings.items[variable_at], relation));
    }
    return solutions;
}

Solutions carrier_read(Planner *planner, const Carrier *carrier)
{
    return read_relation(planner, carrier, relation_select(planner, carrier->select));
}

/* Packs the alternatives side by side, and gives a select for each. */
static Selects pack_branches(Planner *planner, Alternatives alternatives, bool canonical, Slots like,
                             Carrier *carrier)
{
    Job *job = planner->job;
    Slots all = {0};
    FOR_EACH (alternative, alternatives) {
        FOR_EACH (slot, alternative.slots) {
            slots_set(job, &all, slot.variable, slot.binding);
        }
    }
    Exprs *outputs = NEW_ARRAY(job, Exprs, alternatives.count);
    Binding *bindings = NEW_ARRAY(job, Binding, alternatives.count);
    FOR_EACH (slot, all) {
        FOR_EACH (alternative, alternatives) {
            bindings[alternative_at] = slots_get(alternative.slots, slot.variable);
        }
        PUSH(job, carrier->variables, slot.variable);
        PUSH(job, carrier->packings,
             bindings_pack_like(planner, bindings, alternatives.count, canonical,
                                slots_get(like, slot.variable), outputs));
    }
    Selects branches = {0};
    FOR_EACH (alternative, alternatives) {
        Select *branch = select_new(planner);
        branch->block = alternative.block;
        branch->outputs = outputs[alternative_at];
        PUSH(job, branches, branch);
    }
    return branches;
}

Solutions solutions_union(Planner *planner, Alternatives alternatives, Slots like)
{
    if (alternatives.count < 2) {
        return alternatives.count == 1 ? alternatives.items[0] : solutions_none(planner);
    }
    Carrier carrier = {0};
    Selects branches = pack_branches(planner, alternatives, false, like, &carrier);
    return read_relation(planner, &carrier, relation_union(planner, branches));
}

Solutions solutions_distinct(Planner *planner, Alternatives alternatives)
{
    if (alternatives.count == 0) {
        return solutions_none(planner);
    }
    Carrier carrier = {0};
    Selects branches = pack_branches(planner, alternatives, true, (Slots){0}, &carrier);
    if (branches.count == 1) {
        carrier.select = (Select *)branches.items[0]; /* just made, and not yet shared */
    } else {
        carrier.select = select_over(planner, relation_union(planner, branches));
    }
    carrier.select->mode = SELECT_GROUPS;
    return carrier_read(planner, &carrier);
}

void solutions_fence(Planner *planner, Solutions *solutions, const Expr **extra)
{
    Carrier carrier = carrier_new(planner, &solutions->block);
    Exprs *outputs = &carrier.select->outputs;
    const Expr *number = solutions->number;
    if (number) {
        PUSH(planner->job, *outputs, number);
    }
    if (extra) {
        PUSH(planner->job, *outputs, *extra);
    }
    carrier_add(planner, &carrier, solutions->slots, false);
    *solutions = carrier_read(planner, &carrier);
    solutions->number = number ? expr_column(planner, solutions->block.inputs.items[0], 0) : NULL;
    if (extra) {
        *extra = expr_column(planner, solutions->block.inputs.items[0], number ? 1 : 0);
    }
}

/* Each numbering gets a range of its own, so that the branches of a union share no number. */
void solutions_count_off(Planner *planner, Solutions *solutions)
{
    static const Window numbering = {.function = WINDOW_ROW_NUMBER};
    if (solutions->number) {
        return;
    }
    const Expr *number = expr_window(planner, &numbering, (Exprs){0});
    solutions_fence(planner, solutions, &number);
    const Expr *start = expr_integer(planner, (int64_t)number->id << 40);
    solutions->number = expr_call(planner, FN_ADD, TYPE_INTEGER, EXPRS(number, start));
}
