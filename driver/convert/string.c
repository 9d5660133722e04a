/* Cells to SQL_C_CHAR, SQL_C_WCHAR and SQL_C_BINARY, perhaps in pieces. Every piece but the last fills its
 * buffer, even if that splits a character: applications count on it when they join them. */
#include "base/utf8.h"
#include "convert/convert.h"
#include "transfer.h"

#include <string.h>

/* A buffer, measured in its own units. */
typedef struct Room {
    char *data;
    size_t unit, units; /* the units leave out the terminator */
    bool terminated;
} Room;

static Room room_of(const Buffer *buffer)
{
    Room room = {.data = buffer->data, .unit = buffer->c_type == SQL_C_WCHAR ? sizeof(SQLWCHAR) : 1};
    room.units = buffer->size > 0 ? (size_t)buffer->size / room.unit : 0;
    room.terminated = buffer->c_type != SQL_C_BINARY && room.units > 0;
    room.units -= room.terminated;
    return room;
}

static void put_unit(const Room *room, size_t index, SQLWCHAR unit)
{
    if (room->unit == 1) {
        room->data[index] = (char)unit;
    } else {
        memcpy(room->data + index * sizeof unit, &unit, sizeof unit);
    }
}

/* Each writer returns the units that were left before it wrote. */
static size_t write_bytes(Cell cell, const Room *room, Progress *progress)
{
    size_t left = cell.length - progress->offset;
    size_t count = left < room->units ? left : room->units;
    if (count > 0) {
        memcpy(room->data, cell.bytes + progress->offset, count);
    }
    progress->offset += count;
    return left;
}

static size_t write_hexadecimal(Cell cell, const Room *room, Progress *progress)
{
    size_t left = cell.length * 2 - progress->offset;
    for (size_t i = 0; i < left && i < room->units; i++, progress->offset++) {
        unsigned byte = (unsigned char)cell.bytes[progress->offset / 2];
        put_unit(room, i, (SQLWCHAR) "0123456789ABCDEF"[progress->offset % 2 == 0 ? byte >> 4 : byte & 15]);
    }
    return left;
}

static size_t wide_length(Cell cell)
{
    size_t units = 0;
    for (size_t i = 0; i < cell.length; i++) {
        units += (size_t)!utf8_is_continuation(cell.bytes[i]) + ((unsigned char)cell.bytes[i] >= 0xF0);
    }
    return units;
}

/* The text is valid. */
static size_t write_wide(Cell cell, const Room *room, Progress *progress)
{
    size_t left = progress->units_left;
    size_t count = left < room->units ? left : room->units;
    size_t at = progress->offset;
    for (size_t i = 0; i < count; i++) {
        uint32_t character = (unsigned char)cell.bytes[at];
        size_t taken = character < 0x80 ? 1 : utf8_decode(cell.bytes + at, cell.length - at, &character);
        SQLWCHAR units[2] = {0, 0};
        bool is_pair = utf16_encode(character, units) == 2;
        memcpy(room->data + i * sizeof *units, &units[progress->half_written], sizeof *units);
        progress->half_written = is_pair && !progress->half_written;
        at += progress->half_written ? 0 : taken;
    }
    progress->offset = at;
    progress->units_left -= count;
    return left;
}

/* A number or a time may lose digits of its fraction to a short buffer, and nothing else. */
static size_t essential_length(Cell cell, ValueType type)
{
    if (type == TYPE_TEXT || type == TYPE_BINARY) {
        return 0;
    }
    const char *point = memchr(cell.bytes, '.', cell.length);
    return point && !memchr(cell.bytes, 'e', cell.length) ? (size_t)(point - cell.bytes) : cell.length;
}

Conversion convert_to_string(Cell cell, ValueType type, const Buffer *buffer, Progress *progress,
                             SQLLEN *length)
{
    Room room = room_of(buffer);
    bool at_start = progress->offset == 0 && !progress->half_written;
    bool only_measuring = buffer->size == 0;
    if (at_start && cell.length > room.units && !only_measuring &&
        essential_length(cell, type) > room.units) {
        return CONVERSION_OUT_OF_RANGE;
    }
    size_t left = 0;
    if (type == TYPE_BINARY && buffer->c_type != SQL_C_BINARY) {
        left = write_hexadecimal(cell, &room, progress);
    } else if (buffer->c_type == SQL_C_WCHAR) {
        if (at_start && !utf8_is_valid(cell.bytes, cell.length)) {
            return CONVERSION_NOT_UTF8;
        }
        progress->units_left = at_start ? wide_length(cell) : progress->units_left;
        left = write_wide(cell, &room, progress);
    } else {
        left = write_bytes(cell, &room, progress);
    }
    if (room.terminated) {
        put_unit(&room, left < room.units ? left : room.units, 0);
    }
    *length = (SQLLEN)(left * room.unit);
    return left > room.units ? CONVERTED_IN_PART : CONVERTED;
}
