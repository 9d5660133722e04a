/* A parameter's C value to the literal of its SQL type. The value is first read as the type that is natural
 * to its C type, and then cast. */
#include "base/text.h"
#include "base/utf8.h"
#include "convert/convert.h"
#include "rdf/moment.h"
#include "rdf/numeral.h"
#include "transfer.h"

#include <float.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { LARGEST_EXPONENT = 10000, NUMERIC_DIGITS = 39, NANOSECONDS = 1000000000 };

typedef union CValue {
    int8_t tiny;
    int16_t small;
    int32_t medium;
    int64_t big;
    float single;
    double real;
    SQL_NUMERIC_STRUCT numeric;
    SQL_DATE_STRUCT date;
    SQL_TIME_STRUCT time;
    SQL_TIMESTAMP_STRUCT stamp;
    SQLGUID guid;
} CValue;

static const char *read_text(Job *job, const Buffer *buffer)
{
    size_t length = 0;
    Input input = {buffer->data, buffer->size, buffer->c_type == SQL_C_WCHAR ? WIDE_IN_BYTES : NARROW};
    const char *text = input_read(job, input, &length);
    if (!utf8_is_valid(text, length)) {
        job_fail(job, "22021", "the text is not UTF-8");
    }
    if (strlen(text) != length) {
        job_fail(job, "22021", "the text holds the character U+0000");
    }
    return text;
}

static const char *read_bytes(Job *job, const Buffer *buffer)
{
    const unsigned char *bytes = buffer->data;
    char *digits = job_alloc(job, (size_t)buffer->size + 1, 2);
    for (SQLLEN i = 0; i < buffer->size * 2; i++) {
        digits[i] = ascii_hex_digit(i % 2 == 0 ? bytes[i / 2] >> 4 : bytes[i / 2]);
    }
    return digits;
}

static const char *read_integer(Job *job, const CValue *value, CType type)
{
    int64_t number = value->big;
    if (type.size == sizeof value->tiny) {
        number = (int64_t)value->tiny;
    } else if (type.size == sizeof value->small) {
        number = value->small;
    } else if (type.size == sizeof value->medium) {
        number = value->medium;
    }
    if (type.kind == C_SIGNED) {
        return string_format(job, "%" PRId64, number);
    }
    return string_format(job, "%" PRIu64, (uint64_t)number & UINT64_MAX >> (64 - 8 * type.size));
}

/* The shortest decimal that reads back as this float: 0.1f is 0.1, not 0.10000000149. */
static double widened(Job *job, float single)
{
    for (int digits = 1; digits < FLT_DECIMAL_DIG && isnormal(single); digits++) {
        int exponent = (int)floor(log10(fabs((double)single))) - digits + 1;
        const char *text = string_format(job, "%llde%d", llround(single / pow(10, exponent)), exponent);
        double value = 0;
        if (double_from_text(text, strlen(text), &value) && (float)value == single) {
            return value;
        }
    }
    return single;
}

static const char *read_floating(Job *job, const CValue *value, CType type)
{
    char *text = job_alloc(job, DOUBLE_TEXT_SIZE, 1);
    double_to_plain(type.size == sizeof(float) ? widened(job, value->single) : value->real, text);
    return text;
}

static const char *written(Job *job, const Numeral *numeral)
{
    if (labs(numeral->exponent) > LARGEST_EXPONENT) {
        job_fail(job, "22003", "the number's exponent is past %d", LARGEST_EXPONENT);
    }
    size_t size = numeral->whole_length + numeral->fraction_length + (size_t)labs(numeral->exponent) + 4;
    char *text = job_alloc(job, size, 1);
    *numeral_write(text, numeral, 0) = '\0';
    return text;
}

static const char *read_numeric(Job *job, SQL_NUMERIC_STRUCT numeric, const Buffer *buffer)
{
    char digits[NUMERIC_DIGITS + 1] = "";
    for (size_t i = NUMERIC_DIGITS; i-- > 0;) {
        unsigned rest = 0;
        for (size_t byte = sizeof numeric.val; byte-- > 0; rest %= 10) {
            rest = rest << 8 | numeric.val[byte];
            numeric.val[byte] = (SQLCHAR)(rest / 10);
        }
        digits[i] = (char)('0' + rest);
    }
    int scale = buffer->has_scale ? buffer->scale : numeric.scale;
    const char *text = string_format(job, "%s%se%d", numeric.sign ? "" : "-", digits, -scale);
    Numeral numeral;
    numeral_parse(text, strlen(text), &numeral);
    return written(job, &numeral);
}

static const char *date_text(Job *job, int year, unsigned month, unsigned day)
{
    return string_format(job, "%s%04d-%02u-%02u", year < 0 ? "-" : "", abs(year), month, day);
}

static const char *time_text(Job *job, unsigned hour, unsigned minute, unsigned second)
{
    return string_format(job, "%02u:%02u:%02u", hour, minute, second);
}

static Argument checked_moment(Job *job, ValueType type, const char *text)
{
    Moment moment;
    if (!moment_parse(text, strlen(text), MOMENT_SQL, &moment)) {
        job_fail(job, "22007", "%s is not a valid %s", text, type_name(type));
    }
    char *normal = job_alloc(job, MOMENT_TEXT_SIZE + moment.fraction_length + 1, 1);
    *moment_write(normal, &moment, ' ') = '\0';
    return (Argument){type, normal};
}

static Argument read_timestamp(Job *job, const SQL_TIMESTAMP_STRUCT *stamp)
{
    if (stamp->fraction >= NANOSECONDS) {
        job_fail(job, "22007", "a timestamp's fraction is in nanoseconds, and below %d", NANOSECONDS);
    }
    const char *date = date_text(job, stamp->year, stamp->month, stamp->day);
    const char *clock = time_text(job, stamp->hour, stamp->minute, stamp->second);
    return checked_moment(job, TYPE_TIMESTAMP,
                          string_format(job, "%s %s.%09u", date, clock, (unsigned)stamp->fraction));
}

static const char *read_guid(Job *job, const SQLGUID *guid)
{
    Text text = {.job = job};
    text_add_format(&text, "%08x-%04x-%04x", (unsigned)guid->Data1, guid->Data2, guid->Data3);
    for (size_t i = 0; i < sizeof guid->Data4; i++) {
        text_add_format(&text, "%s%02x", i == 0 || i == 2 ? "-" : "", guid->Data4[i]);
    }
    return text_string(&text);
}

/* The value in the form of a result cell, but for binary, which is hexadecimal. */
static Argument read_value(Job *job, const Buffer *buffer)
{
    CType type = c_type_of(buffer->c_type);
    CValue value = {.big = 0};
    memcpy(&value, buffer->data, type.size <= sizeof value ? type.size : 0);
    switch (type.kind) {
    case C_NARROW:
    case C_WIDE:
        return (Argument){TYPE_TEXT, read_text(job, buffer)};
    case C_BINARY:
        return (Argument){TYPE_BINARY, read_bytes(job, buffer)};
    case C_BIT:
    case C_SIGNED:
    case C_UNSIGNED:
        return (Argument){TYPE_INTEGER, read_integer(job, &value, type)};
    case C_FLOATING:
        return (Argument){TYPE_DOUBLE, read_floating(job, &value, type)};
    case C_NUMERIC:
        return (Argument){TYPE_DECIMAL, read_numeric(job, value.numeric, buffer)};
    case C_DATE:
        return checked_moment(job, TYPE_DATE,
                              date_text(job, value.date.year, value.date.month, value.date.day));
    case C_TIME:
        return checked_moment(job, TYPE_TIME,
                              time_text(job, value.time.hour, value.time.minute, value.time.second));
    case C_TIMESTAMP:
        return read_timestamp(job, &value.stamp);
    case C_GUID:
        return (Argument){TYPE_TEXT, read_guid(job, &value.guid)};
    default:
        job_fail(job, STATE_UNSUPPORTED, "parameters of C type %d are not supported", buffer->c_type);
    }
}

_Noreturn static void fail_restricted(Job *job, Argument value, ValueType type)
{
    job_fail(job, "07006", "a value of type %s cannot be converted to %s", type_name(value.type),
             type_name(type));
}

_Noreturn static void fail_spelling(Job *job, ValueType type)
{
    job_fail(job, "22018", "the text does not spell a value of type %s", type_name(type));
}

static Cell trimmed(const char *text)
{
    return cell_trimmed((Cell){text, strlen(text)});
}

static const char *cast_to_exact(Job *job, Argument value, ValueType type)
{
    Cell text = trimmed(value.text);
    Numeral numeral;
    if (!numeral_parse(text.bytes, text.length, &numeral)) {
        if (value.type == TYPE_TEXT) {
            fail_spelling(job, type);
        }
        job_fail(job, "22003", "%s is out of the range of type %s", value.text, type_name(type));
    }
    if (type != TYPE_DECIMAL && numeral_places(&numeral) > 0) {
        job_fail(job, "22001", "the number has a fraction, which type %s would lose", type_name(type));
    }
    return written(job, &numeral);
}

static const char *cast_to_boolean(Job *job, Argument value)
{
    if (string_equal_folded(value.text, "true") || string_equal_folded(value.text, "false")) {
        return string_lower(job, value.text);
    }
    const char *number = cast_to_exact(job, value, TYPE_BOOLEAN);
    if (!string_equal(number, "0") && !string_equal(number, "1")) {
        job_fail(job, "22003", "a bit is 0 or 1");
    }
    return *number == '1' ? "true" : "false";
}

static const char *cast_to_double(Job *job, Argument value)
{
    Cell text = trimmed(value.text);
    double number = 0;
    Numeral finite;
    if (!double_from_text(text.bytes, text.length, &number)) {
        fail_spelling(job, TYPE_DOUBLE);
    }
    if (isinf(number) && numeral_parse(text.bytes, text.length, &finite)) {
        job_fail(job, "22003", "the number is out of the range of a double");
    }
    char *canonical = job_alloc(job, DOUBLE_TEXT_SIZE, 1);
    double_to_canonical(number, canonical);
    return canonical;
}

static const char *cast_to_number(Job *job, Argument value, ValueType type)
{
    if (value.type != TYPE_TEXT && !type_is_numeric(value.type)) {
        fail_restricted(job, value, type);
    }
    if (type == TYPE_BOOLEAN) {
        return cast_to_boolean(job, value);
    }
    return type == TYPE_DOUBLE ? cast_to_double(job, value) : cast_to_exact(job, value, type);
}

static Argument cast_to_moment(Job *job, Argument value, ValueType type)
{
    if (value.type == TYPE_BINARY || type_is_numeric(value.type)) {
        fail_restricted(job, value, type);
    }
    Cell text = cell_unescaped(trimmed(value.text));
    Moment moment;
    if (!moment_parse(text.bytes, text.length, MOMENT_SQL, &moment) ||
        !(type == TYPE_TIME ? moment.has_time : moment.has_date) ||
        (moment.has_zone && type != TYPE_TIMESTAMP)) {
        if (value.type == TYPE_TEXT) {
            fail_spelling(job, type);
        }
        fail_restricted(job, value, type);
    }
    if (type == TYPE_DATE &&
        (moment.hour + moment.minute + moment.second > 0 || moment.fraction_length > 0)) {
        job_fail(job, "22008", "the value has a time of day, which a date would lose");
    }
    moment.has_date = type != TYPE_TIME;
    moment.has_time = type != TYPE_DATE;
    char *lexical = job_alloc(job, MOMENT_TEXT_SIZE + moment.fraction_length + 1, 1);
    *moment_write(lexical, &moment, 'T') = '\0';
    return (Argument){moment.has_zone ? TYPE_INSTANT : type, lexical};
}

static Argument cast(Job *job, Argument value, ValueType type)
{
    switch (type) {
    case TYPE_TEXT:
        return (Argument){type, value.text};
    case TYPE_BINARY:
        if (value.type != TYPE_TEXT && value.type != TYPE_BINARY) {
            fail_restricted(job, value, type);
        }
        return (Argument){type, value.text};
    case TYPE_DATE:
    case TYPE_TIME:
    case TYPE_TIMESTAMP:
        return cast_to_moment(job, value, type);
    default:
        return (Argument){type, cast_to_number(job, value, type)};
    }
}

/* Bytes given for another type are that type's own C value. */
static Buffer as_natural(Job *job, Buffer buffer, const SqlType *type)
{
    size_t size = c_type_of(type->c_type).size;
    if (size > 0 && (size_t)buffer.size != size) {
        job_fail(job, "22003", "a value of type %s takes %zu bytes", type->name, size);
    }
    buffer.c_type = type->c_type;
    return buffer;
}

Argument convert_parameter(Job *job, const Buffer *buffer, const SqlType *type)
{
    Buffer given = buffer->c_type == SQL_C_BINARY ? as_natural(job, *buffer, type) : *buffer;
    Argument argument = cast(job, read_value(job, &given), type->value_type);
    if (argument.type != TYPE_TEXT) {
        argument.text = value_canonical(job, argument.type, argument.text);
    }
    if (!argument.text) {
        fail_spelling(job, argument.type);
    }
    return argument;
}
