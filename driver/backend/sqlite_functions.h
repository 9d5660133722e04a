/* The functions that embedded SQLite lacks, which SQL for a dialect with `has_our_functions` calls. */
#ifndef BACKEND_SQLITE_FUNCTIONS_H
#define BACKEND_SQLITE_FUNCTIONS_H

#include <sqlite3.h>
#include <stdbool.h>

/* False if memory ran out. */
bool sqlite_add_functions(sqlite3 *database);

#endif
