/* MariaDB and MySQL. The session's own collation is binary and does not pad, so literals are exact. */
#include "emit/spelling.h"

#include <string.h>

/* A FLOAT's text has six digits, and may need nine to read back. */
#define ROUNDED(digits) "ROUND(@ + 0E0, " #digits " - 1 - FLOOR(LOG10(ABS(@))))"
#define IF_IT_READS_BACK(value) "WHEN CAST(" value " AS FLOAT) = @ THEN " value " "
#define SHORTEST_SINGLE                                                                                      \
    "CASE " IF_IT_READS_BACK("CAST(@ AS CHAR) + 0E0") IF_IT_READS_BACK(ROUNDED(7))                           \
        IF_IT_READS_BACK(ROUNDED(8)) "ELSE " ROUNDED(9) " END"

static const char *exact_form(const Writer *writer, const Column *column)
{
    if (column->storage == STORED_ZEROFILL ||
        (column->storage == STORED_OTHER && column->type == TYPE_INTEGER)) {
        return "(@ + 0)";
    }
    switch (column->storage) {
    case STORED_PLAIN:
    case STORED_SPELLED:
        return NULL;
    case STORED_SINGLE:
        return SHORTEST_SINGLE;
    case STORED_FLAG:
        return "(@ <> 0)";
    default:
        return writer->dialect->is_mysql ? "CONVERT(@ USING utf8mb4) COLLATE utf8mb4_0900_bin"
                                         : "CONVERT(@ USING utf8mb4) COLLATE utf8mb4_nopad_bin";
    }
}

/* CONVERT turns a character that the column cannot hold into ?, where = would raise an error. */
static const char *probe_form(const Writer *writer, const Column *column)
{
    const char *name = column->collation;
    if (column->storage != STORED_COLLATED || !name || !strchr(name, '_') ||
        name[strspn(name, "abcdefghijklmnopqrstuvwxyz0123456789_")] != '\0') {
        return NULL;
    }
    return string_format(writer->planner->job, "CONVERT(@ USING %.*s) COLLATE %s", (int)strcspn(name, "_"),
                         name, name);
}

/* The seed alone decides how wide the columns are. */
static const char *recursive_form(ValueType type, bool wide, bool is_seed)
{
    static const char *const forms[TYPE_BINARY + 1] = {
        [TYPE_TEXT] = "CAST(@ AS CHAR(1000000))",
        [TYPE_BOOLEAN] = "CAST(@ AS SIGNED)",
        [TYPE_INTEGER] = "CAST(@ AS DECIMAL(19))",
        [TYPE_DECIMAL] = "CAST(@ AS DECIMAL(65, 30))",
        [TYPE_DOUBLE] = "CAST(@ AS DOUBLE)",
        [TYPE_DATE] = "CAST(@ AS DATE)",
        [TYPE_TIME] = "CAST(@ AS TIME(6))",
        [TYPE_TIMESTAMP] = "CAST(@ AS DATETIME(6))",
        [TYPE_INSTANT] = "CAST(@ AS DATETIME(6))",
        [TYPE_BINARY] = "COALESCE(@, CAST(NULL AS BINARY(1000000)))",
    };
    if (!is_seed) {
        return NULL;
    }
    return wide ? "CAST(@ AS DECIMAL(65))" : forms[type];
}

static NativeTest test_against_constant(const Column *column, const char *canonical)
{
    if (column->storage == STORED_ZEROFILL) {
        return NATIVE_EXACT;
    }
    if (column->storage != STORED_COLLATED && column->storage != STORED_ENUM &&
        column->storage != STORED_UUID) {
        return NATIVE_UNSAFE;
    }
    unsigned char highest = 0x7F;
    if (column->collation && string_starts_with(column->collation, "utf8")) {
        highest = string_starts_with(column->collation, "utf8mb4") ? 0xFF : 0xEF;
    }
    for (const char *at = canonical; *at; at++) {
        if ((unsigned char)*at > highest) {
            return NATIVE_UNSAFE;
        }
    }
    return NATIVE_NARROWS;
}

static void write_hex(Writer *writer, const char *string)
{
    static const char digits[] = "0123456789ABCDEF";
    write_sql(writer, "X'");
    for (; *string; string++) {
        text_add_char(&writer->text, digits[(unsigned char)*string >> 4]);
        text_add_char(&writer->text, digits[*string & 0xF]);
    }
    write_sql(writer, "'");
}

/* What a backslash means depends on sql_mode. */
static void write_safe_string(Writer *writer, const char *string)
{
    if (!strchr(string, '\\')) {
        write_quoted(writer, '\'', string);
        return;
    }
    write_sql(writer, "_utf8mb4 ");
    write_hex(writer, string);
    write_sql(writer, writer->dialect->is_mysql ? " COLLATE utf8mb4_0900_bin" : " COLLATE utf8mb4_nopad_bin");
}

static void write_literal(Writer *writer, ValueType type, const char *canonical)
{
    if (type == TYPE_DOUBLE) {
        write_sql(writer, canonical);
    } else if (type == TYPE_BINARY) {
        text_add_format(&writer->text, "X'%s'", canonical);
    } else {
        write_sql(writer, type == TYPE_DATE || type == TYPE_TIME ? (type == TYPE_DATE ? "DATE " : "TIME ")
                                                                 : "TIMESTAMP ");
        write_moment(writer, canonical);
    }
}

static bool write_aggregate(Writer *writer, const Expr *aggregate)
{
    const Expr *argument = aggregate->args.items[0];
    if (aggregate->aggregate == AGGREGATE_AVG && argument->type != TYPE_DOUBLE) {
        /* An average has only four more decimals than its argument. */
        write_sql(writer, aggregate->distinct ? "AVG(DISTINCT " : "AVG(");
        write_form(writer, "CAST(@ AS DECIMAL(65, 20)))", argument);
        return true;
    }
    bool is_sum = aggregate->aggregate == AGGREGATE_SUM;
    if (argument->type == TYPE_DOUBLE && (is_sum || aggregate->aggregate == AGGREGATE_AVG)) {
        /* By itself, a total that overflows is sent as 0. The addition raises an error instead. */
        write_sql(writer, is_sum ? "(SUM(" : "(AVG(");
        write_form(writer, aggregate->distinct ? "DISTINCT @) + 0E0)" : "@) + 0E0)", argument);
        return true;
    }
    if (aggregate->aggregate != AGGREGATE_CONCAT) {
        return false;
    }
    write_form(writer,
               aggregate->distinct ? "GROUP_CONCAT(DISTINCT @ SEPARATOR " : "GROUP_CONCAT(@ SEPARATOR ",
               argument);
    if (strchr(aggregate->text, '\\')) {
        write_hex(writer, aggregate->text);
    } else {
        write_quoted(writer, '\'', aggregate->text);
    }
    write_sql(writer, ")");
    return true;
}

const Spelling mariadb_spelling = {
    .exact_form = exact_form,
    .probe_form = probe_form,
    .recursive_form = recursive_form,
    .test_against_constant = test_against_constant,
    .write_string = write_safe_string,
    .write_literal = write_literal,
    .write_aggregate = write_aggregate,
    .type_names = {"CHAR", "SIGNED", "SIGNED", "DECIMAL(65, 30)", "DOUBLE", "DATE", "TIME(6)", "DATETIME(6)",
                   "DATETIME(6)", "BINARY"},
    .truths = {"FALSE", "TRUE"},
    .is_true = {" IS TRUE", " IS NOT TRUE"},
    .null_safe_equal = " <=> ",
    .cross_join = "CROSS JOIN ",
    .no_limit = "LIMIT 9223372036854775807",
    .nulls = NULLS_ALWAYS_FIRST,
    .raw_storages = 1U << STORED_COLLATED | 1U << STORED_ENUM,
    .has_booleans = true,
    .needs_from = true,
    .brackets_branches = true,
    .isolates_derived = true,
    .misreads_exists_as_in = true,
    .misreads_nested_null_tests = true,
    .confuses_group_names = true,
    .most_tables = 61,
    .most_depth = 62,
    .most_with = 60,
};
