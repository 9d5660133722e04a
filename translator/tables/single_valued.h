/* Proving, from the mapping and the keys, that a property has at most one value for each subject. */
#ifndef TABLES_SINGLE_VALUED_H
#define TABLES_SINGLE_VALUED_H

#include "mapping/mapping.h"

/* Whether the rules, taken together, never give one subject two objects. False if there is no proof. */
bool rules_are_single_valued(Planner *planner, Rules rules);

#endif
