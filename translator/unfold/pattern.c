/* Graph patterns (SPARQL 1.1, section 18.2.2.6, and the paper's section 3). */
#include "unfold/unfolder.h"

/* Past this many nodes for each shape, a binding is computed in a subquery rather than written out at each
 * use. */
enum { HEAVIEST_VARIANT = 300 };

Variable unfolder_new_variable(Unfolder *unfolder)
{
    return unfolder->variable_count++;
}

static Alternatives only(Unfolder *unfolder, Solutions solutions)
{
    Alternatives alternatives = {0};
    if (!block_is_empty(&solutions.block)) {
        PUSH(unfolder->job, alternatives, solutions);
    }
    return alternatives;
}

static Solutions unfold_whole(Unfolder *unfolder, const Scope *scope, const Pattern *pattern)
{
    return solutions_union(unfolder->planner, unfold_pattern(unfolder, scope, pattern), scope->joined);
}

/* Inside EXISTS, a variable that is bound outside stands for its value. */
static Alternatives correlated(Unfolder *unfolder, const Scope *scope, Alternatives alternatives)
{
    for (size_t i = 0; i < alternatives.count; i++) {
        Solutions *solutions = &alternatives.items[i];
        FOR_EACH (outer, scope->outer) {
            Binding own = slots_get(solutions->slots, outer.variable);
            block_filter(unfolder->planner, &solutions->block,
                         bindings_compatible(unfolder->planner, outer.binding, own));
            if (outer.binding.certain && !scope->keeps_outer) {
                slots_remove(&solutions->slots, outer.variable);
            }
        }
    }
    return alternatives;
}

static bool must_be_fenced(Binding binding)
{
    bool is_volatile = false;
    FOR_EACH (variant, binding.variants) {
        is_volatile |= variant.value->is_volatile || variant.guard->is_volatile;
    }
    return is_volatile || binding_weight(binding) > HEAVIEST_VARIANT * binding.variants.count;
}

static void keep_small(Planner *planner, Solutions *solutions)
{
    FOR_EACH (slot, solutions->slots) {
        if (must_be_fenced(slot.binding)) {
            solutions_fence(planner, solutions, NULL);
            return;
        }
    }
}

static bool makes_blank_nodes(Job *job, const Formula *formula)
{
    job_step(job);
    bool makes = formula->op == OP_BNODE;
    FOR_EACH (operand, formula->operands) {
        makes = makes || makes_blank_nodes(job, operand);
    }
    return makes;
}

void unfold_bind(Unfolder *unfolder, const Scope *scope, Solutions *solutions, Assignment assignment)
{
    if (makes_blank_nodes(unfolder->job, assignment.formula)) {
        solutions_count_off(unfolder->planner, solutions);
    }
    Binding value = formula_value(unfolder, scope, solutions, assignment.formula);
    slots_set(unfolder->job, &solutions->slots, assignment.variable, value);
    if (must_be_fenced(value)) {
        solutions_fence(unfolder->planner, solutions, NULL);
    }
}

static Alternatives unfold_parts(Unfolder *unfolder, const Scope *around, Patterns parts);

/* Only the left side may narrow the right: dropping other rows of it would leave the left ones unmatched. */
static void apply_optional(Unfolder *unfolder, Scope scope, Solutions *left, const Pattern *group)
{
    Planner *planner = unfolder->planner;
    scope.joined = left->slots;
    Solutions right = solutions_union(planner, unfold_parts(unfolder, &scope, group->parts), left->slots);
    if (block_is_empty(&right.block)) {
        return;
    }
    const Expr *condition = expr_boolean(planner, true);
    if (group->filters.count > 0) {
        Solutions both = {.slots =
                              slots_joined(planner, unfolder->unfolding->trace, left->slots, right.slots)};
        condition = formulas_hold(unfolder, &scope, &both, group->filters);
    }
    solutions_left_join(planner, unfolder->unfolding->trace, left, &right, condition);
}

static Slots certain_in_either(Job *job, Slots near, Slots far)
{
    Slots slots = CLONE(job, near);
    FOR_EACH (slot, far) {
        if (!slots_get(near, slot.variable).certain) {
            slots_set(job, &slots, slot.variable, slot.binding);
        }
    }
    return slots;
}

static void apply_part(Unfolder *unfolder, Scope scope, Solutions *left, const Pattern *part)
{
    Solutions right;
    scope.left = scope.outer.count == 0 ? left : scope.left;
    switch (part->kind) {
    case PATTERN_BIND:
        unfold_bind(unfolder, &scope, left, (Assignment){part->variable, part->formula});
        return;
    case PATTERN_OPTIONAL:
        apply_optional(unfolder, scope, left, part->inner);
        break;
    case PATTERN_MINUS:
        scope.joined = left->slots;
        right = unfold_whole(unfolder, &scope, part->inner);
        solutions_minus(unfolder->planner, left, &right, scope_graph_variable(&scope));
        break;
    default:
        scope.joined = certain_in_either(unfolder->job, left->slots, scope.joined);
        right = unfold_whole(unfolder, &scope, part);
        solutions_join(unfolder->planner, unfolder->unfolding->trace, left, &right);
        break;
    }
    keep_small(unfolder->planner, left);
}

static bool can_come_first(const Scope *scope, const Pattern *part)
{
    return part->kind != PATTERN_OPTIONAL && part->kind != PATTERN_MINUS && part->kind != PATTERN_BIND &&
           (!scope->graph || (part->kind != PATTERN_VALUES && part->kind != PATTERN_GRAPH));
}

static void drop_empty(Alternatives *alternatives)
{
    size_t kept = 0;
    FOR_EACH (alternative, *alternatives) {
        if (!block_is_empty(&alternative.block)) {
            alternatives->items[kept++] = alternative;
        }
    }
    alternatives->count = kept;
}

static Alternatives unfold_parts(Unfolder *unfolder, const Scope *around, Patterns parts)
{
    Scope own = *around;
    const Scope *scope = &own;
    FOR_EACH (part, parts) {
        own.keeps_outer |= part->kind == PATTERN_MINUS;
    }
    size_t done = parts.count > 0 && can_come_first(scope, parts.items[0]);
    Alternatives alternatives =
        done ? unfold_pattern(unfolder, scope, parts.items[0])
             : correlated(unfolder, scope, only(unfolder, unfold_start(unfolder, scope)));
    for (; done < parts.count; done++) {
        Scope each = scope_for_each(unfolder, scope, &alternatives, parts.items[done]);
        for (size_t i = 0; i < alternatives.count; i++) {
            apply_part(unfolder, each, &alternatives.items[i], parts.items[done]);
        }
        drop_empty(&alternatives);
    }
    return alternatives;
}

static Alternatives unfold_group(Unfolder *unfolder, const Scope *scope, const Pattern *group)
{
    Alternatives alternatives = unfold_parts(unfolder, scope, group->parts);
    if (group->filters.count > 0) {
        Scope each = scope_for_each(unfolder, scope, &alternatives,
                                    &(Pattern){.kind = PATTERN_GROUP, .filters = group->filters});
        for (size_t i = 0; i < alternatives.count; i++) {
            Solutions *solutions = &alternatives.items[i];
            block_filter(unfolder->planner, &solutions->block,
                         formulas_hold(unfolder, &each, solutions, group->filters));
        }
        drop_empty(&alternatives);
    }
    return alternatives;
}

static Alternatives unfold_union(Unfolder *unfolder, const Scope *scope, const Pattern *pattern)
{
    Alternatives all = {0};
    FOR_EACH (part, pattern->parts) {
        Alternatives more = unfold_pattern(unfolder, scope, part);
        PUSH_ALL(unfolder->job, all, more);
    }
    return all;
}

/* The inner pattern does not see GRAPH's variable, so it gets a hidden one, which is joined with it after. */
static Alternatives unfold_graph(Unfolder *unfolder, const Scope *scope, const Pattern *pattern)
{
    Scope inner = *scope;
    Node name =
        pattern->name.kind == NODE_VARIABLE ? variable_node(unfolder_new_variable(unfolder)) : pattern->name;
    inner.graph = &name;
    Alternatives alternatives = unfold_pattern(unfolder, &inner, pattern->inner);
    for (size_t i = 0; name.kind == NODE_VARIABLE && i < alternatives.count; i++) {
        Solutions *solutions = &alternatives.items[i];
        Solutions named = {0};
        slots_set(unfolder->job, &named.slots, pattern->name.variable,
                  slots_get(solutions->slots, name.variable));
        slots_remove(&solutions->slots, name.variable);
        solutions_join(unfolder->planner, unfolder->unfolding->trace, solutions, &named);
    }
    return correlated(unfolder, scope, alternatives);
}

/* Whether fixing the variable inside the subquery does no more than choose among its solutions. */
static bool is_only_matched(const Selection *selection, Variable variable)
{
    bool is_plain = !selection->limit && !selection->offset;
    bool is_matched = false;
    FOR_EACH (part, selection->where->parts) {
        is_plain &= part->kind == PATTERN_TRIPLES;
        FOR_EACH (triple, part->triples) {
            is_matched |=
                node_is_variable(triple.subject, variable) || node_is_variable(triple.object, variable);
        }
    }
    return is_plain && is_matched;
}

/* An EXISTS around a subquery fixes the variables that it projects. Where joining on them afterwards gives
 * the same, the database is left free to compute the subquery once. */
static Solutions unfold_subquery(Unfolder *unfolder, const Scope *scope, const Pattern *pattern)
{
    Scope inner = {.graph = scope->graph, .keeps_outer = true, .copies = scope->copies};
    FOR_EACH (variable, pattern->selection->projection) {
        Binding outer = slots_get(scope->outer, variable);
        if (outer.variants.count > 0 && !is_only_matched(pattern->selection, variable)) {
            slots_set(unfolder->job, &inner.outer, variable, outer);
        }
    }
    Sequence sequence = unfold_selection(unfolder, &inner, pattern->selection);
    return sequence_solutions(unfolder->planner, &sequence);
}

void refuse_service(Unfolder *unfolder, const Pattern *service)
{
    job_fail(unfolder->job, STATE_UNSUPPORTED, "line %u, column %u: SERVICE is not supported",
             service->position.line, service->position.column);
}

Alternatives unfold_pattern(Unfolder *unfolder, const Scope *scope, const Pattern *pattern)
{
    job_step(unfolder->job);
    switch (pattern->kind) {
    case PATTERN_TRIPLES:
        return correlated(unfolder, scope, unfold_triples(unfolder, scope, pattern->triples));
    case PATTERN_GROUP:
        return unfold_group(unfolder, scope, pattern);
    case PATTERN_UNION:
        return unfold_union(unfolder, scope, pattern);
    case PATTERN_GRAPH:
        return unfold_graph(unfolder, scope, pattern);
    case PATTERN_VALUES:
        return correlated(unfolder, scope, only(unfolder, unfold_values(unfolder, scope, pattern)));
    case PATTERN_SELECT:
        return correlated(unfolder, scope, only(unfolder, unfold_subquery(unfolder, scope, pattern)));
    default:
        refuse_service(unfolder, pattern);
    }
}
