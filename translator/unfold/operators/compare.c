/* Effective boolean values and comparisons (SPARQL 1.1, sections 17.2.2 and 17.3). */
#include "unfold/operators/compare_numbers.h"

static const Expr *truth_of(Planner *planner, Family family, Operand operand)
{
    if (family >= FAMILY_STRING) {
        return expr_not(planner, expr_equal(planner, operand.value, expr_text(planner, "")));
    }
    const Expr *truth = family == FAMILY_BOOLEAN ? operand.value : number_truth(planner, operand);
    return operand.may_be_ill_typed ? expr_is_true(planner, truth) : truth;
}

/* A CASE over conditions and results; NULL where no condition holds. */
static const Expr *first_of(Planner *planner, Exprs arms)
{
    if (arms.count == 2) {
        return guarded(planner, arms.items[0], arms.items[1]);
    }
    PUSH(planner->job, arms, expr_null(planner, TYPE_BOOLEAN));
    return expr_case(planner, arms);
}

const Expr *operator_truth(Planner *planner, Binding operand)
{
    static const Family truthful[] = {FAMILY_INTEGER, FAMILY_DECIMAL, FAMILY_FLOAT, FAMILY_DOUBLE,
                                      FAMILY_BOOLEAN, FAMILY_STRING,  FAMILY_TAGGED};
    const Operands *operands = operands_of(planner, operand);
    Exprs arms = {0};
    for (size_t i = 0; i < COUNT_OF(truthful); i++) {
        Operand one = operands->of[truthful[i]];
        if (one.guard) {
            PUSH(planner->job, arms, one.guard);
            PUSH(planner->job, arms, truth_of(planner, truthful[i], one));
        }
    }
    return first_of(planner, arms);
}

typedef struct Comparison {
    Planner *planner;
    Test *test;
    const Operands *left, *right;
    Exprs arms;            /* conditions that exclude each other, each followed by its outcome */
    const Expr *undecided; /* where two well-typed values have no order */
} Comparison;

static void add_arm(Comparison *comparison, const Expr *guard, const Expr *outcome)
{
    PUSH(comparison->planner->job, comparison->arms, guard);
    PUSH(comparison->planner->job, comparison->arms, outcome);
}

/* Each pair is compared in the wider of its families. */
static void compare_numbers(Comparison *comparison)
{
    Planner *planner = comparison->planner;
    const Expr *is_done = expr_boolean(planner, false);
    for (Family family = FAMILY_DECIMAL; family <= FAMILY_DOUBLE; family++) {
        if (family > FAMILY_DECIMAL && !comparison->left->of[family].guard &&
            !comparison->right->of[family].guard) {
            continue;
        }
        Operand left = operands_promote(planner, comparison->left, family);
        Operand right = operands_promote(planner, comparison->right, family);
        if (left.guard && right.guard) {
            add_arm(comparison,
                    expr_all(planner, EXPRS(left.guard, right.guard, expr_is_not_true(planner, is_done))),
                    family == FAMILY_DECIMAL ? comparison->test(planner, left.value, right.value)
                                             : test_doubles(planner, comparison->test, left, right));
            is_done = expr_and(planner, left.guard, right.guard);
        }
    }
}

/* A date without a zone may start 14 hours either side of UTC (XML Schema part 2, section 3.2.7.4). */
static const Expr *dates_are_unordered(Planner *planner, Operand left, Operand right)
{
    enum { WIDEST_ZONE = 14 * 60 * 60 };
    const Expr *none = expr_text(planner, "");
    const Expr *both_or_neither =
        expr_equal(planner, expr_equal(planner, left.detail, none), expr_equal(planner, right.detail, none));
    if (expr_is_constant_true(both_or_neither)) {
        return expr_boolean(planner, false);
    }
    const Expr *gap = CALL_OF(planner, FN_SECONDS_BETWEEN, TYPE_DECIMAL, moment_in_utc(planner, left),
                              moment_in_utc(planner, right));
    return expr_and(planner, expr_not(planner, both_or_neither),
                    expr_less_equal(planner, CALL_OF(planner, FN_ABS, TYPE_DECIMAL, gap),
                                    expr_integer(planner, WIDEST_ZONE)));
}

static const Expr *test_moments(Comparison *comparison, Family family, Operand left, Operand right)
{
    Planner *planner = comparison->planner;
    const Expr *first = moment_position(planner, left);
    const Expr *second = moment_position(planner, right);
    if (family == FAMILY_DATE_TIME && first->kind == EXPR_CONSTANT) { /* so that a column stays bare */
        first = converted(planner, first, second->type);
    } else if (family == FAMILY_DATE_TIME && second->kind == EXPR_CONSTANT) {
        second = converted(planner, second, first->type);
    } else if (first->type != second->type) {
        first = moment_in_utc(planner, left);
        second = moment_in_utc(planner, right);
    }
    const Expr *outcome = comparison->test(planner, first, second);
    if (family != FAMILY_DATE) {
        return outcome;
    }
    const Expr *unordered = dates_are_unordered(planner, left, right);
    comparison->undecided = expr_all(planner, EXPRS(left.guard, right.guard, unordered));
    return expr_if(planner, expr_not(planner, unordered), outcome, NULL);
}

/* Months and seconds have no common measure, so only durations that agree in one have an order. */
static const Expr *test_durations(const Comparison *comparison, Operand left, Operand right)
{
    Planner *planner = comparison->planner;
    const Expr *same_months = expr_equal(planner, left.detail, right.detail);
    const Expr *by_seconds = comparison->test(planner, left.value, right.value);
    if (comparison->test == expr_equal) {
        const Expr *both_valid =
            expr_and(planner, operand_is_valid(planner, left), operand_is_valid(planner, right));
        return guarded(planner, both_valid, expr_and(planner, same_months, by_seconds));
    }
    return expr_case(planner, EXPRS(same_months, by_seconds, expr_equal(planner, left.value, right.value),
                                    comparison->test(planner, left.detail, right.detail),
                                    expr_null(planner, TYPE_BOOLEAN)));
}

static void compare_families(Comparison *comparison, Family first, Family last)
{
    Planner *planner = comparison->planner;
    Operand left = operands_merge(planner, comparison->left, first, last);
    Operand right = operands_merge(planner, comparison->right, first, last);
    if (!left.guard || !right.guard) {
        return;
    }
    const Expr *guard = expr_and(planner, left.guard, right.guard);
    if (first >= FAMILY_DATE_TIME && first <= FAMILY_TIME) {
        add_arm(comparison, guard, test_moments(comparison, first, left, right));
    } else if (last == FAMILY_DURATION) {
        add_arm(comparison, guard, test_durations(comparison, left, right));
    } else {
        add_arm(comparison, guard, comparison->test(planner, left.value, right.value));
    }
}

static Comparison compare_values(Planner *planner, Test *test, Binding left, Binding right)
{
    Comparison comparison = {.planner = planner,
                             .test = test,
                             .left = operands_of(planner, left),
                             .right = operands_of(planner, right),
                             .undecided = expr_boolean(planner, false)};
    compare_numbers(&comparison);
    for (Family family = FAMILY_BOOLEAN; family <= FAMILY_TIME; family++) {
        compare_families(&comparison, family, family);
    }
    compare_families(&comparison, FAMILY_YEAR_MONTH, FAMILY_DURATION);
    if (test != expr_equal) {
        compare_families(&comparison, FAMILY_STRING, FAMILY_STRING);
    }
    return comparison;
}

/* The variants that can be equal only by being the same term. */
static Binding without_values(Planner *planner, Binding binding)
{
    Binding terms = {0};
    FOR_EACH (variant, binding.variants) {
        if (family_has_values(family_of(&variant))) {
            Operand operand = operand_of(planner, &variant);
            const Expr *is_ill_typed = operand.may_be_ill_typed
                                           ? expr_not(planner, operand_has_value(planner, operand))
                                           : expr_boolean(planner, false);
            variant.guard = expr_and(planner, variant.guard, is_ill_typed);
        }
        if (!expr_is_never_true(variant.guard)) {
            PUSH(planner->job, terms.variants, variant);
        }
    }
    return terms;
}

/* True where the term differs from every other term, whatever that is. */
static const Expr *is_unlike_others(Planner *planner, const Operands *operands)
{
    return expr_or(planner,
                   operand_is_valid(planner, operands_merge(planner, operands, FAMILY_BLANK, FAMILY_IRI)),
                   operand_is_valid(planner, operands->of[FAMILY_TAGGED]));
}

static const Expr *has_known_value(Planner *planner, const Operands *operands)
{
    Exprs ways = {0};
    for (Family family = FAMILY_INTEGER; family <= FAMILY_STRING; family++) {
        PUSH(planner->job, ways, operand_is_valid(planner, operands->of[family]));
    }
    return expr_any(planner, ways);
}

/* The usual case: one shape on each side, which either decides every row or none. */
static const Expr *simple_equality(Planner *planner, const Comparison *values, const Variant *left,
                                   const Variant *right)
{
    Family mine = family_of(left);
    Family theirs = family_of(right);
    const Expr *guard = expr_and(planner, left->guard, right->guard);
    if (mine <= FAMILY_IRI || theirs <= FAMILY_IRI || mine == FAMILY_TAGGED || theirs == FAMILY_TAGGED ||
        (mine == FAMILY_STRING && theirs == FAMILY_STRING)) {
        return guarded(planner, guard, variants_same_term(planner, left, right));
    }
    bool one_is_well_typed =
        !values->left->of[mine].may_be_ill_typed || !values->right->of[theirs].may_be_ill_typed;
    return values->arms.count == 2 && one_is_well_typed ? first_of(planner, values->arms) : NULL;
}

/* Two literals that are not the same are unequal only if both values are known: "a"^^:x might be "b"^^:x.
 * What makes it true is kept apart from what makes it false, since a filter needs only the first. */
static const Expr *equality(Planner *planner, Binding left, Binding right)
{
    Comparison values = compare_values(planner, expr_equal, left, right);
    if (left.variants.count == 1 && right.variants.count == 1) {
        const Expr *simple = simple_equality(planner, &values, left.variants.items, right.variants.items);
        if (simple) {
            return simple;
        }
    }
    Exprs ways = {0};
    for (size_t i = 0; i < values.arms.count; i += 2) {
        PUSH(planner->job, ways, expr_and(planner, values.arms.items[i], values.arms.items[i + 1]));
    }
    PUSH(planner->job, ways,
         bindings_same_term(planner, without_values(planner, left), without_values(planner, right)));

    const Expr *both_known =
        expr_all(planner, EXPRS(has_known_value(planner, values.left), has_known_value(planner, values.right),
                                expr_is_not_true(planner, values.undecided)));
    const Expr *decided = expr_any(
        planner,
        EXPRS(expr_and(planner, is_unlike_others(planner, values.left), binding_is_bound(planner, right)),
              expr_and(planner, is_unlike_others(planner, values.right), binding_is_bound(planner, left)),
              both_known));
    return expr_or(planner, expr_is_true(planner, expr_any(planner, ways)),
                   expr_if(planner, decided, expr_boolean(planner, false), NULL));
}

const Expr *operator_compare(Planner *planner, Operator op, Binding left, Binding right)
{
    if (op == OP_EQUAL || op == OP_NOT_EQUAL) {
        const Expr *equal = equality(planner, left, right);
        return op == OP_EQUAL ? equal : expr_not(planner, equal);
    }
    Test *test = op == OP_LESS || op == OP_GREATER ? expr_less : expr_less_equal;
    bool ascends = op == OP_LESS || op == OP_LESS_EQUAL;
    return first_of(planner,
                    compare_values(planner, test, ascends ? left : right, ascends ? right : left).arms);
}
