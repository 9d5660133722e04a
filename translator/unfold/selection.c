/* Solution modifiers (SPARQL 1.1, sections 18.2.4 and 18.2.5). Inside GRAPH ?g they apply graph by graph. */
#include "unfold/unfolder.h"

static Slots graph_slots(Unfolder *unfolder, const Scope *scope, const Solutions *solutions)
{
    const Variable *graph = scope_graph_variable(scope);
    return slots_project(unfolder->job, solutions->slots, (Indexes){(Variable *)graph, graph != NULL, 0});
}

/* Numbers the solutions that agree on the slots, in the given order. */
static const Expr *place_among(Planner *planner, Slots slots, SortKeys order)
{
    Exprs args = {0};
    FOR_EACH (slot, slots) {
        Binding folded = slot.binding;
        folded.variants = CLONE(planner->job, folded.variants);
        FOR_EACH (variant, folded.variants) {
            if (variant.language) {
                folded.variants.items[variant_at].language =
                    expr_call(planner, FN_TAG_FOLD, TYPE_TEXT, EXPRS(variant.language));
            }
        }
        binding_pack(planner, folded, true, &args);
    }
    Direction *directions = NEW_ARRAY(planner->job, Direction, order.count);
    Window window = {.function = WINDOW_ROW_NUMBER, .partition_count = args.count, .directions = directions};
    FOR_EACH (key, order) {
        directions[key_at] = key.direction;
        PUSH(planner->job, args, key.value);
    }
    return expr_window(planner, job_copy(planner->job, &window, 1, sizeof window), args);
}

/* Bound in just one of each set of solutions that agree on the slots. */
static Binding first_of_equals(Planner *planner, Solutions *solutions, Slots slots)
{
    const Expr *place = place_among(planner, slots, (SortKeys){0});
    solutions_fence(planner, solutions, &place);
    const Expr *is_first = expr_equal(planner, place, expr_integer(planner, 1));
    return binding_of_variant(planner, variant_literal(planner, is_first, XSD "integer", place));
}

static Slots named_slots(Unfolder *unfolder, const Scope *scope, const Solutions *solutions)
{
    Slots named = graph_slots(unfolder, scope, solutions);
    FOR_EACH (slot, solutions->slots) {
        if (slot.variable < unfolder->query->variables.count &&
            unfolder->query->variables.items[slot.variable]) {
            PUSH(unfolder->job, named, slot);
        }
    }
    return named;
}

static Slots key_slots(Unfolder *unfolder, const Scope *scope, const Selection *selection,
                       const Solutions *solutions)
{
    Slots keys = graph_slots(unfolder, scope, solutions);
    FOR_EACH (key, selection->keys) {
        slots_set(unfolder->job, &keys, key.variable, slots_get(solutions->slots, key.variable));
    }
    return keys;
}

/* The variables that an aggregate reads. */
typedef struct AggregateInput {
    Variable operand;
    Variable first; /* if it is ever bound, then where the operand's term first comes in its group */
} AggregateInput;

typedef VECTOR(AggregateInput) AggregateInputs;

static bool counts_distinct_solutions(const Formula *aggregate)
{
    return aggregate->distinct && aggregate->operands.count == 0;
}

/* Computes the keys and the aggregates' operands into variables, and lists the latter. */
static AggregateInputs prepare_groups(Unfolder *unfolder, const Scope *scope, const Selection *selection,
                                      Solutions *solutions)
{
    AggregateInputs operands = {0};
    FOR_EACH (aggregate, selection->aggregates) {
        Variable operand = unfolder_new_variable(unfolder);
        PUSH(unfolder->job, operands, (AggregateInput){operand, unfolder_new_variable(unfolder)});
        if (counts_distinct_solutions(aggregate.formula)) {
            Binding first =
                first_of_equals(unfolder->planner, solutions, named_slots(unfolder, scope, solutions));
            slots_set(unfolder->job, &solutions->slots, operand, first);
        }
    }
    FOR_EACH (key, selection->keys) {
        unfold_bind(unfolder, scope, solutions, key);
    }
    FOR_EACH (aggregate, selection->aggregates) {
        AggregateInput input = operands.items[aggregate_at];
        if (aggregate.formula->operands.count > 0) {
            unfold_bind(unfolder, scope, solutions,
                        (Assignment){input.operand, aggregate.formula->operands.items[0]});
        }
        Binding operand = slots_get(solutions->slots, input.operand);
        if (aggregation_needs_firsts(unfolder->planner, aggregate.formula, operand)) {
            Slots slots = key_slots(unfolder, scope, selection, solutions);
            slots_set(unfolder->job, &slots, input.operand, operand);
            Binding first = first_of_equals(unfolder->planner, solutions, slots);
            slots_set(unfolder->job, &solutions->slots, input.first, first);
        }
    }
    return operands;
}

static Solutions aggregate_groups(Unfolder *unfolder, const Selection *selection, const Solutions *members,
                                  Slots keys, AggregateInputs operands)
{
    Planner *planner = unfolder->planner;
    Carrier carrier = carrier_new(planner, &members->block);
    Select *select = carrier.select;
    select->mode = selection->keys.count + keys.count > 0 ? SELECT_GROUPS : SELECT_TOTAL;
    carrier_group_by(planner, &carrier, keys);
    if (select->mode == SELECT_GROUPS && select->outputs.count == 0) {
        PUSH(unfolder->job, select->outputs, expr_integer(planner, 1));
    }
    VECTOR(const Aggregation *) aggregations = {0};
    FOR_EACH (aggregate, selection->aggregates) {
        Formula *formula = job_copy(unfolder->job, aggregate.formula, 1, sizeof *formula);
        Binding operand = slots_get(members->slots, operands.items[aggregate_at].operand);
        Binding first = slots_get(members->slots, operands.items[aggregate_at].first);
        const Expr *is_first = first.variants.count > 0 ? binding_is_bound(planner, first) : NULL;
        bool counts_rows = formula->operands.count == 0 && !formula->distinct;
        formula->distinct &= formula->operands.count > 0;
        PUSH(unfolder->job, aggregations,
             aggregation_begin(planner, formula, counts_rows ? NULL : &operand, is_first, &select->outputs));
    }
    Solutions groups = carrier_read(planner, &carrier);
    FOR_EACH (aggregation, aggregations) {
        slots_set(unfolder->job, &groups.slots, selection->aggregates.items[aggregation_at].variable,
                  aggregation_read(planner, aggregation, groups.block.inputs.items[0]));
    }
    return groups;
}

/* Without GROUP BY there is a group in each graph, even one where nothing matches. */
static Solutions add_empty_groups(Unfolder *unfolder, const Scope *scope, const Selection *selection,
                                  Solutions groups, AggregateInputs operands)
{
    Planner *planner = unfolder->planner;
    Solutions none = solutions_none(planner);
    Solutions total = aggregate_groups(unfolder, selection, &none, (Slots){0}, operands);
    Solutions graphs = unfold_start(unfolder, scope);
    solutions_left_join(planner, NULL, &graphs, &groups, expr_boolean(planner, true));
    const Expr *unmatched = expr_not(planner, expr_matched(planner, LAST(graphs.block.optionals)->id));
    solutions_left_join(planner, NULL, &graphs, &total, unmatched);
    return graphs;
}

static Solutions group(Unfolder *unfolder, const Scope *scope, const Selection *selection,
                       Solutions solutions)
{
    AggregateInputs operands = prepare_groups(unfolder, scope, selection, &solutions);
    Slots keys = key_slots(unfolder, scope, selection, &solutions);
    Solutions groups = aggregate_groups(unfolder, selection, &solutions, keys, operands);
    if (scope_graph_variable(scope) && selection->keys.count == 0) {
        groups = add_empty_groups(unfolder, scope, selection, groups, operands);
    }
    block_filter(unfolder->planner, &groups.block,
                 formulas_hold(unfolder, scope, &groups, selection->having));
    return groups;
}

static SortKeys sort_keys(Unfolder *unfolder, const Scope *scope, const Selection *selection,
                          const Solutions *solutions)
{
    SortKeys keys = {0};
    FOR_EACH (condition, selection->order) {
        operator_sort_keys(unfolder->planner, formula_value(unfolder, scope, solutions, condition.formula),
                           condition.descending, &keys);
    }
    return keys;
}

static bool reads_only(Job *job, const Formula *formula, Indexes variables)
{
    job_step(job);
    if (formula->op == OP_NODE && formula->node.kind == NODE_VARIABLE) {
        bool listed = false;
        FOR_EACH (variable, variables) {
            listed |= variable == formula->node.variable;
        }
        return listed;
    }
    bool only = formula->op != OP_EXISTS;
    FOR_EACH (operand, formula->operands) {
        only = only && reads_only(job, operand, variables);
    }
    return only;
}

/* DISTINCT under an order that reads other variables: each solution stands where it first came. */
static Sequence keep_first_places(Unfolder *unfolder, Solutions solutions, SortKeys order, Indexes shown)
{
    Planner *planner = unfolder->planner;
    const Expr *place = place_among(planner, (Slots){0}, order);
    solutions.slots = slots_project(unfolder->job, solutions.slots, shown);
    solutions_fence(planner, &solutions, &place);
    Carrier carrier = carrier_new(planner, &solutions.block);
    carrier.select->mode = SELECT_GROUPS;
    PUSH(unfolder->job, carrier.select->outputs, expr_aggregate(planner, AGGREGATE_MIN, false, place, NULL));
    carrier_group_by(planner, &carrier, solutions.slots);
    if (carrier.select->outputs.count == 1) {
        PUSH(unfolder->job, carrier.select->outputs, expr_integer(planner, 1));
    }
    Sequence sequence = {.solutions = carrier_read(planner, &carrier)};
    PUSH(unfolder->job, sequence.order,
         (SortKey){.value = expr_column(planner, sequence.solutions.block.inputs.items[0], 0)});
    return sequence;
}

static Sequence order_and_project(Unfolder *unfolder, const Scope *scope, const Selection *selection,
                                  Solutions solutions)
{
    Indexes shown = CLONE(unfolder->job, selection->projection);
    if (scope_graph_variable(scope)) {
        PUSH(unfolder->job, shown, *scope_graph_variable(scope));
    }
    bool order_is_shown = true;
    FOR_EACH (condition, selection->order) {
        order_is_shown = order_is_shown && reads_only(unfolder->job, condition.formula, shown);
    }
    if (selection->distinct && !order_is_shown) {
        return keep_first_places(unfolder, solutions, sort_keys(unfolder, scope, selection, &solutions),
                                 shown);
    }
    if (selection->distinct) {
        Carrier carrier = carrier_new(unfolder->planner, &solutions.block);
        carrier.select->mode = SELECT_GROUPS;
        carrier_group_by(unfolder->planner, &carrier, slots_project(unfolder->job, solutions.slots, shown));
        solutions = carrier_read(unfolder->planner, &carrier);
    }
    Sequence sequence = {.solutions = solutions, .order = sort_keys(unfolder, scope, selection, &solutions)};
    sequence.solutions.slots = slots_project(unfolder->job, solutions.slots, shown);
    return sequence;
}

static Sequence slice_each_graph(Unfolder *unfolder, const Scope *scope, Sequence sequence)
{
    Planner *planner = unfolder->planner;
    Solutions *solutions = &sequence.solutions;
    const Expr *place = place_among(planner, graph_slots(unfolder, scope, solutions), sequence.order);
    solutions_fence(planner, solutions, &place);
    block_filter(planner, &solutions->block,
                 expr_less(planner, expr_integer(planner, (int64_t)sequence.offset), place));
    if (sequence.limited) {
        const Expr *last = expr_integer(planner, (int64_t)(sequence.offset + sequence.limit));
        block_filter(planner, &solutions->block, expr_less_equal(planner, place, last));
    }
    return (Sequence){.solutions = *solutions};
}

Sequence unfold_selection(Unfolder *unfolder, const Scope *scope, const Selection *selection)
{
    Planner *planner = unfolder->planner;
    Solutions solutions =
        solutions_union(planner, unfold_pattern(unfolder, scope, selection->where), (Slots){0});
    if (scope->outer.count > 0) {
        solutions.slots = slots_merge(planner, solutions.slots, scope->outer);
    }
    if (selection->grouped) {
        solutions = group(unfolder, scope, selection, solutions);
    } else {
        block_filter(planner, &solutions.block,
                     formulas_hold(unfolder, scope, &solutions, selection->having));
    }
    if (selection->values) {
        Solutions values = unfold_values(unfolder, &(Scope){.joined = solutions.slots}, selection->values);
        solutions_join(planner, unfolder->unfolding->trace, &solutions, &values);
    }
    FOR_EACH (assignment, selection->assignments) {
        unfold_bind(unfolder, scope, &solutions, assignment);
    }
    Sequence sequence = order_and_project(unfolder, scope, selection, solutions);
    sequence.limited = selection->limit != NULL;
    sequence.limit = selection->limit ? node_count(unfolder, *selection->limit, "LIMIT") : 0;
    sequence.offset = selection->offset ? node_count(unfolder, *selection->offset, "OFFSET") : 0;
    bool sliced = sequence.limited || sequence.offset > 0;
    return sliced && scope_graph_variable(scope) ? slice_each_graph(unfolder, scope, sequence) : sequence;
}

Select *sequence_select(Planner *planner, const Sequence *sequence)
{
    Select *select = select_new(planner);
    *select = (Select){.block = sequence->solutions.block,
                       .order = sequence->order,
                       .limited = sequence->limited,
                       .limit = sequence->limit,
                       .offset = sequence->offset};
    return select;
}

Solutions sequence_solutions(Planner *planner, const Sequence *sequence)
{
    if (!sequence->limited && sequence->offset == 0) {
        return sequence->solutions;
    }
    Carrier carrier = {.select = sequence_select(planner, sequence)};
    carrier_add(planner, &carrier, sequence->solutions.slots, false);
    return carrier_read(planner, &carrier);
}
