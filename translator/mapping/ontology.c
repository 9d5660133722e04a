#include "mapping/ontology.h"

typedef struct Reader {
    Job *job;
    Ontology *ontology;
    const Vertex *subject, *object; /* of the triple being read */
    bool is_datatype_property;      /* the subject */
    Map opened; /* the parts of a class expression, which may share them or contain itself */
} Reader;

static void count_unused(const Reader *reader, const char *kind)
{
    Ontology *ontology = reader->ontology;
    FOR_EACH (unused, ontology->unused) {
        if (string_equal(unused.kind, kind)) {
            ontology->unused.items[unused_at].count++;
            return;
        }
    }
    PUSH(reader->job, ontology->unused, (UnusedAxioms){kind, 1});
}

static Entity *entity_new(Job *job, Entity entity)
{
    return job_copy(job, &entity, 1, sizeof entity);
}

static Entity *entity_named(Job *job, Vocabulary *vocabulary, Entity wanted)
{
    Entity *entity = map_get(&vocabulary->by_iri, wanted.name->term.text);
    if (!entity) {
        entity = entity_new(job, wanted);
        map_put(job, &vocabulary->by_iri, wanted.name->term.text, entity);
        PUSH(job, vocabulary->all, entity);
    }
    return entity;
}

static Entity *class_named(const Reader *reader, const Vertex *name)
{
    return entity_named(reader->job, &reader->ontology->classes,
                        (Entity){.kind = ENTITY_CLASS, .name = name});
}

/* role := IRI | [ owl:inverseOf IRI ]. NULL for anything else. */
static Entity *role_of(const Reader *reader, const Vertex *vertex)
{
    Job *job = reader->job;
    bool is_inverse = vertex && vertex->term.kind == TERM_BLANK;
    const Vertex *name = is_inverse ? vertex_object(vertex, OWL "inverseOf") : vertex;
    if (!name || name->term.kind != TERM_IRI) {
        return NULL;
    }
    Entity *role =
        entity_named(job, &reader->ontology->properties, (Entity){.kind = ENTITY_ROLE, .name = name});
    if (!role->inverse) {
        role->inverse =
            entity_new(job, (Entity){.kind = ENTITY_ROLE, .name = name, .is_inverse = true, .inverse = role});
        role->subjects = entity_new(job, (Entity){.kind = ENTITY_SUBJECTS, .name = name});
        role->inverse->subjects =
            entity_new(job, (Entity){.kind = ENTITY_SUBJECTS, .name = name, .is_inverse = true});
    }
    return is_inverse ? role->inverse : role;
}

static void include_role(const Reader *reader, Entity *part, Entity *whole)
{
    if (!part || !whole) {
        count_unused(reader, "malformed property axiom");
        return;
    }
    PUSH(reader->job, part->parents, whole);
    PUSH(reader->job, part->inverse->parents, whole->inverse);
    PUSH(reader->job, part->subjects->parents, whole->subjects);
    PUSH(reader->job, part->inverse->subjects->parents, whole->inverse->subjects);
}

static Vertices list_members(const Reader *reader, const Vertex *list)
{
    Vertices members = {0};
    const Vertex *first = NULL;
    while (list && (first = vertex_object(list, RDF "first")) &&
           members.count < reader->ontology->document->vertices.count) {
        PUSH(reader->job, members, first);
        list = vertex_object(list, RDF "rest");
    }
    return members;
}

static bool is_everything(const Vertex *class)
{
    return vertex_is(class, OWL "Thing") || vertex_is(class, RDFS "Literal") ||
           vertex_is(class, RDFS "Resource");
}

/* What a class expression is made with, such as "owl:allValuesFrom". */
static const char *construct_of(const Vertex *expression)
{
    static const char *const constructs[] = {"owl:someValuesFrom",
                                             "owl:allValuesFrom",
                                             "owl:hasValue",
                                             "owl:hasSelf",
                                             "owl:cardinality",
                                             "owl:minCardinality",
                                             "owl:maxCardinality",
                                             "owl:qualifiedCardinality",
                                             "owl:minQualifiedCardinality",
                                             "owl:maxQualifiedCardinality",
                                             "owl:intersectionOf",
                                             "owl:unionOf",
                                             "owl:complementOf",
                                             "owl:oneOf",
                                             "owl:onDatatype"};
    FOR_EACH (arc, expression->arcs) {
        const char *iri = arc.predicate->term.text;
        for (size_t i = 0; i < COUNT_OF(constructs) && string_starts_with(iri, OWL); i++) {
            if (string_equal(iri + sizeof OWL - 1, constructs[i] + sizeof "owl:" - 1)) {
                return constructs[i];
            }
        }
    }
    return "unknown class expression";
}

/* Appends entities that lie within the class expression, or with `above`, that include it. Returns the first
 * construct whose meaning they do not capture, or NULL. */
static const char *read_class(Reader *reader, const Vertex *class, bool above, Entities *entities)
{
    job_step(reader->job);
    if (class->term.kind == TERM_IRI) {
        PUSH(reader->job, *entities, class_named(reader, class));
        return !above && is_everything(class) ? "axiom about everything" : NULL;
    }
    const Vertex *list = vertex_object(class, above ? OWL "intersectionOf" : OWL "unionOf");
    if (list && map_get_address(&reader->opened, class)) {
        return NULL;
    }
    if (list) {
        map_put_address(reader->job, &reader->opened, class, class);
        const char *unused = NULL;
        Vertices members = list_members(reader, list);
        FOR_EACH (member, members) {
            const char *construct = read_class(reader, member, above, entities);
            unused = unused ? unused : construct;
        }
        return unused;
    }
    const Vertex *filler = vertex_object(class, OWL "someValuesFrom");
    const Entity *role = filler ? role_of(reader, vertex_object(class, OWL "onProperty")) : NULL;
    if (role && (above || is_everything(filler))) {
        PUSH(reader->job, *entities, role->subjects);
        return above ? "owl:someValuesFrom" : NULL; /* the value that must exist is not made up */
    }
    return construct_of(class);
}

static const char *include_all(Reader *reader, Entities parts, const Vertex *whole)
{
    Entities wholes = {0};
    reader->opened = (Map){0};
    const char *unused = read_class(reader, whole, true, &wholes);
    FOR_EACH (part, parts) {
        PUSH_ALL(reader->job, part->parents, wholes);
    }
    return unused;
}

static const char *include_class(Reader *reader, const Vertex *part, const Vertex *whole)
{
    Entities parts = {0};
    reader->opened = (Map){0};
    const char *unused_below = read_class(reader, part, false, &parts);
    const char *unused_above = include_all(reader, parts, whole);
    return unused_below ? unused_below : unused_above;
}

static void note_unused(const Reader *reader, const char *construct)
{
    if (construct) {
        count_unused(reader, construct);
    }
}

static void read_subclass(Reader *reader)
{
    note_unused(reader, include_class(reader, reader->subject, reader->object));
}

static void read_equivalent_class(Reader *reader)
{
    const char *forwards = include_class(reader, reader->subject, reader->object);
    const char *backwards = include_class(reader, reader->object, reader->subject);
    note_unused(reader, forwards ? forwards : backwards);
}

/* A named class that is defined in place, as OWL 1 wrote it. */
static void read_definition(Reader *reader, bool is_union)
{
    if (reader->subject->term.kind != TERM_IRI) {
        return;
    }
    Vertices members = list_members(reader, reader->object);
    FOR_EACH (member, members) {
        include_class(reader, is_union ? member : reader->subject, is_union ? reader->subject : member);
    }
    count_unused(reader, is_union ? "owl:unionOf" : "owl:intersectionOf");
}

static void read_union(Reader *reader)
{
    read_definition(reader, true);
}

static void read_intersection(Reader *reader)
{
    read_definition(reader, false);
}

static void read_subproperty(Reader *reader)
{
    Entity *part = role_of(reader, reader->subject);
    include_role(reader, part, role_of(reader, reader->object));
}

static void equate_roles(const Reader *reader, Entity *one, Entity *other)
{
    include_role(reader, one, other);
    if (one && other) {
        include_role(reader, other, one);
    }
}

static void read_equivalent_property(Reader *reader)
{
    Entity *role = role_of(reader, reader->subject);
    equate_roles(reader, role, role_of(reader, reader->object));
}

static void read_inverse(Reader *reader)
{
    Entity *role = role_of(reader, reader->subject);
    const Entity *other = role_of(reader, reader->object);
    equate_roles(reader, role, other ? other->inverse : NULL);
}

static void include_subjects(Reader *reader, Entity *role)
{
    note_unused(reader, role ? include_all(reader, (Entities){&role->subjects, 1, 0}, reader->object)
                             : "malformed property axiom");
}

static void read_domain(Reader *reader)
{
    include_subjects(reader, role_of(reader, reader->subject));
}

/* A datatype is no class: it says something of literals, which are never subjects. */
static void read_range(Reader *reader)
{
    const Entity *role = role_of(reader, reader->subject);
    const char *range = reader->object->term.text;
    if (!string_starts_with(range, XSD) && !string_equal(range, RDFS "Literal") &&
        !string_equal(range, RDF "langString") && !vertex_has_type(reader->object, RDFS "Datatype") &&
        !reader->is_datatype_property) {
        include_subjects(reader, role ? role->inverse : NULL);
    }
}

static bool is_in_owl(const Vertex *vertex, const char *const *names, size_t count)
{
    bool found = false;
    for (size_t i = 0; i < count && string_starts_with(vertex->term.text, OWL); i++) {
        found |= string_equal(vertex->term.text + sizeof OWL - 1, names[i]);
    }
    return found;
}

static void count_unused_name(const Reader *reader, const Vertex *name)
{
    count_unused(reader, string_format(reader->job, "owl:%s", name->term.text + sizeof OWL - 1));
}

static void read_type(Reader *reader)
{
    static const char *const properties[] = {"ObjectProperty", "DatatypeProperty", "AnnotationProperty"};
    static const char *const unused[] = {
        "TransitiveProperty",       "FunctionalProperty",    "InverseFunctionalProperty",
        "ReflexiveProperty",        "IrreflexiveProperty",   "AsymmetricProperty",
        "AllDisjointClasses",       "AllDisjointProperties", "AllDifferent",
        "NegativePropertyAssertion"};
    const Vertex *type = reader->object;
    if (vertex_is(type, OWL "Class") || vertex_is(type, RDFS "Class")) {
        if (reader->subject->term.kind == TERM_IRI) {
            class_named(reader, reader->subject);
        }
    } else if (vertex_is(type, RDF "Property") || is_in_owl(type, properties, COUNT_OF(properties))) {
        role_of(reader, reader->subject);
    } else if (vertex_is(type, OWL "SymmetricProperty")) {
        Entity *role = role_of(reader, reader->subject);
        include_role(reader, role, role ? role->inverse : NULL);
    } else if (is_in_owl(type, unused, COUNT_OF(unused))) {
        count_unused_name(reader, type);
    } else if (vertex_is(type, "http://www.w3.org/2003/11/swrl#Imp")) {
        count_unused(reader, "SWRL rule");
    } else if (type->term.kind == TERM_BLANK) {
        count_unused(reader, construct_of(type));
    }
}

static void read_triple(Reader *reader, const Vertex *predicate)
{
    static const struct {
        const char *predicate;
        void (*read)(Reader *);
    } axioms[] = {
        {RDF "type", read_type},
        {RDFS "subClassOf", read_subclass},
        {RDFS "subPropertyOf", read_subproperty},
        {RDFS "domain", read_domain},
        {RDFS "range", read_range},
        {OWL "equivalentClass", read_equivalent_class},
        {OWL "equivalentProperty", read_equivalent_property},
        {OWL "inverseOf", read_inverse},
        {OWL "unionOf", read_union},
        {OWL "disjointUnionOf", read_union},
        {OWL "intersectionOf", read_intersection},
    };
    static const char *const unused[] = {
        "disjointWith", "propertyDisjointWith", "propertyChainAxiom", "hasKey", "sameAs", "differentFrom",
        "imports"};
    static const char *const definitions[] = {"oneOf", "complementOf"};
    for (size_t i = 0; i < COUNT_OF(axioms); i++) {
        if (vertex_is(predicate, axioms[i].predicate)) {
            axioms[i].read(reader);
            return;
        }
    }
    if (is_in_owl(predicate, unused, COUNT_OF(unused)) ||
        (reader->subject->term.kind == TERM_IRI &&
         is_in_owl(predicate, definitions, COUNT_OF(definitions)))) {
        count_unused_name(reader, predicate);
    }
}

Ontology *ontology_read(Job *job, Document *document)
{
    Reader reader = {.job = job, .ontology = NEW(job, Ontology)};
    reader.ontology->document = document;
    FOR_EACH (subject, document->vertices) {
        reader.subject = subject;
        reader.is_datatype_property = vertex_has_type(subject, OWL "DatatypeProperty");
        FOR_EACH (arc, subject->arcs) {
            job_step(job);
            reader.object = arc.object;
            read_triple(&reader, arc.predicate);
        }
    }
    return reader.ontology;
}

Entities entity_ancestors(Job *job, Entity *entity)
{
    if (entity->ancestors.count == 0) {
        entity->reached_from = entity;
        PUSH(job, entity->ancestors, entity);
        FOR_EACH (ancestor, entity->ancestors) {
            job_step(job);
            FOR_EACH (parent, ancestor->parents) {
                if (parent->reached_from != entity) {
                    parent->reached_from = entity;
                    PUSH(job, entity->ancestors, parent);
                }
            }
        }
    }
    return entity->ancestors;
}
