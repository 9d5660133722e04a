/* A plan as SQL. */
#ifndef EMIT_EMIT_H
#define EMIT_EMIT_H

#include "plan/plan.h"

/* One statement in the planner's dialect, whose columns are the select's outputs; it has at least one, and
 * none is dropped. Each arrives as text that results/recipe.h can read for the output's type.
 * Fails with HYC00 for what the backend cannot compute, and with 54001 past one of its limits. */
const char *emit_sql(Planner *planner, const Select *select);

/* The same with markers, whose values it appends to `keys`; NULL unless the select is a look-up in
 * PostgreSQL. */
const char *emit_look_up(Planner *planner, const Select *select, Strings *keys);

#endif
