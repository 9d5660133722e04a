/* One triple pattern: the union of the rules that make its triples, each triple once. */
#include "mapping/listed.h"
#include "plan/walk.h"
#include "unfold/shape.h"
#include "unfold/unfolder.h"

Variant rule_shape(const Rule *rule, Place place)
{
    const TermMap *term = &rule->terms[place];
    return (Variant){
        .kind = term->kind, .datatype = term->datatype, .value = term->value, .language = term->language};
}

static void warn_of_unknown(Unfolder *unfolder, const char *kind, const char *iri, Strings known)
{
    Strings *warnings = &unfolder->unfolding->warnings;
    const char *start = string_format(unfolder->job, "the mapping never makes the %s <%s>", kind, iri);
    bool said = warnings->count >= 20;
    FOR_EACH (warning, *warnings) {
        said |= string_starts_with(warning, start);
    }
    if (!said) {
        const char *nearest = string_nearest(iri, known.items, known.count);
        PUSH(unfolder->job, *warnings,
             nearest ? string_format(unfolder->job, "%s; did you mean <%s>?", start, nearest) : start);
    }
}

static Rules indexed_rules(Unfolder *unfolder, const Term *predicate, const Term *object)
{
    const Mapping *mapping = unfolder->unfolding->mapping;
    if (!predicate || predicate->kind != TERM_IRI) {
        return mapping->rules;
    }
    bool is_class = object && object->kind == TERM_IRI && string_equal(predicate->text, RDF "type");
    const Rules *named = is_class ? map_get(&mapping->by_class, object->text)
                                  : map_get(&mapping->by_predicate, predicate->text);
    Rules rules = {0};
    if (named) {
        PUSH_ALL(unfolder->job, rules, *named);
    }
    if (is_class) {
        PUSH_ALL(unfolder->job, rules, mapping->any_class);
    }
    PUSH_ALL(unfolder->job, rules, mapping->any_predicate);
    if (rules.count == 0 && is_class) {
        warn_of_unknown(unfolder, "class", object->text, mapping->classes);
    } else if (rules.count == 0) {
        warn_of_unknown(unfolder, "property", predicate->text, mapping->predicates);
    }
    return rules;
}

static Binding graph_names(Unfolder *unfolder, Strings iris, const Term *only)
{
    Binding names = {0};
    FOR_EACH (iri, iris) {
        if (!only || string_equal(only->text, iri)) {
            PUSH(unfolder->job, names.variants,
                 variant_of_term(unfolder->planner, term_iri(unfolder->job, iri)));
        }
    }
    return names;
}

static bool has_dataset(const Query *query)
{
    return query->from.count + query->from_named.count > 0;
}

static bool rule_fits(Unfolder *unfolder, const Match *match, const Rule *rule, bool named)
{
    if ((rule->terms[GRAPH].value != NULL) != named) {
        return false;
    }
    for (Place place = SUBJECT; place < PLACE_COUNT; place++) {
        Binding allowed = match->constants[place];
        Variant shape = rule_shape(rule, place);
        if (allowed.variants.count > 0 &&
            !shapes_admit(unfolder->planner, allowed.variants.items, allowed.variants.count, &shape)) {
            return false;
        }
    }
    return true;
}

static void find_rules(Unfolder *unfolder, Match *match, const Term *const *terms, bool named)
{
    Rules rules = indexed_rules(unfolder, terms[PREDICATE], terms[OBJECT]);
    FOR_EACH (rule, rules) {
        if (!rule_fits(unfolder, match, rule, named)) {
            continue;
        }
        Rules listed = {0};
        if (!listed_select(unfolder->planner, rule, terms, &listed)) {
            PUSH(unfolder->job, match->rules, rule);
        }
        FOR_EACH (triple_rule, listed) {
            if (rule_fits(unfolder, match, triple_rule, named)) {
                PUSH(unfolder->job, match->rules, triple_rule);
            }
        }
    }
}

Match match_new(Unfolder *unfolder, const Scope *scope, const Triple *triple)
{
    const Query *query = unfolder->query;
    Node graph = scope->graph ? *scope->graph : (Node){.kind = NODE_UNDEFINED};
    Match match = {.nodes = {triple->subject, triple->predicate, triple->object, graph}};
    const Term *terms[PLACE_COUNT] = {0};
    for (Place place = SUBJECT; place < PLACE_COUNT; place++) {
        Node *node = &match.nodes[place];
        node->kind = node_is_unknown(unfolder, *node) ? NODE_UNDEFINED : node->kind;
        if (node->kind != NODE_VARIABLE && node->kind != NODE_UNDEFINED) {
            terms[place] = node_term(unfolder, *node);
            if (!terms[place]) {
                return match;
            }
            match.constants[place] = binding_of_term(unfolder->planner, terms[place]);
        }
    }
    if (has_dataset(query)) {
        match.constants[GRAPH] =
            graph_names(unfolder, scope->graph ? query->from_named : query->from, terms[GRAPH]);
        if (match.constants[GRAPH].variants.count == 0) {
            return match;
        }
    }
    find_rules(unfolder, &match, terms, scope->graph || has_dataset(query));
    if (terms[PREDICATE] && match.rules.count > 0) {
        node_suggest_type(unfolder, triple->object, match.rules.items[0]->terms[OBJECT].datatype);
    }
    return match;
}

void match_among(Unfolder *unfolder, Match *match, Place place, Binding constants)
{
    Rules rules = match->rules;
    match->constants[place] = constants;
    match->rules = (Rules){0};
    FOR_EACH (rule, rules) {
        if (rule_fits(unfolder, match, rule, rule->terms[GRAPH].value != NULL)) {
            PUSH(unfolder->job, match->rules, rule);
        }
    }
}

static void match_place(Planner *planner, const Match *match, Place place, Variant made, Solutions *solutions)
{
    block_filter(planner, &solutions->block, expr_is_not_null(planner, made.value));
    if (made.language) {
        block_filter(planner, &solutions->block, expr_is_not_null(planner, made.language));
    }
    made.guard = expr_boolean(planner, true);
    Binding binding = binding_of_variant(planner, made);
    if (match->constants[place].variants.count > 0) {
        block_filter(planner, &solutions->block,
                     bindings_same_term(planner, binding, match->constants[place]));
    }
    if (match->nodes[place].kind != NODE_VARIABLE) {
        return;
    }
    Binding earlier = slots_get(solutions->slots, match->nodes[place].variable);
    if (earlier.variants.count > 0) {
        block_filter(planner, &solutions->block, bindings_same_term(planner, earlier, binding));
    } else {
        slots_set(planner->job, &solutions->slots, match->nodes[place].variable, binding);
    }
}

static Solutions apply_rule(Planner *planner, const Match *match, const Rule *rule)
{
    Cloner cloner = {.planner = planner};
    Solutions solutions = {.block = clone_block(&cloner, rule->block)};
    reliance_add_premises(planner->job, &planner->reliance, rule->premises);
    for (Place place = SUBJECT; place < PLACE_COUNT; place++) {
        Variant made = rule_shape(rule, place);
        bool is_settled = made.value && made.value->kind == EXPR_CONSTANT && !made.language &&
                          match->nodes[place].kind != NODE_VARIABLE;
        if (made.value && !is_settled) {
            made.value = clone_expr(&cloner, made.value);
            made.language = clone_expr(&cloner, made.language);
            match_place(planner, match, place, made, &solutions);
        }
    }
    return solutions;
}

static bool may_agree(Planner *planner, const Match *match, const Rule *left, const Rule *right)
{
    for (Place place = SUBJECT; place < PLACE_COUNT; place++) {
        Variant mine = rule_shape(left, place);
        Variant theirs = rule_shape(right, place);
        if (match->nodes[place].kind == NODE_VARIABLE && !variants_overlap(planner, &mine, &theirs)) {
            return false;
        }
    }
    return true;
}

/* Classes of rules, such that no two classes make the same solution. */
static size_t *rule_classes(Planner *planner, const Match *match)
{
    Job *job = planner->job;
    size_t *classes = classes_new(job, match->rules.count);
    bool by_predicate = match->nodes[PREDICATE].kind == NODE_VARIABLE;
    FOR_EACH (rule, match->rules) {
        by_predicate &= rule->terms[PREDICATE].value->kind == EXPR_CONSTANT;
    }
    Map buckets = {0};
    Indexes only = {0};
    FOR_EACH (rule, match->rules) {
        const char *predicate = rule->terms[PREDICATE].value->text;
        Indexes *bucket = by_predicate ? map_get(&buckets, predicate) : &only;
        if (!bucket) {
            bucket = NEW(job, Indexes);
            map_put(job, &buckets, predicate, bucket);
        }
        job_step(job);
        FOR_EACH (other, *bucket) {
            if (classes_find(classes, other) != classes_find(classes, rule_at) &&
                may_agree(planner, match, rule, match->rules.items[other])) {
                classes_merge(classes, other, rule_at);
            }
        }
        PUSH(job, *bucket, rule_at);
    }
    return classes;
}

Solutions match_unfold(Unfolder *unfolder, const Match *match)
{
    Planner *planner = unfolder->planner;
    size_t *classes = rule_classes(planner, match);
    Alternatives *members = NEW_ARRAY(unfolder->job, Alternatives, match->rules.count);
    FOR_EACH (rule, match->rules) {
        Solutions made = apply_rule(planner, match, rule);
        size_t first = classes_find(classes, rule_at);
        if (!block_is_empty(&made.block)) {
            PUSH(unfolder->job, members[first], made);
        }
    }
    Alternatives disjoint = {0};
    for (size_t i = 0; i < match->rules.count; i++) {
        if (members[i].count > 0) {
            PUSH(unfolder->job, disjoint, solutions_distinct(planner, members[i]));
        }
    }
    return solutions_union(planner, disjoint, (Slots){0});
}

/* A graph that FROM NAMED lists is there even if it is empty; any other is there if it has a triple. */
static Solutions listed_graphs(Unfolder *unfolder, Node graph)
{
    const Term *only = graph.kind == NODE_VARIABLE ? NULL : node_term(unfolder, graph);
    if (!only && graph.kind != NODE_VARIABLE && !node_is_unknown(unfolder, graph)) {
        return solutions_none(unfolder->planner);
    }
    Binding names = graph_names(unfolder, unfolder->query->from_named, only);
    Alternatives graphs = {0};
    FOR_EACH (name, names.variants) {
        Solutions one = {0};
        if (graph.kind == NODE_VARIABLE) {
            slots_set(unfolder->job, &one.slots, graph.variable, binding_of_variant(unfolder->planner, name));
        }
        PUSH(unfolder->job, graphs, one);
    }
    return solutions_distinct(unfolder->planner, graphs);
}

Solutions unfold_start(Unfolder *unfolder, const Scope *scope)
{
    if (!scope->graph) {
        return (Solutions){0};
    }
    if (has_dataset(unfolder->query)) {
        return listed_graphs(unfolder, *scope->graph);
    }
    Node any = {.kind = NODE_UNDEFINED};
    Match match = match_new(unfolder, scope, &(Triple){.subject = any, .predicate = any, .object = any});
    return match_unfold(unfolder, &match);
}
