/* A table for people to read. The first rows are held back to measure the columns; the rest stream. */
#include "base/utf8.h"
#include "formats/cell.h"
#include "formats/formats.h"

#include <stdio.h>
#include <string.h>
#include <utf8proc.h>

enum {
    MEASURED_ROWS = 1000,
    MEASURED_BYTES = 1 << 20,
    WIDEST_COLUMN = 80, /* a longer value is printed whole, and pushes the rest of its row aside */
};

typedef struct Layout {
    Job *job;
    const ResultColumn *columns;
    size_t count;
    size_t *widths;
} Layout;

static Cell show_cell(Text *scratch, ValueType type, Cell cell)
{
    scratch->length = 0;
    cell_add_printable(scratch, type, cell);
    return (Cell){text_string(scratch), scratch->length};
}

static size_t display_width(Cell shown)
{
    size_t width = 0;
    for (size_t at = 0; at < shown.length;) {
        uint32_t character = 0;
        at += utf8_decode(shown.bytes + at, shown.length - at, &character);
        width += (size_t)utf8proc_charwidth((utf8proc_int32_t)character);
    }
    return width;
}

/* Widens the column for a cell, and returns a lasting copy. */
static Cell hold(Layout *layout, size_t column, Cell shown)
{
    size_t width = display_width(shown);
    if (width > layout->widths[column]) {
        layout->widths[column] = width < WIDEST_COLUMN ? width : WIDEST_COLUMN;
    }
    return (Cell){string_slice(layout->job, shown.bytes, shown.length), shown.length};
}

static void print_repeated(char character, size_t count)
{
    while (count-- > 0) {
        putchar_unlocked(character);
    }
}

static void print_cell(const Layout *layout, size_t column, Cell shown)
{
    ValueType type = layout->columns[column].type;
    bool is_number = type == TYPE_INTEGER || type == TYPE_DECIMAL || type == TYPE_DOUBLE;
    size_t width = display_width(shown);
    size_t padding = width < layout->widths[column] ? layout->widths[column] - width : 0;
    bool is_last = column + 1 == layout->count;
    if (column > 0) {
        fputs_unlocked(is_last && shown.length == 0 ? " |" : " | ", stdout);
    }
    print_repeated(' ', is_number && shown.length > 0 ? padding : 0);
    cell_print(shown);
    if (is_last) {
        putchar_unlocked('\n');
    } else {
        print_repeated(' ', is_number && shown.length > 0 ? 0 : padding);
    }
}

static void print_rule(const Layout *layout)
{
    for (size_t i = 0; i < layout->count; i++) {
        fputs(i > 0 ? "-+-" : "", stdout);
        print_repeated('-', layout->widths[i]);
    }
    putchar('\n');
}

void print_table(Answer *answer)
{
    Job *job = answer->job;
    size_t count = answer->translation->column_count;
    const ResultColumn *columns = answer->translation->columns;
    Layout layout = {job, columns, count, NEW_ARRAY(job, size_t, count)};
    Text scratch = {.job = job};

    VECTOR(Cell) held = {0};
    for (size_t i = 0; i < count; i++) {
        Cell name = {columns[i].name, strlen(columns[i].name)};
        PUSH(job, held, hold(&layout, i, show_cell(&scratch, TYPE_TEXT, name)));
    }
    size_t row_count = 0, bytes = 0;
    const Cell *row = rows_next(answer->rows);
    for (; row && row_count < MEASURED_ROWS && bytes < MEASURED_BYTES; row = rows_next(answer->rows)) {
        for (size_t i = 0; i < count; i++) {
            PUSH(job, held, hold(&layout, i, show_cell(&scratch, columns[i].type, row[i])));
            bytes += scratch.length;
        }
        row_count++;
    }

    FOR_EACH (shown, held) {
        print_cell(&layout, shown_at % count, shown);
        if (shown_at + 1 == count) {
            print_rule(&layout);
        }
    }
    for (; row; row = rows_next(answer->rows)) {
        for (size_t i = 0; i < count; i++) {
            print_cell(&layout, i, show_cell(&scratch, columns[i].type, row[i]));
        }
        row_count++;
    }
    printf("(%zu row%s)\n", row_count, row_count == 1 ? "" : "s");
}
