/* Simplifying expressions by what is known. This is also compatibility filter reduction (the paper's 4.1):
 *
 *   a = b OR a IS NULL  =>  a = b        COALESCE(a, b)  =>  a        if a is never NULL.
 */
#include "optimize/rewrite.h"

enum { HEAVIEST_SIMPLIFIED = 200000, MOST_ARMS_AS_LOGIC = 8 };

/* With `truth_only`, NULL and FALSE are as good as each other. */
static const Expr *simplify(Optimizer *optimizer, const Expr *expr, bool truth_only);

static const Expr *simplify_given(Optimizer *optimizer, const Expr *condition, const Expr *expr,
                                  bool truth_only)
{
    FactsMark mark = facts_mark(&optimizer->facts);
    facts_assume(&optimizer->facts, condition);
    expr = simplify(optimizer, expr, truth_only);
    facts_undo(&optimizer->facts, mark);
    return expr;
}

static void note_reduction(Optimizer *optimizer, const Expr *value)
{
    if (optimizer->only_testing || !optimizer->trace->recording) {
        return;
    }
    const Relation *relation =
        value->kind == EXPR_COLUMN ? facts_home(&optimizer->facts, value->id)->relation : NULL;
    if (relation && relation->kind == RELATION_TABLE && relation->table->name.name) {
        trace_note(optimizer->trace, RULE_COMPATIBILITY_FILTER_REDUCTION, "%s(%s) is not NULL %s",
                   relation->table->name.name, value->column->name,
                   value->column->not_null ? "by its constraint" : "there");
    } else {
        trace_note(optimizer->trace, RULE_COMPATIBILITY_FILTER_REDUCTION, "a value is not NULL there");
    }
}

/* Each operand matters only where those before it did not decide. */
static const Expr *connective(Optimizer *optimizer, const Expr *expr, bool truth_only)
{
    Facts *facts = &optimizer->facts;
    FactsMark mark = facts_mark(facts);
    bool reduces = trace_allows(optimizer->trace, RULE_COMPATIBILITY_FILTER_REDUCTION);
    Exprs operands = CLONE(optimizer->job, expr->args);
    FOR_EACH (operand, expr->args) {
        bool excuses_null = expr->kind == EXPR_OR && operand->kind == EXPR_IS_NULL;
        const Expr *simple = simplify(optimizer, operand, truth_only);
        if (excuses_null && expr_is_never_true(simple) && reduces) {
            note_reduction(optimizer, operand->args.items[0]);
        } else if (excuses_null && expr_is_never_true(simple)) {
            simple = operand;
        }
        operands.items[operand_at] = simple;
        if (simple == expr_boolean(optimizer->planner, expr->kind == EXPR_OR)) {
            break;
        }
        if (expr->kind == EXPR_OR) {
            facts_assume_not_true(facts, simple);
        } else if (truth_only || facts_not_null(facts, simple)) {
            facts_assume(facts, simple);
        }
    }
    facts_undo(facts, mark);
    return expr_rebuild(optimizer->planner, expr, operands);
}

/* Whether the simplified value is NULL. A column that is NULL only as padding tells whether its block
 * matched. */
static const Expr *null_test(Optimizer *optimizer, const Expr *value)
{
    Planner *planner = optimizer->planner;
    Facts *facts = &optimizer->facts;
    job_step(optimizer->job);
    if (facts_null(facts, value) || facts_not_null(facts, value)) {
        return expr_boolean(planner, facts_null(facts, value));
    }
    const Block *holder = value->kind == EXPR_COLUMN ? facts_home(facts, value->id)->holder : NULL;
    FactsMark mark = facts_mark(facts);
    const Expr *test = NULL;
    if (holder) {
        bool only_as_padding = facts_assume_matched_until(facts, holder, facts_not_null, value);
        test = only_as_padding ? expr_not(planner, expr_matched(planner, holder->id)) : NULL;
    } else if (expr_is_guarded(value)) {
        facts_assume(facts, value->args.items[0]);
        test = expr_or(planner, expr_is_not_true(planner, value->args.items[0]),
                       null_test(optimizer, value->args.items[1]));
    } else if (value->kind == EXPR_COALESCE || (expr_is_strict(value) && expr_is_total(value))) {
        Exprs tests = CLONE(optimizer->job, value->args);
        FOR_EACH (arg, value->args) {
            tests.items[arg_at] = null_test(optimizer, arg);
        }
        test = (value->kind == EXPR_COALESCE ? expr_all : expr_any)(planner, tests);
    }
    facts_undo(facts, mark);
    return test ? test : expr_is_null(planner, value);
}

static const Expr *first_not_null(Optimizer *optimizer, const Expr *expr)
{
    Facts *facts = &optimizer->facts;
    FactsMark mark = facts_mark(facts);
    Exprs values = {0};
    FOR_EACH (arg, expr->args) {
        PUSH(optimizer->job, values, simplify(optimizer, arg, false));
        if (arg_at + 1 == expr->args.count) {
            break;
        }
        const Expr *is_null = null_test(optimizer, LAST(values));
        if (!expr_is_never_true(is_null)) {
            facts_assume(facts, is_null);
        } else if (trace_allows(optimizer->trace, RULE_COMPATIBILITY_FILTER_REDUCTION)) {
            note_reduction(optimizer, LAST(values));
            break;
        }
    }
    facts_undo(facts, mark);
    return expr_coalesce(optimizer->planner, values);
}

/* As a condition, a choice with one result that can be true, or with a few constant ones, is plain logic. */
static const Expr *choice_as_logic(Planner *planner, const Expr *choice)
{
    Exprs arms = choice->args;
    size_t open = 0;
    size_t computed = 0;
    for (size_t i = 1; i < arms.count; i += i + 2 == arms.count ? 1 : 2) {
        open += !expr_is_never_true(arms.items[i]);
        computed += arms.items[i]->kind > EXPR_CONSTANT;
    }
    if (choice->is_volatile || (open > 1 && (computed > 0 || arms.count / 2 >= MOST_ARMS_AS_LOGIC))) {
        return choice;
    }
    Exprs passed = {0};
    Exprs ways = {0};
    for (size_t i = 0; i < arms.count; i += 2) {
        const Expr *taken =
            i + 1 < arms.count ? expr_and(planner, arms.items[i], arms.items[i + 1]) : arms.items[i];
        if (!expr_is_never_true(taken)) {
            PUSH(planner->job, ways, expr_and(planner, taken, expr_all(planner, passed)));
        }
        if (i + 1 < arms.count && expr_is_never_true(taken)) {
            PUSH(planner->job, passed, expr_is_not_true(planner, arms.items[i]));
        }
    }
    return expr_any(planner, ways);
}

/* Where the value is NULL the guard makes no difference, so it need not check that (the paper's rule 11). */
static const Expr *loosen_guard(Optimizer *optimizer, const Expr *guarded)
{
    const Expr *value = guarded->args.items[1];
    if (value->kind == EXPR_CONSTANT || (value->kind != EXPR_COLUMN && !expr_is_strict(value)) ||
        value->kind == EXPR_NATIVE) {
        return guarded;
    }
    FactsMark mark = facts_mark(&optimizer->facts);
    facts_assume_not_null(&optimizer->facts, value);
    const Expr *guard = simplify(optimizer, guarded->args.items[0], true);
    facts_undo(&optimizer->facts, mark);
    return expr_if(optimizer->planner, guard, value, NULL);
}

static const Expr *choice(Optimizer *optimizer, const Expr *expr, bool truth_only)
{
    Facts *facts = &optimizer->facts;
    FactsMark mark = facts_mark(facts);
    Exprs arms = CLONE(optimizer->job, expr->args);
    for (size_t i = 0; i + 1 < arms.count; i += 2) {
        arms.items[i] = simplify(optimizer, arms.items[i], true);
        if (!expr_is_never_true(arms.items[i])) {
            arms.items[i + 1] = simplify_given(optimizer, arms.items[i], arms.items[i + 1], truth_only);
            facts_assume_not_true(facts, arms.items[i]);
        }
    }
    LAST(arms) = simplify(optimizer, LAST(arms), truth_only);
    facts_undo(facts, mark);
    const Expr *simple = expr_case(optimizer->planner, arms);
    if (truth_only && simple->kind == EXPR_CASE) {
        return choice_as_logic(optimizer->planner, simple);
    }
    return expr_is_guarded(simple) ? loosen_guard(optimizer, simple) : simple;
}

static const Expr *subquery(Optimizer *optimizer, const Expr *expr)
{
    if (expr->select->settled || optimizer->only_testing) {
        return expr;
    }
    if (expr->kind == EXPR_SUBQUERY) {
        return expr_subquery(optimizer->planner, optimize_select(optimizer, expr->select, READ_AS_BAG));
    }
    return expr_exists(optimizer->planner, optimize_select(optimizer, expr->select, READ_FOR_EXISTENCE));
}

/* The database's own operators go by a column's collation, which a constant in its place would not have. */
static const Expr *native_operand(Optimizer *optimizer, const Expr *arg)
{
    const Expr *simple = simplify(optimizer, arg, false);
    const Expr *bare = expr_is_guarded(arg) ? arg->args.items[1] : arg;
    return simple->kind == EXPR_CONSTANT && bare->kind == EXPR_COLUMN ? bare : simple;
}

static const Expr *operation(Optimizer *optimizer, const Expr *expr, bool truth_only)
{
    Planner *planner = optimizer->planner;
    bool is_native = expr->kind == EXPR_NATIVE || expr->kind == EXPR_NATIVE_EQUAL;
    const Expr *guard = expr_boolean(planner, true);
    Exprs args = expr->args;
    for (size_t i = 0; i < (expr->kind == EXPR_IN ? 1 : args.count); i++) {
        const Expr *arg =
            is_native ? native_operand(optimizer, args.items[i]) : simplify(optimizer, args.items[i], false);
        if (truth_only && expr_is_guarded(arg) && expr_is_strict(expr)) {
            guard = expr_and(planner, guard, arg->args.items[0]);
            arg = arg->args.items[1];
        }
        if (arg != args.items[i]) {
            args = args.items == expr->args.items ? CLONE(optimizer->job, args) : args;
            args.items[i] = arg;
        }
    }
    if (expr->kind == EXPR_EQUAL && facts_equal(&optimizer->facts, args.items[0], args.items[1])) {
        return guard;
    }
    if (expr->kind == EXPR_EQUAL && truth_only &&
        facts_never_equal(&optimizer->facts, args.items[0], args.items[1])) {
        return expr_boolean(planner, false);
    }
    expr = args.items == expr->args.items ? expr : expr_rebuild(planner, expr, args);
    return truth_only ? expr_and(planner, guard, expr) : expr;
}

static const Expr *as_known(Optimizer *optimizer, const Expr *expr, bool truth_only)
{
    Planner *planner = optimizer->planner;
    Facts *facts = &optimizer->facts;
    if (facts_null(facts, expr)) {
        return truth_only ? expr_boolean(planner, false) : expr_null(planner, expr->type);
    }
    if (expr->type != TYPE_BOOLEAN) {
        const Expr *representative = facts_representative(facts, expr);
        return representative->kind == EXPR_CONSTANT ? representative : expr;
    }
    if (facts_true(facts, expr)) {
        return expr_boolean(planner, true);
    }
    return facts_not_true(facts, expr) && (truth_only || facts_not_null(facts, expr))
               ? expr_boolean(planner, false)
               : expr;
}

static const Expr *by_kind(Optimizer *optimizer, const Expr *expr, bool truth_only)
{
    const Expr *operand = NULL;
    switch (expr->kind) {
    case EXPR_AND:
    case EXPR_OR:
        return connective(optimizer, expr, truth_only);
    case EXPR_IS_NULL:
        return null_test(optimizer, simplify(optimizer, expr->args.items[0], false));
    case EXPR_IS_TRUE:
        operand = simplify(optimizer, expr->args.items[0], true);
        return truth_only || facts_not_null(&optimizer->facts, operand)
                   ? operand
                   : expr_is_true(optimizer->planner, operand);
    case EXPR_CASE:
        return choice(optimizer, expr, truth_only);
    case EXPR_COALESCE:
        return first_not_null(optimizer, expr);
    case EXPR_EXISTS:
    case EXPR_SUBQUERY:
        return subquery(optimizer, expr);
    default:
        return operation(optimizer, expr, truth_only);
    }
}

static const Expr *simplify(Optimizer *optimizer, const Expr *expr, bool truth_only)
{
    expr = as_known(optimizer, expr, truth_only);
    if (expr->kind <= EXPR_MATCHED || expr->weight > HEAVIEST_SIMPLIFIED) {
        return expr;
    }
    job_step(optimizer->job);
    const Expr *simple = by_kind(optimizer, expr, truth_only);
    return simple == expr ? expr : as_known(optimizer, simple, truth_only);
}

const Expr *simplify_value(Optimizer *optimizer, const Expr *value)
{
    return simplify(optimizer, value, false);
}

const Expr *simplify_condition(Optimizer *optimizer, const Expr *condition)
{
    return simplify(optimizer, condition, true);
}

const Expr *test_conditions(Optimizer *optimizer, Exprs conditions)
{
    bool was_testing = optimizer->only_testing;
    optimizer->only_testing = true;
    const Expr *all = expr_all(optimizer->planner, conditions);
    const Expr *simple = simplify(optimizer, all, true);
    simple = simple == all ? simple : simplify(optimizer, simple, true);
    optimizer->only_testing = was_testing;
    return simple;
}
