/* PostgreSQL, 13 or later. A new server process plans slowly, so each query here stays simple and the joining
 * is done in C. */
#include "backend/catalog/postgres_types.h"

enum { FIRST_USER_OID = 16384 };

/* From this version, NOT NULL may be NOT VALID, and a foreign key may be NOT ENFORCED or over a PERIOD. */
enum { WITH_WEAK_CONSTRAINTS = 180000 };

static TableNames list(void *context, Job *job)
{
    return query_names(job, context,
                       "SELECT relname FROM pg_catalog.pg_class WHERE oid >= 16384"
                       " AND relkind IN ('r', 'p', 'v', 'm', 'f') AND NOT relispartition AND relispopulated"
                       " AND pg_catalog.pg_table_is_visible(oid)"
                       " AND pg_catalog.has_table_privilege(oid, 'SELECT') ORDER BY relname");
}

/* A relation that was asked for. */
typedef struct Source {
    Table *table;
    bool is_checked; /* whether the database checks every row that a scan of it gives */
    Map columns;     /* from attnum to its row in COLUMNS_SQL */
} Source;

typedef struct Reader {
    Job *job;
    Backend *backend;
    Map sources; /* by OID */
    Text oids, indexed_oids, referring_oids, partitioned_oids;
} Reader;

static bool has_weak_constraints(const Reader *reader)
{
    return reader->backend->server.dialect.version >= WITH_WEAK_CONSTRAINTS;
}

/* The schema's name, if the search path would not find the relation of the pg_class row `c`. */
#define SCHEMA_SQL                                                                                           \
    "CASE WHEN NOT pg_catalog.pg_table_is_visible(c.oid) THEN"                                               \
    " (pg_catalog.pg_identify_object_as_address(c.tableoid, c.oid, 0)).object_names[1] END"

enum {
    RELATION_POSITION,
    RELATION_OID,
    RELATION_SCHEMA,
    RELATION_NAME,
    RELATION_KIND,
    RELATION_HAS_CHILDREN,
    RELATION_HAS_INDEXES,
    RELATION_HAS_TRIGGERS,
    RELATION_IS_READABLE,
    RELATION_CELLS
};
#define RELATIONS_SQL                                                                                        \
    "SELECT w.n, c.oid, " SCHEMA_SQL ", relname, relkind, relhassubclass, relhasindex, relhastriggers,"      \
    " pg_catalog.has_table_privilege(c.oid, 'SELECT') "                                                      \
    "FROM pg_catalog.unnest(ARRAY[%s]) WITH ORDINALITY w(name, n)"                                           \
    " JOIN pg_catalog.pg_class c ON c.oid = pg_catalog.to_regclass(w.name)::oid"

static Source *add_source(Reader *reader, Row row)
{
    static const Column ctid = {
        .name = "ctid", .storage = STORED_OTHER, .type_name = "tid", .scale = -1, .not_null = true};
    Job *job = reader->job;
    const char *oid = row[RELATION_OID];
    char kind = *row[RELATION_KIND];
    bool is_one_heap = (kind == 'r' || kind == 'm') && !cell_is_true(row[RELATION_HAS_CHILDREN]);
    Source *source = NEW(job, Source);
    source->table =
        table_new(job, (TableName){row[RELATION_SCHEMA], row[RELATION_NAME]}, kind == 'v' || kind == 'm');
    source->table->row_id = is_one_heap && cell_is_true(row[RELATION_IS_READABLE]) ? &ctid : NULL;
    source->is_checked = is_one_heap || kind == 'p';
    map_put(job, &reader->sources, oid, source);
    list_add(&reader->oids, oid);
    if (cell_is_true(row[RELATION_HAS_INDEXES])) {
        list_add(&reader->indexed_oids, oid);
    }
    /* Enforced foreign keys work by triggers. */
    if (cell_is_true(row[RELATION_HAS_TRIGGERS]) || kind == 'p' || has_weak_constraints(reader)) {
        list_add(&reader->referring_oids, oid);
    }
    if (kind == 'p') {
        list_add(&reader->partitioned_oids, oid);
    }
    return source;
}

static Tables read_relations(Reader *reader, TableNames names)
{
    Job *job = reader->job;
    Text wanted = {.job = job};
    FOR_EACH (name, names) {
        list_add(&wanted, quoted(job, '\'', quoted_name(job, '"', name)));
    }
    Tables tables = {NEW_ARRAY(job, Table *, names.count), names.count, names.count};
    Rows rows = query_rows(job, reader->backend, RELATION_CELLS,
                           string_format(job, RELATIONS_SQL, text_string(&wanted)));
    FOR_EACH (row, rows) {
        if (strchr("rpvmf", *row[RELATION_KIND])) {
            const Source *source = map_get(&reader->sources, row[RELATION_OID]);
            source = source ? source : add_source(reader, row);
            tables.items[cell_number(row[RELATION_POSITION]) - 1] = source->table;
        }
    }
    return tables;
}

/* Nothing checks the rows of a partition on another server. */
#define SHARDED_SQL                                                                                          \
    "SELECT root FROM pg_catalog.unnest(ARRAY[%s]::oid[]) root, pg_catalog.pg_partition_tree(root) tree"     \
    " JOIN pg_catalog.pg_foreign_table f ON f.ftrelid = tree.relid"

static void read_shards(Reader *reader)
{
    const char *sql = string_format(reader->job, SHARDED_SQL, reader->partitioned_oids.bytes);
    Rows rows = query_rows(reader->job, reader->backend, 1, sql);
    FOR_EACH (row, rows) {
        Source *source = map_get(&reader->sources, row[0]);
        source->is_checked = false;
    }
}

enum {
    COLUMN_TABLE,
    COLUMN_NUMBER,
    COLUMN_NAME,
    COLUMN_TYPE,
    COLUMN_MODIFIER,
    COLUMN_COLLATION,
    COLUMN_NOT_NULL,
    COLUMN_CELLS
};
#define COLUMNS_SQL                                                                                          \
    "SELECT attrelid, attnum, attname, atttypid, atttypmod, attcollation, attnotnull%s "                     \
    "FROM pg_catalog.pg_attribute WHERE attrelid = ANY ('{%s}') AND attnum > 0 AND NOT attisdropped "        \
    "ORDER BY attrelid, attnum"
#define AND_VALID_SQL                                                                                        \
    " AND (attrelid, attnum) NOT IN (SELECT conrelid, conkey[1] FROM pg_catalog.pg_constraint"               \
    " WHERE contype = 'n' AND NOT convalidated)"

static void read_columns(Reader *reader)
{
    Job *job = reader->job;
    const char *sql = string_format(job, COLUMNS_SQL, has_weak_constraints(reader) ? AND_VALID_SQL : "",
                                    reader->oids.bytes);
    Rows rows = query_rows(job, reader->backend, COLUMN_CELLS, sql);
    UntypedColumns untyped = {0};
    FOR_EACH (row, rows) {
        Source *source = map_get(&reader->sources, row[COLUMN_TABLE]);
        Table *table = source->table;
        map_put(job, &source->columns, row[COLUMN_NUMBER], row);
        PUSH(job, untyped,
             (UntypedColumn){table, table->columns.count, row[COLUMN_TYPE], row[COLUMN_COLLATION],
                             (int)cell_number(row[COLUMN_MODIFIER])});
        PUSH(job, table->columns,
             (Column){.name = row[COLUMN_NAME],
                      .not_null = source->is_checked && cell_is_true(row[COLUMN_NOT_NULL])});
    }
    postgres_type_columns(job, reader->backend, untyped);
}

/* The numbers in "1 2" or "{1,2}". */
static Strings split_numbers(Job *job, const char *text)
{
    Strings numbers = {0};
    for (text += strspn(text, "{"); *text; text += strspn(text, " ,}")) {
        size_t length = strcspn(text, " ,}");
        PUSH(job, numbers, string_slice(job, text, length));
        text += length;
    }
    return numbers;
}

enum {
    INDEX_TABLE,
    INDEX_OID,
    INDEX_IS_PRIMARY,
    INDEX_HOLDS,
    INDEX_COLUMNS,
    INDEX_COLLATIONS,
    INDEX_CLASSES,
    INDEX_CELLS
};
#define INDEXES_SQL                                                                                          \
    "SELECT indrelid, indexrelid, indisprimary, indisvalid AND indimmediate AND indpred IS NULL,"            \
    " indkey, indcollation, indclass "                                                                       \
    "FROM pg_catalog.pg_index WHERE indrelid = ANY ('{%s}') AND indisunique ORDER BY indexrelid"

/* Where = is not exact, the index must compare as it does: by the same collation, and not citext as text. */
static bool is_unique_under_own_equality(const Column *column, Row attribute, const char *collation,
                                         const char *operator_class)
{
    if (column->storage != STORED_COLLATED && column->storage != STORED_PADDED) {
        return true;
    }
    return string_equal(collation, attribute[COLUMN_COLLATION]) &&
           (!string_equal(column->type_name, "citext") || cell_number(operator_class) >= FIRST_USER_OID);
}

static void read_keys(Reader *reader)
{
    Job *job = reader->job;
    Rows rows = query_rows(job, reader->backend, INDEX_CELLS,
                           string_format(job, INDEXES_SQL, reader->indexed_oids.bytes));
    KeyParts parts = {0};
    FOR_EACH (row, rows) {
        const Source *source = map_get(&reader->sources, row[INDEX_TABLE]);
        Strings numbers = split_numbers(job, row[INDEX_COLUMNS]);
        Strings collations = split_numbers(job, row[INDEX_COLLATIONS]);
        Strings classes = split_numbers(job, row[INDEX_CLASSES]); /* INCLUDE columns have none */
        for (size_t i = 0; i < classes.count; i++) {
            Row attribute = map_get(&source->columns, numbers.items[i]);
            const char *name = attribute ? attribute[COLUMN_NAME] : NULL;
            bool holds = attribute && source->is_checked && cell_is_true(row[INDEX_HOLDS]) &&
                         is_unique_under_own_equality(column_named(source->table, name), attribute,
                                                      collations.items[i], classes.items[i]);
            PUSH(job, parts,
                 (KeyPart){source->table, row[INDEX_OID], name, cell_is_true(row[INDEX_IS_PRIMARY]), holds});
        }
    }
    add_keys(job, parts);
}

enum {
    REFERENCE_TABLE,
    REFERENCE_OID,
    REFERENCE_CLONE_OF,
    REFERENCE_COLUMN,
    REFERENCE_PARENT_SCHEMA,
    REFERENCE_PARENT_NAME,
    REFERENCE_PARENT_COLUMN,
    REFERENCE_IS_ENFORCED,
    REFERENCE_CELLS
};
#define REFERENCES_SQL                                                                                       \
    "SELECT conrelid, k.oid, conparentid, conkey[n],"                                                        \
    " CASE WHEN NOT pg_catalog.pg_table_is_visible(confrelid) THEN object_names[1] END,"                     \
    " object_names[2], object_names[3],"                                                                     \
    " convalidated AND NOT pg_catalog.row_security_active(confrelid) AND k.oid <> ALL (ARRAY("               \
    "  SELECT tgconstraint FROM pg_catalog.pg_trigger WHERE tgenabled IN ('D', 'R'))) "                      \
    "FROM pg_catalog.pg_constraint k, pg_catalog.generate_subscripts(conkey, 1) n,"                          \
    " pg_catalog.pg_identify_object_as_address('pg_catalog.pg_class'::regclass, confrelid, confkey[n]) "     \
    "WHERE conrelid = ANY ('{%s}') AND contype = 'f'%s ORDER BY k.oid, n"

static void read_foreign_keys(Reader *reader)
{
    Job *job = reader->job;
    /* A key over a period is no equality: the parents' periods only cover the child's. */
    const char *sql = string_format(job, REFERENCES_SQL, reader->referring_oids.bytes,
                                    has_weak_constraints(reader) ? " AND NOT conperiod" : "");
    Rows rows = query_rows(job, reader->backend, REFERENCE_CELLS, sql);
    Map owners = {0};
    FOR_EACH (row, rows) {
        map_put(job, &owners, row[REFERENCE_OID], row[REFERENCE_TABLE]);
    }
    ReferenceParts parts = {0};
    FOR_EACH (row, rows) {
        /* A key to a partitioned table has a clone for each partition, which holds of only some rows. */
        if (string_equal(map_get(&owners, row[REFERENCE_CLONE_OF]), row[REFERENCE_TABLE])) {
            continue;
        }
        const Source *source = map_get(&reader->sources, row[REFERENCE_TABLE]);
        Row attribute = map_get(&source->columns, row[REFERENCE_COLUMN]);
        PUSH(job, parts,
             (ReferencePart){source->table,
                             row[REFERENCE_OID],
                             attribute ? attribute[COLUMN_NAME] : NULL,
                             {row[REFERENCE_PARENT_SCHEMA], row[REFERENCE_PARENT_NAME]},
                             row[REFERENCE_PARENT_COLUMN],
                             source->is_checked && cell_is_true(row[REFERENCE_IS_ENFORCED])});
    }
    add_foreign_keys(job, parts);
}

static Tables describe(void *context, Job *job, TableNames names)
{
    Text none = {.job = job};
    Reader reader = {job, context, {0}, none, none, none, none};
    Tables tables = names.count > 0 ? read_relations(&reader, names) : (Tables){0};
    if (reader.partitioned_oids.length > 0) {
        read_shards(&reader);
    }
    if (reader.oids.length > 0) {
        read_columns(&reader);
    }
    if (reader.indexed_oids.length > 0) {
        read_keys(&reader);
    }
    if (reader.referring_oids.length > 0) {
        read_foreign_keys(&reader);
    }
    return tables;
}

/* The protocol's description has no collations, so they are asked of a row of NULLs. */
#define QUERY_TYPES_SQL "SELECT %s FROM (SELECT) one LEFT JOIN (%s) q(%s) ON false"
#define QUERY_TYPE_SQL                                                                                       \
    "pg_catalog.concat(pg_catalog.pg_typeof(c%zu)::oid, ' ',"                                                \
    " COALESCE(pg_catalog.to_regcollation(pg_catalog.pg_collation_for(c%zu::text))::oid, 100))"

/* psqlODBC would run several statements, and the first could end the read-only transaction. A cursor takes
 * only one. */
static void require_one_statement(Job *job, Backend *backend, const char *sql)
{
    const char *body = string_format(job, "DECLARE one refcursor; BEGIN OPEN one FOR EXECUTE %s; END",
                                     quoted(job, '\'', sql));
    query_rows(job, backend, 0, string_format(job, "DO %s", quoted(job, '\'', body)));
}

static Table *describe_query(void *context, Job *job, const char *sql)
{
    Backend *backend = context;
    if (strchr(sql, '(')) {
        backend->meddling = MEDDLING_POSSIBLE;
    }
    const char *empty = string_format(job, "SELECT * FROM %s source LIMIT 0", subquery(job, sql));
    if (backend->route == &odbc_route && strchr(empty, ';')) {
        require_one_statement(job, backend, empty);
    }
    Fields fields = query_fields(job, backend, empty);
    Text questions = {.job = job};
    Text aliases = {.job = job};
    for (size_t i = 0; i < fields.count; i++) {
        list_add(&questions, string_format(job, QUERY_TYPE_SQL, i, i));
        list_add(&aliases, string_format(job, "c%zu", i));
    }
    Rows rows = query_rows(
        job, backend, fields.count,
        string_format(job, QUERY_TYPES_SQL, text_string(&questions), empty, text_string(&aliases)));
    Table *table = query_table_new(job, sql);
    UntypedColumns untyped = {0};
    FOR_EACH (field, fields) {
        Strings oids = split_numbers(job, rows.items[0][field_at]);
        int modifier = backend->route == &postgres_route ? field.code : -1;
        PUSH(job, untyped, (UntypedColumn){table, field_at, oids.items[0], oids.items[1], modifier});
        PUSH(job, table->columns, (Column){.name = field.name});
    }
    postgres_type_columns(job, backend, untyped);
    return table;
}

const Catalog postgres_catalog = {.list = list, .describe = describe, .describe_query = describe_query};
