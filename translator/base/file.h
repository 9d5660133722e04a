/* Users' text files, however they were saved. */
#ifndef BASE_FILE_H
#define BASE_FILE_H

#include "base/job.h"

/* The file as terminated UTF-8, with "\n" for each line end, and with no byte-order mark and no NUL.
 * Reads UTF-8, UTF-16, UTF-32, and any encoding that an XML declaration names. `what` is for messages, as in
 * "mapping file", and `length` may be NULL. Fails with 54001 past LIMIT_FILE_BYTES, and else with HY000. */
const char *file_read_text(Job *job, const char *path, const char *what, size_t *length);

#endif
