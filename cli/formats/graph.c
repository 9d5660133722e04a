/* N-Triples, N-Quads and Turtle. */
#include "formats/cell.h"
#include "formats/formats.h"
#include "rdf/iri.h"

#include <stdio.h>
#include <string.h>

void print_statement(const Cell *cells, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (cells[i].bytes) {
            cell_print(cells[i]);
            putchar_unlocked(' ');
        }
    }
    fputs_unlocked(".\n", stdout);
}

void print_ntriples(Answer *answer)
{
    for (const Cell *row = next_terms(answer); row; row = next_terms(answer)) {
        print_statement(row, 3);
    }
}

/* Turtle allows more than this; the rest keep their angle brackets. */
static bool is_plain_name(Cell name)
{
    for (size_t i = 0; i < name.length; i++) {
        char byte = name.bytes[i];
        if (!ascii_is_letter(byte) && !ascii_is_digit(byte) && byte != '_' && (byte != '-' || i == 0)) {
            return false;
        }
    }
    return true;
}

static bool declares(Prefixes prefixes, const char *name)
{
    FOR_EACH (prefix, prefixes) {
        if (string_equal(prefix.name, name)) {
            return true;
        }
    }
    return false;
}

/* The mapping's, but for R2RML's own, and one for datatypes. */
static Prefixes usable_prefixes(const Answer *answer)
{
    Prefixes usable = {0}, offered = CLONE(answer->job, answer->prefixes);
    PUSH(answer->job, offered, (Prefix){"xsd", XSD});
    FOR_EACH (prefix, offered) {
        if (declares(usable, prefix.name) || string_equal(prefix.iri, "http://www.w3.org/ns/r2rml#")) {
            continue;
        }
        Cell name = {prefix.name, strlen(prefix.name)};
        if ((name.length == 0 || ascii_is_letter(name.bytes[0])) && is_plain_name(name) &&
            iri_is_valid(prefix.iri, strlen(prefix.iri))) {
            PUSH(answer->job, usable, prefix);
        }
    }
    return usable;
}

/* The IRI has no brackets, and still has its escapes. */
static void print_iri(Prefixes prefixes, Cell iri)
{
    FOR_EACH (prefix, prefixes) {
        size_t length = strlen(prefix.iri);
        if (length <= iri.length && memcmp(iri.bytes, prefix.iri, length) == 0) {
            Cell local_name = {iri.bytes + length, iri.length - length};
            if (is_plain_name(local_name)) {
                printf("%s:", prefix.name);
                cell_print(local_name);
                return;
            }
        }
    }
    putchar_unlocked('<');
    cell_print(iri);
    putchar_unlocked('>');
}

/* An IRI ends the cell if the term is one, or is a literal with a datatype. */
static void print_term(Prefixes prefixes, Cell cell)
{
    bool ends_in_iri = cell.length > 0 && cell.bytes[cell.length - 1] == '>';
    const char *open = ends_in_iri ? memrchr(cell.bytes, '<', cell.length) : NULL;
    if (!open) {
        cell_print(cell);
        return;
    }
    size_t before = (size_t)(open - cell.bytes);
    cell_print((Cell){cell.bytes, before});
    print_iri(prefixes, (Cell){open + 1, cell.length - before - 2});
}

/* Triples are grouped only where they arrive together, so that nothing is held back. */
void print_turtle(Answer *answer)
{
    Prefixes prefixes = usable_prefixes(answer);
    FOR_EACH (prefix, prefixes) {
        printf("@prefix %s: <%s> .\n", prefix.name, prefix.iri);
    }
    Text subject = {.job = answer->job};
    for (const Cell *row = next_terms(answer); row; row = next_terms(answer)) {
        if (cell_is(row[0], text_string(&subject))) {
            fputs_unlocked(" ;\n    ", stdout);
        } else {
            fputs_unlocked(subject.length > 0 ? " .\n\n" : "\n", stdout);
            print_term(prefixes, row[0]);
            putchar_unlocked(' ');
            subject.length = 0;
            text_add_bytes(&subject, row[0].bytes, row[0].length);
        }
        print_term(prefixes, cell_is(row[1], "<" RDF "type>") ? (Cell){"a", 1} : row[1]);
        putchar_unlocked(' ');
        print_term(prefixes, row[2]);
    }
    fputs(subject.length > 0 ? " .\n" : "", stdout);
}
