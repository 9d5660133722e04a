/* Functions of dates, times and time zones. */
#include "rdf/moment.h"
#include "plan/evaluate/parts.h"
#include "rdf/decimal.h"

#include <stdlib.h>
#include <string.h>

enum { MINUTE = 60, HOUR = 60 * MINUTE, DAY = 24 * HOUR, LAST_YEAR = 9999, DAYS_IN_400_YEARS = 146097 };

static int64_t floor_divide(int64_t dividend, int64_t divisor)
{
    return (dividend / divisor) - (dividend % divisor < 0);
}

/* Days are counted from 0 on Monday, 0001-01-01. */
static int64_t first_day_of(int64_t year)
{
    int64_t past = year - 1;
    return (past * 365) + floor_divide(past, 4) - floor_divide(past, 100) + floor_divide(past, 400);
}

static int64_t day_number(const Moment *moment)
{
    int64_t day = first_day_of(moment->year) + moment->day - 1;
    for (int month = 1; month < moment->month; month++) {
        day += days_in_month(moment->year, month);
    }
    return day;
}

static int64_t year_of(int64_t day)
{
    int64_t year = floor_divide(day * 400, DAYS_IN_400_YEARS);
    while (first_day_of(year + 1) <= day) {
        year++;
    }
    return year;
}

static int64_t days_since_monday(int64_t day)
{
    return day - (floor_divide(day, 7) * 7);
}

/* A week belongs to the year of its Thursday. */
static int64_t week_of(int64_t day)
{
    int64_t thursday = day - days_since_monday(day) + 3;
    return ((thursday - first_day_of(year_of(thursday))) / 7) + 1;
}

static const char *with_fraction(Job *job, int64_t seconds, const Moment *moment)
{
    return decimal_add(job, string_format(job, "%lld", (long long)seconds),
                       string_format(job, "0.%.*s", (int)moment->fraction_length, moment->fraction));
}

static const char *seconds_of(Job *job, const Moment *moment)
{
    int time = (moment->hour * HOUR) + (moment->minute * MINUTE) + moment->second;
    return with_fraction(job, (moment->has_date ? day_number(moment) * DAY : 0) + time, moment);
}

static bool read_moment(const char *text, Moment *moment)
{
    return moment_parse(text, strlen(text), MOMENT_XSD, moment);
}

static const char *moment_result(const Application *call, Moment moment)
{
    moment.has_date = call->type != TYPE_TIME;
    moment.has_time = call->type != TYPE_DATE;
    moment.has_zone = call->type == TYPE_INSTANT;
    char *text = job_alloc(call->job, MOMENT_TEXT_SIZE + moment.fraction_length + 1, 1);
    moment_write(text, &moment, 'T');
    return text;
}

static const char *add_months(const Application *call, Moment moment)
{
    int64_t months = (moment.year * 12) + moment.month - 1 + small_integer(call->args[1].text);
    moment.year = months / 12;
    if (moment.year < 1 || moment.year > LAST_YEAR) {
        return NULL;
    }
    moment.month = (int)(months % 12) + 1;
    int last = days_in_month(moment.year, moment.month);
    moment.day = moment.day > last ? last : moment.day;
    return moment_result(call, moment);
}

static const char *add_seconds(const Application *call, Moment moment)
{
    const char *sum = decimal_add(call->job, seconds_of(call->job, &moment), call->args[1].text);
    if (!sum || *sum == '-' || small_integer(sum) >= first_day_of(LAST_YEAR + 1) * DAY) {
        return NULL;
    }
    int64_t day = small_integer(sum) / DAY;
    int time = (int)(small_integer(sum) % DAY);
    moment.year = year_of(day);
    moment.day = (int)(day - first_day_of(moment.year)) + 1;
    for (moment.month = 1; moment.day > days_in_month(moment.year, moment.month); moment.month++) {
        moment.day -= days_in_month(moment.year, moment.month);
    }
    moment.hour = time / HOUR;
    moment.minute = time / MINUTE % 60;
    moment.second = time % MINUTE;
    moment.fraction = sum + strcspn(sum, ".") + 1;
    moment.fraction_length = string_equal(moment.fraction, "0") ? 0 : strlen(moment.fraction);
    return moment_result(call, moment);
}

static const char *seconds_between(const Application *call, const Moment *later)
{
    Moment earlier;
    if (!read_moment(call->args[1].text, &earlier)) {
        return NULL;
    }
    return decimal_subtract(call->job, seconds_of(call->job, later), seconds_of(call->job, &earlier));
}

static const char *zone_of(const char *text)
{
    size_t length = strlen(text);
    if (length >= 1 && text[length - 1] == 'Z') {
        return "Z";
    }
    const char *zone = text + length - (length >= 6 ? 6 : 0);
    bool is_offset = (*zone == '+' || *zone == '-') && ascii_is_digit(zone[1]) && ascii_is_digit(zone[2]) &&
                     zone[3] == ':' && ascii_is_digit(zone[4]) && ascii_is_digit(zone[5]);
    return is_offset ? zone : "";
}

static int64_t zone_seconds(const char *zone)
{
    if (strlen(zone) < 6) {
        return 0;
    }
    int64_t seconds = (small_integer(zone + 1) * HOUR) + (small_integer(zone + 4) * MINUTE);
    return *zone == '-' ? -seconds : seconds;
}

static int64_t field_of(Function function, const Moment *moment)
{
    switch (function) {
    case FN_YEAR:
        return moment->year;
    case FN_QUARTER:
        return (moment->month + 2) / 3;
    case FN_MONTH:
        return moment->month;
    case FN_WEEK:
        return week_of(day_number(moment));
    case FN_DAY:
        return moment->day;
    case FN_DAY_OF_WEEK:
        return days_since_monday(day_number(moment) + 1) + 1;
    case FN_DAY_OF_YEAR:
        return day_number(moment) - first_day_of(moment->year) + 1;
    case FN_HOUR:
        return moment->hour;
    default:
        return moment->minute;
    }
}

const char *evaluate_moment(const Application *call)
{
    const char *text = call->args[0].text;
    if (call->function == FN_ZONE) {
        return zone_of(text);
    }
    if (call->function == FN_ZONE_SECONDS) {
        return integer_result(call, zone_seconds(text));
    }
    Moment moment;
    if (!read_moment(text, &moment)) {
        return NULL;
    }
    switch (call->function) {
    case FN_PARSE_LOCAL:
        return moment.has_date == (call->type != TYPE_TIME) && moment.has_time == (call->type != TYPE_DATE)
                   ? moment_result(call, moment)
                   : NULL;
    case FN_CONVERT:
        return moment.has_date || call->type == TYPE_TIME ? moment_result(call, moment) : NULL;
    case FN_SECOND:
        return with_fraction(call->job, moment.second, &moment);
    case FN_ADD_MONTHS:
        return add_months(call, moment);
    case FN_ADD_SECONDS:
        return add_seconds(call, moment);
    case FN_SECONDS_BETWEEN:
        return seconds_between(call, &moment);
    default:
        return integer_result(call, field_of(call->function, &moment));
    }
}
