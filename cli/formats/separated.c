/* SPARQL 1.1 Query Results CSV and TSV Formats. */
#include "formats/cell.h"
#include "formats/formats.h"

#include <stdio.h>
#include <string.h>

static bool needs_quotes(Cell field)
{
    for (size_t i = 0; i < field.length; i++) {
        char byte = field.bytes[i];
        if (byte == '"' || byte == ',' || byte == '\n' || byte == '\r') {
            return true;
        }
    }
    return false;
}

static void print_csv_field(Cell field)
{
    if (!needs_quotes(field)) {
        cell_print(field);
        return;
    }
    putchar_unlocked('"');
    for (size_t i = 0; i < field.length; i++) {
        if (field.bytes[i] == '"') {
            putchar_unlocked('"');
        }
        putchar_unlocked(field.bytes[i]);
    }
    putchar_unlocked('"');
}

static void print_csv_term(Cell cell, Text *scratch)
{
    if (cell.bytes) {
        CellTerm term = cell_term(cell, scratch);
        print_csv_field(term.kind == TERM_BLANK ? cell : term.text);
    }
}

void print_csv(Answer *answer)
{
    const Translation *translation = answer->translation;
    for (size_t i = 0; i < answer->variable_count; i++) {
        const char *name = translation->columns[i].name;
        fputs_unlocked(i > 0 ? "," : "", stdout);
        print_csv_field((Cell){name, strlen(name)});
    }
    fputs_unlocked("\r\n", stdout);

    Text scratch = {.job = answer->job};
    for (const Cell *row = next_terms(answer); row; row = next_terms(answer)) {
        for (size_t i = 0; i < answer->variable_count; i++) {
            fputs_unlocked(i > 0 ? "," : "", stdout);
            print_csv_term(row[i], &scratch);
        }
        fputs_unlocked("\r\n", stdout);
    }
}

/* N-Triples allows a bare tab in a literal; TSV does not. */
static void print_tsv_term(Cell cell)
{
    for (size_t i = 0; cell.bytes && i < cell.length; i++) {
        if (cell.bytes[i] == '\t') {
            fputs_unlocked("\\t", stdout);
        } else {
            putchar_unlocked(cell.bytes[i]);
        }
    }
}

void print_tsv(Answer *answer)
{
    for (size_t i = 0; i < answer->variable_count; i++) {
        printf("%s?%s", i > 0 ? "\t" : "", answer->translation->columns[i].name);
    }
    putchar_unlocked('\n');

    for (const Cell *row = next_terms(answer); row; row = next_terms(answer)) {
        for (size_t i = 0; i < answer->variable_count; i++) {
            fputs_unlocked(i > 0 ? "\t" : "", stdout);
            print_tsv_term(row[i]);
        }
        putchar_unlocked('\n');
    }
}
