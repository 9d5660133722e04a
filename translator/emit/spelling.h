/* How the dialects differ.
 *
 * A form is SQL with an @ wherever an operand goes, and is an operand itself. NULL leaves the operand as it
 * is. A dialect that has no use for a kind of form, other than the exact one, leaves its function out.
 */
#ifndef EMIT_SPELLING_H
#define EMIT_SPELLING_H

#include "emit/writer.h"

/* What the database's own = between a column and a value is good for. */
typedef enum NativeTest {
    NATIVE_UNSAFE,  /* it may raise an error, or miss a row */
    NATIVE_NARROWS, /* it finds the rows through an index, and perhaps others too */
    NATIVE_EXACT,
} NativeTest;

typedef enum NullPlacement {
    NULLS_FIRST_UNLESS_TOLD,
    NULLS_LAST_UNLESS_TOLD,
    NULLS_ALWAYS_FIRST,
    NULLS_ANYWHERE,
} NullPlacement;

typedef struct Spelling {
    /* The exact form of a column. */
    const char *(*exact_form)(const Writer *writer, const Column *column);

    /* What makes an exact form sort as its type should. */
    const char *(*ordered_form)(const Writer *writer, ValueType type);

    /* What brings an exact form to the driver whole. */
    const char *(*fetched_form)(const Writer *writer, ValueType type);

    /* What lets a column's own = narrow a search for an exact form. Here NULL means that nothing does. */
    const char *(*probe_form)(const Writer *writer, const Column *column);

    /* What gives a column of a recursive query one type, and room, in every step. A wide integer may need
     * more than 64 bits. */
    const char *(*recursive_form)(ValueType type, bool wide, bool is_seed);

    NativeTest (*test_against_constant)(const Column *column, const char *canonical);
    void (*write_string)(Writer *writer, const char *string);

    /* A double, a date, a time or binary. */
    void (*write_literal)(Writer *writer, ValueType type, const char *canonical);

    /* Returns false to leave the aggregate to its standard spelling. */
    bool (*write_aggregate)(Writer *writer, const Expr *aggregate);

    const char *type_names[TYPE_BINARY + 1];
    const char *truths[2];       /* FALSE and TRUE */
    const char *is_true[2];      /* IS TRUE and IS NOT TRUE */
    const char *null_safe_equal; /* if there is one that an index serves */
    const char *cross_join;
    const char *no_limit; /* if OFFSET needs a LIMIT before it */
    NullPlacement nulls;
    unsigned raw_storages; /* a bit for each Storage whose raw text the driver can read */

    bool has_booleans;       /* a condition can be a value, and a value a condition */
    bool has_infinities;     /* and NaN */
    bool has_values;         /* (VALUES ...), with columns named column1 and so on */
    bool needs_from;         /* before WHERE */
    bool types_nulls;        /* a bare NULL among a subquery's columns would be taken for text */
    bool brackets_branches;  /* a branch of a union can stand in parentheses */
    bool isolates_derived;   /* a derived table cannot read the columns of an outer query */
    bool isolates_keys;      /* GROUP BY and ORDER BY cannot read an outer query */
    bool materialises_joins; /* a join in parentheses is a subquery, without hidden columns */

    /* When it turns an EXISTS into an IN, it loses join conditions on the columns that the subquery reads
     * through a merged view or derived table; and it loses rows where the subquery is a join that reads two
     * columns of another derived table. An OFFSET keeps it from trying. */
    bool misreads_exists_as_in;

    /* It takes IS NULL on a column of nested left joins for an anti-join, and stops at the first inner match.
     */
    bool misreads_nested_null_tests;

    /* When it merges on one column under two collations, it may sort by the first alone. */
    bool missorts_twin_keys;

    /* When it pushes a condition into HAVING, it mixes up an output with a GROUP BY column of that name. */
    bool confuses_group_names;

    /* 0 where there is no limit. */
    size_t most_tables, most_branches, most_depth, most_with;
    size_t hoisting_depth; /* from which a subquery is better off in the WITH clause */
} Spelling;

extern const Spelling postgres_spelling, sqlite_spelling, mariadb_spelling, standard_spelling;

void write_form(Writer *writer, const char *form, const Expr *operand);
void write_quoted(Writer *writer, char quote, const char *string);

/* '2018-10-08 09:30:00' in quotes, for a date or a time of any type. Fails if it has a year of other than
 * four digits, or is finer than a microsecond. */
void write_moment(Writer *writer, const char *canonical);

void require_four_digit_year(const Writer *writer, const char *canonical);
bool double_is_finite(const char *canonical);

/* Fails with HYC00. */
_Noreturn void refuse(const Writer *writer, const char *what);

#endif
