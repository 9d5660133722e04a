/* SPARQL Query Results XML Format. */
#include "base/utf8.h"
#include "formats/cell.h"
#include "formats/formats.h"

#include <stdio.h>
#include <string.h>

static const char *entity_for(uint32_t character)
{
    switch (character) {
    case '<':
        return "&lt;";
    case '>':
        return "&gt;";
    case '&':
        return "&amp;";
    case '"':
        return "&quot;";
    case '\t': /* a parser would normalise these three */
        return "&#9;";
    case '\n':
        return "&#10;";
    case '\r':
        return "&#13;";
    default:
        return NULL;
    }
}

static void print_escaped(Job *job, Cell text)
{
    size_t size = 0;
    for (size_t at = 0; at < text.length; at += size) {
        uint32_t character = 0;
        size = utf8_decode(text.bytes + at, text.length - at, &character);
        const char *entity = entity_for(character);
        if (size == 0) {
            job_fail(job, STATE_BAD_DATA, "a value is not UTF-8");
        } else if (entity) {
            fputs_unlocked(entity, stdout);
        } else if (character < ' ' || character == 0xFFFE || character == 0xFFFF) {
            job_fail(job, STATE_BAD_DATA, "a value holds U+%04X, which XML cannot; use --format json",
                     (unsigned)character);
        } else {
            cell_print((Cell){text.bytes + at, size});
        }
    }
}

static void print_attribute(Job *job, const char *name, Cell value)
{
    if (value.bytes) {
        printf(" %s=\"", name);
        print_escaped(job, value);
        putchar_unlocked('"');
    }
}

static void print_name(const Answer *answer, size_t column)
{
    const char *name = answer->translation->columns[column].name;
    print_attribute(answer->job, "name", (Cell){name, strlen(name)});
}

static void print_term(Job *job, CellTerm term)
{
    static const char *const tags[] = {
        [TERM_BLANK] = "bnode", [TERM_IRI] = "uri", [TERM_LITERAL] = "literal"};
    printf("<%s", tags[term.kind]);
    print_attribute(job, "xml:lang", term.language);
    print_attribute(job, "datatype", term.datatype);
    putchar_unlocked('>');
    print_escaped(job, term.text);
    printf("</%s>", tags[term.kind]);
}

static void print_solution(const Answer *answer, const Cell *row, Text *scratch)
{
    puts("    <result>");
    for (size_t i = 0; i < answer->variable_count; i++) {
        if (row[i].bytes) {
            fputs_unlocked("      <binding", stdout);
            print_name(answer, i);
            putchar_unlocked('>');
            print_term(answer->job, cell_term(row[i], scratch));
            puts("</binding>");
        }
    }
    puts("    </result>");
}

static void print_solutions(Answer *answer)
{
    puts("  <head>");
    for (size_t i = 0; i < answer->variable_count; i++) {
        fputs("    <variable", stdout);
        print_name(answer, i);
        puts("/>");
    }
    puts("  </head>\n  <results>");
    Text scratch = {.job = answer->job};
    for (const Cell *row = next_terms(answer); row; row = next_terms(answer)) {
        print_solution(answer, row, &scratch);
    }
    puts("  </results>");
}

void print_xml(Answer *answer)
{
    puts("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
         "<sparql xmlns=\"http://www.w3.org/2005/sparql-results#\">");
    if (answer->translation->kind == ANSWER_BOOLEAN) {
        printf("  <head/>\n  <boolean>%s</boolean>\n", read_boolean(answer) ? "true" : "false");
    } else {
        print_solutions(answer);
    }
    puts("</sparql>");
}
