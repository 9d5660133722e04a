/* The expressions in a mapping's SQL, with the database's own meaning.
 * Each function fails where that meaning is in doubt, and the source then stays opaque. */
#ifndef SQL_SOURCE_VALUE_H
#define SQL_SOURCE_VALUE_H

#include "sql/scope.h"

typedef struct SourceReader {
    SqlScope scope;
    bool has_native; /* some SQL was passed on unread, so only the database can say that it is valid */
} SourceReader;

_Noreturn void source_doubt(Job *job);

/* A column or a constant of certain type; else NULL. */
const Expr *source_plain_value(SourceReader *reader, const SqlValue *value);

/* The SQL as it stands. `result` is NULL for a condition. */
const Expr *source_native_value(SourceReader *reader, const SqlValue *value, const Column *result);

const Expr *source_condition(SourceReader *reader, const SqlValue *condition);

/* The database's = between two plain values. */
const Expr *source_equal(SourceReader *reader, const Expr *left, const Expr *right);

/* Whether the database's = on it holds just when the values are the same. */
bool source_is_exact(const Expr *value);

#endif
