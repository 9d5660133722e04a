#include "cursor.h"

#include <string.h>

void cursor_open_local(Cursor *cursor, const Cell *cells, size_t width, size_t row_count)
{
    cursor->open = true;
    cursor->width = width;
    cursor->local = cells;
    cursor->produced = cursor->max_rows > 0 && cursor->max_rows < row_count ? cursor->max_rows : row_count;
}

bool cursor_open(Cursor *cursor, const Translation *translation, Backend *backend, Interrupt interrupt,
                 Error *error)
{
    if (!backend_check_schema(backend, &translation->reliance, interrupt, error)) {
        return false;
    }
    size_t cell_count = translation->local ? translation->lines.count : translation->column_count;
    Cell *cells = arena_alloc(&cursor->arena, (cell_count + 1) * sizeof *cells);
    if (!cells) {
        return error_set(error, STATE_NO_MEMORY, "out of memory");
    }
    if (translation->local) {
        FOR_EACH (line, translation->lines) {
            cells[line_at] = (Cell){line, strlen(line)};
        }
        cursor_open_local(cursor, cells, translation->column_count, cell_count);
        return true;
    }
    StreamRequest request = {translation->sql, translation->fetched_types, translation->fetched_count,
                             interrupt,        translation->look_up,       translation->keys};
    cursor->stream = backend_open(backend, &request, error);
    cursor->open = cursor->stream != NULL;
    cursor->translation = translation;
    cursor->interrupt = interrupt;
    cursor->width = translation->column_count;
    cursor->made = cells;
    cursor->keeping = cursor->store.may_spill = cursor->scrollable;
    return cursor->open;
}

static void close_stream(Cursor *cursor)
{
    if (cursor->stream) {
        stream_close(cursor->stream);
        cursor->stream = NULL;
    }
}

void cursor_close(Cursor *cursor)
{
    close_stream(cursor);
    row_buffer_free(&cursor->buffer);
    row_store_free(&cursor->store);
    arena_free(&cursor->arena);
    *cursor = (Cursor){0};
}

void cursor_heed_interrupt(Cursor *cursor)
{
    if (cursor->stream && cursor->interrupt.check(cursor->interrupt.context, &cursor->failure)) {
        close_stream(cursor);
        cursor->failed = true;
    }
}

void cursor_start_rowset(Cursor *cursor, bool keep)
{
    if (!cursor->scrollable && (keep || cursor->keeping)) {
        row_store_clear(&cursor->store);
        cursor->keeping = keep;
        cursor->dropped = cursor->produced;
    }
}

static StreamStep make_next_row(Cursor *cursor)
{
    Error *error = &cursor->failure;
    if (cursor->max_rows > 0 && cursor->produced == cursor->max_rows) {
        return STREAM_END;
    }
    /* The backend polls only when it has to wait. */
    if (cursor->interrupt.check(cursor->interrupt.context, error)) {
        return STREAM_FAILED;
    }
    const Cell *fetched = NULL;
    StreamStep step = stream_next(cursor->stream, &fetched, error);
    if (step == STREAM_ROW &&
        (!translation_make_row(cursor->translation, fetched, cursor->made, &cursor->buffer, error) ||
         (cursor->keeping && !row_store_add(&cursor->store, cursor->made, cursor->width, error)))) {
        return STREAM_FAILED;
    }
    return step;
}

static StreamStep stream_to(Cursor *cursor, uint64_t number)
{
    cursor->row_number = 0;
    while (cursor->produced < number) {
        StreamStep step = cursor->stream ? make_next_row(cursor) : STREAM_END;
        if (step != STREAM_ROW) {
            close_stream(cursor);
            cursor->failed = step == STREAM_FAILED;
            return step;
        }
        cursor->produced++;
    }
    return STREAM_ROW;
}

StreamStep cursor_seek(Cursor *cursor, uint64_t number)
{
    if (cursor->failed) {
        return STREAM_FAILED;
    }
    if (number > cursor->produced) {
        StreamStep step = stream_to(cursor, number);
        if (step != STREAM_ROW) {
            return step;
        }
    } else if (!cursor->local && number != cursor->row_number &&
               !row_store_get(&cursor->store, number - cursor->dropped - 1, cursor->made, cursor->width,
                              &cursor->failure)) {
        close_stream(cursor);
        cursor->failed = true;
        return STREAM_FAILED;
    }
    cursor->row = cursor->local ? cursor->local + (number - 1) * cursor->width : cursor->made;
    cursor->row_number = number;
    return STREAM_ROW;
}

bool cursor_read_all(Cursor *cursor)
{
    return cursor_seek(cursor, UINT64_MAX) != STREAM_FAILED;
}
