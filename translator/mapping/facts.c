/* An ontology's own triples as rules: one over a table of constants for each predicate, class and shape.
 * IRIs are split after their namespace, so that patterns which join them with the data's are seen to be
 * empty. */
#include "mapping/ontology.h"
#include "rdf/iri.h"

#include <string.h>

/* Past this many, as with links to all over the web, an IRI is kept whole. */
enum { MOST_NAMESPACES = 16 };

/* A term as what its whole group shares, and the rest. */
typedef struct Split {
    TermMap shape; /* without a value */
    const char *namespace;
    const Expr *rest;
} Split;

typedef struct Group {
    const Vertex *predicate;
    Split subject, object;
    VECTOR(Exprs) rows;
} Group;

typedef struct Facts {
    Planner *planner;
    Strings namespaces;
    Split *splits; /* by vertex; without a rest until needed */
    VECTOR(Group *) groups;
    Map by_shape;
} Facts;

static const char *namespace_of(Facts *facts, const char *iri)
{
    Job *job = facts->planner->job;
    const char *local = iri_local_name(iri);
    size_t length = (size_t)(local - iri);
    if (!string_equal(iri_encode(job, local), local)) {
        return NULL;
    }
    FOR_EACH (namespace, facts->namespaces) {
        if (strncmp(namespace, iri, length) == 0 && !namespace[length]) {
            return namespace;
        }
    }
    if (facts->namespaces.count == MOST_NAMESPACES) {
        return NULL;
    }
    PUSH(job, facts->namespaces, string_slice(job, iri, length));
    return LAST(facts->namespaces);
}

static Split split(Facts *facts, const Vertex *vertex)
{
    Planner *planner = facts->planner;
    const Term *term = &vertex->term;
    Split parts = {.shape = {term->kind, term->datatype, NULL,
                             term->language ? expr_text(planner, term->language) : NULL}};
    if (term->kind == TERM_BLANK) {
        parts.namespace = "ontology";
        parts.rest = expr_integer(planner, (int64_t)vertex->number);
    } else {
        parts.namespace = term->kind == TERM_IRI ? namespace_of(facts, term->text) : NULL;
        parts.rest = expr_text(planner, term->text + (parts.namespace ? strlen(parts.namespace) : 0));
    }
    return parts;
}

static Split split_once(Facts *facts, const Vertex *vertex)
{
    Split *known = &facts->splits[vertex->number];
    if (!known->rest) {
        *known = split(facts, vertex);
    }
    return *known;
}

static bool same_shape(const Split *left, const Split *right)
{
    return left->shape.kind == right->shape.kind && string_equal(left->namespace, right->namespace) &&
           string_equal(left->shape.datatype, right->shape.datatype) &&
           left->shape.language == right->shape.language && left->shape.value == right->shape.value;
}

static bool same_group(const void *left, const void *right)
{
    const Group *one = left;
    const Group *other = right;
    return one->predicate == other->predicate && same_shape(&one->subject, &other->subject) &&
           same_shape(&one->object, &other->object);
}

static void add_fact(Facts *facts, const Vertex *subject, Arc arc)
{
    Job *job = facts->planner->job;
    job_step(job);
    Group wanted = {.predicate = arc.predicate,
                    .subject = split_once(facts, subject),
                    .object = split_once(facts, arc.object)};
    uint64_t hash = hash_string(arc.predicate->number, arc.object->term.datatype);
    hash = hash_number(hash, (uintptr_t)wanted.object.shape.language);
    if (vertex_is(arc.predicate, RDF "type") && arc.object->term.kind == TERM_IRI) {
        wanted.object.shape.value = expr_text(facts->planner, arc.object->term.text);
        hash = hash_number(hash, arc.object->number);
    }
    Group *group = map_get_hashed(&facts->by_shape, &wanted, hash, same_group);
    if (!group) {
        group = job_copy(job, &wanted, 1, sizeof wanted);
        map_put_hashed(job, &facts->by_shape, group, hash, same_group, group);
        PUSH(job, facts->groups, group);
    }
    Exprs row = EXPRS(wanted.subject.rest, wanted.object.rest);
    row.count -= wanted.object.shape.value != NULL;
    PUSH(job, group->rows, CLONE(job, row));
}

static TermMap join_again(Planner *planner, const Split *parts, const Expr *rest)
{
    TermMap term = parts->shape;
    const char *pieces[] = {parts->namespace, ""};
    term.value = parts->namespace
                     ? expr_template(planner, (Strings){pieces, COUNT_OF(pieces), 0}, EXPRS(rest), true)
                     : rest;
    return term;
}

static void add_group(Loader *loader, const Group *group)
{
    Planner *planner = loader->planner;
    Block *block = NEW(loader->job, Block);
    Exprs values = group->rows.items[0];
    if (group->rows.count > 1) {
        PUSH(loader->job, block->inputs, relation_values(planner, group->rows.items, group->rows.count));
        values = CLONE(loader->job, values);
        for (size_t i = 0; i < values.count; i++) {
            values.items[i] = expr_column(planner, block->inputs.items[0], i);
        }
    }
    Rule rule = {"the ontology", block, .terms = {[GRAPH] = {.kind = TERM_IRI}}};
    rule.terms[SUBJECT] = join_again(planner, &group->subject, values.items[0]);
    rule.terms[PREDICATE] = term_map_of_iri(planner, group->predicate->term.text);
    rule.terms[OBJECT] =
        values.count > 1 ? join_again(planner, &group->object, values.items[1]) : group->object.shape;
    loader_add_rule(loader, rule);
}

static void infer(Job *job, Document *document, const Entity *subject, const char *predicate,
                  const Entity *object)
{
    job_step(job);
    const Vertex *verb = document_vertex(job, document, (Term){.kind = TERM_IRI, .text = predicate});
    document_add(job, document, subject->name, verb, object->name);
}

/* The named classes above an entity, or the properties above a role. `equivalent` may be NULL. */
static void infer_hierarchy(Job *job, Document *document, Entity *entity, const char *below,
                            const char *equivalent)
{
    Entities ancestors = entity_ancestors(job, entity);
    FOR_EACH (ancestor, ancestors) {
        if (ancestor->kind == ENTITY_SUBJECTS) {
            continue;
        }
        if (!ancestor->is_inverse) {
            infer(job, document, entity, below, ancestor);
        }
        /* Its ancestors are among the entity's, so they take in the entity just if they are as many. */
        if (equivalent && ancestor != entity && entity_ancestors(job, ancestor).count == ancestors.count) {
            infer(job, document, entity, ancestor->is_inverse ? OWL "inverseOf" : equivalent, ancestor);
        }
    }
}

void ontology_add_facts(Loader *loader, const Ontology *ontology)
{
    Job *job = loader->job;
    Document *document = ontology->document;
    FOR_EACH (class, ontology->classes.all) {
        infer_hierarchy(job, document, class, RDFS "subClassOf", OWL "equivalentClass");
    }
    FOR_EACH (role, ontology->properties.all) {
        infer_hierarchy(job, document, role, RDFS "subPropertyOf", OWL "equivalentProperty");
        infer_hierarchy(job, document, role->subjects, RDFS "domain", NULL);
        infer_hierarchy(job, document, role->inverse->subjects, RDFS "range", NULL);
    }
    document_drop_repeats(job, document);
    Facts facts = {.planner = loader->planner, .splits = NEW_ARRAY(job, Split, document->vertices.count)};
    FOR_EACH (subject, document->vertices) { /* the ontology's own namespaces come first */
        if (subject->arcs.count > 0 && subject->term.kind == TERM_IRI) {
            split_once(&facts, subject);
        }
    }
    FOR_EACH (subject, document->vertices) {
        FOR_EACH (arc, subject->arcs) {
            add_fact(&facts, subject, arc);
        }
    }
    FOR_EACH (group, facts.groups) {
        add_group(loader, group);
    }
}
