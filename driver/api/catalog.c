/* Entry points that list what the data source has. */
#include "api/api.h"

SQLRETURN SQL_API SQLTables(SQLHSTMT statement, SQLCHAR *catalog, SQLSMALLINT catalog_length, SQLCHAR *schema,
                            SQLSMALLINT schema_length, SQLCHAR *table, SQLSMALLINT table_length,
                            SQLCHAR *table_types, SQLSMALLINT table_types_length)
{
    CatalogInputs inputs = {.catalog = narrow(catalog, catalog_length),
                            .schema = narrow(schema, schema_length),
                            .table = narrow(table, table_length),
                            .table_types = narrow(table_types, table_types_length)};
    return STARTING(statement, statement_list(statement, catalog_tables, &inputs));
}

SQLRETURN SQL_API SQLTablesW(SQLHSTMT statement, SQLWCHAR *catalog, SQLSMALLINT catalog_length,
                             SQLWCHAR *schema, SQLSMALLINT schema_length, SQLWCHAR *table,
                             SQLSMALLINT table_length, SQLWCHAR *table_types, SQLSMALLINT table_types_length)
{
    CatalogInputs inputs = {.catalog = wide(catalog, catalog_length),
                            .schema = wide(schema, schema_length),
                            .table = wide(table, table_length),
                            .table_types = wide(table_types, table_types_length)};
    return STARTING(statement, statement_list(statement, catalog_tables, &inputs));
}

SQLRETURN SQL_API SQLColumns(SQLHSTMT statement, SQLCHAR *catalog, SQLSMALLINT catalog_length,
                             SQLCHAR *schema, SQLSMALLINT schema_length, SQLCHAR *table,
                             SQLSMALLINT table_length, SQLCHAR *column, SQLSMALLINT column_length)
{
    CatalogInputs inputs = {.catalog = narrow(catalog, catalog_length),
                            .schema = narrow(schema, schema_length),
                            .table = narrow(table, table_length),
                            .column = narrow(column, column_length)};
    return STARTING(statement, statement_list(statement, catalog_columns, &inputs));
}

SQLRETURN SQL_API SQLColumnsW(SQLHSTMT statement, SQLWCHAR *catalog, SQLSMALLINT catalog_length,
                              SQLWCHAR *schema, SQLSMALLINT schema_length, SQLWCHAR *table,
                              SQLSMALLINT table_length, SQLWCHAR *column, SQLSMALLINT column_length)
{
    CatalogInputs inputs = {.catalog = wide(catalog, catalog_length),
                            .schema = wide(schema, schema_length),
                            .table = wide(table, table_length),
                            .column = wide(column, column_length)};
    return STARTING(statement, statement_list(statement, catalog_columns, &inputs));
}

SQLRETURN SQL_API SQLPrimaryKeys(SQLHSTMT statement, SQLCHAR *catalog, SQLSMALLINT catalog_length,
                                 SQLCHAR *schema, SQLSMALLINT schema_length, SQLCHAR *table,
                                 SQLSMALLINT table_length)
{
    CatalogInputs inputs = {.catalog = narrow(catalog, catalog_length),
                            .schema = narrow(schema, schema_length),
                            .table = narrow(table, table_length)};
    return STARTING(statement, statement_list(statement, catalog_primary_keys, &inputs));
}

SQLRETURN SQL_API SQLPrimaryKeysW(SQLHSTMT statement, SQLWCHAR *catalog, SQLSMALLINT catalog_length,
                                  SQLWCHAR *schema, SQLSMALLINT schema_length, SQLWCHAR *table,
                                  SQLSMALLINT table_length)
{
    CatalogInputs inputs = {.catalog = wide(catalog, catalog_length),
                            .schema = wide(schema, schema_length),
                            .table = wide(table, table_length)};
    return STARTING(statement, statement_list(statement, catalog_primary_keys, &inputs));
}

SQLRETURN SQL_API SQLForeignKeys(SQLHSTMT statement, SQLCHAR *catalog, SQLSMALLINT catalog_length,
                                 SQLCHAR *schema, SQLSMALLINT schema_length, SQLCHAR *table,
                                 SQLSMALLINT table_length, SQLCHAR *foreign_catalog,
                                 SQLSMALLINT foreign_catalog_length, SQLCHAR *foreign_schema,
                                 SQLSMALLINT foreign_schema_length, SQLCHAR *foreign_table,
                                 SQLSMALLINT foreign_table_length)
{
    CatalogInputs inputs = {.catalog = narrow(catalog, catalog_length),
                            .schema = narrow(schema, schema_length),
                            .table = narrow(table, table_length),
                            .foreign_catalog = narrow(foreign_catalog, foreign_catalog_length),
                            .foreign_schema = narrow(foreign_schema, foreign_schema_length),
                            .foreign_table = narrow(foreign_table, foreign_table_length)};
    return STARTING(statement, statement_list(statement, catalog_foreign_keys, &inputs));
}

SQLRETURN SQL_API SQLForeignKeysW(SQLHSTMT statement, SQLWCHAR *catalog, SQLSMALLINT catalog_length,
                                  SQLWCHAR *schema, SQLSMALLINT schema_length, SQLWCHAR *table,
                                  SQLSMALLINT table_length, SQLWCHAR *foreign_catalog,
                                  SQLSMALLINT foreign_catalog_length, SQLWCHAR *foreign_schema,
                                  SQLSMALLINT foreign_schema_length, SQLWCHAR *foreign_table,
                                  SQLSMALLINT foreign_table_length)
{
    CatalogInputs inputs = {.catalog = wide(catalog, catalog_length),
                            .schema = wide(schema, schema_length),
                            .table = wide(table, table_length),
                            .foreign_catalog = wide(foreign_catalog, foreign_catalog_length),
                            .foreign_schema = wide(foreign_schema, foreign_schema_length),
                            .foreign_table = wide(foreign_table, foreign_table_length)};
    return STARTING(statement, statement_list(statement, catalog_foreign_keys, &inputs));
}

SQLRETURN SQL_API SQLStatistics(SQLHSTMT statement, SQLCHAR *catalog, SQLSMALLINT catalog_length,
                                SQLCHAR *schema, SQLSMALLINT schema_length, SQLCHAR *table,
                                SQLSMALLINT table_length, SQLUSMALLINT unique, UNUSED SQLUSMALLINT accuracy)
{
    CatalogInputs inputs = {.catalog = narrow(catalog, catalog_length),
                            .schema = narrow(schema, schema_length),
                            .table = narrow(table, table_length),
                            .unique = unique};
    return STARTING(statement, statement_list(statement, catalog_statistics, &inputs));
}

SQLRETURN SQL_API SQLStatisticsW(SQLHSTMT statement, SQLWCHAR *catalog, SQLSMALLINT catalog_length,
                                 SQLWCHAR *schema, SQLSMALLINT schema_length, SQLWCHAR *table,
                                 SQLSMALLINT table_length, SQLUSMALLINT unique, UNUSED SQLUSMALLINT accuracy)
{
    CatalogInputs inputs = {.catalog = wide(catalog, catalog_length),
                            .schema = wide(schema, schema_length),
                            .table = wide(table, table_length),
                            .unique = unique};
    return STARTING(statement, statement_list(statement, catalog_statistics, &inputs));
}

SQLRETURN SQL_API SQLSpecialColumns(SQLHSTMT statement, SQLUSMALLINT identifier_type, SQLCHAR *catalog,
                                    SQLSMALLINT catalog_length, SQLCHAR *schema, SQLSMALLINT schema_length,
                                    SQLCHAR *table, SQLSMALLINT table_length, SQLUSMALLINT scope,
                                    SQLUSMALLINT nullable)
{
    CatalogInputs inputs = {.catalog = narrow(catalog, catalog_length),
                            .schema = narrow(schema, schema_length),
                            .table = narrow(table, table_length),
                            .identifier_type = identifier_type,
                            .scope = scope,
                            .nullable = nullable};
    return STARTING(statement, statement_list(statement, catalog_special_columns, &inputs));
}

SQLRETURN SQL_API SQLSpecialColumnsW(SQLHSTMT statement, SQLUSMALLINT identifier_type, SQLWCHAR *catalog,
                                     SQLSMALLINT catalog_length, SQLWCHAR *schema, SQLSMALLINT schema_length,
                                     SQLWCHAR *table, SQLSMALLINT table_length, SQLUSMALLINT scope,
                                     SQLUSMALLINT nullable)
{
    CatalogInputs inputs = {.catalog = wide(catalog, catalog_length),
                            .schema = wide(schema, schema_length),
                            .table = wide(table, table_length),
                            .identifier_type = identifier_type,
                            .scope = scope,
                            .nullable = nullable};
    return STARTING(statement, statement_list(statement, catalog_special_columns, &inputs));
}

SQLRETURN SQL_API SQLProcedures(SQLHSTMT statement, SQLCHAR *catalog, SQLSMALLINT catalog_length,
                                SQLCHAR *schema, SQLSMALLINT schema_length, SQLCHAR *table,
                                SQLSMALLINT table_length)
{
    CatalogInputs inputs = {.catalog = narrow(catalog, catalog_length),
                            .schema = narrow(schema, schema_length),
                            .table = narrow(table, table_length)};
    return STARTING(statement, statement_list(statement, list_procedures, &inputs));
}

SQLRETURN SQL_API SQLProceduresW(SQLHSTMT statement, SQLWCHAR *catalog, SQLSMALLINT catalog_length,
                                 SQLWCHAR *schema, SQLSMALLINT schema_length, SQLWCHAR *table,
                                 SQLSMALLINT table_length)
{
    CatalogInputs inputs = {.catalog = wide(catalog, catalog_length),
                            .schema = wide(schema, schema_length),
                            .table = wide(table, table_length)};
    return STARTING(statement, statement_list(statement, list_procedures, &inputs));
}

SQLRETURN SQL_API SQLProcedureColumns(SQLHSTMT statement, SQLCHAR *catalog, SQLSMALLINT catalog_length,
                                      SQLCHAR *schema, SQLSMALLINT schema_length, SQLCHAR *table,
                                      SQLSMALLINT table_length, SQLCHAR *column, SQLSMALLINT column_length)
{
    CatalogInputs inputs = {.catalog = narrow(catalog, catalog_length),
                            .schema = narrow(schema, schema_length),
                            .table = narrow(table, table_length),
                            .column = narrow(column, column_length)};
    return STARTING(statement, statement_list(statement, list_procedure_columns, &inputs));
}

SQLRETURN SQL_API SQLProcedureColumnsW(SQLHSTMT statement, SQLWCHAR *catalog, SQLSMALLINT catalog_length,
                                       SQLWCHAR *schema, SQLSMALLINT schema_length, SQLWCHAR *table,
                                       SQLSMALLINT table_length, SQLWCHAR *column, SQLSMALLINT column_length)
{
    CatalogInputs inputs = {.catalog = wide(catalog, catalog_length),
                            .schema = wide(schema, schema_length),
                            .table = wide(table, table_length),
                            .column = wide(column, column_length)};
    return STARTING(statement, statement_list(statement, list_procedure_columns, &inputs));
}

SQLRETURN SQL_API SQLTablePrivileges(SQLHSTMT statement, SQLCHAR *catalog, SQLSMALLINT catalog_length,
                                     SQLCHAR *schema, SQLSMALLINT schema_length, SQLCHAR *table,
                                     SQLSMALLINT table_length)
{
    CatalogInputs inputs = {.catalog = narrow(catalog, catalog_length),
                            .schema = narrow(schema, schema_length),
                            .table = narrow(table, table_length)};
    return STARTING(statement, statement_list(statement, list_table_privileges, &inputs));
}

SQLRETURN SQL_API SQLTablePrivilegesW(SQLHSTMT statement, SQLWCHAR *catalog, SQLSMALLINT catalog_length,
                                      SQLWCHAR *schema, SQLSMALLINT schema_length, SQLWCHAR *table,
                                      SQLSMALLINT table_length)
{
    CatalogInputs inputs = {.catalog = wide(catalog, catalog_length),
                            .schema = wide(schema, schema_length),
                            .table = wide(table, table_length)};
    return STARTING(statement, statement_list(statement, list_table_privileges, &inputs));
}

SQLRETURN SQL_API SQLColumnPrivileges(SQLHSTMT statement, SQLCHAR *catalog, SQLSMALLINT catalog_length,
                                      SQLCHAR *schema, SQLSMALLINT schema_length, SQLCHAR *table,
                                      SQLSMALLINT table_length, SQLCHAR *column, SQLSMALLINT column_length)
{
    CatalogInputs inputs = {.catalog = narrow(catalog, catalog_length),
                            .schema = narrow(schema, schema_length),
                            .table = narrow(table, table_length),
                            .column = narrow(column, column_length)};
    return STARTING(statement, statement_list(statement, list_column_privileges, &inputs));
}

SQLRETURN SQL_API SQLColumnPrivilegesW(SQLHSTMT statement, SQLWCHAR *catalog, SQLSMALLINT catalog_length,
                                       SQLWCHAR *schema, SQLSMALLINT schema_length, SQLWCHAR *table,
                                       SQLSMALLINT table_length, SQLWCHAR *column, SQLSMALLINT column_length)
{
    CatalogInputs inputs = {.catalog = wide(catalog, catalog_length),
                            .schema = wide(schema, schema_length),
                            .table = wide(table, table_length),
                            .column = wide(column, column_length)};
    return STARTING(statement, statement_list(statement, list_column_privileges, &inputs));
}
