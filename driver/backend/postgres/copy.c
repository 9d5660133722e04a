/* COPY's text format: a line of fields between tabs, with backslash escapes, and \N for NULL. */
#include "backend/postgres/postgres.h"

#include "base/text.h"

static char unescaped(char letter)
{
    static const char letters[] = "bfnrtv";
    static const char controls[] = "\b\f\n\r\t\v";
    const char *found = strchr(letters, letter);
    return (char)(found ? controls[found - letters] : letter);
}

/* Returns the length. */
static size_t decode_text(Cell field, char *bytes)
{
    const char *end = field.bytes + field.length;
    char *out = bytes;
    for (const char *at = field.bytes; at < end;) {
        const char *escape = memchr(at, '\\', (size_t)(end - at - 1));
        out = mempcpy(out, at, (size_t)((escape ? escape : end) - at));
        if (!escape) {
            break;
        }
        *out++ = unescaped(escape[1]);
        at = escape + 2;
    }
    return (size_t)(out - bytes);
}

bool bytea_decode(char *bytes, size_t *length, Error *error)
{
    if (*length < 2 || bytes[0] != '\\' || bytes[1] != 'x') {
        return error_set(error, STATE_BAD_DATA, "PostgreSQL gave a value that is not of type bytea");
    }
    *length = *length / 2 - 1;
    for (size_t i = 0; i < *length; i++) {
        bytes[i] = (char)(ascii_hex_value(bytes[2 * i + 2]) * 16 + ascii_hex_value(bytes[2 * i + 3]));
    }
    return true;
}

static bool add_field(Cell field, ValueType type, Packet *row, Error *error)
{
    char *bytes = packet_reserve(row, field.length, error);
    if (!bytes) {
        return false;
    }
    size_t length = PACKET_NULL;
    if (field.length != 2 || field.bytes[0] != '\\' || field.bytes[1] != 'N') {
        length = decode_text(field, bytes);
        if (type == TYPE_BINARY && !bytea_decode(bytes, &length, error)) {
            return false;
        }
    }
    packet_commit(row, length);
    return true;
}

bool copy_decode_line(Cell line, const ValueType *types, size_t column_count, Packet *row, Error *error)
{
    const char *at = line.bytes;
    const char *newline = line.bytes + line.length - 1;
    for (size_t i = 0; i < column_count; i++) {
        const char *end = i + 1 < column_count ? memchr(at, '\t', (size_t)(newline - at)) : newline;
        if (!end) {
            return check_column_count(i + 1, column_count, error);
        }
        if (!add_field((Cell){at, (size_t)(end - at)}, types[i], row, error)) {
            return false;
        }
        at = end + 1;
    }
    return true;
}
