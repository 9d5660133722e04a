#include "rdf/decimal.h"

#include "base/text.h"
#include "rdf/numeral.h"
#include "rdf/value.h"

#include <math.h>
#include <string.h>

typedef struct Decimal {
    bool negative;
    unsigned char *digits; /* the least significant first */
    size_t count;
    size_t places; /* no more than `count` */
} Decimal;

static size_t larger(size_t left, size_t right)
{
    return left > right ? left : right;
}

static Decimal zeros(Job *job, size_t count, size_t places)
{
    count = larger(count, places + 1);
    return (Decimal){false, job_alloc(job, count, 1), count, places};
}

static bool read_decimal(Job *job, const char *text, Decimal *decimal)
{
    Numeral numeral;
    if (!text || !numeral_parse(text, strlen(text), &numeral) ||
        numeral.whole_length + numeral.fraction_length > DECIMAL_MOST_DIGITS) {
        return false;
    }
    *decimal = zeros(job, numeral.whole_length + numeral.fraction_length, numeral.fraction_length);
    decimal->negative = numeral.negative;
    size_t at = 0;
    for (size_t i = numeral.fraction_length; i > 0; i--) {
        decimal->digits[at++] = (unsigned char)(numeral.fraction[i - 1] - '0');
    }
    for (size_t i = numeral.whole_length; i > 0; i--) {
        decimal->digits[at++] = (unsigned char)(numeral.whole[i - 1] - '0');
    }
    return true;
}

static const char *spell(Job *job, Decimal decimal)
{
    Text text = {.job = job};
    text_add(&text, decimal.negative ? "-0" : "0");
    for (size_t i = decimal.count; i > 0; i--) {
        if (i == decimal.places) {
            text_add_char(&text, '.');
        }
        text_add_char(&text, (char)('0' + decimal.digits[i - 1]));
    }
    return value_canonical(job, TYPE_DECIMAL, text_string(&text));
}

/* The same value with more places, and room for a carry. */
static Decimal widen(Job *job, Decimal decimal, size_t whole_digits, size_t places)
{
    Decimal wide = zeros(job, whole_digits + places + 1, places);
    wide.negative = decimal.negative;
    memcpy(wide.digits + (places - decimal.places), decimal.digits, decimal.count);
    return wide;
}

static void align(Job *job, Decimal *left, Decimal *right)
{
    size_t whole_digits = larger(left->count - left->places, right->count - right->places);
    size_t places = larger(left->places, right->places);
    *left = widen(job, *left, whole_digits, places);
    *right = widen(job, *right, whole_digits, places);
}

static bool is_below(const unsigned char *left, const unsigned char *right, size_t count)
{
    while (count > 0 && left[count - 1] == right[count - 1]) {
        count--;
    }
    return count > 0 && left[count - 1] < right[count - 1];
}

/* Adds `factor` times the other digits, from -1 to 9, and returns the carry. */
static int add_multiple(unsigned char *digits, const unsigned char *others, size_t count, int factor)
{
    int carry = 0;
    for (size_t i = 0; i < count; i++) {
        int sum = digits[i] + (factor * others[i]) + carry;
        carry = sum < 0 ? -1 : sum / 10;
        digits[i] = (unsigned char)(sum - (carry * 10));
    }
    return carry;
}

static const char *add_signed(Job *job, const char *left_text, const char *right_text, bool subtract)
{
    Decimal left;
    Decimal right;
    if (!read_decimal(job, left_text, &left) || !read_decimal(job, right_text, &right)) {
        return NULL;
    }
    right.negative = right.negative != subtract;
    align(job, &left, &right);
    bool swap = is_below(left.digits, right.digits, left.count);
    Decimal sum = swap ? right : left;
    add_multiple(sum.digits, swap ? left.digits : right.digits, sum.count,
                 left.negative == right.negative ? 1 : -1);
    return spell(job, sum);
}

const char *decimal_add(Job *job, const char *left, const char *right)
{
    return add_signed(job, left, right, false);
}

const char *decimal_subtract(Job *job, const char *left, const char *right)
{
    return add_signed(job, left, right, true);
}

const char *decimal_multiply(Job *job, const char *left, const char *right)
{
    Decimal multiplier;
    Decimal multiplicand;
    if (!read_decimal(job, left, &multiplier) || !read_decimal(job, right, &multiplicand)) {
        return NULL;
    }
    Decimal product =
        zeros(job, multiplier.count + multiplicand.count, multiplier.places + multiplicand.places);
    product.negative = multiplier.negative != multiplicand.negative;
    for (size_t i = 0; i < multiplier.count; i++) {
        int carry =
            add_multiple(product.digits + i, multiplicand.digits, multiplicand.count, multiplier.digits[i]);
        product.digits[i + multiplicand.count] = (unsigned char)carry;
    }
    return spell(job, product);
}

enum { DIGITS_IN_A_WORD = 18 };

static void divide_by_word(Decimal top, Decimal bottom, Decimal *quotient)
{
    uint64_t divisor = 0;
    for (size_t i = bottom.count; i > 0; i--) {
        divisor = (divisor * 10) + bottom.digits[i - 1];
    }
    uint64_t rest = 0;
    for (size_t i = quotient->count; i > 0 && divisor > 0; i--) {
        rest = (rest * 10) + (i > quotient->places ? top.digits[i - 1 - quotient->places] : 0);
        quotient->digits[i - 1] = (unsigned char)(rest / divisor);
        rest %= divisor;
    }
}

const char *decimal_divide(Job *job, const char *dividend, const char *divisor, size_t places)
{
    Decimal top;
    Decimal bottom;
    if (!read_decimal(job, dividend, &top) || !read_decimal(job, divisor, &bottom) ||
        decimal_sign(divisor) == 0) {
        return NULL;
    }
    align(job, &top, &bottom);
    Decimal quotient = zeros(job, top.count + places, places);
    quotient.negative = top.negative != bottom.negative;
    if (bottom.count <= DIGITS_IN_A_WORD) {
        divide_by_word(top, bottom, &quotient);
        return spell(job, quotient);
    }
    unsigned char *rest = job_alloc(job, quotient.count + bottom.count, 1);
    memcpy(rest + places, top.digits, top.count);
    for (size_t i = quotient.count; i > 0; i--) {
        unsigned char *window = rest + i - 1;
        for (; !is_below(window, bottom.digits, bottom.count); quotient.digits[i - 1]++) {
            add_multiple(window, bottom.digits, bottom.count, -1);
        }
    }
    return spell(job, quotient);
}

/* `kept` is the last digit that stays, `first` the first that goes, and `more` whether any after that is not
 * zero. */
static bool rounds_away(Rounding rounding, bool negative, int kept, int first, bool more)
{
    switch (rounding) {
    case ROUND_DOWN:
        return negative && (first > 0 || more);
    case ROUND_UP:
        return !negative && (first > 0 || more);
    case ROUND_HALF_UP:
        return first > 5 || (first == 5 && (more || !negative));
    case ROUND_HALF_AWAY:
        return first >= 5;
    case ROUND_HALF_EVEN:
        return first > 5 || (first == 5 && (more || kept % 2 == 1));
    default:
        return false;
    }
}

const char *decimal_round(Job *job, const char *value, int64_t places, Rounding rounding)
{
    Decimal decimal;
    if (!read_decimal(job, value, &decimal)) {
        return NULL;
    }
    if (places >= (int64_t)decimal.places) {
        return spell(job, decimal);
    }
    places = places < -DECIMAL_MOST_DIGITS - 1 ? -DECIMAL_MOST_DIGITS - 1 : places;
    size_t dropped = (size_t)((int64_t)decimal.places - places);
    decimal = widen(job, decimal, larger(decimal.count, dropped), decimal.places);
    bool more = false;
    for (size_t i = 0; i + 1 < dropped; i++) {
        more = more || decimal.digits[i] != 0;
    }
    bool carry =
        rounds_away(rounding, decimal.negative, decimal.digits[dropped], decimal.digits[dropped - 1], more);
    memset(decimal.digits, 0, dropped);
    for (size_t i = dropped; carry; i++) {
        decimal.digits[i] = (unsigned char)((decimal.digits[i] + 1) % 10);
        carry = decimal.digits[i] == 0;
    }
    return spell(job, decimal);
}

const char *decimal_shorten(Job *job, const char *value, size_t digits, Rounding rounding)
{
    if (!value) {
        return NULL;
    }
    int64_t point = (int64_t)strcspn(value, ".");
    int64_t first = (int64_t)strspn(value, "-0.");
    return decimal_round(job, value, (int64_t)digits + first - point - (first > point), rounding);
}

size_t decimal_significant_digits(const char *value)
{
    size_t seen = 0;
    size_t significant = 0;
    for (const char *at = value + strspn(value, "-0."); *at; at++) {
        seen += *at != '.';
        significant = *at > '0' ? seen : significant;
    }
    return significant;
}

const char *decimal_to_integer(Job *job, const char *value)
{
    return value ? value_canonical(job, TYPE_INTEGER, string_slice(job, value, strcspn(value, "."))) : NULL;
}

const char *decimal_of_double(Job *job, double value)
{
    enum { LONGEST = 400 }; /* the exponent is at most 324 from zero */
    char text[DOUBLE_TEXT_SIZE];
    Numeral numeral;
    if (!isfinite(value) || !numeral_parse(text, double_to_canonical(value, text), &numeral)) {
        return NULL;
    }
    char plain[LONGEST];
    return string_slice(job, plain, (size_t)(numeral_write(plain, &numeral, 1) - plain));
}

int decimal_sign(const char *value)
{
    return *value == '-' ? -1 : value[strspn(value, "0.")] != '\0';
}
