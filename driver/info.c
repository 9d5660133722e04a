#include "info.h"

#include "connection.h"

bool info_find(const Info *table, size_t count, SQLUSMALLINT type, Info *info)
{
    for (size_t i = 0; i < count; i++) {
        if (table[i].type == type) {
            *info = table[i];
            return true;
        }
    }
    return false;
}

/* What differs from one connection to the next. */
static bool info_about_connection(const Connection *connection, SQLUSMALLINT type, Info *info)
{
    const char *const *settings = connection->settings.values;
    const Backend *backend = connection->source.backend;
    const Info table[] = {
        TEXT_INFO(SQL_DATA_SOURCE_NAME, settings[SETTING_DSN]),
        TEXT_INFO(SQL_DATABASE_NAME, backend_database_name(backend)),
        TEXT_INFO(SQL_SERVER_NAME, backend_dialect(backend)->product),
        TEXT_INFO(SQL_USER_NAME, settings[SETTING_UID]),
    };
    return info_find(table, COUNT_OF(table), type, info);
}

SQLRETURN connection_get_info(Connection *connection, SQLUSMALLINT type, Output output)
{
    Info info;
    if (!info_about_driver(type, &info)) {
        if (!connection_require_open(connection)) {
            return SQL_ERROR;
        }
        if (!info_about_sql(backend_dialect(connection->source.backend), type, &info) &&
            !info_about_connection(connection, type, &info)) {
            return handle_fail(&connection->handle, "HY096", "there is no information of type %u", type);
        }
    }
    if (info.kind == INFO_TEXT) {
        return output_text(&connection->handle, output, info.text ? info.text : "");
    }
    return output_number(output, info.kind == INFO_SMALL ? FIELD_SMALL : FIELD_INTEGER, info.number);
}
