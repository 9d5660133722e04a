/* SQLite. */
#include "emit/functions/forms.h"
#include "emit/spelling.h"

#include <string.h>

/* What follows the seconds' digits in a time of `length` characters: a zone, or nothing. */
#define AFTER_FRACTION(length) "ltrim(substr(@, " #length " + 2), '0123456789')"

#define WHOLE_SECONDS(format, length)                                                                        \
    "strftime('" format "', substr(@, 1, " #length ") || " AFTER_FRACTION(length) ")"
#define FRACTION_LENGTH(length) "length(@) - " #length " - length(" AFTER_FRACTION(length) ")"
#define FRACTION(length) "rtrim(rtrim(substr(@, " #length " + 1, " FRACTION_LENGTH(length) "), '0'), '.')"
#define WITH_FRACTION(format, length) WHOLE_SECONDS(format, length) " || " FRACTION(length)

/* SQLite's own functions round to milliseconds, so a fraction is carried over as text. What they cannot read,
 * or would misread, stays as it is, and is reported when it is fetched. */
#define CANONICAL_TIME(format, length, common, misread)                                                      \
    "CASE WHEN length(@) = " #length " THEN " common " WHEN " misread " THEN @"                              \
    " WHEN substr(@, " #length " + 1, 1) <> '.' THEN COALESCE(strftime('" format "', @), @)"                 \
    " ELSE " WITH_FRACTION(format, length) " END"
#define CANONICAL_TIMESTAMP                                                                                  \
    CANONICAL_TIME("%Y-%m-%dT%H:%M:%S", 19, "replace(@, ' ', 'T')", "NOT " SQLITE_TELLS_DAY)

static const char *spelled_form(ValueType type)
{
    switch (type) {
    case TYPE_DATE:
        return "CASE WHEN @ < '' THEN COALESCE(date(@), @) WHEN length(@) > 10 AND " SQLITE_BEGINS_WITH_DAY
               " THEN substr(@, 1, 10) || '' ELSE @ || '' END";
    case TYPE_TIME:
        return CANONICAL_TIME("%H:%M:%S", 8, "@", SQLITE_IS_WORD);
    case TYPE_INSTANT:
        return "(" CANONICAL_TIMESTAMP " || 'Z')";
    default:
        return CANONICAL_TIMESTAMP;
    }
}

static const char *exact_form(const Writer *writer, const Column *column)
{
    (void)writer;
    switch (column->storage) {
    case STORED_COLLATED:
        return "@ COLLATE BINARY";
    case STORED_OTHER:
        return "CAST(@ AS TEXT) COLLATE BINARY";
    case STORED_FLAG:
        return "CASE WHEN typeof(@) <> 'text' THEN @ <> 0 WHEN lower(@) IN ('true', 't') THEN 1 "
               "WHEN lower(@) IN ('false', 'f') THEN 0 END";
    case STORED_SPELLED:
        return spelled_form(column->type);
    default:
        return NULL;
    }
}

/* Z would sort after a decimal point. */
static const char *ordered_form(const Writer *writer, ValueType type)
{
    if (type == TYPE_TEXT && !writer->dialect->is_utf8) {
        refuse(writer, "Ordering the text of a UTF-16 database");
    }
    return type == TYPE_INSTANT ? "rtrim(@, 'Z')" : NULL;
}

/* Through ODBC, numbers come as SQLite spells them: in 15 digits, which suit a decimal, or later in 17. */
static const char *fetched_form(const Writer *writer, ValueType type)
{
    enum { WITH_17_DIGITS = 35200 };
    if (writer->dialect->has_our_functions) {
        return NULL;
    }
    if (type == TYPE_DECIMAL && writer->dialect->version >= WITH_17_DIGITS) {
        return "iif(typeof(@) = 'real', printf('%!.15g', @), @)";
    }
    return type == TYPE_DOUBLE ? "NULLIF(trim(quote(@), ''''), 'NULL')" : NULL;
}

static const char *probe_form(const Writer *writer, const Column *column)
{
    (void)writer;
    return column->storage == STORED_COLLATED ? "(@ || '')" : NULL;
}

static NativeTest test_against_constant(const Column *column, const char *canonical)
{
    (void)canonical;
    return column->storage == STORED_COLLATED ? NATIVE_NARROWS : NATIVE_UNSAFE;
}

static void write_plain_string(Writer *writer, const char *string)
{
    write_quoted(writer, '\'', string);
}

/* There is no NaN, but text is equal to itself and greater than any number. */
static void write_literal(Writer *writer, ValueType type, const char *canonical)
{
    if (type == TYPE_DOUBLE && string_ends_with(canonical, "INF")) {
        write_sql(writer, canonical[0] == '-' ? "-9e999" : "9e999");
    } else if (type == TYPE_DOUBLE && double_is_finite(canonical)) {
        write_sql(writer, canonical);
    } else {
        if (type == TYPE_DATE || type == TYPE_TIMESTAMP || type == TYPE_INSTANT) {
            require_four_digit_year(writer, canonical);
        }
        write_sql(writer, type == TYPE_BINARY ? "X" : "");
        write_quoted(writer, '\'', canonical);
    }
}

/* With DISTINCT the separator can only be a comma. So the values' own commas are escaped until it is
 * replaced. */
static void write_distinct_concat(Writer *writer, const Expr *aggregate)
{
    Text separator = {.job = writer->planner->job};
    for (const char *at = aggregate->text; *at; at++) {
        text_add_char(&separator, *at);
        text_add(&separator, *at == '%' ? "p" : "");
    }
    write_form(
        writer,
        "replace(replace(replace(group_concat(DISTINCT replace(replace(@, '%', '%p'), ',', '%c')), ',', ",
        aggregate->args.items[0]);
    write_string(writer, text_string(&separator));
    write_sql(writer, "), '%c', ','), '%p', '%')");
}

static bool write_aggregate(Writer *writer, const Expr *aggregate)
{
    const Expr *argument = aggregate->args.items[0];
    if (aggregate->aggregate == AGGREGATE_CONCAT && aggregate->distinct) {
        write_distinct_concat(writer, aggregate);
    } else if (aggregate->aggregate == AGGREGATE_CONCAT) {
        write_form(writer, "group_concat(@, ", argument);
        write_string(writer, aggregate->text);
        write_sql(writer, ")");
    } else if (aggregate->aggregate == AGGREGATE_SUM && aggregate->type != TYPE_INTEGER) {
        write_form(writer, sqlite_sum_form(writer, aggregate), argument);
    } else if (aggregate->type == TYPE_INSTANT) {
        bool is_min = aggregate->aggregate == AGGREGATE_MIN;
        write_form(writer, is_min ? "(MIN(rtrim(@, 'Z')) || 'Z')" : "(MAX(rtrim(@, 'Z')) || 'Z')", argument);
    } else {
        return false;
    }
    return true;
}

const Spelling sqlite_spelling = {
    .exact_form = exact_form,
    .ordered_form = ordered_form,
    .fetched_form = fetched_form,
    .probe_form = probe_form,
    .test_against_constant = test_against_constant,
    .write_string = write_plain_string,
    .write_literal = write_literal,
    .write_aggregate = write_aggregate,
    .type_names = {"TEXT", "INTEGER", "INTEGER", "NUMERIC", "REAL", "TEXT", "TEXT", "TEXT", "TEXT", "BLOB"},
    .truths = {"0", "1"}, /* TRUE would name a column, if there were one */
    .is_true = {" IS 1", " IS NOT 1"},
    .null_safe_equal = " IS ",
    .cross_join = "JOIN ", /* CROSS would fix the order */
    .no_limit = "LIMIT -1",
    .nulls = NULLS_FIRST_UNLESS_TOLD,
    .raw_storages = 1U << STORED_COLLATED | 1U << STORED_FLAG,
    .has_booleans = true,
    .has_infinities = true,
    .has_values = true,
    .materialises_joins = true,
    .isolates_keys = true,
    .most_tables = 64,
    .most_branches = 400,
    .most_depth = 15,
    .hoisting_depth = 3,
};
