#include "rdf/moment.h"

#include "base/text.h"

#include <stdlib.h>
#include <string.h>

enum { MINUTE = 60, HOUR = 60 * MINUTE, DAY = 24 * HOUR, MOST_YEAR_DIGITS = 11 };

typedef struct Reader {
    const char *at, *end;
    bool lenient;
} Reader;

static bool accept(Reader *reader, char character)
{
    bool found = reader->at < reader->end && *reader->at == character;
    reader->at += found;
    return found;
}

static bool accept_word(Reader *reader, const char *word)
{
    size_t length = strlen(word);
    bool found = (size_t)(reader->end - reader->at) >= length && memcmp(reader->at, word, length) == 0;
    reader->at += found ? length : 0;
    return found;
}

static size_t digits_ahead(const Reader *reader)
{
    const char *at = reader->at;
    while (at < reader->end && ascii_is_digit(*at)) {
        at++;
    }
    return (size_t)(at - reader->at);
}

static bool read_pair(Reader *reader, int most, int *value)
{
    if (reader->end - reader->at < 2 || !ascii_is_digit(reader->at[0]) || !ascii_is_digit(reader->at[1])) {
        return false;
    }
    *value = ((reader->at[0] - '0') * 10) + (reader->at[1] - '0');
    reader->at += 2;
    return *value <= most;
}

static bool read_date(Reader *reader, Moment *moment)
{
    bool negative = accept(reader, '-');
    size_t digits = digits_ahead(reader);
    if (digits < 4 || digits > MOST_YEAR_DIGITS || (digits > 4 && *reader->at == '0')) {
        return false;
    }
    for (size_t i = 0; i < digits; i++) {
        moment->year = (moment->year * 10) + (*reader->at++ - '0');
    }
    moment->year = negative ? -moment->year : moment->year;
    moment->has_date = true;
    char separator = reader->lenient && reader->at < reader->end && *reader->at == '/' ? '/' : '-';
    return accept(reader, separator) && read_pair(reader, 12, &moment->month) && accept(reader, separator) &&
           read_pair(reader, 31, &moment->day) && moment->month > 0 && moment->day > 0;
}

static bool read_fraction(Reader *reader, Moment *moment)
{
    size_t digits = digits_ahead(reader);
    moment->fraction = reader->at;
    moment->fraction_length = digits;
    while (moment->fraction_length > 0 && moment->fraction[moment->fraction_length - 1] == '0') {
        moment->fraction_length--;
    }
    reader->at += digits;
    return digits > 0;
}

static bool read_time(Reader *reader, Moment *moment)
{
    moment->has_time = true;
    if (!read_pair(reader, 24, &moment->hour) || !accept(reader, ':') ||
        !read_pair(reader, 59, &moment->minute)) {
        return false;
    }
    if (!accept(reader, ':')) {
        return reader->lenient;
    }
    return read_pair(reader, 59, &moment->second) && (!accept(reader, '.') || read_fraction(reader, moment));
}

static bool read_offset(Reader *reader, int *offset)
{
    int hours = 0;
    int minutes = 0;
    int seconds = 0;
    if (!read_pair(reader, 23, &hours)) {
        return false;
    }
    bool has_minutes = accept(reader, ':') || (reader->lenient && digits_ahead(reader) > 0);
    if ((has_minutes && !read_pair(reader, 59, &minutes)) ||
        (reader->lenient && accept(reader, ':') && !read_pair(reader, 59, &seconds))) {
        return false;
    }
    *offset = (hours * HOUR) + (minutes * MINUTE) + seconds;
    return reader->lenient || (has_minutes && *offset <= 14 * HOUR);
}

static bool read_zone(Reader *reader, Moment *moment)
{
    if (accept(reader, 'Z') || (reader->lenient && (accept(reader, 'z') || accept_word(reader, " UTC")))) {
        moment->has_zone = true;
        return true;
    }
    bool west = accept(reader, '-') || (reader->lenient && accept_word(reader, " -"));
    moment->has_zone = west || accept(reader, '+') || (reader->lenient && accept_word(reader, " +"));
    if (moment->has_zone && !read_offset(reader, &moment->offset)) {
        return false;
    }
    moment->offset = west ? -moment->offset : moment->offset;
    return true;
}

static bool accept_time_separator(Reader *reader)
{
    if (reader->lenient && reader->end - reader->at > 1 && ascii_is_digit(reader->at[1]) &&
        accept(reader, ' ')) {
        return true;
    }
    return accept(reader, 'T');
}

int days_in_month(int64_t year, int month)
{
    static const int days[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    bool leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    return days[month - 1] + (month == 2 && leap);
}

static void next_day(Moment *moment)
{
    if (++moment->day > days_in_month(moment->year, moment->month)) {
        moment->day = 1;
        moment->year += moment->month == 12;
        moment->month = (moment->month % 12) + 1;
    }
}

static void previous_day(Moment *moment)
{
    if (--moment->day == 0) {
        moment->year -= moment->month == 1;
        moment->month = ((moment->month + 10) % 12) + 1;
        moment->day = days_in_month(moment->year, moment->month);
    }
}

/* By less than a day. */
static void shift(Moment *moment, int seconds)
{
    int time = (moment->hour * HOUR) + (moment->minute * MINUTE) + moment->second + seconds;
    if (moment->has_date && time >= DAY) {
        next_day(moment);
    } else if (moment->has_date && time < 0) {
        previous_day(moment);
    }
    time = (time + DAY) % DAY;
    moment->hour = time / HOUR;
    moment->minute = time / MINUTE % 60;
    moment->second = time % MINUTE;
}

bool moment_parse(const char *text, size_t length, MomentSyntax syntax, Moment *moment)
{
    Reader reader = {text, text + length, syntax == MOMENT_SQL};
    *moment = (Moment){.fraction = ""};
    bool time_only = length > 2 && text[2] == ':';
    if ((!time_only && !read_date(&reader, moment)) ||
        ((time_only || accept_time_separator(&reader)) && !read_time(&reader, moment)) ||
        (reader.at < reader.end && !read_zone(&reader, moment))) {
        return false;
    }
    if (reader.lenient && moment->year > 0 && accept_word(&reader, " BC")) {
        moment->year = 1 - moment->year;
    }
    if (reader.at < reader.end ||
        (moment->has_date && moment->day > days_in_month(moment->year, moment->month))) {
        return false;
    }
    if (moment->hour == 24) {
        shift(moment, 0);
        return moment->minute == 0 && moment->second == 0 && moment->fraction_length == 0;
    }
    return true;
}

void moment_to_utc(Moment *moment)
{
    if (moment->offset != 0) {
        shift(moment, -moment->offset);
        moment->offset = 0;
    }
}

static char *write_pair(char *out, char before, int value)
{
    if (before) {
        *out++ = before;
    }
    *out++ = (char)('0' + (value / 10));
    *out++ = (char)('0' + (value % 10));
    return out;
}

static char *write_year(char *out, int64_t year)
{
    if (year < 0) {
        *out++ = '-';
        year = -year;
    }
    char *end = out + 4;
    for (int64_t rest = year; rest >= 10000; rest /= 10) {
        end++;
    }
    for (char *at = end; at > out; year /= 10) {
        *--at = (char)('0' + (year % 10));
    }
    return end;
}

char *moment_write(char *out, const Moment *moment, char separator)
{
    if (moment->has_date) {
        out = write_pair(write_pair(write_year(out, moment->year), '-', moment->month), '-', moment->day);
    }
    if (moment->has_time) {
        out = write_pair(out, (char)(moment->has_date ? separator : '\0'), moment->hour);
        out = write_pair(write_pair(out, ':', moment->minute), ':', moment->second);
    }
    if (moment->has_time && moment->fraction_length > 0) {
        *out++ = '.';
        out = mempcpy(out, moment->fraction, moment->fraction_length);
    }
    if (moment->has_zone && moment->offset == 0) {
        *out++ = 'Z';
    } else if (moment->has_zone) {
        out = write_pair(out, moment->offset < 0 ? '-' : '+', abs(moment->offset) / HOUR);
        out = write_pair(out, ':', abs(moment->offset) / MINUTE % 60);
    }
    return out;
}
