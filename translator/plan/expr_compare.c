/* Comparisons. */
#include "plan/intern.h"

static int compare_constants(Planner *planner, const Expr *left, const Expr *right)
{
    if (left->type == right->type) {
        return value_compare(left->type, left->text, right->text);
    }
    ValueType wider = left->type > right->type ? left->type : right->type;
    const char *left_text = value_canonical(planner->job, wider, left->text);
    const char *right_text = value_canonical(planner->job, wider, right->text);
    if (!left_text || !right_text) {
        job_fail(planner->job, STATE_GENERAL, "cannot compare %s with %s", type_name(left->type),
                 type_name(right->type));
    }
    return value_compare(wider, left_text, right_text);
}

static bool chooses_constants(const Expr *expr)
{
    bool constants = expr->kind == EXPR_CASE;
    for (size_t i = 1; constants && i < expr->args.count; i += i + 2 == expr->args.count ? 1 : 2) {
        constants = expr->args.items[i]->kind <= EXPR_CONSTANT;
    }
    return constants;
}

/* A test of a choice among constants is a choice among its outcomes. */
static const Expr *test_each_result(Planner *planner, const Expr *test, size_t side)
{
    Exprs arms = CLONE(planner->job, test->args.items[side]->args);
    Exprs args = CLONE(planner->job, test->args);
    for (size_t i = 1; i < arms.count; i += i + 2 == arms.count ? 1 : 2) {
        args.items[side] = arms.items[i];
        arms.items[i] = expr_rebuild(planner, test, args);
    }
    return expr_case(planner, arms);
}

static const Expr *comparison(Planner *planner, ExprKind kind, const Expr *left, const Expr *right)
{
    if (left->kind == EXPR_NULL || right->kind == EXPR_NULL) {
        return expr_null(planner, TYPE_BOOLEAN);
    }
    if (left->kind == EXPR_CONSTANT && right->kind == EXPR_CONSTANT) {
        int order = compare_constants(planner, left, right);
        return expr_boolean(planner, order == 0 ? kind != EXPR_LESS : order < 0 && kind != EXPR_EQUAL);
    }
    if (left == right && !left->is_volatile) {
        return expr_if(planner, expr_is_not_null(planner, left), expr_boolean(planner, kind != EXPR_LESS),
                       NULL);
    }
    const Expr *test = expr_node(planner, kind, TYPE_BOOLEAN, EXPRS(left, right));
    if (right->kind == EXPR_CONSTANT && chooses_constants(left)) {
        return test_each_result(planner, test, 0);
    }
    return left->kind == EXPR_CONSTANT && chooses_constants(right) ? test_each_result(planner, test, 1)
                                                                   : test;
}

static bool involves_template(const Expr *left, const Expr *right)
{
    return (left->template || right->template) && left->kind != EXPR_NULL && right->kind != EXPR_NULL;
}

const Expr *expr_equal(Planner *planner, const Expr *left, const Expr *right)
{
    const Expr *by_arms = choice_equality(planner, left, right);
    if (by_arms) {
        return by_arms;
    }
    if (involves_template(left, right)) {
        const Expr *same = template_equality(planner, left, right);
        const Expr *both =
            expr_and(planner, expr_is_not_null(planner, left), expr_is_not_null(planner, right));
        bool nulls_agree = expr_is_strict(same) &&
                           expr_and(planner, both, expr_is_not_null(planner, same)) == both &&
                           expr_is_not_null(planner, same)->weight == both->weight;
        return nulls_agree ? same : expr_if(planner, both, same, NULL);
    }
    if (right->kind != EXPR_CONSTANT && (left->kind == EXPR_CONSTANT || left->number < right->number)) {
        const Expr *swapped = left;
        left = right;
        right = swapped;
    }
    if (right->kind == EXPR_CONSTANT && right->type == TYPE_BOOLEAN) {
        return expr_is_constant_true(right) ? left : expr_not(planner, left);
    }
    return comparison(planner, EXPR_EQUAL, left, right);
}

const Expr *expr_same(Planner *planner, const Expr *left, const Expr *right)
{
    if (left == right && !left->is_volatile) {
        return expr_boolean(planner, true);
    }
    return involves_template(left, right) ? template_equality(planner, left, right)
                                          : expr_equal(planner, left, right);
}

const Expr *expr_less(Planner *planner, const Expr *left, const Expr *right)
{
    return comparison(planner, EXPR_LESS, left, right);
}

const Expr *expr_less_equal(Planner *planner, const Expr *left, const Expr *right)
{
    return comparison(planner, EXPR_LESS_EQUAL, left, right);
}

const Expr *expr_in(Planner *planner, const Expr *value, Exprs constants)
{
    Exprs args = {0};
    if (constants.count < 2 || value->kind <= EXPR_CONSTANT || value->template ||
        value->type == TYPE_BOOLEAN) {
        FOR_EACH (constant, constants) {
            PUSH(planner->job, args, (value->template ? expr_same : expr_equal)(planner, value, constant));
        }
        const Expr *any = expr_any(planner, args);
        return value->template ? expr_if(planner, expr_is_not_null(planner, value), any, NULL) : any;
    }
    PUSH(planner->job, args, value);
    PUSH_ALL(planner->job, args, constants);
    const Expr *test = expr_node(planner, EXPR_IN, TYPE_BOOLEAN, args);
    return chooses_constants(value) ? test_each_result(planner, test, 0) : test;
}

const Expr *expr_range_subject(const Expr *test)
{
    bool is_range = test->kind == EXPR_LESS || test->kind == EXPR_LESS_EQUAL || test->kind == EXPR_IN;
    if (!is_range || test->weight != test->args.count + 1) {
        return NULL;
    }
    const Expr *const *arg = test->args.items;
    const Expr *subject = arg[arg[0]->kind == EXPR_CONSTANT];
    return subject->kind == EXPR_COLUMN && arg[arg[0] == subject]->kind == EXPR_CONSTANT ? subject : NULL;
}

const Expr *expr_native_equal(Planner *planner, const Expr *left, const Expr *right)
{
    bool exact = left->column && right->column && columns_compare_exactly(left->column, right->column);
    bool integers = left->type == TYPE_INTEGER && right->type == TYPE_INTEGER;
    if (exact || integers || left == right || left->kind == EXPR_NULL || right->kind == EXPR_NULL) {
        return expr_equal(planner, left, right);
    }
    return expr_node(planner, EXPR_NATIVE_EQUAL, TYPE_BOOLEAN, EXPRS(left, right));
}

bool exprs_overlap(Planner *planner, const Expr *left, const Expr *right)
{
    if (left->template && right->template) {
        return templates_overlap(planner->job, left->template, right->template);
    }
    if (left->kind == EXPR_CONSTANT && right->kind == EXPR_CONSTANT) {
        return string_equal(left->text, right->text);
    }
    const Template *template = left->template ? left->template : right->template;
    const Expr *other = left->template ? right : left;
    return !template || other->kind != EXPR_CONSTANT || template_decode(planner->job, template, other->text);
}
