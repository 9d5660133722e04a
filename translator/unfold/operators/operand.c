#include "unfold/operators/operand.h"

const Expr *term_value(Planner *planner, Family family, const Expr *number)
{
    return family == FAMILY_FLOAT ? CALL_OF(planner, FN_TO_SINGLE, TYPE_DOUBLE, number) : number;
}

const Expr *single_value(Planner *planner, const Expr *number)
{
    return CALL_OF(planner, FN_SINGLE_VALUE, TYPE_DOUBLE, converted(planner, number, TYPE_DOUBLE));
}

const Expr *is_nan(Planner *planner, const Expr *number)
{
    DialectKind dialect = planner->dialect->kind;
    bool can_hold_nan =
        dialect == DIALECT_POSTGRES || dialect == DIALECT_SQLITE || number->kind == EXPR_CONSTANT;
    if (number->type != TYPE_DOUBLE || !can_hold_nan) {
        return expr_boolean(planner, false);
    }
    return expr_equal(planner, number, expr_constant(planner, TYPE_DOUBLE, "NaN"));
}

const Expr *integer_in_range(Planner *planner, const Expr *integer, const char *datatype)
{
    static const struct {
        const char *datatype, *least, *most;
    } ranges[] = {
        {XSD "long", "-9223372036854775808", "9223372036854775807"},
        {XSD "int", "-2147483648", "2147483647"},
        {XSD "short", "-32768", "32767"},
        {XSD "byte", "-128", "127"},
        {XSD "unsignedLong", "0", "18446744073709551615"},
        {XSD "unsignedInt", "0", "4294967295"},
        {XSD "unsignedShort", "0", "65535"},
        {XSD "unsignedByte", "0", "255"},
        {XSD "nonNegativeInteger", "0", NULL},
        {XSD "positiveInteger", "1", NULL},
        {XSD "nonPositiveInteger", NULL, "0"},
        {XSD "negativeInteger", NULL, "-1"},
    };
    Exprs tests = {0};
    for (size_t i = 0; i < COUNT_OF(ranges); i++) {
        if (ranges[i].least && string_equal(datatype, ranges[i].datatype)) {
            PUSH(planner->job, tests,
                 expr_less_equal(planner, expr_constant(planner, TYPE_INTEGER, ranges[i].least), integer));
        }
        if (ranges[i].most && string_equal(datatype, ranges[i].datatype)) {
            PUSH(planner->job, tests,
                 expr_less_equal(planner, integer, expr_constant(planner, TYPE_INTEGER, ranges[i].most)));
        }
    }
    return expr_if(planner, expr_all(planner, tests), integer, NULL);
}

static const Expr *rank_of_text(Planner *planner, const Expr *text)
{
    const Expr *is_above =
        expr_in(planner, text, EXPRS(expr_text(planner, "INF"), expr_text(planner, "+INF")));
    return expr_case(planner, EXPRS(is_above, expr_integer(planner, RANK_ABOVE_ALL),
                                    expr_equal(planner, text, expr_text(planner, "-INF")),
                                    expr_integer(planner, RANK_BELOW_ALL),
                                    expr_equal(planner, text, expr_text(planner, "NaN")),
                                    expr_integer(planner, RANK_NAN), expr_integer(planner, RANK_FINITE)));
}

const Expr *operand_rank(Planner *planner, Operand number)
{
    const char *spelling = number.value->kind == EXPR_CONSTANT ? number.value->text : "";
    return number.rank ? number.rank : rank_of_text(planner, expr_text(planner, spelling));
}

const Expr *operand_finite(Operand number)
{
    return number.finite ? number.finite : number.value;
}

static const Expr *has_finite_rank(Planner *planner, Operand number)
{
    return expr_equal(planner, number.rank, expr_integer(planner, RANK_FINITE));
}

const Expr *operand_has_value(Planner *planner, Operand operand)
{
    const Expr *has_finite = expr_is_not_null(planner, operand_finite(operand));
    return operand.rank ? expr_or(planner, expr_not(planner, has_finite_rank(planner, operand)), has_finite)
                        : has_finite;
}

const Expr *number_truth(Planner *planner, Operand number)
{
    const Expr *value = operand_finite(number);
    const Expr *is_zero = expr_equal(planner, value, expr_integer(planner, 0));
    const Expr *truth = expr_not(planner, expr_or(planner, is_zero, is_nan(planner, value)));
    return number.rank ? expr_if(planner, has_finite_rank(planner, number), truth,
                                 expr_less(planner, number.rank, expr_integer(planner, RANK_NAN)))
                       : truth;
}

static const Expr *as_family(Planner *planner, Family family, const Expr *number)
{
    return family == FAMILY_FLOAT ? single_value(planner, number)
                                  : converted(planner, number, family_type(family));
}

static void read_number(Planner *planner, const Variant *variant, Family family, Operand *operand)
{
    ValueType type = family_type(family);
    const Expr *value = variant->value;
    bool is_text = value->type == TYPE_TEXT;
    if (is_text && type == TYPE_DOUBLE && planner->dialect->kind == DIALECT_MARIADB &&
        value->kind != EXPR_CONSTANT) {
        operand->rank = rank_of_text(planner, value);
        operand->finite =
            as_family(planner, family,
                      guarded(planner, variant->guard, CALL_OF(planner, FN_PARSE_FINITE, type, value)));
    }
    if (is_text) {
        value = CALL_OF(planner, FN_PARSE, type, value);
        /* Other terms may share the column. */
        value =
            function_may_refuse(planner->dialect, value) ? guarded(planner, variant->guard, value) : value;
    }
    /* A column that a mapping gives a narrower integer type is taken at its word. */
    if (is_text || value->kind == EXPR_CONSTANT) {
        value = integer_in_range(planner, value, variant->datatype);
    }
    operand->value = as_family(planner, family, value);
}

static void read_moment(Planner *planner, const Expr *value, Family family, Operand *operand)
{
    if (value->type == TYPE_TEXT) {
        operand->value = CALL_OF(planner, FN_PARSE_LOCAL, family_type(family), value);
        operand->detail = CALL_OF(planner, FN_ZONE, TYPE_TEXT, value);
    } else {
        operand->detail = expr_text(planner, value->type == TYPE_INSTANT ? "Z" : "");
    }
}

static void read_duration(Planner *planner, const Expr *text, Family family, Operand *operand)
{
    if (expr_calls(text, FN_DURATION_TEXT)) {
        operand->detail = text->args.items[0];
        operand->value = converted(planner, text->args.items[1], TYPE_DECIMAL);
        operand->may_be_ill_typed = false;
        return;
    }
    const Expr *zero = expr_integer(planner, 0);
    operand->detail = CALL_OF(planner, FN_DURATION_MONTHS, TYPE_INTEGER, text);
    operand->value = CALL_OF(planner, FN_DURATION_SECONDS, TYPE_DECIMAL, text);
    if (family == FAMILY_YEAR_MONTH) {
        operand->value = expr_if(planner, expr_equal(planner, operand->value, zero),
                                 converted(planner, zero, TYPE_DECIMAL), NULL);
    } else if (family == FAMILY_DAY_TIME) {
        operand->value = expr_if(planner, expr_equal(planner, operand->detail, zero), operand->value, NULL);
        operand->detail = zero;
    }
}

Operand operand_of(Planner *planner, const Variant *variant)
{
    Family family = family_of(variant);
    Operand operand = {variant->guard, variant->value, variant->language,
                       .may_be_ill_typed = family_has_values(family) && variant->value->type == TYPE_TEXT};
    if (!family_has_values(family)) {
        operand.value = variant_text(planner, variant);
    } else if (family <= FAMILY_BOOLEAN) {
        read_number(planner, variant, family, &operand);
    } else if (family <= FAMILY_TIME) {
        read_moment(planner, variant->value, family, &operand);
    } else {
        read_duration(planner, variant->value, family, &operand);
    }
    if (operand.value->kind == EXPR_CONSTANT || operand.value->kind == EXPR_NULL) {
        operand.may_be_ill_typed = operand.value->kind == EXPR_NULL;
    }
    return operand;
}

typedef VECTOR(Operand) OperandList;

static void merge_ranks(Planner *planner, OperandList list, Binding choice, Operand *all)
{
    Exprs ranks = {0};
    Exprs values = {0};
    FOR_EACH (operand, list) {
        PUSH(planner->job, ranks, operand_rank(planner, operand));
        PUSH(planner->job, values, converted(planner, operand_finite(operand), TYPE_DOUBLE));
    }
    all->rank = binding_choose(planner, choice, TYPE_INTEGER, ranks.items);
    all->finite = binding_choose(planner, choice, TYPE_DOUBLE, values.items);
}

static Operand merged(Planner *planner, OperandList list)
{
    if (list.count < 2) {
        return list.count == 1 ? list.items[0] : (Operand){0};
    }
    Operand all = {0};
    ValueType type = list.items[0].value->type;
    bool has_detail = true;
    bool has_rank = false;
    FOR_EACH (operand, list) {
        if (operand.value->type != type) {
            ValueType wider = operand.value->type > type ? operand.value->type : type;
            type = wider == TYPE_INSTANT ? TYPE_TIMESTAMP : wider;
        }
        has_detail = has_detail && operand.detail;
        has_rank = has_rank || operand.rank;
        all.may_be_ill_typed = all.may_be_ill_typed || operand.may_be_ill_typed;
    }
    Binding choice = {.certain = true}; /* outside the guards, any value will do */
    Exprs guards = {0};
    Exprs values = {0};
    Exprs details = {0};
    FOR_EACH (operand, list) {
        PUSH(planner->job, choice.variants, (Variant){.guard = operand.guard});
        PUSH(planner->job, guards, operand.guard);
        PUSH(planner->job, values, converted(planner, operand.value, type));
        PUSH(planner->job, details, operand.detail);
    }
    all.guard = expr_any(planner, guards);
    all.value = binding_choose(planner, choice, type, values.items);
    all.detail =
        has_detail ? binding_choose(planner, choice, list.items[0].detail->type, details.items) : NULL;
    if (has_rank) {
        merge_ranks(planner, list, choice, &all);
    }
    return all;
}

const Operands *operands_of(Planner *planner, Binding binding)
{
    OperandList *lists = NEW_ARRAY(planner->job, OperandList, FAMILY_COUNT);
    FOR_EACH (variant, binding.variants) {
        job_step(planner->job);
        OperandList *list = &lists[family_of(&variant)];
        PUSH(planner->job, *list, operand_of(planner, &variant));
    }
    Operands *operands = NEW(planner->job, Operands);
    operands->certain = binding.certain;
    for (Family family = 0; family < FAMILY_COUNT; family++) {
        operands->of[family] = merged(planner, lists[family]);
        if (binding.certain && lists[family].count == binding.variants.count && lists[family].count > 0) {
            operands->of[family].guard = expr_boolean(planner, true);
        }
    }
    return operands;
}

Operand operands_merge(Planner *planner, const Operands *operands, Family first, Family last)
{
    OperandList list = {0};
    bool is_all = operands->certain;
    for (Family family = 0; family < FAMILY_COUNT; family++) {
        if (operands->of[family].guard && family >= first && family <= last) {
            PUSH(planner->job, list, operands->of[family]);
        } else if (operands->of[family].guard) {
            is_all = false;
        }
    }
    Operand all = merged(planner, list);
    all.guard = all.guard && is_all ? expr_boolean(planner, true) : all.guard;
    return all;
}

Operand operands_promote(Planner *planner, const Operands *operands, Family family)
{
    Operand all = operands_merge(planner, operands, FAMILY_INTEGER, family);
    if (family == FAMILY_FLOAT &&
        (operands->of[FAMILY_INTEGER].guard || operands->of[FAMILY_DECIMAL].guard)) {
        all.value = single_value(planner, all.value);
        all.finite = all.finite ? single_value(planner, all.finite) : NULL;
    }
    return all;
}

/* Whether the value is NULL wherever the part is. It gives up on a very large one. */
static bool needs(const Expr *value, const Expr *part, int *budget)
{
    if (value == part) {
        return true;
    }
    bool needs_all = value->kind == EXPR_AND || value->kind == EXPR_OR;
    if ((!needs_all && !expr_is_strict(value)) || --*budget <= 0) {
        return false;
    }
    FOR_EACH (arg, value->args) {
        if (needs(arg, part, budget) != needs_all) {
            return !needs_all;
        }
    }
    return needs_all;
}

static const Expr *remaining_guard(Planner *planner, const Expr *guard, const Expr *value)
{
    enum { MOST_VISITS = 200 };
    Exprs conjuncts = guard->kind == EXPR_AND ? guard->args : (Exprs){&guard, 1, 0};
    Exprs kept = {0};
    FOR_EACH (conjunct, conjuncts) {
        int budget = MOST_VISITS;
        const Expr *negated = conjunct->kind == EXPR_NOT ? conjunct->args.items[0] : NULL;
        if (!negated || negated->kind != EXPR_IS_NULL || !needs(value, negated->args.items[0], &budget)) {
            PUSH(planner->job, kept, conjunct);
        }
    }
    return expr_all(planner, kept);
}

const Expr *guarded(Planner *planner, const Expr *guard, const Expr *value)
{
    return expr_if(planner, remaining_guard(planner, guard, value), value, NULL);
}

const Expr *operand_value(Planner *planner, Operand operand)
{
    return guarded(planner, operand.guard, operand.value);
}

const Expr *operand_is_valid(Planner *planner, Operand operand)
{
    if (!operand.guard) {
        return expr_boolean(planner, false);
    }
    if (!operand.may_be_ill_typed) {
        return operand.guard;
    }
    const Expr *guard = operand.rank ? operand.guard : remaining_guard(planner, operand.guard, operand.value);
    return expr_and(planner, guard, operand_has_value(planner, operand));
}

void add_literal(Planner *planner, Binding *result, const Expr *guard, const char *datatype,
                 const Expr *value)
{
    binding_add(planner, result,
                variant_literal(planner, remaining_guard(planner, guard, value), datatype, value));
}

const Expr *moment_position(Planner *planner, Operand moment)
{
    bool in_utc = moment.detail == expr_text(planner, "") || moment.value->type == TYPE_INSTANT;
    return in_utc ? moment.value : moment_in_utc(planner, moment);
}

const Expr *moment_in_utc(Planner *planner, Operand moment)
{
    const Expr *east = CALL_OF(planner, FN_ZONE_SECONDS, TYPE_INTEGER, moment.detail);
    if (moment.value->type == TYPE_TIME) {
        const Expr *midnight = expr_constant(planner, TYPE_TIME, "00:00:00");
        const Expr *seconds = CALL_OF(planner, FN_SECONDS_BETWEEN, TYPE_DECIMAL, moment.value, midnight);
        return CALL_OF(planner, FN_SUBTRACT, TYPE_DECIMAL, seconds, east);
    }
    return CALL_OF(planner, FN_ADD_SECONDS, TYPE_TIMESTAMP, converted(planner, moment.value, TYPE_TIMESTAMP),
                   CALL_OF(planner, FN_NEGATE, TYPE_INTEGER, east));
}
