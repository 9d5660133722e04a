/* The answers of SQLGetInfo. */
#ifndef DRIVER_INFO_H
#define DRIVER_INFO_H

#include "schema/schema.h"

#include <sqlext.h>

typedef enum InfoKind { INFO_TEXT, INFO_SMALL, INFO_NUMBER } InfoKind; /* SQLUSMALLINT, SQLUINTEGER */

typedef struct Info {
    SQLUSMALLINT type;
    InfoKind kind;
    const char *text;
    SQLUINTEGER number;
} Info;

/* Rows of a table of Info. */
/* clang-format off */
#define TEXT_INFO(type, text) {type, INFO_TEXT, text, 0}
#define SMALL_INFO(type, number) {type, INFO_SMALL, NULL, number}
#define NUMBER_INFO(type, number) {type, INFO_NUMBER, NULL, number}
/* clang-format on */

/* Copies the table's row of that type, if it has one. */
bool info_find(const Info *table, size_t count, SQLUSMALLINT type, Info *info);

/* What describes the driver, and what describes the SQL that it takes on a backend. Each returns false for
 * a type that is not its own. */
bool info_about_driver(SQLUSMALLINT type, Info *info);
bool info_about_sql(const Dialect *dialect, SQLUSMALLINT type, Info *info);

#endif
