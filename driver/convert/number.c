/* Cells to the numeric C types. Exact ones never go through a double. */
#include "convert/number.h"

#include "convert/convert.h"

#include <math.h>
#include <string.h>

static size_t digit_count(const Numeral *numeral)
{
    return numeral->whole_length + numeral->fraction_length;
}

/* Counting from the first digit written; there are zeros on both sides. */
static unsigned digit_at(const Numeral *numeral, long index)
{
    if (index < 0 || (size_t)index >= digit_count(numeral)) {
        return 0;
    }
    size_t at = (size_t)index;
    const char *digit =
        at < numeral->whole_length ? numeral->whole + at : numeral->fraction + (at - numeral->whole_length);
    return (unsigned)(*digit - '0');
}

/* The index of the first digit after the point. */
static long point_of(const Numeral *numeral, long scale)
{
    return (long)numeral->whole_length + numeral->exponent + scale;
}

long scaled_digit_count(const Numeral *numeral, long scale)
{
    long point = point_of(numeral, scale);
    for (long i = 0; i < point && (size_t)i < digit_count(numeral); i++) {
        if (digit_at(numeral, i) != 0) {
            return point - i;
        }
    }
    return 0;
}

bool scaled_has_fraction(const Numeral *numeral, long scale)
{
    long point = point_of(numeral, scale);
    for (long i = point > 0 ? point : 0; (size_t)i < digit_count(numeral); i++) {
        if (digit_at(numeral, i) != 0) {
            return true;
        }
    }
    return false;
}

bool scaled_magnitude(const Numeral *numeral, long scale, uint64_t *magnitude)
{
    long point = point_of(numeral, scale);
    *magnitude = 0;
    for (long i = point - scaled_digit_count(numeral, scale); i < point; i++) {
        if (__builtin_mul_overflow(*magnitude, 10, magnitude) ||
            __builtin_add_overflow(*magnitude, digit_at(numeral, i), magnitude)) {
            return false;
        }
    }
    return true;
}

static void store_integer(void *data, size_t size, uint64_t bits)
{
    union {
        uint8_t tiny;
        uint16_t small;
        uint32_t medium;
        uint64_t big;
    } value = {.big = bits};
    if (size == sizeof value.tiny) {
        value.tiny = (uint8_t)bits;
    } else if (size == sizeof value.small) {
        value.small = (uint16_t)bits;
    } else if (size == sizeof value.medium) {
        value.medium = (uint32_t)bits;
    }
    memcpy(data, &value, size);
}

static Conversion to_integer(const Numeral *numeral, CType type, void *data)
{
    uint64_t largest = UINT64_MAX >> (64 - 8 * type.size);
    if (type.kind == C_SIGNED) {
        largest = largest / 2 + numeral->negative;
    } else if (numeral->negative) {
        largest = 0;
    } else if (type.kind == C_BIT) {
        largest = 1;
    }
    uint64_t magnitude = 0;
    bool has_fraction = scaled_has_fraction(numeral, 0);
    if (!scaled_magnitude(numeral, 0, &magnitude) || magnitude > largest ||
        (type.kind == C_BIT && numeral->negative && has_fraction)) {
        return CONVERSION_OUT_OF_RANGE;
    }
    store_integer(data, type.size, numeral->negative ? 0 - magnitude : magnitude);
    return has_fraction ? CONVERTED_WITHOUT_FRACTION : CONVERTED;
}

/* The places that the value has, or as many as the precision leaves room for. */
static long own_scale(const Numeral *numeral, long precision)
{
    long places = (long)numeral_places(numeral);
    long room = precision - scaled_digit_count(numeral, 0);
    if (room < 0) {
        return 0;
    }
    return places < room ? places : room;
}

static Conversion to_numeric(const Numeral *numeral, const Buffer *buffer)
{
    bool has_precision = buffer->precision > 0 && buffer->precision < NUMERIC_PRECISION;
    long precision = has_precision ? buffer->precision : NUMERIC_PRECISION;
    long scale = buffer->has_scale ? buffer->scale : own_scale(numeral, precision);
    long digits = scaled_digit_count(numeral, scale);
    if (digits > precision) {
        return CONVERSION_OUT_OF_RANGE;
    }
    SQL_NUMERIC_STRUCT numeric = {
        (SQLCHAR)precision, (SQLSCHAR)scale, !numeral->negative || digits == 0, {0}};
    for (long point = point_of(numeral, scale), i = point - digits; i < point; i++) {
        unsigned carry = digit_at(numeral, i);
        for (size_t byte = 0; byte < sizeof numeric.val; byte++, carry >>= 8) {
            carry += numeric.val[byte] * 10U;
            numeric.val[byte] = (SQLCHAR)carry;
        }
    }
    memcpy(buffer->data, &numeric, sizeof numeric);
    return scaled_has_fraction(numeral, scale) ? CONVERTED_WITHOUT_FRACTION : CONVERTED;
}

static Conversion to_floating(Cell cell, size_t size, void *data)
{
    double value = 0;
    if (!double_from_text(cell.bytes, cell.length, &value)) {
        return CONVERSION_BAD_TEXT;
    }
    float single = (float)value;
    Numeral finite;
    if ((isinf(value) || (size == sizeof single && isinf(single))) &&
        numeral_parse(cell.bytes, cell.length, &finite)) {
        return CONVERSION_OUT_OF_RANGE;
    }
    memcpy(data, size == sizeof single ? (const void *)&single : &value, size);
    return CONVERTED;
}

Conversion convert_to_number(Cell cell, ValueType type, const Buffer *buffer)
{
    if (type != TYPE_TEXT && type != TYPE_BOOLEAN && !type_is_numeric(type)) {
        return CONVERSION_RESTRICTED;
    }
    cell = cell_trimmed(cell);
    CType c_type = c_type_of(buffer->c_type);
    if (c_type.kind == C_FLOATING) {
        return to_floating(cell, c_type.size, buffer->data);
    }
    Numeral numeral;
    if (!numeral_parse(cell.bytes, cell.length, &numeral)) {
        return type == TYPE_TEXT ? CONVERSION_BAD_TEXT : CONVERSION_OUT_OF_RANGE; /* NaN, or an infinity */
    }
    return c_type.kind == C_NUMERIC ? to_numeric(&numeral, buffer)
                                    : to_integer(&numeral, c_type, buffer->data);
}
