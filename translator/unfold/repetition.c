/* The paths `?`, `*` and `+`. Repeating is a recursive relation over the raw keys. */
#include "plan/walk.h"
#include "unfold/unfolder.h"

enum { HEAVIEST_ORIGIN = 1000 };

/* Solutions that give all the values at which a walk can usefully start. */
typedef struct Origin {
    const Solutions *solutions;
    bool in_graph;        /* the values are nodes of the graph */
    const Node *provided; /* if not NULL, that is so only if this constant is one */
} Origin;

/* A repetition being followed from `start` to `end`, which are variables of its own. */
typedef struct Walk {
    Unfolder *unfolder;
    Scope scope;
    const Path *step;
    bool backwards;
    Variable start, end;
} Walk;

static Solutions take_step(const Walk *walk, Slots joined, Node from, Variable to)
{
    Scope scope = walk->scope;
    scope.joined = joined;
    return unfold_one(walk->unfolder, &scope,
                      walk->backwards ? triple_along(variable_node(to), walk->step, from)
                                      : triple_along(from, walk->step, variable_node(to)));
}

static Solutions distinct_starts(const Walk *walk, Alternatives alternatives, Variable variable)
{
    Job *job = walk->unfolder->job;
    const Variable *graph = scope_graph_variable(&walk->scope);
    FOR_EACH (alternative, alternatives) {
        Slots slots = {0};
        slots_set(job, &slots, walk->start, slots_get(alternative.slots, variable));
        if (graph) {
            slots_set(job, &slots, *graph, slots_get(alternative.slots, *graph));
        }
        alternatives.items[alternative_at].slots = slots;
    }
    return solutions_distinct(walk->unfolder->planner, alternatives);
}

static Binding clone_binding(Cloner *cloner, Binding binding)
{
    Binding clone = {.certain = binding.certain, .tag = clone_expr(cloner, binding.tag)};
    FOR_EACH (variant, binding.variants) {
        variant.guard = clone_expr(cloner, variant.guard);
        variant.value = clone_expr(cloner, variant.value);
        variant.language = clone_expr(cloner, variant.language);
        PUSH(cloner->planner->job, clone.variants, variant);
    }
    return clone;
}

/* Walking only from the values that the rest of the pattern gives spares the closure of the whole graph. */
static Solutions known_starts(const Walk *walk, const Solutions *known, Variable variable)
{
    Cloner cloner = {.planner = walk->unfolder->planner};
    Solutions copy = {.block = clone_block(&cloner, &known->block)};
    FOR_EACH (slot, known->slots) {
        PUSH(walk->unfolder->job, copy.slots, (Slot){slot.variable, clone_binding(&cloner, slot.binding)});
    }
    return distinct_starts(walk, (Alternatives){&copy, 1, 0}, variable);
}

static Solutions all_nodes(const Walk *walk, Slots joined)
{
    Scope scope = walk->scope;
    scope.joined = joined;
    Node node = variable_node(walk->start);
    Node any = {.kind = NODE_UNDEFINED};
    Solutions places[] = {unfold_one(walk->unfolder, &scope, (Triple){node, any, any, NULL}),
                          unfold_one(walk->unfolder, &scope, (Triple){any, any, node, NULL})};
    return distinct_starts(walk, (Alternatives){places, 2, 0}, walk->start);
}

static const Expr *is_in_graph(const Walk *walk, Node constant)
{
    Planner *planner = walk->unfolder->planner;
    Node any = {.kind = NODE_UNDEFINED};
    Triple places[] = {{constant, any, any, NULL}, {any, any, constant, NULL}};
    Exprs found = {0};
    for (size_t i = 0; i < COUNT_OF(places); i++) {
        Solutions triples = unfold_one(walk->unfolder, &walk->scope, places[i]);
        PUSH(planner->job, found, expr_exists(planner, carrier_new(planner, &triples.block).select));
    }
    return expr_any(planner, found);
}

/* The walks of no steps, or else those of one. A walk of no steps starts only at a constant or at a node of
 * the graph, which the origin may promise of its values. */
static Solutions first_walks(const Walk *walk, Node from, Origin origin, Slots joined, bool zero)
{
    Unfolder *unfolder = walk->unfolder;
    Slots hint = {0};
    Solutions walks;
    if (from.kind != NODE_VARIABLE) {
        Binding constant = node_binding(unfolder, from);
        walks = zero ? unfold_start(unfolder, &walk->scope) : take_step(walk, hint, from, walk->end);
        block_filter(unfolder->planner, &walks.block, binding_is_bound(unfolder->planner, constant));
        slots_set(unfolder->job, &walks.slots, walk->start, constant);
    } else if (origin.solutions) {
        walks = known_starts(walk, origin.solutions, from.variable);
        if (!zero || !origin.in_graph) {
            Solutions step = zero ? all_nodes(walk, walks.slots)
                                  : take_step(walk, walks.slots, variable_node(walk->start), walk->end);
            solutions_join(unfolder->planner, NULL, &walks, &step);
        } else if (origin.provided) {
            block_filter(unfolder->planner, &walks.block, is_in_graph(walk, *origin.provided));
        }
    } else {
        slots_set(unfolder->job, &hint, walk->start, slots_get(joined, from.variable));
        walks = zero ? all_nodes(walk, hint) : take_step(walk, hint, variable_node(walk->start), walk->end);
    }
    if (zero) {
        slots_set(unfolder->job, &walks.slots, walk->end, slots_get(walks.slots, walk->start));
    }
    return walks;
}

static Solutions close_walks(const Walk *walk, Solutions seed)
{
    Planner *planner = walk->unfolder->planner;
    Job *job = planner->job;
    Variable from = unfolder_new_variable(walk->unfolder);
    Solutions step = take_step(walk, (Slots){0}, variable_node(from), walk->end);
    Binding ends[] = {slots_get(seed.slots, walk->end), slots_get(step.slots, walk->end)};
    slots_remove(&seed.slots, walk->end);

    Carrier fixed = carrier_new(planner, &seed.block);
    carrier_add(planner, &fixed, seed.slots, true);
    size_t fixed_count = fixed.select->outputs.count;
    Exprs outputs[] = {fixed.select->outputs, CLONE(job, fixed.select->outputs)};
    const Packing *end = bindings_pack(planner, ends, 2, true, outputs);
    if (outputs[0].count == 0) {
        PUSH(job, outputs[0], expr_integer(planner, 1));
        PUSH(job, outputs[1], expr_integer(planner, 1));
    }
    Select *next = select_new(planner);
    fixed.select->outputs = outputs[0];
    next->outputs = outputs[1];

    Relation *closure = relation_copy(
        planner, relation_union(planner, (Selects){(const Select *[]){fixed.select, next}, 2, 0}));
    closure->kind = RELATION_RECURSIVE;
    const Relation *previous = relation_previous(planner, closure);
    PUSH(job, next->block.inputs, previous);
    block_join(planner, &next->block, &step.block);
    block_filter(
        planner, &next->block,
        bindings_same_term(planner, packing_read(planner, end, previous), slots_get(step.slots, from)));
    for (size_t i = 0; i < fixed_count; i++) {
        next->outputs.items[i] = expr_column(planner, previous, i);
    }

    Solutions closed = {0};
    PUSH(job, closed.block.inputs, closure);
    slots_set(job, &closed.slots, walk->end, packing_read(planner, end, closure));
    FOR_EACH (variable, fixed.variables) {
        const Packing *packing = fixed.packings.items[variable_at];
        slots_set(job, &closed.slots, variable, packing_read(planner, packing, closure));
        if (variable != walk->start) { /* the graph, which each step stays in */
            block_filter(planner, &next->block,
                         bindings_same_term(planner, packing_read(planner, packing, previous),
                                            slots_get(step.slots, variable)));
        }
    }
    return closed;
}

static void name_end(Unfolder *unfolder, Solutions *walks, Variable own, Node node)
{
    Binding reached = slots_get(walks->slots, own);
    slots_remove(&walks->slots, own);
    Binding wanted =
        node.kind == NODE_VARIABLE ? slots_get(walks->slots, node.variable) : node_binding(unfolder, node);
    if (node.kind == NODE_VARIABLE && wanted.variants.count == 0) {
        slots_set(unfolder->job, &walks->slots, node.variable, reached);
    } else {
        block_filter(unfolder->planner, &walks->block,
                     bindings_same_term(unfolder->planner, reached, wanted));
    }
}

static bool has_slice(const Block *block)
{
    bool found = false;
    FOR_EACH (input, block->inputs) {
        FOR_EACH (branch, input->branches) {
            found =
                found || select_is_sliced(branch) || select_has_window(branch) || has_slice(&branch->block);
        }
    }
    FOR_EACH (optional, block->optionals) {
        found = found || has_slice(optional);
    }
    return found;
}

/* A copy has to give the same rows, and copies of copies must not pile up. */
static bool can_start_from(Planner *planner, const Scope *scope, const Solutions *solutions, Node node)
{
    const Variable *graph = scope_graph_variable(scope);
    if (!solutions || node.kind != NODE_VARIABLE || !slots_get(solutions->slots, node.variable).certain ||
        (graph && !slots_get(solutions->slots, *graph).certain)) {
        return false;
    }
    const Expr *whole = expr_exists(planner, carrier_new(planner, &solutions->block).select);
    return !whole->is_volatile && whole->weight < HEAVIEST_ORIGIN && !has_slice(&solutions->block);
}

/* Whether the path leads from a constant that is in no triple to itself. A sequence does not: its second
 * step starts at a variable. */
static bool matches_outside_graph(const Path *path)
{
    bool found = path->kind == PATH_ZERO_OR_ONE || path->kind == PATH_ZERO_OR_MORE;
    FOR_EACH (part, path->parts) {
        found = found || (path->kind != PATH_SEQUENCE && matches_outside_graph(part));
    }
    return found;
}

static Origin origin_of(Planner *planner, const Scope *scope, const Known *known, Node node)
{
    if (!can_start_from(planner, scope, known->solutions, node)) {
        return (Origin){.solutions = can_start_from(planner, scope, scope->left, node) ? scope->left : NULL};
    }
    Origin origin = {.solutions = known->solutions};
    for (size_t i = 0; i < known->triples.count; i++) {
        const Triple *triple = &known->triples.items[i];
        bool is_subject = node_is_variable(triple->subject, node.variable);
        if (!is_subject && !node_is_variable(triple->object, node.variable)) {
            continue;
        }
        const Node *other = is_subject ? &triple->object : &triple->subject;
        if (other->kind == NODE_VARIABLE || !triple->path || !matches_outside_graph(triple->path)) {
            return (Origin){known->solutions, true, NULL};
        }
        if (!scope_graph_variable(scope)) {
            origin = (Origin){known->solutions, true, other};
        }
    }
    return origin;
}

static bool is_repetition(const Path *path)
{
    return path->kind == PATH_ZERO_OR_ONE || path->kind == PATH_ZERO_OR_MORE ||
           path->kind == PATH_ONE_OR_MORE;
}

Solutions unfold_repetition(Unfolder *unfolder, const Scope *scope, Triple triple, const Known *known)
{
    Origin origins[] = {origin_of(unfolder->planner, scope, known, triple.subject),
                        origin_of(unfolder->planner, scope, known, triple.object)};
    bool only_end_is_known =
        triple.object.kind != NODE_VARIABLE || (origins[1].solutions && !origins[0].solutions);
    Walk walk = {.unfolder = unfolder,
                 .scope = {.graph = scope->graph, .copies = 2 * scope->copies},
                 .step = triple.path->parts.items[0],
                 .backwards = triple.subject.kind == NODE_VARIABLE && only_end_is_known};
    walk.start = unfolder_new_variable(unfolder);
    walk.end = unfolder_new_variable(unfolder);
    Node from = walk.backwards ? triple.object : triple.subject;
    PathKind kind = triple.path->kind;
    for (; is_repetition(walk.step); walk.step = walk.step->parts.items[0]) { /* (p+)+ is p+; (p+)? is p* */
        kind = walk.step->kind == kind ? kind : PATH_ZERO_OR_MORE;
    }
    Solutions walks =
        first_walks(&walk, from, origins[walk.backwards], scope->joined, kind != PATH_ONE_OR_MORE);
    if (kind == PATH_ZERO_OR_ONE) {
        Solutions both[] = {walks, first_walks(&walk, from, origins[walk.backwards], scope->joined, false)};
        walks = solutions_distinct(unfolder->planner,
                                   (Alternatives){both, block_is_empty(&both[1].block) ? 1 : 2, 0});
    } else if (!block_is_empty(&walks.block)) {
        walks = close_walks(&walk, walks);
    }
    name_end(unfolder, &walks, walk.start, from);
    name_end(unfolder, &walks, walk.end, walk.backwards ? triple.subject : triple.object);
    return walks;
}
