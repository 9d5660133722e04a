/* Arithmetic on numbers, with XPath's promotion: the result is of the wider operand's family. */
#include "unfold/operators/apply.h"

static Function function_of(Operator op)
{
    static const Function functions[] = {
        [OP_ADD] = FN_ADD,       [OP_SUBTRACT] = FN_SUBTRACT,   [OP_MULTIPLY] = FN_MULTIPLY,
        [OP_DIVIDE] = FN_DIVIDE, [OP_PLUS] = FN_CONVERT,        [OP_NEGATE] = FN_NEGATE,
        [OP_ABS] = FN_ABS,       [OP_ROUND] = FN_ROUND_HALF_UP, [OP_CEIL] = FN_CEIL,
        [OP_FLOOR] = FN_FLOOR};
    return functions[op];
}

static Binding unary(Planner *planner, Operator op, const Operands *operands)
{
    Binding result = {0};
    for (Family family = FAMILY_INTEGER; family <= FAMILY_DOUBLE; family++) {
        Operand operand = operands->of[family];
        if (operand.guard) {
            add_literal(planner, &result, operand.guard, family_datatype(family),
                        term_value(planner, family,
                                   CALL_OF(planner, function_of(op), family_type(family), operand.value)));
        }
    }
    return result;
}

/* True where an operand is of a family from `first` to `last`; always, if none can be narrower. */
static const Expr *reaches(Planner *planner, const Operands *const sides[2], Family first, Family last)
{
    Exprs ways = {0};
    for (size_t side = 0; side < 2; side++) {
        if (!operands_merge(planner, sides[side], FAMILY_INTEGER, first - 1).guard) {
            return expr_boolean(planner, true);
        }
        const Expr *guard = operands_merge(planner, sides[side], first, last).guard;
        PUSH(planner->job, ways, guard ? guard : expr_boolean(planner, false));
    }
    return expr_any(planner, ways);
}

static Binding binary(Planner *planner, Operator op, const Operands *const sides[2])
{
    Binding result = {0};
    Family narrowest = op == OP_DIVIDE ? FAMILY_DECIMAL : FAMILY_INTEGER;
    for (Family family = narrowest; family <= FAMILY_DOUBLE; family++) {
        Operand left = operands_promote(planner, sides[0], family);
        Operand right = operands_promote(planner, sides[1], family);
        if (!left.guard || !right.guard) {
            continue;
        }
        const Expr *is_widest =
            reaches(planner, sides, family == narrowest ? FAMILY_INTEGER : family, family);
        const Expr *guard = expr_all(planner, EXPRS(left.guard, right.guard, is_widest));
        const Expr *value = CALL_OF(planner, function_of(op), family_type(family), left.value, right.value);
        if (function_may_refuse(planner->dialect,
                                value)) { /* integers that are divided by zero must not get here */
            value = guarded(planner, guard, value);
        }
        add_literal(planner, &result, guard, family_datatype(family), term_value(planner, family, value));
    }
    add_calendar_arithmetic(planner, &result, op, sides[0], sides[1]);
    return result;
}

Binding apply_arithmetic(Planner *planner, Operator op, Bindings operands)
{
    const Operands *first = operands_of(planner, operands.items[0]);
    if (operands.count == 1) {
        return unary(planner, op, first);
    }
    return binary(planner, op, (const Operands *[]){first, operands_of(planner, operands.items[1])});
}

Binding apply_mathematics(Planner *planner, Function function, Bindings operands)
{
    Exprs args = {0};
    FOR_EACH (operand, operands) {
        PUSH(planner->job, args, any_number(planner, operand));
    }
    return literal_of(planner, XSD "double", expr_call(planner, function, TYPE_DOUBLE, args));
}
