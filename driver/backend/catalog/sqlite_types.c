#include "backend/catalog/sqlite_types.h"

enum { SAMPLED_ROWS = 100 };

/* The first that the declared type contains decides. From "int" to "doub" they are SQLite's own rules of
 * affinity, in its order. */
static const struct {
    const char *part;
    ValueType type;
    Storage storage;
} declared_types[] = {
    {"point", TYPE_TEXT, STORED_OTHER},
    {"interval", TYPE_TEXT, STORED_OTHER},
    {"int", TYPE_INTEGER, STORED_PLAIN},
    {"char", TYPE_TEXT, STORED_PLAIN},
    {"clob", TYPE_TEXT, STORED_PLAIN},
    {"text", TYPE_TEXT, STORED_PLAIN},
    {"blob", TYPE_BINARY, STORED_PLAIN},
    {"real", TYPE_DOUBLE, STORED_PLAIN},
    {"floa", TYPE_DOUBLE, STORED_PLAIN},
    {"doub", TYPE_DOUBLE, STORED_PLAIN},
    {"binary", TYPE_BINARY, STORED_PLAIN},
    {"bytea", TYPE_BINARY, STORED_PLAIN},
    {"bool", TYPE_BOOLEAN, STORED_FLAG},
    {"timestamptz", TYPE_INSTANT, STORED_SPELLED},
    {"timestamp with time zone", TYPE_INSTANT, STORED_SPELLED},
    {"timestamp", TYPE_TIMESTAMP, STORED_SPELLED},
    {"datetime", TYPE_TIMESTAMP, STORED_SPELLED},
    {"date", TYPE_DATE, STORED_SPELLED},
    {"timetz", TYPE_TEXT, STORED_OTHER},
    {"time with time zone", TYPE_TEXT, STORED_OTHER},
    {"time", TYPE_TIME, STORED_SPELLED},
    {"dec", TYPE_DECIMAL, STORED_PLAIN},
    {"num", TYPE_DECIMAL, STORED_PLAIN},
    {"money", TYPE_DECIMAL, STORED_PLAIN},
    {"serial", TYPE_INTEGER, STORED_PLAIN},
    {"", TYPE_TEXT, STORED_OTHER},
};

Column sqlite_column(Job *job, const char *name, const char *declared_type)
{
    enum { INTEGER_DIGITS = 19 };
    Column column = {.name = name, .type_name = declared_type ? declared_type : "", .scale = -1};
    const char *lower = string_lower(job, column.type_name);
    size_t rule = 0;
    while (!strstr(lower, declared_types[rule].part)) {
        rule++;
    }
    if (string_starts_with(lower, "enum")) { /* contains "num" */
        rule = COUNT_OF(declared_types) - 1;
    }
    column.type = declared_types[rule].type;
    column.storage = declared_types[rule].storage;
    column.may_stray = type_is_numeric(column.type) || column.storage == STORED_SPELLED;
    if (column.type == TYPE_INTEGER) {
        column.size = INTEGER_DIGITS;
        column.scale = 0;
    } else if (column.type == TYPE_TEXT && column.storage == STORED_PLAIN) {
        column.collation = "BINARY";
    }
    return column;
}

typedef struct Probe {
    Backend *backend;
    Table *table;
    const char *source;
} Probe;

/* No pragma tells a column's collation, but a UNION takes it from its first arm, and that can be tried on a
 * row of our own. The OFFSET keeps SQLite from pushing the test into the arms. */
#define PROBE_SQL                                                                                            \
    "SELECT %s FROM (SELECT * FROM (SELECT %s FROM %s LIMIT 0) UNION ALL SELECT %s LIMIT 1 OFFSET 0)"
#define PROBE_TEST_SQL "CASE WHEN %s = 'A' THEN 'NOCASE' WHEN %s = 'a ' THEN 'RTRIM' ELSE 'BINARY' END"

static void probe_collations(Job *job, void *context)
{
    const Probe *probe = context;
    VECTOR(Column *) texts = {0};
    Text tests = {.job = job};
    Text names = {.job = job};
    Text values = {.job = job};
    for (size_t i = 0; i < probe->table->columns.count; i++) {
        Column *column = &probe->table->columns.items[i];
        if (column->collation) {
            const char *name = quoted(job, '"', column->name);
            list_add(&tests, string_format(job, PROBE_TEST_SQL, name, name));
            list_add(&names, name);
            list_add(&values, "'a'");
            PUSH(job, texts, column);
            column->storage = STORED_COLLATED;
            column->collation = NULL;
        }
    }
    if (texts.count == 0) {
        return;
    }
    const char *sql = string_format(job, PROBE_SQL, text_string(&tests), text_string(&names), probe->source,
                                    text_string(&values));
    Rows rows = query_rows(job, probe->backend, texts.count, sql);
    FOR_EACH (column, texts) {
        column->collation = rows.items[0][column_at];
        column->storage = string_equal(column->collation, "BINARY") ? STORED_PLAIN : STORED_COLLATED;
    }
}

/* The probe fails on a collation that only the file's own program has, and then all text stays inexact. */
void sqlite_find_collations(Job *job, Backend *backend, Table *table, const char *source)
{
    (void)job_try(job, probe_collations, &(Probe){backend, table, source});
}

/* From the least and the greatest name that typeof() gave. */
static const char *common_type(const char *least, const char *greatest)
{
    if (string_equal(least, "integer") && string_equal(greatest, "real")) {
        return "real";
    }
    return string_equal(least, greatest) && !string_equal(least, "text") ? least : NULL;
}

void sqlite_infer_types(Job *job, Backend *backend, Table *table, const char *source)
{
    Indexes untyped = {0};
    Text kinds = {.job = job};
    FOR_EACH (column, table->columns) {
        if (!*column.type_name) {
            const char *kind =
                string_format(job, "nullif(typeof(%s), 'null')", quoted(job, '"', column.name));
            list_add(&kinds, string_format(job, "min(%s), max(%s)", kind, kind));
            PUSH(job, untyped, column_at);
        }
    }
    if (untyped.count == 0) {
        return;
    }
    const char *sql = string_format(job, "SELECT %s FROM (SELECT * FROM %s LIMIT %d)", text_string(&kinds),
                                    source, SAMPLED_ROWS);
    Row row = query_rows(job, backend, 2 * untyped.count, sql).items[0];
    FOR_EACH (index, untyped) {
        Column *column = &table->columns.items[index];
        *column = sqlite_column(job, column->name, common_type(row[2 * index_at], row[2 * index_at + 1]));
    }
}
