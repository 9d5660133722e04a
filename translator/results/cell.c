#include "results/cell.h"

#include "base/text.h"
#include "base/utf8.h"
#include "rdf/moment.h"
#include "rdf/numeral.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_QUOTED = 200, LAST_SQL_YEAR = 9999 };

static const Cell refused = {NULL, 0};

static Cell written(const char *room, const char *end)
{
    return (Cell){room, (size_t)(end - room)};
}

/* `word` is in lower case. */
static bool spells_folded(Cell cell, const char *word)
{
    size_t at = 0;
    while (at < cell.length && word[at] && ascii_lower(cell.bytes[at]) == word[at]) {
        at++;
    }
    return at == cell.length && !word[at];
}

static Cell truth(Cell cell, const char *yes, const char *no, char *room)
{
    if (spells_folded(cell, "t") || spells_folded(cell, "1") || spells_folded(cell, "true")) {
        return written(room, stpcpy(room, yes));
    }
    if (spells_folded(cell, "f") || spells_folded(cell, "0") || spells_folded(cell, "false")) {
        return written(room, stpcpy(room, no));
    }
    Numeral numeral;
    if (!numeral_parse(cell.bytes, cell.length, &numeral)) {
        return refused;
    }
    return written(room, stpcpy(room, numeral.whole_length + numeral.fraction_length > 0 ? yes : no));
}

/* Whether the cell is as numeral_write() would leave it, which nearly every one is. */
static bool is_plain_number(Cell cell, size_t places)
{
    const char *end = cell.bytes + cell.length;
    const char *digits = cell.bytes + (cell.length > 0 && *cell.bytes == '-');
    const char *at = digits;
    while (at < end && ascii_is_digit(*at)) {
        at++;
    }
    if (at == digits || (*digits == '0' && at - cell.bytes > 1)) {
        return false;
    }
    if (at == end || *at != '.') {
        return at == end && places == 0;
    }
    const char *fraction = ++at;
    while (at < end && ascii_is_digit(*at)) {
        at++;
    }
    size_t count = (size_t)(at - fraction);
    return at == end && places > 0 && (count == places || (count > places && at[-1] != '0'));
}

/* SQLite keeps such numbers as floats, so they can come with an exponent. */
static Cell exact_number(Cell cell, ValueType type, size_t places, char *room)
{
    if (is_plain_number(cell, places)) {
        return cell;
    }
    Numeral numeral;
    if (!numeral_parse(cell.bytes, cell.length, &numeral) || labs(numeral.exponent) > LARGEST_EXPONENT ||
        (type == TYPE_INTEGER && numeral_places(&numeral) > 0)) {
        return refused;
    }
    return written(room, numeral_write(room, &numeral, places));
}

static Cell real_number(Cell cell, size_t (*write)(double, char *), char *room)
{
    double value = NAN;
    if (!double_from_text(cell.bytes, cell.length, &value) && !spells_folded(cell, "nan")) {
        if (!spells_folded(cell, "inf") && !spells_folded(cell, "-inf")) {
            return refused;
        }
        value = *cell.bytes == '-' ? -INFINITY : INFINITY;
    }
    return (Cell){room, write(value, room)};
}

/* A date stands for its midnight, and the other way round. Times with a zone become UTC. */
static bool read_moment(Cell cell, ValueType type, Moment *moment)
{
    if (!moment_parse(cell.bytes, cell.length, MOMENT_SQL, moment) ||
        moment->has_date != (type != TYPE_TIME)) {
        return false;
    }
    if (type != TYPE_DATE || moment->has_time) {
        moment_to_utc(moment);
    }
    moment->has_time = type != TYPE_DATE;
    moment->has_zone = type == TYPE_INSTANT;
    return type != TYPE_DATE ||
           (moment->hour + moment->minute + moment->second == 0 && moment->fraction_length == 0);
}

static bool is_sql_moment(const Moment *moment)
{
    return !moment->has_date || (moment->year >= 1 && moment->year <= LAST_SQL_YEAR);
}

static Cell to_hexadecimal(Cell cell, char *room)
{
    for (size_t i = 0; i < cell.length; i++) {
        room[2 * i] = ascii_hex_digit((unsigned char)cell.bytes[i] >> 4);
        room[(2 * i) + 1] = ascii_hex_digit((unsigned char)cell.bytes[i]);
    }
    return (Cell){room, 2 * cell.length};
}

static Cell from_hexadecimal(Cell cell, char *room)
{
    for (size_t i = 0; i + 1 < cell.length; i += 2) {
        int high = ascii_hex_value(cell.bytes[i]);
        int low = ascii_hex_value(cell.bytes[i + 1]);
        if (high < 0 || low < 0) {
            return refused;
        }
        room[i / 2] = (char)((high * 16) + low);
    }
    return cell.length % 2 == 0 ? (Cell){room, cell.length / 2} : refused;
}

Cell cell_lexical(Cell cell, ValueType type, char *room)
{
    Moment moment;
    switch (type) {
    case TYPE_TEXT:
        return utf8_is_valid(cell.bytes, cell.length) ? cell : refused;
    case TYPE_BOOLEAN:
        return truth(cell, "true", "false", room);
    case TYPE_INTEGER:
    case TYPE_DECIMAL:
        return exact_number(cell, type, type == TYPE_DECIMAL, room);
    case TYPE_DOUBLE:
        return real_number(cell, double_to_canonical, room);
    case TYPE_BINARY:
        return to_hexadecimal(cell, room);
    default:
        return read_moment(cell, type, &moment) ? written(room, moment_write(room, &moment, 'T')) : refused;
    }
}

Cell cell_value(Cell cell, ValueType type, size_t places, char *room)
{
    Moment moment;
    switch (type) {
    case TYPE_TEXT:
        return cell_lexical(cell, type, room);
    case TYPE_BOOLEAN:
        return truth(cell, "1", "0", room);
    case TYPE_INTEGER:
    case TYPE_DECIMAL:
        return exact_number(cell, type, places, room);
    case TYPE_DOUBLE:
        return real_number(cell, double_to_plain, room);
    case TYPE_BINARY:
        return from_hexadecimal(cell, room);
    default:
        return read_moment(cell, type, &moment) && is_sql_moment(&moment)
                   ? written(room, moment_write(room, &moment, ' '))
                   : refused;
    }
}

bool cell_refuse_as(Error *error, const char *state, const char *column, Cell cell, const char *what)
{
    size_t shown = utf8_valid_prefix(cell.bytes, cell.length < LONGEST_QUOTED ? cell.length : LONGEST_QUOTED);
    return error_set(error, state, "column %s: '%.*s%s' is not a valid %s", column, (int)shown, cell.bytes,
                     shown < cell.length ? "..." : "", what);
}

bool cell_refuse(Error *error, const char *column, Cell cell, ValueType type)
{
    Moment moment;
    if (type == TYPE_TEXT) {
        return cell_refuse_as(error, STATE_BAD_CHARACTER, column, cell, "UTF-8 text");
    }
    if (type < TYPE_DATE || type == TYPE_BINARY) {
        return cell_refuse_as(error, STATE_BAD_VALUE, column, cell, type_name(type));
    }
    if (read_moment(cell, type, &moment)) {
        return cell_refuse_as(error, STATE_DATE_OVERFLOW, column, cell,
                              "SQL date, whose years are 1 to 9999; Terms=ntriples can show it");
    }
    return cell_refuse_as(error, STATE_BAD_DATE, column, cell, type_name(type));
}
