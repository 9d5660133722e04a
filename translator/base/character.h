/* Characters that arrive by pasting, and cannot be told from the right ones by eye. */
#ifndef BASE_CHARACTER_H
#define BASE_CHARACTER_H

#include "base/job.h"

#define NO_BREAK_SPACE "\xC2\xA0"

/* Names the first invisible or misleading character in the text, as in "U+00A0 (no-break space)"; NULL if
 * there is none. */
const char *character_suspect(Job *job, const char *text, size_t length);

/* The same as the end of a message, after an introduction such as ", which holds"; else empty. */
const char *character_remark(Job *job, const char *introduction, const char *text, size_t length);

/* The end of a message that a name was not found: why it only looks right, or else empty. `nearest` may be
 * NULL. */
const char *character_remark_on_name(Job *job, const char *name, const char *nearest);

#endif
