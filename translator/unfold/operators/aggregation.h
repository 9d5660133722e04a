/* An aggregate's result is worked out at once, over a stand-in for the relation that its select will become.
 * Reading it then only puts the real columns in. */
#ifndef UNFOLD_OPERATORS_AGGREGATION_H
#define UNFOLD_OPERATORS_AGGREGATION_H

#include "unfold/operators/operand.h"

typedef struct Grouping {
    Planner *planner;
    Exprs *outputs;
    Relation stand_in;
    bool may_be_empty;    /* whether a group can have no row */
    const Expr *is_first; /* see aggregation_begin() */
} Grouping;

/* Adds the aggregate to the outputs, and returns its column. `argument` is NULL for COUNT(*). */
const Expr *grouping_add(Grouping *grouping, Aggregate aggregate, bool distinct, const Expr *argument,
                         const char *separator);

const Expr *count_where(Grouping *grouping, const Expr *condition);

/* OP_SUM or OP_AVG. */
Binding aggregate_sum(Grouping *grouping, const Formula *formula, Binding operand);

/* OP_MIN, OP_MAX or OP_SAMPLE. */
Binding aggregate_extreme(Grouping *grouping, Operator op, Binding operand);

#endif
