/* ODBC's tables of conversions: result cells to C types, and C values to a marker's argument. */
#ifndef CONVERT_CONVERT_H
#define CONVERT_CONVERT_H

#include "types.h"

enum { NUMERIC_PRECISION = 38 }; /* the digits that SQL_NUMERIC_STRUCT can always hold */

typedef enum CKind {
    C_UNKNOWN,
    C_NARROW,
    C_WIDE,
    C_BINARY,
    C_BIT,
    C_SIGNED,
    C_UNSIGNED,
    C_FLOATING,
    C_NUMERIC,
    C_DATE,
    C_TIME,
    C_TIMESTAMP,
    C_INTERVAL,
    C_GUID,
} CKind;

typedef struct CType {
    CKind kind;
    size_t size; /* 0 for text and binary, whose buffers vary */
} CType;

CType c_type_of(SQLSMALLINT code);

/* An application's buffer, which need not be aligned. */
typedef struct Buffer {
    SQLSMALLINT c_type; /* not SQL_C_DEFAULT */
    void *data;
    SQLLEN size; /* of text and binary: the room for a result, or the length of a parameter */

    /* Of SQL_C_NUMERIC. Unless the application chose a scale, each value has its own. */
    SQLSMALLINT precision, scale;
    bool has_scale;
    SQLINTEGER leading_precision; /* of an interval, whose `precision` is that of its seconds */
} Buffer;

typedef enum Conversion {
    CONVERTED,
    CONVERTED_IN_PART,          /* 01004 */
    CONVERTED_WITHOUT_FRACTION, /* 01S07 */
    CONVERSION_RESTRICTED,      /* 07006; from here on, nothing was written */
    CONVERSION_NO_INDICATOR,    /* 22002 */
    CONVERSION_OUT_OF_RANGE,    /* 22003 */
    CONVERSION_BAD_MOMENT,      /* 22007 */
    CONVERSION_MOMENT_OVERFLOW, /* 22008 */
    CONVERSION_FIELD_OVERFLOW,  /* 22015 */
    CONVERSION_BAD_TEXT,        /* 22018 */
    CONVERSION_NOT_UTF8,        /* 22021 */
} Conversion;

static inline bool conversion_failed(Conversion conversion)
{
    return conversion >= CONVERSION_RESTRICTED;
}

void conversion_explain(Conversion conversion, const char *column_name, Error *error);

/* How much of a cell SQLGetData has handed over. Zeros are the start. */
typedef struct Progress {
    size_t offset;     /* in the cell; in its hexadecimal digits, for binary read as text */
    size_t units_left; /* of wide text, once `offset` or `half_written` is set */
    bool half_written; /* the last piece ended inside the surrogate pair at `offset` */
} Progress;

/* The cell is not NULL. `length` is set to the bytes that there were to give. Allocates nothing. */
Conversion convert_cell(Cell cell, ValueType type, const Buffer *buffer, Progress *progress, SQLLEN *length);

/* The parts of convert_cell(), by the kind of C type. */
Conversion convert_to_string(Cell cell, ValueType type, const Buffer *buffer, Progress *progress,
                             SQLLEN *length);
Conversion convert_to_number(Cell cell, ValueType type, const Buffer *buffer);
Conversion convert_to_moment(Cell cell, ValueType type, const Buffer *buffer);
Conversion convert_to_interval(Cell cell, ValueType type, const Buffer *buffer);

/* Without the spaces around it. */
Cell cell_trimmed(Cell cell);

/* Without the {d '...'}, {t '...'} or {ts '...'} around it, if it has one. */
Cell cell_unescaped(Cell cell);

/* The literal that a parameter's value is, as its SQL type. Fails with the SQLSTATE of the table. */
Argument convert_parameter(Job *job, const Buffer *buffer, const SqlType *type);

#endif
