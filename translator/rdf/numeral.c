#include "rdf/numeral.h"

#include "base/text.h"

enum { LARGE_EXPONENT = 100000000 };

static const char *skip_digits(const char *at, const char *end)
{
    while (at < end && ascii_is_digit(*at)) {
        at++;
    }
    return at;
}

static const char *skip_sign(const char *at, const char *end, bool *negative)
{
    *negative = at < end && *at == '-';
    return at + (*negative || (at < end && *at == '+'));
}

static bool parse_exponent(const char *at, const char *end, long *exponent)
{
    bool negative = false;
    at = skip_sign(at, end, &negative);
    if (at == end || skip_digits(at, end) != end) {
        return false;
    }
    for (; at < end && *exponent < LARGE_EXPONENT; at++) {
        *exponent = (*exponent * 10) + (*at - '0');
    }
    *exponent = negative ? -*exponent : *exponent;
    return true;
}

bool numeral_parse(const char *text, size_t length, Numeral *numeral)
{
    const char *end = text + length;
    *numeral = (Numeral){0};
    const char *whole = skip_sign(text, end, &numeral->negative);
    const char *point = skip_digits(whole, end);
    numeral->has_point = point < end && *point == '.';
    const char *fraction = point + numeral->has_point;
    const char *after = skip_digits(fraction, end);
    if (point == whole && after == fraction) {
        return false;
    }
    numeral->has_exponent = after < end;
    if (after < end && (ascii_lower(*after) != 'e' || !parse_exponent(after + 1, end, &numeral->exponent))) {
        return false;
    }
    while (whole < point && *whole == '0') {
        whole++;
    }
    while (after > fraction && after[-1] == '0') {
        after--;
    }
    numeral->whole = whole;
    numeral->whole_length = (size_t)(point - whole);
    numeral->fraction = fraction;
    numeral->fraction_length = (size_t)(after - fraction);
    return true;
}

/* Counts from the first digit of the whole part, as if the exponent were zero. */
static char digit_at(const Numeral *numeral, long index)
{
    size_t at = (size_t)index;
    if (index < 0 || at >= numeral->whole_length + numeral->fraction_length) {
        return '0';
    }
    const char *digit =
        at < numeral->whole_length ? numeral->whole + at : numeral->fraction + (at - numeral->whole_length);
    return *digit;
}

size_t numeral_places(const Numeral *numeral)
{
    long used = (long)(numeral->whole_length + numeral->fraction_length);
    while (used > 0 && digit_at(numeral, used - 1) == '0') {
        used--;
    }
    long places = used - (long)numeral->whole_length - numeral->exponent;
    return used > 0 && places > 0 ? (size_t)places : 0;
}

char *numeral_write(char *out, const Numeral *numeral, size_t least_places)
{
    bool zero = numeral->whole_length + numeral->fraction_length == 0;
    long point = zero ? 0 : (long)numeral->whole_length + numeral->exponent;
    if (numeral->negative && !zero) {
        *out++ = '-';
    }
    long at = point > 0 ? 0 : point - 1;
    while (at < point - 1 && digit_at(numeral, at) == '0') {
        at++;
    }
    while (at < point) {
        *out++ = digit_at(numeral, at++);
    }
    size_t places = numeral_places(numeral);
    places = places > least_places ? places : least_places;
    if (places > 0) {
        *out++ = '.';
    }
    while (at < point + (long)places) {
        *out++ = digit_at(numeral, at++);
    }
    return out;
}
