/* For the constructors of expressions only. */
#ifndef PLAN_INTERN_H
#define PLAN_INTERN_H

#include "plan/expr.h"

/* The one expression equal to the model, with nothing folded. */
const Expr *expr_intern(Planner *planner, const Expr *model);
const Expr *expr_known(const Planner *planner, const Expr *model); /* NULL if it has not been made */
const Expr *expr_node(Planner *planner, ExprKind kind, ValueType type, Exprs args);

/* Each once, with the arguments in place of any of that kind. `left_out` may be NULL. */
Exprs exprs_flattened(Job *job, ExprKind kind, Exprs exprs, const Expr *left_out);
bool expr_is_never_null(const Expr *expr);

/* The equality of two texts, one of them a template and neither NULL. */
const Expr *template_equality(Planner *planner, const Expr *left, const Expr *right);

/* expr_equal() of two texts, one a CASE of templates, on their arguments; NULL if that is no gain. */
const Expr *choice_equality(Planner *planner, const Expr *left, const Expr *right);

#endif
