/* An RDF file as a graph in memory. */
#ifndef MAPPING_DOCUMENT_H
#define MAPPING_DOCUMENT_H

#include "base/map.h"
#include "rdf/term.h"

typedef struct Vertex Vertex;
typedef VECTOR(const Vertex *) Vertices;

typedef struct Arc {
    const Vertex *predicate, *object;
} Arc;

/* Equal terms are one vertex. */
struct Vertex {
    Term term;
    size_t number;    /* its index in Document.vertices */
    VECTOR(Arc) arcs; /* the triples that it is the subject of, each once */
    bool is_object;
};

typedef struct Document {
    Vertices vertices; /* in the order of the file */
    Prefixes prefixes;
    Map by_term;
} Document;

/* Parses Turtle, or RDF/XML if the text starts as XML does. Never reads another file or the network.
 * A syntax error fails with its line. */
Document *document_parse(Job *job, const char *text, size_t length, const char *base_iri);

const Vertex *document_vertex(Job *job, Document *document, Term term);
void document_add(Job *job, Document *document, const Vertex *subject, const Vertex *predicate,
                  const Vertex *object);
/* Call after adding triples, so that each stands once. */
void document_drop_repeats(Job *job, Document *document);

Vertices vertex_objects(Job *job, const Vertex *subject, const char *predicate);

/* The first, or NULL. */
const Vertex *vertex_object(const Vertex *subject, const char *predicate);
bool vertex_is(const Vertex *vertex, const char *iri);
bool vertex_has_type(const Vertex *vertex, const char *class_iri);

/* As Turtle would write it, for messages. */
const char *vertex_describe(Job *job, const Document *document, const Vertex *vertex);

#endif
