/* Entry points that list what the data source has. */
#include "api/api.h"

/* Each of the three arguments has its length in another, named after it. */
#define NAME(read, catalog, schema, table)                                                                   \
    ((NameInputs){read(catalog, catalog##_length), read(schema, schema##_length),                            \
                  read(table, table##_length)})

static SQLRETURN list(SQLHSTMT statement, CatalogFunction *function, CatalogInputs inputs)
{
    return STARTING(statement, statement_list(statement, function, &inputs));
}

SQLRETURN SQL_API SQLTables(SQLHSTMT statement, SQLCHAR *catalog, SQLSMALLINT catalog_length, SQLCHAR *schema,
                            SQLSMALLINT schema_length, SQLCHAR *table, SQLSMALLINT table_length,
                            SQLCHAR *types, SQLSMALLINT types_length)
{
    return list(statement, catalog_tables,
                (CatalogInputs){.name = NAME(narrow, catalog, schema, table),
                                .table_types = narrow(types, types_length)});
}

SQLRETURN SQL_API SQLTablesW(SQLHSTMT statement, SQLWCHAR *catalog, SQLSMALLINT catalog_length,
                             SQLWCHAR *schema, SQLSMALLINT schema_length, SQLWCHAR *table,
                             SQLSMALLINT table_length, SQLWCHAR *types, SQLSMALLINT types_length)
{
    return list(statement, catalog_tables,
                (CatalogInputs){.name = NAME(wide, catalog, schema, table),
                                .table_types = wide(types, types_length)});
}

SQLRETURN SQL_API SQLColumns(SQLHSTMT statement, SQLCHAR *catalog, SQLSMALLINT catalog_length,
                             SQLCHAR *schema, SQLSMALLINT schema_length, SQLCHAR *table,
                             SQLSMALLINT table_length, SQLCHAR *column, SQLSMALLINT column_length)
{
    return list(statement, catalog_columns,
                (CatalogInputs){.name = NAME(narrow, catalog, schema, table),
                                .column = narrow(column, column_length)});
}

SQLRETURN SQL_API SQLColumnsW(SQLHSTMT statement, SQLWCHAR *catalog, SQLSMALLINT catalog_length,
                              SQLWCHAR *schema, SQLSMALLINT schema_length, SQLWCHAR *table,
                              SQLSMALLINT table_length, SQLWCHAR *column, SQLSMALLINT column_length)
{
    return list(
        statement, catalog_columns,
        (CatalogInputs){.name = NAME(wide, catalog, schema, table), .column = wide(column, column_length)});
}

SQLRETURN SQL_API SQLPrimaryKeys(SQLHSTMT statement, SQLCHAR *catalog, SQLSMALLINT catalog_length,
                                 SQLCHAR *schema, SQLSMALLINT schema_length, SQLCHAR *table,
                                 SQLSMALLINT table_length)
{
    return list(statement, catalog_primary_keys,
                (CatalogInputs){.name = NAME(narrow, catalog, schema, table)});
}

SQLRETURN SQL_API SQLPrimaryKeysW(SQLHSTMT statement, SQLWCHAR *catalog, SQLSMALLINT catalog_length,
                                  SQLWCHAR *schema, SQLSMALLINT schema_length, SQLWCHAR *table,
                                  SQLSMALLINT table_length)
{
    return list(statement, catalog_primary_keys, (CatalogInputs){.name = NAME(wide, catalog, schema, table)});
}

SQLRETURN SQL_API SQLForeignKeys(SQLHSTMT statement, SQLCHAR *catalog, SQLSMALLINT catalog_length,
                                 SQLCHAR *schema, SQLSMALLINT schema_length, SQLCHAR *table,
                                 SQLSMALLINT table_length, SQLCHAR *foreign_catalog,
                                 SQLSMALLINT foreign_catalog_length, SQLCHAR *foreign_schema,
                                 SQLSMALLINT foreign_schema_length, SQLCHAR *foreign_table,
                                 SQLSMALLINT foreign_table_length)
{
    return list(statement, catalog_foreign_keys,
                (CatalogInputs){.name = NAME(narrow, catalog, schema, table),
                                .foreign = NAME(narrow, foreign_catalog, foreign_schema, foreign_table)});
}

SQLRETURN SQL_API SQLForeignKeysW(SQLHSTMT statement, SQLWCHAR *catalog, SQLSMALLINT catalog_length,
                                  SQLWCHAR *schema, SQLSMALLINT schema_length, SQLWCHAR *table,
                                  SQLSMALLINT table_length, SQLWCHAR *foreign_catalog,
                                  SQLSMALLINT foreign_catalog_length, SQLWCHAR *foreign_schema,
                                  SQLSMALLINT foreign_schema_length, SQLWCHAR *foreign_table,
                                  SQLSMALLINT foreign_table_length)
{
    return list(statement, catalog_foreign_keys,
                (CatalogInputs){.name = NAME(wide, catalog, schema, table),
                                .foreign = NAME(wide, foreign_catalog, foreign_schema, foreign_table)});
}

SQLRETURN SQL_API SQLStatistics(SQLHSTMT statement, SQLCHAR *catalog, SQLSMALLINT catalog_length,
                                SQLCHAR *schema, SQLSMALLINT schema_length, SQLCHAR *table,
                                SQLSMALLINT table_length, UNUSED SQLUSMALLINT unique,
                                UNUSED SQLUSMALLINT accuracy)
{
    return list(statement, catalog_statistics, (CatalogInputs){.name = NAME(narrow, catalog, schema, table)});
}

SQLRETURN SQL_API SQLStatisticsW(SQLHSTMT statement, SQLWCHAR *catalog, SQLSMALLINT catalog_length,
                                 SQLWCHAR *schema, SQLSMALLINT schema_length, SQLWCHAR *table,
                                 SQLSMALLINT table_length, UNUSED SQLUSMALLINT unique,
                                 UNUSED SQLUSMALLINT accuracy)
{
    return list(statement, catalog_statistics, (CatalogInputs){.name = NAME(wide, catalog, schema, table)});
}

SQLRETURN SQL_API SQLSpecialColumns(SQLHSTMT statement, SQLUSMALLINT identifier_type, SQLCHAR *catalog,
                                    SQLSMALLINT catalog_length, SQLCHAR *schema, SQLSMALLINT schema_length,
                                    SQLCHAR *table, SQLSMALLINT table_length, UNUSED SQLUSMALLINT scope,
                                    UNUSED SQLUSMALLINT nullable)
{
    return list(
        statement, catalog_special_columns,
        (CatalogInputs){.name = NAME(narrow, catalog, schema, table), .identifier_type = identifier_type});
}

SQLRETURN SQL_API SQLSpecialColumnsW(SQLHSTMT statement, SQLUSMALLINT identifier_type, SQLWCHAR *catalog,
                                     SQLSMALLINT catalog_length, SQLWCHAR *schema, SQLSMALLINT schema_length,
                                     SQLWCHAR *table, SQLSMALLINT table_length, UNUSED SQLUSMALLINT scope,
                                     UNUSED SQLUSMALLINT nullable)
{
    return list(
        statement, catalog_special_columns,
        (CatalogInputs){.name = NAME(wide, catalog, schema, table), .identifier_type = identifier_type});
}

SQLRETURN SQL_API SQLProcedures(SQLHSTMT statement, SQLCHAR *catalog, SQLSMALLINT catalog_length,
                                SQLCHAR *schema, SQLSMALLINT schema_length, SQLCHAR *table,
                                SQLSMALLINT table_length)
{
    return list(statement, catalog_procedures, (CatalogInputs){.name = NAME(narrow, catalog, schema, table)});
}

SQLRETURN SQL_API SQLProceduresW(SQLHSTMT statement, SQLWCHAR *catalog, SQLSMALLINT catalog_length,
                                 SQLWCHAR *schema, SQLSMALLINT schema_length, SQLWCHAR *table,
                                 SQLSMALLINT table_length)
{
    return list(statement, catalog_procedures, (CatalogInputs){.name = NAME(wide, catalog, schema, table)});
}

SQLRETURN SQL_API SQLProcedureColumns(SQLHSTMT statement, SQLCHAR *catalog, SQLSMALLINT catalog_length,
                                      SQLCHAR *schema, SQLSMALLINT schema_length, SQLCHAR *table,
                                      SQLSMALLINT table_length, SQLCHAR *column, SQLSMALLINT column_length)
{
    return list(statement, catalog_procedure_columns,
                (CatalogInputs){.name = NAME(narrow, catalog, schema, table),
                                .column = narrow(column, column_length)});
}

SQLRETURN SQL_API SQLProcedureColumnsW(SQLHSTMT statement, SQLWCHAR *catalog, SQLSMALLINT catalog_length,
                                       SQLWCHAR *schema, SQLSMALLINT schema_length, SQLWCHAR *table,
                                       SQLSMALLINT table_length, SQLWCHAR *column, SQLSMALLINT column_length)
{
    return list(
        statement, catalog_procedure_columns,
        (CatalogInputs){.name = NAME(wide, catalog, schema, table), .column = wide(column, column_length)});
}

SQLRETURN SQL_API SQLTablePrivileges(SQLHSTMT statement, SQLCHAR *catalog, SQLSMALLINT catalog_length,
                                     SQLCHAR *schema, SQLSMALLINT schema_length, SQLCHAR *table,
                                     SQLSMALLINT table_length)
{
    return list(statement, catalog_table_privileges,
                (CatalogInputs){.name = NAME(narrow, catalog, schema, table)});
}

SQLRETURN SQL_API SQLTablePrivilegesW(SQLHSTMT statement, SQLWCHAR *catalog, SQLSMALLINT catalog_length,
                                      SQLWCHAR *schema, SQLSMALLINT schema_length, SQLWCHAR *table,
                                      SQLSMALLINT table_length)
{
    return list(statement, catalog_table_privileges,
                (CatalogInputs){.name = NAME(wide, catalog, schema, table)});
}

SQLRETURN SQL_API SQLColumnPrivileges(SQLHSTMT statement, SQLCHAR *catalog, SQLSMALLINT catalog_length,
                                      SQLCHAR *schema, SQLSMALLINT schema_length, SQLCHAR *table,
                                      SQLSMALLINT table_length, SQLCHAR *column, SQLSMALLINT column_length)
{
    return list(statement, catalog_column_privileges,
                (CatalogInputs){.name = NAME(narrow, catalog, schema, table),
                                .column = narrow(column, column_length)});
}

SQLRETURN SQL_API SQLColumnPrivilegesW(SQLHSTMT statement, SQLWCHAR *catalog, SQLSMALLINT catalog_length,
                                       SQLWCHAR *schema, SQLSMALLINT schema_length, SQLWCHAR *table,
                                       SQLSMALLINT table_length, SQLWCHAR *column, SQLSMALLINT column_length)
{
    return list(
        statement, catalog_column_privileges,
        (CatalogInputs){.name = NAME(wide, catalog, schema, table), .column = wide(column, column_length)});
}
