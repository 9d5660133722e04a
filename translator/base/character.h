/* Characters that arrive by pasting, and cannot be told from the right ones by eye. */
#ifndef BASE_CHARACTER_H
#define BASE_CHARACTER_H

#include "base/job.h"

/* Names the first invisible or misleading character in the text, as in "U+00A0 (no-break space)"; NULL if
 * there is none. */
const char *character_suspect(Job *job, const char *text, size_t length);

#endif
