#include "lines.h"

#include "base/text.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

static void close_file(void *file)
{
    fclose(file);
}

Strings lines_read(Job *job, const char *path)
{
    Strings lines = {0};
    FILE *file = fopen(path, "rbe");
    if (!file && errno == ENOENT) {
        return lines;
    }
    if (!file) {
        job_fail(job, STATE_GENERAL, "cannot read %s: %s", path, strerror(errno));
    }
    job_defer(job, close_file, file);
    Text line = {.job = job};
    for (int byte = getc(file); byte != EOF; byte = getc(file)) {
        if (byte == '\0') {
            job_fail(job, STATE_GENERAL, "%s has a NUL byte; if it is UTF-16, save it as UTF-8", path);
        }
        text_add_char(&line, (char)byte);
        if (byte == '\n') {
            PUSH(job, lines, text_string(&line));
            line = (Text){.job = job};
        }
    }
    if (ferror(file)) {
        job_fail(job, STATE_GENERAL, "cannot read %s: %s", path, strerror(errno));
    }
    if (line.length > 0) {
        PUSH(job, lines, text_string(&line));
    }
    return lines;
}

const char *absolute_path(Job *job, const char *path)
{
    char folder[PATH_MAX];
    if (*path == '/') {
        return path;
    }
    if (!getcwd(folder, sizeof folder)) {
        job_fail(job, STATE_GENERAL, "cannot tell the current folder: %s", strerror(errno));
    }
    return string_format(job, "%s/%s", folder, string_starts_with(path, "./") ? path + 2 : path);
}

static const char *link_target(Job *job, const char *path)
{
    char resolved[PATH_MAX];
    return realpath(path, resolved) ? string_copy(job, resolved) : path;
}

static const char *folder_of(Job *job, const char *path)
{
    return dirname(string_copy(job, link_target(job, path)));
}

/* The folder is locked, since replacing a file leaves its lock behind. Where a file system has no locks, the
 * edit goes ahead without one. */
void lines_lock(Job *job, const char *path)
{
    FILE *folder = fopen(folder_of(job, path), "re");
    if (folder) {
        job_defer(job, close_file, folder);
        flock(fileno(folder), LOCK_EX);
    }
}

bool lines_can_replace(Job *job, const char *path)
{
    const char *folder = folder_of(job, path);
    return (access(path, W_OK) == 0 || errno == ENOENT) && access(folder, W_OK) == 0;
}

static bool copy_ownership(int descriptor, const char *model, mode_t mode_if_new)
{
    struct stat status;
    if (stat(model, &status) != 0) {
        return fchmod(descriptor, mode_if_new) == 0;
    }
    return fchown(descriptor, status.st_uid, status.st_gid) == 0 &&
           fchmod(descriptor, status.st_mode & ALLPERMS) == 0;
}

static bool write_lines(int descriptor, Strings lines)
{
    FOR_EACH (line, lines) {
        if (dprintf(descriptor, "%s", line) < 0) {
            return false;
        }
    }
    return fsync(descriptor) == 0;
}

void lines_replace(Job *job, const char *path, Strings lines, mode_t mode_if_new)
{
    const char *target = link_target(job, path);
    char *draft = string_format(job, "%s.XXXXXX", target);
    int descriptor = lines_can_replace(job, target) ? mkstemp(draft) : -1;
    if (descriptor < 0) {
        job_fail(job, STATE_GENERAL, "cannot write %s: %s", path, strerror(errno));
    }
    bool replaced = write_lines(descriptor, lines) && copy_ownership(descriptor, target, mode_if_new) &&
                    rename(draft, target) == 0;
    int reason = errno;
    close(descriptor);
    if (!replaced) {
        unlink(draft);
        job_fail(job, STATE_GENERAL, "cannot write %s: %s", path, strerror(reason));
    }
}
