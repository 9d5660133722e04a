/* SQLite's declared types, which it does not enforce, as Columns. */
#ifndef BACKEND_CATALOG_SQLITE_TYPES_H
#define BACKEND_CATALOG_SQLITE_TYPES_H

#include "backend/catalog/catalog.h"

/* Text starts with the collation BINARY. */
Column sqlite_column(Job *job, const char *name, const char *declared_type);

/* `source` is the table as it would stand in FROM. This reads no rows. */
void sqlite_find_collations(Job *job, Backend *backend, Table *table, const char *source);

/* Gives columns with no declared type that of their values in the first rows. */
void sqlite_infer_types(Job *job, Backend *backend, Table *table, const char *source);

#endif
