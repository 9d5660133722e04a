/* Dates, times and durations: their parts, and XPath's arithmetic on them (XPath Functions 3.1, 8 and 9). */
#include "unfold/operators/apply.h"

void add_moment(Planner *planner, Binding *result, const Expr *guard, const Expr *local, const Expr *zone)
{
    const Expr *value = local;
    if (local->type == TYPE_TIMESTAMP && zone == expr_text(planner, "Z")) {
        value = converted(planner, local, TYPE_INSTANT);
    } else if (local->type != TYPE_INSTANT && zone != expr_text(planner, "")) {
        value = CALL_OF(planner, FN_CONCAT, TYPE_TEXT, expr_to_text(planner, local), zone);
    }
    add_literal(planner, result, guard, type_datatype(local->type), value);
}

void add_duration(Planner *planner, Binding *result, Family family, Operand duration)
{
    const Expr *zero = expr_integer(planner, 0);
    const Expr *months = family == FAMILY_DAY_TIME ? zero : duration.detail;
    const Expr *seconds = family == FAMILY_YEAR_MONTH ? zero : duration.value;
    const Expr *guard = expr_all(planner, EXPRS(duration.guard, expr_is_not_null(planner, duration.detail),
                                                expr_is_not_null(planner, duration.value)));
    Variant variant = {TERM_LITERAL, family_datatype(family), guard,
                       CALL_OF(planner, FN_DURATION_TEXT, TYPE_TEXT, months, seconds), NULL};
    if (family == FAMILY_YEAR_MONTH) { /* whose zero is not spelt PT0S */
        Variant none = variant;
        none.value = expr_text(planner, "P0M");
        none.guard = expr_and(planner, guard, expr_equal(planner, months, zero));
        binding_add(planner, result, none);
        variant.guard = expr_and(planner, guard, expr_not(planner, expr_equal(planner, months, zero)));
    }
    binding_add(planner, result, variant);
}

static void add_part(Planner *planner, Binding *result, Operator op, Operand moment)
{
    static const Function functions[] = {FN_YEAR, FN_MONTH, FN_DAY, FN_HOUR, FN_MINUTE, FN_SECOND};
    if (op <= OP_SECONDS) {
        ValueType type = op == OP_SECONDS ? TYPE_DECIMAL : TYPE_INTEGER;
        add_literal(planner, result, moment.guard, type_datatype(type),
                    CALL_OF(planner, functions[op - OP_YEAR], type, moment.value));
    } else if (op == OP_TZ) {
        add_literal(planner, result, operand_is_valid(planner, moment), XSD "string", moment.detail);
    } else {
        const Expr *has_zone = expr_not(planner, expr_equal(planner, moment.detail, expr_text(planner, "")));
        add_duration(planner, result, FAMILY_DAY_TIME,
                     (Operand){.guard = expr_and(planner, operand_is_valid(planner, moment), has_zone),
                               .value = CALL_OF(planner, FN_ZONE_SECONDS, TYPE_INTEGER, moment.detail),
                               .detail = expr_integer(planner, 0)});
    }
}

Binding apply_moment_part(Planner *planner, Operator op, Binding operand)
{
    const Operands *operands = operands_of(planner, operand);
    Binding result = {0};
    for (Family family = FAMILY_DATE_TIME; family <= FAMILY_TIME; family++) {
        bool lacks_part = op <= OP_SECONDS && family == (op <= OP_DAY ? FAMILY_TIME : FAMILY_DATE);
        if (operands->of[family].guard && !lacks_part) {
            add_part(planner, &result, op, operands->of[family]);
        }
    }
    return binding_compact(planner, result);
}

static Operand negated(Planner *planner, Operand duration)
{
    if (duration.guard) {
        duration.value = CALL_OF(planner, FN_NEGATE, TYPE_DECIMAL, duration.value);
        duration.detail = CALL_OF(planner, FN_NEGATE, TYPE_INTEGER, duration.detail);
    }
    return duration;
}

/* A time goes round the clock, so any day will do for it. */
static const Expr *shifted_time(Planner *planner, const Expr *time, Operand duration)
{
    const Expr *day = expr_constant(planner, TYPE_TIMESTAMP, "5000-01-01T00:00:00");
    const Expr *seconds = moment_in_utc(planner, (Operand){.value = time, .detail = expr_text(planner, "")});
    const Expr *sum = CALL_OF(planner, FN_ADD, TYPE_DECIMAL, seconds, duration.value);
    return expr_if(planner, expr_equal(planner, duration.detail, expr_integer(planner, 0)),
                   converted(planner, CALL_OF(planner, FN_ADD_SECONDS, TYPE_TIMESTAMP, day, sum), TYPE_TIME),
                   NULL);
}

static const Expr *shifted(Planner *planner, const Expr *moment, Operand duration)
{
    ValueType type = moment->type;
    if (type == TYPE_TIME) {
        return shifted_time(planner, moment, duration);
    }
    moment = CALL_OF(planner, FN_ADD_MONTHS, type, moment, duration.detail);
    if (duration.value == expr_constant(planner, TYPE_DECIMAL, "0.0")) {
        return moment;
    }
    ValueType finer = type == TYPE_DATE ? TYPE_TIMESTAMP : type;
    return converted(
        planner, CALL_OF(planner, FN_ADD_SECONDS, finer, converted(planner, moment, finer), duration.value),
        type);
}

static void add_shifted_moments(Planner *planner, Binding *result, const Operands *moments, Operand duration)
{
    for (Family family = FAMILY_DATE_TIME; duration.guard && family <= FAMILY_TIME; family++) {
        Operand moment = moments->of[family];
        if (moment.guard) {
            add_moment(planner, result, expr_and(planner, moment.guard, duration.guard),
                       shifted(planner, moment.value, duration), moment.detail);
        }
    }
}

static void add_differences(Planner *planner, Binding *result, const Operands *left, const Operands *right)
{
    for (Family family = FAMILY_DATE_TIME; family <= FAMILY_TIME; family++) {
        Operand later = left->of[family];
        Operand earlier = right->of[family];
        if (later.guard && earlier.guard) {
            const Expr *seconds =
                CALL_OF(planner, family == FAMILY_TIME ? FN_SUBTRACT : FN_SECONDS_BETWEEN, TYPE_DECIMAL,
                        moment_in_utc(planner, later), moment_in_utc(planner, earlier));
            add_duration(planner, result, FAMILY_DAY_TIME,
                         (Operand){.guard = expr_and(planner, later.guard, earlier.guard),
                                   .value = seconds,
                                   .detail = expr_integer(planner, 0)});
        }
    }
}

/* The one number that a duration of these two families comes to. */
static const Expr *amount_of(Family family, Operand duration)
{
    return family == FAMILY_YEAR_MONTH ? duration.detail : duration.value;
}

static void add_amount(Planner *planner, Binding *result, Family family, const Expr *guard,
                       const Expr *amount)
{
    const Expr *zero = expr_integer(planner, 0);
    const Expr *months =
        converted(planner, CALL_OF(planner, FN_ROUND_HALF_UP, amount->type, amount), TYPE_INTEGER);
    add_duration(planner, result, family,
                 family == FAMILY_YEAR_MONTH ? (Operand){.guard = guard, .value = zero, .detail = months}
                                             : (Operand){.guard = guard, .value = amount, .detail = zero});
}

static void add_scaled(Planner *planner, Binding *result, Function function, const Operands *durations,
                       const Operands *factors)
{
    Operand factor = operands_merge(planner, factors, FAMILY_INTEGER, FAMILY_DOUBLE);
    for (Family family = FAMILY_YEAR_MONTH; factor.guard && family <= FAMILY_DAY_TIME; family++) {
        Operand duration = durations->of[family];
        if (duration.guard) {
            add_amount(planner, result, family,
                       expr_and(planner, operand_is_valid(planner, duration), factor.guard),
                       CALL_OF(planner, function, TYPE_DECIMAL, amount_of(family, duration),
                               converted(planner, factor.value, TYPE_DECIMAL)));
        }
    }
}

static void add_of_two_durations(Planner *planner, Binding *result, Function function, const Operands *left,
                                 const Operands *right)
{
    for (Family family = FAMILY_YEAR_MONTH; family <= FAMILY_DAY_TIME; family++) {
        Operand first = left->of[family];
        Operand second = right->of[family];
        if (!first.guard || !second.guard) {
            continue;
        }
        const Expr *guard =
            expr_and(planner, operand_is_valid(planner, first), operand_is_valid(planner, second));
        ValueType type = function == FN_DIVIDE ? TYPE_DECIMAL : amount_of(family, first)->type;
        const Expr *amount =
            CALL_OF(planner, function, type, amount_of(family, first), amount_of(family, second));
        if (function == FN_DIVIDE) {
            add_literal(planner, result, guard, XSD "decimal", amount);
        } else {
            add_amount(planner, result, family, guard, amount);
        }
    }
}

void add_calendar_arithmetic(Planner *planner, Binding *result, Operator op, const Operands *left,
                             const Operands *right)
{
    Operand duration = operands_merge(planner, right, FAMILY_YEAR_MONTH, FAMILY_DURATION);
    switch (op) {
    case OP_ADD:
        add_shifted_moments(planner, result, left, duration);
        add_shifted_moments(planner, result, right,
                            operands_merge(planner, left, FAMILY_YEAR_MONTH, FAMILY_DURATION));
        add_of_two_durations(planner, result, FN_ADD, left, right);
        break;
    case OP_SUBTRACT:
        add_shifted_moments(planner, result, left, negated(planner, duration));
        add_differences(planner, result, left, right);
        add_of_two_durations(planner, result, FN_SUBTRACT, left, right);
        break;
    case OP_MULTIPLY:
        add_scaled(planner, result, FN_MULTIPLY, left, right);
        add_scaled(planner, result, FN_MULTIPLY, right, left);
        break;
    default:
        add_scaled(planner, result, FN_DIVIDE, left, right);
        add_of_two_durations(planner, result, FN_DIVIDE, left, right);
    }
}
