#include "formats/cell.h"

#include "base/utf8.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

bool cell_is(Cell cell, const char *text)
{
    return cell.bytes && cell.length == strlen(text) && memcmp(cell.bytes, text, cell.length) == 0;
}

void cell_print(Cell cell)
{
    if (cell.bytes) {
        fwrite_unlocked(cell.bytes, 1, cell.length, stdout);
    }
}

/* Control characters are spelt out, so that a value can neither break a line nor steer the terminal. */
static void add_without_controls(Text *text, Cell cell)
{
    for (size_t at = 0; at < cell.length;) {
        uint32_t character = 0;
        size_t size = utf8_decode(cell.bytes + at, cell.length - at, &character);
        if (size == 0) {
            text_add_format(text, "\\x%02X", (unsigned char)cell.bytes[at++]);
        } else if (character == '\n' || character == '\t') {
            text_add(text, character == '\n' ? "\\n" : "\\t");
        } else if (character < ' ' || (character >= 0x7F && character < 0xA0)) {
            text_add_format(text, "\\u%04X", (unsigned)character);
        } else {
            text_add_bytes(text, cell.bytes + at, size);
        }
        at += size;
    }
}

void cell_add_printable(Text *text, ValueType type, Cell cell)
{
    if (!cell.bytes) {
        return;
    }
    if (type == TYPE_BOOLEAN && (cell_is(cell, "0") || cell_is(cell, "1"))) {
        text_add(text, cell_is(cell, "1") ? "true" : "false");
    } else if (type == TYPE_BINARY) {
        for (size_t i = 0; i < cell.length; i++) {
            text_add_format(text, "%02X", (unsigned char)cell.bytes[i]);
        }
    } else {
        add_without_controls(text, cell);
    }
}

static Cell between(const char *start, const char *end)
{
    return (Cell){start, (size_t)(end - start)};
}

/* Adds the character of the escape that follows a backslash, and returns the escape's length. */
static size_t add_escaped(Text *text, Cell escape)
{
    static const char letters[] = "tbnrf";
    size_t digit_count = escape.bytes[0] == 'U' ? 8 : 4;
    if (ascii_lower(escape.bytes[0]) == 'u' && escape.length > digit_count) {
        char digits[9] = {0};
        char encoded[UTF8_LONGEST];
        memcpy(digits, escape.bytes + 1, digit_count);
        text_add_bytes(text, encoded, utf8_encode((uint32_t)strtoul(digits, NULL, 16), encoded));
        return 1 + digit_count;
    }
    const char *letter = memchr(letters, escape.bytes[0], sizeof letters - 1);
    text_add_bytes(text, letter ? &"\t\b\n\r\f"[letter - letters] : escape.bytes, 1);
    return 1;
}

static Cell unescape(Cell cell, Text *scratch)
{
    if (!memchr(cell.bytes, '\\', cell.length)) {
        return cell;
    }
    scratch->length = 0;
    const char *end = cell.bytes + cell.length;
    for (const char *at = cell.bytes; at < end; at++) {
        if (*at == '\\' && at + 1 < end) {
            at += add_escaped(scratch, between(at + 1, end));
        } else {
            text_add_char(scratch, *at);
        }
    }
    return (Cell){text_string(scratch), scratch->length};
}

CellTerm cell_term(Cell cell, Text *scratch)
{
    const char *start = cell.bytes, *end = cell.bytes + cell.length;
    if (cell.length >= 2 && start[0] == '<') {
        return (CellTerm){TERM_IRI, .text = unescape(between(start + 1, end - 1), scratch)};
    }
    if (cell.length >= 2 && start[0] == '_') {
        return (CellTerm){TERM_BLANK, .text = between(start + 2, end)};
    }
    const char *close = cell.length >= 2 ? memrchr(start + 1, '"', cell.length - 1) : NULL;
    if (!close) {
        job_fail(scratch->job, STATE_BAD_DATA, "a cell holds no N-Triples term");
    }
    CellTerm literal = {TERM_LITERAL, .text = unescape(between(start + 1, close), scratch)};
    if (end - close > 1 && close[1] == '@') {
        literal.language = between(close + 2, end);
    } else if (end - close > (ptrdiff_t)strlen("\"^^<>")) {
        literal.datatype = between(close + strlen("\"^^<"), end - 1);
    }
    return literal;
}
