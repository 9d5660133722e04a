/* SPARQL algebra and a mapping's rules to a plan. */
#ifndef UNFOLD_UNFOLD_H
#define UNFOLD_UNFOLD_H

#include "plan/trace.h"
#include "sparql/algebra.h"
#include "unfold/binding.h"

/* A marker's value. Before execution there is none, and `type` receives the type that its place suggests. */
typedef struct Parameter {
    bool known;
    ValueType type;
    const char *text; /* the canonical form; NULL for SQL's NULL */
} Parameter;

/* One statement's translation: what all its parts read and report. */
typedef struct Unfolding {
    Planner *planner;
    const Mapping *mapping;
    Trace *trace;
    Parameter *parameters;
    const char *now; /* a canonical TYPE_INSTANT, once the statement has asked for it */
    Strings warnings;
} Unfolding;

const Expr *unfolding_now(Unfolding *unfolding);

/* A query's answer: a binding for each column, over the select's block. The select is SELECT_ROWS, may be
 * ordered and sliced, and has no outputs yet. */
typedef struct Answer {
    Select *select;
    Strings names;
    Bindings columns;
} Answer;

Answer unfold_query(Unfolding *unfolding, const Query *query);

#endif
