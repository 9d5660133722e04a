#include "mapping/document.h"

#include "base/text.h"

#include <stdlib.h>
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
    hash = term.language ? hash_string(hash, string_lower(job, term.language))
                         : hash_string(hash, term.datatype);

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
    to->is_object = true;
    PUSH(job, from->arcs, (Arc){predicate, object});
}

static int compare_numbers(size_t left, size_t right)
{
    return (left > right) - (left < right);
}

/* Of pointers into one vertex's arcs. Equal arcs keep their order. */
static int compare_arcs(const void *left_item, const void *right_item)
{
    const Arc *left = *(Arc *const *)left_item;
    const Arc *right = *(Arc *const *)right_item;
    int order = compare_numbers(left->predicate->number, right->predicate->number);
    order = order != 0 ? order : compare_numbers(left->object->number, right->object->number);
    return order != 0 ? order : (left > right) - (left < right);
}

/* `sorted` has room for a pointer to each arc. */
static void drop_repeated_arcs(Vertex *vertex, Arc **sorted)
{
    for (size_t i = 0; i < vertex->arcs.count; i++) {
        sorted[i] = &vertex->arcs.items[i];
    }
    qsort(sorted, vertex->arcs.count, sizeof(Arc *), compare_arcs);
    for (size_t i = vertex->arcs.count; i > 1; i--) {
        if (sorted[i - 1]->predicate == sorted[i - 2]->predicate &&
            sorted[i - 1]->object == sorted[i - 2]->object) {
            sorted[i - 1]->object = NULL;
        }
    }
    size_t kept = 0;
    FOR_EACH (arc, vertex->arcs) {
        if (arc.object) {
            vertex->arcs.items[kept++] = arc;
        }
    }
    vertex->arcs.count = kept;
}

void document_drop_repeats(Job *job, Document *document)
{
    size_t most = 0;
    FOR_EACH (vertex, document->vertices) {
        most = vertex->arcs.count > most ? vertex->arcs.count : most;
    }
    Arc **sorted = NEW_ARRAY(job, Arc *, most);
    FOR_EACH (vertex, document->vertices) {
        job_step(job);
        drop_repeated_arcs((Vertex *)vertex, sorted);
    }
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
