/* + - * / % and ||, on numbers, dates and text. */
#include "tables/calendar.h"
#include "tables/coerce.h"

/* An interval, perhaps multiplied. */
static const SqlValue *interval_in(const SqlValue *value)
{
    if (value->kind == SYNTAX_MULTIPLY) {
        value = value->operands.items[value->operands.items[1]->kind == SYNTAX_INTERVAL];
    }
    return value->kind == SYNTAX_INTERVAL ? value : NULL;
}

static const Expr *bind_number(const Level *level, const SqlValue *value)
{
    return coerce_number(level, value, bind_value(level, value, TYPE_INTEGER));
}

static const Expr *negated(Planner *planner, const Expr *number)
{
    return expr_call(planner, FN_NEGATE, number->type, EXPRS(number));
}

static const Expr *calculate(Planner *planner, Function function, const Expr *left, const Expr *right)
{
    if (function == FN_DIVIDE && (left->type == TYPE_DOUBLE || right->type == TYPE_DOUBLE)) {
        /* SQL has no infinite quotient. */
        right = expr_if(planner, expr_not(planner, expr_equal(planner, right, expr_integer(planner, 0))),
                        right, NULL);
    }
    return expr_call(planner, function, left->type > right->type ? left->type : right->type,
                     EXPRS(left, right));
}

static const Expr *add_interval(const Level *level, const SqlValue *moment, const SqlValue *span,
                                bool subtracts)
{
    const SqlValue *interval = interval_in(span);
    const Expr *amount = bind_number(level, interval->operands.items[0]);
    if (span != interval) {
        const SqlValue *factor = span->operands.items[span->operands.items[0] == interval];
        amount = calculate(level->planner, FN_MULTIPLY, amount, bind_number(level, factor));
    }
    amount = subtracts != interval->negated ? negated(level->planner, amount) : amount;
    return calendar_add(level, span, interval->text, amount, bind_value(level, moment, TYPE_TIMESTAMP));
}

/* A number beside a date counts days. */
static const Expr *calculate_days(const Level *level, const SqlValue *operation, const Expr *left,
                                  const Expr *right)
{
    if (operation->kind == SYNTAX_ADD) {
        return type_is_dated(left->type) ? calendar_add(level, operation, "day", right, left)
                                         : calendar_add(level, operation, "day", left, right);
    }
    if (left->type == TYPE_DATE && right->type == TYPE_DATE) {
        return calendar_difference(level, operation, "day", right, left);
    }
    if (type_is_dated(right->type)) {
        BIND_FAIL(level, operation, STATE_UNSUPPORTED,
                  "subtracting timestamps is not supported: use TIMESTAMPDIFF");
    }
    return calendar_add(level, operation, "day",
                        negated(level->planner, coerce_number(level, operation, right)), left);
}

/* A long run of || is one call. */
static void bind_texts(const Level *level, const SqlValue *value, Exprs *texts)
{
    job_step(level->planner->job);
    if (value->kind != SYNTAX_CONCAT || grouping_find(level, value)) {
        PUSH(level->planner->job, *texts,
             coerce_to(level, value, bind_value(level, value, TYPE_TEXT), TYPE_TEXT));
        return;
    }
    FOR_EACH (operand, value->operands) {
        bind_texts(level, operand, texts);
    }
}

const Expr *bind_arithmetic(const Level *level, const SqlValue *operation)
{
    static const Function functions[] = {[SYNTAX_ADD] = FN_ADD,
                                         [SYNTAX_SUBTRACT] = FN_SUBTRACT,
                                         [SYNTAX_MULTIPLY] = FN_MULTIPLY,
                                         [SYNTAX_DIVIDE] = FN_DIVIDE,
                                         [SYNTAX_MODULO] = FN_MODULO};
    const SqlValue *const *operand = operation->operands.items;
    if (operation->kind == SYNTAX_NEGATE) {
        return negated(level->planner, bind_number(level, operand[0]));
    }
    if (operation->kind == SYNTAX_CONCAT) {
        Exprs texts = {0};
        bind_texts(level, operation, &texts);
        return expr_call(level->planner, FN_CONCAT, TYPE_TEXT, texts);
    }
    bool is_additive = operation->kind == SYNTAX_ADD || operation->kind == SYNTAX_SUBTRACT;
    if (is_additive && interval_in(operand[1])) {
        return add_interval(level, operand[0], operand[1], operation->kind == SYNTAX_SUBTRACT);
    }
    if (operation->kind == SYNTAX_ADD && interval_in(operand[0])) {
        return add_interval(level, operand[1], operand[0], false);
    }
    const Expr *left = bind_value(level, operand[0], TYPE_DOUBLE);
    ValueType suggested = type_is_dated(left->type) ? TYPE_INTEGER : left->type;
    const Expr *right = bind_value(level, operand[1], type_is_numeric(suggested) ? suggested : TYPE_DOUBLE);
    if (is_additive && (type_is_dated(left->type) || type_is_dated(right->type))) {
        return calculate_days(level, operation, left, right);
    }
    return calculate(level->planner, functions[operation->kind], coerce_number(level, operand[0], left),
                     coerce_number(level, operand[1], right));
}
