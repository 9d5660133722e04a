/* The environment handle, which holds only the version of ODBC that the application speaks. */
#ifndef DRIVER_ENVIRONMENT_H
#define DRIVER_ENVIRONMENT_H

#include "transfer.h"

#include <stdatomic.h>

typedef struct Environment {
    Handle handle;
    pthread_mutex_t lock;
    atomic_int odbc_version; /* its connections read it without the lock */
} Environment;

SQLRETURN environment_allocate(SQLHANDLE *allocated);
void environment_free(Environment *environment);

SQLRETURN environment_get_attribute(Environment *environment, SQLINTEGER attribute, Output output);
SQLRETURN environment_set_attribute(Environment *environment, SQLINTEGER attribute, SQLPOINTER value);

#endif
