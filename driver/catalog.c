/* SQLTables and SQLColumns. */
#include "base/text.h"
#include "catalog_search.h"

#include <string.h>

static const char *const TABLE_TYPES[] = {"TABLE", "VIEW"}; /* by Table.is_view */

/* The list is like TABLE,VIEW or 'TABLE', 'VIEW'. */
static bool lists_type(Job *job, const char *list, const char *type)
{
    if (!list || !*list) {
        return true;
    }
    for (const char *at = list; *at; at += strcspn(at, ",")) {
        at += strspn(at, ", '");
        size_t length = strcspn(at, ",'");
        while (length > 0 && at[length - 1] == ' ') {
            length--;
        }
        const char *item = string_slice(job, at, length);
        if (string_equal_folded(item, type) || string_equal(item, SQL_ALL_TABLE_TYPES)) {
            return true;
        }
    }
    return false;
}

static void add_table_row(LocalResult *result, const char *name, const char *type)
{
    catalog_add_table_name(result, name);
    local_result_add_text(result, type);
    local_result_add_text(result, NULL);
}

void catalog_tables(LocalResult *result, const CatalogRequest *request)
{
    static const LocalColumn columns[] = {{"TABLE_CAT", SQL_VARCHAR, true},
                                          {"TABLE_SCHEM", SQL_VARCHAR, true},
                                          {"TABLE_NAME", SQL_VARCHAR, true},
                                          {"TABLE_TYPE", SQL_VARCHAR, true},
                                          {"REMARKS", SQL_VARCHAR, true}};
    local_result_set_columns(result, columns, COUNT_OF(columns));
    bool asks_for_types =
        string_equal(request->table_types, SQL_ALL_TABLE_TYPES) && string_equal(request->name.table, "");
    Tables tables = catalog_select_tables(result->job, request, ARGUMENT_PATTERN, request->name);
    for (size_t type = 0; type < COUNT_OF(TABLE_TYPES); type++) {
        if (asks_for_types) {
            add_table_row(result, NULL, TABLE_TYPES[type]);
        }
        bool is_listed = lists_type(result->job, request->table_types, TABLE_TYPES[type]);
        FOR_EACH (table, tables) {
            if (is_listed && table->is_view == type) {
                add_table_row(result, table->name.name, TABLE_TYPES[type]);
            }
        }
    }
}

static void add_column_row(LocalResult *result, const CatalogRequest *request, const Table *table,
                           size_t index)
{
    const Column *column = &table->columns.items[index];
    ColumnType type = catalog_column_type(request, column);
    catalog_add_table_name(result, table->name.name);
    local_result_add_text(result, column->name);
    catalog_add_type(result, request, column);
    local_result_add_optional(result, type.sql->radix != 0, type.sql->radix);
    local_result_add_number(result, column->not_null ? SQL_NO_NULLS : SQL_NULLABLE);
    local_result_add_text(result, NULL);
    local_result_add_text(result, NULL);
    local_result_add_number(result, type.sql->verbose);
    local_result_add_optional(result, type.sql->subcode != 0, type.sql->subcode);
    local_result_add_optional(result, column->type == TYPE_TEXT || column->type == TYPE_BINARY,
                              type.octet_length);
    local_result_add_number(result, (int64_t)index + 1);
    local_result_add_text(result, column->not_null ? "NO" : "YES");
}

void catalog_columns(LocalResult *result, const CatalogRequest *request)
{
    static const LocalColumn columns[] = {
        {"TABLE_CAT", SQL_VARCHAR, true},         {"TABLE_SCHEM", SQL_VARCHAR, true},
        {"TABLE_NAME", SQL_VARCHAR, false},       {"COLUMN_NAME", SQL_VARCHAR, false},
        {"DATA_TYPE", SQL_SMALLINT, false},       {"TYPE_NAME", SQL_VARCHAR, false},
        {"COLUMN_SIZE", SQL_INTEGER, true},       {"BUFFER_LENGTH", SQL_INTEGER, true},
        {"DECIMAL_DIGITS", SQL_SMALLINT, true},   {"NUM_PREC_RADIX", SQL_SMALLINT, true},
        {"NULLABLE", SQL_SMALLINT, false},        {"REMARKS", SQL_VARCHAR, true},
        {"COLUMN_DEF", SQL_VARCHAR, true},        {"SQL_DATA_TYPE", SQL_SMALLINT, false},
        {"SQL_DATETIME_SUB", SQL_SMALLINT, true}, {"CHAR_OCTET_LENGTH", SQL_INTEGER, true},
        {"ORDINAL_POSITION", SQL_INTEGER, false}, {"IS_NULLABLE", SQL_VARCHAR, true}};
    local_result_set_columns(result, columns, COUNT_OF(columns));
    Tables tables = catalog_select_tables(result->job, request, ARGUMENT_PATTERN, request->name);
    FOR_EACH (table, tables) {
        Strings names = {0};
        FOR_EACH (column, table->columns) {
            PUSH(result->job, names, column.name);
        }
        Indexes selected =
            catalog_select_names(result->job, request, ARGUMENT_PATTERN, request->column, names);
        FOR_EACH (index, selected) {
            add_column_row(result, request, table, index);
        }
    }
}
