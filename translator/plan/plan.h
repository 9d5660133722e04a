/* Plans: relational algebra in a normal form that is as flat as the SQL it becomes.
 *
 * A block multiplies its inputs, left-joins its optional blocks in order, and keeps the rows that meet its
 * conditions. A select computes outputs from a block. A relation is a table, or is derived from selects.
 * Joining two blocks just concatenates them, so rules see all the scans that could merge side by side.
 *
 * Scope. An optional block's conditions are its ON clause: they read its own relations, and the inputs and
 * earlier optionals of the block that holds it, but nothing further out. A subquery in an expression also
 * reads whatever the expression can. A derived relation never reads its siblings.
 *
 * A select or relation never changes once an expression or a relation points at it.
 */
#ifndef PLAN_PLAN_H
#define PLAN_PLAN_H

#include "plan/expr.h"

typedef struct Block Block;
typedef VECTOR(const Relation *) Relations;
typedef VECTOR(const Select *) Selects;

/* With no inputs, a block starts from one row of no columns. */
struct Block {
    size_t id; /* of an optional block, for EXPR_MATCHED; else 0 */
    Relations inputs;
    VECTOR(Block *) optionals;
    Exprs conditions;
};

typedef enum SelectMode {
    SELECT_ROWS,   /* a row for each of the block's */
    SELECT_GROUPS, /* a row for each value of the outputs that are not aggregates: GROUP BY, or DISTINCT */
    SELECT_TOTAL,  /* exactly one row, of aggregates */
} SelectMode;

typedef struct SortKey {
    const Expr *value;
    Direction direction;
} SortKey;

typedef VECTOR(SortKey) SortKeys;

struct Select {
    Block block;
    SelectMode mode;
    Exprs outputs;  /* NULL where a column that nobody reads was dropped: the others keep their indexes */
    SortKeys order; /* over the block, with SELECT_ROWS; else each key is one of the outputs */
    bool limited;
    uint64_t limit, offset;
    bool is_look_up;      /* the optimiser found that the statement reads one row of each of its tables */
    bool settled;         /* the optimiser has finished with it */
    const bool *not_null; /* for each output, once it is settled */
};

/* As a limit, it only keeps the select from being merged into its reader. */
#define EVERY_ROW ((uint64_t)INT64_MAX)

/* A heavier output is better computed once, in its subquery, than at each use. */
enum { HEAVIEST_MERGED = 100 };

typedef enum RelationKind {
    RELATION_TABLE,     /* table */
    RELATION_UNION,     /* UNION ALL of the branches: one is a plain subquery, and none is no row */
    RELATION_VALUES,    /* rows, of constants and NULLs */
    RELATION_RECURSIVE, /* the least set that holds branches[0], and branches[1] applied to it */
    RELATION_PREVIOUS,  /* an input of branches[1] of the nearest RELATION_RECURSIVE: its rows so far */
} RelationKind;

/* An id is unique within its scope. Branches of a union, and separate subqueries, may repeat one. */
struct Relation {
    RelationKind kind;
    size_t id;
    const Table *table;
    Selects branches;
    VECTOR(Exprs) rows;
    VECTOR(ValueType) types; /* of the columns, unless it is a table. They hold exact forms */
    const bool *not_null;    /* for each of those, once the optimiser has found out; else NULL */
};

/* A number for a relation or an optional block, from 1. */
size_t planner_new_id(Planner *planner);

const Relation *relation_table(Planner *planner, const Table *table);
const Relation *relation_select(Planner *planner, const Select *select);

/* At least one branch; their outputs agree in number and type. */
const Relation *relation_union(Planner *planner, Selects branches);
const Relation *relation_values(Planner *planner, const Exprs *rows, size_t count); /* at least one row */
const Relation *relation_previous(Planner *planner, const Relation *recursion);

/* A relation that can be changed, and then take the place of the original. */
Relation *relation_copy(Planner *planner, const Relation *relation);

/* The select of a plain subquery; else NULL. */
const Select *relation_subquery(const Relation *relation);
size_t relation_width(const Relation *relation);

Select *select_new(Planner *planner);

/* A select whose block and lists can be changed without touching the original. */
Select *select_copy(Planner *planner, const Select *select);
Block block_copy(Planner *planner, const Block *block);

/* A new select with the derived relation as its only input, and each of its columns as an output. */
Select *select_over(Planner *planner, const Relation *relation);

/* A new select with the given one as its only input, and each of its columns as an output. */
Select *select_wrap(Planner *planner, const Select *select);

bool select_has_aggregate(const Select *select);
bool select_has_window(const Select *select);
bool select_is_sliced(const Select *select);

/* Whether each row of its block gives one row, whose outputs depend on that row alone. */
bool select_is_plain(const Select *select);

/* Adds each conjunct of the condition. */
void block_filter(Planner *planner, Block *block, const Expr *condition);

/* These take over the parts of `other`. */
void block_join(Planner *planner, Block *block, const Block *other);

/* Left-joins `other` on its own conditions and the given one, and returns its EXPR_MATCHED. */
const Expr *block_left_join(Planner *planner, Block *block, const Block *other, const Expr *condition);

bool block_has_input(const Block *block, const Relation *relation);
bool block_has_derived_input(const Block *block); /* at any depth */

/* The union whose rows are just the block's; else NULL. */
const Relation *block_only_union(const Block *block);

/* Whether one of its conditions is never true. */
bool block_is_empty(const Block *block);

#endif
