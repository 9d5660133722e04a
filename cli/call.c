#include "call.h"

#include "base/text.h"
#include "connection_string.h"

#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_TIMEOUT = 1000000 };

/* What getopt_long() returns. An option's short form, where it has one, is its code. */
enum {
    OPTION_FILE = 'f',
    OPTION_HELP = 'h',
    OPTION_FORMAT = 256,
    OPTION_TIMEOUT,
    OPTION_USER,
    OPTION_SYSTEM,
    OPTION_KEY, /* plus a SettingKey */
};

typedef struct Option {
    const char *name;
    const char *value; /* what to call it in the help; NULL if the option takes none */
    int code;
    unsigned group; /* 0 if every command takes it */
    const char *help;
} Option;

#define CODE_OF(key) (OPTION_KEY + SETTING_##key)
#define KEY(key) CODE_OF(key), TAKES_OTHER_KEYS

static const Option all_options[] = {
    {"file", "FILE", OPTION_FILE, TAKES_FILE, "read the statement from a file"},
    {"format", "FORMAT", OPTION_FORMAT, TAKES_FORMAT, "how to print it, as listed above"},
    {"timeout", "SECONDS", OPTION_TIMEOUT, TAKES_TIMEOUT, "give up after this long"},
    {"user", NULL, OPTION_USER, TAKES_SCOPE, "for this user only"},
    {"system", NULL, OPTION_SYSTEM, TAKES_SCOPE, "for every user of the machine"},
    {"driver", "FILE", CODE_OF(DRIVER), TAKES_DRIVER, "libsparqlodbc.so, if not the one beside this command"},
    {"dsn", "NAME", CODE_OF(DSN), TAKES_DSN, "the name of a DSN"},
    {"backend", "ADDRESS", KEY(BACKEND), "sqlite:PATH, postgresql://..., dsn:NAME, or ODBC keys"},
    {"uid", "NAME", KEY(UID), "the database's user"},
    {"pwd", "PASSWORD", KEY(PWD), "that user's password"},
    {"mapping", "FILE", KEY(MAPPING), "R2RML or .obda (default: the Direct Mapping)"},
    {"base-iri", "IRI", KEY(BASE_IRI), "the base of relative IRIs and of the Direct Mapping"},
    {"ontology", "FILE", KEY(ONTOLOGY), "RDFS or OWL 2 QL, in Turtle or RDF/XML"},
    {"constraints", "FILE", KEY(CONSTRAINTS), "keys that the database does not declare"},
    {"views", "FOLDER", KEY(VIEWS), "each NAME.rq in it is the SQL view NAME"},
    {"terms", "STYLE", KEY(TERMS), "values (default) or ntriples"},
    {"optimize", "RULES", KEY(OPTIMIZE), "all (default), none, or -RULE,-RULE to leave out"},
    {"trust-foreign-keys", "WHEN", KEY(TRUST_FOREIGN_KEYS), "auto (default), yes or no"},
    {"dialect", "NAME", KEY(DIALECT), "the SQL to write, whatever the database says it is"},
    {"text-size", "LENGTH", KEY(TEXT_SIZE), "the size reported for unbounded text"},
    {"help", NULL, OPTION_HELP, 0, "show this"},
};

static bool is_among(const Option *option, unsigned options)
{
    return option->group == 0 || (option->group & options) != 0;
}

void call_describe_options(unsigned options)
{
    for (size_t i = 0; i < COUNT_OF(all_options); i++) {
        const Option *option = &all_options[i];
        if (is_among(option, options)) {
            int padding = 24 - (int)strlen(option->name);
            printf("  --%s %-*s %s\n", option->name, padding, option->value ? option->value : "",
                   option->help);
        }
    }
}

static const struct option *getopt_table(Job *job, unsigned options)
{
    struct option *table = NEW_ARRAY(job, struct option, COUNT_OF(all_options) + 1);
    size_t count = 0;
    for (size_t i = 0; i < COUNT_OF(all_options); i++) {
        const Option *option = &all_options[i];
        if (is_among(option, options)) {
            int argument = option->value ? required_argument : no_argument;
            table[count++] = (struct option){option->name, argument, NULL, option->code};
        }
    }
    return table;
}

static _Noreturn void reject_option(Job *job, const struct option *table, const char *argument)
{
    if (optopt > 0 && optopt < OPTION_FORMAT) {
        job_fail(job, STATE_WRONG_CALL, "there is no option -%c", optopt);
    }
    /* Without its value, which may be a password. */
    const char *name = string_slice(job, argument, strcspn(argument, "="));
    if (optopt != 0) {
        job_fail(job, STATE_WRONG_CALL, "%s takes no value", name);
    }
    Strings names = {0};
    for (; table->name; table++) {
        PUSH(job, names, string_format(job, "--%s", table->name));
    }
    job_fail(job, STATE_WRONG_CALL, "there is no option %s here; the nearest is %s", name,
             string_nearest(name, names.items, names.count));
}

static unsigned parse_timeout(Job *job, const char *text)
{
    char *end = NULL;
    unsigned long seconds = strtoul(text, &end, 10);
    if (!ascii_is_digit(*text) || *end || seconds > LONGEST_TIMEOUT) {
        job_fail(job, STATE_WRONG_CALL, "--timeout is a whole number of seconds up to %d, not %s",
                 LONGEST_TIMEOUT, text);
    }
    return (unsigned)seconds;
}

static void set_option(Call *call, int code, const char *value)
{
    switch (code) {
    case OPTION_FILE:
        call->file = value;
        break;
    case OPTION_FORMAT:
        call->format = value;
        break;
    case OPTION_TIMEOUT:
        call->timeout = parse_timeout(call->job, value);
        break;
    case OPTION_USER:
        call->scope = SCOPE_USER;
        break;
    case OPTION_SYSTEM:
        call->scope = SCOPE_SYSTEM;
        break;
    case OPTION_HELP:
        call->wants_help = true;
        break;
    case CODE_OF(BACKEND):
        call->settings.values[SETTING_BACKEND] = connection_string_unbrace(call->job, value);
        break;
    default:
        call->settings.values[code - OPTION_KEY] = value;
    }
}

static void set_operand(Call *call, const char *operand)
{
    if (call->operand) {
        job_fail(call->job, STATE_WRONG_CALL, "too many arguments; put quotes around one that has spaces");
    }
    call->operand = operand;
}

void call_parse(Call *call, unsigned options, int count, char **arguments)
{
    /* The leading '-' has operands returned in their place, as 1; the ':' leaves the messages to us. */
    const char *short_options = options & TAKES_FILE ? "-:hf:" : "-:h";
    const struct option *table = getopt_table(call->job, options);
    int code = 0;
    while ((code = getopt_long(count, arguments, short_options, table, NULL)) != -1) {
        if (code == '?') {
            reject_option(call->job, table, arguments[optind - 1]);
        } else if (code == ':') {
            job_fail(call->job, STATE_WRONG_CALL, "%s needs a value", arguments[optind - 1]);
        } else if (code == 1) {
            set_operand(call, optarg);
        } else {
            set_option(call, code, optarg);
        }
    }
    for (int i = optind; i < count; i++) {
        set_operand(call, arguments[i]);
    }
    TranslatorOptions unused;
    Error error;
    if (!settings_translator_options(&call->settings, &unused, &error)) {
        job_fail(call->job, STATE_WRONG_CALL, "%s", error.message);
    }
}

void print_warning(const char *message)
{
    fprintf(stderr, "sparqlodbc: warning: %s\n", message);
}
