/* SQLite: the dialect, and what errors mean. */
#include "backend/catalog/catalog.h"

void sqlite_identify(Server *server, const char *version, const char *encoding)
{
    server->kind = DIALECT_SQLITE;
    server->dialect.product = "SQLite";
    server->dialect.version = version_number(version);
    server->dialect.quote = '"';
    server->dialect.folding = FOLD_IGNORES_CASE;
    server->dialect.is_utf8 = string_equal(encoding, "UTF-8");
    server->dialect.has_limit_clause = true;
}

/* SQLite has one code for all of these. */
const char *sqlite_error_state(const char *message)
{
    static const char *const states[][2] = {
        {"no such table", STATE_NO_TABLE},
        {"no such column", STATE_NO_COLUMN},
        {"syntax error", STATE_SYNTAX},
        {"readonly database", STATE_READ_ONLY},
        {"parser stack overflow", STATE_LIMIT},
        {"too many ", STATE_LIMIT},
        {"at most ", STATE_LIMIT},
        {"is too large", STATE_LIMIT},
        {"too big", STATE_LIMIT},
        {"integer overflow", "22003"},
        {"more than one row", "21000"},
        {"database is locked", STATE_TIMED_OUT},
    };
    for (size_t i = 0; i < COUNT_OF(states); i++) {
        if (strstr(message, states[i][0])) {
            return states[i][1];
        }
    }
    return STATE_GENERAL;
}
