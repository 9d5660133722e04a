/* SPARQL text to algebra. */
#ifndef SPARQL_PARSER_H
#define SPARQL_PARSER_H

#include "sparql/algebra.h"

typedef struct SparqlInput {
    const char *text;
    size_t length;
    const char *base;
    Prefixes prefixes;      /* predeclared; rdf:, rdfs:, xsd: and owl: are there in any case */
    size_t first_parameter; /* the number of the first marker */
    Position origin;        /* where the text starts in a larger statement; zeros if it is the whole */
} SparqlInput;

/* Parses the whole text. Fails with 42000, or with 25006 if it is a SPARQL update. */
const Query *sparql_parse(Job *job, const SparqlInput *input);

/* Parses a query that ends at an unmatched ')', whose offset goes to *end. */
const Query *sparql_parse_enclosed(Job *job, const SparqlInput *input, size_t *end);

/* Whether the text, up to its end or an unmatched ')', is meant as SPARQL (query or update) and not as SQL.
 * Decided from its tokens, so that a faulty statement gets its own language's error. */
bool sparql_recognise(const char *text, size_t length);

/* The IRI of a prefix that is declared, or is rdf, rdfs, xsd or owl; else NULL. */
const char *sparql_predeclared_namespace(Prefixes declared, const char *name);

#endif
