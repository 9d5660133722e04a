/* Noticing that a table was altered after connecting: SQL that rests on a lost key gives wrong rows, not an
 * error. A cheap stamp tells whether anything in the schema changed, and only then are tables described anew.
 */
#include "backend/catalog/catalog.h"

#include <time.h>

/* After a stamp, the next is due in this many times as long as it took. */
enum { REST_FACTOR = 20 };

#define VERSIONS_IN(catalogue, relation)                                                                     \
    "(SELECT sum(xmin::text::bigint) FROM pg_catalog." catalogue " WHERE " relation " >= 16384)"

static const struct {
    size_t column_count;
    const char *sql;
} stamps[] = {
    [DIALECT_POSTGRES] = {4, "SELECT " VERSIONS_IN("pg_attribute", "attrelid") ", " VERSIONS_IN(
                                 "pg_index",
                                 "indexrelid") ", " VERSIONS_IN("pg_constraint",
                                                                "oid") ", " VERSIONS_IN("pg_trigger", "oid")},
    [DIALECT_SQLITE] = {1, "SELECT schema_version FROM pragma_schema_version"},
    [DIALECT_MARIADB] = {2,
                         "SHOW GLOBAL STATUS WHERE Variable_name IN ('Com_alter_table', 'Com_create_table', "
                         "'Com_create_view', 'Com_drop_index', 'Com_rename_table')"},
    [DIALECT_STANDARD] = {0, NULL},
};

static int64_t nanoseconds_now(void)
{
    struct timespec now = {0};
    (void)clock_gettime(CLOCK_MONOTONIC, &now);
    return (int64_t)now.tv_sec * 1000000000 + now.tv_nsec;
}

static void read_stamp(Job *job, void *context)
{
    Backend *backend = context;
    Watch *watch = &backend->watch;
    size_t column_count = stamps[backend->server.kind].column_count;
    int64_t start = nanoseconds_now();
    Rows rows = query_rows(job, backend, column_count, stamps[backend->server.kind].sql);
    uint64_t stamp = 0;
    FOR_EACH (row, rows) {
        for (size_t i = 0; i < column_count; i++) {
            stamp = hash_string(stamp, row[i]);
        }
    }
    if (watch->is_on && stamp != watch->stamp) {
        arena_free(&watch->arena);
        watch->tables = (Map){0};
        watch->has_changed = true;
    }
    watch->stamp = stamp;

    /* One slow stamp, such as the first, does not put the next off. */
    int64_t took = nanoseconds_now() - start;
    watch->due = watch->is_on ? start + REST_FACTOR * (took < watch->took ? took : watch->took) : 0;
    watch->took = took;
}

/* A database that only speaks like one that we know may refuse the stamp. */
static void start_watching(Job *job, void *context)
{
    Backend *backend = context;
    backend->watch.is_on = stamps[backend->server.kind].sql && job_try(job, read_stamp, backend);
}

typedef struct Check {
    Backend *backend;
    const Reliance *reliance;
} Check;

/* Watch.tables gets the table itself where it has lost nothing, or is gone. */
static void describe_anew(Job *job, void *context)
{
    const Check *check = context;
    Map *known = &check->backend->watch.tables;
    VECTOR(const Table *) wanted = {0};
    TableNames names = {0};
    FOR_EACH (table, check->reliance->tables) {
        if (!map_get_address(known, table)) {
            PUSH(job, wanted, table);
            PUSH(job, names, table->name);
        }
    }
    Catalog catalog = backend_catalog(check->backend);
    Tables tables = names.count > 0 ? catalog.describe(catalog.context, job, names) : (Tables){0};
    FOR_EACH (now, tables) {
        const Table *table = wanted.items[now_at];
        map_put_address(job, known, table, now && reliance_loss(job, NULL, table, now) ? now : table);
    }
}

static bool knows_all(const Watch *watch, const Reliance *reliance)
{
    bool knows = true;
    FOR_EACH (table, reliance->tables) {
        knows = knows && map_get_address(&watch->tables, table);
    }
    return knows;
}

static void check_tables(Job *job, void *context)
{
    const Check *check = context;
    Watch *watch = &check->backend->watch;
    if (nanoseconds_now() >= watch->due) {
        read_stamp(job, check->backend);
    }
    if (!watch->has_changed) {
        return;
    }
    Job lasting = {.arena = &watch->arena, .error = job->error, .interrupt = job->interrupt};
    if (!knows_all(watch, check->reliance) && !job_run(&lasting, describe_anew, context)) {
        arena_free(&watch->arena);
        watch->tables = (Map){0};
        job_rethrow(job);
    }
    FOR_EACH (table, check->reliance->tables) {
        const Table *now = map_get_address(&watch->tables, table);
        const char *loss = now == table ? NULL : reliance_loss(job, check->reliance, table, now);
        if (loss) {
            job_fail(job, STATE_GENERAL, "the table %s was altered after connecting: %s; connect again",
                     table->name.name, loss);
        }
    }
}

static bool run_briefly(JobBody *body, void *context, Interrupt interrupt, Error *error)
{
    Arena arena = {0};
    bool done = job_run(&(Job){.arena = &arena, .error = error, .interrupt = interrupt}, body, context);
    arena_free(&arena);
    return done;
}

bool backend_watch_schema(Backend *backend, Interrupt interrupt, Error *error)
{
    return run_briefly(start_watching, backend, interrupt, error);
}

bool backend_check_schema(Backend *backend, const Reliance *reliance, Interrupt interrupt, Error *error)
{
    return !backend->watch.is_on || reliance->tables.count == 0 ||
           run_briefly(check_tables, &(Check){backend, reliance}, interrupt, error);
}
