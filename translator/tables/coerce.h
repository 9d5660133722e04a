/* SQL's conversions between types. `place` is what an error points at. */
#ifndef TABLES_COERCE_H
#define TABLES_COERCE_H

#include "tables/binder.h"

/* A date, or a date with a time. */
bool type_is_dated(ValueType type);

/* Between two numbers, or two dated types. */
const Expr *coerce_plainly(Planner *planner, const Expr *value, ValueType type);

/* What CAST does. A value that has no counterpart becomes NULL; a constant that has none is an error. */
const Expr *coerce_to(const Level *level, const SqlValue *place, const Expr *value, ValueType type);

/* SYNTAX_CAST, of an operand that is bound in the level. */
const Expr *bind_cast(const Level *level, const SqlValue *cast);

/* Converts the values in place to the one type that holds them all, as CASE and UNION need. */
void coerce_alike(const Level *level, const SqlValue *place, Exprs values);

/* A comparison, with whatever conversion leaves a column as it is. */
const Expr *coerce_compare(const Level *level, const SqlValue *place, SyntaxKind comparison, const Expr *left,
                           const Expr *right);

/* These keep the value's own type, if it is of that family. */
const Expr *coerce_number(const Level *level, const SqlValue *place, const Expr *value);
const Expr *coerce_moment(const Level *level, const SqlValue *place, const Expr *value);

const Expr *coerce_condition(const Level *level, const SqlValue *place, const Expr *value);

#endif
