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
 * The aggregates sparql_sum_decimal(x) and sparql_sum_double(x) have no signature. */
#define EVALUATE_PREFIX "sparql_"
#define EVALUATE_TYPE_LETTERS "sbinfdtpzx" /* by ValueType */

#endif
