/* What each function means, in C. It folds constants, and gives embedded SQLite the functions that it lacks.
 */
#ifndef PLAN_EVALUATE_H
#define PLAN_EVALUATE_H

#include "plan/function.h"

typedef struct Value {
    ValueType type;
    const char *text; /* the canonical form */
} Value;

typedef struct Regex Regex;

typedef struct Application {
    Job *job;
    Function function;
    ValueType type; /* of the result */
    const Value *args;
    size_t count;

    /* If not NULL, keeps the compiled pattern for further calls with the same pattern and flags. It starts
     * as NULL, and is the caller's to regex_free(). */
    Regex **regex;
} Application;

/* The canonical form of the result, or NULL for SQL's NULL. No argument is NULL. */
const char *evaluate(const Application *call);

/* In SQLite a function is called as sparql_NAME('signature', arguments), where the signature has a letter
 * for the type of the result and one for that of each argument.
 *
 * An integer or a decimal is "long" if it is neither an integer of 64 bits nor of SQLITE_EXACT_DIGITS digits.
 * It is then a BLOB of its canonical form, without a last .0, and only these functions may compute with it.
 * Such a result is NULL unless its letter is a capital.
 *
 * These have no signature:
 *   sparql_sum_integer(x), sparql_sum_decimal(x), sparql_sum_double(x): the aggregates
 *   sparql_floor_short(x), sparql_ceil_short(x): the nearest number on that side that is not long
 *   sparql_sort_key(x): a BLOB that sorts as the number does, which sparql_from_sort_key(k) gives back */
enum { SQLITE_EXACT_DIGITS = 15 };
bool number_is_long(const char *canonical);

#define EVALUATE_PREFIX "sparql_"
#define EVALUATE_TYPE_LETTERS "sbinfdtpzx" /* by ValueType */

#endif
