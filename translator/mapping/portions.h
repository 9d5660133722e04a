/* An RDF file, made fit for Raptor. That cannot be stopped in the middle of what it is given, knows no
 * limits, and can crash or drop triples when an allocation fails. So it gets the text in portions, each with
 * a bound on the memory that it takes. */
#ifndef MAPPING_PORTIONS_H
#define MAPPING_PORTIONS_H

#include "base/vector.h"

typedef struct Portion {
    const char *bytes;
    size_t length;
    size_t memory;
} Portion;
typedef VECTOR(Portion) Portions;

/* Each takes terminated UTF-8, and fails with the line of what Raptor must not be given. */
Portions turtle_portions(Job *job, const char *text, size_t length);
Portions xml_portions(Job *job, const char *text, size_t length);

#endif
