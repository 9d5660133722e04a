/* MariaDB and MySQL: the dialect, the settings of a session, and what errors mean. */
#include "backend/catalog/catalog.h"

void mariadb_identify(Server *server, const char *version)
{
    server->kind = DIALECT_MARIADB;
    server->dialect.is_mysql = !strstr(version, "MariaDB");
    server->dialect.product = server->dialect.is_mysql ? "MySQL" : "MariaDB";
    server->dialect.version = version_number(version);
    server->dialect.quote = '`';
    server->dialect.folding = FOLD_IGNORES_CASE;
    server->dialect.is_utf8 = true;
    server->dialect.has_limit_clause = true;
}

/* The mode stays, since a mapping's SQL was written for it, but for the parts that change what our own SQL
 * means. Under MariaDB's, '' is NULL and CONCAT skips NULLs; under MySQL's, all dates with a zero are one.
 * The first that they share lets a cast make 30 February, and the second refuses sound groupings. */
#define HARMFUL_MODES ",ALLOW_INVALID_DATES,ONLY_FULL_GROUP_BY,"

static const char *harmless_modes(Job *job, const Server *server, const char *sql_mode)
{
    const char *harmful = server->dialect.is_mysql ? ",NO_ZERO_IN_DATE,NO_ZERO_DATE,TRADITIONAL" HARMFUL_MODES
                                                   : ",EMPTY_STRING_IS_NULL,ORACLE" HARMFUL_MODES;
    Text kept = {.job = job};
    for (const char *at = sql_mode ? sql_mode : ""; *at; at += *at == ',') {
        const char *mode = string_slice(job, at, strcspn(at, ","));
        if (!strstr(harmful, string_format(job, ",%s,", mode))) {
            text_add_format(&kept, "%s%s", kept.length > 0 ? "," : "", mode);
        }
        at += strlen(mode);
    }
    return text_string(&kept);
}

/* By default the server cuts long lists, sort keys and recursions short, with a warning at most. The sort
 * buffer must hold 15 keys. MariaDB's cache of subquery results gives 'a' the answer that it found for 'A'.
 * MySQL's semi-joins repeat rows where an EXISTS is a left join's condition.
 */
#define SETTINGS_SQL                                                                                         \
    "SET character_set_client = utf8mb4, character_set_results = utf8mb4, "                                  \
    "time_zone = '+00:00', sql_auto_is_null = 0, sql_select_limit = 18446744073709551615, "                  \
    "group_concat_max_len = 1073741824, max_sort_length = 65536, "                                           \
    "sort_buffer_size = CAST(GREATEST(@@sort_buffer_size, 16777216) AS UNSIGNED), "

const char *mariadb_session_settings(Job *job, const Server *server, const char *sql_mode)
{
    static const char mysql[] = "collation_connection = utf8mb4_0900_bin, optimizer_switch = 'semijoin=off', "
                                "cte_max_recursion_depth = 4294967295, transaction_read_only = 1";
    static const char mariadb[] =
        "collation_connection = utf8mb4_nopad_bin, optimizer_switch = 'subquery_cache=off', "
        "max_recursive_iterations = 4294967295, tx_read_only = 1";
    /* Under EMPTY_STRING_IS_NULL there is no other way to write an empty mode. */
    const char *modes = harmless_modes(job, server, sql_mode);
    return string_format(job, SETTINGS_SQL "%s, sql_mode = %s", server->dialect.is_mysql ? mysql : mariadb,
                         *modes ? quoted(job, '\'', modes) : "0");
}

const char *mariadb_error_state(int code)
{
    static const struct {
        int code;
        const char *state;
    } states[] = {
        {1053, STATE_CONNECTION_LOST}, /* shutting down */
        {1927, STATE_CONNECTION_LOST}, /* connection killed */
        {2006, STATE_CONNECTION_LOST}, /* gone away */
        {2013, STATE_CONNECTION_LOST}, /* lost during a query */
        {1792, STATE_READ_ONLY},       /* a write */
        {1116, STATE_LIMIT},           /* tables in a join */
        {1436, STATE_LIMIT},           /* stack overrun */
        {1473, STATE_LIMIT},           /* nesting of subqueries */
        {1205, STATE_TIMED_OUT},       /* waiting for a lock */
        {1969, STATE_TIMED_OUT},       /* max_statement_time */
    };
    for (size_t i = 0; i < COUNT_OF(states); i++) {
        if (states[i].code == code) {
            return states[i].state;
        }
    }
    return NULL;
}
