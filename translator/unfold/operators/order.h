/* SPARQL's order of terms (section 15.1), which ORDER BY, MIN and MAX share. */
#ifndef UNFOLD_OPERATORS_ORDER_H
#define UNFOLD_OPERATORS_ORDER_H

#include "unfold/operators/operand.h"

/* Families are sorted together if they have one leader, and otherwise in the order of their leaders. */
Family order_leader(Family family);

/* What sorts an operand among those of its leader. */
const Expr *order_value(Planner *planner, Family family, Operand operand);

#endif
