/* Bags of SPARQL solutions, and the algebra's operations on them (the paper's section 3). */
#ifndef UNFOLD_SOLUTIONS_H
#define UNFOLD_SOLUTIONS_H

#include "plan/trace.h"
#include "sparql/algebra.h"
#include "unfold/binding.h"

typedef struct Slot {
    Variable variable;
    Binding binding;
} Slot;

/* A variable without a slot is unbound. */
typedef VECTOR(Slot) Slots;

/* A solution for each row of the block. Zeros are the one empty solution. */
typedef struct Solutions {
    Block block;
    Slots slots;
    const Expr *number; /* if not NULL, an integer that differs for each solution */
} Solutions;

/* A union that has not been formed yet, so that what follows can be applied to each part's own shapes. */
typedef VECTOR(Solutions) Alternatives;

Binding slots_get(Slots slots, Variable variable);
void slots_set(Job *job, Slots *slots, Variable variable, Binding binding);
void slots_remove(Slots *slots, Variable variable);
Slots slots_project(Job *job, Slots slots, Indexes variables);

/* Each variable as the first binds it, or else as the second does. */
Slots slots_merge(Planner *planner, Slots first, Slots second);

/* The paper's compatibility filter for one variable: equal, or one of them unbound. */
const Expr *bindings_compatible(Planner *planner, Binding left, Binding right);

Solutions solutions_none(Planner *planner);
/* `trace` is NULL for a join of our own making, in which all that is shared is bound. */
void solutions_join(Planner *planner, Trace *trace, Solutions *left, const Solutions *right);

/* The variables of two compatible solutions together. */
Slots slots_joined(Planner *planner, const Trace *trace, Slots left, Slots right);

/* `condition` reads both sides, through slots_joined(). */
void solutions_left_join(Planner *planner, Trace *trace, Solutions *left, const Solutions *right,
                         const Expr *condition);

/* Sharing the variable `context`, if that is not NULL, does not count as having one in common. */
void solutions_minus(Planner *planner, Solutions *left, const Solutions *right, const Variable *context);

/* Constants take the shapes that `like` gives their variables. */
Solutions solutions_union(Planner *planner, Alternatives alternatives, Slots like);
Solutions solutions_distinct(Planner *planner, Alternatives alternatives);

/* A select being filled with the bindings that it carries out. */
typedef struct Carrier {
    Select *select;
    Indexes variables;
    VECTOR(const Packing *) packings;
} Carrier;

Carrier carrier_new(Planner *planner, const Block *block);
void carrier_add(Planner *planner, Carrier *carrier, Slots slots, bool canonical);

/* Adds the slots as the keys of a query's DISTINCT or GROUP BY. */
void carrier_group_by(Planner *planner, Carrier *carrier, Slots keys);

/* The solutions of the finished select, as a subquery: the block's only input. */
Solutions carrier_read(Planner *planner, const Carrier *carrier);

/* The same solutions from a subquery, so that their expressions are evaluated, and written, once.
 * `extra`, if not NULL, is one more value to carry out, and is changed to read the subquery. */
void solutions_fence(Planner *planner, Solutions *solutions, const Expr **extra);

/* Gives them their `number`. */
void solutions_count_off(Planner *planner, Solutions *solutions);

#endif
