/* The types that SQL and XSD have in common, and their canonical lexical forms (R2RML, section 10.2). */
#ifndef RDF_VALUE_H
#define RDF_VALUE_H

#include "base/job.h"

/* The numbers are in the order of promotion. */
typedef enum ValueType {
    TYPE_TEXT,
    TYPE_BOOLEAN,   /* true */
    TYPE_INTEGER,   /* -12 */
    TYPE_DECIMAL,   /* 1.5, 2.0 */
    TYPE_DOUBLE,    /* 8.025E1, NaN, -INF */
    TYPE_DATE,      /* 2018-10-08 */
    TYPE_TIME,      /* 09:30:00.25 */
    TYPE_TIMESTAMP, /* 2018-10-08T09:30:00 */
    TYPE_INSTANT,   /* 2018-10-08T09:30:00Z: a timestamp with time zone, always in UTC */
    TYPE_BINARY,    /* 89AF */
} ValueType;

static inline bool type_is_numeric(ValueType type)
{
    return type >= TYPE_INTEGER && type <= TYPE_DOUBLE;
}

/* The natural XSD datatype's IRI. */
const char *type_datatype(ValueType type);
const char *type_name(ValueType type);

/* The type that holds a datatype's values: TYPE_INTEGER for xsd:int, TYPE_DOUBLE for xsd:float,
 * TYPE_TIMESTAMP for xsd:dateTime. TYPE_TEXT for strings, and for any that has none. */
ValueType type_of_datatype(const char *datatype);

/* The canonical form of an XSD lexical form, or NULL if it spells no value of the type. Only TYPE_INSTANT
 * takes a time zone, and it needs one. Integers and decimals may have any length. */
const char *value_canonical(Job *job, ValueType type, const char *lexical);

/* The same into `out`, which holds length + CANONICAL_GROWTH bytes. Returns the end of what it wrote, which
 * is not terminated, or NULL. */
enum { CANONICAL_GROWTH = 32 };
char *value_canonical_into(char *out, ValueType type, const char *lexical, size_t length);

/* Below, at or above zero, for canonical forms of one type. Text goes by code point; NaN is the greatest. */
int value_compare(ValueType type, const char *left, const char *right);

/* Conversions that ignore the locale. The text is the shortest that reads back the same. */
enum { DOUBLE_TEXT_SIZE = 32 };
size_t double_to_canonical(double value, char text[DOUBLE_TEXT_SIZE]); /* 8.025E1, INF */
size_t double_to_plain(double value, char text[DOUBLE_TEXT_SIZE]);     /* 80.25, 1e+300, Infinity */
bool double_from_text(const char *text, size_t length, double *value); /* reads both */

#endif
