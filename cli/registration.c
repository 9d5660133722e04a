#include "registration.h"

#include "base/text.h"
#include "lines.h"
#include "odbc_ini.h"

#include <errno.h>
#include <libgen.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

const char *find_driver(const Call *call)
{
    Job *job = call->job;
    const char *given = call->settings.values[SETTING_DRIVER];
    if (given) {
        if (access(given, R_OK) != 0) {
            job_fail(job, STATE_GENERAL, "cannot read the driver %s: %s", given, strerror(errno));
        }
        return absolute_path(job, given);
    }
    static const char *const places[] = {".", PATH_TO_DRIVER}; /* in a build; once installed */
    char command[PATH_MAX], driver[PATH_MAX];
    const char *folder = realpath("/proc/self/exe", command) ? dirname(command) : NULL;
    for (size_t i = 0; folder && i < COUNT_OF(places); i++) {
        if (realpath(string_format(job, "%s/%s/" DRIVER_FILE, folder, places[i]), driver)) {
            return string_copy(job, driver);
        }
    }
    job_fail(job, STATE_GENERAL, "cannot find " DRIVER_FILE " near this command; name it with --driver");
}

bool driver_is_registered(Job *job, Scope scope)
{
    return odbc_ini_get(odbc_ini_of_drivers(job, scope), DRIVER_NAME, "Driver") ||
           odbc_ini_get(odbc_ini_of_drivers(job, SCOPE_SYSTEM), DRIVER_NAME, "Driver");
}
