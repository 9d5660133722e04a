/* The functions and operators that give terms, by family. Each has the contract of operator_apply(). */
#ifndef UNFOLD_OPERATORS_APPLY_H
#define UNFOLD_OPERATORS_APPLY_H

#include "unfold/operators/operand.h"

/* OP_ADD to OP_NEGATE, and OP_ABS to OP_FLOOR. */
Binding apply_arithmetic(Planner *planner, Operator op, Bindings operands);

/* One of FN_POWER to FN_ATAN2. */
Binding apply_mathematics(Planner *planner, Function function, Bindings operands);

/* Adds what OP_ADD to OP_DIVIDE give for dates, times and durations. */
void add_calendar_arithmetic(Planner *planner, Binding *result, Operator op, const Operands *left,
                             const Operands *right);

/* OP_YEAR to OP_TZ. */
Binding apply_moment_part(Planner *planner, Operator op, Binding operand);

/* Adds the date or time that has this local value and this FN_ZONE. */
void add_moment(Planner *planner, Binding *result, const Expr *guard, const Expr *local, const Expr *zone);

/* Adds the duration of that family. */
void add_duration(Planner *planner, Binding *result, Family family, Operand duration);

/* OP_LANG_MATCHES, OP_STRLEN to OP_REPLACE, and the hashes. */
Binding apply_string_function(Planner *planner, Operator op, Bindings operands);

/* OP_IRI to OP_STRUUID. */
Binding apply_constructor(Evaluation *evaluation, const Formula *formula, Bindings operands);

bool cast_exists(const char *datatype);
Binding apply_cast(Planner *planner, const char *datatype, Binding operand);

/* The text of an xsd:string, and NULL for any other term. */
const Expr *simple_string(Planner *planner, Binding operand);

/* The value of any number, and NULL for any other term. */
const Expr *any_number(Planner *planner, Binding operand);

/* A literal that is there wherever the value is not NULL. */
Binding literal_of(Planner *planner, const char *datatype, const Expr *value);

#endif
