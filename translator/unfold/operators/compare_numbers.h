/* Comparisons in which a float or a double takes part. */
#ifndef UNFOLD_OPERATORS_COMPARE_NUMBERS_H
#define UNFOLD_OPERATORS_COMPARE_NUMBERS_H

#include "unfold/operators/operand.h"

/* expr_equal(), expr_less() or expr_less_equal(). */
typedef const Expr *Test(Planner *planner, const Expr *left, const Expr *right);

const Expr *test_doubles(Planner *planner, Test *test, Operand left, Operand right);

#endif
