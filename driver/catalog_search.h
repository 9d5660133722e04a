/* What the arguments of the catalogue functions select. */
#ifndef DRIVER_CATALOG_SEARCH_H
#define DRIVER_CATALOG_SEARCH_H

#include "catalog.h"

typedef enum ArgumentKind { ARGUMENT_ORDINARY, ARGUMENT_PATTERN } ArgumentKind;

/* The indexes of the names that the argument selects: all, if it is NULL. Case is ignored if nothing matches
 * otherwise, as it is in statements. */
Indexes catalog_select_names(Job *job, const CatalogRequest *request, ArgumentKind kind, const char *argument,
                             Strings names);

/* In the order of their names. */
Tables catalog_select_tables(Job *job, const CatalogRequest *request, ArgumentKind kind, CatalogName name);

/* The three cells that name a table: catalogue, schema and name. */
void catalog_add_table_name(LocalResult *result, const char *name);

ColumnType catalog_column_type(const CatalogRequest *request, const Column *column);

/* The five cells from DATA_TYPE to DECIMAL_DIGITS. */
void catalog_add_type(LocalResult *result, const CatalogRequest *request, const Column *column);

#endif
