/* Result cells: printing them, and taking apart those that hold a term in N-Triples. */
#ifndef CLI_FORMATS_CELL_H
#define CLI_FORMATS_CELL_H

#include "base/text.h"
#include "rdf/term.h"
#include "translator.h"

typedef struct CellTerm {
    TermKind kind;
    Cell text;               /* the IRI, the label or the lexical form, with no escapes */
    Cell datatype, language; /* NULL unless they are written */
} CellTerm;

/* The parts point into the cell, or into the scratch text until that is used again. */
CellTerm cell_term(Cell cell, Text *scratch);

bool cell_is(Cell cell, const char *text);
void cell_print(Cell cell);

/* As a person should see it; nothing for NULL. */
void cell_add_printable(Text *text, ValueType type, Cell cell);

#endif
