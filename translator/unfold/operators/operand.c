#include "unfold/operators/operand.h"

static const struct {
    const char *datatype;
    ValueType type;
} families[FAMILY_COUNT] = {
    [FAMILY_INTEGER] = {XSD "integer", TYPE_INTEGER},
    [FAMILY_DECIMAL] = {XSD "decimal", TYPE_DECIMAL},
    [FAMILY_FLOAT] = {XSD "float", TYPE_DOUBLE},
    [FAMILY_DOUBLE] = {XSD "double", TYPE_DOUBLE},
    [FAMILY_BOOLEAN] = {XSD "boolean", TYPE_BOOLEAN},
    [FAMILY_DATE_TIME] = {XSD "dateTime", TYPE_TIMESTAMP},
    [FAMILY_DATE] = {XSD "date", TYPE_DATE},
    [FAMILY_TIME] = {XSD "time", TYPE_TIME},
    [FAMILY_YEAR_MONTH] = {XSD "yearMonthDuration", TYPE_DECIMAL},
    [FAMILY_DAY_TIME] = {XSD "dayTimeDuration", TYPE_DECIMAL},
    [FAMILY_DURATION] = {XSD "duration", TYPE_DECIMAL},
    [FAMILY_STRING] = {XSD "string", TYPE_TEXT},
    [FAMILY_TAGGED] = {RDF "langString", TYPE_TEXT},
};

const char *family_datatype(Family family)
{
    return families[family].datatype;
}

ValueType family_type(Family family)
{
    return families[family].type;
}

Family family_of_datatype(const char *datatype)
{
    for (Family family = FAMILY_INTEGER; family < FAMILY_OTHER; family++) {
        if (string_equal(datatype, families[family].datatype)) {
            return family;
        }
    }
    ValueType type = type_of_datatype(datatype);
    if (type == TYPE_INTEGER) {
        return FAMILY_INTEGER;
    }
    return type == TYPE_TIMESTAMP ? FAMILY_DATE_TIME : FAMILY_OTHER;
}

Family family_of(const Variant *variant)
{
    if (variant->kind == TERM_LITERAL) {
        return family_of_datatype(variant->datatype);
    }
    return variant->kind == TERM_IRI ? FAMILY_IRI : FAMILY_BLANK;
}

const Expr *converted(Planner *planner, const Expr *value, ValueType type)
{
    return value->type == type ? value : CALL_OF(planner, FN_CONVERT, type, value);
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

static void read_number(Planner *planner, const Variant *variant, Family family, Operand *operand)
{
    bool is_text = variant->value->type == TYPE_TEXT;
    const Expr *value =
        is_text ? CALL_OF(planner, FN_PARSE, family_type(family), variant->value) : variant->value;
    /* A column that a mapping gives a narrower datatype is taken at its word. */
    if (is_text || value->kind == EXPR_CONSTANT) {
        value = family == FAMILY_FLOAT ? CALL_OF(planner, FN_TO_SINGLE, TYPE_DOUBLE, value)
                                       : integer_in_range(planner, value, variant->datatype);
    }
    operand->value = converted(planner, value, family_type(family));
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
    if (text->kind == EXPR_CALL && text->function == FN_DURATION_TEXT) {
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
                       family_has_values(family) && variant->value->type == TYPE_TEXT};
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

static Operand merged(Planner *planner, OperandList list)
{
    if (list.count < 2) {
        return list.count == 1 ? list.items[0] : (Operand){0};
    }
    Operand all = {0};
    ValueType type = list.items[0].value->type;
    bool has_detail = true;
    FOR_EACH (operand, list) {
        if (operand.value->type != type) {
            ValueType wider = operand.value->type > type ? operand.value->type : type;
            type = wider == TYPE_INSTANT ? TYPE_TIMESTAMP : wider;
        }
        has_detail = has_detail && operand.detail;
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
    all.detail = has_detail ? binding_choose(planner, choice, LAST(details)->type, details.items) : NULL;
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
    return expr_and(planner, remaining_guard(planner, operand.guard, operand.value),
                    expr_is_not_null(planner, operand.value));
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
