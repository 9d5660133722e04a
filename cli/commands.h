/* The commands, each defined in the file of its name. */
#ifndef CLI_COMMANDS_H
#define CLI_COMMANDS_H

#include "call.h"

typedef struct Command {
    const char *name;    /* one word, or two */
    const char *operand; /* as the help shows it; NULL if there is none */
    const char *summary;
    const char *details; /* lines of at most 80 characters */
    unsigned options;
    void (*run)(Call *call); /* fails call->job */
} Command;

extern const Command query_command, explain_command, bootstrap_command, check_command, export_command;
extern const Command install_command, uninstall_command;
extern const Command dsn_add_command, dsn_remove_command, dsn_list_command;

#endif
