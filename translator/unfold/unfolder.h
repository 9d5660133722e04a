/* What the parts of the unfolder share. */
#ifndef UNFOLD_UNFOLDER_H
#define UNFOLD_UNFOLDER_H

#include "unfold/operators.h"
#include "unfold/solutions.h"
#include "unfold/unfold.h"

/* How many times distributing over unions may repeat one pattern. */
enum { MOST_COPIES = 32 };

typedef struct Unfolder {
    Unfolding *unfolding;
    Planner *planner;
    Job *job;
    const Query *query;
    size_t variable_count; /* the query's, and those made since */
    size_t *uses;          /* for each of the query's variables: its places in triple patterns */
} Unfolder;

/* Where a pattern stands. */
typedef struct Scope {
    const Node *graph;     /* a term or a hidden variable; NULL for the default graph */
    Slots outer;           /* what an enclosing EXISTS substitutes */
    bool keeps_outer;      /* the solutions go on binding those variables, as MINUS and subqueries need */
    Slots joined;          /* bindings that each solution will have to agree with; they only narrow shapes */
    const Solutions *left; /* if not NULL, solutions that each will have to agree with one of */
    size_t copies;         /* how many times the pattern is being unfolded */
} Scope;

Variable unfolder_new_variable(Unfolder *unfolder);

static inline Node variable_node(Variable variable)
{
    return (Node){.kind = NODE_VARIABLE, .variable = variable};
}

static inline bool node_is_variable(Node node, Variable variable)
{
    return node.kind == NODE_VARIABLE && node.variable == variable;
}

/* The hidden variable that names the current graph, if there is one. */
static inline const Variable *scope_graph_variable(const Scope *scope)
{
    return scope->graph && scope->graph->kind == NODE_VARIABLE ? &scope->graph->variable : NULL;
}

/* parameter.c: the term of a node that is not a variable; NULL if it matches nothing, or is not known yet. */
const Term *node_term(Unfolder *unfolder, Node node);
bool node_is_unknown(const Unfolder *unfolder, Node node);
void node_suggest_type(Unfolder *unfolder, Node node, const char *datatype);

/* The same as a binding, with a stand-in for a value that is not known yet. */
Binding node_binding(Unfolder *unfolder, Node node);
uint64_t node_count(Unfolder *unfolder, Node node, const char *clause);

/* match.c: one triple pattern, and the rules that could make its triples. */
typedef struct Match {
    Node nodes[PLACE_COUNT];        /* NODE_UNDEFINED for the default graph, and for what is not known yet */
    Binding constants[PLACE_COUNT]; /* the terms allowed there, if any are named */
    Rules rules;
} Match;

Match match_new(Unfolder *unfolder, const Scope *scope, const Triple *triple);
void match_among(Unfolder *unfolder, Match *match, Place place, Binding constants);
Solutions match_unfold(Unfolder *unfolder, const Match *match);
Variant rule_shape(const Rule *rule, Place place);

/* One solution; or, inside GRAPH ?g, one for each named graph. */
Solutions unfold_start(Unfolder *unfolder, const Scope *scope);

/* triples.c: a basic graph pattern with its paths. Scope.outer only narrows it. */
Alternatives unfold_triples(Unfolder *unfolder, const Scope *scope, Triples triples);

/* The solutions that a path's will be joined with, and the triples that they match. */
typedef struct Known {
    const Solutions *solutions;
    Triples triples;
} Known;

/* path.c */
Solutions unfold_path(Unfolder *unfolder, const Scope *scope, Triple triple, const Known *known);
Solutions unfold_one(Unfolder *unfolder, const Scope *scope, Triple triple);
Triple triple_along(Node subject, const Path *path, Node object);

/* repetition.c */
Solutions unfold_repetition(Unfolder *unfolder, const Scope *scope, Triple triple, const Known *known);

/* values.c */
Solutions unfold_values(Unfolder *unfolder, const Scope *scope, const Pattern *values);

/* copies.c: the scope in which to unfold `next` once for each of the alternatives, which are united first if
 * that would make too many copies. */
Scope scope_for_each(Unfolder *unfolder, const Scope *scope, Alternatives *alternatives, const Pattern *next);

/* pattern.c */
Alternatives unfold_pattern(Unfolder *unfolder, const Scope *scope, const Pattern *pattern);
_Noreturn void refuse_service(Unfolder *unfolder, const Pattern *service);
void unfold_bind(Unfolder *unfolder, const Scope *scope, Solutions *solutions, Assignment assignment);

/* selection.c: the solutions, and the order and slice that are still to be applied to them. */
typedef struct Sequence {
    Solutions solutions;
    SortKeys order;
    bool limited;
    uint64_t limit, offset;
} Sequence;

Sequence unfold_selection(Unfolder *unfolder, const Scope *scope, const Selection *selection);
Select *sequence_select(Planner *planner, const Sequence *sequence);
Solutions sequence_solutions(Planner *planner, const Sequence *sequence);

/* formula.c: an expression over the solutions' slots. */
Binding formula_value(Unfolder *unfolder, const Scope *scope, const Solutions *solutions,
                      const Formula *formula);

/* Whether all of them are true. */
const Expr *formulas_hold(Unfolder *unfolder, const Scope *scope, const Solutions *solutions,
                          Formulas formulas);

#endif
