/* A client's SQL as a plan: what the parts of the binder share. */
#ifndef TABLES_BINDER_H
#define TABLES_BINDER_H

#include "sql/scope.h"
#include "tables/tables.h"

typedef struct Binder {
    Unfolding *unfolding;
    const GraphTables *tables;
    const SqlText *text;
    Map mentioned; /* the names that stand for columns anywhere in the statement, in lower case */
} Binder;

typedef struct Grouping Grouping;
typedef struct NamedQuery NamedQuery;

/* One SELECT: what its expressions can name. */
typedef struct Level Level;
struct Level {
    Binder *binder;
    Planner *planner;
    const Level *outer; /* the SELECT that holds it as a subquery */
    const NamedQuery *named;
    Fields fields;
    const SqlQuery *aliases;  /* in clauses that can name its outputs */
    const Grouping *grouping; /* in clauses that come after GROUP BY */
};

/* The queries of WITH that are in scope, the latest first. */
struct NamedQuery {
    const SqlFrom *definition;
    Level level;
};

/* What the reader of a query needs of it. */
typedef struct Demand {
    bool all_columns; /* else a column that the statement never names may be left NULL */
    bool as_set;      /* duplicates make no difference */
} Demand;

/* A SELECT_ROWS select, and the name of each output. */
typedef struct BoundQuery {
    Select *select;
    Strings names;
} BoundQuery;

#define BIND_FAIL(level, node, ...)                                                                          \
    sql_fail((level)->planner->job, (level)->binder->text, (node)->start, __VA_ARGS__)

static inline SqlScope level_scope(const Level *level)
{
    return (SqlScope){level->planner, level->binder->text, level->fields};
}

/* The query sees what `context` gives it as `outer` and `named`. */
BoundQuery bind_query(const Level *context, const SqlQuery *query, Demand demand);
BoundQuery bind_select(const Level *context, const SqlQuery *query, Demand demand);

/* The value of an ORDER BY or GROUP BY key that is an output's number, or `count` if it is not one. */
size_t bind_ordinal(const Level *level, const SqlValue *key, size_t count);

/* Adds ORDER BY's keys; an expression that is not an output's name or number is bound in the level. */
void bind_order(const Level *level, const SqlQuery *query, BoundQuery *bound);

/* The same rows, each once. */
Select *select_distinct(Planner *planner, const Select *select);

/* A new select over the given one, which it takes over: the same outputs, in the same order of rows. */
Select *select_in_order(Planner *planner, Select *inner);

Rowset bind_from(const Level *context, const SqlFrom *from, bool all_columns);

/* An output after * has been expanded: `syntax` is NULL where it came from one. */
typedef struct SelectItem {
    const SqlValue *syntax;
    const Expr *value;
    const char *name;
} SelectItem;

typedef VECTOR(SelectItem) SelectItems;

/* If the query groups, replaces the block by that of its groups, and returns the level's new grouping. */
const Grouping *bind_grouping(const Level *level, const SqlQuery *query, SelectItems items, Block *block);

/* The column of the groups that holds this aggregate or key; NULL if it is neither. */
const Expr *grouping_find(const Level *level, const SqlValue *value);

/* What a field comes to after GROUP BY, if there is one. */
const Expr *grouping_read(const Level *level, const SqlValue *place, const Field *field);
bool is_aggregate_call(const SqlValue *value);
/* Fails with HYC00 if the aggregate names columns of enclosing queries only. */
void refuse_outer_aggregate(const Level *level, const SqlValue *call);

/* `suggested` is the type for a marker or a NULL. */
const Expr *bind_value(const Level *level, const SqlValue *value, ValueType suggested);

/* Values that are to meet: each marker among them is suggested the others' type. */
Exprs bind_together(const Level *level, SqlValues values, ValueType suggested);

/* The output that an unqualified name stands for, where it is no column; else NULL. */
const SqlValue *level_alias(const Level *level, const SqlValue *column);

/* SYNTAX_OR to SYNTAX_EXISTS. */
const Expr *bind_condition(const Level *level, const SqlValue *condition);

/* True just where the condition is `outcome`; elsewhere FALSE or NULL, whichever is simpler. */
const Expr *bind_filter(const Level *level, const SqlValue *condition, bool outcome);

const Expr *bind_exists(const Level *level, const SqlValue *exists);
const Expr *bind_scalar_query(const Level *level, const SqlValue *subquery);

/* For SYNTAX_ANY and SYNTAX_ALL, as bind_filter() is. */
const Expr *bind_quantified(const Level *level, const SqlValue *test, bool outcome);

const Expr *bind_arithmetic(const Level *level, const SqlValue *operation);
const Expr *bind_call(const Level *level, const SqlValue *call);

#endif
