/* Exact arithmetic on the canonical forms of integers and decimals. Results are canonical decimals.
 * Each gives NULL for a NULL operand, and for one of more than DECIMAL_MOST_DIGITS digits. */
#ifndef RDF_DECIMAL_H
#define RDF_DECIMAL_H

#include "base/job.h"

enum { DECIMAL_MOST_DIGITS = 1000, DECIMAL_QUOTIENT_PLACES = 20 };

typedef enum Rounding {
    ROUND_TO_ZERO,
    ROUND_DOWN,
    ROUND_UP,
    ROUND_HALF_UP,
    ROUND_HALF_AWAY,
    ROUND_HALF_EVEN
} Rounding;

const char *decimal_add(Job *job, const char *left, const char *right);
const char *decimal_subtract(Job *job, const char *left, const char *right);
const char *decimal_multiply(Job *job, const char *left, const char *right);

/* Cut off after so many places. NULL if the divisor is zero. */
const char *decimal_divide(Job *job, const char *dividend, const char *divisor, size_t places);

/* Negative places round to tens, hundreds and so on. */
const char *decimal_round(Job *job, const char *value, int64_t places, Rounding rounding);

/* Rounds to so many significant digits. */
const char *decimal_shorten(Job *job, const char *value, size_t digits, Rounding rounding);

/* Those from the first digit that is not zero to the last. */
size_t decimal_significant_digits(const char *value);

/* The canonical integer that is left when the fraction is cut off. */
const char *decimal_to_integer(Job *job, const char *value);

/* The shortest decimal that reads back as the double; NULL if that is not finite. */
const char *decimal_of_double(Job *job, double value);

/* -1, 0 or 1. */
int decimal_sign(const char *value);

#endif
