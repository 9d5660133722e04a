/* What SQLGetInfo says of the SQL that the driver takes. */
#include "info.h"
#include "tables/tables.h"

#define TO_TEXT                                                                                              \
    (SQL_CVT_CHAR | SQL_CVT_VARCHAR | SQL_CVT_LONGVARCHAR | SQL_CVT_WCHAR | SQL_CVT_WVARCHAR |               \
     SQL_CVT_WLONGVARCHAR)
#define TO_NUMBER                                                                                            \
    (SQL_CVT_BIT | SQL_CVT_TINYINT | SQL_CVT_SMALLINT | SQL_CVT_INTEGER | SQL_CVT_BIGINT | SQL_CVT_DECIMAL | \
     SQL_CVT_NUMERIC | SQL_CVT_REAL | SQL_CVT_FLOAT | SQL_CVT_DOUBLE)
#define TO_MOMENT (SQL_CVT_DATE | SQL_CVT_TIME | SQL_CVT_TIMESTAMP)
#define TO_BINARY (SQL_CVT_BINARY | SQL_CVT_VARBINARY | SQL_CVT_LONGVARBINARY)
#define EVERY_INTERVAL                                                                                       \
    (SQL_FN_TSI_FRAC_SECOND | SQL_FN_TSI_SECOND | SQL_FN_TSI_MINUTE | SQL_FN_TSI_HOUR | SQL_FN_TSI_DAY |     \
     SQL_FN_TSI_WEEK | SQL_FN_TSI_MONTH | SQL_FN_TSI_QUARTER | SQL_FN_TSI_YEAR)

static const Info sql_info[] = {
    NUMBER_INFO(SQL_AGGREGATE_FUNCTIONS, SQL_AF_ALL | SQL_AF_AVG | SQL_AF_COUNT | SQL_AF_DISTINCT |
                                             SQL_AF_MAX | SQL_AF_MIN | SQL_AF_SUM),
    TEXT_INFO(SQL_COLUMN_ALIAS, "Y"),
    SMALL_INFO(SQL_CONCAT_NULL_BEHAVIOR, SQL_CB_NULL),
    NUMBER_INFO(SQL_CONVERT_FUNCTIONS, SQL_FN_CVT_CAST | SQL_FN_CVT_CONVERT),
    NUMBER_INFO(SQL_CONVERT_GUID, 0),
    NUMBER_INFO(SQL_CONVERT_INTERVAL_DAY_TIME, 0),
    NUMBER_INFO(SQL_CONVERT_INTERVAL_YEAR_MONTH, 0),
    SMALL_INFO(SQL_CORRELATION_NAME, SQL_CN_ANY),
    NUMBER_INFO(SQL_DATETIME_LITERALS, SQL_DL_SQL92_DATE | SQL_DL_SQL92_TIME | SQL_DL_SQL92_TIMESTAMP),
    TEXT_INFO(SQL_EXPRESSIONS_IN_ORDERBY, "Y"),
    SMALL_INFO(SQL_GROUP_BY, SQL_GB_GROUP_BY_CONTAINS_SELECT),
    SMALL_INFO(SQL_IDENTIFIER_CASE, SQL_IC_MIXED),
    TEXT_INFO(SQL_IDENTIFIER_QUOTE_CHAR, "\""),
    TEXT_INFO(SQL_KEYWORDS, "EXPLAIN,ILIKE,LIMIT,OFFSET,SPARQL,TOP"),
    TEXT_INFO(SQL_LIKE_ESCAPE_CLAUSE, "Y"),
    SMALL_INFO(SQL_NULL_COLLATION, SQL_NC_LOW),
    SMALL_INFO(SQL_ODBC_SQL_CONFORMANCE, SQL_OSC_CORE),
    NUMBER_INFO(SQL_OJ_CAPABILITIES, SQL_OJ_LEFT | SQL_OJ_RIGHT | SQL_OJ_FULL | SQL_OJ_NESTED |
                                         SQL_OJ_NOT_ORDERED | SQL_OJ_INNER | SQL_OJ_ALL_COMPARISON_OPS),
    TEXT_INFO(SQL_ORDER_BY_COLUMNS_IN_SELECT, "N"),
    TEXT_INFO(SQL_OUTER_JOINS, "Y"),
    SMALL_INFO(SQL_QUOTED_IDENTIFIER_CASE, SQL_IC_SENSITIVE),
    TEXT_INFO(SQL_SPECIAL_CHARACTERS, ""),
    NUMBER_INFO(SQL_SQL_CONFORMANCE, SQL_SC_SQL92_ENTRY),
    NUMBER_INFO(SQL_SQL92_PREDICATES, SQL_SP_BETWEEN | SQL_SP_COMPARISON | SQL_SP_EXISTS | SQL_SP_IN |
                                          SQL_SP_ISNOTNULL | SQL_SP_ISNULL | SQL_SP_LIKE |
                                          SQL_SP_QUANTIFIED_COMPARISON),
    NUMBER_INFO(SQL_SQL92_RELATIONAL_JOIN_OPERATORS, SQL_SRJO_CROSS_JOIN | SQL_SRJO_EXCEPT_JOIN |
                                                         SQL_SRJO_FULL_OUTER_JOIN | SQL_SRJO_INNER_JOIN |
                                                         SQL_SRJO_INTERSECT_JOIN | SQL_SRJO_LEFT_OUTER_JOIN |
                                                         SQL_SRJO_NATURAL_JOIN | SQL_SRJO_RIGHT_OUTER_JOIN),
    NUMBER_INFO(SQL_SQL92_ROW_VALUE_CONSTRUCTOR, SQL_SRVC_VALUE_EXPRESSION | SQL_SRVC_NULL),
    NUMBER_INFO(SQL_SQL92_VALUE_EXPRESSIONS, SQL_SVE_CASE | SQL_SVE_CAST | SQL_SVE_COALESCE | SQL_SVE_NULLIF),
    NUMBER_INFO(SQL_SUBQUERIES, SQL_SQ_COMPARISON | SQL_SQ_CORRELATED_SUBQUERIES | SQL_SQ_EXISTS | SQL_SQ_IN |
                                    SQL_SQ_QUANTIFIED),
    NUMBER_INFO(SQL_UNION, SQL_U_UNION | SQL_U_UNION_ALL),
};

/* The bits that a function earns, on a backend that can compute it. */
typedef struct FunctionBits {
    const char *name;
    SQLUSMALLINT type;
    SQLUINTEGER bits;
} FunctionBits;

/* clang-format off */
#define STRING(name, bits) {name, SQL_STRING_FUNCTIONS, bits}
#define NUMERIC(name, bits) {name, SQL_NUMERIC_FUNCTIONS, bits}
#define TIMEDATE(name, bits) {name, SQL_TIMEDATE_FUNCTIONS, bits}
/* clang-format on */

static const FunctionBits function_bits[] = {
    STRING("ascii", SQL_FN_STR_ASCII),
    STRING("char", SQL_FN_STR_CHAR),
    STRING("char_length", SQL_FN_STR_CHAR_LENGTH),
    STRING("character_length", SQL_FN_STR_CHARACTER_LENGTH),
    STRING("concat", SQL_FN_STR_CONCAT),
    STRING("insert", SQL_FN_STR_INSERT),
    STRING("lcase", SQL_FN_STR_LCASE),
    STRING("left", SQL_FN_STR_LEFT),
    STRING("length", SQL_FN_STR_LENGTH),
    STRING("locate", SQL_FN_STR_LOCATE | SQL_FN_STR_LOCATE_2),
    STRING("ltrim", SQL_FN_STR_LTRIM),
    STRING("position", SQL_FN_STR_POSITION),
    STRING("repeat", SQL_FN_STR_REPEAT),
    STRING("replace", SQL_FN_STR_REPLACE),
    STRING("right", SQL_FN_STR_RIGHT),
    STRING("rtrim", SQL_FN_STR_RTRIM),
    STRING("space", SQL_FN_STR_SPACE),
    STRING("substring", SQL_FN_STR_SUBSTRING),
    STRING("ucase", SQL_FN_STR_UCASE),
    NUMERIC("abs", SQL_FN_NUM_ABS),
    NUMERIC("acos", SQL_FN_NUM_ACOS),
    NUMERIC("asin", SQL_FN_NUM_ASIN),
    NUMERIC("atan", SQL_FN_NUM_ATAN),
    NUMERIC("atan2", SQL_FN_NUM_ATAN2),
    NUMERIC("ceiling", SQL_FN_NUM_CEILING),
    NUMERIC("cos", SQL_FN_NUM_COS),
    NUMERIC("cot", SQL_FN_NUM_COT),
    NUMERIC("degrees", SQL_FN_NUM_DEGREES),
    NUMERIC("exp", SQL_FN_NUM_EXP),
    NUMERIC("floor", SQL_FN_NUM_FLOOR),
    NUMERIC("log", SQL_FN_NUM_LOG),
    NUMERIC("log10", SQL_FN_NUM_LOG10),
    NUMERIC("mod", SQL_FN_NUM_MOD),
    NUMERIC("pi", SQL_FN_NUM_PI),
    NUMERIC("power", SQL_FN_NUM_POWER),
    NUMERIC("radians", SQL_FN_NUM_RADIANS),
    NUMERIC("rand", SQL_FN_NUM_RAND),
    NUMERIC("round", SQL_FN_NUM_ROUND),
    NUMERIC("sign", SQL_FN_NUM_SIGN),
    NUMERIC("sin", SQL_FN_NUM_SIN),
    NUMERIC("sqrt", SQL_FN_NUM_SQRT),
    NUMERIC("tan", SQL_FN_NUM_TAN),
    NUMERIC("truncate", SQL_FN_NUM_TRUNCATE),
    TIMEDATE("curdate", SQL_FN_TD_CURDATE),
    TIMEDATE("current_date", SQL_FN_TD_CURRENT_DATE),
    TIMEDATE("current_time", SQL_FN_TD_CURRENT_TIME),
    TIMEDATE("current_timestamp", SQL_FN_TD_CURRENT_TIMESTAMP),
    TIMEDATE("curtime", SQL_FN_TD_CURTIME),
    TIMEDATE("dayname", SQL_FN_TD_DAYNAME),
    TIMEDATE("dayofmonth", SQL_FN_TD_DAYOFMONTH),
    TIMEDATE("dayofweek", SQL_FN_TD_DAYOFWEEK),
    TIMEDATE("dayofyear", SQL_FN_TD_DAYOFYEAR),
    TIMEDATE("extract", SQL_FN_TD_EXTRACT),
    TIMEDATE("hour", SQL_FN_TD_HOUR),
    TIMEDATE("minute", SQL_FN_TD_MINUTE),
    TIMEDATE("month", SQL_FN_TD_MONTH),
    TIMEDATE("monthname", SQL_FN_TD_MONTHNAME),
    TIMEDATE("now", SQL_FN_TD_NOW),
    TIMEDATE("quarter", SQL_FN_TD_QUARTER),
    TIMEDATE("second", SQL_FN_TD_SECOND),
    TIMEDATE("timestampadd", SQL_FN_TD_TIMESTAMPADD),
    TIMEDATE("timestampdiff", SQL_FN_TD_TIMESTAMPDIFF),
    TIMEDATE("week", SQL_FN_TD_WEEK),
    TIMEDATE("year", SQL_FN_TD_YEAR),
    {"ifnull", SQL_SYSTEM_FUNCTIONS, SQL_FN_SYS_IFNULL},
    {"timestampadd", SQL_TIMEDATE_ADD_INTERVALS, EVERY_INTERVAL},
    {"timestampdiff", SQL_TIMEDATE_DIFF_INTERVALS, EVERY_INTERVAL},
    {"now", SQL_SQL92_DATETIME_FUNCTIONS,
     SQL_SDF_CURRENT_DATE | SQL_SDF_CURRENT_TIME | SQL_SDF_CURRENT_TIMESTAMP},
    {"char_length", SQL_SQL92_NUMERIC_VALUE_FUNCTIONS, SQL_SNVF_CHAR_LENGTH | SQL_SNVF_CHARACTER_LENGTH},
    {"extract", SQL_SQL92_NUMERIC_VALUE_FUNCTIONS, SQL_SNVF_EXTRACT},
    {"position", SQL_SQL92_NUMERIC_VALUE_FUNCTIONS, SQL_SNVF_POSITION},
    {"lower", SQL_SQL92_STRING_FUNCTIONS, SQL_SSF_LOWER},
    {"upper", SQL_SQL92_STRING_FUNCTIONS, SQL_SSF_UPPER},
    {"substring", SQL_SQL92_STRING_FUNCTIONS, SQL_SSF_SUBSTRING},
    {"trim", SQL_SQL92_STRING_FUNCTIONS, SQL_SSF_TRIM_BOTH | SQL_SSF_TRIM_LEADING | SQL_SSF_TRIM_TRAILING},
};

static bool info_about_functions(const Dialect *dialect, SQLUSMALLINT type, Info *info)
{
    Info mask = NUMBER_INFO(type, 0);
    bool is_known = false;
    for (size_t i = 0; i < COUNT_OF(function_bits); i++) {
        if (function_bits[i].type == type) {
            is_known = true;
            mask.number |= tables_have_function(dialect, function_bits[i].name) ? function_bits[i].bits : 0;
        }
    }
    return is_known && info_find(&mask, 1, type, info);
}

static bool info_about_conversions(const Dialect *dialect, SQLUSMALLINT type, Info *info)
{
    bool reads_text = function_is_available(dialect, FN_PARSE);
    bool reads_digits = reads_text && (dialect->kind != DIALECT_SQLITE || dialect->has_our_functions);
    SQLUINTEGER from_text =
        TO_TEXT | (reads_text ? TO_NUMBER | TO_MOMENT : 0) | (reads_digits ? TO_BINARY : 0);
    SQLUINTEGER from_fraction = TO_NUMBER | (function_is_available(dialect, FN_NUMBER_TEXT) ? TO_TEXT : 0);
    const Info conversions[] = {
        NUMBER_INFO(SQL_CONVERT_CHAR, from_text),
        NUMBER_INFO(SQL_CONVERT_VARCHAR, from_text),
        NUMBER_INFO(SQL_CONVERT_LONGVARCHAR, from_text),
        NUMBER_INFO(SQL_CONVERT_WCHAR, from_text),
        NUMBER_INFO(SQL_CONVERT_WVARCHAR, from_text),
        NUMBER_INFO(SQL_CONVERT_WLONGVARCHAR, from_text),
        NUMBER_INFO(SQL_CONVERT_BIT, TO_NUMBER | TO_TEXT),
        NUMBER_INFO(SQL_CONVERT_TINYINT, TO_NUMBER | TO_TEXT),
        NUMBER_INFO(SQL_CONVERT_SMALLINT, TO_NUMBER | TO_TEXT),
        NUMBER_INFO(SQL_CONVERT_INTEGER, TO_NUMBER | TO_TEXT),
        NUMBER_INFO(SQL_CONVERT_BIGINT, TO_NUMBER | TO_TEXT),
        NUMBER_INFO(SQL_CONVERT_DECIMAL, from_fraction),
        NUMBER_INFO(SQL_CONVERT_NUMERIC, from_fraction),
        NUMBER_INFO(SQL_CONVERT_REAL, from_fraction),
        NUMBER_INFO(SQL_CONVERT_FLOAT, from_fraction),
        NUMBER_INFO(SQL_CONVERT_DOUBLE, from_fraction),
        NUMBER_INFO(SQL_CONVERT_DATE, TO_MOMENT | TO_TEXT),
        NUMBER_INFO(SQL_CONVERT_TIME, SQL_CVT_TIME | TO_TEXT),
        NUMBER_INFO(SQL_CONVERT_TIMESTAMP, TO_MOMENT | TO_TEXT),
        NUMBER_INFO(SQL_CONVERT_BINARY, TO_BINARY | TO_TEXT),
        NUMBER_INFO(SQL_CONVERT_VARBINARY, TO_BINARY | TO_TEXT),
        NUMBER_INFO(SQL_CONVERT_LONGVARBINARY, TO_BINARY | TO_TEXT),
    };
    return info_find(conversions, COUNT_OF(conversions), type, info);
}

bool info_about_sql(const Dialect *dialect, SQLUSMALLINT type, Info *info)
{
    return info_find(sql_info, COUNT_OF(sql_info), type, info) || info_about_functions(dialect, type, info) ||
           info_about_conversions(dialect, type, info);
}
