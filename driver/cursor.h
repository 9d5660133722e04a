/* The rows of a result, by number, whether they stream from the database or were made here. */
#ifndef DRIVER_CURSOR_H
#define DRIVER_CURSOR_H

#include "backend/backend.h"
#include "row_store.h"

/* A cursor of zeros is closed. */
typedef struct Cursor {
    bool open, scrollable;
    size_t width;
    uint64_t max_rows; /* 0 for all */
    Arena arena;       /* for `made`, and for local rows */

    /* The rows come from a stream, which is closed as soon as it ends, or else from `local`. */
    const Translation *translation;
    Stream *stream;
    Interrupt interrupt;
    RowBuffer buffer;
    const Cell *local;

    uint64_t produced; /* the rows seen so far: all of them, once there is no stream */
    Cell *made;
    const Cell *row; /* the one that was last sought */
    uint64_t row_number;

    bool keeping; /* streamed rows go into the store, whose first is row `dropped` + 1 */
    uint64_t dropped;
    RowStore store;

    bool failed; /* it stays failed, so that a broken result never looks like a short one */
    Error failure;
} Cursor;

/* Set `scrollable` and `max_rows` first. The translation must outlive the cursor. On failure the caller
 * closes the cursor. */
bool cursor_open(Cursor *cursor, const Translation *translation, Backend *backend, Interrupt interrupt,
                 Error *error);

/* The cells, row after row, may be in the cursor's arena. */
void cursor_open_local(Cursor *cursor, const Cell *cells, size_t width, size_t row_count);

void cursor_close(Cursor *cursor);

/* Stops the database's work, if there is any left and the interrupt has fired. The cursor then fails. */
void cursor_heed_interrupt(Cursor *cursor);

/* Lets a forward-only cursor forget its rows so far. With `keep`, the next ones can be sought again. */
void cursor_start_rowset(Cursor *cursor, bool keep);

/* Makes row `number`, counting from 1, the cursor's `row`. After STREAM_FAILED, `failure` says why. */
StreamStep cursor_seek(Cursor *cursor, uint64_t number);

/* Reads a scrollable cursor to its end, so that `produced` counts all its rows. */
bool cursor_read_all(Cursor *cursor);

#endif
