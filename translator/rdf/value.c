#include "rdf/value.h"

#include "base/text.h"
#include "rdf/moment.h"
#include "rdf/numeral.h"
#include "rdf/term.h"

#include <math.h>
#include <string.h>

static const struct {
    const char *name, *datatype;
} types[] = {
    [TYPE_TEXT] = {"text", XSD "string"},
    [TYPE_BOOLEAN] = {"boolean", XSD "boolean"},
    [TYPE_INTEGER] = {"integer", XSD "integer"},
    [TYPE_DECIMAL] = {"decimal", XSD "decimal"},
    [TYPE_DOUBLE] = {"double", XSD "double"},
    [TYPE_DATE] = {"date", XSD "date"},
    [TYPE_TIME] = {"time", XSD "time"},
    [TYPE_TIMESTAMP] = {"timestamp", XSD "dateTime"},
    [TYPE_INSTANT] = {"timestamp with time zone", XSD "dateTime"},
    [TYPE_BINARY] = {"binary", XSD "hexBinary"},
};

const char *type_datatype(ValueType type)
{
    return types[type].datatype;
}

const char *type_name(ValueType type)
{
    return types[type].name;
}

ValueType type_of_datatype(const char *datatype)
{
    static const char *const integers[] = {"int",
                                           "long",
                                           "short",
                                           "byte",
                                           "nonNegativeInteger",
                                           "positiveInteger",
                                           "unsignedLong",
                                           "unsignedInt",
                                           "unsignedShort",
                                           "unsignedByte",
                                           "nonPositiveInteger",
                                           "negativeInteger"};
    if (!datatype || !string_starts_with(datatype, XSD)) {
        return TYPE_TEXT;
    }
    const char *name = datatype + strlen(XSD);
    for (size_t type = 0; type < COUNT_OF(types); type++) {
        if (strcmp(name, types[type].datatype + strlen(XSD)) == 0) {
            return (ValueType)type;
        }
    }
    for (size_t i = 0; i < COUNT_OF(integers); i++) {
        if (strcmp(name, integers[i]) == 0) {
            return TYPE_INTEGER;
        }
    }
    if (strcmp(name, "dateTimeStamp") == 0) {
        return TYPE_TIMESTAMP;
    }
    return strcmp(name, "float") == 0 ? TYPE_DOUBLE : TYPE_TEXT;
}

static bool spells(const char *text, size_t length, const char *word)
{
    return length == strlen(word) && memcmp(text, word, length) == 0;
}

static char *canonical_boolean(char *out, const char *text, size_t length)
{
    if (spells(text, length, "true") || spells(text, length, "1")) {
        return stpcpy(out, "true");
    }
    return spells(text, length, "false") || spells(text, length, "0") ? stpcpy(out, "false") : NULL;
}

static char *canonical_exact(char *out, ValueType type, const char *text, size_t length)
{
    Numeral numeral;
    if (!numeral_parse(text, length, &numeral) || numeral.has_exponent ||
        (type == TYPE_INTEGER && numeral.has_point)) {
        return NULL;
    }
    return numeral_write(out, &numeral, type == TYPE_DECIMAL);
}

static char *canonical_double(char *out, const char *text, size_t length)
{
    double value = 0;
    if (spells(text, length, "Infinity") || spells(text, length, "-Infinity") ||
        !double_from_text(text, length, &value)) {
        return NULL;
    }
    return out + double_to_canonical(value, out);
}

static char *canonical_moment(char *out, ValueType type, const char *text, size_t length)
{
    Moment moment;
    if (!moment_parse(text, length, MOMENT_XSD, &moment) || moment.has_date != (type != TYPE_TIME) ||
        moment.has_time != (type != TYPE_DATE) || moment.has_zone != (type == TYPE_INSTANT)) {
        return NULL;
    }
    moment_to_utc(&moment);
    return moment_write(out, &moment, 'T');
}

static char *canonical_binary(char *out, const char *text, size_t length)
{
    for (size_t i = 0; i < length; i++) {
        if (ascii_hex_value(text[i]) < 0) {
            return NULL;
        }
        *out++ = ascii_hex_digit((unsigned)ascii_hex_value(text[i]));
    }
    return length % 2 == 0 ? out : NULL;
}

char *value_canonical_into(char *out, ValueType type, const char *lexical, size_t length)
{
    switch (type) {
    case TYPE_TEXT:
        return mempcpy(out, lexical, length);
    case TYPE_BOOLEAN:
        return canonical_boolean(out, lexical, length);
    case TYPE_INTEGER:
    case TYPE_DECIMAL:
        return canonical_exact(out, type, lexical, length);
    case TYPE_DOUBLE:
        return canonical_double(out, lexical, length);
    case TYPE_BINARY:
        return canonical_binary(out, lexical, length);
    default:
        return canonical_moment(out, type, lexical, length);
    }
}

const char *value_canonical(Job *job, ValueType type, const char *lexical)
{
    if (type == TYPE_TEXT) {
        return lexical;
    }
    size_t length = strlen(lexical);
    char *canonical = job_alloc(job, length + CANONICAL_GROWTH + 1, 1);
    return value_canonical_into(canonical, type, lexical, length) ? canonical : NULL;
}

/* For texts that start with a signed number of no needless zeros and go on, after one of `stops`, with fields
 * that sort as text. What follows a negative year still counts forwards. */
static int compare_signed(const char *left, const char *right, const char *stops, bool rest_is_signed)
{
    bool negative = *left == '-';
    if (negative != (*right == '-')) {
        return negative ? -1 : 1;
    }
    left += negative;
    right += negative;
    size_t length = strcspn(left, stops);
    size_t right_length = strcspn(right, stops);
    int order = length == right_length ? memcmp(left, right, length)
                                       : (length > right_length) - (length < right_length);
    if (order != 0) {
        return negative == (order < 0) ? 1 : -1;
    }
    while (left[length] && left[length] == right[length]) {
        length++;
    }
    order = (left[length] == 'Z' ? 0 : left[length]) - (right[length] == 'Z' ? 0 : right[length]);
    return negative && rest_is_signed ? -order : order;
}

static int compare_doubles(const char *left_text, const char *right_text)
{
    double left = NAN;
    double right = NAN;
    (void)double_from_text(left_text, strlen(left_text), &left);
    (void)double_from_text(right_text, strlen(right_text), &right);
    if (isnan(left) || isnan(right)) {
        return !!isnan(left) - !!isnan(right);
    }
    return (left > right) - (left < right);
}

int value_compare(ValueType type, const char *left, const char *right)
{
    switch (type) {
    case TYPE_INTEGER:
    case TYPE_DECIMAL:
        return compare_signed(left, right, ".", true);
    case TYPE_DOUBLE:
        return compare_doubles(left, right);
    case TYPE_DATE:
    case TYPE_TIMESTAMP:
    case TYPE_INSTANT:
        return compare_signed(left, right, "-", false);
    default:
        return strcmp(left, right);
    }
}
