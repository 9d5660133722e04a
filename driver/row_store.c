#include "row_store.h"

#include "backend/spool.h"

#include <errno.h>
#include <unistd.h>

enum { SPILL_BYTES = 4 << 20 };

static bool fail_on_file(Error *error, const char *action)
{
    char reason[128];
    return error_set(error, STATE_GENERAL, "cannot %s the static cursor's temporary file (see TMPDIR): %s",
                     action, strerror_r(errno, reason, sizeof reason));
}

static bool make_room(Packet *packet, size_t size, Error *error)
{
    return size < packet->capacity - packet->length || packet_grow(packet, size, error);
}

static uint64_t tape_length(const Tape *tape)
{
    return tape->filed + tape->tail.length;
}

/* The whole tail goes at once, so that no row is ever half in the file. */
static bool tape_spill(Tape *tape, Error *error)
{
    if (tape->tail.length < SPILL_BYTES) {
        return true;
    }
    int file = tape->filed > 0 ? tape->file : open_nameless_file();
    if (file < 0) {
        return fail_on_file(error, "create");
    }
    for (size_t done = 0; done < tape->tail.length;) {
        ssize_t written = write(file, tape->tail.bytes + done, tape->tail.length - done);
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
    tape->filed += tape->tail.length;
    tape->tail.length = 0;
    return true;
}

/* The bytes where they are in memory, or else read into `scratch`. NULL on failure. */
static char *tape_read(const Tape *tape, uint64_t offset, size_t size, Packet *scratch, Error *error)
{
    if (offset >= tape->filed) {
        return tape->tail.bytes + (offset - tape->filed);
    }
    char *bytes = make_room(scratch, size, error) ? scratch->bytes : NULL;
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
    packet_free(&tape->tail);
}

bool row_store_add(RowStore *store, const Cell *cells, size_t width, Error *error)
{
    for (size_t i = 0; i < width; i++) {
        if (!packet_add(&store->rows.tail, cells[i].bytes, cells[i].length, error)) {
            return false;
        }
    }
    uint64_t end = tape_length(&store->rows);
    Packet *ends = &store->ends.tail;
    if (!make_room(ends, sizeof end, error)) {
        return false;
    }
    memcpy(ends->bytes + ends->length, &end, sizeof end);
    ends->length += sizeof end;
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
    Packet row = {.bytes = tape_read(&store->rows, start, (size_t)(end - start), &store->read, error)};
    if (row.bytes) {
        packet_unpack(&row, 0, cells, width);
    }
    return row.bytes;
}

void row_store_clear(RowStore *store)
{
    store->count = store->rows.tail.length = store->ends.tail.length = 0;
}

void row_store_free(RowStore *store)
{
    tape_free(&store->rows);
    tape_free(&store->ends);
    packet_free(&store->read);
    *store = (RowStore){0};
}
