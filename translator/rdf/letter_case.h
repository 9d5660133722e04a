/* Unicode's case mappings, without those that depend on a language. */
#ifndef RDF_LETTER_CASE_H
#define RDF_LETTER_CASE_H

#include "base/vector.h"

/* No later character has a case. */
enum { LAST_CASED_CHARACTER = 0x1E943 };

/* The text must be valid UTF-8. */
const char *unicode_upper(Job *job, const char *text);
const char *unicode_lower(Job *job, const char *text);

/* Each character that has one other for its upper or lower case, and that other at the same place. */
typedef struct CaseTable {
    const char *from, *to;
} CaseTable;

CaseTable unicode_case_table(Job *job, bool to_upper);

/* The characters whose upper case is several, such as ß. */
Strings unicode_expanding_letters(Job *job);

#endif
