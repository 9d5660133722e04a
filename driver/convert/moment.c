/* Cells to SQL_DATE_STRUCT, SQL_TIME_STRUCT and SQL_TIMESTAMP_STRUCT. */
#include "rdf/moment.h"
#include "convert/convert.h"

#include <limits.h>
#include <string.h>
#include <time.h>

enum { NANOSECOND_DIGITS = 9 };

static Conversion to_date(const Moment *moment, void *data)
{
    SQL_DATE_STRUCT date = {(SQLSMALLINT)moment->year, (SQLUSMALLINT)moment->month,
                            (SQLUSMALLINT)moment->day};
    memcpy(data, &date, sizeof date);
    bool at_midnight = moment->hour + moment->minute + moment->second == 0 && moment->fraction_length == 0;
    return at_midnight ? CONVERTED : CONVERTED_WITHOUT_FRACTION;
}

static Conversion to_time(const Moment *moment, void *data)
{
    SQL_TIME_STRUCT clock = {(SQLUSMALLINT)moment->hour, (SQLUSMALLINT)moment->minute,
                             (SQLUSMALLINT)moment->second};
    memcpy(data, &clock, sizeof clock);
    return moment->fraction_length == 0 ? CONVERTED : CONVERTED_WITHOUT_FRACTION;
}

/* ODBC gives a time without a date the current one. */
static void set_today(Moment *moment)
{
    time_t now = time(NULL);
    struct tm today = {0};
    localtime_r(&now, &today);
    moment->year = today.tm_year + 1900;
    moment->month = today.tm_mon + 1;
    moment->day = today.tm_mday;
}

static Conversion to_timestamp(Moment *moment, void *data)
{
    if (!moment->has_date) {
        set_today(moment);
    }
    SQL_TIMESTAMP_STRUCT stamp = {
        .year = (SQLSMALLINT)moment->year,
        .month = (SQLUSMALLINT)moment->month,
        .day = (SQLUSMALLINT)moment->day,
        .hour = (SQLUSMALLINT)moment->hour,
        .minute = (SQLUSMALLINT)moment->minute,
        .second = (SQLUSMALLINT)moment->second,
    };
    for (size_t i = 0; i < NANOSECOND_DIGITS; i++) {
        int digit = i < moment->fraction_length ? moment->fraction[i] - '0' : 0;
        stamp.fraction = stamp.fraction * 10 + (SQLUINTEGER)digit;
    }
    memcpy(data, &stamp, sizeof stamp);
    return moment->fraction_length <= NANOSECOND_DIGITS ? CONVERTED : CONVERTED_WITHOUT_FRACTION;
}

Conversion convert_to_moment(Cell cell, ValueType type, const Buffer *buffer)
{
    CKind kind = c_type_of(buffer->c_type).kind;
    bool allowed = type == TYPE_TEXT || type == TYPE_TIMESTAMP || (type == TYPE_DATE && kind != C_TIME) ||
                   (type == TYPE_TIME && kind != C_DATE);
    if (!allowed) {
        return CONVERSION_RESTRICTED;
    }
    cell = cell_unescaped(cell_trimmed(cell));
    Moment moment;
    if (!moment_parse(cell.bytes, cell.length, MOMENT_SQL, &moment) || (kind == C_DATE && !moment.has_date) ||
        (kind == C_TIME && !moment.has_time)) {
        return type == TYPE_TEXT ? CONVERSION_BAD_TEXT : CONVERSION_BAD_MOMENT;
    }
    if (moment.has_time) {
        moment_to_utc(&moment);
    }
    if (kind == C_TIME) {
        return to_time(&moment, buffer->data);
    }
    if (moment.year < SHRT_MIN || moment.year > SHRT_MAX) {
        return CONVERSION_MOMENT_OVERFLOW;
    }
    return kind == C_DATE ? to_date(&moment, buffer->data) : to_timestamp(&moment, buffer->data);
}
