/* Expressions as conditions. Negations move into the operators that have an opposite. */
#include "emit/statement.h"

bool is_condition(const Expr *expr)
{
    switch (expr->kind) {
    case EXPR_MATCHED:
    case EXPR_AND:
    case EXPR_OR:
    case EXPR_NOT:
    case EXPR_IS_NULL:
    case EXPR_IS_TRUE:
    case EXPR_EQUAL:
    case EXPR_LESS:
    case EXPR_LESS_EQUAL:
    case EXPR_IN:
    case EXPR_NATIVE_EQUAL:
    case EXPR_EXISTS:
        return true;
    default:
        return expr->kind == EXPR_NATIVE && !expr->column;
    }
}

static bool tests_null(const Expr *condition, const Expr *value)
{
    return condition->kind == EXPR_IS_NULL && condition->args.items[0] == value;
}

/* The `a = b` of `a = b OR (a IS NULL AND b IS NULL)`; else NULL. */
static const Expr *null_safe_equality(const Expr *either)
{
    if (either->kind != EXPR_OR || either->args.count != 2) {
        return NULL;
    }
    size_t first = either->args.items[0]->kind == EXPR_EQUAL ? 0 : 1;
    const Expr *equal = either->args.items[first];
    const Expr *both = either->args.items[1 - first];
    if (equal->kind != EXPR_EQUAL || both->kind != EXPR_AND || both->args.count != 2) {
        return NULL;
    }
    const Expr *const *sides = equal->args.items;
    const Expr *const *tests = both->args.items;
    bool same = (tests_null(tests[0], sides[0]) && tests_null(tests[1], sides[1])) ||
                (tests_null(tests[0], sides[1]) && tests_null(tests[1], sides[0]));
    return same && sides[0]->kind != EXPR_CONSTANT && sides[1]->kind != EXPR_CONSTANT ? equal : NULL;
}

static void write_junction(Writer *writer, const Expr *junction, Place place)
{
    const char *null_safe_equal = spelling_of(writer)->null_safe_equal;
    const Expr *equal = null_safe_equal && place.truth_only ? null_safe_equality(junction) : NULL;
    bool is_and = junction->kind == EXPR_AND;
    bool bracketed = place.precedence > (is_and ? PRECEDENCE_AND : PRECEDENCE_OR);
    write_sql(writer, bracketed ? "(" : "");
    if (equal) {
        write_operand(writer, equal->args.items[0]);
        write_sql(writer, null_safe_equal);
        write_operand(writer, equal->args.items[1]);
    } else {
        /* An AND inside an OR needs no parentheses, but reads better with them. */
        Place inside = {is_and ? PRECEDENCE_AND : PRECEDENCE_NOT, false, place.truth_only};
        write_chain(writer, &(Chain){"(", is_and ? " AND " : " OR ", false, inside, write_test},
                    junction->args);
    }
    write_sql(writer, bracketed ? ")" : "");
}

static void write_is_true(Writer *writer, const Expr *condition, bool negated)
{
    const char *suffix = spelling_of(writer)->is_true[negated];
    if (suffix && condition->kind != EXPR_NATIVE) {
        write_test(writer, condition, (Place){PRECEDENCE_OPERAND, false, true});
        write_sql(writer, suffix);
    } else {
        write_sql(writer, "CASE WHEN ");
        write_condition(writer, condition);
        write_sql(writer, negated ? " THEN 1 ELSE 0 END = 0" : " THEN 1 ELSE 0 END = 1");
    }
}

static bool is_in_nested_join(const Writer *writer, const Expr *value)
{
    if (value->kind == EXPR_MATCHED) {
        return scope_first_source(writer, value->id)->bracketed;
    }
    return value->kind == EXPR_COLUMN && scope_source(writer, value->id)->bracketed;
}

/* An EXPR_MATCHED, which is never NULL itself, stands for its witness. */
static void write_null_test(Writer *writer, const Expr *value, bool is_null)
{
    bool disguised =
        is_null && spelling_of(writer)->misreads_nested_null_tests && is_in_nested_join(writer, value);
    write_sql(writer, disguised ? "(" : "");
    if (value->kind == EXPR_MATCHED) {
        write_witness(writer, value->id);
    } else {
        write_raw(writer, value);
    }
    write_sql(writer, is_null ? " IS NULL" : " IS NOT NULL");
    write_sql(writer, disguised ? ") IS TRUE" : "");
}

/* Those that have the precedence of a comparison, and an opposite. */
static void write_predicate(Writer *writer, const Expr *condition, Place place)
{
    bool bracketed = place.precedence > PRECEDENCE_COMPARISON;
    write_sql(writer, bracketed ? "(" : "");
    if (condition->kind == EXPR_MATCHED) {
        write_null_test(writer, condition, place.negated);
    } else if (condition->kind == EXPR_IS_NULL) {
        write_null_test(writer, condition->args.items[0], !place.negated);
    } else if (condition->kind == EXPR_IS_TRUE) {
        write_is_true(writer, condition->args.items[0], place.negated);
    } else if (condition->kind == EXPR_NATIVE_EQUAL) {
        write_raw(writer, condition->args.items[0]);
        write_sql(writer, place.negated ? " <> " : " = ");
        write_raw(writer, condition->args.items[1]);
    } else {
        write_operand(writer, condition);
        write_sql(writer, place.negated ? " = 0" : " = 1");
    }
    write_sql(writer, bracketed ? ")" : "");
}

static void write_negation(Writer *writer, const Expr *condition, Place place)
{
    bool bracketed = place.precedence > PRECEDENCE_NOT;
    write_sql(writer, bracketed ? "(NOT " : "NOT ");
    write_test(writer, condition, (Place){.precedence = PRECEDENCE_OPERAND});
    write_sql(writer, bracketed ? ")" : "");
}

static bool has_opposite(const Writer *writer, const Expr *condition)
{
    if (!is_condition(condition)) {
        return !spelling_of(writer)->has_booleans;
    }
    ExprKind kind = condition->kind;
    return kind != EXPR_AND && kind != EXPR_OR && kind != EXPR_EXISTS && kind != EXPR_NATIVE;
}

void write_test(Writer *writer, const Expr *condition, Place place)
{
    check_limits(writer);
    if (place.negated && !has_opposite(writer, condition)) {
        write_negation(writer, condition, place);
        return;
    }
    switch (condition->kind) {
    case EXPR_NOT:
        place.negated = !place.negated;
        write_test(writer, condition->args.items[0], place);
        break;
    case EXPR_AND:
    case EXPR_OR:
        write_junction(writer, condition, place);
        break;
    case EXPR_EQUAL:
    case EXPR_LESS:
    case EXPR_LESS_EQUAL:
    case EXPR_IN:
        write_comparison(writer, condition, place);
        break;
    case EXPR_EXISTS:
        write_sql(writer, "EXISTS ");
        write_subquery(writer, condition->select, ROLE_EXISTS);
        break;
    default:
        if (condition->kind == EXPR_IS_TRUE && place.truth_only && !place.negated) {
            write_test(writer, condition->args.items[0], place);
        } else if (condition->kind == EXPR_NATIVE && !condition->column) {
            write_raw(writer, condition);
        } else if (is_condition(condition) || !spelling_of(writer)->has_booleans) {
            write_predicate(writer, condition, place);
        } else {
            write_operand(writer, condition);
        }
    }
}

void write_condition(Writer *writer, const Expr *condition)
{
    write_test(writer, condition, (Place){.truth_only = true});
}

void write_conditions(Writer *writer, Exprs conditions)
{
    if (conditions.count == 0) {
        write_condition(writer, expr_boolean(writer->planner, true));
        return;
    }
    Place place = {conditions.count > 1 ? PRECEDENCE_AND : PRECEDENCE_OR, false, true};
    write_chain(writer, &(Chain){"(", " AND ", conditions.count > 2, place, write_test}, conditions);
}
