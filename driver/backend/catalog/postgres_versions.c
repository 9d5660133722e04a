/* The version of a PostgreSQL table: who last wrote each catalogue row that its description is read from. */
#include "backend/catalog/catalog.h"

/* Each row is found by an index. The names are hidden from the planner, so that it keeps one plan for all. */
#define VERSIONS_SQL(names)                                                                                  \
    "SELECT (SELECT pg_catalog.concat_ws(' ', c.oid, c.xmin,"                                                \
    " ARRAY(SELECT xmin FROM pg_catalog.pg_attribute WHERE attrelid = c.oid AND attnum > 0),"                \
    " ARRAY(SELECT xmin FROM pg_catalog.pg_index WHERE indrelid = c.oid),"                                   \
    " ARRAY(SELECT pg_catalog.concat(k.xmin, CASE WHEN contype = 'f' THEN pg_catalog.concat("                \
    "  pg_catalog.pg_get_constraintdef(k.oid), pg_catalog.row_security_active(confrelid),"                   \
    "  ARRAY(SELECT tgenabled FROM pg_catalog.pg_trigger WHERE tgconstraint = k.oid)) END)"                  \
    "  FROM pg_catalog.pg_constraint k WHERE conrelid = c.oid),"                                             \
    " CASE WHEN relkind = 'p' THEN ARRAY(SELECT ftrelid FROM pg_catalog.pg_foreign_table"                    \
    "  WHERE pg_catalog.pg_partition_root(ftrelid) = pg_catalog.pg_partition_root(c.oid)) END)"              \
    " FROM pg_catalog.pg_class c WHERE c.oid = (SELECT pg_catalog.to_regclass(w.name)::oid)) "               \
    "FROM pg_catalog.unnest((SELECT " names "::text[])) WITH ORDINALITY w(name, n) ORDER BY n"

static const char *array_of_names(Job *job, TableList tables)
{
    Text array = {.job = job};
    FOR_EACH (table, tables) {
        text_add(&array, table_at > 0 ? ",\"" : "{\"");
        for (const char *at = quoted_name(job, '"', table->name); *at; at++) {
            text_add(&array, *at == '"' || *at == '\\' ? "\\" : "");
            text_add_char(&array, *at);
        }
        text_add_char(&array, '"');
    }
    text_add_char(&array, '}');
    return text_string(&array);
}

typedef struct Asking {
    Backend *backend;
    const char *names;
    Rows rows;
} Asking;

static void ask(Job *job, void *context)
{
    Asking *asking = context;
    const char *names = asking->names;
    StreamRequest request = {string_format(job, VERSIONS_SQL("%s"), quoted(job, '\'', names)),
                             .column_count = 1, .look_up = VERSIONS_SQL("$1"), .keys = {&names, 1, 0}};
    asking->rows = query_rows_often(job, asking->backend, request);
}

/* A database that only speaks like PostgreSQL may refuse. */
void postgres_read_versions(Job *job, Backend *backend, TableList tables, uint64_t *versions)
{
    Asking asking = {backend, array_of_names(job, tables), {0}};
    bool was_answered = job_try(job, ask, &asking) && asking.rows.count == tables.count;
    for (size_t i = 0; was_answered && i < tables.count; i++) {
        versions[i] = hash_string(0, asking.rows.items[i][0]);
    }
}
