/* Scalar expressions, with SQL's NULL and three-valued logic.
 *
 * They are immutable and interned: within one planner, equal expressions are one pointer. The constructors
 * fold constants, so a caller can build the general form and get the small one.
 * Comparisons are exact (text by code point) on every backend; only the NATIVE kinds are the database's own.
 */
#ifndef PLAN_EXPR_H
#define PLAN_EXPR_H

#include "base/map.h"
#include "plan/function.h"
#include "plan/template.h"
#include "schema/reliance.h"

typedef struct Select Select;
typedef struct Relation Relation;
typedef VECTOR(const Expr *) Exprs;

/* Makes one plan's expressions, and numbers its relations and optional blocks. */
struct Planner {
    Job *job;
    const Dialect *dialect;
    Map interned;
    size_t expr_count;
    size_t id_count;
    const Expr *truths[2];
    Reliance reliance; /* what has been cloned from the mapping */
};

Planner *planner_new(Job *job, const Dialect *dialect);

typedef enum ExprKind {
    EXPR_NULL,
    EXPR_CONSTANT, /* text: the canonical form */
    EXPR_COLUMN,   /* id: the relation; index; column */
    EXPR_MATCHED,  /* id: whether that optional block found a row. Never NULL */
    EXPR_AND,
    EXPR_OR,
    EXPR_NOT,
    EXPR_IS_NULL,
    EXPR_IS_TRUE,
    EXPR_EQUAL, /* these four compare values of one type, or numbers; NaN is equal to itself and greatest */
    EXPR_LESS,
    EXPR_LESS_EQUAL,
    EXPR_IN,           /* the first argument among the rest, which are constants */
    EXPR_CASE,         /* condition, result, condition, result, ..., otherwise */
    EXPR_COALESCE,     /* of one type, as the results of a CASE are */
    EXPR_TEMPLATE,     /* template; an argument for each slot. NULL if any is */
    EXPR_CALL,         /* function */
    EXPR_NATIVE,       /* native: SQL from a mapping, around arguments that are written bare */
    EXPR_NATIVE_EQUAL, /* the database's own = */
    EXPR_AGGREGATE,    /* aggregate, distinct, text: GROUP_CONCAT's separator. Only as a whole output */
    EXPR_WINDOW,       /* window. Only as a whole output */
    EXPR_EXISTS,       /* select */
    EXPR_SUBQUERY,     /* select, with one output and at most one row */
} ExprKind;

typedef enum Aggregate {
    AGGREGATE_COUNT, /* of rows, if it has no argument */
    AGGREGATE_SUM,
    AGGREGATE_AVG,
    AGGREGATE_MIN, /* of any type, booleans too */
    AGGREGATE_MAX,
    AGGREGATE_CONCAT,
} Aggregate;

/* NULL sorts first when ascending and last when descending, as unbound does in SPARQL, unless flipped. */
typedef struct Direction {
    bool descending;
    bool nulls_flipped;
} Direction;

/* The first `partition_count` arguments partition the rows, and the rest order them. WINDOW_LEAST gives the
 * partition's least value of the last, an integer that is not NULL. */
typedef struct Window {
    enum { WINDOW_ROW_NUMBER, WINDOW_RANK, WINDOW_LEAST } function;
    size_t partition_count;
    const Direction *directions; /* one for each ordering argument */
} Window;

typedef struct Native {
    const char *const *pieces; /* SQL before, between and after the arguments */
    bool strict;               /* NULL if an argument is */
} Native;

struct Expr {
    ExprKind kind;
    ValueType type;
    Exprs args;
    const char *text;
    size_t id, index;
    const Column *column; /* what a column or a native expression is like, if that is known */
    const Template *template;
    const Native *native;
    const Window *window;
    const Select *select;
    Function function;
    Aggregate aggregate;
    bool distinct;

    /* Derived when interned. */
    bool is_volatile, has_subquery;
    bool may_stray;           /* be a stored value that is not of its type, as Column.may_stray allows */
    bool null_on_stray;       /* an ordering or a call that is NULL where an argument does */
    size_t number;            /* dense, from 0 */
    size_t weight;            /* nodes if written out as a tree; saturates */
    uint64_t mentions;        /* bit id % 64 of each relation or optional block that it may read */
    uint64_t stored_mentions; /* of those whose stored values it needs, where a subquery gives exact forms */
};

#define EXPRS(...)                                                                                           \
    ((Exprs){(const Expr *[]){__VA_ARGS__}, sizeof((const Expr *[]){__VA_ARGS__}) / sizeof(const Expr *), 0})

/* Leaves. Constructors copy the argument lists that they are given, and keep the strings. */
const Expr *expr_null(Planner *planner, ValueType type);
const Expr *expr_constant(Planner *planner, ValueType type, const char *canonical);
const Expr *expr_text(Planner *planner, const char *text);
const Expr *expr_integer(Planner *planner, int64_t value);
const Expr *expr_boolean(Planner *planner, bool value);
const Expr *expr_column(Planner *planner, const Relation *relation, size_t index);
const Expr *expr_matched(Planner *planner, size_t optional_id);

/* Logic. */
const Expr *expr_and(Planner *planner, const Expr *left, const Expr *right);
const Expr *expr_or(Planner *planner, const Expr *left, const Expr *right);
const Expr *expr_all(Planner *planner, Exprs conditions);
const Expr *expr_any(Planner *planner, Exprs conditions);
const Expr *expr_not(Planner *planner, const Expr *condition);
const Expr *expr_is_true(Planner *planner, const Expr *condition);
const Expr *expr_is_not_true(Planner *planner, const Expr *condition);
const Expr *expr_is_null(Planner *planner, const Expr *value);
const Expr *expr_is_not_null(Planner *planner, const Expr *value);

/* Comparisons. Equality with a template becomes equalities of its arguments wherever it can. */
const Expr *expr_equal(Planner *planner, const Expr *left, const Expr *right);
const Expr *expr_less(Planner *planner, const Expr *left, const Expr *right);
const Expr *expr_less_equal(Planner *planner, const Expr *left, const Expr *right);
const Expr *expr_in(Planner *planner, const Expr *value, Exprs constants);
const Expr *expr_native_equal(Planner *planner, const Expr *left, const Expr *right);

/* Equality of values that are known not to be NULL, which makes that of templates simpler. */
const Expr *expr_same(Planner *planner, const Expr *left, const Expr *right);

/* False only if the two are never equal. */
bool exprs_overlap(Planner *planner, const Expr *left, const Expr *right);

/* Choices. `otherwise` may be NULL, for SQL's NULL. */
const Expr *expr_if(Planner *planner, const Expr *condition, const Expr *then, const Expr *otherwise);
const Expr *expr_case(Planner *planner, Exprs args);
const Expr *expr_coalesce(Planner *planner, Exprs values);

/* The text that `pieces` spell around the arguments, which may have any types. */
const Expr *expr_template(Planner *planner, Strings pieces, Exprs args, bool encoded);

const Expr *expr_fill(Planner *planner, const Template *template, Exprs args);

/* The arguments that make the template spell the value: its own, NULLs, or those decoded from a constant.
 * False if there are none to be had. */
bool expr_as_template(Planner *planner, const Expr *value, const Template *template, Exprs *args);

/* An injective template that spells all that two alike ones do, or NULL. */
const Template *template_widened(Planner *planner, const Template *left, const Template *right);

#define DEFAULT_BASE_IRI "http://example.com/base/"

/* An IRI held as text, with `base` before it if it is relative. No real data names the default base, so under
 * that such texts are compared as they are stored, where keys and indexes serve. */
const Expr *expr_based_iri(Planner *planner, const Expr *text, const char *base);

/* An EXPR_TEMPLATE as the calls that build its string. */
const Expr *expr_spelled_out(Planner *planner, const Expr *template);

const Expr *expr_call(Planner *planner, Function function, ValueType type, Exprs args);
const Expr *expr_to_text(Planner *planner, const Expr *value);

/* `result` says what the SQL gives; NULL for a condition. */
const Expr *expr_native(Planner *planner, const Native *native, const Column *result, Exprs args);

/* `argument` is NULL for COUNT(*). */
const Expr *expr_aggregate(Planner *planner, Aggregate aggregate, bool distinct, const Expr *argument,
                           const char *separator);
const Expr *expr_window(Planner *planner, const Window *window, Exprs args);
const Expr *expr_exists(Planner *planner, const Select *select);
const Expr *expr_subquery(Planner *planner, const Select *select);

/* The same operation, which may come from another planner, on other arguments; folded anew. */
const Expr *expr_rebuild(Planner *planner, const Expr *expr, Exprs args);

bool expr_is_constant_true(const Expr *expr);
bool expr_is_never_true(const Expr *expr);                           /* the constant FALSE or NULL */
bool expr_is_column_of(const Expr *value, const Relation *relation); /* an unused output, NULL, is not */

bool exprs_contain(Exprs exprs, const Expr *wanted);

/* The column, if the test is that one lies below, above or among constants; else NULL. */
const Expr *expr_range_subject(const Expr *test);

/* CASE WHEN args[0] THEN args[1] END */
bool expr_is_guarded(const Expr *expr);

/* Whether it is NULL when any argument is; whether it is NULL only then. */
bool expr_is_strict(const Expr *expr);
bool expr_is_total(const Expr *expr);

#endif
