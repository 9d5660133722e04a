/* The database and mapping that a call names, and statements run on them.
 * Whatever is opened here is closed when the job ends, and any error fails the job. */
#ifndef CLI_SESSION_H
#define CLI_SESSION_H

#include "call.h"

typedef struct Session {
    Job *job;
    Backend *backend;
    Catalog catalog;
    Translator *translator; /* NULL until it is loaded */
    TranslatorOptions options;
    Interrupt interrupt; /* fires on Ctrl-C, and at the call's time-out */
    double deadline;     /* 0 for none */
} Session;

/* Connects, without loading the mapping. */
Session *session_connect(Call *call);
void session_load(Session *session);

/* Connects, loads the mapping and prints its warnings. */
Session *session_open(Call *call);

/* The call's statement: its operand, its file, or else standard input. */
const char *read_statement(const Call *call);

const Translation *session_translate(Session *session, const char *statement);
void print_warnings(Strings warnings);
void print_lines(Strings lines);

Stream *session_run(Session *session, const char *sql, const ValueType *types, size_t column_count);

typedef struct Rows Rows;

Rows *rows_open(Session *session, const Translation *translation);

/* NULL after the last. The cells last until the next call. */
const Cell *rows_next(Rows *rows);

/* Fails if writing to standard output has. */
void check_output(Job *job);

/* Seconds on a clock that never goes back. */
double monotonic_seconds(void);

#endif
