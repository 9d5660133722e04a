/* Faults in users' files. Connecting stops at the first; checking goes on, and collects them all. */
#ifndef BASE_PROBLEMS_H
#define BASE_PROBLEMS_H

#include "base/map.h"
#include "base/vector.h"

typedef struct Problems {
    Strings messages; /* each once */
    Map seen;
} Problems;

/* Runs one part of loading, and returns whether it worked. The reason why not goes after `where`, which may
 * be NULL, and is added to `problems`; if that is NULL, it fails the job with 08001. */
bool problems_try(Job *job, Problems *problems, const char *where, JobBody *body, void *context);

/* Reports a reason in the same way. */
void problems_add(Job *job, Problems *problems, const char *where, const char *reason);

#endif
