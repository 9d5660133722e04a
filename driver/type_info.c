/* The rows of SQLGetTypeInfo. */
#include "statement.h"

static const LocalColumn columns[] = {
    {"TYPE_NAME", SQL_VARCHAR, false},          {"DATA_TYPE", SQL_SMALLINT, false},
    {"COLUMN_SIZE", SQL_INTEGER, true},         {"LITERAL_PREFIX", SQL_VARCHAR, true},
    {"LITERAL_SUFFIX", SQL_VARCHAR, true},      {"CREATE_PARAMS", SQL_VARCHAR, true},
    {"NULLABLE", SQL_SMALLINT, false},          {"CASE_SENSITIVE", SQL_SMALLINT, false},
    {"SEARCHABLE", SQL_SMALLINT, false},        {"UNSIGNED_ATTRIBUTE", SQL_SMALLINT, true},
    {"FIXED_PREC_SCALE", SQL_SMALLINT, false},  {"AUTO_UNIQUE_VALUE", SQL_SMALLINT, true},
    {"LOCAL_TYPE_NAME", SQL_VARCHAR, true},     {"MINIMUM_SCALE", SQL_SMALLINT, true},
    {"MAXIMUM_SCALE", SQL_SMALLINT, true},      {"SQL_DATA_TYPE", SQL_SMALLINT, false},
    {"SQL_DATETIME_SUB", SQL_SMALLINT, true},   {"NUM_PREC_RADIX", SQL_INTEGER, true},
    {"INTERVAL_PRECISION", SQL_SMALLINT, true},
};

static void add_type(LocalResult *result, const SqlType *type, bool odbc2)
{
    bool is_text = type->value_type == TYPE_TEXT;
    bool is_number = type->radix != 0;
    bool has_scale = type->largest_scale >= 0;
    local_result_add_text(result, type->name);
    local_result_add_number(result, sql_type_code(type, odbc2));
    local_result_add_number(result, (int64_t)type->largest_size);
    local_result_add_text(result, type->literal_prefix);
    local_result_add_text(result, type->literal_suffix);
    local_result_add_text(result, type->create_parameters);
    local_result_add_number(result, SQL_NULLABLE);
    local_result_add_number(result, is_text);
    local_result_add_number(result, is_text ? SQL_SEARCHABLE : SQL_PRED_BASIC);
    local_result_add_optional(result, is_number, SQL_FALSE);
    local_result_add_number(result, SQL_FALSE);
    local_result_add_optional(result, is_number, SQL_FALSE);
    local_result_add_text(result, type->name);
    local_result_add_optional(result, has_scale, 0);
    local_result_add_optional(result, has_scale, type->largest_scale);
    local_result_add_number(result, type->verbose);
    local_result_add_optional(result, type->subcode != 0, type->subcode);
    local_result_add_optional(result, is_number, type->radix);
    local_result_add_text(result, NULL);
}

void list_types(LocalResult *result, SQLSMALLINT wanted, bool odbc2)
{
    const SqlType *only = sql_type_find(wanted);
    local_result_set_columns(result, columns, COUNT_OF(columns));
    /* The rows go by code, and ODBC 2's codes come in another order. */
    for (int code = SQL_GUID; code <= SQL_TYPE_TIMESTAMP; code++) {
        for (size_t i = 0; sql_type_at(i); i++) {
            const SqlType *type = sql_type_at(i);
            if (sql_type_code(type, odbc2) == code && (wanted == SQL_ALL_TYPES || type == only)) {
                add_type(result, type, odbc2);
            }
        }
    }
}
