#include "mapping/r2rml_terms.h"

#include "rdf/iri.h"

#include <string.h>

#define RML "http://semweb.mmlab.be/ns/rml#"
#define RML_CORE "http://w3id.org/rml/"

static const struct {
    const char *name, *shortcut, *map;
} places[PLACE_COUNT] = {
    {"a subject", RR "subject", RR "subjectMap"},
    {"a predicate", RR "predicate", RR "predicateMap"},
    {"an object", RR "object", RR "objectMap"},
    {"a graph", RR "graph", RR "graphMap"},
};

static const char *short_name(Job *job, const char *property)
{
    return string_format(job, "%s:%s", string_starts_with(property, RR) ? "rr" : "rml",
                         iri_local_name(property));
}

const Vertex *r2rml_value(Job *job, const Vertex *node, const char *property)
{
    const Vertex *value = NULL;
    FOR_EACH (arc, node->arcs) {
        if (vertex_is(arc.predicate, property)) {
            if (value) {
                job_fail(job, STATE_SYNTAX, "%s is given more than once", short_name(job, property));
            }
            value = arc.object;
        }
    }
    return value;
}

const char *r2rml_string(Job *job, const Vertex *node, const char *property)
{
    const Vertex *value = r2rml_value(job, node, property);
    if (value && value->term.kind != TERM_LITERAL) {
        job_fail(job, STATE_SYNTAX, "%s must be a string", short_name(job, property));
    }
    return value ? value->term.text : NULL;
}

TermSources r2rml_term_sources(Job *job, const Vertex *node, Place place)
{
    TermSources sources = {0};
    FOR_EACH (arc, node->arcs) {
        bool is_shortcut = vertex_is(arc.predicate, places[place].shortcut);
        if (is_shortcut || vertex_is(arc.predicate, places[place].map)) {
            PUSH(job, sources, (TermSource){arc.object, is_shortcut});
        }
    }
    return sources;
}

static TermSpec read_constant(Job *job, const Vertex *constant)
{
    if (constant->term.kind == TERM_BLANK) {
        job_fail(job, STATE_SYNTAX,
                 "a constant must be an IRI or a literal; a term map in [ ] goes after rr:subjectMap, "
                 "rr:predicateMap, rr:objectMap or rr:graphMap");
    }
    return term_spec_constant(job, &constant->term);
}

/* A column or a template has the kind TERM_IRI so far. */
static TermSpec read_value(Job *job, const Vertex *map, const char *what)
{
    const Vertex *constant = r2rml_value(job, map, RR "constant");
    const char *template = r2rml_string(job, map, RR "template");
    const char *column = r2rml_string(job, map, RR "column");
    column = column ? column : r2rml_string(job, map, RML "reference");
    int given = (constant != NULL) + (template != NULL) + (column != NULL);
    if (given != 1) {
        job_fail(job, STATE_SYNTAX,
                 "%s map needs exactly one of rr:constant, rr:column and rr:template, but has %d", what,
                 given);
    }
    if (constant) {
        return read_constant(job, constant);
    }
    return column ? term_spec_column(job, TERM_IRI, column) : term_spec_template(job, TERM_IRI, template);
}

static const TermSpec *read_language(Job *job, const Vertex *map)
{
    const char *tag = r2rml_string(job, map, RR "language");
    const Vertex *language_map = r2rml_value(job, map, RML "languageMap");
    language_map = language_map ? language_map : r2rml_value(job, map, RML_CORE "languageMap");
    if (tag && language_map) {
        job_fail(job, STATE_SYNTAX, "a term map cannot have both rr:language and rml:languageMap");
    }
    if (!tag && !language_map) {
        return NULL;
    }
    TermSpec language = tag ? term_spec_constant(job, term_literal(job, tag, NULL, NULL))
                            : read_value(job, language_map, "a language");
    return job_copy(job, &language, 1, sizeof language);
}

static TermKind read_term_type(Job *job, const Vertex *type)
{
    static const char *const types[] = {
        [TERM_BLANK] = RR "BlankNode", [TERM_IRI] = RR "IRI", [TERM_LITERAL] = RR "Literal"};
    for (TermKind kind = TERM_BLANK; kind <= TERM_LITERAL; kind++) {
        if (vertex_is(type, types[kind])) {
            return kind;
        }
    }
    job_fail(job, STATE_SYNTAX, "rr:termType must be rr:IRI, rr:BlankNode or rr:Literal, not %s",
             type->term.text);
}

static TermSpec read_term_map(Job *job, const Vertex *map, Place place)
{
    TermSpec spec = read_value(job, map, places[place].name);
    const TermSpec *language = read_language(job, map);
    const Vertex *datatype = r2rml_value(job, map, RR "datatype");
    const Vertex *type = r2rml_value(job, map, RR "termType");
    TermKind implied = place == OBJECT && (spec.is_column || language || datatype) ? TERM_LITERAL : TERM_IRI;
    TermKind kind = type ? read_term_type(job, type) : implied;
    if (!vertex_object(map, RR "constant")) { /* a constant's kind is its own, whatever rr:termType says */
        spec.kind = kind;
    }
    if (!language && !datatype) {
        return spec;
    }
    if (spec.kind != TERM_LITERAL) {
        job_fail(job, STATE_SYNTAX, "only a literal can have a language or an rr:datatype");
    }
    if (datatype && datatype->term.kind != TERM_IRI) {
        job_fail(job, STATE_SYNTAX, "rr:datatype must be an IRI, not \"%s\"", datatype->term.text);
    }
    if (language && datatype && !vertex_is(datatype, RDF "langString")) {
        job_fail(job, STATE_SYNTAX, "a term map cannot have both a language and an rr:datatype");
    }
    spec.language = language;
    spec.datatype = datatype ? datatype->term.text : NULL;
    return spec;
}

TermSpec r2rml_term_spec(Job *job, TermSource source, Place place)
{
    TermSpec spec =
        source.is_shortcut ? read_constant(job, source.node) : read_term_map(job, source.node, place);
    if (place != OBJECT && spec.kind != TERM_IRI && (place != SUBJECT || spec.kind != TERM_BLANK)) {
        job_fail(job, STATE_SYNTAX, "%s cannot be a %s", places[place].name,
                 spec.kind == TERM_BLANK ? "blank node" : "literal");
    }
    return spec;
}

void r2rml_warn_of_unknown_names(Loader *loader, const char *path, const Document *document)
{
    static const char *const properties[] = {"child",
                                             "class",
                                             "column",
                                             "constant",
                                             "datatype",
                                             "defaultGraph",
                                             "graph",
                                             "graphMap",
                                             "inverseExpression",
                                             "joinCondition",
                                             "language",
                                             "logicalTable",
                                             "object",
                                             "objectMap",
                                             "parent",
                                             "parentTriplesMap",
                                             "predicate",
                                             "predicateMap",
                                             "predicateObjectMap",
                                             "sqlQuery",
                                             "sqlVersion",
                                             "subject",
                                             "subjectMap",
                                             "tableName",
                                             "template",
                                             "termType"};
    FOR_EACH (node, document->vertices) {
        if (node->term.kind != TERM_IRI || node->is_object || !string_starts_with(node->term.text, RR)) {
            continue;
        }
        const char *name = node->term.text + strlen(RR);
        const char *nearest = string_nearest(name, properties, COUNT_OF(properties));
        if (!string_equal(name, nearest)) {
            PUSH(loader->job, loader->mapping->warnings,
                 string_format(loader->job,
                               "%s: R2RML has no rr:%s, so it is ignored; the nearest name is rr:%s", path,
                               name, nearest));
        }
    }
}
