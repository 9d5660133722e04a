#include "base/file.h"

#include "base/limits.h"
#include "base/text.h"
#include "base/utf8.h"

#include <errno.h>
#include <fcntl.h>
#include <iconv.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { FIRST_READ_BYTES = 4096, MOST_UTF8_PER_BYTE = 3 };

typedef struct File {
    Job *job;
    const char *path, *what;
    int descriptor;
    char *bytes; /* terminated */
    size_t length;
} File;

static _Noreturn void fail_to_read(const File *file)
{
    int reason = errno;
    char buffer[128];
    job_fail(file->job, reason == ENOMEM ? STATE_NO_MEMORY : STATE_GENERAL, "cannot read the %s %s: %s",
             file->what, file->path, strerror_r(reason, buffer, sizeof buffer));
}

static void check_size(const File *file, size_t size)
{
    if (size > LIMIT_FILE_BYTES) {
        job_fail(file->job, STATE_LIMIT, "the %s %s is too large: the limit is %d MiB", file->what,
                 file->path, LIMIT_FILE_BYTES >> 20);
    }
}

static void close_descriptor(void *file)
{
    (void)close(((File *)file)->descriptor);
}

/* Standard input cannot be opened by name if it is a socket, or another user's pipe. */
static int open_path(const char *path)
{
    return string_equal(path, "/dev/stdin") ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                                            : open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY);
}

/* The size is only a first guess, since a pipe has none. */
static void read_bytes(Job *job, void *context)
{
    File *file = context;
    file->descriptor = open_path(file->path);
    if (file->descriptor < 0) {
        fail_to_read(file);
    }
    job_defer(job, close_descriptor, file);
    struct stat status;
    size_t size = fstat(file->descriptor, &status) == 0 ? (size_t)status.st_size : 0;
    check_size(file, size);
    size_t capacity = size + FIRST_READ_BYTES;
    file->bytes = job_alloc(job, capacity + 1, 1);
    for (ssize_t count = 1; count != 0;) {
        if (file->length == capacity) {
            capacity = capacity < LIMIT_FILE_BYTES / 2 ? capacity * 2 : LIMIT_FILE_BYTES + 1;
            file->bytes = memcpy(job_alloc(job, capacity + 1, 1), file->bytes, file->length);
        }
        count = read(file->descriptor, file->bytes + file->length, capacity - file->length);
        if (count < 0 && errno != EINTR) {
            fail_to_read(file);
        }
        file->length += count > 0 ? (size_t)count : 0;
        check_size(file, file->length);
    }
}

static bool begins_with(const File *file, const char *bytes, size_t length)
{
    return file->length >= length && memcmp(file->bytes, bytes, length) == 0;
}

static const char *encoding_in_xml_declaration(const File *file)
{
    const char *end = begins_with(file, "<?xml", 5) ? strstr(file->bytes, "?>") : NULL;
    const char *key = end ? memmem(file->bytes, (size_t)(end - file->bytes), "encoding", 8) : NULL;
    if (!key) {
        return NULL;
    }
    const char *name = key + 8 + strspn(key + 8, " \t\r\n=\"'");
    name = string_lower(file->job, string_slice(file->job, name, strcspn(name, "\"'?/")));
    return string_starts_with(name, "utf") ? NULL : name;
}

/* NULL for UTF-8. UTF-16 without a mark shows by the zero half of its first character. */
static const char *find_encoding(const File *file)
{
    if (begins_with(file, "\xFF\xFE\0\0", 4)) {
        return "UTF-32LE";
    }
    if (begins_with(file, "\0\0\xFE\xFF", 4)) {
        return "UTF-32BE";
    }
    bool whole_units = file->length >= 2 && file->length % 2 == 0;
    if (begins_with(file, "\xFF\xFE", 2) || (whole_units && file->bytes[0] && !file->bytes[1])) {
        return "UTF-16LE";
    }
    if (begins_with(file, "\xFE\xFF", 2) || (whole_units && !file->bytes[0] && file->bytes[1])) {
        return "UTF-16BE";
    }
    return encoding_in_xml_declaration(file);
}

static void convert_to_utf8(File *file, const char *encoding)
{
    size_t room = file->length * MOST_UTF8_PER_BYTE;
    char *converted = job_alloc(file->job, room + 1, 1);
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1) {
        job_fail(file->job, errno == ENOMEM ? STATE_NO_MEMORY : STATE_GENERAL,
                 "the %s %s is in %s, which cannot be read here: save it as UTF-8", file->what, file->path,
                 encoding);
    }
    char *end = converted;
    (void)iconv(converter, &file->bytes, &file->length, &end, &room);
    (void)iconv_close(converter);
    if (file->length > 0) {
        job_fail(file->job, STATE_GENERAL, "the %s %s, line %zu: the text is not valid %s", file->what,
                 file->path, string_line_at(converted, (size_t)(end - converted)), encoding);
    }
    file->bytes = converted;
    file->length = (size_t)(end - converted);
}

static void check_utf8(const File *file)
{
    size_t zero = strlen(file->bytes);
    if (zero < file->length) {
        job_fail(file->job, STATE_GENERAL, "the %s %s, line %zu: a zero byte, so this is not a text file",
                 file->what, file->path, string_line_at(file->bytes, zero));
    }
    size_t valid = utf8_valid_prefix(file->bytes, file->length);
    if (valid < file->length) {
        job_fail(file->job, STATE_GENERAL,
                 "the %s %s, line %zu: byte 0x%02X is not UTF-8. The file seems to be in a legacy code page, "
                 "such as Windows-1252: save it as UTF-8",
                 file->what, file->path, string_line_at(file->bytes, valid),
                 (unsigned char)file->bytes[valid]);
    }
}

static void unify_line_ends(File *file)
{
    char *out = strchr(file->bytes, '\r');
    if (!out) {
        return;
    }
    for (const char *in = out; *in; in++) {
        if (*in != '\r') {
            *out++ = *in;
        } else if (in[1] != '\n') {
            *out++ = '\n';
        }
    }
    *out = '\0';
    file->length = (size_t)(out - file->bytes);
}

const char *file_read_text(Job *job, const char *path, const char *what, size_t *length)
{
    File file = {.job = job, .path = path, .what = what};
    if (!job_run(job, read_bytes, &file)) {
        job_rethrow(job);
    }
    const char *encoding = find_encoding(&file);
    if (encoding) {
        convert_to_utf8(&file, encoding);
    }
    while (begins_with(&file, "\xEF\xBB\xBF", 3)) {
        file.bytes += 3;
        file.length -= 3;
    }
    check_utf8(&file);
    unify_line_ends(&file);
    if (length) {
        *length = file.length;
    }
    return file.bytes;
}
