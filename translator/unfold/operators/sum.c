/* SUM and AVG. Where the database's own SUM could overflow, which would end the statement, the large and the
 * small are summed apart, and the parts are then added with the usual care. */
#include "unfold/operators/aggregation.h"

static bool splits_integers(const Dialect *dialect)
{
    return dialect->kind == DIALECT_SQLITE && !dialect->has_our_functions;
}

bool aggregation_needs_firsts(const Planner *planner, const Formula *formula, Binding operand)
{
    if (!formula->distinct || (formula->op != OP_SUM && formula->op != OP_AVG)) {
        return false;
    }
    const char *datatypes[FAMILY_COUNT] = {0};
    FOR_EACH (variant, operand.variants) {
        Family family = family_of(&variant);
        bool is_told_by_value = variant.value->type != TYPE_TEXT && family != FAMILY_FLOAT &&
                                (!datatypes[family] || string_equal(datatypes[family], variant.datatype)) &&
                                !(family == FAMILY_INTEGER && splits_integers(planner->dialect));
        if (family_is_numeric(family) && !is_told_by_value) {
            return true;
        }
        datatypes[family] = variant.datatype;
    }
    return false;
}

static const Expr *sum_in_halves(Grouping *grouping, const Expr *integer)
{
    Planner *planner = grouping->planner;
    const Expr *half = expr_integer(planner, (int64_t)1 << 32);
    const Expr *rest = CALL_OF(planner, FN_MODULO, TYPE_INTEGER, integer, half);
    const Expr *high = grouping_add(grouping, AGGREGATE_SUM, false,
                                    CALL_OF(planner, FN_DIVIDE, TYPE_INTEGER, integer, half), NULL);
    const Expr *low =
        grouping_add(grouping, AGGREGATE_SUM, false,
                     integer->may_stray ? expr_coalesce(planner, EXPRS(rest, integer)) : rest, NULL);
    const Expr *total =
        CALL_OF(planner, FN_ADD, TYPE_INTEGER, CALL_OF(planner, FN_MULTIPLY, TYPE_INTEGER, high, half), low);
    /* A stored value that is no integer shows in the low half, which then stands for the whole. */
    return integer->may_stray
               ? expr_if(planner, expr_is_null(planner, CALL_OF(planner, FN_SIGN, TYPE_INTEGER, low)), low,
                         total)
               : total;
}

/* Scaling by a power of two loses nothing. */
static const Expr *sum_by_size(Grouping *grouping, bool distinct, const Expr *real)
{
    Planner *planner = grouping->planner;
    const Expr *scale = expr_constant(planner, TYPE_DOUBLE, SUM_SCALE);
    const Expr *is_small = expr_less(planner, CALL_OF(planner, FN_ABS, TYPE_DOUBLE, real),
                                     expr_constant(planner, TYPE_DOUBLE, "1.0E290"));
    const Expr *scaled = CALL_OF(planner, FN_DIVIDE, TYPE_DOUBLE, real, scale);
    const Expr *small =
        grouping_add(grouping, AGGREGATE_SUM, distinct, expr_if(planner, is_small, real, NULL), NULL);
    const Expr *large = grouping_add(grouping, AGGREGATE_SUM, distinct,
                                     expr_if(planner, expr_not(planner, is_small), scaled, NULL), NULL);
    const Expr *rest = expr_coalesce(planner, EXPRS(small, expr_constant(planner, TYPE_DOUBLE, "0.0E0")));
    return expr_if(planner, expr_is_null(planner, large), small,
                   CALL_OF(planner, FN_ADD_SCALED, TYPE_DOUBLE, rest, large));
}

static const Expr *sum_of(Grouping *grouping, Family family, bool distinct, const Expr *value)
{
    const Dialect *dialect = grouping->planner->dialect;
    bool is_single = value->column && value->column->storage == STORED_SINGLE;
    if (family == FAMILY_DOUBLE && !is_single &&
        (dialect->kind == DIALECT_POSTGRES || dialect->kind == DIALECT_MARIADB)) {
        return sum_by_size(grouping, distinct, value);
    }
    return family == FAMILY_INTEGER && splits_integers(dialect)
               ? sum_in_halves(grouping, value)
               : grouping_add(grouping, AGGREGATE_SUM, distinct, value, NULL);
}

/* True where every row of the group has a number. */
static const Expr *all_are_numbers(Grouping *grouping, const Operands *operands)
{
    Planner *planner = grouping->planner;
    Exprs valid = {0};
    for (Family family = FAMILY_INTEGER; family <= FAMILY_DOUBLE; family++) {
        if (operands->of[family].guard) {
            PUSH(planner->job, valid, operand_is_valid(planner, operands->of[family]));
        }
    }
    const Expr *numbers = count_where(grouping, expr_any(planner, valid));
    const Expr *rows = count_where(grouping, expr_boolean(planner, true));
    return expr_same(planner, numbers, rows);
}

/* On SQLite a sum over a stray is text that shows it, of which arithmetic makes NULL. This puts it back. */
static const Expr *or_stray_sum(Planner *planner, const Expr *total, Exprs sums)
{
    static const char *const pieces[] = {"CASE typeof(", ") WHEN 'text' THEN ", " END"};
    static const Native if_text = {pieces, .strict = true};
    Column *stray = NEW(planner->job, Column);
    *stray = (Column){.name = "", .type = total->type, .scale = -1, .may_stray = true};
    Exprs choices = {0};
    PUSH(planner->job, choices, total);
    FOR_EACH (sum, sums) {
        if (sum != total) {
            PUSH(planner->job, choices, expr_native(planner, &if_text, stray, EXPRS(sum, sum)));
        }
    }
    return choices.count > 1 ? expr_coalesce(planner, choices) : total;
}

/* Each family is summed in its own type. The widest that a group has gives the type of the result. */
Binding aggregate_sum(Grouping *grouping, const Formula *formula, Binding operand)
{
    Planner *planner = grouping->planner;
    const Operands *operands = operands_of(planner, operand);
    const Expr *valid = all_are_numbers(grouping, operands);
    const Expr *zero = expr_integer(planner, 0);
    bool distinct = formula->distinct && !grouping->is_first;
    Binding result = {0};
    Exprs sums = {0};
    const Expr *sum_so_far = NULL;
    const Expr *count_so_far = NULL;
    for (Family family = FAMILY_INTEGER; family <= FAMILY_DOUBLE; family++) {
        if (!operands->of[family].guard) {
            continue;
        }
        ValueType type = family_type(family);
        const Expr *value = operand_value(planner, operands->of[family]);
        value = grouping->is_first ? expr_if(planner, grouping->is_first, value, NULL) : value;
        const Expr *sum = sum_of(grouping, family, distinct, value);
        if (value->may_stray && planner->dialect->kind == DIALECT_SQLITE) {
            PUSH(planner->job, sums, sum);
        }
        const Expr *count = grouping_add(grouping, AGGREGATE_COUNT, distinct, value, NULL);
        const Expr *is_absent = expr_equal(planner, count, zero);
        const Expr *total = sum_so_far ? CALL_OF(planner, FN_ADD, type, sum_so_far, sum) : sum;
        sum = expr_if(planner, is_absent, converted(planner, zero, type), sum);
        sum_so_far = sum_so_far ? CALL_OF(planner, FN_ADD, type, sum_so_far, sum) : sum;
        count_so_far = count_so_far ? CALL_OF(planner, FN_ADD, TYPE_INTEGER, count_so_far, count) : count;

        Family outcome = formula->op == OP_AVG && family == FAMILY_INTEGER ? FAMILY_DECIMAL : family;
        if (formula->op == OP_AVG) {
            total = CALL_OF(planner, FN_DIVIDE, family_type(outcome), total, count_so_far);
        }
        if (function_may_refuse(planner->dialect, total)) {
            total = expr_if(planner, expr_not(planner, is_absent), total, NULL);
        }
        result = binding_restrict(planner, result, is_absent);
        total = or_stray_sum(planner, term_value(planner, family, total), sums);
        add_literal(planner, &result, valid, family_datatype(outcome), total);
    }
    if (grouping->may_be_empty) {
        add_literal(planner, &result,
                    expr_equal(planner, count_where(grouping, expr_boolean(planner, true)), zero),
                    XSD "integer", zero);
    }
    return result;
}
