/* Numbers written in decimal, read as whole numbers without rounding. */
#ifndef CONVERT_NUMBER_H
#define CONVERT_NUMBER_H

#include "rdf/numeral.h"

#include <stdint.h>

/* Of the numeral times 10^scale: the digits before its point, and whether any after it is not zero. */
long scaled_digit_count(const Numeral *numeral, long scale);
bool scaled_has_fraction(const Numeral *numeral, long scale);

/* The whole part of the numeral's magnitude times 10^scale. False if it does not fit. */
bool scaled_magnitude(const Numeral *numeral, long scale, uint64_t *magnitude);

#endif
