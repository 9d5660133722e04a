/* The forms in which an answer is printed. Each streams its rows to standard output. */
#ifndef CLI_FORMATS_FORMATS_H
#define CLI_FORMATS_FORMATS_H

#include "base/text.h"
#include "rdf/term.h"
#include "session.h"

typedef struct Answer {
    Job *job;
    const Translation *translation;
    Rows *rows;
    size_t variable_count; /* its columns, but for the one that stands in where a SELECT has no variable */
    Prefixes prefixes;     /* the mapping's */

    /* For next_terms(); start with zeros. */
    Cell *terms;
    Text *literals;
    char *room;
    size_t room_size;
} Answer;

/* Takes cells in either style. */
void print_table(Answer *answer);

/* The W3C's result formats. These and the rest take cells in N-Triples. */
void print_csv(Answer *answer);
void print_tsv(Answer *answer);
void print_json(Answer *answer);
void print_xml(Answer *answer);

void print_ntriples(Answer *answer);
void print_turtle(Answer *answer);

/* One line of N-Triples or N-Quads; a NULL cell is left out. */
void print_statement(const Cell *cells, size_t count);

/* The next row in N-Triples, or NULL. The values of an SQL query become their natural literals. */
const Cell *next_terms(Answer *answer);

/* Reads the one row of an ASK. */
bool read_boolean(Answer *answer);

#endif
