#include "mapping/document.h"

#include "base/text.h"

#include <string.h>

static bool same_term(const void *left, const void *right)
{
    return term_equal(left, right);
}

static const char *copy_if_present(Job *job, const char *string)
{
    return string ? string_copy(job, string) : NULL;
}

const Vertex *document_vertex(Job *job, Document *document, Term term)
{
    uint64_t hash = hash_string(term.kind, term.text);
    Vertex *vertex = map_get_hashed(&document->by_term, &term, hash, same_term);
    if (!vertex) {
        vertex = NEW(job, Vertex);
        vertex->term = (Term){term.kind, string_copy(job, term.text), copy_if_present(job, term.datatype),
                              copy_if_present(job, term.language)};
        vertex->number = document->vertices.count;
        map_put_hashed(job, &document->by_term, &vertex->term, hash, same_term, vertex);
        PUSH(job, document->vertices, vertex);
    }
    return vertex;
}

void document_add(Job *job, Document *document, const Vertex *subject, const Vertex *predicate,
                  const Vertex *object)
{
    Vertex *from = (Vertex *)document->vertices.items[subject->number];
    Vertex *to = (Vertex *)document->vertices.items[object->number];
    for (size_t i = 0; to->is_object && i < from->arcs.count; i++) {
        if (from->arcs.items[i].object == object && from->arcs.items[i].predicate == predicate) {
            return;
        }
    }
    to->is_object = true;
    PUSH(job, from->arcs, (Arc){predicate, object});
}

bool vertex_is(const Vertex *vertex, const char *iri)
{
    return vertex && vertex->term.kind == TERM_IRI && strcmp(vertex->term.text, iri) == 0;
}

Vertices vertex_objects(Job *job, const Vertex *subject, const char *predicate)
{
    Vertices objects = {0};
    FOR_EACH (arc, subject->arcs) {
        if (vertex_is(arc.predicate, predicate)) {
            PUSH(job, objects, arc.object);
        }
    }
    return objects;
}

const Vertex *vertex_object(const Vertex *subject, const char *predicate)
{
    FOR_EACH (arc, subject->arcs) {
        if (vertex_is(arc.predicate, predicate)) {
            return arc.object;
        }
    }
    return NULL;
}

bool vertex_has_type(const Vertex *vertex, const char *class_iri)
{
    FOR_EACH (arc, vertex->arcs) {
        if (vertex_is(arc.predicate, RDF "type") && vertex_is(arc.object, class_iri)) {
            return true;
        }
    }
    return false;
}

const char *vertex_describe(Job *job, const Document *document, const Vertex *vertex)
{
    const char *text = vertex->term.text;
    if (vertex->term.kind == TERM_LITERAL) {
        return string_format(job, "\"%s\"", text);
    }
    if (vertex->term.kind == TERM_BLANK) {
        return text[0] == ' ' ? "[]" : string_format(job, "_:%s", text);
    }
    FOR_EACH (prefix, document->prefixes) {
        if (string_starts_with(text, prefix.iri) && !strpbrk(text + strlen(prefix.iri), "/#:")) {
            return string_format(job, "%s:%s", prefix.name, text + strlen(prefix.iri));
        }
    }
    return string_format(job, "<%s>", text);
}
