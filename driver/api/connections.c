/* Entry points on a connection. */
#include "api/api.h"

SQLRETURN SQL_API SQLConnect(SQLHDBC connection, SQLCHAR *dsn, SQLSMALLINT dsn_length, SQLCHAR *user,
                             SQLSMALLINT user_length, SQLCHAR *password, SQLSMALLINT password_length)
{
    return ON_CONNECTION(connection,
                         connection_open_dsn(connection, narrow(dsn, dsn_length), narrow(user, user_length),
                                             narrow(password, password_length)));
}

SQLRETURN SQL_API SQLConnectW(SQLHDBC connection, SQLWCHAR *dsn, SQLSMALLINT dsn_length, SQLWCHAR *user,
                              SQLSMALLINT user_length, SQLWCHAR *password, SQLSMALLINT password_length)
{
    return ON_CONNECTION(connection,
                         connection_open_dsn(connection, wide(dsn, dsn_length), wide(user, user_length),
                                             wide(password, password_length)));
}

SQLRETURN SQL_API SQLDriverConnect(SQLHDBC connection, UNUSED SQLHWND window, SQLCHAR *string,
                                   SQLSMALLINT string_length, SQLCHAR *completed, SQLSMALLINT capacity,
                                   SQLSMALLINT *length, UNUSED SQLUSMALLINT prompting)
{
    return ON_CONNECTION(connection,
                         connection_open_string(connection, narrow(string, string_length),
                                                short_output(NARROW, completed, capacity, length)));
}

SQLRETURN SQL_API SQLDriverConnectW(SQLHDBC connection, UNUSED SQLHWND window, SQLWCHAR *string,
                                    SQLSMALLINT string_length, SQLWCHAR *completed, SQLSMALLINT capacity,
                                    SQLSMALLINT *length, UNUSED SQLUSMALLINT prompting)
{
    return ON_CONNECTION(connection, connection_open_string(connection, wide(string, string_length),
                                                            short_output(WIDE, completed, capacity, length)));
}

SQLRETURN SQL_API SQLDisconnect(SQLHDBC connection)
{
    return ON_CONNECTION(connection, connection_close(connection));
}

SQLRETURN SQL_API SQLGetConnectAttr(SQLHDBC connection, SQLINTEGER attribute, SQLPOINTER value,
                                    SQLINTEGER capacity, SQLINTEGER *length)
{
    return ON_CONNECTION(connection, connection_get_attribute(connection, attribute,
                                                              long_output(NARROW, value, capacity, length)));
}

SQLRETURN SQL_API SQLGetConnectAttrW(SQLHDBC connection, SQLINTEGER attribute, SQLPOINTER value,
                                     SQLINTEGER capacity, SQLINTEGER *length)
{
    return ON_CONNECTION(
        connection,
        connection_get_attribute(connection, attribute, long_output(WIDE_IN_BYTES, value, capacity, length)));
}

SQLRETURN SQL_API SQLSetConnectAttr(SQLHDBC connection, SQLINTEGER attribute, SQLPOINTER value,
                                    UNUSED SQLINTEGER length)
{
    return ON_CONNECTION(connection, connection_set_attribute(connection, attribute, value));
}

SQLRETURN SQL_API SQLSetConnectAttrW(SQLHDBC connection, SQLINTEGER attribute, SQLPOINTER value,
                                     UNUSED SQLINTEGER length)
{
    return ON_CONNECTION(connection, connection_set_attribute(connection, attribute, value));
}

SQLRETURN SQL_API SQLGetInfo(SQLHDBC connection, SQLUSMALLINT type, SQLPOINTER value, SQLSMALLINT capacity,
                             SQLSMALLINT *length)
{
    return ON_CONNECTION(
        connection, connection_get_info(connection, type, short_output(NARROW, value, capacity, length)));
}

SQLRETURN SQL_API SQLGetInfoW(SQLHDBC connection, SQLUSMALLINT type, SQLPOINTER value, SQLSMALLINT capacity,
                              SQLSMALLINT *length)
{
    return ON_CONNECTION(
        connection,
        connection_get_info(connection, type, short_output(WIDE_IN_BYTES, value, capacity, length)));
}

SQLRETURN SQL_API SQLGetFunctions(SQLHDBC connection, SQLUSMALLINT function, SQLUSMALLINT *supported)
{
    return ON_CONNECTION(connection, connection_get_functions(connection, function, supported));
}

SQLRETURN SQL_API SQLNativeSql(SQLHDBC connection, SQLCHAR *text, SQLINTEGER text_length, SQLCHAR *sql,
                               SQLINTEGER capacity, SQLINTEGER *length)
{
    return ON_CONNECTION(connection, connection_native_sql(connection, narrow(text, text_length),
                                                           long_output(NARROW, sql, capacity, length)));
}

SQLRETURN SQL_API SQLNativeSqlW(SQLHDBC connection, SQLWCHAR *text, SQLINTEGER text_length, SQLWCHAR *sql,
                                SQLINTEGER capacity, SQLINTEGER *length)
{
    return ON_CONNECTION(connection, connection_native_sql(connection, wide(text, text_length),
                                                           long_output(WIDE, sql, capacity, length)));
}
