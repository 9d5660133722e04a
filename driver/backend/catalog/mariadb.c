/* MariaDB and MySQL, through information_schema. It is quick only for one schema at a time, and unjoined. */
#include "backend/catalog/mariadb_types.h"

#include <sqlext.h>

/* What a backslash means depends on sql_mode, so a text that has one goes in hexadecimal. */
static const char *literal(Job *job, const char *text)
{
    if (!strchr(text, '\\')) {
        return quoted(job, '\'', text);
    }
    Text digits = {.job = job};
    for (const char *at = text; *at; at++) {
        text_add_format(&digits, "%02X", (unsigned char)*at);
    }
    return string_format(job, "_utf8mb4 X'%s'", text_string(&digits));
}

/* A view that cannot be read has no columns, nor has a table that we may not read. */
static TableNames list(void *context, Job *job)
{
    const Backend *backend = context;
    if (!*backend->server.database_name) {
        job_fail(job, STATE_CANNOT_CONNECT,
                 "%s: the backend's connection names no database; add Database=NAME",
                 backend->server.dialect.product);
    }
    return query_names(
        job, context,
        "SELECT CONVERT(table_name USING utf8mb4) COLLATE utf8mb4_bin"
        " FROM information_schema.columns WHERE table_schema = DATABASE() AND table_name NOT IN"
        " (SELECT table_name FROM information_schema.tables"
        "  WHERE table_schema = DATABASE() AND table_type = 'SEQUENCE')"
        " GROUP BY 1 HAVING MIN(privileges LIKE '%select%') ORDER BY 1");
}

typedef struct Source {
    Table *table;
    bool is_checked; /* by its engine, for every row that a scan gives */
} Source;

/* The wanted tables of one schema. */
typedef struct Reader {
    Job *job;
    Backend *backend;
    const char *schema; /* NULL for the session's own */
    const char *filter; /* SQL that picks them out */
    bool folds_names;
    bool checks_foreign_keys;
    Map sources;
} Reader;

static const char *lookup_name(const Reader *reader, const char *name)
{
    return reader->folds_names ? string_lower(reader->job, name) : name;
}

static const Source *source_named(const Reader *reader, const char *name)
{
    return map_get(&reader->sources, lookup_name(reader, name));
}

static const char *schema_unless_own(const Backend *backend, const char *schema)
{
    return string_equal(schema, backend->server.database_name) ? NULL : schema;
}

enum {
    TABLE_SCHEMA,
    TABLE_NAME,
    TABLE_IS_VIEW,
    TABLE_IS_CHECKED,
    TABLE_FOLDS_NAMES,
    TABLE_CHECKS_REFERENCES,
    TABLE_CELLS
};
#define TABLES_SQL                                                                                           \
    "SELECT table_schema, table_name, table_type LIKE '%%VIEW', engine IN ('InnoDB', 'MyISAM', 'Aria', "     \
    "'MEMORY', 'ROCKSDB'),"                                                                                  \
    " @@lower_case_table_names <> 0, @@global.foreign_key_checks <> 0 FROM information_schema.tables WHERE " \
    "%s"

static void read_tables(Reader *reader)
{
    Job *job = reader->job;
    Rows rows = query_rows(job, reader->backend, TABLE_CELLS, string_format(job, TABLES_SQL, reader->filter));
    FOR_EACH (row, rows) {
        TableName name = {schema_unless_own(reader->backend, row[TABLE_SCHEMA]), row[TABLE_NAME]};
        Source *source = NEW(job, Source);
        source->table = table_new(job, name, cell_is_true(row[TABLE_IS_VIEW]));
        source->is_checked = cell_is_true(row[TABLE_IS_CHECKED]);
        reader->folds_names = cell_is_true(row[TABLE_FOLDS_NAMES]);
        reader->checks_foreign_keys = cell_is_true(row[TABLE_CHECKS_REFERENCES]);
        map_put(job, &reader->sources, lookup_name(reader, name.name), source);
    }
}

enum { COLUMN_TABLE, COLUMN_NAME, COLUMN_TYPE, COLUMN_COLLATION, COLUMN_NOT_NULL, COLUMN_CELLS };
#define COLUMNS_SQL                                                                                          \
    "SELECT table_name, column_name, column_type, collation_name, is_nullable = 'NO' "                       \
    "FROM information_schema.columns WHERE %s ORDER BY ordinal_position"

static void read_columns(const Reader *reader)
{
    Job *job = reader->job;
    Rows rows =
        query_rows(job, reader->backend, COLUMN_CELLS, string_format(job, COLUMNS_SQL, reader->filter));
    FOR_EACH (row, rows) {
        const Source *source = source_named(reader, row[COLUMN_TABLE]);
        if (source) {
            Column column = mariadb_column(job, row[COLUMN_NAME], row[COLUMN_TYPE], row[COLUMN_COLLATION]);
            column.not_null = source->is_checked && cell_is_true(row[COLUMN_NOT_NULL]);
            PUSH(job, source->table->columns, column);
        }
    }
}

enum { INDEX_TABLE, INDEX_NAME, INDEX_COLUMN, INDEX_PREFIX, INDEX_CELLS };
#define INDEXES_SQL                                                                                          \
    "SELECT table_name, index_name, column_name, sub_part FROM information_schema.statistics "               \
    "WHERE %s AND non_unique = 0 ORDER BY BINARY table_name, index_name <> 'PRIMARY', index_name, "          \
    "seq_in_index"

static void read_keys(const Reader *reader)
{
    Job *job = reader->job;
    Rows rows =
        query_rows(job, reader->backend, INDEX_CELLS, string_format(job, INDEXES_SQL, reader->filter));
    KeyParts parts = {0};
    FOR_EACH (row, rows) {
        const Source *source = source_named(reader, row[INDEX_TABLE]);
        if (source) {
            /* Under a collation, equal strings can differ in their first n characters. */
            const Column *column = column_named(source->table, row[INDEX_COLUMN]);
            bool holds =
                source->is_checked && column && (!row[INDEX_PREFIX] || column->storage == STORED_PLAIN);
            PUSH(job, parts,
                 (KeyPart){source->table, row[INDEX_NAME], row[INDEX_COLUMN],
                           string_equal(row[INDEX_NAME], "PRIMARY"), holds});
        }
    }
    add_keys(job, parts);
}

enum {
    REFERENCE_TABLE,
    REFERENCE_NAME,
    REFERENCE_COLUMN,
    REFERENCE_PARENT_SCHEMA,
    REFERENCE_PARENT_NAME,
    REFERENCE_PARENT_COLUMN,
    REFERENCE_CELLS
};
#define REFERENCES_SQL                                                                                       \
    "SELECT table_name, constraint_name, column_name, referenced_table_schema, referenced_table_name,"       \
    " referenced_column_name FROM information_schema.key_column_usage "                                      \
    "WHERE %s AND referenced_table_name IS NOT NULL ORDER BY BINARY table_name, constraint_name, "           \
    "ordinal_position"

static void read_foreign_keys(const Reader *reader)
{
    Job *job = reader->job;
    Rows rows =
        query_rows(job, reader->backend, REFERENCE_CELLS, string_format(job, REFERENCES_SQL, reader->filter));
    ReferenceParts parts = {0};
    FOR_EACH (row, rows) {
        const Source *source = source_named(reader, row[REFERENCE_TABLE]);
        TableName parent = {schema_unless_own(reader->backend, row[REFERENCE_PARENT_SCHEMA]),
                            row[REFERENCE_PARENT_NAME]};
        if (source) {
            PUSH(job, parts,
                 (ReferencePart){source->table, row[REFERENCE_NAME], row[REFERENCE_COLUMN], parent,
                                 row[REFERENCE_PARENT_COLUMN],
                                 source->is_checked && reader->checks_foreign_keys});
        }
    }
    add_foreign_keys(job, parts);
}

/* Names are utf8mb3, and comparing one with a character past that is an error. */
static bool can_be_name(const char *text)
{
    return !text || !strpbrk(text, "\xF0\xF1\xF2\xF3\xF4");
}

static Reader *read_schema(Job *job, Backend *backend, const char *schema, TableNames names)
{
    Text wanted = {.job = job};
    FOR_EACH (name, names) {
        if (string_equal(schema_unless_own(backend, name.schema), schema) && can_be_name(name.name)) {
            list_add(&wanted, literal(job, name.name));
        }
    }
    Reader *reader = NEW(job, Reader);
    *reader = (Reader){.job = job, .backend = backend, .schema = schema};
    if (wanted.length > 0 && can_be_name(schema)) {
        reader->filter = string_format(job, "table_schema = %s AND table_name IN (%s)",
                                       schema ? literal(job, schema) : "DATABASE()", text_string(&wanted));
        read_tables(reader);
    }
    if (reader->sources.count > 0) {
        read_columns(reader);
        read_keys(reader);
        read_foreign_keys(reader);
    }
    return reader;
}

static Tables describe(void *context, Job *job, TableNames names)
{
    Map readers = {0};
    Tables tables = {0};
    FOR_EACH (name, names) {
        const char *schema = schema_unless_own(context, name.schema);
        const Reader *reader = map_get(&readers, schema ? schema : "");
        if (!reader) {
            reader = read_schema(job, context, schema, names);
            map_put(job, &readers, schema ? schema : "", reader);
        }
        const Source *source = source_named(reader, name.name);
        PUSH(job, tables, source && source->table->columns.count > 0 ? source->table : NULL);
    }
    return tables;
}

/* The driver's description, spelt as COLUMN_TYPE is. Its sizes of text are no bound. */
static const char *declared_type(Job *job, Field field, const char *collation)
{
    const char *name = string_lower(job, field.type_name);
    const char *flags = field.is_unsigned ? " unsigned zerofill" : ""; /* the second goes unreported */
    switch (field.code) {
    case SQL_DECIMAL:
    case SQL_NUMERIC:
        return string_format(job, "decimal(%zu,%d)%s", field.size, field.scale, flags);
    case SQL_TINYINT:
    case SQL_SMALLINT:
    case SQL_INTEGER:
    case SQL_BIGINT:
        return string_format(job, "%s%s", name, flags);
    case SQL_TYPE_TIME:
    case SQL_TYPE_TIMESTAMP:
        return string_format(job, "%s(6)", name);
    case SQL_BIT:
        return "bit(1)";
    default:
        return string_equal(collation, "binary") ? name : "varchar";
    }
}

/* Only a stored function can set a variable of the session. */
static void judge_meddling(Job *job, Backend *backend, const char *sql)
{
    if (backend->meddling == MEDDLING_NOT_SEEN && strchr(sql, '(')) {
        Rows functions =
            query_rows(job, backend, 1,
                       "SELECT 1 FROM information_schema.routines WHERE routine_schema <> 'sys' LIMIT 1");
        backend->meddling = functions.count > 0 ? MEDDLING_POSSIBLE : MEDDLING_IMPOSSIBLE;
    }
}

/* The driver's description has no collations, so they are asked of a row of NULLs. */
static Table *describe_query(void *context, Job *job, const char *sql)
{
    judge_meddling(job, context, sql);
    const char *empty = string_format(job, "SELECT * FROM %s source LIMIT 0", subquery(job, sql));
    Fields fields = query_fields(job, context, empty);
    Text questions = {.job = job};
    FOR_EACH (field, fields) {
        list_add(&questions, string_format(job, "COLLATION(q.%s)", quoted(job, '`', field.name)));
    }
    const char *asked = string_format(job, "SELECT %s FROM (SELECT 1) one LEFT JOIN (%s) q ON FALSE",
                                      text_string(&questions), empty);
    Row collations = query_rows(job, context, fields.count, asked).items[0];
    Table *table = query_table_new(job, sql);
    FOR_EACH (field, fields) {
        const char *collation = collations[field_at];
        PUSH(job, table->columns,
             mariadb_column(job, field.name, declared_type(job, field, collation), collation));
    }
    return table;
}

const Catalog mariadb_catalog = {.list = list, .describe = describe, .describe_query = describe_query};
