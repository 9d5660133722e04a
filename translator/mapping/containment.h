/* When one rule makes every quad that another does. */
#ifndef MAPPING_CONTAINMENT_H
#define MAPPING_CONTAINMENT_H

#include "mapping/mapping.h"

/* True only if it is sure. It sees the same source under more conditions, a source that joins the wide rule's
 * one table with others, and a source with a trusted foreign key to that table. If true, it adds
 * the constraints that made it sure to `premises`. */
bool rule_contains(Job *job, const Rule *wide, const Rule *narrow, Premises *premises);

/* If the two make the same terms from the same relations: the condition under which `other` makes its quad,
 * over the relations of `rule`. Else NULL. */
const Expr *rule_alternative(Planner *planner, const Rule *rule, const Rule *other);

#endif
