/* A plan to a better plan with the same rows. docs/optimiser.md has the rules and their conditions. */
#ifndef OPTIMIZE_OPTIMIZE_H
#define OPTIMIZE_OPTIMIZE_H

#include "plan/plan.h"
#include "plan/trace.h"

/* The result has the same outputs, and its `not_null` is set. */
Select *optimize(Planner *planner, Trace *trace, const Select *select);

/* Sentences on which constraints, if they were declared, would make `after` smaller. */
Strings optimize_advice(Planner *planner, RuleSet rules, const Select *before, const Select *after);

#endif
