/* Exact comparisons that can still use an index.
 *
 * A column's exact form hides it from its index. So an equality that filters rows is written twice: with the
 * database's own =, which narrows the search, and exactly. The first is enough where it is exact too.
 */
#include "emit/functions/long_numbers.h"
#include "emit/statement.h"

typedef enum Operator { EQUAL, NOT_EQUAL, LESS, GREATER_EQUAL, GREATER, LESS_EQUAL } Operator;

typedef struct Comparison {
    const Expr *left;
    Operator sign;
    Exprs right; /* several only for IN */
} Comparison;

static Operator opposite(Operator sign)
{
    return (Operator)(sign ^ 1U);
}

static Operator mirrored(Operator sign)
{
    static const Operator mirrors[] = {EQUAL, NOT_EQUAL, GREATER, LESS_EQUAL, LESS, GREATER_EQUAL};
    return mirrors[sign];
}

static Comparison read_comparison(const Expr *expr, bool negated)
{
    Operator sign = EQUAL;
    if (expr->kind == EXPR_LESS || expr->kind == EXPR_LESS_EQUAL) {
        sign = expr->kind == EXPR_LESS ? LESS : LESS_EQUAL;
    }
    sign = negated ? opposite(sign) : sign;
    const Expr **args = expr->args.items;
    if (args[0]->kind == EXPR_CONSTANT && expr->args.count == 2) {
        return (Comparison){args[1], mirrored(sign), {args, 1, 0}};
    }
    return (Comparison){args[0], sign, {args + 1, expr->args.count - 1, 0}};
}

static bool is_infinite_constant(const Expr *value)
{
    return value->kind == EXPR_CONSTANT && value->type == TYPE_DOUBLE && !double_is_finite(value->text);
}

/* Where every number is finite, all compare alike with INF or NaN; x = x and x <> x keep the NULLs. */
static Comparison without_infinities(Job *job, Comparison comparison)
{
    Exprs finite = {0};
    FOR_EACH (value, comparison.right) {
        if (!is_infinite_constant(value)) {
            PUSH(job, finite, value);
        }
    }
    if (finite.count == 0) {
        Operator sign = comparison.sign;
        bool is_below = comparison.right.items[0]->text[0] != '-';
        bool asks_below = sign == LESS || sign == LESS_EQUAL;
        if (sign != EQUAL && sign != NOT_EQUAL) {
            sign = asks_below == is_below ? NOT_EQUAL : EQUAL;
        }
        comparison.sign = opposite(sign);
        PUSH(job, finite, comparison.left);
    }
    comparison.right = finite;
    return comparison;
}

static void write_operator(Writer *writer, Operator sign)
{
    static const char *const symbols[] = {" = ", " <> ", " < ", " >= ", " > ", " <= "};
    write_sql(writer, symbols[sign]);
}

static void write_bare_inequality(Writer *writer, Comparison comparison)
{
    const Expr *right = comparison.right.items[0];
    const char *form = ordered_form(writer, right);
    write_form(writer, form ? form : "@", comparison.left);
    write_operator(writer, comparison.sign);
    if (!form || (right->kind == EXPR_CONSTANT && string_starts_with(form, "@ COLLATE"))) {
        write_compared(writer, right);
    } else {
        write_form(writer, form, right);
    }
}

static void write_inequality(Writer *writer, Comparison comparison, Place place)
{
    bool ascends = comparison.sign == LESS || comparison.sign == LESS_EQUAL;
    const Expr *sides[] = {comparison.left, comparison.right.items[0]};
    Exprs doubted = strays_in_order(writer, sides[!ascends], sides[ascends], place.truth_only);
    if (doubted.count > 0 && !place.truth_only) {
        write_sql(writer, "CASE WHEN ");
        write_validity(writer, doubted);
        write_sql(writer, " THEN ");
        write_bare_inequality(writer, comparison);
        write_sql(writer, " END");
        return;
    }
    bool bracketed = place.precedence > (doubted.count > 0 ? PRECEDENCE_AND : PRECEDENCE_COMPARISON);
    write_sql(writer, bracketed ? "(" : "");
    write_bare_inequality(writer, comparison);
    write_sql(writer, doubted.count > 0 ? " AND " : "");
    write_validity(writer, doubted);
    write_sql(writer, bracketed ? ")" : "");
}

static void write_equality(Writer *writer, Comparison comparison, void (*write)(Writer *, const Expr *))
{
    write(writer, comparison.left);
    if (comparison.right.count == 1) {
        write_operator(writer, comparison.sign);
        write(writer, comparison.right.items[0]);
        return;
    }
    write_sql(writer, comparison.sign == EQUAL ? " IN (" : " NOT IN (");
    FOR_EACH (value, comparison.right) {
        write_sql(writer, value_at > 0 ? ", " : "");
        write_compared(writer, value);
    }
    write_sql(writer, ")");
}

static NativeTest test_natively(const Writer *writer, const Expr *left, const Expr *right)
{
    if (right->kind == EXPR_CONSTANT) {
        return spelling_of(writer)->test_against_constant(left->column, right->text);
    }
    if (right->kind != EXPR_COLUMN || !right->column) {
        return NATIVE_UNSAFE;
    }
    const Column *one = left->column;
    const Column *other = right->column;
    if (!string_equal(one->collation, other->collation)) {
        return NATIVE_UNSAFE;
    }
    if (columns_compare_exactly(one, other)) {
        return NATIVE_EXACT;
    }
    bool narrows = one->storage == STORED_COLLATED || one->storage == STORED_PADDED;
    return narrows && columns_compare_alike(one, other) ? NATIVE_NARROWS : NATIVE_UNSAFE;
}

static bool hides_column(const Writer *writer, const Expr *value)
{
    return value->kind == EXPR_COLUMN && exact_form(writer, value);
}

/* The weakest of the tests against each value. */
static NativeTest native_test(const Writer *writer, Comparison comparison)
{
    NativeTest weakest = hides_column(writer, comparison.left) ? NATIVE_EXACT : NATIVE_UNSAFE;
    for (size_t i = 0; i < comparison.right.count && weakest != NATIVE_UNSAFE; i++) {
        NativeTest test = test_natively(writer, comparison.left, comparison.right.items[i]);
        weakest = test < weakest ? test : weakest;
    }
    return weakest;
}

/* How to look a value of another kind up in a column's index; NULL if there is no way, or no need. */
static const char *probe_form(const Writer *writer, const Expr *column, const Expr *value)
{
    bool is_cheap = value->kind != EXPR_CONSTANT && !value->is_volatile && !value->has_subquery &&
                    (value->mentions & column->mentions) == 0;
    return is_cheap && hides_column(writer, column) && spelling_of(writer)->probe_form
               ? spelling_of(writer)->probe_form(writer, column->column)
               : NULL;
}

static void write_probe(Writer *writer, const Expr *column, const Expr *value)
{
    const char *form = probe_form(writer, column, value);
    if (form) {
        write_raw(writer, column);
        write_operator(writer, EQUAL);
        write_form(writer, form, value);
        write_sql(writer, " AND ");
    }
}

void write_comparison(Writer *writer, const Expr *expr, Place place)
{
    Comparison comparison = read_comparison(without_long_operands(writer, expr), place.negated);
    if (type_is_numeric(comparison.left->type) && !spelling_of(writer)->has_infinities) {
        comparison = without_infinities(writer->planner->job, comparison);
    }
    if (comparison.sign != EQUAL && comparison.sign != NOT_EQUAL) {
        write_inequality(writer, comparison, place);
        return;
    }
    const Expr *left = comparison.left;
    const Expr *right = comparison.right.items[0];
    bool filters = comparison.sign == EQUAL && place.truth_only;
    NativeTest test = native_test(writer, comparison);
    bool narrows = filters && test == NATIVE_NARROWS;
    bool probes = filters && test == NATIVE_UNSAFE &&
                  (probe_form(writer, left, right) || probe_form(writer, right, left));
    bool bracketed = place.precedence > (narrows || probes ? PRECEDENCE_AND : PRECEDENCE_COMPARISON);

    write_sql(writer, bracketed ? "(" : "");
    if (narrows) {
        write_equality(writer, comparison, write_raw);
        write_sql(writer, " AND ");
    } else if (probes) {
        write_probe(writer, left, right);
        write_probe(writer, right, left);
    }
    bool hides_key = narrows && right->kind == EXPR_COLUMN && left->column->storage == STORED_COLLATED &&
                     spelling_of(writer)->missorts_twin_keys;
    write_sql(writer, hides_key ? "(" : "");
    write_equality(writer, comparison, test == NATIVE_EXACT ? write_raw : write_compared);
    write_sql(writer, hides_key ? ") IS TRUE" : "");
    write_sql(writer, bracketed ? ")" : "");
}
