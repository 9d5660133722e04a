/* MariaDB's and MySQL's types as Columns. */
#ifndef BACKEND_CATALOG_MARIADB_TYPES_H
#define BACKEND_CATALOG_MARIADB_TYPES_H

#include "backend/catalog/catalog.h"

/* `declared` is as in COLUMN_TYPE: "decimal(10,2) unsigned". The collation may be NULL. */
Column mariadb_column(Job *job, const char *name, const char *declared, const char *collation);

#endif
