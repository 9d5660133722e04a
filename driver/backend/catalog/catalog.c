/* What the readers of all catalogues share. */
#include "backend/catalog/catalog.h"

#include <stdlib.h>

Catalog backend_catalog(Backend *backend)
{
    static const Catalog *const catalogs[] = {
        [DIALECT_POSTGRES] = &postgres_catalog,
        [DIALECT_SQLITE] = &sqlite_catalog,
        [DIALECT_MARIADB] = &mariadb_catalog,
        [DIALECT_STANDARD] = &standard_catalog,
    };
    const Server *server = &backend->server;
    bool as_unknown = backend->route == &odbc_route && server->dialect.kind == DIALECT_STANDARD;
    Catalog catalog = *catalogs[as_unknown ? DIALECT_STANDARD : server->kind];
    catalog.context = backend;
    return catalog;
}

unsigned version_number(const char *text)
{
    enum { PARTS = 3, MOST_IN_PART = 99 };
    unsigned version = 0;
    for (int i = 0; i < PARTS; i++) {
        int64_t part = cell_number(text);
        version = version * 100 + (unsigned)(part < MOST_IN_PART ? part : MOST_IN_PART);
        text += strspn(text, "0123456789");
        text += *text == '.';
    }
    return version;
}

Row row_copy(Job *job, const Cell *cells, size_t count)
{
    const char **row = NEW_ARRAY(job, const char *, count);
    for (size_t i = 0; i < count; i++) {
        row[i] = cells[i].bytes ? string_slice(job, cells[i].bytes, cells[i].length) : NULL;
    }
    return row;
}

typedef struct Reading {
    Stream *stream;
    size_t column_count;
    Rows rows;
} Reading;

static void read_rows(Job *job, void *context)
{
    Reading *reading = context;
    const Cell *cells = NULL;
    StreamStep step = STREAM_ROW;
    while ((step = stream_next(reading->stream, &cells, job->error)) == STREAM_ROW) {
        PUSH(job, reading->rows, row_copy(job, cells, reading->column_count));
    }
    if (step == STREAM_FAILED) {
        job_rethrow(job);
    }
}

Rows query_rows_often(Job *job, Backend *backend, StreamRequest request)
{
    request.types = NEW_ARRAY(job, ValueType, request.column_count); /* all text */
    request.interrupt = job->interrupt;
    Reading reading = {.stream = backend_open(backend, &request, job->error),
                       .column_count = request.column_count};
    bool was_read = reading.stream && job_run(job, read_rows, &reading);
    stream_close(reading.stream);
    if (!was_read) {
        job_rethrow(job);
    }
    return reading.rows;
}

Rows query_rows(Job *job, Backend *backend, size_t column_count, const char *sql)
{
    return query_rows_often(job, backend, (StreamRequest){sql, .column_count = column_count});
}

uint64_t hash_rows(Rows rows, size_t column_count)
{
    uint64_t hash = 0;
    FOR_EACH (row, rows) {
        for (size_t i = 0; i < column_count; i++) {
            hash = hash_string(hash, row[i]);
        }
    }
    return hash;
}

TableNames query_names(Job *job, Backend *backend, const char *sql)
{
    Rows rows = query_rows(job, backend, 1, sql);
    TableNames names = {0};
    FOR_EACH (row, rows) {
        PUSH(job, names, (TableName){.name = row[0]});
    }
    return names;
}

typedef struct SessionCall {
    Session *session;
    SessionBody *body;
    void *context;
} SessionCall;

static void call_with_session(Job *job, void *context)
{
    const SessionCall *call = context;
    call->body(job, call->session, call->context);
}

void with_session(Job *job, Backend *backend, SessionBody *body, void *context)
{
    SessionCall call = {backend_idle_session(backend, job->interrupt, job->error), body, context};
    if (!call.session) {
        job_rethrow(job);
    }
    bool done = job_run(job, call_with_session, &call);
    backend->route->finish(call.session);
    backend_release(backend, call.session);
    if (!done) {
        job_rethrow(job);
    }
}

typedef struct Describing {
    const Route *route;
    const char *sql;
    Fields fields;
} Describing;

static void describe_fields(Job *job, Session *session, void *context)
{
    Describing *describing = context;
    describing->fields = describing->route->describe(job, session, describing->sql);
}

Fields query_fields(Job *job, Backend *backend, const char *sql)
{
    Describing describing = {.route = backend->route, .sql = sql};
    with_session(job, backend, describe_fields, &describing);
    if (describing.fields.count == 0) {
        job_fail(job, STATE_SYNTAX, "the statement gives no columns");
    }
    return describing.fields;
}

int64_t cell_number(const char *cell)
{
    return cell ? strtoll(cell, NULL, 10) : 0;
}

bool cell_is_true(const char *cell)
{
    return cell && (*cell == 't' || *cell == '1');
}

const char *quoted(Job *job, char quote, const char *text)
{
    Text result = {.job = job};
    text_add_char(&result, quote);
    for (const char *inner = NULL; (inner = strchr(text, quote)) != NULL; text = inner + 1) {
        text_add_bytes(&result, text, (size_t)(inner + 1 - text));
        text_add_char(&result, quote);
    }
    text_add(&result, text);
    text_add_char(&result, quote);
    return text_string(&result);
}

const char *quoted_name(Job *job, char quote, TableName name)
{
    const char *own = quoted(job, quote, name.name);
    return name.schema ? string_format(job, "%s.%s", quoted(job, quote, name.schema), own) : own;
}

void list_add(Text *list, const char *item)
{
    text_add(list, list->length > 0 ? ", " : "");
    text_add(list, item);
}

const char *subquery(Job *job, const char *sql)
{
    size_t length = strlen(sql);
    while (length > 0 && strchr("; \t\r\n", sql[length - 1])) {
        length--;
    }
    return string_format(job, "(%.*s\n)", (int)length, sql);
}

Table *table_new(Job *job, TableName name, bool is_view)
{
    Table *table = NEW(job, Table);
    table->name = name;
    table->is_view = is_view;
    return table;
}

Table *query_table_new(Job *job, const char *sql)
{
    Table *table = NEW(job, Table);
    table->query = string_copy(job, sql);
    return table;
}

Column *column_named(const Table *table, const char *name)
{
    for (size_t i = 0; i < table->columns.count; i++) {
        if (string_equal(table->columns.items[i].name, name)) {
            return &table->columns.items[i];
        }
    }
    return NULL;
}

static bool push_column(Job *job, Indexes *columns, const Table *table, const char *name)
{
    const Column *column = column_named(table, name);
    if (column) {
        PUSH(job, *columns, (size_t)(column - table->columns.items));
    }
    return column != NULL;
}

/* Two numbers can be one boolean, and two spellings one date. */
static bool keeps_values_apart(const Column *column)
{
    return column->storage != STORED_FLAG && column->storage != STORED_SPELLED;
}

static bool has_key(const Table *table, Indexes columns)
{
    FOR_EACH (key, table->keys) {
        if (key.columns.count == columns.count &&
            memcmp(key.columns.items, columns.items, columns.count * sizeof *columns.items) == 0) {
            return true;
        }
    }
    return false;
}

static void add_key(Job *job, const KeyPart *parts, size_t count)
{
    Table *table = parts->table;
    Indexes columns = {0};
    bool holds = true;
    for (size_t i = 0; i < count; i++) {
        if (!push_column(job, &columns, table, parts[i].column)) {
            return;
        }
        holds = holds && parts[i].holds && keeps_values_apart(table_column(table, LAST(columns)));
    }
    if (parts->is_primary) {
        table->primary_key = CLONE(job, columns);
    }
    if (holds && !has_key(table, columns)) {
        PUSH(job, table->keys, (Key){columns});
    }
}

void add_keys(Job *job, KeyParts parts)
{
    for (size_t first = 0, end = 1; first < parts.count; end++) {
        const KeyPart *head = &parts.items[first];
        if (end == parts.count || parts.items[end].table != head->table ||
            !string_equal(parts.items[end].id, head->id)) {
            add_key(job, head, end - first);
            first = end;
        }
    }
}

static void add_foreign_key(Job *job, const ReferencePart *parts, size_t count)
{
    ForeignKey key = {.parent_name = parts->parent, .enforced = parts->enforced};
    for (size_t i = 0; i < count; i++) {
        if (!parts[i].parent.name || !parts[i].parent_column ||
            !push_column(job, &key.columns, parts->table, parts[i].column)) {
            return;
        }
        PUSH(job, key.parent_columns, parts[i].parent_column);
    }
    PUSH(job, parts->table->foreign_keys, key);
}

void add_foreign_keys(Job *job, ReferenceParts parts)
{
    for (size_t first = 0, end = 1; first < parts.count; end++) {
        const ReferencePart *head = &parts.items[first];
        if (end == parts.count || parts.items[end].table != head->table ||
            !string_equal(parts.items[end].id, head->id)) {
            add_foreign_key(job, head, end - first);
            first = end;
        }
    }
}
