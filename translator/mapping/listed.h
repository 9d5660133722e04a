/* Rules that list their triples, as an ontology's do, rather than read them from the database. */
#ifndef MAPPING_LISTED_H
#define MAPPING_LISTED_H

#include "mapping/mapping.h"

/* If the rule is such a list, and few of its triples have the given terms (NULL for any), appends a rule of
 * constants for each and returns true. Their shapes can then narrow the patterns around them:
 * "?x a ?c . ?c rdfs:subClassOf :Person" reads only the tables of those classes. */
bool listed_select(Planner *planner, const Rule *rule, const Term *const *terms, Rules *selected);

#endif
