/* The query forms (SPARQL 1.1, section 16). */
#include "unfold/unfolder.h"

static void survey_pattern(Unfolder *unfolder, const Pattern *pattern);

static void survey_formula(Unfolder *unfolder, const Formula *formula)
{
    job_step(unfolder->job);
    FOR_EACH (operand, formula->operands) {
        survey_formula(unfolder, operand);
    }
    if (formula->pattern) {
        survey_pattern(unfolder, formula->pattern);
    }
}

static void survey_node(Unfolder *unfolder, Node node)
{
    if (node.kind == NODE_VARIABLE) {
        unfolder->uses[node.variable]++;
    }
}

/* Counts the variables' uses, and refuses SERVICE even where narrowing would never reach it. */
static void survey_pattern(Unfolder *unfolder, const Pattern *pattern)
{
    job_step(unfolder->job);
    if (pattern->kind == PATTERN_SERVICE) {
        refuse_service(unfolder, pattern);
    }
    FOR_EACH (triple, pattern->triples) {
        survey_node(unfolder, triple.subject);
        survey_node(unfolder, triple.object);
    }
    FOR_EACH (part, pattern->parts) {
        survey_pattern(unfolder, part);
    }
    FOR_EACH (filter, pattern->filters) {
        survey_formula(unfolder, filter);
    }
    if (pattern->formula) {
        survey_formula(unfolder, pattern->formula);
    }
    if (pattern->inner || pattern->selection) {
        survey_pattern(unfolder, pattern->inner ? pattern->inner : pattern->selection->where);
    }
}

static void add_column(Job *job, Answer *answer, const char *name, Binding binding)
{
    PUSH(job, answer->names, name);
    PUSH(job, answer->columns, binding);
}

static Answer select_answer(Unfolder *unfolder, const Sequence *sequence)
{
    Answer answer = {.select = sequence_select(unfolder->planner, sequence)};
    FOR_EACH (variable, unfolder->query->selection.projection) {
        add_column(unfolder->job, &answer, unfolder->query->variables.items[variable],
                   slots_get(sequence->solutions.slots, variable));
    }
    return answer;
}

static Answer ask_answer(Planner *planner, Solutions solutions)
{
    Answer answer = {.select = select_new(planner)};
    const Expr *found = expr_exists(planner, carrier_new(planner, &solutions.block).select);
    add_column(planner->job, &answer, "ask", binding_of_condition(planner, found));
    return answer;
}

/* Three new variables, for the triples of an answer. */
static Triple new_triple(Unfolder *unfolder)
{
    Triple triple = {.subject = variable_node(unfolder_new_variable(unfolder))};
    triple.predicate = variable_node(unfolder_new_variable(unfolder));
    triple.object = variable_node(unfolder_new_variable(unfolder));
    return triple;
}

static Answer graph_answer(Planner *planner, Solutions triples, Triple names)
{
    Answer answer = {.select = carrier_new(planner, &triples.block).select};
    add_column(planner->job, &answer, "subject", slots_get(triples.slots, names.subject.variable));
    add_column(planner->job, &answer, "predicate", slots_get(triples.slots, names.predicate.variable));
    add_column(planner->job, &answer, "object", slots_get(triples.slots, names.object.variable));
    return answer;
}

static Node node_at(Triple triple, Place place)
{
    return (Node[]){triple.subject, triple.predicate, triple.object}[place];
}

static bool is_blank_node(Node node)
{
    return node.kind == NODE_TERM && node.term->kind == TERM_BLANK;
}

static Binding template_term(Unfolder *unfolder, const Solutions *solutions, Node node)
{
    Planner *planner = unfolder->planner;
    if (!is_blank_node(node)) {
        return node.kind == NODE_VARIABLE ? slots_get(solutions->slots, node.variable)
                                          : node_binding(unfolder, node);
    }
    const char *pieces[] = {string_format(unfolder->job, "new %s ", node.term->text), ""};
    const Expr *label = expr_template(planner, (Strings){pieces, 2, 0}, EXPRS(solutions->number), false);
    return binding_of_variant(
        planner, (Variant){.kind = TERM_BLANK, .guard = expr_boolean(planner, true), .value = label});
}

/* Joins the solutions with the numbers of the template's triples, so that the pattern is read once. */
static const Expr *triple_number(Planner *planner, Solutions *solutions, size_t count)
{
    if (count < 2) {
        return expr_integer(planner, 0);
    }
    Exprs *rows = NEW_ARRAY(planner->job, Exprs, count);
    for (size_t i = 0; i < count; i++) {
        PUSH(planner->job, rows[i], expr_integer(planner, (int64_t)i));
    }
    const Relation *numbers = relation_values(planner, rows, count);
    PUSH(planner->job, solutions->block.inputs, numbers);
    return expr_column(planner, numbers, 0);
}

static Binding constructed_term(Unfolder *unfolder, const Solutions *solutions, const Expr *number,
                                Place place)
{
    Planner *planner = unfolder->planner;
    Binding all = {0};
    FOR_EACH (triple, unfolder->query->construct) {
        const Expr *chosen = expr_equal(planner, number, expr_integer(planner, (int64_t)triple_at));
        Binding term =
            binding_restrict(planner, template_term(unfolder, solutions, node_at(triple, place)), chosen);
        FOR_EACH (variant, term.variants) {
            if (place == OBJECT || variant.kind == TERM_IRI ||
                (place == SUBJECT && variant.kind == TERM_BLANK)) {
                binding_add(planner, &all, variant);
            }
        }
    }
    return binding_compact(planner, all);
}

static Answer construct_answer(Unfolder *unfolder, Solutions solutions)
{
    Planner *planner = unfolder->planner;
    solutions.number = NULL;
    FOR_EACH (triple, unfolder->query->construct) {
        if (is_blank_node(triple.subject) || is_blank_node(triple.object)) {
            solutions_count_off(planner, &solutions);
        }
    }
    const Expr *number = triple_number(planner, &solutions, unfolder->query->construct.count);
    Triple names = new_triple(unfolder);
    Solutions triples = {.block = solutions.block};
    for (Place place = SUBJECT; place <= OBJECT; place++) {
        Binding term = constructed_term(unfolder, &solutions, number, place);
        block_filter(planner, &triples.block, binding_is_bound(planner, term));
        term.certain = true;
        slots_set(unfolder->job, &triples.slots, node_at(names, place).variable, term);
    }
    return graph_answer(planner, solutions_distinct(planner, (Alternatives){&triples, 1, 0}), names);
}

static Solutions describe_variable(Unfolder *unfolder, const Solutions *solutions, Binding resource,
                                   Triple names)
{
    Planner *planner = unfolder->planner;
    Solutions described = {.block = block_copy(planner, &solutions->block)};
    block_filter(planner, &described.block, binding_is_bound(planner, resource));
    resource.certain = true;
    slots_set(unfolder->job, &described.slots, names.subject.variable, resource);
    Scope scope = {.joined = described.slots, .copies = 1};
    Solutions triples =
        solutions_union(planner, unfold_triples(unfolder, &scope, (Triples){&names, 1, 0}), (Slots){0});
    solutions_join(planner, unfolder->unfolding->trace, &described, &triples);
    return described;
}

/* A resource is described by the triples that it is the subject of. */
static Answer describe_answer(Unfolder *unfolder, const Solutions *solutions)
{
    Triple names = new_triple(unfolder);
    Alternatives descriptions = {0};
    Binding constants = {0};
    bool may_be_any = false; /* for a marker that has no value yet */
    FOR_EACH (node, unfolder->query->describe) {
        bool is_variable = node.kind == NODE_VARIABLE;
        Binding resource =
            is_variable ? slots_get(solutions->slots, node.variable) : node_binding(unfolder, node);
        may_be_any |= node_is_unknown(unfolder, node);
        if (!is_variable) {
            PUSH_ALL(unfolder->job, constants.variants, resource.variants);
        } else if (resource.variants.count > 0) {
            PUSH(unfolder->job, descriptions, describe_variable(unfolder, solutions, resource, names));
        }
    }
    if (constants.variants.count > 0) {
        Match match = match_new(unfolder, &(Scope){0}, &names);
        if (!may_be_any) {
            match_among(unfolder, &match, SUBJECT, constants);
        }
        PUSH(unfolder->job, descriptions, match_unfold(unfolder, &match));
    }
    return graph_answer(unfolder->planner, solutions_distinct(unfolder->planner, descriptions), names);
}

Answer unfold_query(Unfolding *unfolding, const Query *query)
{
    Job *job = unfolding->planner->job;
    Unfolder unfolder = {.unfolding = unfolding,
                         .planner = unfolding->planner,
                         .job = job,
                         .query = query,
                         .variable_count = query->variables.count,
                         .uses = NEW_ARRAY(job, size_t, query->variables.count)};
    survey_pattern(&unfolder, query->selection.where);
    Sequence sequence = unfold_selection(&unfolder, &(Scope){.copies = 1}, &query->selection);
    if (query->form == FORM_SELECT) {
        return select_answer(&unfolder, &sequence);
    }
    Solutions solutions = sequence_solutions(unfolding->planner, &sequence);
    if (query->form == FORM_ASK) {
        return ask_answer(unfolding->planner, solutions);
    }
    return query->form == FORM_CONSTRUCT ? construct_answer(&unfolder, solutions)
                                         : describe_answer(&unfolder, &solutions);
}
