/* PostgreSQL: the dialect, the settings of a session, and what errors mean. */
#include "backend/catalog/catalog.h"

const char postgres_session_settings[] =
    "SET default_transaction_read_only = on; SET client_encoding = 'UTF8'; SET TimeZone = 'UTC'; "
    "SET DateStyle = ISO; SET IntervalStyle = postgres; SET extra_float_digits = 3; SET bytea_output = hex; "
    "SET standard_conforming_strings = on; SET cursor_tuple_fraction = 1";

void postgres_identify(Server *server, unsigned version, const char *encoding)
{
    server->kind = DIALECT_POSTGRES;
    server->dialect.product = "PostgreSQL";
    server->dialect.version = version;
    server->dialect.quote = '"';
    server->dialect.folding = FOLD_TO_LOWER;
    server->dialect.is_utf8 = string_equal(encoding, "UTF8");
    server->dialect.counts_bytes = string_equal(encoding, "SQL_ASCII");
    server->dialect.has_limit_clause = true;
}

const char *postgres_error_state(const char *sqlstate)
{
    static const char *const states[][2] = {
        {"42P01", STATE_NO_TABLE},  {"42703", STATE_NO_COLUMN},   {"42", STATE_SYNTAX},
        {"25006", STATE_READ_ONLY}, {"54", STATE_LIMIT},          {"57014", STATE_TIMED_OUT},
        {"55P03", STATE_TIMED_OUT}, {"0A000", STATE_UNSUPPORTED}, {"21000", "21000"},
    };
    for (size_t i = 0; i < COUNT_OF(states); i++) {
        if (string_starts_with(sqlstate, states[i][0])) {
            return states[i][1];
        }
    }
    return string_starts_with(sqlstate, "22") ? sqlstate : STATE_GENERAL;
}
