/* Dates and times of the proleptic Gregorian calendar, in which year 0 is 1 BC. */
#ifndef RDF_MOMENT_H
#define RDF_MOMENT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct Moment {
    bool has_date, has_time, has_zone;
    int64_t year;
    int month, day, hour, minute, second;
    const char *fraction; /* of the second: digits in the text that was read, without trailing zeros */
    size_t fraction_length;
    int offset; /* seconds east of UTC */
} Moment;

typedef enum MomentSyntax {
    MOMENT_XSD, /* an xsd:date, xsd:time or xsd:dateTime */
    MOMENT_SQL, /* also a space for the T, no seconds, 2018/10/08, +02, +0200, +00:19:32, " UTC" and " BC" */
} MomentSyntax;

/* 24:00:00 comes back as the start of the next day. */
bool moment_parse(const char *text, size_t length, MomentSyntax syntax, Moment *moment);

/* Leaves a moment without a zone as it is. */
void moment_to_utc(Moment *moment);

/* Writes the parts that it has in XSD's form, with `separator` between date and time. That takes at most
 * MOMENT_TEXT_SIZE bytes and the fraction. Returns the end. */
enum { MOMENT_TEXT_SIZE = 36 };
char *moment_write(char *out, const Moment *moment, char separator);

int days_in_month(int64_t year, int month);

#endif
