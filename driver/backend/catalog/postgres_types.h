/* PostgreSQL's types and collations as Columns. */
#ifndef BACKEND_CATALOG_POSTGRES_TYPES_H
#define BACKEND_CATALOG_POSTGRES_TYPES_H

#include "backend/catalog/catalog.h"

/* A column that has its name, and still needs the rest. The type and collation are OIDs. */
typedef struct UntypedColumn {
    Table *table;
    size_t index;
    const char *type, *collation;
    int modifier;
} UntypedColumn;

typedef VECTOR(UntypedColumn) UntypedColumns;

/* Asks the database only about types and collations that are not built in. */
void postgres_type_columns(Job *job, Backend *backend, UntypedColumns untyped);

#endif
