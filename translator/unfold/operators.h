/* SPARQL's operators on values, compiled for each shape of their operands. */
#ifndef UNFOLD_OPERATORS_H
#define UNFOLD_OPERATORS_H

#include "unfold/unfold.h"

/* What functions know of the statement and the solution that they are evaluated in. */
typedef struct Evaluation {
    Planner *planner;
    const char *base;
    Unfolding *unfolding;

    /* An integer that differs for each solution, for BNODE. Asked for only when it is needed. */
    const Expr *(*solution_number)(void *context);
    void *context;
} Evaluation;

/* The effective boolean value (17.2.2); NULL for an error. */
const Expr *operator_truth(Planner *planner, Binding operand);

/* OP_EQUAL to OP_GREATER_EQUAL (17.3); NULL for an error. */
const Expr *operator_compare(Planner *planner, Operator op, Binding left, Binding right);

/* OP_ADD to OP_CALL. */
Binding operator_apply(Evaluation *evaluation, const Formula *formula, Bindings operands);

/* Appends the keys that put the terms in SPARQL's order (15.1). */
void operator_sort_keys(Planner *planner, Binding operand, bool descending, SortKeys *keys);

/* An aggregate over an operand, in two steps: append its EXPR_AGGREGATEs to a grouping select's outputs, then
 * read its result from the relation that the select became. COUNT(*) has a NULL operand and no DISTINCT.
 * `is_first` is true in just one of a group's rows that have the same term; it is a null pointer unless
 * aggregation_needs_firsts(). */
typedef struct Aggregation Aggregation;
const Aggregation *aggregation_begin(Planner *planner, const Formula *formula, const Binding *operand,
                                     const Expr *is_first, Exprs *outputs);
Binding aggregation_read(Planner *planner, const Aggregation *aggregation, const Relation *relation);

/* Whether it is DISTINCT in a way that SQL's is not: 1 and 01 are one number, but two terms. */
bool aggregation_needs_firsts(const Planner *planner, const Formula *formula, Binding operand);

#endif
