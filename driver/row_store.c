#include "row_store.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { SPILL_BYTES = 4 << 20 };

#define NULL_LENGTH SIZE_MAX

static bool fail_on_file(Error *error, const char *action)
{
    char reason[128];
    return error_set(error, STATE_GENERAL, "cannot %s the static cursor's temporary file (see TMPDIR): %s",
                     action, strerror_r(errno, reason, sizeof reason));
}

/* Room for `size` more bytes at the end, or NULL. */
static char *tape_extend(Tape *tape, size_t size, Error *error)
{
    if (size >= tape->capacity - tape->length) {
        size_t capacity = tape->length * 2 + size + 1024;
        char *tail = realloc(tape->tail, capacity);
        if (!tail) {
            error_set(error, STATE_NO_MEMORY, "out of memory");
            return NULL;
        }
        tape->tail = tail;
        tape->capacity = capacity;
    }
    tape->length += size;
    return tape->tail + tape->length - size;
}

static int open_nameless_file(void)
{
    const char *folder = secure_getenv("TMPDIR");
    char path[PATH_MAX];
    (void)snprintf(path, sizeof path, "%s/sparqlodbc-XXXXXX", folder && *folder ? folder : "/tmp");
    int file = mkostemp(path, O_CLOEXEC);
    if (file >= 0) {
        unlink(path);
    }
    return file;
}

/* The whole tail goes at once, so that no row is ever half in the file. */
static bool tape_spill(Tape *tape, Error *error)
{
    if (tape->length < SPILL_BYTES) {
        return true;
    }
    int file = tape->filed > 0 ? tape->file : open_nameless_file();
    if (file < 0) {
        return fail_on_file(error, "create");
    }
    for (size_t done = 0; done < tape->length;) {
        ssize_t written = write(file, tape->tail + done, tape->length - done);
        if (written < 0 && errno != EINTR) {
            fail_on_file(error, "write");
            if (tape->filed == 0) {
                close(file);
            }
            return false;
        }
        done += written > 0 ? (size_t)written : 0;
    }
    tape->file = file;
    tape->filed += tape->length;
    tape->length = 0;
    return true;
}

/* The bytes where they are in memory, or else read into `scratch`. NULL on failure. */
static const char *tape_read(const Tape *tape, uint64_t offset, size_t size, Tape *scratch, Error *error)
{
    if (offset >= tape->filed) {
        return tape->tail + (offset - tape->filed);
    }
    scratch->length = 0;
    char *bytes = tape_extend(scratch, size, error);
    for (size_t done = 0; bytes && done < size;) {
        ssize_t got = pread(tape->file, bytes + done, size - done, (off_t)(offset + done));
        if (got == 0 || (got < 0 && errno != EINTR)) {
            fail_on_file(error, "read");
            return NULL;
        }
        done += got > 0 ? (size_t)got : 0;
    }
    return bytes;
}

static void tape_free(Tape *tape)
{
    if (tape->filed > 0) {
        close(tape->file);
    }
    free(tape->tail);
}

bool row_store_add(RowStore *store, const Cell *cells, size_t width, Error *error)
{
    size_t size = width * sizeof(size_t);
    for (size_t i = 0; i < width; i++) {
        size += cells[i].bytes ? cells[i].length : 0;
    }
    char *out = tape_extend(&store->rows, size, error);
    char *end_out = out ? tape_extend(&store->ends, sizeof(uint64_t), error) : NULL;
    if (!end_out) {
        return false;
    }
    for (size_t i = 0; i < width; i++) {
        size_t length = cells[i].bytes ? cells[i].length : NULL_LENGTH;
        out = mempcpy(out, &length, sizeof length);
        out = cells[i].bytes ? mempcpy(out, cells[i].bytes, length) : out;
    }
    uint64_t end = store->rows.filed + store->rows.length;
    memcpy(end_out, &end, sizeof end);
    store->count++;
    return !store->may_spill || (tape_spill(&store->rows, error) && tape_spill(&store->ends, error));
}

static bool read_end(RowStore *store, uint64_t index, uint64_t *end, Error *error)
{
    const char *bytes = tape_read(&store->ends, index * sizeof *end, sizeof *end, &store->read, error);
    if (bytes) {
        memcpy(end, bytes, sizeof *end);
    }
    return bytes;
}

bool row_store_get(RowStore *store, uint64_t index, Cell *cells, size_t width, Error *error)
{
    uint64_t start = 0;
    uint64_t end = 0;
    if ((index > 0 && !read_end(store, index - 1, &start, error)) || !read_end(store, index, &end, error)) {
        return false;
    }
    const char *at = tape_read(&store->rows, start, (size_t)(end - start), &store->read, error);
    for (size_t i = 0; at && i < width; i++) {
        size_t length = 0;
        memcpy(&length, at, sizeof length);
        at += sizeof length;
        cells[i] = length == NULL_LENGTH ? (Cell){NULL, 0} : (Cell){at, length};
        at += cells[i].length;
    }
    return at;
}

void row_store_clear(RowStore *store)
{
    store->count = store->rows.length = store->ends.length = 0;
}

void row_store_free(RowStore *store)
{
    tape_free(&store->rows);
    tape_free(&store->ends);
    tape_free(&store->read);
    *store = (RowStore){0};
}
