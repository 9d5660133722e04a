#include "settings.h"

#include "connection_string.h"

#include <odbcinst.h>
#include <string.h>

enum {
    DEFAULT_TEXT_SIZE = 4000,
    LARGEST_TEXT_SIZE = 1 << 28,
    PROFILE_BYTES = 8192,
    /* The driver manager reads about 1,000 bytes of a line of odbc.ini, and drops the rest in silence. */
    LONGEST_PROFILE_LINE = 990,
};

static const char *const names[SETTING_COUNT] = {
    [SETTING_DSN] = "DSN",
    [SETTING_DRIVER] = "Driver",
    [SETTING_BACKEND] = "Backend",
    [SETTING_UID] = "UID",
    [SETTING_PWD] = "PWD",
    [SETTING_MAPPING] = "Mapping",
    [SETTING_BASE_IRI] = "BaseIRI",
    [SETTING_ONTOLOGY] = "Ontology",
    [SETTING_CONSTRAINTS] = "Constraints",
    [SETTING_VIEWS] = "Views",
    [SETTING_TERMS] = "Terms",
    [SETTING_OPTIMIZE] = "Optimize",
    [SETTING_TRUST_FOREIGN_KEYS] = "TrustForeignKeys",
    [SETTING_DIALECT] = "Dialect",
    [SETTING_TEXT_SIZE] = "TextSize",
};

/* Keys that belong to the driver manager, or that only describe a DSN. */
static const char *const foreign_names[] = {
    "Description", "Driver64",  "Setup",     "FileDSN",    "SaveFile",   "Trace",
    "TraceFile",   "Threading", "DMEnvAttr", "DMConnAttr", "DMStmtAttr", "UsageCount",
};

/* What the job of one public function works on. */
typedef struct Change {
    Settings *settings;
    const char *text;
    SettingKey key;
} Change;

static bool run(Change *change, JobBody *body, Error *error)
{
    Job job = {.arena = &change->settings->arena, .error = error};
    return job_run(&job, body, change);
}

static size_t find_name(const char *name, const char *const *candidates, size_t count)
{
    size_t at = 0;
    while (at < count && !string_equal_folded(name, candidates[at])) {
        at++;
    }
    return at;
}

const char *setting_name(SettingKey key)
{
    return names[key];
}

static void add_attribute(Job *job, Settings *settings, const char *name, const char *value)
{
    size_t key = find_name(name, names, SETTING_COUNT);
    if (key < SETTING_COUNT) {
        /* PHP and Perl add UID=;PWD= when they are given no login, which must not hide the DSN's. */
        bool is_absent = !*value && (key == SETTING_UID || key == SETTING_PWD);
        if (!settings->values[key] && !is_absent) {
            settings->values[key] = string_copy(job, value);
        }
    } else if (find_name(name, foreign_names, COUNT_OF(foreign_names)) == COUNT_OF(foreign_names)) {
        /* What follows a semicolon that should have been in braces may be the rest of a password. */
        const char *shown =
            strpbrk(name, "@/:?&%") ? "(not shown: put a value that holds ; in braces)" : name;
        PUSH(job, settings->warnings,
             string_format(job, "unknown key %s is ignored; the nearest is %s", shown,
                           string_nearest(name, names, SETTING_COUNT)));
    }
}

static void set_one(Job *job, void *context)
{
    Change *change = context;
    add_attribute(job, change->settings, names[change->key], change->text);
}

bool settings_set(Settings *settings, SettingKey key, const char *value, Error *error)
{
    return run(&(Change){settings, value, key}, set_one, error);
}

static void parse(Job *job, void *context)
{
    Change *change = context;
    Attributes attributes = connection_string_parse(job, change->text);
    FOR_EACH (attribute, attributes) {
        add_attribute(job, change->settings, attribute.key, attribute.value);
    }
}

bool settings_parse(Settings *settings, const char *connection_string, Error *error)
{
    return run(&(Change){.settings = settings, .text = connection_string}, parse, error);
}

static void read_dsn(Job *job, void *context)
{
    Change *change = context;
    const char *dsn = change->text;
    char *keys = job_alloc(job, PROFILE_BYTES, 1);
    char *value = job_alloc(job, PROFILE_BYTES, 1);
    if (SQLGetPrivateProfileString(dsn, NULL, "", keys, PROFILE_BYTES - 2, "odbc.ini") <= 0 || !*keys) {
        job_fail(job, "IM002", "there is no DSN named %s", dsn);
    }
    for (const char *key = keys; *key; key += strlen(key) + 1) {
        value[0] = '\0';
        (void)SQLGetPrivateProfileString(dsn, key, "", value, PROFILE_BYTES - 1, "odbc.ini");
        if (strlen(key) + strlen(value) > LONGEST_PROFILE_LINE) {
            job_fail(job, STATE_CANNOT_CONNECT,
                     "DSN %s: the line of %s is too long for odbc.ini (over %d bytes); give it in the "
                     "connection string",
                     dsn, key, LONGEST_PROFILE_LINE);
        }
        add_attribute(job, change->settings, key, connection_string_unbrace(job, value));
    }
}

static const char *value_of(const Settings *settings, SettingKey key)
{
    const char *value = settings->values[key];
    return value && *value ? value : NULL;
}

bool settings_read_dsn(Settings *settings, Error *error)
{
    const char *dsn = value_of(settings, SETTING_DSN);
    return !dsn || run(&(Change){.settings = settings, .text = dsn}, read_dsn, error);
}

static void format(Job *job, void *context)
{
    Change *change = context;
    Text text = {.job = job};
    for (SettingKey key = 0; key < SETTING_COUNT; key++) {
        const char *value = change->settings->values[key];
        bool implied = key == SETTING_DRIVER && value_of(change->settings, SETTING_DSN);
        if (value && !implied) {
            connection_string_add(&text, names[key], value);
        }
    }
    change->text = text_string(&text);
}

const char *settings_format(Settings *settings, Error *error)
{
    Change change = {.settings = settings};
    return run(&change, format, error) ? change.text : NULL;
}

void settings_free(Settings *settings)
{
    arena_free(&settings->arena);
    *settings = (Settings){0};
}

bool settings_backend_options(const Settings *settings, BackendOptions *options, Error *error)
{
    *options = (BackendOptions){
        .address = value_of(settings, SETTING_BACKEND),
        .user = value_of(settings, SETTING_UID),
        .password = value_of(settings, SETTING_PWD),
        .dialect = value_of(settings, SETTING_DIALECT),
    };
    return options->address ||
           error_set(error, STATE_CANNOT_CONNECT,
                     "the Backend key is required: sqlite:PATH, a postgresql:// URI, dsn:NAME, or an ODBC "
                     "connection string in braces");
}

/* The position of the key's value among its choices, of which the first is the default. */
static size_t choice_of(const Settings *settings, SettingKey key, const char *const *choices, size_t count)
{
    const char *value = value_of(settings, key);
    return value ? find_name(value, choices, count) : 0;
}

/* 0 if the value is no size. */
static size_t text_size_of(const char *value)
{
    if (!value) {
        return DEFAULT_TEXT_SIZE;
    }
    size_t size = 0;
    for (; ascii_is_digit(*value) && size <= LARGEST_TEXT_SIZE; value++) {
        size = size * 10 + (size_t)(*value - '0');
    }
    return *value || size > LARGEST_TEXT_SIZE ? 0 : size;
}

bool settings_translator_options(const Settings *settings, TranslatorOptions *options, Error *error)
{
    static const char *const styles[] = {[TERMS_VALUES] = "values", [TERMS_NTRIPLES] = "ntriples"};
    static const char *const trusts[] = {[TRUST_ENFORCED] = "auto", [TRUST_ALL] = "yes", [TRUST_NONE] = "no"};
    size_t style = choice_of(settings, SETTING_TERMS, styles, COUNT_OF(styles));
    size_t trust = choice_of(settings, SETTING_TRUST_FOREIGN_KEYS, trusts, COUNT_OF(trusts));
    size_t text_size = text_size_of(value_of(settings, SETTING_TEXT_SIZE));
    if (style == COUNT_OF(styles)) {
        return error_set(error, STATE_CANNOT_CONNECT, "Terms is values or ntriples, not %s",
                         settings->values[SETTING_TERMS]);
    }
    if (trust == COUNT_OF(trusts)) {
        return error_set(error, STATE_CANNOT_CONNECT, "TrustForeignKeys is auto, yes or no, not %s",
                         settings->values[SETTING_TRUST_FOREIGN_KEYS]);
    }
    if (text_size == 0) {
        return error_set(error, STATE_CANNOT_CONNECT, "TextSize is a number from 1 to %d, not %s",
                         LARGEST_TEXT_SIZE, settings->values[SETTING_TEXT_SIZE]);
    }
    *options = (TranslatorOptions){
        .mapping = value_of(settings, SETTING_MAPPING),
        .ontology = value_of(settings, SETTING_ONTOLOGY),
        .constraints = value_of(settings, SETTING_CONSTRAINTS),
        .views = value_of(settings, SETTING_VIEWS),
        .base_iri = value_of(settings, SETTING_BASE_IRI),
        .optimize = value_of(settings, SETTING_OPTIMIZE),
        .terms = (TermStyle)style,
        .trust = (TrustForeignKeys)trust,
        .text_size = text_size,
    };
    return true;
}
