/* R2RML's term maps (section 7), and reading its properties with their errors. */
#ifndef MAPPING_R2RML_TERMS_H
#define MAPPING_R2RML_TERMS_H

#include "mapping/document.h"
#include "mapping/term_spec.h"

/* The property's one value, or NULL. Fails if it has more. */
const Vertex *r2rml_value(Job *job, const Vertex *node, const char *property);

/* The same for a property whose value must be a string. */
const char *r2rml_string(Job *job, const Vertex *node, const char *property);

/* A term map, or the constant of a shortcut such as rr:predicate. */
typedef struct TermSource {
    const Vertex *node;
    bool is_shortcut;
} TermSource;

typedef VECTOR(TermSource) TermSources;

/* All that the node gives for a place: its rr:object and its rr:objectMap, say. */
TermSources r2rml_term_sources(Job *job, const Vertex *node, Place place);

TermSpec r2rml_term_spec(Job *job, TermSource source, Place place);

/* A warning for each name in R2RML's namespace that R2RML does not have. */
void r2rml_warn_of_unknown_names(Loader *loader, const char *path, const Document *document);

#endif
