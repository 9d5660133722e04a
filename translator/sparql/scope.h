/* Sets of variables, and those in scope of a pattern (section 18.2.1). */
#ifndef SPARQL_SCOPE_H
#define SPARQL_SCOPE_H

#include "sparql/algebra.h"

/* A set of zeros is empty. */
typedef struct VariableSet {
    Indexes members; /* in the order of adding */
    uint8_t *bits;
    size_t size;
} VariableSet;

bool variable_set_has(const VariableSet *set, Variable variable);

/* False if it was there already. */
bool variable_set_add(Job *job, VariableSet *set, Variable variable);
void variable_set_add_scope(Job *job, VariableSet *set, const Pattern *pattern);

#endif
