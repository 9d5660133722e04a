/* The connection handle. Its lock also covers its statements and descriptors, since they share a backend. */
#ifndef DRIVER_CONNECTION_H
#define DRIVER_CONNECTION_H

#include "data_source.h"
#include "descriptor.h"
#include "environment.h"
#include "interrupter.h"

typedef struct Statement Statement;

typedef struct ConnectionAttributes {
    SQLUINTEGER autocommit, login_timeout, connection_timeout, metadata_id;
    SQLUINTEGER query_timeout; /* what its statements start with */
    SQLULEN max_rows;          /* likewise */
    SQLPOINTER quiet_mode;
} ConnectionAttributes;

struct Connection {
    Handle handle;
    pthread_mutex_t lock;
    const Environment *environment;
    ConnectionAttributes attributes;
    Interrupter interrupter;

    Settings settings;
    DataSource source; /* zeros until connected */
    size_t text_size;
    bool is_narrow; /* the application connected with narrow strings */

    Statement *statements;
    Descriptor *descriptors; /* those that the application allocated */
    unsigned long statements_made;
};

SQLRETURN connection_allocate(Environment *environment, SQLHANDLE *allocated);

/* Fails on one that is connected. Takes the lock itself. */
SQLRETURN connection_free(Connection *connection);

SQLRETURN connection_open_dsn(Connection *connection, Input dsn, Input user, Input password);
SQLRETURN connection_open_string(Connection *connection, Input string, Output completed);
SQLRETURN connection_close(Connection *connection);

/* False after 08003. */
bool connection_require_open(Connection *connection);

static inline bool connection_is_odbc2(const Connection *connection)
{
    return connection->environment->odbc_version == SQL_OV_ODBC2;
}

SQLRETURN connection_allocate_descriptor(Connection *connection, SQLHANDLE *allocated);

/* Fails on one that belongs to a statement. Takes the lock itself. */
SQLRETURN connection_free_descriptor(Descriptor *descriptor);

SQLRETURN connection_end_transaction(Handle *handle, SQLSMALLINT completion);
SQLRETURN connection_native_sql(Connection *connection, Input text, Output sql);

/* connection_attributes.c */
void connection_reset_attributes(Connection *connection);
SQLRETURN connection_get_attribute(Connection *connection, SQLINTEGER attribute, Output output);
SQLRETURN connection_set_attribute(Connection *connection, SQLINTEGER attribute, SQLPOINTER value);

/* info.c */
SQLRETURN connection_get_info(Connection *connection, SQLUSMALLINT type, Output output);

/* functions.c */
SQLRETURN connection_get_functions(Connection *connection, SQLUSMALLINT function, SQLUSMALLINT *supported);

#endif
