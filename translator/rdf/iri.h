/* IRIs (RFC 3987). */
#ifndef RDF_IRI_H
#define RDF_IRI_H

#include "base/job.h"

bool iri_has_scheme(const char *text, size_t length);

/* Absolute, and free of what no IRI may hold. */
bool iri_is_valid(const char *text, size_t length);

/* RFC 3986, section 5.2. A reference that has a scheme comes back as it is. */
const char *iri_resolve(Job *job, const char *base, const char *reference);

const char *iri_without_dot_segments(Job *job, const char *iri);

/* R2RML's IRI-safe form: all but iunreserved characters percent-encoded. `out` holds 3 * length bytes. */
size_t iri_encode_into(char *out, const char *text, size_t length);
const char *iri_encode(Job *job, const char *text);

/* The one string that iri_encode() turns into this text, or NULL if there is none. */
const char *iri_decode(Job *job, const char *text, size_t length);

/* What follows the last '#', '/' or ':'. */
const char *iri_local_name(const char *iri);

#endif
