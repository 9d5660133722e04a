/* Cells to SQL_INTERVAL_STRUCT. An exact number gives an interval of one field. Text is a value in the
 * form of the C type, such as 3 04:05 for DAY TO MINUTE, alone or inside INTERVAL '...' DAY TO MINUTE. */
#include "base/text.h"
#include "convert/convert.h"
#include "convert/number.h"

#include <string.h>

typedef enum Field { YEAR, MONTH, DAY, HOUR, MINUTE, SECOND, FIELD_COUNT } Field;

enum { DEFAULT_LEADING_PRECISION = 2, MOST_DIGITS = 9 };

static const struct {
    Field first, last;
} spans[] = {
    [SQL_IS_YEAR] = {YEAR, YEAR},
    [SQL_IS_MONTH] = {MONTH, MONTH},
    [SQL_IS_DAY] = {DAY, DAY},
    [SQL_IS_HOUR] = {HOUR, HOUR},
    [SQL_IS_MINUTE] = {MINUTE, MINUTE},
    [SQL_IS_SECOND] = {SECOND, SECOND},
    [SQL_IS_YEAR_TO_MONTH] = {YEAR, MONTH},
    [SQL_IS_DAY_TO_HOUR] = {DAY, HOUR},
    [SQL_IS_DAY_TO_MINUTE] = {DAY, MINUTE},
    [SQL_IS_DAY_TO_SECOND] = {DAY, SECOND},
    [SQL_IS_HOUR_TO_MINUTE] = {HOUR, MINUTE},
    [SQL_IS_HOUR_TO_SECOND] = {HOUR, SECOND},
    [SQL_IS_MINUTE_TO_SECOND] = {MINUTE, SECOND},
};

static const struct {
    const char *name;
    char separator; /* before it */
    uint64_t limit; /* unless it leads */
} fields[] = {{"year", 0, 0},    {"month", '-', 12},  {"day", 0, 0},
              {"hour", ' ', 24}, {"minute", ':', 60}, {"second", ':', 60}};

/* Each of these moves past what it finds, and past the spaces after a word. */
static bool take_word(Cell *text, const char *word)
{
    size_t length = strlen(word);
    for (size_t i = 0; i < length; i++) {
        if (i == text->length || ascii_lower(text->bytes[i]) != word[i]) {
            return false;
        }
    }
    *text = cell_trimmed((Cell){text->bytes + length, text->length - length});
    return true;
}

static bool take_until(Cell *text, char end, Cell *taken)
{
    const char *found = memchr(text->bytes, end, text->length);
    if (!found) {
        return false;
    }
    *taken = (Cell){text->bytes, (size_t)(found - text->bytes)};
    *text = cell_trimmed((Cell){found + 1, text->length - taken->length - 1});
    return true;
}

static bool take_field_name(Cell *text, Field field)
{
    Cell precision;
    return take_word(text, fields[field].name) &&
           (!take_word(text, "(") || take_until(text, ')', &precision));
}

static bool take_sign(Cell *text)
{
    return !take_word(text, "+") && take_word(text, "-");
}

/* Leaves the value alone, without its sign. */
static bool unwrap(Cell *text, Field first, Field last, bool *negative)
{
    if (take_word(text, "interval")) {
        Cell rest = *text;
        *negative = take_sign(&rest);
        if (!take_word(&rest, "'") || !take_until(&rest, '\'', text) || !take_field_name(&rest, first) ||
            (first != last && !(take_word(&rest, "to") && take_field_name(&rest, last))) || rest.length > 0) {
            return false;
        }
    }
    *negative ^= take_sign(text);
    return true;
}

static bool split(Cell text, Field first, Field last, Numeral numerals[FIELD_COUNT])
{
    for (Field field = first; field <= last; field++) {
        Cell part = text;
        if ((field < last && !take_until(&text, fields[field + 1].separator, &part)) || part.length == 0 ||
            !ascii_is_digit(part.bytes[0]) || !numeral_parse(part.bytes, part.length, &numerals[field]) ||
            (field < last && numerals[field].has_point)) {
            return false;
        }
    }
    return true;
}

/* The first `digits` digits after the point. */
static SQLUINTEGER fraction_of(Numeral seconds, long digits)
{
    uint64_t scaled = 0;
    uint64_t unit = 1;
    scaled_magnitude(&seconds, digits, &scaled);
    for (long i = 0; i < digits; i++) {
        unit *= 10;
    }
    return (SQLUINTEGER)(scaled % unit);
}

Conversion convert_to_interval(Cell cell, ValueType type, const Buffer *buffer)
{
    SQLINTERVAL kind = (SQLINTERVAL)(buffer->c_type - SQL_C_INTERVAL_YEAR + SQL_IS_YEAR);
    Field first = spans[kind].first;
    Field last = spans[kind].last;
    if (type != TYPE_TEXT && !((type == TYPE_INTEGER || type == TYPE_DECIMAL) && first == last)) {
        return CONVERSION_RESTRICTED;
    }
    bool negative = false;
    Numeral numerals[FIELD_COUNT];
    cell = cell_trimmed(cell);
    if (!unwrap(&cell, first, last, &negative) || !split(cell, first, last, numerals)) {
        return CONVERSION_BAD_TEXT;
    }
    long leading = buffer->leading_precision > 0 ? buffer->leading_precision : DEFAULT_LEADING_PRECISION;
    if (scaled_digit_count(&numerals[first], 0) > (leading < MOST_DIGITS ? leading : MOST_DIGITS)) {
        return CONVERSION_FIELD_OVERFLOW;
    }
    SQL_INTERVAL_STRUCT interval = {.interval_type = kind, .interval_sign = negative};
    SQL_YEAR_MONTH_STRUCT *months = &interval.intval.year_month;
    SQL_DAY_SECOND_STRUCT *seconds = &interval.intval.day_second;
    SQLUINTEGER *places[] = {&months->year,  &months->month,   &seconds->day,
                             &seconds->hour, &seconds->minute, &seconds->second};
    for (Field field = first; field <= last; field++) {
        uint64_t value = 0;
        if (!scaled_magnitude(&numerals[field], 0, &value) ||
            (field > first && value >= fields[field].limit)) {
            return CONVERSION_BAD_TEXT;
        }
        *places[field] = (SQLUINTEGER)value;
    }
    long digits = 0;
    if (last == SECOND && buffer->precision > 0) {
        digits = buffer->precision < MOST_DIGITS ? buffer->precision : MOST_DIGITS;
        seconds->fraction = fraction_of(numerals[SECOND], digits);
    }
    memcpy(buffer->data, &interval, sizeof interval);
    return scaled_has_fraction(&numerals[last], digits) ? CONVERTED_WITHOUT_FRACTION : CONVERTED;
}
