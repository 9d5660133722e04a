/* The work done for each row. */
#include "base/text.h"
#include "rdf/iri.h"
#include "rdf/numeral.h"
#include "results/cell.h"
#include "results/shape.h"

#include <stdlib.h>
#include <string.h>

enum { LONGEST_ESCAPE = 6, LONGEST_INDEX = 9, FIRST_CAPACITY = 8192 };

/* Cells point into the buffer, so it cannot move under them: a row that does not fit starts again. */
typedef struct Row {
    const Recipe *recipe;
    const Cell *fetched;
    size_t column;
    char *next, *end; /* the free part of the buffer */
    size_t lacking;   /* what was asked for and not there */
    Error *error;
} Row;

static bool has_room(Row *row, size_t size)
{
    row->lacking = size > (size_t)(row->end - row->next) ? size : 0;
    return row->lacking == 0;
}

static char *append(char *out, Cell cell)
{
    return mempcpy(out, cell.bytes, cell.length);
}

/* Keeps what has been written up to `end`. */
static Cell keep(Row *row, char *end)
{
    Cell cell = {row->next, (size_t)(end - row->next)};
    row->next = end;
    return cell;
}

static const char *column_name(const Row *row)
{
    return row->recipe->columns[row->column].name;
}

static Cell slot_cell(const Row *row, const Slot *slot)
{
    return slot->is_fetched ? row->fetched[slot->index] : slot->constant;
}

/* Takes what a conversion made of `source`. */
static bool accept_converted(Row *row, Cell source, ValueType type, const Cell *converted)
{
    if (converted->bytes == row->next) {
        row->next += converted->length;
    }
    return converted->bytes || cell_refuse(row->error, column_name(row), source, type);
}

static bool make_lexical(Row *row, const Slot *slot, Cell *lexical)
{
    Cell source = slot_cell(row, slot);
    if (slot->type != TYPE_TEXT && !has_room(row, cell_room(source, 1))) {
        return false;
    }
    *lexical = cell_lexical(source, slot->type, row->next);
    return accept_converted(row, source, slot->type, lexical);
}

/* A slot's lexical form is made beyond where its encoding could reach. */
static bool spell_template(Row *row, const Shape *shape, Cell *text)
{
    size_t size = shape->base.length + shape->pieces[0].length;
    size_t scratch = 0;
    for (size_t i = 0; i < shape->slot_count; i++) {
        Cell source = slot_cell(row, &shape->slots[i]);
        size_t room = shape->slots[i].type == TYPE_TEXT ? source.length : cell_room(source, 1);
        size += (3 * room) + shape->pieces[i + 1].length;
        scratch += room;
    }
    if (!has_room(row, size + scratch)) {
        return false;
    }
    char *start = shape->base.bytes ? append(row->next, shape->base) : row->next;
    char *out = append(start, shape->pieces[0]);
    for (size_t i = 0; i < shape->slot_count; i++) {
        const Slot *slot = &shape->slots[i];
        Cell value = cell_lexical(slot_cell(row, slot), slot->type, row->next + size);
        if (!value.bytes) {
            return cell_refuse(row->error, column_name(row), slot_cell(row, slot), slot->type);
        }
        bool encodes = shape->encoded && slot->type != TYPE_INTEGER;
        out = encodes ? out + iri_encode_into(out, value.bytes, value.length) : append(out, value);
        out = append(out, shape->pieces[i + 1]);
    }
    if (shape->base.bytes && iri_has_scheme(start, (size_t)(out - start))) {
        row->next = start;
    }
    *text = keep(row, out);
    return true;
}

/* The IRI, the label or the lexical form. */
static bool make_text(Row *row, const Shape *shape, Cell *text)
{
    if (!(shape->pieces ? spell_template(row, shape, text) : make_lexical(row, shape->slots, text))) {
        return false;
    }
    return !shape->checks_iri || iri_is_valid(text->bytes, text->length) ||
           cell_refuse_as(row->error, STATE_BAD_DATA, column_name(row), *text, "IRI");
}

/* Whether the slot holds its value in the form of a result already, which spares printing a double. */
static bool is_ready(const Row *row, const Slot *slot)
{
    Cell cell = slot_cell(row, slot);
    Numeral numeral;
    return slot->type == TYPE_BINARY ||
           (slot->type == TYPE_DOUBLE && slot->is_fetched && row->recipe->has_plain_doubles &&
            numeral_parse(cell.bytes, cell.length, &numeral));
}

static bool make_value(Row *row, const Shape *shape, Cell *result)
{
    ValueType type = row->recipe->columns[row->column].type;
    size_t places = row->recipe->makers[row->column].places;
    Cell source = slot_cell(row, shape->slots);
    if (shape->pieces && !spell_template(row, shape, &source)) {
        return false;
    }
    if (!shape->pieces && type == shape->slots->type && is_ready(row, shape->slots)) {
        *result = source;
        return true;
    }
    if (!has_room(row, cell_room(source, places))) {
        return false;
    }
    *result = cell_value(source, type, places, row->next);
    return accept_converted(row, source, type, result);
}

/* Any text becomes a label of its own: all but letters and digits are written _XX, and no text at all as _.
 */
static bool write_blank(Row *row, Cell *term)
{
    if (!has_room(row, (3 * term->length) + 3)) {
        return false;
    }
    char *out = append(row->next, (Cell){"_:_", term->length > 0 ? 2 : 3});
    for (size_t i = 0; i < term->length; i++) {
        unsigned char byte = (unsigned char)term->bytes[i];
        if (ascii_is_letter(byte) || ascii_is_digit(byte)) {
            *out++ = (char)byte;
        } else {
            *out++ = '_';
            *out++ = ascii_hex_digit(byte >> 4);
            *out++ = ascii_hex_digit(byte);
        }
    }
    *term = keep(row, out);
    return true;
}

static char *append_iri(char *out, Cell iri)
{
    *out++ = '<';
    out = append(out, iri);
    *out++ = '>';
    return out;
}

static char *append_quoted(char *out, Cell text)
{
    static const char letters[' '] = {['\b'] = 'b', ['\t'] = 't', ['\n'] = 'n', ['\f'] = 'f', ['\r'] = 'r'};
    *out++ = '"';
    for (size_t i = 0; i < text.length; i++) {
        unsigned char byte = (unsigned char)text.bytes[i];
        if (byte >= ' ' && byte != 0x7F) {
            *out = '\\';
            out += byte == '"' || byte == '\\';
            *out++ = (char)byte;
        } else if (byte < ' ' && letters[byte]) {
            *out++ = '\\';
            *out++ = letters[byte];
        } else {
            out = stpcpy(out, "\\u00");
            *out++ = ascii_hex_digit(byte >> 4);
            *out++ = ascii_hex_digit(byte);
        }
    }
    *out++ = '"';
    return out;
}

/* [a-zA-Z]+ ( '-' [a-zA-Z0-9]+ )* */
static bool is_language_tag(Cell tag)
{
    bool in_first_part = true;
    char previous = '-';
    for (size_t i = 0; i < tag.length; previous = tag.bytes[i++]) {
        char byte = tag.bytes[i];
        if (byte == '-' ? previous == '-'
                        : !ascii_is_letter(byte) && (in_first_part || !ascii_is_digit(byte))) {
            return false;
        }
        in_first_part = in_first_part && byte != '-';
    }
    return previous != '-';
}

static bool write_literal(Row *row, const Shape *shape, Cell *term)
{
    Cell language = shape->language ? slot_cell(row, shape->language) : (Cell){0};
    if (!has_room(row, (LONGEST_ESCAPE * term->length) + language.length + shape->datatype.length +
                           strlen("\"\"^^<>"))) {
        return false;
    }
    char *out = append_quoted(row->next, *term);
    if (language.bytes) {
        if (!is_language_tag(language)) {
            return cell_refuse_as(row->error, STATE_BAD_DATA, column_name(row), language, "language tag");
        }
        out = append(stpcpy(out, "@"), language);
    } else if (shape->datatype.length > 0) {
        out = append_iri(stpcpy(out, "^^"), shape->datatype);
    }
    *term = keep(row, out);
    return true;
}

static bool make_term(Row *row, const Shape *shape, Cell *result)
{
    if (!make_text(row, shape, result)) {
        return false;
    }
    if (shape->kind == TERM_BLANK) {
        return write_blank(row, result);
    }
    if (row->recipe->style == TERMS_VALUES) {
        return true;
    }
    if (shape->kind == TERM_LITERAL) {
        return write_literal(row, shape, result);
    }
    if (!has_room(row, result->length + 2)) {
        return false;
    }
    *result = keep(row, append_iri(row->next, *result));
    return true;
}

/* An index past the maker's shapes means that the variable is unbound. */
static bool choose_shape(Row *row, const Maker *maker, size_t *index)
{
    Cell choice = slot_cell(row, maker->selector);
    if (choice.bytes && !make_lexical(row, maker->selector, &choice)) {
        return false;
    }
    if (maker->selector->type == TYPE_BOOLEAN) {
        *index = choice.bytes && *choice.bytes == 't' ? 0 : SIZE_MAX;
        return true;
    }
    *index = choice.bytes && choice.length <= LONGEST_INDEX && *choice.bytes != '-' ? 0 : SIZE_MAX;
    for (size_t i = 0; *index != SIZE_MAX && i < choice.length; i++) {
        *index = (*index * 10) + (size_t)(choice.bytes[i] - '0');
    }
    return true;
}

static bool has_all_values(const Row *row, const Shape *shape)
{
    for (size_t i = 0; i < shape->slot_count; i++) {
        if (!slot_cell(row, &shape->slots[i]).bytes) {
            return false;
        }
    }
    return !shape->language || slot_cell(row, shape->language).bytes;
}

static bool make_cell(Row *row, Cell *result)
{
    const Maker *maker = &row->recipe->makers[row->column];
    size_t index = 0;
    if (maker->selector && !choose_shape(row, maker, &index)) {
        return false;
    }
    const Shape *shape = index < maker->shape_count ? maker->shapes[index] : NULL;
    if (!shape || !has_all_values(row, shape)) {
        *result = (Cell){0};
        return true;
    }
    bool is_text = row->recipe->columns[row->column].type == TYPE_TEXT;
    return is_text ? make_term(row, shape, result) : make_value(row, shape, result);
}

static void grow(RowBuffer *buffer, size_t more)
{
    size_t capacity = (2 * buffer->capacity) + more;
    free(buffer->bytes);
    buffer->bytes = malloc(capacity);
    buffer->capacity = buffer->bytes ? capacity : 0;
}

bool recipe_make_row(const Recipe *recipe, const Cell *fetched, Cell *result, RowBuffer *buffer, Error *error)
{
    if (!buffer->bytes) {
        grow(buffer, FIRST_CAPACITY);
    }
    while (buffer->bytes) {
        Row row = {recipe, fetched, .next = buffer->bytes, .end = buffer->bytes + buffer->capacity,
                   .error = error};
        while (row.column < recipe->count && make_cell(&row, &result[row.column])) {
            row.column++;
        }
        if (row.lacking == 0) {
            return row.column == recipe->count;
        }
        grow(buffer, row.lacking);
    }
    return error_set(error, STATE_NO_MEMORY, "out of memory");
}

void row_buffer_free(RowBuffer *buffer)
{
    free(buffer->bytes);
    *buffer = (RowBuffer){0};
}
