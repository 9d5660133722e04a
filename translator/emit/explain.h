/* Plans for people to read. */
#ifndef EMIT_EXPLAIN_H
#define EMIT_EXPLAIN_H

#include "plan/plan.h"

/* An indented tree, a line for each node. */
Strings explain_plan(Planner *planner, const Select *select);

/* Two plans side by side, for Graphviz. */
const char *explain_dot(Planner *planner, const Select *before, const Select *after);

#endif
