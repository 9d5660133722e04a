/* Noticing that a table was altered after connecting: SQL that rests on a lost key gives wrong rows, not an
 * error. Three questions are asked, each dearer than the last and only if that leaves a doubt: the stamp of
 * the whole database, the versions of the tables that the statement relies on, and their descriptions.
 */
#include "backend/catalog/catalog.h"

#include <time.h>

/* A look is followed by a rest of this many times as long as it took. */
enum { REST_FACTOR = 20, LONGEST_REST = 1000000000 };

static const struct {
    const char *stamp_sql; /* gives another value once a change has taken effect */
    VersionReader *read_versions;
} methods[] = {
    /* Every commit of a write moves the snapshot, but a standby's does not list the running transactions.
     * For a SELECT, psqlODBC would open and close a cursor. */
    [DIALECT_POSTGRES] = {"VALUES (CASE WHEN pg_catalog.pg_is_in_recovery() THEN pg_catalog.now()::text"
                          " ELSE pg_catalog.pg_current_snapshot()::text END)",
                          postgres_read_versions},
    [DIALECT_SQLITE] = {"SELECT schema_version FROM pragma_schema_version", NULL},
    /* Its counters of statements are no stamp: they rise when an ALTER starts. */
    [DIALECT_MARIADB] = {NULL, mariadb_read_versions},
    [DIALECT_STANDARD] = {NULL, NULL},
};

/* What was last seen of a table. */
struct Sighting {
    const Table *table;
    uint64_t doubts; /* the watch's, then */
    uint64_t version;
    const Table *altered; /* its new description, if it has lost something */
};

typedef struct Check {
    Backend *backend;
    const Reliance *reliance;
    Sightings sightings; /* those in doubt */
} Check;

static int64_t nanoseconds_now(void)
{
    struct timespec now = {0};
    (void)clock_gettime(CLOCK_MONOTONIC, &now);
    return (int64_t)now.tv_sec * 1000000000 + now.tv_nsec;
}

static uint64_t read_stamp(Job *job, Backend *backend)
{
    const char *sql = methods[backend->server.kind].stamp_sql;
    return hash_rows(query_rows_often(job, backend, (StreamRequest){sql, .column_count = 1, .look_up = sql}),
                     1);
}

static void read_first_stamp(Job *job, void *context)
{
    Backend *backend = context;
    backend->watch.stamp = read_stamp(job, backend);
}

/* A database that only speaks like one that we know may refuse the stamp. */
static void start_watching(Job *job, void *context)
{
    Backend *backend = context;
    backend->watch.is_on = methods[backend->server.kind].stamp_sql
                               ? job_try(job, read_first_stamp, backend)
                               : methods[backend->server.kind].read_versions != NULL;
}

/* One slow look, such as the first, does not put the next off. */
static bool look_is_due(const Watch *watch, int64_t now)
{
    int64_t rest = REST_FACTOR * (watch->took < watch->took_before ? watch->took : watch->took_before);
    return now - watch->began >= (rest < LONGEST_REST ? rest : LONGEST_REST);
}

static void begin_look(Job *job, Backend *backend, int64_t now)
{
    Watch *watch = &backend->watch;
    uint64_t stamp = methods[backend->server.kind].stamp_sql ? read_stamp(job, backend) : watch->stamp + 1;
    watch->doubts += stamp != watch->stamp;
    watch->stamp = stamp;
    watch->began = now;
    watch->took_before = watch->took;
    watch->took = nanoseconds_now() - now;
}

static void add_sightings(Job *job, void *context)
{
    const Check *check = context;
    Map *sightings = &check->backend->watch.sightings;
    FOR_EACH (table, check->reliance->tables) {
        if (!map_get_address(sightings, table)) {
            map_put_address(job, sightings, table,
                            job_copy(job, &(Sighting){.table = table}, 1, sizeof(Sighting)));
        }
    }
}

/* Keeps in doubt only those whose version has changed, or is not to be had. */
static void compare_versions(Job *job, Check *check)
{
    Watch *watch = &check->backend->watch;
    VersionReader *read_versions = methods[check->backend->server.kind].read_versions;
    if (!read_versions || check->sightings.count == 0) {
        return;
    }
    TableList tables = {0};
    FOR_EACH (sighting, check->sightings) {
        PUSH(job, tables, sighting->table);
    }
    uint64_t *versions = NEW_ARRAY(job, uint64_t, tables.count);
    int64_t start = nanoseconds_now();
    read_versions(job, check->backend, tables, versions);
    watch->took += nanoseconds_now() - start;
    Sightings changed = {0};
    FOR_EACH (sighting, check->sightings) {
        if (sighting->version && sighting->version == versions[sighting_at]) {
            sighting->doubts = watch->doubts;
        } else {
            sighting->version = versions[sighting_at];
            PUSH(job, changed, sighting);
        }
    }
    check->sightings = changed;
}

/* A table that is gone is left for the database to report. */
static void describe_anew(Job *job, void *context)
{
    const Check *check = context;
    Watch *watch = &check->backend->watch;
    TableNames names = {0};
    FOR_EACH (sighting, check->sightings) {
        PUSH(job, names, sighting->table->name);
    }
    Catalog catalog = backend_catalog(check->backend);
    Tables tables = catalog.describe(catalog.context, job, names);
    FOR_EACH (now, tables) {
        Sighting *sighting = check->sightings.items[now_at];
        sighting->doubts = watch->doubts;
        sighting->altered = now && reliance_loss(job, NULL, sighting->table, now) ? now : NULL;
        if (sighting->altered) {
            PUSH(job, watch->altered, sighting);
        }
    }
}

static void run_in(Arena *arena, Job *job, JobBody *body, Check *check)
{
    if (!job_run(&(Job){.arena = arena, .error = job->error, .interrupt = job->interrupt}, body, check)) {
        job_rethrow(job);
    }
}

static void settle_doubts(Job *job, void *context)
{
    Check *check = context;
    Watch *watch = &check->backend->watch;
    run_in(&watch->arena, job, add_sightings, check);
    FOR_EACH (table, check->reliance->tables) {
        Sighting *sighting = map_get_address(&watch->sightings, table);
        if (sighting->doubts != watch->doubts) {
            PUSH(job, check->sightings, sighting);
        }
    }
    compare_versions(job, check);
    if (check->sightings.count == 0) {
        return;
    }
    /* The earlier descriptions make room, so those that are still needed are read again. */
    FOR_EACH (sighting, check->sightings) {
        sighting->altered = NULL;
    }
    FOR_EACH (sighting, watch->altered) {
        if (sighting->altered) {
            PUSH(job, check->sightings, sighting);
        }
    }
    watch->altered = (Sightings){0};
    arena_free(&watch->descriptions);
    run_in(&watch->descriptions, job, describe_anew, check);
}

void watch_forget(Watch *watch)
{
    arena_free(&watch->arena);
    arena_free(&watch->descriptions);
    watch->sightings = (Map){0};
    watch->altered = (Sightings){0};
}

static void check_tables(Job *job, void *context)
{
    const Check *check = context;
    Watch *watch = &check->backend->watch;
    int64_t now = nanoseconds_now();
    if (look_is_due(watch, now)) {
        begin_look(job, check->backend, now);
    }
    if (watch->doubts == 0) {
        return;
    }
    if (!job_run(job, settle_doubts, context)) {
        watch_forget(watch);
        job_rethrow(job);
    }
    FOR_EACH (table, check->reliance->tables) {
        const Sighting *sighting = map_get_address(&watch->sightings, table);
        const char *loss =
            sighting->altered ? reliance_loss(job, check->reliance, table, sighting->altered) : NULL;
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
           run_briefly(check_tables, &(Check){backend, reliance, {0}}, interrupt, error);
}
