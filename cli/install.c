#include "base/text.h"
#include "commands.h"
#include "lines.h"
#include "odbc_ini.h"
#include "registration.h"

#include <stdio.h>

static OdbcIni file_to_register_in(const Call *call)
{
    if (call->scope != SCOPE_DEFAULT) {
        return odbc_ini_of_drivers(call->job, call->scope);
    }
    OdbcIni system = odbc_ini_of_drivers(call->job, SCOPE_SYSTEM);
    return lines_can_replace(call->job, system.path) ? system : odbc_ini_of_drivers(call->job, SCOPE_USER);
}

static void run_install(Call *call)
{
    const char *driver = find_driver(call);
    Attributes entries = {0};
    PUSH(call->job, entries, (Attribute){"Description", "SPARQL over relational databases"});
    PUSH(call->job, entries, (Attribute){"Driver", driver});
    OdbcIni ini = file_to_register_in(call);
    odbc_ini_set(ini, DRIVER_NAME, entries);
    printf("Registered %s as " DRIVER_NAME " in %s\n", driver, ini.path);
}

/* The user's own entry is the one that the driver manager prefers, so it is the first to go. */
static OdbcIni file_registered_in(const Call *call)
{
    if (call->scope != SCOPE_DEFAULT) {
        return odbc_ini_of_drivers(call->job, call->scope);
    }
    OdbcIni user = odbc_ini_of_drivers(call->job, SCOPE_USER);
    return odbc_ini_get(user, DRIVER_NAME, "Driver") ? user : odbc_ini_of_drivers(call->job, SCOPE_SYSTEM);
}

static void run_uninstall(Call *call)
{
    OdbcIni ini = file_registered_in(call);
    const char *registered = odbc_ini_get(ini, DRIVER_NAME, "Driver");
    const char *only = call->settings.values[SETTING_DRIVER];
    if (!registered) {
        printf(DRIVER_NAME " is not registered in %s\n", ini.path);
    } else if (only && !string_equal(registered, absolute_path(call->job, only))) {
        printf("Left " DRIVER_NAME " in %s, where it is %s\n", ini.path, registered);
    } else {
        odbc_ini_remove(ini, DRIVER_NAME);
        printf("Removed " DRIVER_NAME " from %s\n", ini.path);
    }
}

const Command install_command = {
    .name = "install",
    .summary = "register the driver with the driver manager",
    .details = "Registers the driver under the name " DRIVER_NAME ": for the whole machine if its\n"
               "odbcinst.ini may be written, and else for this user. Nothing is copied.",
    .options = TAKES_SCOPE | TAKES_DRIVER,
    .run = run_install,
};

const Command uninstall_command = {
    .name = "uninstall",
    .summary = "remove that registration",
    .details = "Removes the name " DRIVER_NAME " from the user's drivers, or else from the machine's;\n"
               "with --driver, only if it stands for that file. Files and DSNs stay.",
    .options = TAKES_SCOPE | TAKES_DRIVER,
    .run = run_uninstall,
};
