/* XPath's constructor functions (SPARQL 1.1, section 17.5). */
#include "unfold/operators/apply.h"

bool cast_exists(const char *datatype)
{
    return family_of_datatype(datatype) <= FAMILY_STRING && !string_equal(datatype, XSD "dateTimeStamp");
}

static void cast_to_string(Planner *planner, Binding *result, const Variant *variant)
{
    Family family = family_of(variant);
    Operand operand = operand_of(planner, variant);
    const Expr *text = variant_text(planner, variant);
    if (family_is_numeric(family) || family == FAMILY_BOOLEAN) {
        text = CALL_OF(planner, family == FAMILY_BOOLEAN ? FN_TO_TEXT : FN_NUMBER_TEXT, TYPE_TEXT,
                       term_value(planner, family, operand.value));
    }
    if (family != FAMILY_BLANK) {
        add_literal(planner, result, operand_is_valid(planner, operand), XSD "string", text);
    }
}

static void cast_from_string(Planner *planner, Binding *result, Operand string, const char *datatype)
{
    Family family = family_of_datatype(datatype);
    Variant spelt = {TERM_LITERAL, datatype, string.guard,
                     CALL_OF(planner, FN_STRIP, TYPE_TEXT, string.value), NULL};
    Operand parsed = operand_of(planner, &spelt);
    if (family <= FAMILY_BOOLEAN) {
        add_literal(planner, result, parsed.guard, datatype, term_value(planner, family, parsed.value));
    } else if (family <= FAMILY_TIME && parsed.detail->kind == EXPR_CONSTANT) {
        add_moment(planner, result, parsed.guard, parsed.value, parsed.detail);
    } else {
        spelt.guard = operand_is_valid(planner, parsed);
        binding_add(planner, result, spelt);
    }
}

static const Expr *cast_number(Planner *planner, Operand number, Family from, const char *datatype)
{
    Family to = family_of_datatype(datatype);
    if (to == FAMILY_BOOLEAN && number.rank) {
        return number_truth(planner, number);
    }
    const Expr *value = to <= FAMILY_DECIMAL ? operand_finite(number) : number.value;
    value = to == FAMILY_DECIMAL ? term_value(planner, from, value) : value;
    return term_value(planner, to,
                      integer_in_range(planner, converted(planner, value, family_type(to)), datatype));
}

static void cast_value(Planner *planner, Binding *result, Family from, Operand operand, const char *datatype)
{
    Family to = family_of_datatype(datatype);
    bool is_moment =
        from >= FAMILY_DATE_TIME && from <= FAMILY_TIME && to >= FAMILY_DATE_TIME && to <= FAMILY_TIME;
    if (from <= FAMILY_BOOLEAN && to <= FAMILY_BOOLEAN) {
        add_literal(planner, result, operand.guard, datatype, cast_number(planner, operand, from, datatype));
    } else if (is_moment &&
               (from == to || from == FAMILY_DATE_TIME || (from == FAMILY_DATE && to == FAMILY_DATE_TIME))) {
        add_moment(planner, result, operand.guard, converted(planner, operand.value, family_type(to)),
                   operand.detail);
    } else if (from >= FAMILY_YEAR_MONTH && to >= FAMILY_YEAR_MONTH) {
        add_duration(planner, result, to, operand);
    }
}

Binding apply_cast(Planner *planner, const char *datatype, Binding operand)
{
    Binding result = {0};
    if (family_of_datatype(datatype) == FAMILY_STRING) {
        FOR_EACH (variant, operand.variants) {
            cast_to_string(planner, &result, &variant);
        }
        return binding_compact(planner, result);
    }
    const Operands *operands = operands_of(planner, operand);
    for (Family family = FAMILY_INTEGER; family <= FAMILY_DURATION; family++) {
        if (operands->of[family].guard) {
            cast_value(planner, &result, family, operands->of[family], datatype);
        }
    }
    if (operands->of[FAMILY_STRING].guard) {
        cast_from_string(planner, &result, operands->of[FAMILY_STRING], datatype);
    }
    return binding_compact(planner, result);
}
