/* SQLPrimaryKeys, SQLForeignKeys, SQLStatistics and SQLSpecialColumns. */
#include "base/text.h"
#include "catalog_search.h"

static const char *primary_key_name(Job *job, const char *table)
{
    return string_format(job, "%s_pkey", table);
}

void catalog_primary_keys(LocalResult *result, const CatalogRequest *request)
{
    static const LocalColumn columns[] = {
        {"TABLE_CAT", SQL_VARCHAR, true},   {"TABLE_SCHEM", SQL_VARCHAR, true},
        {"TABLE_NAME", SQL_VARCHAR, false}, {"COLUMN_NAME", SQL_VARCHAR, false},
        {"KEY_SEQ", SQL_SMALLINT, false},   {"PK_NAME", SQL_VARCHAR, true}};
    local_result_set_columns(result, columns, COUNT_OF(columns));
    Tables tables = catalog_select_tables(result->job, request, ARGUMENT_ORDINARY, request->name);
    FOR_EACH (table, tables) {
        FOR_EACH (index, table->primary_key) {
            catalog_add_table_name(result, table->name.name);
            local_result_add_text(result, table->columns.items[index].name);
            local_result_add_number(result, (int64_t)index_at + 1);
            local_result_add_text(result, primary_key_name(result->job, table->name.name));
        }
    }
}

/* Each has one column. */
static void add_foreign_key_row(LocalResult *result, const Table *table, const ForeignKey *key)
{
    const char *column = table->columns.items[key->columns.items[0]].name;
    catalog_add_table_name(result, key->parent_name.name);
    local_result_add_text(result, key->parent_columns.items[0]);
    catalog_add_table_name(result, table->name.name);
    local_result_add_text(result, column);
    local_result_add_number(result, 1);
    local_result_add_number(result, SQL_NO_ACTION);
    local_result_add_number(result, SQL_NO_ACTION);
    local_result_add_text(result, string_format(result->job, "%s_%s_fkey", table->name.name, column));
    local_result_add_text(result, primary_key_name(result->job, key->parent_name.name));
    local_result_add_number(result, SQL_NOT_DEFERRABLE);
}

static void add_keys_to(LocalResult *result, const Table *parent, Tables children)
{
    job_step(result->job);
    FOR_EACH (child, children) {
        FOR_EACH (key, child->foreign_keys) {
            if (table_name_equal(key.parent_name, parent->name)) {
                add_foreign_key_row(result, child, &key);
            }
        }
    }
}

/* Some programs pass an empty name for the side that they leave open. */
static Tables tables_on_side(Job *job, const CatalogRequest *request, CatalogName name)
{
    return catalog_select_tables(job, request, ARGUMENT_ORDINARY,
                                 name.table && *name.table ? name : (CatalogName){0});
}

void catalog_foreign_keys(LocalResult *result, const CatalogRequest *request)
{
    static const LocalColumn columns[] = {
        {"PKTABLE_CAT", SQL_VARCHAR, true},   {"PKTABLE_SCHEM", SQL_VARCHAR, true},
        {"PKTABLE_NAME", SQL_VARCHAR, false}, {"PKCOLUMN_NAME", SQL_VARCHAR, false},
        {"FKTABLE_CAT", SQL_VARCHAR, true},   {"FKTABLE_SCHEM", SQL_VARCHAR, true},
        {"FKTABLE_NAME", SQL_VARCHAR, false}, {"FKCOLUMN_NAME", SQL_VARCHAR, false},
        {"KEY_SEQ", SQL_SMALLINT, false},     {"UPDATE_RULE", SQL_SMALLINT, true},
        {"DELETE_RULE", SQL_SMALLINT, true},  {"FK_NAME", SQL_VARCHAR, true},
        {"PK_NAME", SQL_VARCHAR, true},       {"DEFERRABILITY", SQL_SMALLINT, true}};
    local_result_set_columns(result, columns, COUNT_OF(columns));
    Tables parents = tables_on_side(result->job, request, request->name);
    Tables children = tables_on_side(result->job, request, request->foreign);
    FOR_EACH (parent, parents) {
        add_keys_to(result, parent, children);
    }
}

/* The primary key stands as a unique index. Nothing is counted, so there is no row of statistics. */
void catalog_statistics(LocalResult *result, const CatalogRequest *request)
{
    static const LocalColumn columns[] = {
        {"TABLE_CAT", SQL_VARCHAR, true},       {"TABLE_SCHEM", SQL_VARCHAR, true},
        {"TABLE_NAME", SQL_VARCHAR, false},     {"NON_UNIQUE", SQL_SMALLINT, true},
        {"INDEX_QUALIFIER", SQL_VARCHAR, true}, {"INDEX_NAME", SQL_VARCHAR, true},
        {"TYPE", SQL_SMALLINT, false},          {"ORDINAL_POSITION", SQL_SMALLINT, true},
        {"COLUMN_NAME", SQL_VARCHAR, true},     {"ASC_OR_DESC", SQL_VARCHAR, true},
        {"CARDINALITY", SQL_INTEGER, true},     {"PAGES", SQL_INTEGER, true},
        {"FILTER_CONDITION", SQL_VARCHAR, true}};
    enum { UNKNOWN_AT_END = 4 };
    local_result_set_columns(result, columns, COUNT_OF(columns));
    Tables tables = catalog_select_tables(result->job, request, ARGUMENT_ORDINARY, request->name);
    FOR_EACH (table, tables) {
        FOR_EACH (index, table->primary_key) {
            catalog_add_table_name(result, table->name.name);
            local_result_add_number(result, SQL_FALSE);
            local_result_add_text(result, NULL);
            local_result_add_text(result, primary_key_name(result->job, table->name.name));
            local_result_add_number(result, SQL_INDEX_OTHER);
            local_result_add_number(result, (int64_t)index_at + 1);
            local_result_add_text(result, table->columns.items[index].name);
            for (int i = 0; i < UNKNOWN_AT_END; i++) {
                local_result_add_text(result, NULL);
            }
        }
    }
}

/* The primary key identifies a row for the whole session, and no column is a row's version. */
void catalog_special_columns(LocalResult *result, const CatalogRequest *request)
{
    static const LocalColumn columns[] = {
        {"SCOPE", SQL_SMALLINT, true},          {"COLUMN_NAME", SQL_VARCHAR, false},
        {"DATA_TYPE", SQL_SMALLINT, false},     {"TYPE_NAME", SQL_VARCHAR, false},
        {"COLUMN_SIZE", SQL_INTEGER, true},     {"BUFFER_LENGTH", SQL_INTEGER, true},
        {"DECIMAL_DIGITS", SQL_SMALLINT, true}, {"PSEUDO_COLUMN", SQL_SMALLINT, true}};
    local_result_set_columns(result, columns, COUNT_OF(columns));
    if (request->identifier_type != SQL_BEST_ROWID) {
        return;
    }
    Tables tables = catalog_select_tables(result->job, request, ARGUMENT_ORDINARY, request->name);
    FOR_EACH (table, tables) {
        FOR_EACH (index, table->primary_key) {
            local_result_add_number(result, SQL_SCOPE_SESSION);
            local_result_add_text(result, table->columns.items[index].name);
            catalog_add_type(result, request, &table->columns.items[index]);
            local_result_add_number(result, SQL_PC_NOT_PSEUDO);
        }
    }
}
