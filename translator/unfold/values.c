/* VALUES. IRIs are taken apart by the mapping's templates, so that they are matched on the keys. */
#include "unfold/shape.h"
#include "unfold/unfolder.h"

static void add_mapped_templates(Unfolder *unfolder, Binding *like)
{
    Shapes shapes = {0};
    FOR_EACH (rule, unfolder->unfolding->mapping->rules) {
        for (Place place = SUBJECT; place <= OBJECT; place++) {
            Variant shape = rule_shape(rule, place);
            if (shape.kind == TERM_IRI && shape.value->template) {
                shapes_add(unfolder->job, &shapes, &shape);
            }
        }
    }
    PUSH_ALL(unfolder->job, like->variants, shapes.list);
}

/* The templates that spell one of the constants, those that the variable is known to have first. */
static Binding fitting_templates(Unfolder *unfolder, Binding known, const Binding *cells, size_t count)
{
    Binding candidates = {.variants = CLONE(unfolder->job, known.variants)};
    Shapes fitting = {0};
    bool widened = false;
    for (size_t row = 0; row < count; row++) {
        const Variant *cell = cells[row].variants.items;
        if (cells[row].variants.count == 0 || cell->kind != TERM_IRI ||
            shapes_admit(unfolder->planner, fitting.list.items, fitting.list.count, cell)) {
            continue;
        }
        if (!widened) {
            add_mapped_templates(unfolder, &candidates);
            widened = true;
        }
        FOR_EACH (candidate, candidates.variants) {
            if (candidate.value->template && !candidate.value->template->choices &&
                variants_overlap(unfolder->planner, &candidate, cell)) {
                shapes_add(unfolder->job, &fitting, &candidate);
                break;
            }
        }
    }
    return (Binding){.variants = {fitting.list.items, fitting.list.count, 0}};
}

/* A marker that is NULL matches nothing, where UNDEF matches anything. */
static bool has_null_marker(Unfolder *unfolder, Nodes row)
{
    FOR_EACH (node, row) {
        if (node.kind != NODE_UNDEFINED && !node_is_unknown(unfolder, node) && !node_term(unfolder, node)) {
            return true;
        }
    }
    return false;
}

Solutions unfold_values(Unfolder *unfolder, const Scope *scope, const Pattern *values)
{
    Planner *planner = unfolder->planner;
    Job *job = unfolder->job;
    VECTOR(Nodes) rows = {0};
    FOR_EACH (row, values->rows) {
        if (!has_null_marker(unfolder, row)) {
            PUSH(job, rows, row);
        }
    }
    if (rows.count == 0) {
        return solutions_none(planner);
    }
    Solutions solutions = {0};
    Exprs *outputs = NEW_ARRAY(job, Exprs, rows.count);
    Binding *cells = NEW_ARRAY(job, Binding, rows.count);
    VECTOR(const Packing *) packings = {0};
    FOR_EACH (variable, values->variables) {
        FOR_EACH (row, rows) {
            cells[row_at] = node_binding(unfolder, row.items[variable_at]);
        }
        if (rows.count == 1) {
            slots_set(job, &solutions.slots, variable, cells[0]);
            continue;
        }
        Binding like = fitting_templates(unfolder, slots_get(scope->joined, variable), cells, rows.count);
        PUSH(job, packings, bindings_pack_like(planner, cells, rows.count, false, like, outputs));
    }
    if (rows.count > 1) {
        const Relation *relation = relation_values(planner, outputs, rows.count);
        PUSH(job, solutions.block.inputs, relation);
        FOR_EACH (packing, packings) {
            slots_set(job, &solutions.slots, values->variables.items[packing_at],
                      packing_read(planner, packing, relation));
        }
    }
    return solutions;
}
