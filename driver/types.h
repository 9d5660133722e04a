/* ODBC's SQL types, and how a column is described in their terms. */
#ifndef DRIVER_TYPES_H
#define DRIVER_TYPES_H

#include "translator.h"

#include <sqlext.h>

typedef struct SqlType {
    const char *name;    /* "BIGINT" */
    SQLSMALLINT concise; /* SQL_TYPE_DATE */
    SQLSMALLINT verbose; /* SQL_DATETIME */
    SQLSMALLINT subcode; /* SQL_CODE_DATE; 0 unless the type is a date or a time */
    SQLSMALLINT c_type;  /* what SQL_C_DEFAULT stands for */
    SQLSMALLINT radix;   /* of its size; 0 unless the type is a number */
    ValueType value_type;
    SQLULEN largest_size;
    SQLSMALLINT largest_scale; /* -1 if the type has no scale */
    const char *literal_prefix, *literal_suffix, *create_parameters;
} SqlType;

/* NULL for a type that the driver does not know. ODBC 2's dates and times give their ODBC 3 types. */
const SqlType *sql_type_find(SQLSMALLINT concise);

/* The types that results have, in the order of their codes; NULL past the last. */
const SqlType *sql_type_at(size_t index);

/* The code that an application knows a type by: ODBC 2 has its own for dates and times. */
SQLSMALLINT sql_type_code(const SqlType *type, bool odbc2);

/* What SQLDescribeCol, SQLColAttribute and SQLColumns agree on. */
typedef struct ColumnType {
    const SqlType *sql;
    SQLULEN size;        /* COLUMN_SIZE */
    SQLSMALLINT digits;  /* DECIMAL_DIGITS; 0 where the type has no scale */
    SQLLEN octet_length; /* BUFFER_LENGTH, and CHAR_OCTET_LENGTH of text and binary */
    SQLLEN display_size;
} ColumnType;

/* `size` and `scale` are those of a ResultColumn. TYPE_INSTANT is a timestamp, and an integer that is too
 * wide for BIGINT is a decimal. */
ColumnType column_type_of(ValueType type, size_t size, int scale);
ColumnType column_type_from_sql(const SqlType *type, size_t size, int scale);

#endif
