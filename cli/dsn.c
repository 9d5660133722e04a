#include "base/text.h"
#include "commands.h"
#include "lines.h"
#include "odbc_ini.h"
#include "registration.h"

#include <odbcinst.h>
#include <sqlext.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#define SQLITE_SCHEME "sqlite:"

/* These sections of odbc.ini are the driver manager's own. */
static bool is_reserved(const char *name)
{
    return string_equal_folded(name, "ODBC") || string_equal_folded(name, "ODBC Data Sources");
}

static bool has_outer_space(const char *text)
{
    return *text && (strchr(" \t", *text) || strchr(" \t", text[strlen(text) - 1]));
}

static const char *dsn_name(const Call *call)
{
    const char *option = call->settings.values[SETTING_DSN];
    if (!option == !call->operand) {
        job_fail(call->job, STATE_WRONG_CALL, "give the DSN's name, once");
    }
    const char *name = option ? option : call->operand;
    if (!SQLValidDSN(name) || strpbrk(name, "\r\n") || has_outer_space(name) || is_reserved(name)) {
        job_fail(call->job, STATE_WRONG_CALL,
                 "a DSN's name has 1 to %d characters, none of []{}(),;?*=!@\\ and no space at either end, "
                 "and is not ODBC",
                 SQL_MAX_DSN_LENGTH);
    }
    return name;
}

static OdbcIni dsn_file(const Call *call)
{
    return odbc_ini_of_dsns(call->job, call->scope == SCOPE_SYSTEM ? SCOPE_SYSTEM : SCOPE_USER);
}

/* Whether the file has the DSN. Fails if that is another driver's. */
static bool has_our_dsn(OdbcIni ini, const char *name)
{
    const char *driver = odbc_ini_get(ini, name, "Driver");
    const char *backend = odbc_ini_get(ini, name, "Backend");
    if (driver && !*backend && !string_equal_folded(driver, DRIVER_NAME) && !strstr(driver, DRIVER_FILE)) {
        job_fail(ini.job, STATE_GENERAL, "the DSN %s in %s belongs to another driver (%s), and is left alone",
                 name, ini.path, driver);
    }
    return driver != NULL;
}

/* A DSN is used from any folder, so its paths are made absolute. */
static const char *anchored(Job *job, SettingKey key, const char *value)
{
    if (key == SETTING_MAPPING || key == SETTING_ONTOLOGY || key == SETTING_CONSTRAINTS ||
        key == SETTING_VIEWS) {
        return absolute_path(job, value);
    }
    if (key == SETTING_BACKEND && string_starts_with(string_lower(job, value), SQLITE_SCHEME)) {
        return string_format(job, SQLITE_SCHEME "%s", absolute_path(job, value + strlen(SQLITE_SCHEME)));
    }
    return value;
}

/* In braces, if reading it back would otherwise trim or unwrap it. */
static const char *braced_if_needed(Job *job, const char *value)
{
    return *value == '{' || has_outer_space(value) ? connection_string_brace(job, value) : value;
}

static Attributes dsn_entries(const Call *call, Scope scope)
{
    Job *job = call->job;
    const char *given = call->settings.values[SETTING_DRIVER];
    bool by_name = given ? string_equal_folded(given, DRIVER_NAME) : driver_is_registered(job, scope);
    Attributes entries = {0};
    PUSH(job, entries, (Attribute){"Driver", by_name ? DRIVER_NAME : find_driver(call)});
    for (SettingKey key = 0; key < SETTING_COUNT; key++) {
        const char *value = call->settings.values[key];
        if (key != SETTING_DSN && key != SETTING_DRIVER) {
            value = value && *value ? braced_if_needed(job, anchored(job, key, value)) : NULL;
            PUSH(job, entries, (Attribute){setting_name(key), value});
        }
    }
    return entries;
}

static void run_add(Call *call)
{
    const char *name = dsn_name(call);
    const char *backend = call->settings.values[SETTING_BACKEND];
    if (!backend || !*backend) {
        job_fail(call->job, STATE_WRONG_CALL, "name a database with --backend");
    }
    OdbcIni ini = dsn_file(call);
    bool existed = has_our_dsn(ini, name);
    odbc_ini_set(ini, name, dsn_entries(call, ini.scope));
    printf("%s the DSN %s in %s\n", existed ? "Replaced" : "Added", name, ini.path);

    struct stat status;
    if (call->settings.values[SETTING_PWD] && stat(ini.path, &status) == 0 && (status.st_mode & S_IROTH)) {
        print_warning(string_format(call->job, "%s holds a password, and every user may read it", ini.path));
    }
}

static void run_remove(Call *call)
{
    const char *name = dsn_name(call);
    OdbcIni ini = dsn_file(call);
    if (has_our_dsn(ini, name)) {
        odbc_ini_remove(ini, name);
        printf("Removed the DSN %s from %s\n", name, ini.path);
    } else {
        printf("There is no DSN %s in %s\n", name, ini.path);
    }
}

/* Without Backend, which may hold a password. */
static void list_file(OdbcIni ini)
{
    Strings names = odbc_ini_sections(ini);
    FOR_EACH (name, names) {
        if (!is_reserved(name)) {
            printf("%s\t%s\t%s\n", name, ini.scope == SCOPE_USER ? "user" : "system",
                   odbc_ini_get(ini, name, "Driver"));
        }
    }
}

static void run_list(Call *call)
{
    OdbcIni user = odbc_ini_of_dsns(call->job, SCOPE_USER);
    OdbcIni system = odbc_ini_of_dsns(call->job, SCOPE_SYSTEM);
    if (call->scope != SCOPE_SYSTEM) {
        list_file(user);
    }
    if (call->scope == SCOPE_SYSTEM ||
        (call->scope == SCOPE_DEFAULT && !string_equal(user.path, system.path))) {
        list_file(system);
    }
}

const Command dsn_add_command = {
    .name = "dsn add",
    .operand = "NAME",
    .summary = "save connection keys under a name, for any ODBC program",
    .details = "Saves the connection keys as a DSN, for this user unless --system is given. Paths\n"
               "are made absolute. A DSN of this driver with the same name gets the new keys in\n"
               "place of its old ones. 'sparqlodbc check --dsn NAME' tries the result.",
    .options = TAKES_SCOPE | TAKES_DRIVER | TAKES_KEYS,
    .run = run_add,
};

const Command dsn_remove_command = {
    .name = "dsn remove",
    .operand = "NAME",
    .summary = "remove a DSN",
    .details = "Removes one of this driver's DSNs: the user's, unless --system is given.",
    .options = TAKES_SCOPE | TAKES_DSN,
    .run = run_remove,
};

const Command dsn_list_command = {
    .name = "dsn list",
    .summary = "list the DSNs",
    .details = "Prints each DSN's name, scope and driver, separated by tabs. Those of other\n"
               "drivers are listed too: any of them can be a backend, as dsn:NAME.",
    .options = TAKES_SCOPE,
    .run = run_list,
};
