/* Keeping nested calls small and shallow.
 *
 * Forms repeat their arguments, so nesting them would grow exponentially; and SQLite's parser takes little
 * nesting at all. So an argument that is long or deep becomes a step: it is computed once, in a flat WITH
 * chain of one-row queries around the outermost call. MariaDB has no steps, since they could not read its
 * outer columns.
 */
#ifndef EMIT_FUNCTIONS_STEPS_H
#define EMIT_FUNCTIONS_STEPS_H

#include "emit/writer.h"

/* Writes the call with `write`, and around it the steps that it took, if it is the outermost. */
void write_with_steps(Writer *writer, const Expr *call, void (*write)(Writer *, const Expr *));

/* SQL for an argument that is to be written so many times: the operand itself, or the name of its step. */
const char *spell_argument(Writer *writer, const Expr *argument, size_t uses);

/* Takes back what has been written since `start`. */
const char *take_written(Writer *writer, size_t start);

/* An expression that is written as this SQL. */
const Expr *already_spelt(Planner *planner, const char *sql, ValueType type);

#endif
