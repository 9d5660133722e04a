#include "connection.h"

void connection_reset_attributes(Connection *connection)
{
    connection->attributes = (ConnectionAttributes){.autocommit = SQL_AUTOCOMMIT_ON};
}

/* NULL for an attribute that is not simply kept. */
static SQLUINTEGER *kept_number(ConnectionAttributes *attributes, SQLINTEGER attribute)
{
    switch (attribute) {
    case SQL_ATTR_AUTOCOMMIT:
        return &attributes->autocommit;
    case SQL_ATTR_LOGIN_TIMEOUT:
        return &attributes->login_timeout;
    case SQL_ATTR_CONNECTION_TIMEOUT:
        return &attributes->connection_timeout;
    case SQL_ATTR_METADATA_ID:
        return &attributes->metadata_id;
    case SQL_ATTR_QUERY_TIMEOUT:
        return &attributes->query_timeout;
    default:
        return NULL;
    }
}

static SQLRETURN fail_unknown(Connection *connection, SQLINTEGER attribute)
{
    bool is_standard = attribute == SQL_ATTR_TRANSLATE_LIB || attribute == SQL_ATTR_TRANSLATE_OPTION ||
                       attribute == SQL_ATTR_ENLIST_IN_DTC || attribute == SQL_ATTR_PACKET_SIZE;
    return handle_fail(&connection->handle, is_standard ? STATE_UNSUPPORTED : STATE_BAD_OPTION,
                       "connection attribute %d is not supported", (int)attribute);
}

static bool is_dead(const Connection *connection)
{
    return !connection->source.backend || backend_is_dead(connection->source.backend);
}

SQLRETURN connection_get_attribute(Connection *connection, SQLINTEGER attribute, Output output)
{
    const SQLUINTEGER *kept = kept_number(&connection->attributes, attribute);
    if (kept) {
        return output_number(output, FIELD_INTEGER, *kept);
    }
    switch (attribute) {
    case SQL_ATTR_ACCESS_MODE:
        return output_number(output, FIELD_INTEGER, SQL_MODE_READ_ONLY);
    case SQL_ATTR_ASYNC_ENABLE:
        return output_number(output, FIELD_LENGTH, SQL_ASYNC_ENABLE_OFF);
    case SQL_ATTR_ASYNC_DBC_FUNCTIONS_ENABLE:
    case SQL_ATTR_AUTO_IPD:
        return output_number(output, FIELD_INTEGER, SQL_FALSE);
    case SQL_ATTR_CONNECTION_DEAD:
        return output_number(output, FIELD_INTEGER, is_dead(connection));
    case SQL_ATTR_CURRENT_CATALOG:
        return output_text(&connection->handle, output, "");
    case SQL_ATTR_MAX_ROWS:
        return output_number(output, FIELD_LENGTH, (SQLLEN)connection->attributes.max_rows);
    case SQL_ATTR_QUIET_MODE:
        return output_number(output, FIELD_POINTER, (SQLLEN)connection->attributes.quiet_mode);
    case SQL_ATTR_TXN_ISOLATION:
        return output_number(output, FIELD_INTEGER, SQL_TXN_READ_COMMITTED);
    default:
        return fail_unknown(connection, attribute);
    }
}

/* For an attribute that has only one value. */
static SQLRETURN keep_fixed(Connection *connection, bool same, const char *reason)
{
    if (!same) {
        return handle_warn(&connection->handle, STATE_VALUE_CHANGED, "%s", reason);
    }
    return SQL_SUCCESS;
}

SQLRETURN connection_set_attribute(Connection *connection, SQLINTEGER attribute, SQLPOINTER value)
{
    SQLUINTEGER number = (SQLUINTEGER)(SQLULEN)value;
    if ((attribute == SQL_ATTR_AUTOCOMMIT || attribute == SQL_ATTR_METADATA_ID) && number > 1) {
        return handle_fail(&connection->handle, STATE_BAD_ATTRIBUTE, "the attribute is either on or off");
    }
    SQLUINTEGER *kept = kept_number(&connection->attributes, attribute);
    if (kept) {
        *kept = number;
        return SQL_SUCCESS;
    }
    switch (attribute) {
    case SQL_ATTR_ACCESS_MODE:
        return keep_fixed(connection, number == SQL_MODE_READ_ONLY, "the connection stays read-only");
    case SQL_ATTR_TXN_ISOLATION:
        return keep_fixed(connection, number == SQL_TXN_READ_COMMITTED, "each query reads what is committed");
    case SQL_ATTR_CURRENT_CATALOG:
        return keep_fixed(connection, !value || !*(const char *)value, "there are no catalogues");
    case SQL_ATTR_ASYNC_ENABLE:
    case SQL_ATTR_ASYNC_DBC_FUNCTIONS_ENABLE:
        if (number != 0) {
            return handle_fail(&connection->handle, STATE_UNSUPPORTED,
                               "asynchronous calls are not supported");
        }
        return SQL_SUCCESS;
    case SQL_ATTR_MAX_ROWS:
        connection->attributes.max_rows = (SQLULEN)value;
        return SQL_SUCCESS;
    case SQL_ATTR_QUIET_MODE:
        connection->attributes.quiet_mode = value;
        return SQL_SUCCESS;
    case SQL_ATTR_RESET_CONNECTION:
        connection_reset_attributes(connection);
        return SQL_SUCCESS;
    default:
        return fail_unknown(connection, attribute);
    }
}
