/* What we know of each database, whichever route leads to it: its catalogue, settings and errors. */
#ifndef BACKEND_CATALOG_CATALOG_H
#define BACKEND_CATALOG_CATALOG_H

#include "backend/session.h"
#include "base/map.h"
#include "base/text.h"
#include "schema/database.h"

/* Each takes a Backend as its context. */
extern const Catalog postgres_catalog, sqlite_catalog, mariadb_catalog, standard_catalog;

/* For each table, a number that changes whenever its description does. It leaves 0 where it cannot tell. */
typedef void VersionReader(Job *job, Backend *backend, TableList tables, uint64_t *versions);
VersionReader postgres_read_versions, mariadb_read_versions;

#define POSTGRES_LACKS_ICU "pg_catalog.to_regcollation('\"und-x-icu\"') IS NULL"
extern const char postgres_session_settings[];
void postgres_identify(Server *server, unsigned version, const char *encoding);
const char *postgres_error_state(const char *sqlstate);

void sqlite_identify(Server *server, const char *version, const char *encoding);
const char *sqlite_error_state(const char *message);

void mariadb_identify(Server *server, const char *version);
const char *mariadb_session_settings(Job *job, const Server *server, const char *sql_mode);
const char *mariadb_error_state(int code);

/* 34001 for "3.40.1". */
unsigned version_number(const char *text);

/* Reading a catalogue. A row is its cells as strings, NULL for SQL's NULL. */
typedef const char *const *Row;
typedef VECTOR(Row) Rows;

Row row_copy(Job *job, const Cell *cells, size_t count);
Rows query_rows(Job *job, Backend *backend, size_t column_count, const char *sql);
Fields query_fields(Job *job, Backend *backend, const char *sql);

/* For a query that is worth preparing. The request needs no types and no interrupt. */
Rows query_rows_often(Job *job, Backend *backend, StreamRequest request);

uint64_t hash_rows(Rows rows, size_t column_count);

/* The first cell of each row of a query, as a name without a schema. */
TableNames query_names(Job *job, Backend *backend, const char *sql);

/* Runs the body with a session that is idle, and finishes whatever the body started on it. */
typedef void SessionBody(Job *job, Session *session, void *context);
void with_session(Job *job, Backend *backend, SessionBody *body, void *context);

int64_t cell_number(const char *cell); /* 0 for NULL */
bool cell_is_true(const char *cell);

/* Doubles the quotes inside. */
const char *quoted(Job *job, char quote, const char *text);
const char *quoted_name(Job *job, char quote, TableName name);

/* Appends to a list with commas. */
void list_add(Text *list, const char *item);

/* The query in parentheses, safe from a closing comment or semicolon. */
const char *subquery(Job *job, const char *sql);

Table *table_new(Job *job, TableName name, bool is_view);
Table *query_table_new(Job *job, const char *sql);
Column *column_named(const Table *table, const char *name); /* or NULL */

/* One column of a key. The parts of one key are adjacent and in order, and share `table` and `id`. */
typedef struct KeyPart {
    Table *table;
    const char *id;
    const char *column; /* NULL for an expression */
    bool is_primary;
    bool holds; /* a key needs this of all its parts */
} KeyPart;

typedef VECTOR(KeyPart) KeyParts;
void add_keys(Job *job, KeyParts parts);

/* The same for a foreign key. One that has a part with an unknown name is left out. */
typedef struct ReferencePart {
    Table *table;
    const char *id;
    const char *column;
    TableName parent;
    const char *parent_column;
    bool enforced;
} ReferencePart;

typedef VECTOR(ReferencePart) ReferenceParts;
void add_foreign_keys(Job *job, ReferenceParts parts);

#endif
