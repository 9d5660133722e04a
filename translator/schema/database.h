/* The tables that a mapping uses, each described once, with the user's declared constraints added. */
#ifndef SCHEMA_DATABASE_H
#define SCHEMA_DATABASE_H

#include "schema/schema.h"

typedef enum TrustForeignKeys { TRUST_ENFORCED, TRUST_ALL, TRUST_NONE } TrustForeignKeys;

/* One part of a name, as SQL text gave it. */
typedef struct Identifier {
    const char *text; /* without quotes; NULL if the part is absent */
    bool quoted;
} Identifier;

typedef struct QualifiedName {
    Identifier schema, name;
} QualifiedName;

typedef struct Database Database;

/* `constraints_path` may be NULL. The database keeps the job, and describes tables only while it runs. */
Database *database_open(Job *job, const Dialect *dialect, const Catalog *catalog, TrustForeignKeys trust,
                        const char *constraints_path);
const Dialect *database_dialect(const Database *database);

/* Describes many tables in one go, so that later look-ups cost no round trip. */
void database_prefetch(Database *database, const QualifiedName *names, size_t count);

/* The table that the database would read for this name, or NULL. One table is always one pointer. */
const Table *database_table(Database *database, QualifiedName name);

/* A foreign key's parent, and the columns that it references. NULL if either is gone or cannot be read. */
const Table *database_referenced(Database *database, const ForeignKey *key, Indexes *columns);

/* As database_table(), for a name that the user wrote outside any SQL: if the database would find nothing,
 * the name as it is spelt is tried too. Fails with 42S02, and suggests the nearest name. */
const Table *database_require_table(Database *database, QualifiedName name);

/* Every table and view that a name without a schema finds. */
typedef VECTOR(const Table *) TableList;
TableList database_all_tables(Database *database);

/* A table that stands for a SELECT. Fails with the database's reason if it is refused. */
const Table *database_query(Database *database, const char *sql);

/* The name that the database makes of an identifier. */
const char *identifier_folded(Job *job, const Dialect *dialect, Identifier identifier);

/* Whether SQL's identifier names that column here. */
bool identifier_names(const Dialect *dialect, Identifier identifier, const char *column_name);

#endif
