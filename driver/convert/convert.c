#include "convert/convert.h"

#include "base/text.h"

#include <string.h>

CType c_type_of(SQLSMALLINT code)
{
    switch (code) {
    case SQL_C_CHAR:
        return (CType){C_NARROW, 0};
    case SQL_C_WCHAR:
        return (CType){C_WIDE, 0};
    case SQL_C_BINARY:
        return (CType){C_BINARY, 0};
    case SQL_C_BIT:
        return (CType){C_BIT, 1};
    case SQL_C_TINYINT:
    case SQL_C_STINYINT:
        return (CType){C_SIGNED, 1};
    case SQL_C_UTINYINT:
        return (CType){C_UNSIGNED, 1};
    case SQL_C_SHORT:
    case SQL_C_SSHORT:
        return (CType){C_SIGNED, sizeof(SQLSMALLINT)};
    case SQL_C_USHORT:
        return (CType){C_UNSIGNED, sizeof(SQLSMALLINT)};
    case SQL_C_LONG:
    case SQL_C_SLONG:
        return (CType){C_SIGNED, sizeof(SQLINTEGER)};
    case SQL_C_ULONG:
        return (CType){C_UNSIGNED, sizeof(SQLINTEGER)};
    case SQL_C_SBIGINT:
        return (CType){C_SIGNED, sizeof(SQLBIGINT)};
    case SQL_C_UBIGINT:
        return (CType){C_UNSIGNED, sizeof(SQLBIGINT)};
    case SQL_C_FLOAT:
        return (CType){C_FLOATING, sizeof(SQLREAL)};
    case SQL_C_DOUBLE:
        return (CType){C_FLOATING, sizeof(SQLDOUBLE)};
    case SQL_C_NUMERIC:
        return (CType){C_NUMERIC, sizeof(SQL_NUMERIC_STRUCT)};
    case SQL_C_DATE:
    case SQL_C_TYPE_DATE:
        return (CType){C_DATE, sizeof(SQL_DATE_STRUCT)};
    case SQL_C_TIME:
    case SQL_C_TYPE_TIME:
        return (CType){C_TIME, sizeof(SQL_TIME_STRUCT)};
    case SQL_C_TIMESTAMP:
    case SQL_C_TYPE_TIMESTAMP:
        return (CType){C_TIMESTAMP, sizeof(SQL_TIMESTAMP_STRUCT)};
    case SQL_C_GUID:
        return (CType){C_GUID, sizeof(SQLGUID)};
    default:
        if (code >= SQL_C_INTERVAL_YEAR && code <= SQL_C_INTERVAL_MINUTE_TO_SECOND) {
            return (CType){C_INTERVAL, sizeof(SQL_INTERVAL_STRUCT)};
        }
        return (CType){C_UNKNOWN, 0};
    }
}

void conversion_explain(Conversion conversion, const char *column_name, Error *error)
{
    static const struct {
        const char *state, *problem;
    } problems[] = {
        [CONVERTED] = {"00000", "nothing is wrong"},
        [CONVERTED_IN_PART] = {"01004", "the value is longer than its buffer"},
        [CONVERTED_WITHOUT_FRACTION] = {"01S07", "the C type has no room for the value's fraction"},
        [CONVERSION_RESTRICTED] = {"07006", "its type cannot be converted to that C type"},
        [CONVERSION_NO_INDICATOR] = {"22002", "the value is NULL, and there is no indicator to say so"},
        [CONVERSION_OUT_OF_RANGE] = {"22003", "the value is out of the range of the C type or its buffer"},
        [CONVERSION_BAD_MOMENT] = {"22007", "the value is not a date or a time"},
        [CONVERSION_MOMENT_OVERFLOW] = {"22008", "the year does not fit the C type"},
        [CONVERSION_FIELD_OVERFLOW] = {"22015", "the value is too large for the interval's leading field"},
        [CONVERSION_BAD_TEXT] = {"22018", "the text does not spell a value of the C type"},
        [CONVERSION_NOT_UTF8] = {"22021", "the database holds text that is not UTF-8"},
    };
    error_set(error, problems[conversion].state, "column %s: %s", column_name, problems[conversion].problem);
}

Cell cell_trimmed(Cell cell)
{
    while (cell.length > 0 && cell.bytes[0] == ' ') {
        cell.bytes++;
        cell.length--;
    }
    while (cell.length > 0 && cell.bytes[cell.length - 1] == ' ') {
        cell.length--;
    }
    return cell;
}

Cell cell_unescaped(Cell cell)
{
    if (cell.length < 2 || cell.bytes[0] != '{' || cell.bytes[cell.length - 1] != '}') {
        return cell;
    }
    const char *first = memchr(cell.bytes, '\'', cell.length);
    const char *last = memrchr(cell.bytes, '\'', cell.length);
    return first == last ? cell : (Cell){first + 1, (size_t)(last - first - 1)};
}

static Conversion convert_to_guid(Cell cell, ValueType type, const Buffer *buffer)
{
    static const char layout[] = "xxxxxxxx-xxxx-xxxx-xxxx-xxxxxxxxxxxx";
    if (type != TYPE_TEXT) {
        return CONVERSION_RESTRICTED;
    }
    cell = cell_trimmed(cell);
    if (cell.length != strlen(layout)) {
        return CONVERSION_BAD_TEXT;
    }
    uint64_t halves[2] = {0, 0};
    for (size_t i = 0, digits = 0; i < cell.length; i++) {
        int value = ascii_hex_value(cell.bytes[i]);
        if (layout[i] == '-' ? cell.bytes[i] != '-' : value < 0) {
            return CONVERSION_BAD_TEXT;
        }
        if (value >= 0) {
            uint64_t *half = &halves[digits++ / 16];
            *half = *half << 4 | (uint64_t)value;
        }
    }
    SQLGUID guid = {(DWORD)(halves[0] >> 32), (WORD)(halves[0] >> 16), (WORD)halves[0], {0}};
    for (size_t i = 0; i < sizeof guid.Data4; i++) {
        guid.Data4[i] = (BYTE)(halves[1] >> (56 - 8 * i));
    }
    memcpy(buffer->data, &guid, sizeof guid);
    return CONVERTED;
}

/* As binary, a value of a fixed size is the bytes of its natural C type. */
static Conversion convert_to_natural_bytes(Cell cell, ValueType type, const Buffer *buffer, SQLLEN *length)
{
    Buffer natural = {.c_type = column_type_of(type, 0, 0).sql->c_type, .data = buffer->data};
    if (buffer->size < (SQLLEN)c_type_of(natural.c_type).size) {
        return CONVERSION_OUT_OF_RANGE;
    }
    return convert_cell(cell, type, &natural, NULL, length);
}

Conversion convert_cell(Cell cell, ValueType type, const Buffer *buffer, Progress *progress, SQLLEN *length)
{
    CType c_type = c_type_of(buffer->c_type);
    *length = (SQLLEN)c_type.size;
    switch (c_type.kind) {
    case C_BINARY:
        if (type != TYPE_TEXT && type != TYPE_BINARY && type != TYPE_DECIMAL) {
            return convert_to_natural_bytes(cell, type, buffer, length);
        }
        return convert_to_string(cell, type, buffer, progress, length);
    case C_NARROW:
    case C_WIDE:
        return convert_to_string(cell, type, buffer, progress, length);
    case C_DATE:
    case C_TIME:
    case C_TIMESTAMP:
        return convert_to_moment(cell, type, buffer);
    case C_INTERVAL:
        return convert_to_interval(cell, type, buffer);
    case C_GUID:
        return convert_to_guid(cell, type, buffer);
    case C_UNKNOWN:
        return CONVERSION_RESTRICTED;
    default:
        return convert_to_number(cell, type, buffer);
    }
}
