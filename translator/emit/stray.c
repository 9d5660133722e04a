/* Strays: stored values that are not of their column's type, such as '' among SQLite's integers.
 *
 * The database would order them and compute with them as if they were. Here a stray is equal to itself, has
 * no order, makes a function's result NULL, and makes a sum a stray, which is reported when it is fetched.
 */
#include "emit/functions/forms.h"
#include "emit/functions/long_numbers.h"
#include "emit/statement.h"

/* A form that is true of every value of the type, and of no stray but a fraction among integers. */
static const char *order_form(const Writer *writer, const Expr *value)
{
    ValueType type = value->type;
    if (may_be_long(writer, value)) {
        return "typeof(@) <> 'text'";
    }
    if (writer->dialect->kind == DIALECT_POSTGRES) {
        return "@ <> 'NaN'";
    }
    if (writer->dialect->kind == DIALECT_MARIADB) {
        return "MONTH(@) * DAYOFMONTH(@) > 0";
    }
    if (type_is_numeric(type)) {
        /* Numbers sort before all text. The + keeps this from counting as a range of an index. */
        return type == TYPE_DOUBLE ? "(+@ < '' OR @ = 'NaN')" : "+@ < ''";
    }
    if (type == TYPE_DATE) {
        return "((" SQLITE_DAY_IS_EARLY " OR @ < '') AND julianday(@) IS NOT NULL OR " SQLITE_BEGINS_WITH_DAY
               ")";
    }
    if (type == TYPE_TIME) {
        return "(julianday(@) IS NOT NULL AND NOT " SQLITE_IS_WORD ")";
    }
    /* julianday() rounds the last millisecond of all out of its range. */
    return "((julianday(@) IS NOT NULL OR @ GLOB '9999-12-31?23:59:59.999*') AND " SQLITE_TELLS_DAY ")";
}

/* The same, but false of that fraction too. Testing for it would nearly double the cost of a filter. */
static const char *operand_form(const Writer *writer, const Expr *value)
{
    bool may_be_fraction =
        writer->dialect->kind == DIALECT_SQLITE && value->type == TYPE_INTEGER && !may_be_long(writer, value);
    return may_be_fraction ? "+@ = CAST(@ AS INTEGER)" : order_form(writer, value);
}

/* Among numbers a stray sorts last, so that the database never takes it for the lesser. */
Exprs strays_in_order(const Writer *writer, const Expr *lesser, const Expr *greater, bool truth_only)
{
    Exprs doubted = {0};
    if (lesser->may_stray && !(truth_only && type_is_numeric(lesser->type))) {
        PUSH(writer->planner->job, doubted, lesser);
    }
    if (greater->may_stray) {
        PUSH(writer->planner->job, doubted, greater);
    }
    return doubted;
}

static void write_tests(Writer *writer, Exprs values, const char *(*form)(const Writer *, const Expr *))
{
    FOR_EACH (value, values) {
        write_sql(writer, value_at > 0 ? " AND " : "");
        write_around(writer, form(writer, value), value, write_raw);
    }
}

void write_validity(Writer *writer, Exprs values)
{
    write_tests(writer, values, order_form);
}

void write_call_without_strays(Writer *writer, const Expr *call)
{
    if (!call->null_on_stray) {
        write_call(writer, call);
        return;
    }
    Exprs doubted = {0};
    FOR_EACH (argument, call->args) {
        if (argument->may_stray) {
            PUSH(writer->planner->job, doubted, argument);
        }
    }
    write_sql(writer, "CASE WHEN ");
    write_tests(writer, doubted, operand_form);
    write_sql(writer, " THEN ");
    write_call(writer, call);
    write_sql(writer, " END");
}

static void write_some_stray(Writer *writer, const Expr *value)
{
    write_form(writer, "MAX(@) FILTER (WHERE NOT ", value);
    write_around(writer, operand_form(writer, value), value, write_raw);
    write_sql(writer, ")");
}

void write_total_with_strays(Writer *writer, const Expr *aggregate, void (*write)(Writer *, const Expr *))
{
    bool adds = aggregate->aggregate == AGGREGATE_SUM || aggregate->aggregate == AGGREGATE_AVG;
    if (!adds || !aggregate->may_stray || writer->dialect->kind != DIALECT_SQLITE) {
        write(writer, aggregate);
        return;
    }
    const Expr *argument = aggregate->args.items[0];
    write_around(writer, "COALESCE('a total with ' || NULLIF(quote(@), 'NULL'), ", argument,
                 write_some_stray);
    write(writer, aggregate);
    write_sql(writer, ")");
}
