/* Editing someone else's text file by lines, keeping every other byte. */
#ifndef CLI_LINES_H
#define CLI_LINES_H

#include "base/vector.h"

#include <sys/types.h>

/* Each line has its ending. A file that does not exist has no lines. */
Strings lines_read(Job *job, const char *path);

/* Until the job ends, other runs of the command wait here for any file in the same folder. */
void lines_lock(Job *job, const char *path);

/* All or nothing. Follows a symbolic link, and keeps the file's owner and mode. */
void lines_replace(Job *job, const char *path, Strings lines, mode_t mode_if_new);

bool lines_can_replace(Job *job, const char *path);

/* Prefixed with the current folder, if it is relative. */
const char *absolute_path(Job *job, const char *path);

#endif
