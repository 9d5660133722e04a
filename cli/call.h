/* One run of the command: what was asked for on its command line. */
#ifndef CLI_CALL_H
#define CLI_CALL_H

#include "settings.h"

/* Not an SQLSTATE: the command line is at fault, and the exit status is 2. */
#define STATE_WRONG_CALL "usage"

/* The options that a command may take. */
enum {
    TAKES_DSN = 1 << 0,
    TAKES_DRIVER = 1 << 1,
    TAKES_OTHER_KEYS = 1 << 2,
    TAKES_FILE = 1 << 3,
    TAKES_FORMAT = 1 << 4,
    TAKES_TIMEOUT = 1 << 5,
    TAKES_SCOPE = 1 << 6, /* --user and --system */
    TAKES_KEYS = TAKES_DSN | TAKES_OTHER_KEYS,
};

typedef enum Scope { SCOPE_DEFAULT, SCOPE_USER, SCOPE_SYSTEM } Scope;

typedef struct Call {
    Job *job;
    Settings settings;
    const char *operand; /* the one argument that is no option, or NULL */
    const char *file, *format;
    unsigned timeout; /* seconds; 0 for none */
    Scope scope;
    bool wants_help;
} Call;

/* `arguments[0]` is the command's last word. */
void call_parse(Call *call, unsigned options, int count, char **arguments);

/* Prints a line for each of the options. */
void call_describe_options(unsigned options);

/* On standard error. */
void print_warning(const char *message);

#endif
