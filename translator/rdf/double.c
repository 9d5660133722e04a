/* Doubles to and from text. The C library sees only digits and an exponent, so its locale cannot matter. */
#include "base/text.h"
#include "rdf/numeral.h"
#include "rdf/value.h"

#include <float.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LARGEST_EXACT_POWER = 22, DIGITS_THAT_MATTER = 770 };

static const double powers_of_ten[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,  1e8,  1e9,  1e10, 1e11,
                                       1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};

/* significand * 10^exponent */
typedef struct Scaled {
    uint64_t significand;
    long exponent;
} Scaled;

/* d.ddd * 10^exponent */
typedef struct Digits {
    char bytes[DBL_DECIMAL_DIG + 4];
    int count, exponent;
} Digits;

static double scaled_value(Scaled scaled)
{
    /* One operation on two exact doubles is rounded correctly. */
    if (scaled.significand >> DBL_MANT_DIG == 0 && labs(scaled.exponent) <= LARGEST_EXACT_POWER) {
        double power = powers_of_ten[labs(scaled.exponent)];
        return scaled.exponent < 0 ? (double)scaled.significand / power : (double)scaled.significand * power;
    }
    char text[48];
    (void)snprintf(text, sizeof text, "%" PRIu64 "e%ld", scaled.significand, scaled.exponent);
    return strtod(text, NULL);
}

static Scaled rounded_to(double value, int digits)
{
    char text[48];
    (void)snprintf(text, sizeof text, "%.*e", digits - 1, value);
    const char *exponent = strrchr(text, 'e');
    Scaled scaled = {0, strtol(exponent + 1, NULL, 10) - (digits - 1)};
    for (const char *at = text; at < exponent; at++) {
        if (ascii_is_digit(*at)) {
            scaled.significand = (scaled.significand * 10) + (uint64_t)(*at - '0');
        }
    }
    return scaled;
}

/* Two numbers of DBL_DIG digits never read as the same normal double, so one that fits is the shortest, but
 * for its trailing zeros. Most data was typed in with fewer digits, and ends here. */
static bool find_brief(double value, Scaled *scaled)
{
    long places = DBL_DIG - 1 - lround(floor(log10(value)));
    if (places < 0 || places > LARGEST_EXACT_POWER) {
        return false;
    }
    *scaled = (Scaled){(uint64_t)llround(value * powers_of_ten[places]), -places};
    return (double)scaled->significand < powers_of_ten[DBL_DIG] && scaled_value(*scaled) == value;
}

static Scaled shortest(double value)
{
    Scaled scaled = {0, 0};
    if (value == 0 || find_brief(value, &scaled)) {
        return scaled;
    }
    for (int digits = value < DBL_MIN ? 1 : DBL_DIG; digits < DBL_DECIMAL_DIG; digits++) {
        scaled = rounded_to(value, digits);
        double read = scaled_value(scaled);
        if (read == value) {
            return scaled;
        }
        scaled.significand++; /* at a power of two, more reads back from above than from below */
        if (read < value && scaled_value(scaled) == value) {
            return scaled;
        }
    }
    return rounded_to(value, DBL_DECIMAL_DIG);
}

static char *write_number(char *out, uint64_t number)
{
    char *end = out + 1;
    for (uint64_t rest = number; rest >= 10; rest /= 10) {
        end++;
    }
    for (char *at = end; at > out; number /= 10) {
        *--at = (char)('0' + (number % 10));
    }
    return end;
}

static Digits digits_of(double value)
{
    Scaled scaled = shortest(fabs(value));
    while (scaled.significand > 0 && scaled.significand % 10 == 0) {
        scaled.significand /= 10;
        scaled.exponent++;
    }
    Digits digits = {0};
    digits.count = (int)(write_number(digits.bytes, scaled.significand) - digits.bytes);
    digits.exponent = (int)scaled.exponent + digits.count - 1;
    return digits;
}

static char *write_significand(char *out, const Digits *digits)
{
    *out++ = digits->bytes[0];
    if (digits->count > 1) {
        *out++ = '.';
    }
    return mempcpy(out, digits->bytes + 1, (size_t)digits->count - 1);
}

static char *write_canonical(char *out, const Digits *digits)
{
    out = stpcpy(write_significand(out, digits), digits->count > 1 ? "E" : ".0E");
    return write_number(stpcpy(out, digits->exponent < 0 ? "-" : ""), (uint64_t)abs(digits->exponent));
}

static char *write_plain(char *out, const Digits *digits)
{
    if (digits->exponent >= -4 && digits->exponent < DBL_DIG) {
        Numeral numeral = {.whole = digits->bytes, .exponent = digits->exponent - (digits->count - 1)};
        numeral.whole_length = digits->bytes[0] == '0' ? 0 : (size_t)digits->count;
        numeral.fraction = "";
        return numeral_write(out, &numeral, 0);
    }
    out = stpcpy(write_significand(out, digits), digits->exponent < 0 ? "e-" : "e+");
    return write_number(stpcpy(out, abs(digits->exponent) < 10 ? "0" : ""), (uint64_t)abs(digits->exponent));
}

static size_t write_double(char *text, double value, const char *infinity,
                           char *(*write)(char *, const Digits *))
{
    char *end = stpcpy(text, signbit(value) && !isnan(value) ? "-" : "");
    if (isfinite(value)) {
        Digits digits = digits_of(value);
        end = write(end, &digits);
        *end = '\0';
    } else {
        end = stpcpy(end, isnan(value) ? "NaN" : infinity);
    }
    return (size_t)(end - text);
}

size_t double_to_canonical(double value, char text[DOUBLE_TEXT_SIZE])
{
    return write_double(text, value, "INF", write_canonical);
}

size_t double_to_plain(double value, char text[DOUBLE_TEXT_SIZE])
{
    return write_double(text, value, "Infinity", write_plain);
}

static double numeral_magnitude(const Numeral *numeral)
{
    char digits[DIGITS_THAT_MATTER + 32];
    size_t count = 0;
    Scaled scaled = {0, numeral->exponent - (long)numeral->fraction_length};
    for (size_t i = 0; i < numeral->whole_length + numeral->fraction_length; i++) {
        const char *digit =
            i < numeral->whole_length ? numeral->whole + i : numeral->fraction + (i - numeral->whole_length);
        if (count == DIGITS_THAT_MATTER) {
            digits[count - 1] = (char)(*digit == '0' ? digits[count - 1] : '1'); /* enough to break a tie */
            scaled.exponent++;
        } else if (count > 0 || *digit != '0') {
            digits[count++] = *digit;
            scaled.significand = (scaled.significand * 10) + (uint64_t)(*digit - '0');
        }
    }
    if (count <= DBL_DIG) {
        return scaled_value(scaled);
    }
    (void)snprintf(digits + count, sizeof digits - count, "e%ld", scaled.exponent);
    return strtod(digits, NULL);
}

bool double_from_text(const char *text, size_t length, double *value)
{
    static const struct {
        const char *name;
        double value;
    } named[] = {{"NaN", NAN},        {"INF", INFINITY},      {"+INF", INFINITY},
                 {"-INF", -INFINITY}, {"Infinity", INFINITY}, {"-Infinity", -INFINITY}};
    Numeral numeral;
    if (numeral_parse(text, length, &numeral)) {
        *value = copysign(numeral_magnitude(&numeral), numeral.negative ? -1.0 : 1.0);
        return true;
    }
    for (size_t i = 0; i < COUNT_OF(named); i++) {
        if (strlen(named[i].name) == length && memcmp(named[i].name, text, length) == 0) {
            *value = named[i].value;
            return true;
        }
    }
    return false;
}
