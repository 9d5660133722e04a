/* Result sets that the driver makes itself, such as the catalogue's. */
#ifndef DRIVER_LOCAL_RESULT_H
#define DRIVER_LOCAL_RESULT_H

#include "translator.h"

#include <sql.h>

typedef struct LocalColumn {
    const char *name;
    SQLSMALLINT sql_type; /* SQL_VARCHAR, SQL_SMALLINT or SQL_INTEGER */
    bool nullable;
} LocalColumn;

/* Set the columns, then add each row's cells from left to right. The job's arena lasts as long as the
 * statement's cursor. */
typedef struct LocalResult {
    Job *job;
    const LocalColumn *columns;
    size_t column_count;
    VECTOR(Cell) cells;
} LocalResult;

void local_result_set_columns(LocalResult *result, const LocalColumn *columns, size_t count);
void local_result_add_text(LocalResult *result, const char *text); /* not copied; NULL for SQL's NULL */
void local_result_add_number(LocalResult *result, int64_t number);

/* A number, or SQL's NULL if it is not `present`. */
void local_result_add_optional(LocalResult *result, bool present, int64_t number);

#endif
