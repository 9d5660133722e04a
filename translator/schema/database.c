#include "schema/database.h"

#include "base/character.h"
#include "base/text.h"
#include "schema/constraints.h"

/* What a name finds, remembered even when that is nothing. */
typedef struct Lookup {
    TableName name;
    Table *table;
} Lookup;

struct Database {
    Job *job;
    const Dialect *dialect;
    Catalog catalog;
    TrustForeignKeys trust;
    Map lookups; /* TableName -> Lookup */
    Map queries; /* SQL -> Table */
    TableNames listed;
    bool is_listed;
};

Database *database_open(Job *job, const Dialect *dialect, const Catalog *catalog, TrustForeignKeys trust,
                        const char *constraints_path)
{
    Database *database = NEW(job, Database);
    *database = (Database){.job = job, .dialect = dialect, .catalog = *catalog, .trust = trust};
    if (constraints_path) {
        database_declare(database, constraints_read(job, database, constraints_path, NULL));
    }
    return database;
}

const Dialect *database_dialect(const Database *database)
{
    return database->dialect;
}

static bool same_name(const void *left, const void *right)
{
    return table_name_equal(*(const TableName *)left, *(const TableName *)right);
}

static uint64_t hash_name(TableName name)
{
    return hash_string(hash_string(0, name.schema), name.name);
}

static Lookup *find_lookup(const Database *database, TableName name)
{
    return map_get_hashed(&database->lookups, &name, hash_name(name), same_name);
}

static Lookup *ensure_lookup(Database *database, TableName name)
{
    Lookup *lookup = find_lookup(database, name);
    if (!lookup) {
        lookup = NEW(database->job, Lookup);
        lookup->name = name;
        map_put_hashed(database->job, &database->lookups, &lookup->name, hash_name(name), same_name, lookup);
    }
    return lookup;
}

/* Several spellings can find one table, so the first description under its own name stands for all. */
static Table *adopt(Database *database, Table *table)
{
    Lookup *own = ensure_lookup(database, table->name);
    if (!own->table) {
        Table *original = job_copy(database->job, table, 1, sizeof *table);
        original->columns = CLONE(database->job, table->columns);
        table->as_described = original;
        own->table = table;
        for (size_t i = 0; i < table->foreign_keys.count; i++) {
            ForeignKey *key = &table->foreign_keys.items[i];
            key->trusted =
                database->trust == TRUST_ALL || (database->trust == TRUST_ENFORCED && key->enforced);
        }
    }
    return own->table;
}

static void describe(Database *database, const TableName *names, size_t count)
{
    TableNames unknown = {0};
    for (size_t i = 0; i < count; i++) {
        if (!find_lookup(database, names[i])) {
            ensure_lookup(database, names[i]);
            PUSH(database->job, unknown, names[i]);
        }
    }
    if (unknown.count == 0) {
        return;
    }
    Tables tables = database->catalog.describe(database->catalog.context, database->job, unknown);
    FOR_EACH (table, tables) {
        if (table) {
            Table *adopted = adopt(database, table);
            ensure_lookup(database, unknown.items[table_at])->table = adopted;
        }
    }
}

static Table *find_table(Database *database, TableName name)
{
    describe(database, &name, 1);
    return ensure_lookup(database, name)->table;
}

static char fold_character(NameFolding folding, char character)
{
    if (folding == FOLD_TO_UPPER) {
        return ascii_upper(character);
    }
    if (folding == FOLD_TO_LOWER) {
        return ascii_lower(character);
    }
    return character;
}

const char *identifier_folded(Job *job, const Dialect *dialect, Identifier identifier)
{
    if (!identifier.text || identifier.quoted) {
        return identifier.text;
    }
    char *folded = string_copy(job, identifier.text);
    for (char *at = folded; *at; at++) {
        *at = fold_character(dialect->folding, *at);
    }
    return folded;
}

static TableName fold_name(const Database *database, QualifiedName name)
{
    return (TableName){identifier_folded(database->job, database->dialect, name.schema),
                       identifier_folded(database->job, database->dialect, name.name)};
}

bool identifier_names(const Dialect *dialect, Identifier identifier, const char *column_name)
{
    if (dialect->folding == FOLD_IGNORES_CASE) {
        return string_equal_folded(identifier.text, column_name);
    }
    NameFolding folding = identifier.quoted ? FOLD_NOTHING : dialect->folding;
    const char *at = identifier.text;
    while (*at && fold_character(folding, *at) == *column_name) {
        at++;
        column_name++;
    }
    return !*at && !*column_name;
}

void database_prefetch(Database *database, const QualifiedName *names, size_t count)
{
    TableName *folded = NEW_ARRAY(database->job, TableName, count);
    for (size_t i = 0; i < count; i++) {
        folded[i] = fold_name(database, names[i]);
    }
    describe(database, folded, count);
}

const Table *database_table(Database *database, QualifiedName name)
{
    return find_table(database, fold_name(database, name));
}

const Table *database_referenced(Database *database, const ForeignKey *key, Indexes *columns)
{
    const Table *parent = find_table(database, key->parent_name);
    *columns = (Indexes){0};
    for (size_t i = 0; parent && i < key->parent_columns.count; i++) {
        FOR_EACH (column, parent->columns) {
            if (identifier_names(database->dialect, (Identifier){key->parent_columns.items[i], true},
                                 column.name)) {
                PUSH(database->job, *columns, column_at);
            }
        }
    }
    return columns->count == key->columns.count ? parent : NULL;
}

static TableNames list_names(Database *database)
{
    if (!database->is_listed) {
        database->listed = database->catalog.list(database->catalog.context, database->job);
        database->is_listed = true;
    }
    return database->listed;
}

const Table *database_require_table(Database *database, QualifiedName name)
{
    const Table *table = database_table(database, name);
    table = table ? table : find_table(database, (TableName){name.schema.text, name.name.text});
    if (table) {
        return table;
    }
    Job *job = database->job;
    TableNames listed = list_names(database);
    Strings known = {0};
    FOR_EACH (other, listed) {
        PUSH(job, known, other.name);
    }
    const char *nearest = string_nearest(name.name.text, known.items, known.count);
    job_fail(job, STATE_NO_TABLE, "there is no table or view %s%s%s%s%s",
             name.schema.text ? name.schema.text : "", name.schema.text ? "." : "", name.name.text,
             nearest ? string_format(job, "; the nearest name is \"%s\"", nearest) : "",
             character_remark_on_name(job, name.name.text, nearest));
}

TableList database_all_tables(Database *database)
{
    TableNames names = list_names(database);
    describe(database, names.items, names.count);
    TableList tables = {0};
    FOR_EACH (name, names) {
        const Table *table = find_table(database, name);
        if (table) {
            PUSH(database->job, tables, table);
        }
    }
    return tables;
}

const Table *database_query(Database *database, const char *sql)
{
    Table *table = map_get(&database->queries, sql);
    if (!table) {
        table = database->catalog.describe_query(database->catalog.context, database->job, sql);
        table->query = table->query ? table->query : sql;
        map_put(database->job, &database->queries, sql, table);
    }
    return table;
}

/* A key that the database declares too is trusted rather than listed twice. */
static void declare_foreign_key(Job *job, Table *table, const Declaration *declaration)
{
    ForeignKey key = {
        .columns = declaration->columns, .parent_name = declaration->parent->name, .trusted = true};
    FOR_EACH (column, declaration->parent_columns) {
        PUSH(job, key.parent_columns, declaration->parent->columns.items[column].name);
    }
    for (size_t i = 0; i < table->foreign_keys.count; i++) {
        ForeignKey *known = &table->foreign_keys.items[i];
        bool same = table_name_equal(known->parent_name, key.parent_name) &&
                    known->columns.count == key.parent_columns.count;
        for (size_t j = 0; same && j < key.parent_columns.count; j++) {
            same = known->columns.items[j] == key.columns.items[j] &&
                   string_equal(known->parent_columns.items[j], key.parent_columns.items[j]);
        }
        if (same) {
            known->trusted = true;
            return;
        }
    }
    PUSH(job, table->foreign_keys, key);
}

void database_declare(Database *database, Declarations declarations)
{
    FOR_EACH (declaration, declarations) {
        Table *table = find_table(database, declaration.table->name);
        switch (declaration.kind) {
        case DECLARED_UNIQUE:
            PUSH(database->job, table->keys, (Key){declaration.columns});
            break;
        case DECLARED_NOT_NULL:
            table->columns.items[declaration.columns.items[0]].not_null = true;
            break;
        case DECLARED_FOREIGN_KEY:
            declare_foreign_key(database->job, table, &declaration);
            break;
        }
    }
}
