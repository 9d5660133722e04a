/* SPARQL 1.1 Query Results JSON Format. */
#include "formats/cell.h"
#include "formats/formats.h"

#include <stdio.h>
#include <string.h>

static void print_string(Cell text)
{
    putchar_unlocked('"');
    for (size_t i = 0; i < text.length; i++) {
        unsigned char byte = (unsigned char)text.bytes[i];
        if (byte == '"' || byte == '\\') {
            printf("\\%c", byte);
        } else if (byte == '\n') {
            fputs_unlocked("\\n", stdout);
        } else if (byte < ' ') {
            printf("\\u%04x", byte);
        } else {
            putchar_unlocked(byte);
        }
    }
    putchar_unlocked('"');
}

static void print_name(const Answer *answer, size_t column)
{
    const char *name = answer->translation->columns[column].name;
    print_string((Cell){name, strlen(name)});
}

static void print_member(const char *name, Cell value)
{
    if (value.bytes) {
        printf(", \"%s\": ", name);
        print_string(value);
    }
}

static void print_term(CellTerm term)
{
    static const char *const types[] = {
        [TERM_BLANK] = "bnode", [TERM_IRI] = "uri", [TERM_LITERAL] = "literal"};
    printf("{\"type\": \"%s\"", types[term.kind]);
    print_member("value", term.text);
    print_member("xml:lang", term.language);
    print_member("datatype", term.datatype);
    putchar_unlocked('}');
}

static void print_solution(const Answer *answer, const Cell *row, Text *scratch)
{
    const char *separator = "";
    putchar_unlocked('{');
    for (size_t i = 0; i < answer->variable_count; i++) {
        if (row[i].bytes) {
            fputs_unlocked(separator, stdout);
            print_name(answer, i);
            fputs_unlocked(": ", stdout);
            print_term(cell_term(row[i], scratch));
            separator = ", ";
        }
    }
    putchar_unlocked('}');
}

void print_json(Answer *answer)
{
    if (answer->translation->kind == ANSWER_BOOLEAN) {
        printf("{\"head\": {}, \"boolean\": %s}\n", read_boolean(answer) ? "true" : "false");
        return;
    }
    fputs("{\n  \"head\": {\"vars\": [", stdout);
    for (size_t i = 0; i < answer->variable_count; i++) {
        fputs(i > 0 ? ", " : "", stdout);
        print_name(answer, i);
    }
    fputs("]},\n  \"results\": {\"bindings\": [", stdout);

    Text scratch = {.job = answer->job};
    const char *separator = "\n    ";
    for (const Cell *row = next_terms(answer); row; row = next_terms(answer)) {
        fputs_unlocked(separator, stdout);
        print_solution(answer, row, &scratch);
        separator = ",\n    ";
    }
    puts("\n  ]}\n}");
}
