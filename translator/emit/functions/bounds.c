/* What is known of the size of a value. Where it cannot overflow, SQL needs no guard against that. */
#include "emit/functions/forms.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum { HEAVIEST = 200, MODERATE_DIGITS = 100, SAFE_DOUBLE_DIGITS = 290 };

static size_t larger(size_t left, size_t right)
{
    return left > right ? left : right;
}

static bool is_choice_result(const Expr *choice, size_t index)
{
    return choice->kind == EXPR_COALESCE || index % 2 == 1 || index + 1 == choice->args.count;
}

static size_t digits_of_call(Function function, const Expr *const *args)
{
    enum { COUNT_DIGITS = 10, YEAR_DIGITS = 7, SECOND_DIGITS = 14 };
    switch (function) {
    case FN_ADD:
    case FN_SUBTRACT:
        return larger(whole_digits(args[0]), whole_digits(args[1])) + 1;
    case FN_MULTIPLY:
        return whole_digits(args[0]) + whole_digits(args[1]);
    case FN_DIVIDE:
        return args[1]->type == TYPE_INTEGER && args[1]->kind == EXPR_CONSTANT && args[1]->text[0] != '0'
                   ? whole_digits(args[0])
                   : MANY_DIGITS;
    case FN_CONVERT:
    case FN_MODULO:
    case FN_NEGATE:
    case FN_ABS:
    case FN_CEIL:
    case FN_FLOOR:
    case FN_ROUND_HALF_UP:
        return whole_digits(args[0]) + 1;
    case FN_RANDOM:
    case FN_SIGN:
        return 1;
    case FN_LENGTH:
    case FN_POSITION:
    case FN_CODE_POINT:
        return COUNT_DIGITS;
    case FN_SECONDS_BETWEEN:
        return SECOND_DIGITS;
    default:
        return (function >= FN_YEAR && function <= FN_SECOND) || function == FN_ZONE_SECONDS ? YEAR_DIGITS
                                                                                             : MANY_DIGITS;
    }
}

size_t result_digits(const Call *call)
{
    return digits_of_call(call->function, call->args);
}

static size_t digits_of_constant(const Expr *constant)
{
    double value = 0;
    if (!double_from_text(constant->text, strlen(constant->text), &value) || !isfinite(value)) {
        return MANY_DIGITS;
    }
    return fabs(value) < 1 ? 1 : (size_t)log10(fabs(value)) + 1;
}

size_t whole_digits(const Expr *number)
{
    if (number->type == TYPE_BOOLEAN || number->kind == EXPR_NULL) {
        return 1;
    }
    if (number->kind == EXPR_CONSTANT) {
        return digits_of_constant(number);
    }
    if (number->column && number->column->size > 0 && number->type != TYPE_DOUBLE) {
        return number->column->size;
    }
    if (number->weight > HEAVIEST) {
        return MANY_DIGITS;
    }
    if (number->kind != EXPR_CASE && number->kind != EXPR_COALESCE) {
        return number->kind == EXPR_CALL ? digits_of_call(number->function, number->args.items) : MANY_DIGITS;
    }
    size_t digits = 0;
    FOR_EACH (arg, number->args) {
        digits = is_choice_result(number, arg_at) ? larger(digits, whole_digits(arg)) : digits;
    }
    return digits;
}

bool is_moderate(const Expr *number)
{
    double value = 0;
    if (whole_digits(number) > MODERATE_DIGITS) {
        return false;
    }
    if (number->kind == EXPR_CONSTANT) {
        return double_from_text(number->text, strlen(number->text), &value) &&
               (value == 0 || fabs(value) > 1e-100);
    }
    if (expr_calls(number, FN_CONVERT)) {
        return is_moderate(number->args.items[0]);
    }
    return number->type != TYPE_DOUBLE || expr_calls(number, FN_RANDOM);
}

bool sum_is_in_range(const Call *call)
{
    return whole_digits(call->args[0]) < SAFE_DOUBLE_DIGITS ||
           whole_digits(call->args[1]) < SAFE_DOUBLE_DIGITS;
}

bool product_is_in_range(const Call *call)
{
    return is_moderate(call->args[0]) && is_moderate(call->args[1]);
}

SafeSizes safe_sizes(const Call *call)
{
    const Expr *constant = call->args[1];
    double factor = 0;
    if (constant->kind != EXPR_CONSTANT || !is_moderate(constant) ||
        !double_from_text(constant->text, strlen(constant->text), &factor) || factor <= 0) {
        return (SafeSizes){0};
    }
    bool divides = call->function == FN_DIVIDE;
    bool grows = divides ? factor < 1 : factor >= 1;
    double edge = grows ? DBL_MAX : DBL_TRUE_MIN;
    double size = divides ? edge * factor : edge / factor;
    if (isinf(divides ? size / factor : size * factor)) {
        size = nextafter(size, 0);
    }
    char text[DOUBLE_TEXT_SIZE];
    const char *limit = string_slice(call->planner->job, text, double_to_canonical(size, text));
    return grows ? (SafeSizes){.most = limit} : (SafeSizes){.least = limit};
}

size_t most_characters(const Expr *text)
{
    if (text->kind <= EXPR_CONSTANT) {
        return text->kind == EXPR_NULL ? 1 : larger(strlen(text->text), 1);
    }
    if ((text->kind != EXPR_CASE && text->kind != EXPR_COALESCE) || text->weight > HEAVIEST) {
        return text->column ? text->column->size : 0;
    }
    size_t most = 0;
    FOR_EACH (arg, text->args) {
        size_t size = is_choice_result(text, arg_at) ? most_characters(arg) : 1;
        if (size == 0) {
            return 0;
        }
        most = larger(most, size);
    }
    return most;
}
