/* Compiling an ontology into the mapping, so that queries need no reasoning. */
#include "mapping/ontology.h"

#include <string.h>

/* An entity that a rule's term implies, when the term is one of these IRIs. */
typedef struct Consequence {
    const Entity *entity;
    Exprs triggers;
} Consequence;

typedef struct Consequences {
    VECTOR(Consequence *) all;
    Map by_entity;
} Consequences;

/* All the ancestors of `cause`, bar the one that the rule makes already. */
static void add_consequences(Planner *planner, Consequences *found, Entity *cause)
{
    Job *job = planner->job;
    const Expr *trigger = expr_text(planner, cause->name->term.text);
    Entities ancestors = entity_ancestors(job, cause);
    FOR_EACH (ancestor, ancestors) {
        if (ancestor == cause || ancestor->kind == ENTITY_SUBJECTS) {
            continue;
        }
        Consequence *consequence = map_get_address(&found->by_entity, ancestor);
        if (!consequence) {
            consequence = NEW(job, Consequence);
            consequence->entity = ancestor;
            map_put_address(job, &found->by_entity, ancestor, consequence);
            PUSH(job, found->all, consequence);
        }
        PUSH(job, consequence->triggers, trigger);
    }
}

/* Those of the vocabulary that the term may name. */
static Entities candidates(Planner *planner, const Vocabulary *vocabulary, const TermMap *term)
{
    Entities found = {0};
    const char *iri = term_map_iri(term);
    if (iri) {
        Entity *entity = map_get(&vocabulary->by_iri, iri);
        if (entity) {
            PUSH(planner->job, found, entity);
        }
    } else if (term->kind == TERM_IRI) {
        FOR_EACH (entity, vocabulary->all) {
            const Expr *name = expr_text(planner, entity->name->term.text);
            if (!expr_is_never_true(expr_equal(planner, term->value, name))) {
                PUSH(planner->job, found, entity);
            }
        }
    }
    return found;
}

static const Expr *is_triggered(Planner *planner, const TermMap *term, const Consequence *consequence)
{
    return term_map_iri(term) ? expr_boolean(planner, true)
                              : expr_in(planner, term->value, consequence->triggers);
}

/* The rule on the rows where it makes the term. */
static Rule where_present(Planner *planner, Rule rule, Place place)
{
    const TermMap *term = &rule.terms[place];
    const Expr *present = expr_is_not_null(planner, term->value);
    return rule_restrict(
        planner, rule,
        term->language ? expr_and(planner, present, expr_is_not_null(planner, term->language)) : present);
}

/* Makes the rule's subject an instance of each class that `cause`, a term of the rule, implies. */
static void add_instances(Loader *loader, Rule rule, TermMap cause, const Consequences *classes)
{
    Planner *planner = loader->planner;
    rule.terms[PREDICATE] = term_map_of_iri(planner, RDF "type");
    FOR_EACH (consequence, classes->all) {
        rule.terms[OBJECT] = term_map_of_iri(planner, consequence->entity->name->term.text);
        loader_add_rule(loader, rule_restrict(planner, rule, is_triggered(planner, &cause, consequence)));
    }
}

static void saturate_class(Loader *loader, const Ontology *ontology, Rule rule)
{
    Planner *planner = loader->planner;
    const Expr *is_type = expr_equal(planner, rule.terms[PREDICATE].value, expr_text(planner, RDF "type"));
    if (expr_is_never_true(is_type)) {
        return;
    }
    Consequences classes = {0};
    Entities named = candidates(planner, &ontology->classes, &rule.terms[OBJECT]);
    FOR_EACH (class, named) {
        add_consequences(planner, &classes, class);
    }
    add_instances(loader, rule_restrict(planner, rule, is_type), rule.terms[OBJECT], &classes);
}

static Rule inverted(Rule rule)
{
    TermMap subject = rule.terms[SUBJECT];
    rule.terms[SUBJECT] = rule.terms[OBJECT];
    rule.terms[OBJECT] = subject;
    return rule;
}

static void add_superproperties(Loader *loader, const Ontology *ontology, Rule rule,
                                const Consequences *roles)
{
    Planner *planner = loader->planner;
    FOR_EACH (consequence, roles->all) {
        if (consequence->entity->is_inverse && rule.terms[OBJECT].kind == TERM_LITERAL) {
            continue;
        }
        Rule implied = rule_restrict(planner, consequence->entity->is_inverse ? inverted(rule) : rule,
                                     is_triggered(planner, &rule.terms[PREDICATE], consequence));
        implied.terms[PREDICATE] = term_map_of_iri(planner, consequence->entity->name->term.text);
        loader_add_rule(loader, implied);
        saturate_class(loader, ontology, implied); /* the property may be rdf:type */
    }
}

static void saturate_property(Loader *loader, const Ontology *ontology, Rule rule)
{
    Planner *planner = loader->planner;
    Consequences roles = {0};
    Consequences domains = {0};
    Consequences ranges = {0};
    Entities named = candidates(planner, &ontology->properties, &rule.terms[PREDICATE]);
    FOR_EACH (role, named) {
        add_consequences(planner, &roles, role);
        add_consequences(planner, &domains, role->subjects);
        add_consequences(planner, &ranges, role->inverse->subjects);
    }
    add_superproperties(loader, ontology, rule, &roles);
    if (domains.all.count > 0) {
        add_instances(loader, where_present(planner, rule, OBJECT), rule.terms[PREDICATE], &domains);
    }
    if (ranges.all.count > 0 && rule.terms[OBJECT].kind != TERM_LITERAL) {
        add_instances(loader, where_present(planner, inverted(rule), OBJECT), rule.terms[PREDICATE], &ranges);
    }
}

static void warn_of_unused_axioms(Loader *loader, const char *path, const Ontology *ontology)
{
    Text kinds = {.job = loader->job};
    size_t total = 0;
    FOR_EACH (unused, ontology->unused) {
        text_add_format(&kinds, "%s%zu %s", unused_at > 0 ? ", " : "", unused.count, unused.kind);
        total += unused.count;
    }
    if (total > 0) {
        PUSH(loader->job, loader->mapping->warnings,
             string_format(loader->job, "%s: %zu %s not used, or only in part: %s", path, total,
                           total == 1 ? "axiom is" : "axioms are", text_string(&kinds)));
    }
}

typedef struct OntologyFile {
    const char *text, *base_iri;
    size_t length;
    Document *document;
} OntologyFile;

static void parse_rdf(Job *job, void *context)
{
    OntologyFile *file = context;
    file->document = document_parse(job, file->text, file->length, file->base_iri);
}

/* OWL/XML can pass for RDF/XML that says nothing. */
static void parse_file(Job *job, void *context)
{
    const OntologyFile *file = context;
    bool is_owl_xml = strstr(file->text, "</Declaration>") && !strstr(file->text, "RDF>");
    if (!is_owl_xml && job_try(job, parse_rdf, context)) {
        return;
    }
    if (is_owl_xml || strstr(file->text, "\nOntology(") || strstr(file->text, "\nOntology: <")) {
        job_fail(job, STATE_SYNTAX,
                 "this is OWL/XML, functional or Manchester syntax: save it as Turtle or RDF/XML");
    }
    job_rethrow(job);
}

void ontology_apply(Loader *loader, const char *path, const char *text, size_t length)
{
    OntologyFile file = {.text = text, .base_iri = loader->base_iri, .length = length};
    if (!problems_try(loader->job, loader->problems, path, parse_file, &file)) {
        return;
    }
    if (file.document->vertices.count == 0) {
        PUSH(loader->job, loader->mapping->warnings,
             string_format(loader->job, "%s: the ontology is empty", path));
    }
    const Ontology *ontology = ontology_read(loader->job, file.document);
    warn_of_unused_axioms(loader, path, ontology);
    ontology_add_facts(loader, ontology);
    Rules stated = loader->mapping->rules;
    FOR_EACH (rule, stated) {
        saturate_class(loader, ontology, *rule);
        saturate_property(loader, ontology, *rule);
    }
}
