#include "backend/catalog/mariadb_types.h"

typedef struct KnownType {
    const char *name;
    ValueType type;
    Storage storage;
    size_t size; /* 0 where the declaration gives it, or nothing does */
} KnownType;

/* An integer that is STORED_OTHER is one only in arithmetic: a BIT is sent as bytes, and a YEAR equals 5 when
 * it is 2005. */
static const KnownType known_types[] = {
    {"int", TYPE_INTEGER, STORED_PLAIN, 10},        {"integer", TYPE_INTEGER, STORED_PLAIN, 10},
    {"tinyint", TYPE_INTEGER, STORED_PLAIN, 3},     {"smallint", TYPE_INTEGER, STORED_PLAIN, 5},
    {"mediumint", TYPE_INTEGER, STORED_PLAIN, 8},   {"bigint", TYPE_INTEGER, STORED_PLAIN, 19},
    {"year", TYPE_INTEGER, STORED_OTHER, 4},        {"bit", TYPE_INTEGER, STORED_OTHER, 20},
    {"decimal", TYPE_DECIMAL, STORED_PLAIN, 0},     {"double", TYPE_DOUBLE, STORED_PLAIN, 0},
    {"float", TYPE_DOUBLE, STORED_SINGLE, 0},       {"date", TYPE_DATE, STORED_PLAIN, 0},
    {"time", TYPE_TIME, STORED_PLAIN, 0},           {"datetime", TYPE_TIMESTAMP, STORED_PLAIN, 0},
    {"timestamp", TYPE_TIMESTAMP, STORED_PLAIN, 0}, {"varchar", TYPE_TEXT, STORED_PLAIN, 0},
    {"tinytext", TYPE_TEXT, STORED_PLAIN, 255},     {"text", TYPE_TEXT, STORED_PLAIN, 0},
    {"mediumtext", TYPE_TEXT, STORED_PLAIN, 0},     {"longtext", TYPE_TEXT, STORED_PLAIN, 0},
    {"char", TYPE_TEXT, STORED_COLLATED, 0}, /* its index pads, whatever the collation */
    {"enum", TYPE_TEXT, STORED_COLLATED, 0}, /* these two are ordered by position */
    {"set", TYPE_TEXT, STORED_COLLATED, 0},         {"binary", TYPE_BINARY, STORED_PLAIN, 0},
    {"varbinary", TYPE_BINARY, STORED_PLAIN, 0},    {"tinyblob", TYPE_BINARY, STORED_PLAIN, 255},
    {"blob", TYPE_BINARY, STORED_PLAIN, 0},         {"mediumblob", TYPE_BINARY, STORED_PLAIN, 0},
    {"longblob", TYPE_BINARY, STORED_PLAIN, 0},     {"uuid", TYPE_TEXT, STORED_UUID, 36},
};

static KnownType type_named(const char *name)
{
    static const char *const shapes[] = {"geom", "point", "linestring", "polygon"};
    for (size_t i = 0; i < COUNT_OF(known_types); i++) {
        if (string_equal(known_types[i].name, name)) {
            return known_types[i];
        }
    }
    for (size_t i = 0; i < COUNT_OF(shapes); i++) {
        if (strstr(name, shapes[i])) {
            return (KnownType){name, TYPE_BINARY, STORED_PLAIN, 0};
        }
    }
    return (KnownType){name, TYPE_TEXT, STORED_OTHER, 0};
}

static void refine_integer(Column *column, const char *name, size_t width, const char *rest)
{
    column->scale = 0;
    if (width == 1 && (string_equal(name, "tinyint") || string_equal(name, "bit"))) {
        *column = (Column){.name = column->name,
                           .type = TYPE_BOOLEAN,
                           .storage = STORED_FLAG,
                           .type_name = column->type_name,
                           .size = 1,
                           .scale = -1};
    } else if (column->storage == STORED_PLAIN && strstr(rest, "zerofill")) {
        column->storage = STORED_ZEROFILL;
    }
    if (string_equal(name, "bigint") && strstr(rest, "unsigned")) {
        column->size++;
    }
}

static void refine_text(Column *column, const char *collation)
{
    column->collation = collation;
    if (!string_equal(collation, "utf8mb4_nopad_bin") && !string_equal(collation, "utf8mb4_0900_bin")) {
        column->storage = STORED_COLLATED;
    }
}

Column mariadb_column(Job *job, const char *name, const char *declared, const char *collation)
{
    const char *rest = declared + strcspn(declared, "( ");
    KnownType known = type_named(string_slice(job, declared, (size_t)(rest - declared)));
    size_t width = *rest == '(' ? (size_t)cell_number(rest + 1) : 0;
    Column column = {.name = name,
                     .type = known.type,
                     .storage = known.storage,
                     .type_name = declared,
                     .size = known.size,
                     .scale = -1};
    column.may_stray = known.type == TYPE_DATE || known.type == TYPE_TIMESTAMP; /* 0000-00-00 */
    if (known.type == TYPE_INTEGER) {
        refine_integer(&column, known.name, width, rest);
    } else if (known.type == TYPE_DECIMAL && strchr(rest, ',')) {
        column.size = width;
        column.scale = (int)cell_number(strchr(rest, ',') + 1);
        column.storage = strstr(rest, "zerofill") ? STORED_ZEROFILL : STORED_PLAIN;
    } else if (known.type == TYPE_TIME || known.type == TYPE_TIMESTAMP) {
        column.scale = (int)width;
    } else if ((known.type == TYPE_TEXT || known.type == TYPE_BINARY) && width > 0) {
        column.size = width;
    }
    if (known.type == TYPE_TEXT && (known.storage == STORED_PLAIN || known.storage == STORED_COLLATED)) {
        refine_text(&column, collation);
    }
    return column;
}
