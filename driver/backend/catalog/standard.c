/* Any other database, through ODBC's catalogue functions. They cannot tell a partial index from a whole one,
 * nor whether a constraint is enforced, so little that they say is taken to hold. */
#include "backend/odbc/odbc.h"

typedef struct Reader {
    Job *job;
    OdbcSession *session;
    const char *escape; /* for _ and % in a pattern */
    Rows listed;        /* by SQLTables */
    Map namesakes;      /* Rows, by table name in lower case */
    const char *own_schema;
    TableNames names;
    Tables tables;
} Reader;

enum { TABLE_CATALOG, TABLE_SCHEMA, TABLE_NAME, TABLE_KIND, TABLE_CELLS };

static const char *unless_empty(const char *text)
{
    return text && *text ? text : NULL;
}

static SQLSMALLINT length_of(const void *name)
{
    return name ? SQL_NTS : 0;
}

static bool has_schema(const Reader *reader, const char *schema)
{
    FOR_EACH (row, reader->listed) {
        if (string_equal(row[TABLE_SCHEMA], schema)) {
            return true;
        }
    }
    return false;
}

static void ask_current_schema(Job *job, void *context)
{
    Reader *reader = context;
    OdbcSession *session = reader->session;
    SQLRETURN status =
        session->manager->ExecDirect(session->link.statement, (SQLCHAR *)"SELECT CURRENT_SCHEMA", SQL_NTS);
    Rows rows = odbc_result(job, session, status, 1);
    reader->own_schema = rows.count > 0 ? rows.items[0][0] : NULL;
}

/* ODBC has no call for the schema in which a name alone is looked up. */
static void find_own_schema(Reader *reader)
{
    if (reader->listed.count == 0 || !unless_empty(reader->listed.items[0][TABLE_SCHEMA]) ||
        job_try(reader->job, ask_current_schema, reader)) {
        return;
    }
    odbc_finish(&reader->session->session);
    const char *const usual[] = {odbc_info_string(reader->job, reader->session, SQL_USER_NAME), "dbo",
                                 "public", "PUBLIC"};
    for (size_t i = 0; i < COUNT_OF(usual) && !reader->own_schema; i++) {
        reader->own_schema = has_schema(reader, usual[i]) ? usual[i] : NULL;
    }
}

static void read_listing(Job *job, Session *session, void *context)
{
    Reader *reader = context;
    reader->job = job;
    reader->session = (OdbcSession *)session;
    reader->escape = odbc_info_string(job, reader->session, SQL_SEARCH_PATTERN_ESCAPE);
    const char *own_catalog = odbc_info_string(job, reader->session, SQL_DATABASE_NAME);
    /* With no pattern, some drivers list only the current schema. */
    SQLCHAR *schemas = *odbc_info_string(job, reader->session, SQL_SCHEMA_TERM) ? (SQLCHAR *)"%" : NULL;
    SQLRETURN status = reader->session->manager->Tables(reader->session->link.statement, NULL, 0, schemas,
                                                        length_of(schemas), (SQLCHAR *)"%", SQL_NTS, NULL, 0);
    Rows rows = odbc_result(job, reader->session, status, TABLE_CELLS);
    FOR_EACH (row, rows) {
        const char *kind = row[TABLE_KIND];
        bool is_elsewhere = unless_empty(row[TABLE_CATALOG]) && *own_catalog &&
                            !string_equal(row[TABLE_CATALOG], own_catalog);
        if (is_elsewhere || !kind || strstr(kind, "SYSTEM") ||
            !(strstr(kind, "TABLE") || strstr(kind, "VIEW"))) {
            continue;
        }
        const char *folded = string_lower(job, row[TABLE_NAME]);
        Rows *namesakes = map_get(&reader->namesakes, folded);
        if (!namesakes) {
            namesakes = NEW(job, Rows);
            map_put(job, &reader->namesakes, folded, namesakes);
        }
        PUSH(job, *namesakes, row);
        PUSH(job, reader->listed, row);
    }
    find_own_schema(reader);
}

static TableName name_of(const Reader *reader, Row listed)
{
    const char *schema = unless_empty(listed[TABLE_SCHEMA]);
    return (TableName){string_equal(schema, reader->own_schema) ? NULL : schema, listed[TABLE_NAME]};
}

/* The name as it is spelt, or else in another case if quotes make no difference to the database. */
static Row find_listed(const Reader *reader, TableName name)
{
    const Rows *namesakes =
        name.name ? map_get(&reader->namesakes, string_lower(reader->job, name.name)) : NULL;
    const char *schema = unless_empty(name.schema) ? name.schema : reader->own_schema;
    Row folded = NULL;
    for (size_t i = 0; namesakes && i < namesakes->count; i++) {
        Row row = namesakes->items[i];
        if (string_equal(unless_empty(row[TABLE_SCHEMA]), schema)) {
            if (string_equal(row[TABLE_NAME], name.name)) {
                return row;
            }
            folded = row;
        }
    }
    SQLUSMALLINT quoted_case = SQL_IC_SENSITIVE;
    (void)reader->session->manager->GetInfo(reader->session->link.connection, SQL_QUOTED_IDENTIFIER_CASE,
                                            &quoted_case, sizeof quoted_case, NULL);
    return quoted_case == SQL_IC_SENSITIVE && reader->session->kind != DIALECT_SQLITE ? NULL : folded;
}

static TableNames list(void *context, Job *job)
{
    Reader reader = {0};
    with_session(job, context, read_listing, &reader);
    TableNames names = {0};
    FOR_EACH (row, reader.listed) {
        if (!name_of(&reader, row).schema) {
            PUSH(job, names, name_of(&reader, row));
        }
    }
    return names;
}

/* Nothing says how text compares, so it is never taken to be exact. */
static Column typed_column(Field field)
{
    static const struct {
        int code;
        ValueType type;
        Storage storage;
    } types[] = {
        {SQL_CHAR, TYPE_TEXT, STORED_COLLATED},
        {SQL_WCHAR, TYPE_TEXT, STORED_COLLATED},
        {SQL_VARCHAR, TYPE_TEXT, STORED_COLLATED},
        {SQL_WVARCHAR, TYPE_TEXT, STORED_COLLATED},
        {SQL_LONGVARCHAR, TYPE_TEXT, STORED_COLLATED},
        {SQL_WLONGVARCHAR, TYPE_TEXT, STORED_COLLATED},
        {SQL_TINYINT, TYPE_INTEGER, STORED_PLAIN},
        {SQL_SMALLINT, TYPE_INTEGER, STORED_PLAIN},
        {SQL_INTEGER, TYPE_INTEGER, STORED_PLAIN},
        {SQL_BIGINT, TYPE_INTEGER, STORED_PLAIN},
        {SQL_DECIMAL, TYPE_DECIMAL, STORED_PLAIN},
        {SQL_NUMERIC, TYPE_DECIMAL, STORED_PLAIN},
        {SQL_DOUBLE, TYPE_DOUBLE, STORED_PLAIN},
        {SQL_FLOAT, TYPE_DOUBLE, STORED_PLAIN},
        {SQL_REAL, TYPE_DOUBLE, STORED_SINGLE},
        {SQL_BIT, TYPE_BOOLEAN, STORED_PLAIN},
        {SQL_TYPE_DATE, TYPE_DATE, STORED_PLAIN},
        {SQL_DATE, TYPE_DATE, STORED_PLAIN},
        {SQL_TYPE_TIME, TYPE_TIME, STORED_PLAIN},
        {SQL_TIME, TYPE_TIME, STORED_PLAIN},
        {SQL_TYPE_TIMESTAMP, TYPE_TIMESTAMP, STORED_PLAIN},
        {SQL_TIMESTAMP, TYPE_TIMESTAMP, STORED_PLAIN},
        {SQL_BINARY, TYPE_BINARY, STORED_PLAIN},
        {SQL_VARBINARY, TYPE_BINARY, STORED_PLAIN},
        {SQL_LONGVARBINARY, TYPE_BINARY, STORED_PLAIN},
    };
    /* Drivers make sizes up where there is no bound, so none is kept. */
    Column column = {.name = field.name, .storage = STORED_OTHER, .type_name = field.type_name, .scale = -1};
    for (size_t i = 0; i < COUNT_OF(types); i++) {
        if (types[i].code == field.code) {
            column.type = types[i].type;
            column.storage = types[i].storage;
        }
    }
    column.scale = column.type == TYPE_INTEGER ? 0 : -1;
    return column;
}

static SQLCHAR *pattern_for(const Reader *reader, const char *name)
{
    Text pattern = {.job = reader->job};
    for (const char *at = unless_empty(name); at && *at; at++) {
        text_add(&pattern, *at == '_' || *at == '%' || *at == *reader->escape ? reader->escape : "");
        text_add_char(&pattern, *at);
    }
    return (SQLCHAR *)pattern.bytes;
}

enum { COLUMN_NAME = 3, COLUMN_CODE, COLUMN_TYPE_NAME, COLUMN_NULLABLE = 10, COLUMN_CELLS };

static void read_columns(const Reader *reader, Row listed, Table *table)
{
    OdbcSession *session = reader->session;
    SQLCHAR *schema = pattern_for(reader, listed[TABLE_SCHEMA]);
    SQLRETURN status = session->manager->Columns(session->link.statement, NULL, 0, schema, length_of(schema),
                                                 pattern_for(reader, listed[TABLE_NAME]), SQL_NTS, NULL, 0);
    Rows rows = odbc_result(reader->job, session, status, COLUMN_CELLS);
    FOR_EACH (row, rows) {
        /* Not every driver heeds the escape. */
        if (string_equal(row[TABLE_NAME], listed[TABLE_NAME]) &&
            (!schema || string_equal(row[TABLE_SCHEMA], listed[TABLE_SCHEMA]))) {
            Column column = typed_column((Field){.name = row[COLUMN_NAME],
                                                 .type_name = row[COLUMN_TYPE_NAME],
                                                 .code = (int)cell_number(row[COLUMN_CODE])});
            column.not_null = !table->is_view && string_equal(row[COLUMN_NULLABLE], "0");
            PUSH(reader->job, table->columns, column);
        }
    }
}

enum { PRIMARY_COLUMN = 3, PRIMARY_POSITION, PRIMARY_CELLS };

static Strings primary_key_of(const Reader *reader, Row listed)
{
    OdbcSession *session = reader->session;
    SQLCHAR *schema = (SQLCHAR *)unless_empty(listed[TABLE_SCHEMA]);
    SQLRETURN status = session->manager->PrimaryKeys(
        session->link.statement, NULL, 0, schema, length_of(schema), (SQLCHAR *)listed[TABLE_NAME], SQL_NTS);
    /* A driver need not have this function, nor the next two. */
    Rows rows = SQL_SUCCEEDED(status) ? odbc_result(reader->job, session, status, PRIMARY_CELLS) : (Rows){0};
    Strings names = {NEW_ARRAY(reader->job, const char *, rows.count), rows.count, rows.count};
    FOR_EACH (row, rows) {
        size_t position = (size_t)cell_number(row[PRIMARY_POSITION]) - 1;
        if (position < names.count) {
            names.items[position] = row[PRIMARY_COLUMN];
        }
    }
    return names;
}

enum { INDEX_NOT_UNIQUE = 3, INDEX_COLUMN = 8, INDEX_CELLS };

/* Warehouses declare primary keys that they do not check. One that is checked has a unique index. */
static void read_primary_key(const Reader *reader, Row listed, Table *table)
{
    OdbcSession *session = reader->session;
    Strings names = primary_key_of(reader, listed);
    if (names.count == 0) {
        return;
    }
    SQLCHAR *schema = (SQLCHAR *)unless_empty(listed[TABLE_SCHEMA]);
    SQLRETURN status =
        session->manager->Statistics(session->link.statement, NULL, 0, schema, length_of(schema),
                                     (SQLCHAR *)listed[TABLE_NAME], SQL_NTS, SQL_INDEX_UNIQUE, SQL_QUICK);
    Rows indexed = SQL_SUCCEEDED(status) ? odbc_result(reader->job, session, status, INDEX_CELLS) : (Rows){0};
    KeyParts parts = {0};
    FOR_EACH (name, names) {
        bool holds = false;
        FOR_EACH (row, indexed) {
            holds =
                holds || (string_equal(row[INDEX_NOT_UNIQUE], "0") && string_equal(row[INDEX_COLUMN], name));
        }
        PUSH(reader->job, parts, (KeyPart){table, NULL, name, true, holds});
    }
    add_keys(reader->job, parts);
}

enum {
    REFERENCE_PARENT_SCHEMA = 1,
    REFERENCE_PARENT_NAME,
    REFERENCE_PARENT_COLUMN,
    REFERENCE_COLUMN = 7,
    REFERENCE_POSITION,
    REFERENCE_NAME = 11,
    REFERENCE_CELLS
};

static ReferencePart reference_part(const Reader *reader, Table *table, Row row, const char *id)
{
    Row parent = find_listed(reader, (TableName){row[REFERENCE_PARENT_SCHEMA], row[REFERENCE_PARENT_NAME]});
    ReferencePart part = {table, id, row[REFERENCE_COLUMN], {0}, unless_empty(row[REFERENCE_PARENT_COLUMN]),
                          false};
    if (parent) {
        part.parent = name_of(reader, parent);
    }
    if (parent && !part.parent_column) {
        /* Left implicit. Drivers misreport the order of a primary key, so only one of one column will do. */
        Strings key = primary_key_of(reader, parent);
        part.parent_column = key.count == 1 ? key.items[0] : NULL;
    }
    return part;
}

/* The rows of keys with names may be interleaved; those without follow one another. */
static void read_foreign_keys(const Reader *reader, Row listed, Table *table)
{
    Job *job = reader->job;
    OdbcSession *session = reader->session;
    SQLCHAR *schema = (SQLCHAR *)unless_empty(listed[TABLE_SCHEMA]);
    SQLRETURN status =
        session->manager->ForeignKeys(session->link.statement, NULL, 0, NULL, 0, NULL, 0, NULL, 0, schema,
                                      length_of(schema), (SQLCHAR *)listed[TABLE_NAME], SQL_NTS);
    Rows rows = SQL_SUCCEEDED(status) ? odbc_result(job, session, status, REFERENCE_CELLS) : (Rows){0};
    ReferenceParts parts = {0};
    FOR_EACH (first, rows) {
        if (cell_number(first[REFERENCE_POSITION]) != 1) {
            continue;
        }
        const char *id = string_format(job, "%zu", first_at);
        const char *name = unless_empty(first[REFERENCE_NAME]);
        PUSH(job, parts, reference_part(reader, table, first, id));
        for (size_t i = first_at + 1; i < rows.count; i++) {
            if (string_equal(unless_empty(rows.items[i][REFERENCE_NAME]), name)) {
                if (cell_number(rows.items[i][REFERENCE_POSITION]) == 1) {
                    break;
                }
                PUSH(job, parts, reference_part(reader, table, rows.items[i], id));
            }
        }
    }
    add_foreign_keys(job, parts);
}

static Table *read_table(const Reader *reader, Row listed)
{
    Table *table =
        table_new(reader->job, name_of(reader, listed), strstr(listed[TABLE_KIND], "VIEW") != NULL);
    read_columns(reader, listed, table);
    if (!table->is_view) {
        read_primary_key(reader, listed, table);
        read_foreign_keys(reader, listed, table);
    }
    return table;
}

static void read_tables(Job *job, Session *session, void *context)
{
    Reader *reader = context;
    read_listing(job, session, reader);
    FOR_EACH (name, reader->names) {
        Row listed = find_listed(reader, name);
        PUSH(job, reader->tables, listed ? read_table(reader, listed) : NULL);
    }
}

static Tables describe(void *context, Job *job, TableNames names)
{
    Reader reader = {.names = names};
    with_session(job, context, read_tables, &reader);
    return reader.tables;
}

static Table *describe_query(void *context, Job *job, const char *sql)
{
    Fields fields = query_fields(
        job, context, string_format(job, "SELECT * FROM %s source WHERE 1 = 0", subquery(job, sql)));
    Table *table = query_table_new(job, sql);
    FOR_EACH (field, fields) {
        PUSH(job, table->columns, typed_column(field));
    }
    return table;
}

const Catalog standard_catalog = {.list = list, .describe = describe, .describe_query = describe_query};
