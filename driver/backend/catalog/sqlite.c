/* SQLite, 3.39 or later, through its pragmas as tables. */
#include "backend/catalog/sqlite_types.h"

/* A view or virtual table that cannot be read has no columns. */
static TableNames list(void *context, Job *job)
{
    return query_names(job, context,
                       "SELECT name FROM pragma_table_list WHERE schema = 'main' AND type <> 'shadow'"
                       " AND ncol > 0 AND substr(name, 1, 7) <> 'sqlite_' ORDER BY name");
}

typedef struct Source {
    Table *table;
    bool is_wanted;
    bool is_stored; /* not a view or a virtual table, whose constraints nothing checks */
    bool is_strict;
    bool has_row_id;
    bool may_collate;
    bool has_primary_index;
    Strings primary_key;
} Source;

typedef struct Reader {
    Job *job;
    Backend *backend;
    Map sources; /* all that the file has, by name in lower case */
    VECTOR(Source *) wanted;
    Text wanted_sql;
} Reader;

static Source *source_named(const Reader *reader, const char *name)
{
    return map_get(&reader->sources, string_lower(reader->job, name));
}

enum { TABLE_NAME, TABLE_KIND, TABLE_LACKS_ROW_ID, TABLE_IS_STRICT, TABLE_NAMES_COLLATION, TABLE_CELLS };
#define TABLES_SQL                                                                                           \
    "SELECT name, type, wr, strict, name IN (SELECT name FROM sqlite_master WHERE sql LIKE '%collate%') "    \
    "FROM pragma_table_list WHERE schema = 'main'"

static void read_tables(Reader *reader)
{
    Job *job = reader->job;
    Rows rows = query_rows(job, reader->backend, TABLE_CELLS, TABLES_SQL);
    FOR_EACH (row, rows) {
        bool is_view = string_equal(row[TABLE_KIND], "view");
        Source *source = NEW(job, Source);
        source->table = table_new(job, (TableName){.name = row[TABLE_NAME]}, is_view);
        source->is_stored = !is_view && !string_equal(row[TABLE_KIND], "virtual");
        source->has_row_id = source->is_stored && !cell_is_true(row[TABLE_LACKS_ROW_ID]);
        source->is_strict = cell_is_true(row[TABLE_IS_STRICT]);
        source->may_collate = is_view || cell_is_true(row[TABLE_NAMES_COLLATION]);
        map_put(job, &reader->sources, string_lower(job, row[TABLE_NAME]), source);
    }
}

enum { COLUMN_TABLE, COLUMN_NAME, COLUMN_TYPE, COLUMN_NOT_NULL, COLUMN_IN_PRIMARY_KEY, COLUMN_CELLS };
#define COLUMNS_SQL                                                                                          \
    "SELECT t.column1, c.name, c.type, c.\"notnull\", c.pk "                                                 \
    "FROM (VALUES %s) t, pragma_table_xinfo(t.column1) c WHERE c.hidden <> 1 ORDER BY t.column1, c.cid"

static void read_columns(Reader *reader)
{
    Job *job = reader->job;
    Rows rows = query_rows(job, reader->backend, COLUMN_CELLS,
                           string_format(job, COLUMNS_SQL, reader->wanted_sql.bytes));
    FOR_EACH (row, rows) {
        Source *source = source_named(reader, row[COLUMN_TABLE]);
        Column column = sqlite_column(job, row[COLUMN_NAME], row[COLUMN_TYPE]);
        column.not_null = source->is_stored && cell_is_true(row[COLUMN_NOT_NULL]);
        column.may_stray &= !source->is_strict;
        PUSH(job, source->table->columns, column);
        if (cell_number(row[COLUMN_IN_PRIMARY_KEY]) > 0) {
            PUSH(job, source->primary_key, column.name);
        }
    }
    FOR_EACH (source, reader->wanted) {
        if (source->may_collate) {
            sqlite_find_collations(job, reader->backend, source->table,
                                   quoted(job, '"', source->table->name.name));
        }
    }
}

/* A column of no fixed type can hold both 1 and '1'. One whose = is inexact needs an index that compares so.
 */
static bool index_proves_unique(const Column *column, const char *collation)
{
    return column && column->storage != STORED_OTHER &&
           (column->storage != STORED_COLLATED || string_equal_folded(column->collation, collation));
}

enum { INDEX_TABLE, INDEX_NAME, INDEX_IS_PRIMARY, INDEX_COLUMN, INDEX_COLLATION, INDEX_CELLS };
#define INDEXES_SQL                                                                                          \
    "SELECT t.column1, i.name, i.origin = 'pk', c.name, c.coll "                                             \
    "FROM (VALUES %s) t, pragma_index_list(t.column1) i, pragma_index_xinfo(i.name) c "                      \
    "WHERE i.\"unique\" AND NOT i.partial AND c.key ORDER BY t.column1, i.seq DESC, c.seqno"

static void read_keys(Reader *reader)
{
    Job *job = reader->job;
    Rows rows = query_rows(job, reader->backend, INDEX_CELLS,
                           string_format(job, INDEXES_SQL, reader->wanted_sql.bytes));
    KeyParts indexed = {0};
    FOR_EACH (row, rows) {
        Source *source = source_named(reader, row[INDEX_TABLE]);
        bool is_primary = cell_is_true(row[INDEX_IS_PRIMARY]);
        bool holds =
            index_proves_unique(column_named(source->table, row[INDEX_COLUMN]), row[INDEX_COLLATION]);
        source->has_primary_index |= is_primary;
        PUSH(job, indexed, (KeyPart){source->table, row[INDEX_NAME], row[INDEX_COLUMN], is_primary, holds});
    }
    /* A primary key with no index is the row id, which alone is sure to be an integer. */
    KeyParts parts = {0};
    FOR_EACH (source, reader->wanted) {
        if (source->has_row_id && source->primary_key.count == 1 && !source->has_primary_index) {
            Column *row_id = column_named(source->table, source->primary_key.items[0]);
            row_id->not_null = true;
            row_id->may_stray = false;
            PUSH(job, parts, (KeyPart){source->table, NULL, source->primary_key.items[0], true, true});
        }
    }
    PUSH_ALL(job, parts, indexed);
    add_keys(job, parts);
}

enum {
    REFERENCE_TABLE,
    REFERENCE_ID,
    REFERENCE_COLUMN,
    REFERENCE_PARENT,
    REFERENCE_PARENT_COLUMN,
    REFERENCE_CELLS
};
#define REFERENCES_SQL                                                                                       \
    "SELECT t.column1, f.id, f.\"from\", f.\"table\", (SELECT p.name FROM pragma_table_xinfo(f.\"table\") p" \
    " WHERE coalesce(p.name = f.\"to\" COLLATE NOCASE, p.pk = f.seq + 1)) "                                  \
    "FROM (VALUES %s) t, pragma_foreign_key_list(t.column1) f ORDER BY t.column1, f.id DESC, f.seq"

/* None is enforced: that is up to each program that writes. */
static void read_foreign_keys(Reader *reader)
{
    Job *job = reader->job;
    const char *sql = string_format(job, REFERENCES_SQL, reader->wanted_sql.bytes);
    Rows rows = query_rows(job, reader->backend, REFERENCE_CELLS, sql);
    ReferenceParts parts = {0};
    FOR_EACH (row, rows) {
        const Source *parent = source_named(reader, row[REFERENCE_PARENT]);
        PUSH(job, parts,
             (ReferencePart){source_named(reader, row[REFERENCE_TABLE])->table, row[REFERENCE_ID],
                             row[REFERENCE_COLUMN], parent ? parent->table->name : (TableName){0},
                             row[REFERENCE_PARENT_COLUMN], false});
    }
    add_foreign_keys(job, parts);
}

/* The row id has three names, each of which a column may have taken. */
static const Column *row_id_of(Job *job, const Table *table)
{
    static const char *const names[] = {"rowid", "_rowid_", "oid"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        bool is_taken = false;
        FOR_EACH (column, table->columns) {
            is_taken = is_taken || string_equal_folded(column.name, names[i]);
        }
        if (!is_taken) {
            Column *row_id = NEW(job, Column);
            *row_id = sqlite_column(job, names[i], "INTEGER");
            row_id->not_null = true;
            row_id->may_stray = false;
            return row_id;
        }
    }
    return NULL;
}

static Table *want(Reader *reader, TableName name)
{
    Job *job = reader->job;
    Source *source =
        !name.schema || string_equal_folded(name.schema, "main") ? source_named(reader, name.name) : NULL;
    if (source && !source->is_wanted) {
        source->is_wanted = true;
        PUSH(job, reader->wanted, source);
        list_add(&reader->wanted_sql,
                 string_format(job, "(%s)", quoted(job, '\'', source->table->name.name)));
    }
    return source ? source->table : NULL;
}

static Tables describe(void *context, Job *job, TableNames names)
{
    Reader reader = {.job = job, .backend = context, .wanted_sql = {.job = job}};
    read_tables(&reader);
    Tables tables = {0};
    FOR_EACH (name, names) {
        PUSH(job, tables, want(&reader, name));
    }
    if (reader.wanted.count > 0) {
        read_columns(&reader);
        read_keys(&reader);
        read_foreign_keys(&reader);
    }
    FOR_EACH (source, reader.wanted) {
        source->table->row_id = source->has_row_id ? row_id_of(job, source->table) : NULL;
    }
    return tables;
}

static Table *describe_query(void *context, Job *job, const char *sql)
{
    Table *table = query_table_new(job, sql);
    Fields fields = query_fields(job, context, sql);
    FOR_EACH (field, fields) {
        PUSH(job, table->columns, sqlite_column(job, field.name, field.type_name));
    }
    sqlite_infer_types(job, context, table, subquery(job, sql));
    sqlite_find_collations(job, context, table, subquery(job, sql));
    return table;
}

const Catalog sqlite_catalog = {.list = list, .describe = describe, .describe_query = describe_query};
