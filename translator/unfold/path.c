/* Property paths (SPARQL 1.1, section 18.4). */
#include "unfold/unfolder.h"

static Solutions unfold_all(Unfolder *unfolder, const Scope *scope, Triples triples)
{
    return solutions_union(unfolder->planner, unfold_triples(unfolder, scope, triples), (Slots){0});
}

Triple triple_along(Node subject, const Path *path, Node object)
{
    while (path->kind == PATH_INVERSE) {
        Node end = subject;
        subject = object;
        object = end;
        path = path->parts.items[0];
    }
    if (path->kind == PATH_LINK) {
        return (Triple){
            .subject = subject, .predicate = {.kind = NODE_TERM, .term = path->link}, .object = object};
    }
    return (Triple){.subject = subject, .object = object, .path = path};
}

Solutions unfold_one(Unfolder *unfolder, const Scope *scope, Triple triple)
{
    return unfold_all(unfolder, scope, (Triples){&triple, 1, 0});
}

static Solutions unfold_sequence(Unfolder *unfolder, const Scope *scope, Triple triple)
{
    Triples steps = {0};
    Indexes between = {0};
    Node from = triple.subject;
    FOR_EACH (part, triple.path->parts) {
        bool is_last = part_at + 1 == triple.path->parts.count;
        Node to = is_last ? triple.object : variable_node(unfolder_new_variable(unfolder));
        PUSH(unfolder->job, steps, triple_along(from, part, to));
        from = to;
        if (!is_last) {
            PUSH(unfolder->job, between, to.variable);
        }
    }
    Solutions solutions = unfold_all(unfolder, scope, steps);
    FOR_EACH (variable, between) {
        slots_remove(&solutions.slots, variable);
    }
    return solutions;
}

static Solutions unfold_alternative(Unfolder *unfolder, const Scope *scope, Triple triple)
{
    Alternatives ways = {0};
    FOR_EACH (part, triple.path->parts) {
        Triple way = triple_along(triple.subject, part, triple.object);
        Alternatives more = unfold_triples(unfolder, scope, (Triples){&way, 1, 0});
        PUSH_ALL(unfolder->job, ways, more);
    }
    return solutions_union(unfolder->planner, ways, (Slots){0});
}

static Solutions unfold_negated(Unfolder *unfolder, const Scope *scope, Triple triple)
{
    Planner *planner = unfolder->planner;
    const Path *path = triple.path;
    triple.predicate = variable_node(unfolder_new_variable(unfolder));
    triple.path = NULL;
    Solutions solutions = unfold_one(unfolder, scope, triple);
    Binding predicate = slots_get(solutions.slots, triple.predicate.variable);
    FOR_EACH (part, path->parts) {
        const Expr *same = bindings_same_term(planner, predicate, binding_of_term(planner, part->link));
        block_filter(planner, &solutions.block, expr_is_not_true(planner, same));
    }
    slots_remove(&solutions.slots, triple.predicate.variable);
    return solutions;
}

Solutions unfold_path(Unfolder *unfolder, const Scope *scope, Triple triple, const Known *known)
{
    job_step(unfolder->job);
    triple = triple_along(triple.subject, triple.path, triple.object);
    if (!triple.path) {
        return unfold_one(unfolder, scope, triple);
    }
    switch (triple.path->kind) {
    case PATH_SEQUENCE:
        return unfold_sequence(unfolder, scope, triple);
    case PATH_ALTERNATIVE:
        return unfold_alternative(unfolder, scope, triple);
    case PATH_NEGATED:
        return unfold_negated(unfolder, scope, triple);
    default:
        return unfold_repetition(unfolder, scope, triple, known);
    }
}
