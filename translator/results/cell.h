/* One value, from the text that any of the databases gives for it. */
#ifndef RESULTS_CELL_H
#define RESULTS_CELL_H

#include "translator.h"

/* The room that converting a cell may take. */
enum { LARGEST_EXPONENT = 400 };
static inline size_t cell_room(Cell cell, size_t places)
{
    return (2 * cell.length) + places + LARGEST_EXPONENT + CANONICAL_GROWTH;
}

/* Each returns a cell that is the given one or starts at `room`; or NULL bytes, if it is not of the type. */

/* The canonical XSD form. */
Cell cell_lexical(Cell cell, ValueType type, char *room);

/* The form of a result column of that type (see ResultColumn). A decimal gets at least `places` after the
 * point. A TYPE_BINARY is read from hexadecimal digits. */
Cell cell_value(Cell cell, ValueType type, size_t places, char *room);

/* Fills the error for a cell that one of those refused. Returns false. */
bool cell_refuse(Error *error, const char *column, Cell cell, ValueType type);

/* The same for a cell that is no valid `what`. */
bool cell_refuse_as(Error *error, const char *state, const char *column, Cell cell, const char *what);

#endif
