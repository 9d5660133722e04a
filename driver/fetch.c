/* Moving the cursor a rowset at a time, by the rules of SQLFetchScroll. */
#include "statement.h"

/* Where a rowset goes. */
typedef struct Rowset {
    size_t size;
    SQLULEN *count;
    SQLUSMALLINT *statuses;
} Rowset;

/* The row that a rowset starts at: 0 is before the first, and any other may turn out to be past the last. */
typedef struct Aim {
    uint64_t row;
    bool overlaps_start; /* it would have begun before the first row: 01S06 */
} Aim;

#define PAST_END UINT64_MAX

static uint64_t magnitude_of(SQLLEN offset)
{
    return offset < 0 ? 0 - (uint64_t)offset : (uint64_t)offset;
}

/* From row `from`, which may be one past the last. */
static Aim aim_back(uint64_t from, uint64_t distance, size_t size)
{
    if (distance < from) {
        return (Aim){from - distance, false};
    }
    return from == 1 || distance > size ? (Aim){0, false} : (Aim){1, true};
}

static Aim aim_absolute(const Cursor *cursor, SQLLEN offset, size_t size)
{
    return offset >= 0 ? (Aim){(uint64_t)offset, false}
                       : aim_back(cursor->produced + 1, magnitude_of(offset), size);
}

static Aim aim_relative(const Statement *statement, SQLLEN offset, size_t size)
{
    const Position *position = &statement->position;
    if (position->past_end) {
        return offset < 0 ? aim_absolute(&statement->cursor, offset, size) : (Aim){PAST_END, false};
    }
    if (offset >= 0) {
        return (Aim){position->first + (uint64_t)offset, false};
    }
    return position->first == 0 ? (Aim){0, false} : aim_back(position->first, magnitude_of(offset), size);
}

static Aim aim_next(const Position *position)
{
    if (position->past_end) {
        return (Aim){PAST_END, false};
    }
    return (Aim){position->first == 0 ? 1 : position->first + position->asked, false};
}

/* False after a diagnostic. */
static bool aim_scroll(Statement *statement, int orientation, SQLLEN offset, size_t size, Aim *aim)
{
    Cursor *cursor = &statement->cursor;
    if (!cursor->scrollable || orientation < SQL_FETCH_FIRST || orientation > SQL_FETCH_RELATIVE) {
        handle_fail(&statement->handle, "HY106", "%s",
                    cursor->scrollable ? "the cursor cannot move in that way"
                                       : "the cursor is forward-only: ask for a static one before executing");
        return false;
    }
    bool from_end = orientation == SQL_FETCH_LAST || (orientation == SQL_FETCH_ABSOLUTE && offset < 0);
    if (from_end && !cursor_read_all(cursor)) {
        handle_fail_with(&statement->handle, &cursor->failure);
        return false;
    }
    if (orientation == SQL_FETCH_FIRST || orientation == SQL_FETCH_LAST) {
        *aim = (Aim){from_end && cursor->produced > size ? cursor->produced - size + 1 : 1, false};
    } else if (orientation == SQL_FETCH_ABSOLUTE) {
        *aim = aim_absolute(cursor, offset, size);
    } else {
        *aim = aim_relative(statement, orientation == SQL_FETCH_PRIOR ? -(SQLLEN)size : offset, size);
    }
    return true;
}

/* Returns how many of the rows failed to convert. */
static size_t read_rowset(Statement *statement, const Rowset *rowset)
{
    Position *position = &statement->position;
    bool delivering = statement->attributes.retrieve_data == SQL_RD_ON;
    size_t failures = 0;
    cursor_start_rowset(&statement->cursor, rowset->size > 1);
    for (size_t row = 0; row < rowset->size; row++) {
        if (cursor_seek(&statement->cursor, position->first + row) != STREAM_ROW) {
            break;
        }
        SQLUSMALLINT status = delivering ? columns_deliver_row(statement, row) : SQL_ROW_SUCCESS;
        failures += status == SQL_ROW_ERROR;
        if (rowset->statuses) {
            rowset->statuses[row] = status;
        }
        position->fetched++;
    }
    return failures;
}

static SQLRETURN fetch(Statement *statement, int orientation, SQLLEN offset, Rowset rowset)
{
    Position *position = &statement->position;
    if (!statement->cursor.open) {
        return handle_fail(&statement->handle, STATE_CURSOR_STATE, "no cursor is open");
    }
    Aim aim = aim_next(position);
    if (orientation != SQL_FETCH_NEXT && !aim_scroll(statement, orientation, offset, rowset.size, &aim)) {
        return SQL_ERROR;
    }
    *position = (Position){.first = aim.row, .asked = rowset.size};
    size_t failures = aim.row > 0 ? read_rowset(statement, &rowset) : 0;
    if (statement->cursor.failed) {
        OUTPUT(rowset.count, 0);
        return handle_fail_with(&statement->handle, &statement->cursor.failure);
    }
    OUTPUT(rowset.count, position->fetched);
    for (size_t row = position->fetched; rowset.statuses && row < rowset.size; row++) {
        rowset.statuses[row] = SQL_ROW_NOROW;
    }
    if (position->fetched == 0) {
        position->past_end = aim.row > 0;
        return SQL_NO_DATA;
    }
    position->current = position->first;
    if (aim.overlaps_start) {
        handle_warn(&statement->handle, "01S06", "the rowset would have started before the first row");
    }
    /* Without statuses to say which rows failed, a warning would pass them off as good. */
    return failures == position->fetched || (failures > 0 && !rowset.statuses) ? SQL_ERROR : SQL_SUCCESS;
}

SQLRETURN statement_fetch(Statement *statement, SQLSMALLINT orientation, SQLLEN offset)
{
    return fetch(statement, orientation, offset,
                 (Rowset){statement->column_buffers->array_size, statement->columns.rows_processed_ptr,
                          statement->columns.array_status_ptr});
}

SQLRETURN statement_fetch_extended(Statement *statement, SQLUSMALLINT orientation, SQLLEN offset,
                                   SQLULEN *count, SQLUSMALLINT *statuses)
{
    return fetch(statement, orientation, offset,
                 (Rowset){statement->attributes.rowset_size, count, statuses});
}

SQLRETURN statement_set_position(Statement *statement, SQLSETPOSIROW row, SQLUSMALLINT operation,
                                 SQLUSMALLINT lock)
{
    Position *position = &statement->position;
    if (operation != SQL_POSITION || lock != SQL_LOCK_NO_CHANGE) {
        return handle_fail(&statement->handle, STATE_UNSUPPORTED,
                           "SQLSetPos only positions: rows are read-only");
    }
    if (position->current == 0) {
        return handle_fail(&statement->handle, STATE_CURSOR_STATE, "the cursor is not on a rowset");
    }
    if (row < 1 || row > position->fetched) {
        return handle_fail(&statement->handle, row > position->asked ? "HY107" : "HY109",
                           "the rowset has rows 1 to %zu", position->fetched);
    }
    position->current = position->first + row - 1;
    position->column = 0;
    return SQL_SUCCESS;
}

/* A static cursor's rows can be counted. The others' are not known until they have all gone by. */
SQLRETURN statement_count_rows(Statement *statement, SQLLEN *count)
{
    Cursor *cursor = &statement->cursor;
    if (cursor->scrollable && !cursor_read_all(cursor)) {
        return handle_fail_with(&statement->handle, &cursor->failure);
    }
    OUTPUT(count, cursor->scrollable ? (SQLLEN)cursor->produced : -1);
    return SQL_SUCCESS;
}
