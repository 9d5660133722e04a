/* The catalogue functions, over the tables that SQL clients see. Each fills a LocalResult inside its job. */
#ifndef DRIVER_CATALOG_H
#define DRIVER_CATALOG_H

#include "local_result.h"
#include "types.h"

/* Names are terminated UTF-8, and NULL where the application passed a null pointer. The driver reports no
 * catalogues and no schemas, and \ as the escape of search patterns. */
typedef struct CatalogName {
    const char *catalog, *schema, *table;
} CatalogName;

typedef struct CatalogRequest {
    Tables tables;    /* from translator_tables() */
    size_t text_size; /* the TextSize key */
    bool metadata_id; /* SQL_ATTR_METADATA_ID: names are identifiers, not patterns */
    bool odbc2;       /* for sql_type_code() */

    CatalogName name;             /* of SQLForeignKeys: the table with the primary key */
    CatalogName foreign;          /* SQLForeignKeys */
    const char *table_types;      /* SQLTables */
    const char *column;           /* SQLColumns */
    SQLUSMALLINT identifier_type; /* SQLSpecialColumns */
} CatalogRequest;

typedef void CatalogFunction(LocalResult *result, const CatalogRequest *request);

CatalogFunction catalog_tables, catalog_columns, catalog_primary_keys, catalog_foreign_keys,
    catalog_statistics, catalog_special_columns, catalog_procedures, catalog_procedure_columns,
    catalog_table_privileges, catalog_column_privileges;

#endif
