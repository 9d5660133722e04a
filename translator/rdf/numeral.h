/* Numbers as they are written, taken apart without rounding. */
#ifndef RDF_NUMERAL_H
#define RDF_NUMERAL_H

#include <stdbool.h>
#include <stddef.h>

/* The digits point into the text. Zero has none. */
typedef struct Numeral {
    bool negative, has_point, has_exponent;
    const char *whole; /* without leading zeros */
    size_t whole_length;
    const char *fraction; /* without trailing zeros */
    size_t fraction_length;
    long exponent; /* one of more than nine digits is kept only as very large */
} Numeral;

/* Reads [+-] digits [. digits] [e [+-] digits], with a digit on at least one side of the point. */
bool numeral_parse(const char *text, size_t length, Numeral *numeral);

/* Writes an xsd:integer, or an xsd:decimal with at least `least_places` after the point. It takes at most
 * 3 + least_places bytes more than the digits and the exponent's magnitude. Returns the end. */
char *numeral_write(char *out, const Numeral *numeral, size_t least_places);

/* The places after the point that are not trailing zeros, once the exponent is applied. */
size_t numeral_places(const Numeral *numeral);

#endif
