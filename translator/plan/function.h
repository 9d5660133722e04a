/* The scalar functions that plans can call. Each means the same on every backend, and none ends a statement:
 * what has no answer is NULL. */
#ifndef PLAN_FUNCTION_H
#define PLAN_FUNCTION_H

#include "base/job.h"

typedef enum Function {
    FN_TO_TEXT,  /* the canonical lexical form of any value */
    FN_PARSE,    /* text, in any XSD spelling, to the call's type */
    FN_CONVERT,  /* between numbers and booleans, or between dates and timestamps: to the call's type */
    FN_CONCAT,   /* any number of texts */
    FN_TAG_FOLD, /* ASCII lower case, for language tags */
    FN_IRI_SAFE, /* R2RML's percent-encoding */
    FN_ABSOLUTE, /* (text, base): the text if it has a scheme, else base and text */
    FUNCTION_COUNT,
} Function;

typedef struct FunctionTraits {
    const char *name;
    bool strict;      /* NULL if an argument is */
    bool total;       /* not NULL unless an argument is */
    bool is_volatile; /* each evaluation may differ */
} FunctionTraits;

const FunctionTraits *function_traits(Function function);

typedef struct Expr Expr;
typedef struct Planner Planner;

/* A simpler expression for the call, such as its value when the arguments are constants; else NULL.
 * expr_call() tries this first. */
const Expr *function_fold(Planner *planner, const Expr *call);

#endif
