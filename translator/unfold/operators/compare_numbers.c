#include "unfold/operators/compare_numbers.h"

#include <math.h>
#include <string.h>

static const Expr *test_values(Planner *planner, Test *test, const Expr *left, const Expr *right);

/* The least double whose nearest float is not below the number. */
static const Expr *least_that_reaches(Planner *planner, double number)
{
    float above = (float)number;
    above = (double)above < number ? nextafterf(above, HUGE_VALF) : above;
    double middle = ((double)nextafterf(above, -HUGE_VALF) + (double)above) / 2;
    double least = (float)middle == above ? middle : nextafter(middle, HUGE_VAL);
    char text[DOUBLE_TEXT_SIZE];
    return expr_constant(planner, TYPE_DOUBLE,
                         string_slice(planner->job, text, double_to_canonical(least, text)));
}

/* A float against a constant needs no rounding, so an index can serve. A null pointer for anything else. */
static const Expr *test_by_bounds(Planner *planner, Test *test, const Expr *left, const Expr *right)
{
    const Expr *constant = left->kind == EXPR_CONSTANT ? left : right;
    const Expr *single = left->kind == EXPR_CONSTANT ? right : left;
    double number = 0;
    if (!expr_calls(single, FN_SINGLE_VALUE) || single->is_volatile || constant->kind != EXPR_CONSTANT ||
        !double_from_text(constant->text, strlen(constant->text), &number) || fabs(number) > 1e38) {
        return NULL;
    }
    const Expr *value = single->args.items[0];
    const Expr *reached = least_that_reaches(planner, number);
    const Expr *passed = least_that_reaches(planner, nextafter(number, HUGE_VAL));
    if (test == expr_equal) {
        return expr_and(planner, expr_less_equal(planner, reached, value), expr_less(planner, value, passed));
    }
    return single == left
               ? expr_less(planner, value, test == expr_less ? reached : passed)
               : test_values(planner, expr_less_equal, test == expr_less ? passed : reached, value);
}

/* A database may compare an integer with a double exactly, which differs from promoting it only past 2^53.
 * Short of that a column stays bare. */
static const Expr *promoted(Planner *planner, const Expr *number, const Expr *other)
{
    double bound = 0;
    bool is_vast = other->kind == EXPR_CONSTANT &&
                   double_from_text(other->text, strlen(other->text), &bound) && isfinite(bound) &&
                   fabs(bound) >= 0x1p53;
    return number->kind == EXPR_CONSTANT || is_vast ? converted(planner, number, TYPE_DOUBLE) : number;
}

/* Plans take NaN for the greatest number, and for equal to itself. In SPARQL no test of it holds. */
static const Expr *test_values(Planner *planner, Test *test, const Expr *left, const Expr *right)
{
    if (expr_is_constant_true(is_nan(planner, left)) || expr_is_constant_true(is_nan(planner, right))) {
        return expr_if(planner,
                       expr_and(planner, expr_is_not_null(planner, left), expr_is_not_null(planner, right)),
                       expr_boolean(planner, false), NULL);
    }
    const Expr *by_bounds = test_by_bounds(planner, test, left, right);
    if (by_bounds) {
        return by_bounds;
    }
    bool left_tells = test == expr_equal && (left->kind == EXPR_CONSTANT || left->type != TYPE_DOUBLE);
    const Expr *is_number = expr_not(planner, is_nan(planner, left_tells ? left : right));
    return expr_and(planner, test(planner, promoted(planner, left, right), promoted(planner, right, left)),
                    is_number);
}

const Expr *test_doubles(Planner *planner, Test *test, Operand left, Operand right)
{
    const Expr *by_value = test_values(planner, test, operand_finite(left), operand_finite(right));
    if (!left.rank && !right.rank) {
        return by_value;
    }
    const Expr *first = operand_rank(planner, left);
    const Expr *second = operand_rank(planner, right);
    const Expr *finite = expr_integer(planner, RANK_FINITE);
    const Expr *by_rank = expr_and(planner, test(planner, first, second),
                                   expr_less(planner, second, expr_integer(planner, RANK_NAN)));
    return expr_case(
        planner,
        EXPRS(expr_and(planner, expr_equal(planner, first, finite), expr_equal(planner, second, finite)),
              by_value,
              expr_and(planner, operand_has_value(planner, left), operand_has_value(planner, right)), by_rank,
              expr_null(planner, TYPE_BOOLEAN)));
}
