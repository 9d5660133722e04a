/* Terms, grouped by the operators that apply to them. */
#ifndef UNFOLD_OPERATORS_FAMILY_H
#define UNFOLD_OPERATORS_FAMILY_H

#include "unfold/operators.h"

/* In the order of ORDER BY; the numbers are in that of promotion. */
typedef enum Family {
    FAMILY_BLANK,
    FAMILY_IRI,
    FAMILY_INTEGER,
    FAMILY_DECIMAL,
    FAMILY_FLOAT,
    FAMILY_DOUBLE,
    FAMILY_BOOLEAN,
    FAMILY_DATE_TIME,
    FAMILY_DATE,
    FAMILY_TIME,
    FAMILY_YEAR_MONTH,
    FAMILY_DAY_TIME,
    FAMILY_DURATION,
    FAMILY_STRING,
    FAMILY_TAGGED,
    FAMILY_OTHER, /* literals whose values we do not know */
    FAMILY_COUNT,
} Family;

Family family_of_datatype(const char *datatype);
Family family_of(const Variant *variant);
const char *family_datatype(Family family);
ValueType family_type(Family family);

static inline bool family_is_numeric(Family family)
{
    return family >= FAMILY_INTEGER && family <= FAMILY_DOUBLE;
}

/* Whether its terms are compared by a value other than their text. */
static inline bool family_has_values(Family family)
{
    return family >= FAMILY_INTEGER && family <= FAMILY_DURATION;
}

#endif
