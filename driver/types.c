#include "types.h"

enum {
    LONGEST_VALUE = 1 << 28,
    DECIMAL_DIGITS = 38, /* of a decimal whose size is not known */
    LONGEST_DECIMAL = 1000,
    SECOND_DIGITS = 6,
    LONGEST_SECOND = 9,
    TIME_SIZE = 8,
    TIMESTAMP_SIZE = 19,
    DOUBLE_DISPLAY_SIZE = 24,
    UTF8_BYTES = 4,
};

#define STRING(name, code, c_type)                                                                           \
    {                                                                                                        \
        name, code, code, 0, c_type, 0, TYPE_TEXT, LONGEST_VALUE, -1, "'", "'", "max length"                 \
    }
#define BYTES(name, code)                                                                                    \
    {                                                                                                        \
        name, code, code, 0, SQL_C_BINARY, 0, TYPE_BINARY, LONGEST_VALUE, -1, NULL, NULL, "max length"       \
    }
#define NUMBER(name, code, c_type, type, size, scale)                                                        \
    {                                                                                                        \
        name, code, code, 0, c_type, 10, type, size, scale, NULL, NULL,                                      \
            (scale) > 0 ? "precision,scale" : NULL                                                           \
    }
#define MOMENT(name, size, scale)                                                                            \
    {                                                                                                        \
#name, SQL_TYPE_##name, SQL_DATETIME, SQL_CODE_##name, SQL_C_TYPE_##name, 0, TYPE_##name, size,      \
            scale, #name " '", "'", NULL                                                                     \
    }

static const SqlType result_types[] = {
    STRING("NVARCHAR", SQL_WVARCHAR, SQL_C_WCHAR),
    {"BOOLEAN", SQL_BIT, SQL_BIT, 0, SQL_C_BIT, 0, TYPE_BOOLEAN, 1, -1, NULL, NULL, NULL},
    NUMBER("BIGINT", SQL_BIGINT, SQL_C_SBIGINT, TYPE_INTEGER, 19, 0),
    BYTES("VARBINARY", SQL_VARBINARY),
    NUMBER("DECIMAL", SQL_DECIMAL, SQL_C_CHAR, TYPE_DECIMAL, LONGEST_DECIMAL, LONGEST_DECIMAL),
    NUMBER("INTEGER", SQL_INTEGER, SQL_C_SLONG, TYPE_INTEGER, 10, 0),
    NUMBER("SMALLINT", SQL_SMALLINT, SQL_C_SSHORT, TYPE_INTEGER, 5, 0),
    NUMBER("DOUBLE", SQL_DOUBLE, SQL_C_DOUBLE, TYPE_DOUBLE, 15, -1),
    STRING("VARCHAR", SQL_VARCHAR, SQL_C_CHAR),
    MOMENT(DATE, 10, -1),
    MOMENT(TIME, TIME_SIZE + 1 + LONGEST_SECOND, LONGEST_SECOND),
    MOMENT(TIMESTAMP, TIMESTAMP_SIZE + 1 + LONGEST_SECOND, LONGEST_SECOND),
};

/* Parameters may have these too. */
static const SqlType other_types[] = {
    STRING("CHAR", SQL_CHAR, SQL_C_CHAR),
    STRING("NCHAR", SQL_WCHAR, SQL_C_WCHAR),
    STRING("LONGVARCHAR", SQL_LONGVARCHAR, SQL_C_CHAR),
    STRING("LONGNVARCHAR", SQL_WLONGVARCHAR, SQL_C_WCHAR),
    STRING("GUID", SQL_GUID, SQL_C_GUID),
    BYTES("BINARY", SQL_BINARY),
    BYTES("LONGVARBINARY", SQL_LONGVARBINARY),
    NUMBER("TINYINT", SQL_TINYINT, SQL_C_STINYINT, TYPE_INTEGER, 3, 0),
    NUMBER("NUMERIC", SQL_NUMERIC, SQL_C_CHAR, TYPE_DECIMAL, LONGEST_DECIMAL, LONGEST_DECIMAL),
    NUMBER("REAL", SQL_REAL, SQL_C_FLOAT, TYPE_DOUBLE, 7, -1),
    NUMBER("FLOAT", SQL_FLOAT, SQL_C_DOUBLE, TYPE_DOUBLE, 15, -1),
};

const SqlType *sql_type_at(size_t index)
{
    return index < COUNT_OF(result_types) ? &result_types[index] : NULL;
}

const SqlType *sql_type_find(SQLSMALLINT concise)
{
    int code = concise >= SQL_DATE && concise <= SQL_TIMESTAMP ? concise - SQL_DATE + SQL_TYPE_DATE : concise;
    for (size_t i = 0; i < COUNT_OF(result_types) + COUNT_OF(other_types); i++) {
        const SqlType *type =
            i < COUNT_OF(result_types) ? &result_types[i] : &other_types[i - COUNT_OF(result_types)];
        if (type->concise == code) {
            return type;
        }
    }
    return NULL;
}

SQLSMALLINT sql_type_code(const SqlType *type, bool odbc2)
{
    return (SQLSMALLINT)(odbc2 && type->subcode ? type->concise - SQL_TYPE_DATE + SQL_DATE : type->concise);
}

static SQLLEN fixed_octet_length(SQLSMALLINT c_type)
{
    switch (c_type) {
    case SQL_C_BIT:
    case SQL_C_STINYINT:
        return 1;
    case SQL_C_SSHORT:
        return sizeof(SQLSMALLINT);
    case SQL_C_SLONG:
    case SQL_C_FLOAT:
        return sizeof(SQLINTEGER);
    case SQL_C_TYPE_DATE:
    case SQL_C_TYPE_TIME:
        return sizeof(SQL_DATE_STRUCT);
    case SQL_C_TYPE_TIMESTAMP:
        return sizeof(SQL_TIMESTAMP_STRUCT);
    default:
        return sizeof(SQLDOUBLE);
    }
}

static ColumnType with_seconds(ColumnType column, SQLULEN whole_size, int scale)
{
    int digits = scale > LONGEST_SECOND ? LONGEST_SECOND : scale;
    column.digits = (SQLSMALLINT)(digits < 0 ? SECOND_DIGITS : digits);
    column.size = whole_size + (column.digits > 0 ? 1U + (SQLULEN)column.digits : 0);
    column.display_size = (SQLLEN)column.size;
    return column;
}

ColumnType column_type_from_sql(const SqlType *type, size_t size, int scale)
{
    SQLULEN fixed = type->largest_size;
    SQLULEN given = size > 0 && size < fixed ? size : fixed;
    SQLLEN length = (SQLLEN)given;
    ColumnType column = {type, fixed, 0, fixed_octet_length(type->c_type), (SQLLEN)fixed};
    switch (type->value_type) {
    case TYPE_TEXT:
        return (ColumnType){type, given, 0, length * UTF8_BYTES, length};
    case TYPE_BINARY:
        return (ColumnType){type, given, 0, length, length * 2};
    case TYPE_DECIMAL:
        length = size > 0 ? length : DECIMAL_DIGITS;
        scale = scale < 0 ? 0 : scale;
        return (ColumnType){type, (SQLULEN)length, (SQLSMALLINT)(scale < length ? scale : length), length + 3,
                            length + 3}; /* a sign, a point, and perhaps a zero before it */
    case TYPE_INTEGER:
        column.display_size++;
        return column;
    case TYPE_DOUBLE:
        column.display_size = DOUBLE_DISPLAY_SIZE;
        return column;
    case TYPE_TIME:
        return with_seconds(column, TIME_SIZE, scale);
    case TYPE_TIMESTAMP:
        return with_seconds(column, TIMESTAMP_SIZE, scale);
    default:
        return column;
    }
}

ColumnType column_type_of(ValueType type, size_t size, int scale)
{
    static const SQLSMALLINT codes[] = {
        [TYPE_TEXT] = SQL_VARCHAR,           [TYPE_BOOLEAN] = SQL_BIT,
        [TYPE_INTEGER] = SQL_BIGINT,         [TYPE_DECIMAL] = SQL_DECIMAL,
        [TYPE_DOUBLE] = SQL_DOUBLE,          [TYPE_DATE] = SQL_TYPE_DATE,
        [TYPE_TIME] = SQL_TYPE_TIME,         [TYPE_TIMESTAMP] = SQL_TYPE_TIMESTAMP,
        [TYPE_INSTANT] = SQL_TYPE_TIMESTAMP, [TYPE_BINARY] = SQL_VARBINARY,
    };
    const SqlType *sql = sql_type_find(codes[type]);
    if (type == TYPE_INTEGER && size > sql->largest_size) {
        return column_type_from_sql(sql_type_find(SQL_DECIMAL), size, 0);
    }
    return column_type_from_sql(sql, size, scale);
}
