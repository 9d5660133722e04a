/* RDF terms. All text is UTF-8 without NUL. */
#ifndef RDF_TERM_H
#define RDF_TERM_H

#include "base/vector.h"

#define RDF "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
#define RDFS "http://www.w3.org/2000/01/rdf-schema#"
#define OWL "http://www.w3.org/2002/07/owl#"
#define XSD "http://www.w3.org/2001/XMLSchema#"

/* In SPARQL's order. */
typedef enum TermKind { TERM_BLANK, TERM_IRI, TERM_LITERAL } TermKind;

typedef struct Term {
    TermKind kind;
    const char *text;     /* the IRI, the label or the lexical form */
    const char *datatype; /* of every literal, xsd:string and rdf:langString too; else NULL */
    const char *language; /* as written; NULL unless the datatype is rdf:langString */
} Term;

typedef struct Prefix {
    const char *name; /* without the colon */
    const char *iri;
} Prefix;

typedef VECTOR(Prefix) Prefixes;

/* These keep the strings that they are given. A NULL datatype is the one that the language implies. */
const Term *term_iri(Job *job, const char *iri);
const Term *term_blank(Job *job, const char *label);
const Term *term_literal(Job *job, const char *lexical, const char *datatype, const char *language);
bool term_equal(const Term *left, const Term *right);

#endif
