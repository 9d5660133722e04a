/* Exact arithmetic for embedded SQLite. Nearly all stored decimals have few places, and are worked as
 * integers. */
#ifndef BACKEND_SQLITE_ARITHMETIC_H
#define BACKEND_SQLITE_ARITHMETIC_H

#include "backend/sqlite_numbers.h"

/* Gives the result of a function of two decimals, as evaluate() would. False if it must be left to that. */
bool sqlite_compute_quickly(sqlite3_context *context, Function function, sqlite3_value *left,
                            sqlite3_value *right);

/* Registers the aggregates. False if memory runs out. */
bool sqlite_add_sums(sqlite3 *database);

#endif
