/* Reading and spelling durations, by other functions. */
#include "emit/functions/definitions.h"

typedef struct DurationField {
    const char *letter;
    int64_t size;  /* in months or seconds */
    int64_t cycle; /* the size of the field before it; 0 for the first */
} DurationField;

static const DurationField month_fields[] = {{"Y", 12, 0}, {"M", 1, 12}};
static const DurationField second_fields[] = {
    {"D", 86400, 0}, {"H", 3600, 86400}, {"M", 60, 3600}, {"S", 1, 60}};

const Expr *duration_part(Planner *planner, const Expr *text, ValueType type)
{
    bool in_months = type == TYPE_INTEGER;
    const Expr *sign = expr_text(planner, "T");
    const Expr *date = CALL_OF(planner, FN_BEFORE, TYPE_TEXT, joined(planner, text, "T"), sign);
    const Expr *time =
        CALL_OF(planner, FN_CONCAT, TYPE_TEXT, sign, CALL_OF(planner, FN_AFTER, TYPE_TEXT, text, sign));
    const Expr *zero = converted(planner, expr_integer(planner, 0), type);
    const Expr *total = NULL;
    for (size_t i = 0; i < (in_months ? COUNT_OF(month_fields) : COUNT_OF(second_fields)); i++) {
        DurationField field = in_months ? month_fields[i] : second_fields[i];
        const char *pattern = string_format(planner->job, "^.*[A-Z]([0-9.]+)%s.*$", field.letter);
        const Expr *side = in_months ? date : time;
        const Expr *digits =
            CALL_OF(planner, FN_REGEX_REPLACE, TYPE_TEXT, *field.letter == 'M' ? side : text,
                    expr_text(planner, pattern), expr_text(planner, ""), expr_text(planner, "$1"));
        const Expr *count = expr_coalesce(planner, EXPRS(CALL_OF(planner, FN_PARSE, type, digits), zero));
        const Expr *amount = CALL_OF(planner, FN_MULTIPLY, type, count, expr_integer(planner, field.size));
        total = total ? CALL_OF(planner, FN_ADD, type, total, amount) : amount;
    }
    const Expr *is_valid = expr_and(
        planner, matches(planner, text, "[YMDHS]$"),
        matches(planner, text,
                "^-?P([0-9]+Y)?([0-9]+M)?([0-9]+D)?(T([0-9]+H)?([0-9]+M)?([0-9]+(\\.[0-9]+)?S)?)?$"));
    const Expr *direction = expr_if(planner, starts_with(planner, text, "-"), expr_integer(planner, -1),
                                    expr_integer(planner, 1));
    return expr_if(planner, is_valid, CALL_OF(planner, FN_MULTIPLY, type, total, direction), NULL);
}

static const Expr *duration_field_text(Planner *planner, const Expr *amount, DurationField field)
{
    bool has_fraction = *field.letter == 'S';
    const Expr *count = has_fraction ? amount : converted(planner, amount, TYPE_INTEGER);
    if (field.cycle > 0) {
        count = CALL_OF(planner, FN_MODULO, count->type, count, expr_integer(planner, field.cycle));
    }
    if (field.size > 1) {
        count = CALL_OF(planner, FN_DIVIDE, TYPE_INTEGER, count, expr_integer(planner, field.size));
    }
    return expr_if(planner, expr_equal(planner, count, expr_integer(planner, 0)), expr_text(planner, ""),
                   joined(planner, CALL_OF(planner, FN_NUMBER_TEXT, TYPE_TEXT, count), field.letter));
}

const Expr *duration_text(Planner *planner, const Expr *months, const Expr *seconds)
{
    const Expr *zero = expr_integer(planner, 0);
    const Expr *is_negative =
        expr_or(planner, expr_less(planner, months, zero), expr_less(planner, seconds, zero));
    const Expr *is_zero =
        expr_and(planner, expr_equal(planner, months, zero), expr_equal(planner, seconds, zero));
    months = CALL_OF(planner, FN_ABS, months->type, months);
    seconds = CALL_OF(planner, FN_ABS, seconds->type, seconds);
    Exprs parts = {0};
    PUSH(planner->job, parts,
         expr_if(planner, is_negative, expr_text(planner, "-P"), expr_text(planner, "P")));
    for (size_t i = 0; i < COUNT_OF(month_fields); i++) {
        PUSH(planner->job, parts, duration_field_text(planner, months, month_fields[i]));
    }
    for (size_t i = 0; i < COUNT_OF(second_fields); i++) {
        if (i == 1) {
            const Expr *time = CALL_OF(planner, FN_MODULO, seconds->type, seconds,
                                       expr_integer(planner, second_fields[0].size));
            PUSH(planner->job, parts,
                 expr_if(planner, expr_equal(planner, time, zero), expr_text(planner, ""),
                         expr_text(planner, "T")));
        }
        PUSH(planner->job, parts, duration_field_text(planner, seconds, second_fields[i]));
    }
    return expr_if(planner, is_zero, expr_text(planner, "PT0S"),
                   expr_call(planner, FN_CONCAT, TYPE_TEXT, parts));
}
