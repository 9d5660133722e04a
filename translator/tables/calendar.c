#include "tables/calendar.h"

#include "tables/coerce.h"

#include <string.h>

typedef struct Unit {
    const char *name;
    const char *length;                              /* a canonical decimal */
    enum { OF_MONTHS, OF_DAYS, OF_SECONDS } measure; /* the length of days is in seconds too */
} Unit;

static const Unit *find_unit(const Level *level, const SqlValue *place, const char *name)
{
    static const Unit units[] = {{"year", "12", OF_MONTHS},
                                 {"quarter", "3", OF_MONTHS},
                                 {"month", "1", OF_MONTHS},
                                 {"week", "604800", OF_DAYS},
                                 {"day", "86400", OF_DAYS},
                                 {"hour", "3600", OF_SECONDS},
                                 {"minute", "60", OF_SECONDS},
                                 {"second", "1", OF_SECONDS},
                                 {"frac_second", "0.000000001", OF_SECONDS}};
    const char *bare = string_starts_with(name, "sql_tsi_") ? name + strlen("sql_tsi_") : name;
    for (size_t i = 0; i < COUNT_OF(units); i++) {
        if (string_equal(units[i].name, bare)) {
            return &units[i];
        }
    }
    BIND_FAIL(level, place, STATE_SYNTAX, "expected a unit such as SQL_TSI_DAY, found '%s'", name);
}

static const Expr *length_of(Planner *planner, const Unit *unit)
{
    return expr_constant(planner, strchr(unit->length, '.') ? TYPE_DECIMAL : TYPE_INTEGER, unit->length);
}

static const Expr *scaled(Planner *planner, Function function, const Expr *amount, const Expr *factor)
{
    ValueType type = amount->type > factor->type ? amount->type : factor->type;
    return string_equal(factor->text, "1") ? amount
                                           : expr_call(planner, function, type, EXPRS(amount, factor));
}

const Expr *calendar_add(const Level *level, const SqlValue *place, const char *unit, const Expr *amount,
                         const Expr *moment)
{
    Planner *planner = level->planner;
    const Unit *step = find_unit(level, place, unit);
    moment = coerce_moment(level, place, moment);
    amount = coerce_number(level, place, amount);
    if (step->measure == OF_MONTHS) {
        amount = scaled(planner, FN_MULTIPLY, coerce_to(level, place, amount, TYPE_INTEGER),
                        length_of(planner, step));
        return expr_call(planner, FN_ADD_MONTHS, moment->type, EXPRS(moment, amount));
    }
    bool stays_date = moment->type == TYPE_DATE && step->measure == OF_DAYS && amount->type == TYPE_INTEGER;
    moment = moment->type == TYPE_DATE ? coerce_to(level, place, moment, TYPE_TIMESTAMP) : moment;
    amount = amount->type == TYPE_DOUBLE ? coerce_to(level, place, amount, TYPE_DECIMAL) : amount;
    const Expr *seconds = scaled(planner, FN_MULTIPLY, amount, length_of(planner, step));
    const Expr *sum = expr_call(planner, FN_ADD_SECONDS, moment->type, EXPRS(moment, seconds));
    return stays_date ? coerce_to(level, place, sum, TYPE_DATE) : sum;
}

static const Expr *integer_call(Planner *planner, Function function, Exprs args)
{
    return expr_call(planner, function, TYPE_INTEGER, args);
}

static const Expr *month_number(Planner *planner, const Expr *moment)
{
    const Expr *years = integer_call(planner, FN_YEAR, EXPRS(moment));
    return integer_call(planner, FN_ADD,
                        EXPRS(integer_call(planner, FN_MULTIPLY, EXPRS(years, expr_integer(planner, 12))),
                              integer_call(planner, FN_MONTH, EXPRS(moment))));
}

/* The change of calendar month, less the last one if it is not complete. */
static const Expr *whole_months(Planner *planner, const Expr *from, const Expr *to)
{
    const Expr *months =
        integer_call(planner, FN_SUBTRACT, EXPRS(month_number(planner, to), month_number(planner, from)));
    const Expr *reached = expr_call(planner, FN_ADD_MONTHS, from->type, EXPRS(from, months));
    const Expr *too_late = expr_and(planner, expr_less(planner, from, to), expr_less(planner, to, reached));
    const Expr *too_early = expr_and(planner, expr_less(planner, to, from), expr_less(planner, reached, to));
    const Expr *excess = expr_case(planner, EXPRS(too_late, expr_integer(planner, 1), too_early,
                                                  expr_integer(planner, -1), expr_integer(planner, 0)));
    return integer_call(planner, FN_SUBTRACT, EXPRS(months, excess));
}

const Expr *calendar_difference(const Level *level, const SqlValue *place, const char *unit, const Expr *from,
                                const Expr *to)
{
    Planner *planner = level->planner;
    const Unit *step = find_unit(level, place, unit);
    const Expr *length = length_of(planner, step);
    Exprs ends = EXPRS(coerce_moment(level, place, to), coerce_moment(level, place, from));
    coerce_alike(level, place, ends);
    if (step->measure == OF_MONTHS) {
        return scaled(planner, FN_DIVIDE, whole_months(planner, ends.items[1], ends.items[0]), length);
    }
    const Expr *seconds = expr_call(planner, FN_SECONDS_BETWEEN, TYPE_DECIMAL, ends);
    if (length->type == TYPE_DECIMAL) {
        const Expr *billionths = scaled(planner, FN_MULTIPLY, seconds, expr_integer(planner, 1000000000));
        return coerce_to(
            level, place,
            expr_call(planner, FN_ROUND, TYPE_DECIMAL, EXPRS(billionths, expr_integer(planner, 0))),
            TYPE_INTEGER);
    }
    return scaled(planner, FN_DIVIDE, coerce_to(level, place, seconds, TYPE_INTEGER), length);
}

const Expr *calendar_extract(const Level *level, const SqlValue *place, const char *unit, const Expr *value)
{
    static const struct {
        const char *name;
        Function function;
    } parts[] = {{"year", FN_YEAR}, {"quarter", FN_QUARTER}, {"month", FN_MONTH},
                 {"week", FN_WEEK}, {"day", FN_DAY},         {"doy", FN_DAY_OF_YEAR},
                 {"hour", FN_HOUR}, {"minute", FN_MINUTE},   {"second", FN_SECOND}};
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        Function function = parts[i].function;
        if (string_equal(parts[i].name, unit)) {
            bool of_time = value->type == TYPE_TIME && function >= FN_HOUR;
            return expr_call(level->planner, function, function == FN_SECOND ? TYPE_DECIMAL : TYPE_INTEGER,
                             EXPRS(of_time ? value : coerce_moment(level, place, value)));
        }
    }
    BIND_FAIL(level, place, STATE_UNSUPPORTED, "EXTRACT of %s is not supported", unit);
}
