#include "environment.h"

#include <stdlib.h>

SQLRETURN environment_allocate(SQLHANDLE *allocated)
{
    Environment *environment = calloc(1, sizeof *environment);
    *allocated = environment;
    if (!environment) {
        return SQL_ERROR;
    }
    pthread_mutex_init(&environment->lock, NULL);
    environment->handle = (Handle){.kind = SQL_HANDLE_ENV, .lock = &environment->lock};
    environment->odbc_version = SQL_OV_ODBC3;
    return SQL_SUCCESS;
}

void environment_free(Environment *environment)
{
    handle_destroy(&environment->handle);
    pthread_mutex_destroy(&environment->lock);
    free(environment);
}

static SQLRETURN fail_unknown(Environment *environment, SQLINTEGER attribute)
{
    return handle_fail(&environment->handle, STATE_BAD_OPTION, "there is no environment attribute %d",
                       (int)attribute);
}

SQLRETURN environment_get_attribute(Environment *environment, SQLINTEGER attribute, Output output)
{
    switch (attribute) {
    case SQL_ATTR_ODBC_VERSION:
        return output_number(output, FIELD_INTEGER, environment->odbc_version);
    case SQL_ATTR_OUTPUT_NTS:
        return output_number(output, FIELD_INTEGER, SQL_TRUE);
    case SQL_ATTR_CONNECTION_POOLING:
    case SQL_ATTR_CP_MATCH:
        return output_number(output, FIELD_INTEGER, 0);
    default:
        return fail_unknown(environment, attribute);
    }
}

SQLRETURN environment_set_attribute(Environment *environment, SQLINTEGER attribute, SQLPOINTER value)
{
    SQLUINTEGER number = (SQLUINTEGER)(SQLULEN)value;
    switch (attribute) {
    case SQL_ATTR_ODBC_VERSION:
        if (number != SQL_OV_ODBC2 && number != SQL_OV_ODBC3 && number != SQL_OV_ODBC3_80) {
            return handle_fail(&environment->handle, STATE_BAD_ATTRIBUTE, "there is no such version of ODBC");
        }
        environment->odbc_version = (int)number;
        return SQL_SUCCESS;
    case SQL_ATTR_OUTPUT_NTS:
        if (number != SQL_TRUE) {
            return handle_fail(&environment->handle, STATE_UNSUPPORTED, "strings are always terminated");
        }
        return SQL_SUCCESS;
    case SQL_ATTR_CONNECTION_POOLING:
    case SQL_ATTR_CP_MATCH:
        return SQL_SUCCESS; /* pooling is the driver manager's */
    default:
        return fail_unknown(environment, attribute);
    }
}
