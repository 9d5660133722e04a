/* The version of a MariaDB or MySQL table: a hash of its definition, which is far quicker to show than to
 * find in information_schema. */
#include "backend/catalog/catalog.h"

typedef struct Showing {
    Backend *backend;
    const Table *table;
    uint64_t version;
} Showing;

/* The next number changes with each row that is inserted. */
static uint64_t hash_definition(const char *definition)
{
    static const char counter[] = " AUTO_INCREMENT=";
    const char *found = strstr(definition, counter);
    if (!found) {
        return hash_string(0, definition);
    }
    const char *rest = found + strlen(counter);
    return hash_string(hash_bytes(0, definition, (size_t)(found - definition)),
                       rest + strspn(rest, "0123456789"));
}

/* A view's columns can change while its definition does not. */
static void show(Job *job, void *context)
{
    enum { DEFINITION_CELLS = 2, COLUMN_CELLS = 9 };
    Showing *showing = context;
    const char *name = quoted_name(job, '`', showing->table->name);
    if (showing->table->is_view) {
        const char *sql = string_format(job, "SHOW FULL COLUMNS FROM %s", name);
        showing->version = hash_rows(query_rows(job, showing->backend, COLUMN_CELLS, sql), COLUMN_CELLS);
        return;
    }
    Rows rows =
        query_rows(job, showing->backend, DEFINITION_CELLS, string_format(job, "SHOW CREATE TABLE %s", name));
    FOR_EACH (row, rows) {
        showing->version = row[1] ? hash_definition(row[1]) : 0;
    }
}

/* The server refuses if the table is gone, or if the login may read only some of its columns. */
void mariadb_read_versions(Job *job, Backend *backend, TableList tables, uint64_t *versions)
{
    FOR_EACH (table, tables) {
        Showing showing = {backend, table, 0};
        versions[table_at] = job_try(job, show, &showing) ? showing.version : 0;
    }
}
