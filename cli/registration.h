/* Where the driver is, and what the driver manager knows of it. */
#ifndef CLI_REGISTRATION_H
#define CLI_REGISTRATION_H

#include "call.h"

#define DRIVER_NAME "SPARQL"
#define DRIVER_FILE "libsparqlodbc.so"

/* The absolute path of the call's --driver, or of the driver that was built or installed with this command.
 */
const char *find_driver(const Call *call);

/* For those whom the scope takes in. */
bool driver_is_registered(Job *job, Scope scope);

#endif
