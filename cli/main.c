/* Finds the command, runs it as one job, and turns its failure into a message and an exit status. */
#include "base/text.h"
#include "commands.h"
#include "session.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { EXIT_WRONG_CALL = 2 };

static const Command *const commands[] = {
    &query_command,   &explain_command,   &bootstrap_command, &check_command,      &export_command,
    &install_command, &uninstall_command, &dsn_add_command,   &dsn_remove_command, &dsn_list_command,
};

typedef struct Program {
    int count; /* of the arguments that are left */
    char **arguments;
    const Command *command; /* once it is known */
    Call call;
} Program;

static void print_overview(void)
{
    puts("Usage: sparqlodbc COMMAND [OPTION...]\n\n"
         "Answers SPARQL from a relational database, and sets up the ODBC driver that does.\n");
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        printf("  %-11s %s\n", commands[i]->name, commands[i]->summary);
    }
    puts("\nFor a first look at a database:\n"
         "  sparqlodbc query --backend sqlite:shop.db 'SELECT * { ?s ?p ?o } LIMIT 10'\n\n"
         "'sparqlodbc COMMAND --help' lists a command's options; --version shows the version.");
}

static void print_command_help(const Command *command)
{
    printf("Usage: sparqlodbc %s [OPTION...]%s%s\n\n%s\n\n", command->name, command->operand ? " " : "",
           command->operand ? command->operand : "", command->details);
    call_describe_options(command->options);
}

static bool asks_for_help(const char *word)
{
    return string_equal(word, "--help") || string_equal(word, "-h") || string_equal(word, "help");
}

static const char *next_word(Program *program)
{
    if (program->count < 2) {
        return NULL;
    }
    program->count--;
    return *++program->arguments;
}

static const Command *find_command(Job *job, const char *name)
{
    const char *names[COUNT_OF(commands)];
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        if (string_equal(name, commands[i]->name)) {
            return commands[i];
        }
        names[i] = commands[i]->name;
    }
    if (*name == '-') {
        job_fail(job, STATE_WRONG_CALL, "a command, such as query, comes before the options");
    }
    job_fail(job, STATE_WRONG_CALL, "there is no command %s; the nearest is %s", name,
             string_nearest(name, names, COUNT_OF(names)));
}

/* NULL if only the overview is asked for. */
static const char *read_command_name(Job *job, Program *program, const char *word)
{
    if (asks_for_help(word)) {
        program->call.wants_help = true;
        word = next_word(program);
    }
    if (!string_equal(word, "dsn")) {
        return word;
    }
    word = next_word(program);
    if (word ? asks_for_help(word) : program->call.wants_help) {
        return NULL;
    }
    if (!word || *word == '-') {
        job_fail(job, STATE_WRONG_CALL, "dsn is followed by add, remove or list");
    }
    return string_format(job, "dsn %s", word);
}

static void run_command(Program *program)
{
    const Command *command = program->command;
    Call *call = &program->call;
    call_parse(call, command->options, program->count, program->arguments);
    if (call->wants_help) {
        print_command_help(command);
    } else if (call->operand && !command->operand) {
        job_fail(call->job, STATE_WRONG_CALL, "%s takes only options", command->name);
    } else {
        command->run(call);
    }
}

static void run_program(Job *job, void *context)
{
    Program *program = context;
    const char *word = next_word(program);
    if (!word) {
        job_fail(job, STATE_WRONG_CALL, "a command is missing");
    }
    const char *name = read_command_name(job, program, word);
    if (!name) {
        print_overview();
    } else if (string_equal(name, "--version")) {
        puts("sparqlodbc " SPARQLODBC_VERSION);
    } else {
        program->command = find_command(job, name);
        run_command(program);
    }
    fflush(stdout);
    check_output(job);
}

static int report_failure(const Program *program, const Error *error)
{
    fflush(stdout);
    if (error_is(error, STATE_WRONG_CALL)) {
        const Command *command = program->command;
        fprintf(stderr, "sparqlodbc: %s\nTry 'sparqlodbc %s%s--help'.\n", error->message,
                command ? command->name : "", command ? " " : "");
        return EXIT_WRONG_CALL;
    }
    if (error_is(error, STATE_GENERAL)) {
        fprintf(stderr, "sparqlodbc: %s\n", error->message);
    } else {
        fprintf(stderr, "sparqlodbc: [%s] %s\n", error->state, error->message);
    }
    return EXIT_FAILURE;
}

int main(int count, char **arguments)
{
    Arena arena = {0};
    Error error = {0};
    Job job = {.arena = &arena, .error = &error};
    Program program = {.count = count, .arguments = arguments, .call.job = &job};
    int status = job_run(&job, run_program, &program) ? EXIT_SUCCESS : report_failure(&program, &error);
    settings_free(&program.call.settings);
    arena_free(&arena);
    return status;
}
