#include "transfer.h"

#include "base/text.h"
#include "base/utf8.h"

#include <limits.h>
#include <string.h>

enum { REPLACEMENT_CHARACTER = 0xFFFD };

/* Parameter buffers need not be aligned. */
static uint32_t unit_at(const void *text, size_t index)
{
    SQLWCHAR unit = 0;
    memcpy(&unit, (const char *)text + index * sizeof unit, sizeof unit);
    return unit;
}

size_t input_terminated_size(const void *text, bool wide)
{
    if (!wide) {
        return strlen(text);
    }
    size_t count = 0;
    while (unit_at(text, count) != 0) {
        count++;
    }
    return count * sizeof(SQLWCHAR);
}

static const char *read_wide(Job *job, const void *text, size_t count, size_t *length)
{
    char *bytes = job_alloc(job, count + 1, 3);
    *length = 0;
    for (size_t i = 0; i < count; i++) {
        uint32_t character = unit_at(text, i);
        if (character < 0x80) {
            bytes[(*length)++] = (char)character;
            continue;
        }
        if ((character & 0xFC00) == 0xD800 && i + 1 < count && (unit_at(text, i + 1) & 0xFC00) == 0xDC00) {
            character = ((character - 0xD7C0) << 10) + (unit_at(text, ++i) & 0x3FF);
        }
        size_t written = utf8_encode(character, bytes + *length);
        if (written == 0) {
            job_fail(job, "22021", "the text is not UTF-16: unit %zu is half of a surrogate pair", i + 1);
        }
        *length += written;
    }
    return bytes;
}

const char *input_read(Job *job, Input input, size_t *length)
{
    size_t unused = 0;
    length = length ? length : &unused;
    *length = 0;
    if (!input.text) {
        return NULL;
    }
    size_t size = (size_t)input.length * (input.encoding == WIDE ? sizeof(SQLWCHAR) : 1);
    if (input.length == SQL_NTS) {
        size = input_terminated_size(input.text, input.encoding != NARROW);
    } else if (input.length < 0 || (input.encoding != NARROW && size % sizeof(SQLWCHAR) != 0)) {
        job_fail(job, STATE_BAD_LENGTH, "%ld is not the length of a string", (long)input.length);
    }
    if (input.encoding != NARROW) {
        return read_wide(job, input.text, size / sizeof(SQLWCHAR), length);
    }
    *length = size;
    return string_slice(job, input.text, size);
}

static void write_length(Output output, size_t length)
{
    OUTPUT(output.short_length, (SQLSMALLINT)(length < SHRT_MAX ? length : SHRT_MAX));
    OUTPUT(output.long_length, (SQLINTEGER)(length < INT_MAX ? length : INT_MAX));
}

/* These two return the length of the whole text. `room` includes the terminator. */
static size_t write_narrow(char *buffer, size_t room, const char *text)
{
    size_t length = strlen(text);
    if (room > 0) {
        size_t kept = length < room ? length : room - 1;
        while (kept > 0 && utf8_is_continuation(text[kept])) {
            kept--;
        }
        memcpy(buffer, text, kept);
        buffer[kept] = '\0';
    }
    return length;
}

static size_t write_wide(SQLWCHAR *buffer, size_t room, const char *text)
{
    size_t length = 0;
    size_t kept = 0;
    for (const char *end = text + strlen(text); text < end;) {
        uint32_t character = 0;
        SQLWCHAR units[2];
        size_t taken = utf8_decode(text, (size_t)(end - text), &character);
        size_t count = utf16_encode(taken > 0 ? character : REPLACEMENT_CHARACTER, units);
        text += taken > 0 ? taken : 1;
        length += count;
        if (length < room) {
            memcpy(buffer + kept, units, count * sizeof *units);
            kept = length;
        }
    }
    if (room > 0) {
        buffer[kept] = 0;
    }
    return length;
}

bool output_write(Output output, const char *text)
{
    size_t unit = output.encoding == WIDE_IN_BYTES ? sizeof(SQLWCHAR) : 1;
    size_t room = output.buffer && output.capacity > 0 ? (size_t)output.capacity / unit : 0;
    size_t length = output.encoding == NARROW ? write_narrow(output.buffer, room, text)
                                              : write_wide(output.buffer, room, text);
    write_length(output, length * unit);
    return !output.buffer || length < room;
}

SQLRETURN output_text(Handle *handle, Output output, const char *text)
{
    if (output.buffer && output.capacity < 0) {
        return handle_fail(handle, STATE_BAD_LENGTH, "the buffer's length is negative");
    }
    if (!output_write(output, text)) {
        return handle_warn(handle, STATE_DATA_CUT, "the string does not fit its buffer");
    }
    return SQL_SUCCESS;
}

static size_t field_size(FieldKind kind)
{
    switch (kind) {
    case FIELD_SMALL:
        return sizeof(SQLSMALLINT);
    case FIELD_INTEGER:
        return sizeof(SQLINTEGER);
    default:
        return sizeof(SQLLEN);
    }
}

_Static_assert(sizeof(SQLLEN) == sizeof(void *), "pointers are copied as SQLLENs");

/* Every member starts at the union's first byte, whatever the byte order. */
typedef union Number {
    SQLSMALLINT small;
    SQLINTEGER integer;
    SQLLEN length;
} Number;

SQLLEN field_read(const void *field, FieldKind kind)
{
    Number number = {.length = 0};
    memcpy(&number, field, field_size(kind));
    if (kind == FIELD_SMALL) {
        return number.small;
    }
    return kind == FIELD_INTEGER ? number.integer : number.length;
}

void field_write(void *field, FieldKind kind, SQLLEN number)
{
    Number written = {.length = number};
    if (kind == FIELD_SMALL) {
        written.small = (SQLSMALLINT)number;
    } else if (kind == FIELD_INTEGER) {
        written.integer = (SQLINTEGER)number;
    }
    memcpy(field, &written, field_size(kind));
}

SQLRETURN output_number(Output output, FieldKind kind, SQLLEN number)
{
    if (output.buffer) {
        field_write(output.buffer, kind, number);
    }
    write_length(output, field_size(kind));
    return SQL_SUCCESS;
}
