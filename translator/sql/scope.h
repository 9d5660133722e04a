/* The rows that a FROM clause makes, the names that reach their columns, and joins of them. */
#ifndef SQL_SCOPE_H
#define SQL_SCOPE_H

#include "plan/plan.h"
#include "sql/syntax.h"

typedef struct Field {
    const char *table; /* NULL if it has no name */
    const char *name;
    const Expr *value;
    bool merged; /* by USING: only a qualified name still reaches it */
} Field;

typedef VECTOR(Field) Fields;

typedef struct Rowset {
    Block block;
    Fields fields;
    SortKeys order; /* that a derived table gave its rows; a join forgets it */
} Rowset;

typedef struct SqlScope {
    Planner *planner;
    const SqlText *text;
    Fields fields;
} SqlScope;

/* The name that an alias gives. */
const char *sql_declared_name(Job *job, const SqlText *text, Identifier alias);

/* How well the identifier names it: 0 for not at all, and most when the case is the same too. */
int sql_name_match(const SqlText *text, Identifier identifier, const char *name);

/* NULL if there is no such column; fails if there are several. */
const Field *sql_scope_find(const SqlScope *scope, const SqlValue *column);

/* Fails with 42S22 or 42S02, and the nearest name. */
_Noreturn void sql_scope_miss(const SqlScope *scope, const SqlValue *column);

/* What * or table.* stands for. */
Fields sql_scope_expand(const SqlScope *scope, const SqlValue *star);

/* Gives the fields the item's alias and column aliases. */
void sql_scope_rename(SqlScope *scope, const SqlFrom *from);

/* What a join's condition means, which differs between a mapping's SQL and a client's. */
typedef struct JoinRules {
    Planner *planner;
    const SqlText *text;
    void *context;
    const Expr *(*condition)(void *context, Fields fields, const SqlValue *on);

    /* For USING: the equality, and in *either the first of the two that is not NULL. */
    const Expr *(*equal)(void *context, const SqlFrom *join, const Expr *left, const Expr *right,
                         const Expr **either);
} JoinRules;

Rowset sql_join(const JoinRules *rules, const SqlFrom *join, Rowset left, Rowset right);

/* SYNTAX_EQUAL to SYNTAX_GREATER_EQUAL, as exact comparisons. */
const Expr *sql_compare(Planner *planner, SyntaxKind comparison, const Expr *first, const Expr *second);

#endif
