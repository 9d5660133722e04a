/* The translator: statements in, SQL out, and the database's rows back into answers.
 * It knows no ODBC, opens no database and keeps no global state.
 *
 * A function that can fail returns NULL or false and fills its Error. A Translator may be used from many
 * threads at once; a Translation never changes, and must be released before its Translator is closed.
 */
#ifndef TRANSLATOR_H
#define TRANSLATOR_H

#include "rdf/term.h"
#include "schema/database.h"
#include "schema/reliance.h"

typedef struct Translator Translator;
typedef struct Translation Translation;

typedef enum TermStyle { TERMS_VALUES, TERMS_NTRIPLES } TermStyle;

/* Strings are copied. A NULL one has its connection key's default. */
typedef struct TranslatorOptions {
    const char *mapping, *ontology, *constraints, *views; /* paths */
    const char *base_iri;
    const char *optimize;
    TermStyle terms;
    TrustForeignKeys trust;
    size_t text_size; /* reported for text that the schema does not bound */
} TranslatorOptions;

/* Loads the mapping. The catalogue is used only during this call. */
Translator *translator_open(const TranslatorOptions *options, const Dialect *dialect, const Catalog *catalog,
                            Interrupt interrupt, Error *error);
void translator_close(Translator *translator);

/* What loading had to say, each a 01000. */
Strings translator_warnings(const Translator *translator);

/* The prefixes that the mapping declares. */
Prefixes translator_prefixes(const Translator *translator);

/* The tables that SQL clients see. */
bool translator_tables(Translator *translator, Tables *tables, Error *error);

/* A marker's value: an XSD lexical form of the type (see rdf/value.h), or NULL for SQL's NULL. */
typedef struct Argument {
    ValueType type;
    const char *text;
} Argument;

typedef struct Request {
    const char *text; /* UTF-8 */
    size_t length;
    const Argument *arguments; /* NULL to describe a statement whose markers have no values yet */
    size_t argument_count;
    uint64_t max_rows; /* 0 for all */
    Interrupt interrupt;
} Request;

Translation *translator_translate(Translator *translator, const Request *request, Error *error);
void translation_release(Translation *translation);

/* One value of a row. It need not be terminated; `bytes` is NULL for SQL's NULL. */
typedef struct Cell {
    const char *bytes;
    size_t length;
} Cell;

/* A result cell is UTF-8 in the form that ODBC gives its type as SQL_C_CHAR: 1 or 0; -12; 12.50; 80.25 or
 * 1e+300, NaN, Infinity; 2018-10-08; 09:30:00; 2018-10-08 09:30:00.25. TYPE_BINARY is the raw bytes.
 * TYPE_INSTANT does not occur: it is a timestamp in UTC. */
typedef struct ResultColumn {
    const char *name;
    ValueType type;
    size_t size;  /* characters of text, bytes of binary, digits of a number; never 0 */
    int scale;    /* of decimals, and of seconds */
    bool bounded; /* whether `size` comes from the schema */
    bool nullable;
} ResultColumn;

typedef enum AnswerKind {
    ANSWER_SOLUTIONS,
    ANSWER_BOOLEAN,
    ANSWER_GRAPH,
    ANSWER_TABLE,
    ANSWER_TEXT
} AnswerKind;

struct Translation {
    AnswerKind kind; /* SELECT; ASK; CONSTRUCT and DESCRIBE; SQL; EXPLAIN */
    const ResultColumn *columns;
    size_t column_count;
    bool has_no_variables;            /* a SELECT whose one column is there only because ODBC wants one */
    const ValueType *parameter_types; /* what each marker's place suggests */
    size_t parameter_count;
    Strings warnings; /* each a 01000 */
    Reliance reliance;

    /* The statement for the database, and the type of each of its columns. With markers that have no values
     * it is only for showing. */
    const char *sql;
    const ValueType *fetched_types;
    size_t fetched_count;

    /* If it finds at most one row in PostgreSQL by keys: the same with $1, $2, ... for those. Else NULL. */
    const char *look_up;
    Strings keys;

    /* If `local`, the database is not asked: the result is `lines`, a row for each, in one column. An answer
     * that is known to be empty is local too, with no lines. */
    bool local;
    Strings lines;
    bool reusable; /* running it again gives what translating again would: it does not hold NOW() */
};

/* Room for the cells that have to be built. Start with zeros; it grows to the largest row. */
typedef struct RowBuffer {
    char *bytes;
    size_t capacity;
} RowBuffer;

void row_buffer_free(RowBuffer *buffer);

/* Makes `column_count` result cells from `fetched_count` cells in the database's own text form (TYPE_BINARY
 * as raw bytes). They point into those, the buffer or the translation. Fails with class 22 on a value that
 * is not of its type, or that makes no valid IRI. */
bool translation_make_row(const Translation *translation, const Cell *fetched, Cell *result,
                          RowBuffer *buffer, Error *error);

/* For the command. The catalogue is used only during each call. */

/* An R2RML mapping of the whole database in Turtle, for a person to edit. It reads the options' base IRI and
 * constraints. The text lives in `arena`; NULL on an error. */
const char *translator_bootstrap(const TranslatorOptions *options, const Dialect *dialect,
                                 const Catalog *catalog, Arena *arena, Error *error);

/* A declared constraint, and how to test it against the data. */
typedef struct ConstraintTest {
    const char *description; /* people: unique (email, site) */
    const char *violation;   /* what a row of `sql` shows: "more than one row has" */
    const char *sql;        /* gives no row if the constraint holds, and else one: the values that break it */
    Strings column_names;   /* of those values */
    const ValueType *types; /* one for each name */
} ConstraintTest;

typedef struct CheckReport {
    Strings problems; /* each would fail the connect */
    Strings warnings;
    size_t rule_count, class_count, property_count;
    VECTOR(ConstraintTest) tests;
} CheckReport;

/* Loads the constraints, the mapping and the ontology as translator_open() does, but goes on past each fault
 * in them. The report lives in `arena`. False only if it could not go on, as when the connection is lost. */
bool translator_check(const TranslatorOptions *options, const Dialect *dialect, const Catalog *catalog,
                      Arena *arena, CheckReport *report, Error *error);

#endif
