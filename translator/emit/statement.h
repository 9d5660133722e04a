/* The state of one statement while it is written, and the parts that write it. */
#ifndef EMIT_STATEMENT_H
#define EMIT_STATEMENT_H

#include "emit/spelling.h"

/* A relation in a FROM clause. */
typedef struct Source {
    const Relation *relation; /* NULL for the one row of a block that has no inputs */
    const char *alias;
    const char *const *names; /* of its columns, unless it is a table */
    size_t serial;            /* counts the statement's sources in the order of writing */
    bool optional;            /* on the right of a left join */
    bool bracketed;           /* inside a join in parentheses */
    bool marked;              /* read through a derived table that adds a constant, and shows its row id */
} Source;

typedef struct Optional {
    const Block *block;
    const Source *first;
} Optional;

struct Statement {
    const Spelling *spelling;
    const char *prefix; /* of the names that we make up */

    /* What is in scope, innermost last. */
    VECTOR(const Source *) sources;
    VECTOR(Optional) optionals;
    const char *recursion; /* the name of the RELATION_RECURSIVE whose step is being written */
    const char *const *recursion_names;
    bool sees_outer_query;

    size_t indent, depth;
    Text with;
    size_t with_count, name_count, source_count;
    bool with_recurses;

    /* A draft that lacks a marker, or whose prefix is taken, is written again with what it found out. */
    Indexes marked_serials;
    bool lacks_marker, prefix_is_taken;
};

static inline const Spelling *spelling_of(const Writer *writer)
{
    return writer->statement->spelling;
}

/* layout.c */

void write_newline(Writer *writer);
void write_name(Writer *writer, const char *name);
void write_number(Writer *writer, uint64_t number);

/* Parentheses around lines of their own. */
void open_subquery(Writer *writer);
void close_subquery(Writer *writer);

/* Called on the way into anything that may be large or deep. */
void check_limits(const Writer *writer);

/* scope.c */

typedef struct Scope {
    size_t source_count, optional_count;
} Scope;

Scope scope_enter(Writer *writer, const Block *block);
void scope_leave(Writer *writer, Scope scope);
const Source *scope_source(const Writer *writer, size_t id);
const Source *scope_first_source(const Writer *writer, size_t optional_id);

void write_column(Writer *writer, const Expr *column); /* as it is stored */

/* A column that is NULL just when the optional block found no row. */
void write_witness(Writer *writer, size_t optional_id);

/* Whether the block's rows are known to have a value there. */
bool block_has_value(const Writer *writer, const Block *block, const Expr *value);

/* Whether an EXISTS of the block has a shape that Spelling.misreads_exists_as_in names. */
bool block_is_misread_as_in(const Writer *writer, const Block *block);

/* A column of the block that cannot be NULL where the condition is true; else NULL. */
const Expr *required_column(const Expr *condition, const Block *block);

/* value.c and condition.c */

typedef enum Precedence {
    PRECEDENCE_OR,
    PRECEDENCE_AND,
    PRECEDENCE_NOT,
    PRECEDENCE_COMPARISON,
    PRECEDENCE_OPERAND,
} Precedence;

/* Where a condition stands. */
typedef struct Place {
    Precedence precedence; /* anything looser needs parentheses */
    bool negated;
    bool truth_only; /* NULL does as well as FALSE */
} Place;

bool is_condition(const Expr *expr); /* by its syntax */
void write_test(Writer *writer, const Expr *condition, Place place);
void write_conditions(Writer *writer, Exprs conditions);
void write_comparison(Writer *writer, const Expr *comparison, Place place);

void write_raw(Writer *writer, const Expr *value);      /* an operand without its exact form */
void write_compared(Writer *writer, const Expr *value); /* next to a comparison, or among typed values */
void write_around(Writer *writer, const char *form, const Expr *operand,
                  void (*write)(Writer *, const Expr *));
const char *exact_form(const Writer *writer, const Expr *value);
const char *ordered_form(const Writer *writer, const Expr *value);

/* `separator` goes between the items, which are bracketed in groups if there are very many. */
typedef struct Chain {
    const char *open, *separator;
    bool breaks_lines;
    Place place;
    void (*write_item)(Writer *writer, const Expr *item, Place place);
} Chain;

void write_chain(Writer *writer, const Chain *chain, Exprs items);

/* stray.c */

/* The operands of a < or <= that must be tested, and that test. */
Exprs strays_in_order(const Writer *writer, const Expr *lesser, const Expr *greater, bool truth_only);
void write_validity(Writer *writer, Exprs values);

void write_call_without_strays(Writer *writer, const Expr *call);
void write_total_with_strays(Writer *writer, const Expr *aggregate, void (*write)(Writer *, const Expr *));

/* order.c */

bool is_same_in_every_row(const Expr *value);
void write_window(Writer *writer, const Expr *window);
void write_order(Writer *writer, const Select *select);

/* Whether ORDER BY can repeat the outputs as they are, which SELECT DISTINCT asks. */
bool order_is_plain(const Writer *writer, const Select *select);
void write_slice(Writer *writer, const Select *select, bool as_barrier);

/* from.c */

void write_from_and_where(Writer *writer, const Block *block, Scope scope);

/* select.c and derived.c */

typedef enum Role {
    ROLE_RESULT,        /* the statement itself */
    ROLE_RESULT_BRANCH, /* a branch of the union that is the statement */
    ROLE_DERIVED,
    ROLE_EXISTS,
    ROLE_SEED,
    ROLE_STEP,
} Role;

/* Which of a select's outputs are shown, and how. */
typedef struct Projection {
    Role role;
    Indexes columns;
    const char *const *names; /* one for each of those, or NULL */
    const char *const *forms; /* likewise */
    bool is_branch;           /* of a union, so that only a plain SELECT will do */
} Projection;

Indexes all_columns(Job *job, size_t count);
void write_select(Writer *writer, const Select *select, Projection projection);
void write_union(Writer *writer, Selects branches, bool distinct, Projection projection);
void write_subquery(Writer *writer, const Select *select, Role role);
void write_source(Writer *writer, const Source *source);

/* derived_columns.c */

/* Among the inputs of the block and of its optional blocks; else NULL. */
const Relation *find_relation(const Block *block, size_t id);

/* NULL for a column that was dropped. */
const char *const *derived_column_names(Writer *writer, const Relation *relation);

/* Whether it may hold an integer of more than 64 bits. */
bool derived_column_is_wide(Job *job, const Relation *relation, size_t index);

/* unwrap.c, flatten.c and decorrelate.c: equivalent selects that read better, or that the backend can run */

/* The subquery that the select only passes on, or else the select. `columns`, which are indexes of outputs,
 * follow the change. */
const Select *select_unwrapped(Planner *planner, const Select *select, Indexes *columns);

/* The union whose rows the select only passes on, slices, or makes distinct; else NULL. */
const Relation *union_passed_on(Planner *planner, const Select *select, Indexes *columns);

/* With left joins side by side where they can be, and within the backend's limits. */
const Select *select_flattened(Writer *writer, const Select *select);

/* With no derived relation that reads an outer query. */
const Select *select_decorrelated(Writer *writer, const Select *select);

#endif
