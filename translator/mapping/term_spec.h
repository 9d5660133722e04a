/* Term maps as a mapping file spells them, and what they come to over a source's columns. */
#ifndef MAPPING_TERM_SPEC_H
#define MAPPING_TERM_SPEC_H

#include "mapping/loader.h"

typedef struct TermSpec TermSpec;

/* Spells pieces[0] columns[0] pieces[1] ... pieces[n]. A constant has no columns. */
struct TermSpec {
    TermKind kind;
    Strings pieces, columns;
    bool is_column;       /* one bare column: a literal has its natural datatype, and an IRI is not encoded */
    const char *datatype; /* if one is given */
    const TermSpec *language;
};

TermSpec term_spec_constant(Job *job, const Term *term);
TermSpec term_spec_column(Job *job, TermKind kind, const char *column);

/* Parses R2RML's string template: columns in braces, and a backslash before a brace or a backslash. */
TermSpec term_spec_template(Job *job, TermKind kind, const char *template);

/* Whether it spells one column and nothing else. */
bool term_spec_is_bare(const TermSpec *spec);

/* Which names find a source's columns. A table's are SQL identifiers, as R2RML asks. A query's may also be
 * spelt as the query spells them, without the quotes. */
typedef struct Scope {
    const Source *source;
    bool is_query;
    const char *owner; /* for messages: "its" */
} Scope;

/* Fails with 42S22, and suggests the nearest name. */
const Expr *scope_column(const Loader *loader, Scope scope, const char *name);

TermMap term_map_build(const Loader *loader, Scope scope, const TermSpec *spec);

/* A literal of the value. `datatype` is NULL for the natural one. */
TermMap term_map_of_value(Planner *planner, const Expr *value, const char *datatype);

#endif
