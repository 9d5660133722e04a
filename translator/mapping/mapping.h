/* A mapping, whatever file it came from: one list of rules, each of which makes a quad from a source's row.
 */
#ifndef MAPPING_MAPPING_H
#define MAPPING_MAPPING_H

#include "base/problems.h"
#include "rdf/term.h"
#include "sql/source.h"

/* How a term is made from a row. */
typedef struct TermMap {
    TermKind kind;
    const char *datatype; /* of every literal; else NULL */

    /* The term's text is this value's canonical form, and there is no term where it is NULL. IRIs and blank
     * nodes have TYPE_TEXT. A constant is an EXPR_CONSTANT of its text. A literal has either TYPE_TEXT or a
     * type that holds its datatype's values (see type_of_datatype). */
    const Expr *value;
    const Expr *language; /* of rdf:langString; else NULL */
} TermMap;

typedef enum Place { SUBJECT, PREDICATE, OBJECT, GRAPH, PLACE_COUNT } Place;

typedef struct Rule {
    const char *origin;         /* the triples map, for messages */
    const Block *block;         /* shared by the rules of one source */
    TermMap terms[PLACE_COUNT]; /* in the default graph, terms[GRAPH].value is NULL */
    Premises premises;          /* on which it stands for rules that were dropped */
} Rule;

typedef VECTOR(const Rule *) Rules;

/* Never changes once loaded, so that statements on many threads can read it. */
typedef struct Mapping {
    Rules rules;
    Prefixes prefixes;
    Strings warnings;

    Map by_predicate;            /* a constant predicate's IRI -> Rules */
    Map by_class;                /* a constant class's IRI -> Rules, of those whose predicate is rdf:type */
    Rules any_predicate;         /* those whose predicate is computed */
    Rules any_class;             /* those of rdf:type whose object is computed */
    Strings predicates, classes; /* the keys of the two maps, in the order of the rules */
} Mapping;

typedef struct MappingFiles {
    const char *mapping;  /* NULL for the Direct Mapping */
    const char *ontology; /* may be NULL */
    const char *base_iri;
} MappingFiles;

/* Reads the files, and saturates the mapping with the ontology. */
const Mapping *mapping_load(Planner *planner, Database *database, const MappingFiles *files);

/* The same, but it notes each fault in the files and leaves out what that spoils. */
const Mapping *mapping_check(Planner *planner, Database *database, const MappingFiles *files,
                             Problems *problems);

#endif
