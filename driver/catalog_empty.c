/* The catalogue functions that list nothing: there are no procedures and no privileges. */
#include "catalog.h"

void catalog_procedures(LocalResult *result, const CatalogRequest *request)
{
    static const LocalColumn columns[] = {
        {"PROCEDURE_CAT", SQL_VARCHAR, true},     {"PROCEDURE_SCHEM", SQL_VARCHAR, true},
        {"PROCEDURE_NAME", SQL_VARCHAR, false},   {"NUM_INPUT_PARAMS", SQL_INTEGER, true},
        {"NUM_OUTPUT_PARAMS", SQL_INTEGER, true}, {"NUM_RESULT_SETS", SQL_INTEGER, true},
        {"REMARKS", SQL_VARCHAR, true},           {"PROCEDURE_TYPE", SQL_SMALLINT, true},
    };
    (void)request;
    local_result_set_columns(result, columns, COUNT_OF(columns));
}

void catalog_procedure_columns(LocalResult *result, const CatalogRequest *request)
{
    static const LocalColumn columns[] = {
        {"PROCEDURE_CAT", SQL_VARCHAR, true},     {"PROCEDURE_SCHEM", SQL_VARCHAR, true},
        {"PROCEDURE_NAME", SQL_VARCHAR, false},   {"COLUMN_NAME", SQL_VARCHAR, false},
        {"COLUMN_TYPE", SQL_SMALLINT, false},     {"DATA_TYPE", SQL_SMALLINT, false},
        {"TYPE_NAME", SQL_VARCHAR, false},        {"COLUMN_SIZE", SQL_INTEGER, true},
        {"BUFFER_LENGTH", SQL_INTEGER, true},     {"DECIMAL_DIGITS", SQL_SMALLINT, true},
        {"NUM_PREC_RADIX", SQL_SMALLINT, true},   {"NULLABLE", SQL_SMALLINT, false},
        {"REMARKS", SQL_VARCHAR, true},           {"COLUMN_DEF", SQL_VARCHAR, true},
        {"SQL_DATA_TYPE", SQL_SMALLINT, false},   {"SQL_DATETIME_SUB", SQL_SMALLINT, true},
        {"CHAR_OCTET_LENGTH", SQL_INTEGER, true}, {"ORDINAL_POSITION", SQL_INTEGER, false},
        {"IS_NULLABLE", SQL_VARCHAR, true},
    };
    (void)request;
    local_result_set_columns(result, columns, COUNT_OF(columns));
}

void catalog_table_privileges(LocalResult *result, const CatalogRequest *request)
{
    static const LocalColumn columns[] = {
        {"TABLE_CAT", SQL_VARCHAR, true},    {"TABLE_SCHEM", SQL_VARCHAR, true},
        {"TABLE_NAME", SQL_VARCHAR, false},  {"GRANTOR", SQL_VARCHAR, true},
        {"GRANTEE", SQL_VARCHAR, false},     {"PRIVILEGE", SQL_VARCHAR, false},
        {"IS_GRANTABLE", SQL_VARCHAR, true},
    };
    (void)request;
    local_result_set_columns(result, columns, COUNT_OF(columns));
}

void catalog_column_privileges(LocalResult *result, const CatalogRequest *request)
{
    static const LocalColumn columns[] = {
        {"TABLE_CAT", SQL_VARCHAR, true},   {"TABLE_SCHEM", SQL_VARCHAR, true},
        {"TABLE_NAME", SQL_VARCHAR, false}, {"COLUMN_NAME", SQL_VARCHAR, false},
        {"GRANTOR", SQL_VARCHAR, true},     {"GRANTEE", SQL_VARCHAR, false},
        {"PRIVILEGE", SQL_VARCHAR, false},  {"IS_GRANTABLE", SQL_VARCHAR, true},
    };
    (void)request;
    local_result_set_columns(result, columns, COUNT_OF(columns));
}
