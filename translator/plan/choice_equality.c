/* Equality with a choice among templates, such as an SQL column of IRIs of several shapes.
 *
 *   (CASE WHEN t = 1 THEN 'a/{x}' ELSE 'b/{x}' END) = 'a/{y}'  =>  t = 1 AND x = y
 *
 * The result must still be one equality that a database can join on, so it is made only if every pair of arms
 * that can be equal comes to the same test, or if one side is a constant.
 */
#include "plan/intern.h"

enum { MOST_PAIRS = 1024 };

typedef struct Arm {
    size_t condition; /* its index among the arguments; that of the value itself for the ELSE */
    const Expr *value;
} Arm;

typedef VECTOR(Arm) Arms;

static bool is_shaped(const Expr *text)
{
    return text->template || text->kind <= EXPR_CONSTANT;
}

/* None unless each of them is a template or a constant. */
static Arms arms_of(Job *job, const Expr *text)
{
    Arms arms = {0};
    if (is_shaped(text)) {
        PUSH(job, arms, (Arm){0, text});
    }
    for (size_t i = 0; text->kind == EXPR_CASE && i < text->args.count; i += 2) {
        const Expr *value = text->args.items[i + (i + 1 < text->args.count)];
        if (!is_shaped(value)) {
            return (Arms){0};
        }
        PUSH(job, arms, (Arm){i, value});
    }
    return arms;
}

static bool tests_other_constant(const Expr *left, const Expr *right)
{
    return left->kind == EXPR_EQUAL && right->kind == EXPR_EQUAL && left != right &&
           left->args.items[0] == right->args.items[0] && left->args.items[1]->kind == EXPR_CONSTANT &&
           right->args.items[1]->kind == EXPR_CONSTANT &&
           left->args.items[1]->type == right->args.items[1]->type;
}

/* Never NULL. */
static const Expr *is_taken(Planner *planner, const Expr *text, Arm arm)
{
    if (text->kind != EXPR_CASE) {
        return expr_boolean(planner, true);
    }
    const Expr *own =
        arm.condition + 1 < text->args.count ? text->args.items[arm.condition] : expr_boolean(planner, true);
    Exprs parts = {0};
    PUSH(planner->job, parts, expr_is_true(planner, own));
    for (size_t i = 0; i < arm.condition; i += 2) {
        if (!tests_other_constant(own, text->args.items[i])) {
            PUSH(planner->job, parts, expr_is_not_true(planner, text->args.items[i]));
        }
    }
    return expr_all(planner, parts);
}

/* Whether the text is not NULL, found without spelling it. */
static const Expr *is_present(Planner *planner, const Expr *text, Arms arms)
{
    if (text->kind != EXPR_CASE) {
        return expr_is_not_null(planner, text);
    }
    Exprs args = CLONE(planner->job, text->args);
    FOR_EACH (arm, arms) {
        args.items[arm.condition + (arm.condition + 1 < args.count)] = expr_is_not_null(planner, arm.value);
    }
    return expr_case(planner, args);
}

static bool chooses_template(const Expr *text)
{
    FOR_EACH (arg, text->args) {
        if (arg->template) {
            return text->kind == EXPR_CASE && !text->is_volatile;
        }
    }
    return false;
}

const Expr *choice_equality(Planner *planner, const Expr *left, const Expr *right)
{
    Job *job = planner->job;
    if (!chooses_template(left) && !chooses_template(right)) {
        return NULL;
    }
    Arms lefts = arms_of(job, left);
    Arms rights = arms_of(job, right);
    if (lefts.count * rights.count == 0 || lefts.count * rights.count > MOST_PAIRS) {
        return NULL;
    }
    const Expr *test = NULL;
    bool tests_agree = true;
    Exprs pairs = {0};
    Exprs matches = {0};
    FOR_EACH (mine, lefts) {
        FOR_EACH (theirs, rights) {
            bool has_null = mine.value->kind == EXPR_NULL || theirs.value->kind == EXPR_NULL;
            const Expr *same =
                has_null ? expr_boolean(planner, false) : expr_same(planner, mine.value, theirs.value);
            if (!expr_is_never_true(same)) {
                tests_agree = tests_agree && (!test || test == same);
                test = same;
                PUSH(job, pairs,
                     expr_and(planner, is_taken(planner, left, mine), is_taken(planner, right, theirs)));
                PUSH(job, matches, expr_and(planner, LAST(pairs), same));
            }
        }
    }
    if (!tests_agree && left->kind != EXPR_CONSTANT && right->kind != EXPR_CONSTANT) {
        return NULL;
    }
    const Expr *equal =
        test && tests_agree ? expr_and(planner, expr_any(planner, pairs), test) : expr_any(planner, matches);
    return expr_if(planner,
                   expr_and(planner, is_present(planner, left, lefts), is_present(planner, right, rights)),
                   equal, NULL);
}
