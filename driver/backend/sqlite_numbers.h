/* Values between embedded SQLite and our functions, with the long numbers of plan/evaluate.h. */
#ifndef BACKEND_SQLITE_NUMBERS_H
#define BACKEND_SQLITE_NUMBERS_H

#include "plan/evaluate.h"

#include <sqlite3.h>

/* Does the work as a job of its own, whose failure is that of the function being called. */
void sqlite_run(sqlite3_context *context, void (*work)(Job *, void *), void *argument);

/* The canonical form, or NULL. SQLite lets any column hold anything, so it may well not be of the type. */
const char *sqlite_read_value(Job *job, sqlite3_value *value, ValueType type);

void sqlite_give_number(sqlite3_context *context, Value number, bool may_be_long);

/* Registers the functions that have no signature. False if memory runs out. */
bool sqlite_add_number_functions(sqlite3 *database);

#endif
