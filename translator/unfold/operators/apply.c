/* From an operator or a function's IRI to what computes it. */
#include "unfold/operators/apply.h"

#define XPATH "http://www.w3.org/2005/xpath-functions#"
#define XPATH_MATH "http://www.w3.org/2005/xpath-functions/math#"

/* XPath's own names for SPARQL's functions, and its mathematics. */
static const struct Extension {
    const char *iri;
    size_t least, most; /* operands */
    Operator op;        /* OP_CALL if `function` computes it */
    Function function;
} extensions[] = {
    {XPATH "string-length", 1, 1, .op = OP_STRLEN},
    {XPATH "substring", 2, 3, .op = OP_SUBSTR},
    {XPATH "upper-case", 1, 1, .op = OP_UCASE},
    {XPATH "lower-case", 1, 1, .op = OP_LCASE},
    {XPATH "starts-with", 2, 2, .op = OP_STRSTARTS},
    {XPATH "ends-with", 2, 2, .op = OP_STRENDS},
    {XPATH "contains", 2, 2, .op = OP_CONTAINS},
    {XPATH "substring-before", 2, 2, .op = OP_STRBEFORE},
    {XPATH "substring-after", 2, 2, .op = OP_STRAFTER},
    {XPATH "encode-for-uri", 1, 1, .op = OP_ENCODE_FOR_URI},
    {XPATH "concat", 0, SIZE_MAX, .op = OP_CONCAT},
    {XPATH "matches", 2, 3, .op = OP_REGEX},
    {XPATH "replace", 3, 4, .op = OP_REPLACE},
    {XPATH "abs", 1, 1, .op = OP_ABS},
    {XPATH "round", 1, 1, .op = OP_ROUND},
    {XPATH "ceiling", 1, 1, .op = OP_CEIL},
    {XPATH "floor", 1, 1, .op = OP_FLOOR},
    {XPATH_MATH "pow", 2, 2, OP_CALL, FN_POWER},
    {XPATH_MATH "sqrt", 1, 1, OP_CALL, FN_SQRT},
    {XPATH_MATH "exp", 1, 1, OP_CALL, FN_EXP},
    {XPATH_MATH "log", 1, 1, OP_CALL, FN_LN},
    {XPATH_MATH "log10", 1, 1, OP_CALL, FN_LOG10},
    {XPATH_MATH "sin", 1, 1, OP_CALL, FN_SIN},
    {XPATH_MATH "cos", 1, 1, OP_CALL, FN_COS},
    {XPATH_MATH "tan", 1, 1, OP_CALL, FN_TAN},
    {XPATH_MATH "asin", 1, 1, OP_CALL, FN_ASIN},
    {XPATH_MATH "acos", 1, 1, OP_CALL, FN_ACOS},
    {XPATH_MATH "atan", 1, 1, OP_CALL, FN_ATAN},
    {XPATH_MATH "atan2", 2, 2, OP_CALL, FN_ATAN2},
};

const Expr *simple_string(Planner *planner, Binding operand)
{
    Operand string = operands_of(planner, operand)->of[FAMILY_STRING];
    return string.guard ? operand_value(planner, string) : expr_null(planner, TYPE_TEXT);
}

const Expr *any_number(Planner *planner, Binding operand)
{
    Operand number = operands_merge(planner, operands_of(planner, operand), FAMILY_INTEGER, FAMILY_DOUBLE);
    return number.guard ? operand_value(planner, number) : expr_null(planner, TYPE_INTEGER);
}

Binding literal_of(Planner *planner, const char *datatype, const Expr *value)
{
    Binding result = {0};
    add_literal(planner, &result, expr_boolean(planner, true), datatype, value);
    return result;
}

static void expect_operands(Job *job, const Formula *formula, size_t least, size_t most)
{
    size_t count = formula->operands.count;
    if (count < least || count > most) {
        job_fail(job, STATE_SYNTAX, "line %u, column %u: <%s> does not take %zu argument%s",
                 formula->position.line, formula->position.column, formula->name, count,
                 count == 1 ? "" : "s");
    }
}

static Binding apply_named(Evaluation *evaluation, const Formula *formula, Bindings operands)
{
    Planner *planner = evaluation->planner;
    if (cast_exists(formula->name) && !formula->distinct) {
        expect_operands(planner->job, formula, 1, 1);
        return apply_cast(planner, formula->name, operands.items[0]);
    }
    for (const struct Extension *known = extensions; known < extensions + COUNT_OF(extensions); known++) {
        if (string_equal(known->iri, formula->name) && !formula->distinct) {
            expect_operands(planner->job, formula, known->least, known->most);
            Formula built_in = *formula;
            built_in.op = known->op;
            return known->op == OP_CALL ? apply_mathematics(planner, known->function, operands)
                                        : operator_apply(evaluation, &built_in, operands);
        }
    }
    job_fail(planner->job, STATE_UNSUPPORTED, "line %u, column %u: the function <%s> is not supported",
             formula->position.line, formula->position.column, formula->name);
}

static Binding is_numeric(Planner *planner, Binding operand)
{
    const Operands *operands = operands_of(planner, operand);
    Exprs ways = {0};
    for (Family family = FAMILY_INTEGER; family <= FAMILY_DOUBLE; family++) {
        PUSH(planner->job, ways, operand_is_valid(planner, operands->of[family]));
    }
    Binding result = {0};
    add_literal(planner, &result, binding_is_bound(planner, operand), XSD "boolean",
                expr_is_true(planner, expr_any(planner, ways)));
    return result;
}

Binding operator_apply(Evaluation *evaluation, const Formula *formula, Bindings operands)
{
    Planner *planner = evaluation->planner;
    Operator op = formula->op;
    if (op <= OP_NEGATE || (op >= OP_ABS && op <= OP_FLOOR)) {
        return apply_arithmetic(planner, op, operands);
    }
    if (op >= OP_IRI && op <= OP_STRUUID) {
        return apply_constructor(evaluation, formula, operands);
    }
    if (op >= OP_YEAR && op <= OP_TZ) {
        return apply_moment_part(planner, op, operands.items[0]);
    }
    switch (op) {
    case OP_IS_NUMERIC:
        return is_numeric(planner, operands.items[0]);
    case OP_RAND:
        return literal_of(planner, XSD "double",
                          CALL_OF(planner, FN_RANDOM, TYPE_DOUBLE,
                                  expr_integer(planner, (int64_t)planner_new_id(planner))));
    case OP_NOW:
        return literal_of(planner, XSD "dateTime", unfolding_now(evaluation->unfolding));
    case OP_CALL:
        return apply_named(evaluation, formula, operands);
    default:
        return apply_string_function(planner, op, operands);
    }
}
