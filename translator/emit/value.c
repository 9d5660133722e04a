/* Expressions as values. */
#include "emit/functions/long_numbers.h"
#include "emit/statement.h"

#include <string.h>

/* SQLite takes 127 arguments, and expressions 1,000 deep. */
enum { LONGEST_CHAIN = 64 };

void write_around(Writer *writer, const char *form, const Expr *operand,
                  void (*write)(Writer *, const Expr *))
{
    form = form ? form : "@";
    for (const char *next; (next = strchr(form, '@')) != NULL; form = next + 1) {
        text_add_bytes(&writer->text, form, (size_t)(next - form));
        write(writer, operand);
    }
    write_sql(writer, form);
}

void write_form(Writer *writer, const char *form, const Expr *operand)
{
    write_around(writer, form, operand, form ? write_operand : write_value);
}

void write_chain(Writer *writer, const Chain *chain, Exprs items)
{
    size_t group = 1;
    while (group * LONGEST_CHAIN < items.count) {
        group *= LONGEST_CHAIN;
    }
    for (size_t first = 0; first < items.count; first += group) {
        if (first > 0 && chain->breaks_lines) {
            write_newline(writer);
            write_sql(writer, " ");
        }
        write_sql(writer, first > 0 ? chain->separator : "");
        size_t count = items.count - first < group ? items.count - first : group;
        if (count == 1) {
            size_t hanging = first > 0 && chain->breaks_lines;
            writer->statement->indent += hanging;
            chain->write_item(writer, items.items[first], chain->place);
            writer->statement->indent -= hanging;
        } else {
            write_sql(writer, chain->open);
            write_chain(writer, chain, (Exprs){items.items + first, count, 0});
            write_sql(writer, ")");
        }
    }
}

const char *exact_form(const Writer *writer, const Expr *value)
{
    bool is_stored = (value->kind == EXPR_COLUMN || value->kind == EXPR_NATIVE) && value->column;
    return is_stored ? spelling_of(writer)->exact_form(writer, value->column) : NULL;
}

const char *ordered_form(const Writer *writer, const Expr *value)
{
    if (may_be_long(writer, value)) {
        return SORT_KEY_FORM;
    }
    return spelling_of(writer)->ordered_form ? spelling_of(writer)->ordered_form(writer, value->type) : NULL;
}

static void write_native(Writer *writer, const Expr *native)
{
    write_sql(writer, native->native->pieces[0]);
    FOR_EACH (argument, native->args) {
        write_raw(writer, argument);
        write_sql(writer, native->native->pieces[argument_at + 1]);
    }
}

void write_raw(Writer *writer, const Expr *value)
{
    check_limits(writer);
    if (value->kind == EXPR_COLUMN) {
        write_column(writer, value);
    } else if (value->kind == EXPR_NATIVE) {
        write_sql(writer, "(");
        write_native(writer, value);
        write_sql(writer, ")");
    } else {
        write_operand(writer, value);
    }
}

void write_compared(Writer *writer, const Expr *value)
{
    if (value->kind == EXPR_NULL) {
        write_sql(writer, "NULL");
    } else if (value->kind == EXPR_CONSTANT) {
        write_value(writer, value);
    } else {
        write_operand(writer, value);
    }
}

static void write_choice(Writer *writer, const Expr *value, Place place)
{
    (void)place;
    if (value->kind == EXPR_NULL) {
        write_sql(writer, "NULL");
    } else {
        write_value(writer, value);
    }
}

/* A CASE in the ELSE of another adds its arms to that one's, since parsers limit nesting. */
static void write_case(Writer *writer, const Expr *value)
{
    write_sql(writer, "CASE");
    for (; value->kind == EXPR_CASE; value = LAST(value->args)) {
        for (size_t i = 0; i + 1 < value->args.count; i += 2) {
            write_sql(writer, " WHEN ");
            write_condition(writer, value->args.items[i]);
            write_sql(writer, " THEN ");
            write_choice(writer, value->args.items[i + 1], (Place){0});
        }
    }
    if (value->kind != EXPR_NULL) {
        write_sql(writer, " ELSE ");
        write_value(writer, value);
    }
    write_sql(writer, " END");
}

static void write_coalesce(Writer *writer, const Expr *value)
{
    static const Chain chain = {.open = "COALESCE(", .separator = ", ", .write_item = write_choice};
    write_sql(writer, chain.open);
    write_chain(writer, &chain, value->args);
    write_sql(writer, ")");
}

static void write_aggregate(Writer *writer, const Expr *aggregate)
{
    static const char *const names[] = {
        [AGGREGATE_COUNT] = "COUNT(", [AGGREGATE_SUM] = "SUM(", [AGGREGATE_AVG] = "AVG(",
        [AGGREGATE_MIN] = "MIN(",     [AGGREGATE_MAX] = "MAX(", [AGGREGATE_CONCAT] = "string_agg(",
    };
    if (aggregate->args.count == 0) {
        write_sql(writer, "COUNT(*)");
        return;
    }
    if (write_long_aggregate(writer, aggregate) || spelling_of(writer)->write_aggregate(writer, aggregate)) {
        return;
    }
    const Expr *argument = aggregate->args.items[0];
    bool orders = aggregate->aggregate == AGGREGATE_MIN || aggregate->aggregate == AGGREGATE_MAX;
    write_sql(writer, names[aggregate->aggregate]);
    write_sql(writer, aggregate->distinct && !orders ? "DISTINCT " : "");
    if (aggregate->aggregate == AGGREGATE_COUNT && !aggregate->distinct && argument->kind == EXPR_COLUMN) {
        write_raw(writer, argument); /* only whether it is NULL matters */
    } else {
        write_form(writer, orders ? ordered_form(writer, argument) : NULL, argument);
    }
    if (aggregate->aggregate == AGGREGATE_CONCAT) {
        write_sql(writer, ", ");
        write_string(writer, aggregate->text);
    }
    write_sql(writer, ")");
}

static void write_condition_as_value(Writer *writer, const Expr *condition, Precedence precedence)
{
    if (spelling_of(writer)->has_booleans) {
        write_test(writer, condition, (Place){.precedence = precedence});
        return;
    }
    write_sql(writer, "CASE WHEN ");
    write_condition(writer, condition);
    write_sql(writer, " THEN 1 WHEN ");
    write_test(writer, condition, (Place){.negated = true, .truth_only = true});
    write_sql(writer, " THEN 0 END");
}

static void write_expr(Writer *writer, const Expr *value, Precedence precedence)
{
    check_limits(writer);
    if (is_condition(value)) {
        write_condition_as_value(writer, value, precedence);
        return;
    }
    switch (value->kind) {
    case EXPR_NULL:
        write_constant(writer, value->type, NULL);
        break;
    case EXPR_CONSTANT:
        if (precedence < PRECEDENCE_OPERAND && value->type == TYPE_INTEGER && !may_be_long(writer, value)) {
            write_sql(writer, value->text);
        } else {
            write_constant(writer, value->type, value->text);
        }
        break;
    case EXPR_CASE:
        write_case(writer, value);
        break;
    case EXPR_COALESCE:
        write_coalesce(writer, value);
        break;
    case EXPR_TEMPLATE:
        write_expr(writer, expr_spelled_out(writer->planner, value), precedence);
        break;
    case EXPR_CALL:
        write_call_without_strays(writer, value);
        break;
    case EXPR_AGGREGATE:
        write_total_with_strays(writer, value, write_aggregate);
        break;
    case EXPR_WINDOW:
        write_window(writer, value);
        break;
    case EXPR_SUBQUERY:
        write_subquery(writer, value->select, ROLE_DERIVED);
        break;
    default:
        write_around(writer, exact_form(writer, value), value, write_raw);
    }
}

void write_value(Writer *writer, const Expr *value)
{
    write_expr(writer, value, PRECEDENCE_OR);
}

void write_operand(Writer *writer, const Expr *value)
{
    write_expr(writer, value, PRECEDENCE_OPERAND);
}
