/* Embedded SQLite's long numbers (see plan/evaluate.h). Its own = serves for them, but nothing else does.
 * A table's columns hold none, so whatever reads only those stays plain SQL. */
#ifndef EMIT_FUNCTIONS_LONG_NUMBERS_H
#define EMIT_FUNCTIONS_LONG_NUMBERS_H

#include "emit/writer.h"
#include "plan/evaluate.h"

#define SORT_KEY_FORM EVALUATE_PREFIX "sort_key(@)"

/* False on any other backend. */
bool may_be_long(const Writer *writer, const Expr *value);
bool any_may_be_long(const Writer *writer, Exprs values);

/* The comparison, with operands that SQLite's own operators judge rightly. */
const Expr *without_long_operands(const Writer *writer, const Expr *comparison);

/* These return false, and write nothing, where SQLite's own spelling is exact. */
bool write_long_constant(Writer *writer, ValueType type, const char *canonical);
bool write_long_aggregate(Writer *writer, const Expr *aggregate);

#endif
