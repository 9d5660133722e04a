/* Strays: stored values that are not of their column's type, such as '' among SQLite's integers.
 *
 * The database would order them and compute with them as if they were. Here a stray is equal to itself, has
 * no order, makes a function's result NULL, and makes a sum a stray, which is reported when it is fetched.
 */
#include "emit/functions/long_numbers.h"
#include "emit/statement.h"

/* A form that is true of every value of the type, and of no stray. */
static const char *validity_form(const Writer *writer, const Expr *value)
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
    /* julianday() rounds the last millisecond of all out of its range. */
    return type == TYPE_DATE ? "COALESCE(julianday(substr(@, 1, 10)), julianday(@)) IS NOT NULL"
                             : "(julianday(@) IS NOT NULL OR @ GLOB '9999-12-31?23:59:59.999*')";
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

void write_validity(Writer *writer, Exprs values)
{
    FOR_EACH (value, values) {
        write_sql(writer, value_at > 0 ? " AND " : "");
        write_around(writer, validity_form(writer, value), value, write_raw);
    }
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
    write_validity(writer, doubted);
    write_sql(writer, " THEN ");
    write_call(writer, call);
    write_sql(writer, " END");
}

static void write_greatest(Writer *writer, const Expr *value)
{
    write_form(writer, "MAX(@)", value);
}

void write_total_with_strays(Writer *writer, const Expr *aggregate, void (*write)(Writer *, const Expr *))
{
    bool adds = aggregate->aggregate == AGGREGATE_SUM || aggregate->aggregate == AGGREGATE_AVG;
    if (!adds || !aggregate->may_stray || writer->dialect->kind != DIALECT_SQLITE) {
        write(writer, aggregate);
        return;
    }
    const Expr *argument = aggregate->args.items[0];
    write_sql(writer, "CASE WHEN NOT ");
    write_around(writer, validity_form(writer, argument), argument, write_greatest);
    write_form(writer, " THEN 'a total with ' || quote(MAX(@)) ELSE ", argument);
    write(writer, aggregate);
    write_sql(writer, " END");
}
