/* Values between embedded SQLite and our functions, with the long numbers of plan/evaluate.h. */
#ifndef BACKEND_SQLITE_NUMBERS_H
#define BACKEND_SQLITE_NUMBERS_H

#include "plan/evaluate.h"

#include <sqlite3.h>

enum { OUR_FUNCTION_FLAGS = SQLITE_UTF8 | SQLITE_DIRECTONLY };

#define SHORT_LIMIT 1e15 /* the least number of more than SQLITE_EXACT_DIGITS whole digits */

/* One call of a function of one number. */
typedef struct SqliteCall {
    sqlite3_context *context;
    sqlite3_value *value;
} SqliteCall;

/* Does the work as a job of its own, whose failure is that of the function being called. */
void sqlite_run(sqlite3_context *context, void (*work)(Job *, void *), void *argument);

/* The canonical form, or NULL. SQLite lets any column hold anything, so it may well not be of the type. */
const char *sqlite_read_value(Job *job, sqlite3_value *value, ValueType type);

void sqlite_give_number(sqlite3_context *context, Value number, bool may_be_long);

/* NaN is text, which SQLite orders after all numbers. */
void sqlite_give_real(sqlite3_context *context, double real);

/* Registers the functions that compare long numbers. False if memory runs out. */
bool sqlite_add_order_functions(sqlite3 *database);

#endif
