/* The scalar functions of a client's SQL, each made of the plan's. Nothing else can be called. */
#ifndef TABLES_SCALAR_H
#define TABLES_SCALAR_H

#include "tables/binder.h"

typedef struct Scalar Scalar;

typedef struct ScalarCall {
    const Level *level;
    Planner *planner;
    const SqlValue *syntax;
    const Scalar *scalar;
    Exprs args; /* converted as the signature says */
} ScalarCall;

struct Scalar {
    const char *name;

    /* A letter for each argument: t text, i integer, n number, m moment, c moment or time, a alike. Those
     * after a '|' may be left out, and a closing '+' repeats the last. */
    const char *signature;
    const Expr *(*build)(const ScalarCall *call);

    /* The first is what a shared `build` calls. FN_TO_TEXT, which every backend has, fills the rest. */
    Function uses[3];
};

/* Each ends with zeros. */
extern const Scalar TEXT_SCALARS[], NUMBER_SCALARS[], DATE_SCALARS[];

/* Builders that call uses[0] on the arguments, for a result of that type. */
const Expr *scalar_giving_text(const ScalarCall *call);
const Expr *scalar_giving_integer(const ScalarCall *call);

#endif
