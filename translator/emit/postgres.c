/* PostgreSQL. */
#include "emit/spelling.h"

#include <stdlib.h>
#include <string.h>

/* Values of two other collations cannot meet, and the database's own is always deterministic. */
static bool has_own_collation(const Column *column)
{
    return column->collation && !string_equal(column->collation, "default");
}

static const char *text_form(const Writer *writer, const Column *column)
{
    if (column->storage == STORED_PLAIN) {
        return NULL;
    }
    if (column->storage != STORED_PADDED) {
        return "@::text";
    }
    return column->size > 0 ? string_format(writer->planner->job, "rpad(@, %zu)", column->size)
                            : "textin(bpcharout(@))";
}

static const char *exact_form(const Writer *writer, const Column *column)
{
    if (column->type == TYPE_TEXT) {
        const char *form = text_form(writer, column);
        return has_own_collation(column) || column->storage == STORED_COLLATED
                   ? string_format(writer->planner->job, "(%s COLLATE \"default\")", form ? form : "@")
                   : form;
    }
    switch (column->storage) {
    case STORED_SINGLE:
        return "@::text::float8";
    case STORED_FLAG:
        return "(@ <> 0)";
    default:
        return NULL;
    }
}

static const char *ordered_form(const Writer *writer, ValueType type)
{
    if (type != TYPE_TEXT) {
        return NULL;
    }
    return writer->dialect->is_utf8 ? "@ COLLATE \"C\"" : "convert_to(@, 'UTF8')";
}

static const char *probe_form(const Writer *writer, const Column *column)
{
    (void)writer;
    if (column->storage == STORED_UUID) {
        return "CASE WHEN @ ~ '^[0-9a-f]{8}(-[0-9a-f]{4}){4}[0-9a-f]{8}$' THEN @::uuid END";
    }
    return column->storage == STORED_PADDED && !has_own_collation(column) ? "@::bpchar" : NULL;
}

static const char *recursive_form(ValueType type, bool wide, bool is_seed)
{
    static const char *const forms[TYPE_BINARY + 1] = {
        [TYPE_TEXT] = "@::text COLLATE \"default\"",
        [TYPE_INTEGER] = "@::bigint",
        [TYPE_DECIMAL] = "@::numeric",
        [TYPE_DOUBLE] = "@::float8",
        [TYPE_TIME] = "@::time",
        [TYPE_TIMESTAMP] = "@::timestamp",
        [TYPE_INSTANT] = "@::timestamptz",
    };
    (void)is_seed;
    return forms[wide ? TYPE_DECIMAL : type];
}

static bool is_uuid(const char *text)
{
    for (const char *shape = "xxxxxxxx-xxxx-xxxx-xxxx-xxxxxxxxxxxx"; *shape; shape++, text++) {
        bool is_hex = ascii_is_digit(*text) || (*text >= 'a' && *text <= 'f');
        if (*shape == '-' ? *text != '-' : !is_hex) {
            return false;
        }
    }
    return *text == '\0';
}

static size_t count_characters(const char *text)
{
    size_t count = 0;
    for (; *text; text++) {
        count += (*text & 0xC0) != 0x80;
    }
    return count;
}

static NativeTest test_against_constant(const Column *column, const char *canonical)
{
    switch (column->storage) {
    case STORED_PLAIN:
        return NATIVE_EXACT;
    case STORED_COLLATED:
        return NATIVE_NARROWS;
    case STORED_PADDED:
        return column->size > 0 && count_characters(canonical) == column->size ? NATIVE_EXACT
                                                                               : NATIVE_NARROWS;
    case STORED_UUID:
        return is_uuid(canonical) ? NATIVE_EXACT : NATIVE_UNSAFE;
    default:
        return NATIVE_UNSAFE;
    }
}

/* E'' means the same whatever standard_conforming_strings says. */
static void write_escaped(Writer *writer, const char *string)
{
    if (!strchr(string, '\\')) {
        write_quoted(writer, '\'', string);
        return;
    }
    write_sql(writer, "E'");
    for (; *string; string++) {
        if (*string == '\\' || *string == '\'') {
            text_add_char(&writer->text, *string);
        }
        text_add_char(&writer->text, *string);
    }
    write_sql(writer, "'");
}

/* XSD's year 0000 is 1 BC. */
static void write_dated(Writer *writer, const char *canonical)
{
    char *rest = NULL;
    long long year = strtoll(canonical, &rest, 10);
    if (year > 0 && year <= 9999) {
        write_moment(writer, canonical);
        return;
    }
    if (year < -4712 || year > 294276) {
        refuse(writer, "A year outside -4712 to 294276");
    }
    text_add_format(&writer->text, "'%04lld%s%s'", year > 0 ? year : 1 - year, rest, year > 0 ? "" : " BC");
}

static void write_literal(Writer *writer, ValueType type, const char *canonical)
{
    if (type == TYPE_BINARY) {
        text_add_format(&writer->text, "decode('%s', 'hex')", canonical);
        return;
    }
    write_sql(writer, cast_type_name(writer, type));
    write_sql(writer, " ");
    if (type == TYPE_DOUBLE) {
        write_quoted(writer, '\'', canonical);
    } else if (type == TYPE_TIME) {
        write_moment(writer, canonical);
    } else {
        write_dated(writer, canonical);
    }
}

/* There is no MIN or MAX of booleans or of bytes. */
static bool write_aggregate(Writer *writer, const Expr *aggregate)
{
    Job *job = writer->planner->job;
    const Expr *argument = aggregate->args.items[0];
    bool is_min = aggregate->aggregate == AGGREGATE_MIN;
    const char *form = NULL;
    if (!is_min && aggregate->aggregate != AGGREGATE_MAX) {
        return false;
    }
    const char *name = is_min ? "MIN" : "MAX";
    if (argument->type == TYPE_BOOLEAN) {
        form = is_min ? "bool_and(@)" : "bool_or(@)";
    } else if (argument->type == TYPE_BINARY) {
        form = string_format(job, "decode(%s(encode(@, 'hex') COLLATE \"C\"), 'hex')", name);
    } else if (argument->type == TYPE_TEXT && writer->dialect->is_utf8) {
        form = string_format(job, "%s(@ COLLATE \"C\") COLLATE \"default\"", name);
    } else if (argument->type == TYPE_TEXT) {
        form = string_format(
            job,
            "convert_from(decode(%s(encode(convert_to(@, 'UTF8'), 'hex') COLLATE \"C\"), 'hex'), "
            "'UTF8') COLLATE \"default\"",
            name);
    } else {
        return false;
    }
    write_form(writer, form, argument);
    return true;
}

const Spelling postgres_spelling = {
    .exact_form = exact_form,
    .ordered_form = ordered_form,
    .probe_form = probe_form,
    .recursive_form = recursive_form,
    .test_against_constant = test_against_constant,
    .write_string = write_escaped,
    .write_literal = write_literal,
    .write_aggregate = write_aggregate,
    .type_names = {"text", "boolean", "bigint", "numeric", "float8", "date", "time", "timestamp",
                   "timestamptz", "bytea"},
    .truths = {"FALSE", "TRUE"},
    .is_true = {" IS TRUE", " IS NOT TRUE"},
    .cross_join = "CROSS JOIN ",
    .nulls = NULLS_LAST_UNLESS_TOLD,
    .raw_storages = 1U << STORED_PLAIN | 1U << STORED_COLLATED | 1U << STORED_PADDED | 1U << STORED_ENUM,
    .has_booleans = true,
    .has_infinities = true,
    .has_values = true,
    .types_nulls = true,
    .brackets_branches = true,
    .missorts_twin_keys = true,
    .most_branches = 1000, /* more would exhaust the server's stack */
};
