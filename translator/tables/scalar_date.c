/* ODBC's date and time functions. The present is the statement's start, in UTC. */
#include "tables/calendar.h"
#include "tables/coerce.h"
#include "tables/scalar.h"

static const Expr *present(const ScalarCall *call, ValueType type)
{
    return coerce_to(call->level, call->syntax, unfolding_now(call->level->binder->unfolding), type);
}

static const Expr *build_today(const ScalarCall *call)
{
    return present(call, TYPE_DATE);
}

static const Expr *build_clock(const ScalarCall *call)
{
    return present(call, TYPE_TIME);
}

static const Expr *build_now(const ScalarCall *call)
{
    return present(call, TYPE_TIMESTAMP);
}

/* The name of the number that the function gives, from 1. */
static const Expr *named(const ScalarCall *call, const char *const *names, size_t count)
{
    Planner *planner = call->planner;
    const Expr *number = scalar_giving_integer(call);
    Exprs arms = {0};
    for (size_t i = 0; i < count; i++) {
        PUSH(planner->job, arms, expr_equal(planner, number, expr_integer(planner, (int64_t)i + 1)));
        PUSH(planner->job, arms, expr_text(planner, names[i]));
    }
    PUSH(planner->job, arms, expr_null(planner, TYPE_TEXT));
    return expr_case(planner, arms);
}

static const Expr *build_dayname(const ScalarCall *call)
{
    static const char *const days[] = {"Sunday",   "Monday", "Tuesday", "Wednesday",
                                       "Thursday", "Friday", "Saturday"};
    return named(call, days, COUNT_OF(days));
}

static const Expr *build_monthname(const ScalarCall *call)
{
    static const char *const months[] = {"January",   "February", "March",    "April",
                                         "May",       "June",     "July",     "August",
                                         "September", "October",  "November", "December"};
    return named(call, months, COUNT_OF(months));
}

static const Expr *build_second(const ScalarCall *call)
{
    return coerce_to(call->level, call->syntax, expr_call(call->planner, FN_SECOND, TYPE_DECIMAL, call->args),
                     TYPE_INTEGER);
}

static const Expr *build_extract(const ScalarCall *call)
{
    return calendar_extract(call->level, call->syntax, call->syntax->unit, call->args.items[0]);
}

static const Expr *build_timestampadd(const ScalarCall *call)
{
    const Expr *moment = coerce_to(call->level, call->syntax, call->args.items[1], TYPE_TIMESTAMP);
    return calendar_add(call->level, call->syntax, call->syntax->unit, call->args.items[0], moment);
}

static const Expr *build_timestampdiff(const ScalarCall *call)
{
    return calendar_difference(call->level, call->syntax, call->syntax->unit, call->args.items[0],
                               call->args.items[1]);
}

const Scalar DATE_SCALARS[] = {
    {"curdate", "", build_today, {0}},
    {"current_date", "", build_today, {0}},
    {"current_time", "|i", build_clock, {0}},
    {"current_timestamp", "|i", build_now, {0}},
    {"curtime", "", build_clock, {0}},
    {"day", "m", scalar_giving_integer, {FN_DAY}},
    {"dayname", "m", build_dayname, {FN_DAY_OF_WEEK}},
    {"dayofmonth", "m", scalar_giving_integer, {FN_DAY}},
    {"dayofweek", "m", scalar_giving_integer, {FN_DAY_OF_WEEK}},
    {"dayofyear", "m", scalar_giving_integer, {FN_DAY_OF_YEAR}},
    {"extract", "c", build_extract, {FN_YEAR, FN_SECOND}},
    {"hour", "c", scalar_giving_integer, {FN_HOUR}},
    {"localtime", "|i", build_clock, {0}},
    {"localtimestamp", "|i", build_now, {0}},
    {"minute", "c", scalar_giving_integer, {FN_MINUTE}},
    {"month", "m", scalar_giving_integer, {FN_MONTH}},
    {"monthname", "m", build_monthname, {FN_MONTH}},
    {"now", "", build_now, {0}},
    {"quarter", "m", scalar_giving_integer, {FN_QUARTER}},
    {"second", "c", build_second, {FN_SECOND, FN_CONVERT}},
    {"timestampadd", "nm", build_timestampadd, {FN_ADD_MONTHS, FN_ADD_SECONDS, FN_CONVERT}},
    {"timestampdiff", "mm", build_timestampdiff, {FN_SECONDS_BETWEEN, FN_ADD_MONTHS, FN_CONVERT}},
    {"week", "m", scalar_giving_integer, {FN_WEEK}},
    {"year", "m", scalar_giving_integer, {FN_YEAR}},
    {0},
};
