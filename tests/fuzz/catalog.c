#include "harness.h"

const char fuzz_schema[] = "CREATE TABLE sites (code PRIMARY KEY, title, language);"
                           "CREATE TABLE people (id PRIMARY KEY, name, site, spouse, active, salary, height, "
                           "born, wakes, joined, seen, photo);";

static const Column sites[] = {
    {"code", TYPE_TEXT, STORED_COLLATED, "varchar", "nocase", .size = 8, .scale = -1, .not_null = true},
    {"title", TYPE_TEXT, STORED_PLAIN, "text", .scale = -1},
    {"language", TYPE_TEXT, STORED_PADDED, "char", .size = 2, .scale = -1},
};

static const Column people[] = {
    {"id", TYPE_INTEGER, STORED_PLAIN, "integer", .size = 10, .not_null = true},
    {"name", TYPE_TEXT, STORED_PLAIN, "varchar", .size = 40, .scale = -1, .not_null = true},
    {"site", TYPE_TEXT, STORED_COLLATED, "varchar", "nocase", .size = 8, .scale = -1},
    {"spouse", TYPE_INTEGER, STORED_PLAIN, "integer", .size = 10},
    {"active", TYPE_BOOLEAN, STORED_FLAG, "boolean", .size = 1},
    {"salary", TYPE_DECIMAL, STORED_PLAIN, "decimal", .size = 10, .scale = 2},
    {"height", TYPE_DOUBLE, STORED_SINGLE, "real", .scale = -1},
    {"born", TYPE_DATE, STORED_PLAIN, "date", .scale = -1},
    {"wakes", TYPE_TIME, STORED_PLAIN, "time", .scale = -1},
    {"joined", TYPE_TIMESTAMP, STORED_PLAIN, "timestamp", .scale = 6},
    {"seen", TYPE_INSTANT, STORED_PLAIN, "timestamptz", .scale = 6},
    {"photo", TYPE_BINARY, STORED_PLAIN, "blob", .scale = -1},
};

/* Its first column is its key. */
static Table *table_of(Job *job, TableName name, const Column *columns, size_t count)
{
    Table *table = NEW(job, Table);
    table->name.name = string_copy(job, name.name);
    for (size_t i = 0; i < count; i++) {
        PUSH(job, table->columns, columns[i]);
    }
    PUSH(job, table->primary_key, 0);
    PUSH(job, table->keys, (Key){table->primary_key});
    return table;
}

static void add_reference(Job *job, Table *table, size_t column, const char *parent,
                          const char *parent_column)
{
    ForeignKey key = {.parent_name = {NULL, parent}, .enforced = true};
    PUSH(job, key.columns, column);
    PUSH(job, key.parent_columns, parent_column);
    PUSH(job, table->foreign_keys, key);
}

static TableNames list(void *context, Job *job)
{
    (void)context;
    TableNames names = {0};
    PUSH(job, names, (TableName){NULL, "people"});
    PUSH(job, names, (TableName){NULL, "sites"});
    return names;
}

static Tables describe(void *context, Job *job, TableNames names)
{
    (void)context;
    Tables tables = {0};
    FOR_EACH (name, names) {
        Table *table = NULL;
        if (table_name_equal(name, (TableName){NULL, "sites"})) {
            table = table_of(job, name, sites, COUNT_OF(sites));
        } else if (table_name_equal(name, (TableName){NULL, "people"})) {
            table = table_of(job, name, people, COUNT_OF(people));
            add_reference(job, table, 2, "sites", "code");
            add_reference(job, table, 3, "people", "id");
        }
        PUSH(job, tables, table);
    }
    return tables;
}

/* Every query is taken to give the columns of `people`, so that loading goes on. */
static Table *describe_query(void *context, Job *job, const char *sql)
{
    (void)context;
    Table *table = NEW(job, Table);
    table->query = string_copy(job, sql);
    for (size_t i = 0; i < COUNT_OF(people); i++) {
        PUSH(job, table->columns, people[i]);
    }
    return table;
}

const Catalog fuzz_catalog = {NULL, list, describe, describe_query};
