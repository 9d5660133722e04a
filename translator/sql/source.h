/* The SQL that a mapping holds, as a plan. */
#ifndef SQL_SOURCE_H
#define SQL_SOURCE_H

#include "plan/plan.h"
#include "sql/syntax.h"

/* A logical table. Its rows are the block's, and its expressions keep the database's own meaning. */
typedef struct Source {
    Block block;
    Strings names;
    Exprs columns;
} Source;

/* Parses a possibly qualified and quoted name, as in rr:tableName and rr:column. False if it is none. */
bool sql_parse_name(Job *job, const char *text, QualifiedName *name);

const Source *source_from_table(Planner *planner, const Table *table);

/* Sees through the query where it can, and otherwise keeps it as an opaque table.
 * Fails with the database's reason if that refuses it. */
const Source *source_from_query(Planner *planner, Database *database, const char *sql);

/* Appends the tables that source_from_query() would look up, for database_prefetch(). */
void source_table_names(Job *job, const Dialect *dialect, const char *sql, QualifiedNames *names);

#endif
