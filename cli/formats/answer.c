/* Reading an answer as RDF terms. */
#include "formats/cell.h"
#include "formats/formats.h"
#include "results/cell.h"

#include <string.h>

static void add_quoted(Text *text, Cell lexical)
{
    static const char special[] = "\"\\\n\r";
    text_add_char(text, '"');
    for (size_t i = 0; i < lexical.length; i++) {
        const char *found = memchr(special, lexical.bytes[i], sizeof special - 1);
        if (found) {
            text_add_char(text, '\\');
        }
        text_add_bytes(text, found ? &"\"\\nr"[found - special] : &lexical.bytes[i], 1);
    }
    text_add_char(text, '"');
}

static Cell natural_literal(Answer *answer, size_t column, Cell value)
{
    const ResultColumn *described = &answer->translation->columns[column];
    size_t room = cell_room(value, 0);
    if (room > answer->room_size) {
        answer->room_size = 2 * room;
        answer->room = job_alloc(answer->job, answer->room_size, 1);
    }
    Cell lexical = cell_lexical(value, described->type, answer->room);
    if (!lexical.bytes) {
        cell_refuse(answer->job->error, described->name, value, described->type);
        job_rethrow(answer->job);
    }
    Text *text = &answer->literals[column];
    text->job = answer->job;
    text->length = 0;
    add_quoted(text, lexical);
    if (described->type != TYPE_TEXT) {
        text_add_format(text, "^^<%s>", type_datatype(described->type));
    }
    return (Cell){text->bytes, text->length};
}

const Cell *next_terms(Answer *answer)
{
    const Cell *row = rows_next(answer->rows);
    if (!row || answer->translation->kind != ANSWER_TABLE) {
        return row;
    }
    size_t count = answer->translation->column_count;
    if (!answer->terms) {
        answer->terms = NEW_ARRAY(answer->job, Cell, count);
        answer->literals = NEW_ARRAY(answer->job, Text, count);
    }
    for (size_t i = 0; i < count; i++) {
        answer->terms[i] = row[i].bytes ? natural_literal(answer, i, row[i]) : row[i];
    }
    return answer->terms;
}

bool read_boolean(Answer *answer)
{
    Text scratch = {.job = answer->job};
    const Cell *row = next_terms(answer);
    return row && row->bytes && cell_is(cell_term(*row, &scratch).text, "true");
}
