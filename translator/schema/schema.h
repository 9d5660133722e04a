/* What the database says of itself: tables, columns, and the constraints that really hold. */
#ifndef SCHEMA_SCHEMA_H
#define SCHEMA_SCHEMA_H

#include "base/vector.h"
#include "rdf/value.h"

typedef enum DialectKind { DIALECT_POSTGRES, DIALECT_SQLITE, DIALECT_MARIADB, DIALECT_STANDARD } DialectKind;

typedef enum NameFolding { FOLD_TO_LOWER, FOLD_TO_UPPER, FOLD_IGNORES_CASE, FOLD_NOTHING } NameFolding;

/* The SQL that a backend speaks. */
typedef struct Dialect {
    DialectKind kind;
    const char *product;    /* for messages: "PostgreSQL" */
    unsigned version;       /* 150004 for 15.4, 34001 for 3.40.1 */
    char quote;             /* around identifiers */
    NameFolding folding;    /* of column names that are not quoted */
    bool has_our_functions; /* embedded SQLite, with the functions of plan/evaluate.h registered */
    bool is_utf8;           /* the server's own encoding, so its byte order is code point order */
    bool counts_bytes;      /* PostgreSQL's SQL_ASCII, which takes each byte for a character */
    bool lacks_icu;         /* PostgreSQL built without it, or in an encoding that it does not know */
    bool is_mysql;          /* MySQL proper, whose collations have other names than MariaDB's */

    /* From SQLGetInfo, for DIALECT_STANDARD. */
    unsigned string_functions, numeric_functions, date_functions, convert_functions, outer_joins;
    bool has_limit_clause; /* LIMIT n OFFSET m, rather than OFFSET m ROWS FETCH FIRST n ROWS ONLY */
    bool lacks_escapes;    /* forced on libpq or embedded SQLite, where no driver rewrites {fn} and {d} */
} Dialect;

/* How a column's own values and `=` differ from its ValueType's. All but the first are read through an exact
 * form, which each dialect spells. */
typedef enum Storage {
    STORED_PLAIN,
    STORED_COLLATED, /* text under a collation that equates different strings */
    STORED_PADDED,   /* PostgreSQL's CHAR(n), whose padding is part of the value */
    STORED_UUID,     /* text in lower case; its own = is exact */
    STORED_ENUM,     /* text; its own = is exact within one type */
    STORED_OTHER,    /* JSON, arrays, values of no fixed type: whatever a cast to text gives */
    STORED_SINGLE,   /* a 4-byte float, whose value is the shortest decimal that reads back */
    STORED_FLAG,     /* a boolean kept as a number (or a word, in SQLite) */
    STORED_SPELLED,  /* SQLite's dates and times: text in several spellings */
    STORED_ZEROFILL, /* MariaDB's numbers whose text has leading zeros; their own = is exact */
} Storage;

typedef struct Column {
    const char *name;
    ValueType type;
    Storage storage;
    const char *type_name; /* the database's own */
    const char *collation; /* of text, if the database has one to tell */
    size_t size;           /* most characters, bytes or digits; 0 if the schema sets no bound that holds */
    int scale;             /* digits after the point; -1 if not fixed */
    bool not_null;
    bool may_stray; /* the database lets it hold values that are not of its type */
} Column;

/* No two rows agree on these columns, unless one of them is NULL. */
typedef struct Key {
    Indexes columns;
} Key;

typedef struct TableName {
    const char *schema; /* NULL where the name alone finds the table */
    const char *name;
} TableName;

typedef struct Table Table;

typedef struct ForeignKey {
    Indexes columns;
    TableName parent_name; /* spelt as the parent's own Table.name is */
    Strings parent_columns;
    bool enforced; /* as the backend reports it */
    bool trusted;  /* by TrustForeignKeys, or vouched for by the user: the optimiser reads only this */
} ForeignKey;

/* A table, a view, or a query that the translator does not see through. */
struct Table {
    TableName name;
    const char *query; /* SQL, in place of a name */
    bool is_view;
    VECTOR(Column) columns;
    Indexes primary_key; /* as declared, for naming rows; it proves nothing unless it is in `keys` too */
    VECTOR(Key) keys;
    VECTOR(ForeignKey) foreign_keys;
    const Table *as_described; /* by the catalogue, without what the user declares; NULL for a query */
    const Column *row_id;      /* a hidden column that tells rows apart within a statement, if there is one */
};

/* Stands for Table.row_id wherever a column's index is wanted. */
#define ROW_ID_INDEX(table) ((table)->columns.count)

typedef VECTOR(Table *) Tables;
typedef VECTOR(TableName) TableNames;

/* How the translator asks the database. Results live in the job's arena, and errors fail the job. */
typedef struct Catalog {
    void *context;

    /* The readable tables and views that a name without a schema finds, by name; not partitions. */
    TableNames (*list)(void *context, Job *job);

    /* A table for each name, in few round trips, and NULL where the database would find none for those
     * names in quotes. */
    Tables (*describe)(void *context, Job *job, TableNames names);

    /* The columns of a SELECT, without reading its rows. Fails with the database's own reason. */
    Table *(*describe_query)(void *context, Job *job, const char *sql);
} Catalog;

static inline const Column *table_column(const Table *table, size_t index)
{
    return index < table->columns.count ? &table->columns.items[index] : table->row_id;
}

/* Whether that column is a key by itself. */
bool table_is_keyed_by(const Table *table, size_t index);

bool table_name_equal(TableName left, TableName right);

/* Whether the database's = between the two holds just when their values are the same. */
bool columns_compare_exactly(const Column *left, const Column *right);

/* Whether the database's = between the two is the one that a key on either is unique under. */
bool columns_compare_alike(const Column *left, const Column *right);

#endif
