/* Constraints that the database does not declare and the user vouches for, from an INI file. */
#ifndef SCHEMA_CONSTRAINTS_H
#define SCHEMA_CONSTRAINTS_H

#include "base/problems.h"
#include "schema/database.h"

typedef struct Declaration {
    enum { DECLARED_UNIQUE, DECLARED_NOT_NULL, DECLARED_FOREIGN_KEY } kind;
    const Table *table;
    Indexes columns;
    const Table *parent; /* of a foreign key */
    Indexes parent_columns;
} Declaration;

typedef VECTOR(Declaration) Declarations;

/* `problems` may be NULL: see problems_try(). */
Declarations constraints_read(Job *job, Database *database, const char *path, Problems *problems);

/* Adds them to the database's tables. Do this before any plan reads those. */
void database_declare(Database *database, Declarations declarations);

#endif
