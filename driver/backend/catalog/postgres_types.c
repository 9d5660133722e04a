#include "backend/catalog/postgres_types.h"

enum { VARLENA_HEADER = 4, SCALE_BITS = 11, PRECISION_SHIFT = 16, MICROSECOND_DIGITS = 6 };

typedef struct BuiltIn {
    const char *oid, *name;
    ValueType type;
    Storage storage;
    size_t size;
} BuiltIn;

static const BuiltIn built_ins[] = {
    {"23", "integer", TYPE_INTEGER, STORED_PLAIN, 10},
    {"1043", "character varying", TYPE_TEXT, STORED_PLAIN, 0},
    {"25", "text", TYPE_TEXT, STORED_PLAIN, 0},
    {"20", "bigint", TYPE_INTEGER, STORED_PLAIN, 19},
    {"21", "smallint", TYPE_INTEGER, STORED_PLAIN, 5},
    {"16", "boolean", TYPE_BOOLEAN, STORED_PLAIN, 1},
    {"17", "bytea", TYPE_BINARY, STORED_PLAIN, 0},
    {"700", "real", TYPE_DOUBLE, STORED_SINGLE, 0},
    {"701", "double precision", TYPE_DOUBLE, STORED_PLAIN, 0},
    {"1042", "character", TYPE_TEXT, STORED_PADDED, 0},
    {"1082", "date", TYPE_DATE, STORED_PLAIN, 0},
    {"1083", "time", TYPE_TIME, STORED_PLAIN, 0},
    {"1114", "timestamp", TYPE_TIMESTAMP, STORED_PLAIN, 0},
    {"1184", "timestamptz", TYPE_INSTANT, STORED_PLAIN, 0},
    {"1700", "numeric", TYPE_DECIMAL, STORED_PLAIN, 0},
    {"2950", "uuid", TYPE_TEXT, STORED_UUID, 36},
    {"114", "json", TYPE_TEXT, STORED_OTHER, 0},
    {"3802", "jsonb", TYPE_TEXT, STORED_OTHER, 0},
};

/* Each type, or for a domain the type beneath it. */
enum { BASE_ASKED, BASE_OID, BASE_MODIFIER, BASE_KIND, BASE_NAME, BASE_FULL_NAME, BASE_CELLS };
#define BASE_TYPES_SQL                                                                                       \
    "WITH RECURSIVE chain(asked, oid, modifier) AS ("                                                        \
    " SELECT oid, oid, -1 FROM pg_catalog.pg_type WHERE oid IN (%s)"                                         \
    " UNION ALL SELECT asked, typbasetype, GREATEST(modifier, typtypmod)"                                    \
    " FROM chain JOIN pg_catalog.pg_type USING (oid) WHERE typtype = 'd') "                                  \
    "SELECT asked, oid, modifier, typtype, typname, pg_catalog.format_type(oid, NULL) "                      \
    "FROM chain JOIN pg_catalog.pg_type USING (oid) WHERE typtype <> 'd'"

enum { COLLATION_OID, COLLATION_NAME, COLLATION_IS_DETERMINISTIC, COLLATION_CELLS };
#define COLLATIONS_SQL                                                                                       \
    "SELECT oid, collname, collisdeterministic FROM pg_catalog.pg_collation WHERE oid IN (%s)"

static const char *const built_in_collations[][COLLATION_CELLS] = {
    {"0", NULL, "t"}, {"100", "default", "t"}, {"950", "C", "t"}, {"951", "POSIX", "t"}};

static const BuiltIn *built_in(const char *oid)
{
    for (size_t i = 0; i < COUNT_OF(built_ins); i++) {
        if (string_equal(built_ins[i].oid, oid)) {
            return &built_ins[i];
        }
    }
    return NULL;
}

/* The scale may be negative, or more than the precision. */
static void bound_decimal(Column *column, int packed)
{
    int precision = packed >> PRECISION_SHIFT;
    int sign = 1 << (SCALE_BITS - 1);
    int scale = ((packed & (2 * sign - 1)) ^ sign) - sign;
    column->scale = scale < 0 ? 0 : scale;
    column->size = (size_t)(precision > scale ? precision - scale : 0) + (size_t)column->scale;
}

static void apply_built_in(Column *column, const BuiltIn *type, int modifier)
{
    column->type = type->type;
    column->storage = type->storage;
    column->type_name = type->name;
    column->size = type->size;
    column->may_stray = type->type == TYPE_DECIMAL; /* NaN */
    if (type->type == TYPE_INTEGER) {
        column->scale = 0;
    } else if (type->type >= TYPE_TIME && type->type <= TYPE_INSTANT) {
        column->scale = modifier < 0 ? MICROSECOND_DIGITS : modifier;
    } else if (type->type == TYPE_DECIMAL && modifier >= VARLENA_HEADER) {
        bound_decimal(column, modifier - VARLENA_HEADER);
    } else if (type->type == TYPE_TEXT && modifier >= VARLENA_HEADER) {
        column->size = (size_t)(modifier - VARLENA_HEADER);
    }
}

static void apply_type(Column *column, UntypedColumn pending, Row base)
{
    const BuiltIn *type = built_in(base ? base[BASE_OID] : pending.type);
    bool is_domain = base && !string_equal(base[BASE_OID], pending.type);
    column->scale = -1;
    if (type) {
        apply_built_in(column, type, is_domain ? (int)cell_number(base[BASE_MODIFIER]) : pending.modifier);
        return;
    }
    column->type = TYPE_TEXT;
    column->type_name = base ? base[BASE_FULL_NAME] : "unknown";
    column->storage = STORED_OTHER;
    if (base && string_equal(base[BASE_NAME], "citext")) {
        column->storage = STORED_COLLATED;
        column->type_name = "citext";
    } else if (base && *base[BASE_KIND] == 'e' && !is_domain) { /* a domain over an enum has no = */
        column->storage = STORED_ENUM;
    }
}

static void apply_collation(Column *column, Row collation)
{
    /* citext goes by its type, whatever the collation. */
    if (column->type != TYPE_TEXT || (column->storage != STORED_PLAIN && column->storage != STORED_PADDED)) {
        return;
    }
    column->collation = collation ? collation[COLLATION_NAME] : NULL;
    if (collation && cell_is_true(collation[COLLATION_IS_DETERMINISTIC])) {
        return;
    }
    if (column->storage == STORED_PADDED) {
        column->size = 0; /* without it, no = on the column is taken for exact */
    } else {
        column->storage = STORED_COLLATED;
    }
}

static void index_by_first_cell(Job *job, Map *map, Rows rows)
{
    FOR_EACH (row, rows) {
        map_put(job, map, row[0], row);
    }
}

void postgres_type_columns(Job *job, Backend *backend, UntypedColumns untyped)
{
    Map bases = {0};
    Map collations = {0};
    for (size_t i = 0; i < COUNT_OF(built_in_collations); i++) {
        map_put(job, &collations, built_in_collations[i][COLLATION_OID], built_in_collations[i]);
    }
    Text other_types = {.job = job};
    Text other_collations = {.job = job};
    FOR_EACH (pending, untyped) {
        if (!built_in(pending.type)) {
            list_add(&other_types, pending.type);
        }
        if (!map_get(&collations, pending.collation)) {
            list_add(&other_collations, pending.collation);
        }
    }
    if (other_types.length > 0) {
        const char *sql = string_format(job, BASE_TYPES_SQL, other_types.bytes);
        index_by_first_cell(job, &bases, query_rows(job, backend, BASE_CELLS, sql));
    }
    if (other_collations.length > 0) {
        const char *sql = string_format(job, COLLATIONS_SQL, other_collations.bytes);
        index_by_first_cell(job, &collations, query_rows(job, backend, COLLATION_CELLS, sql));
    }
    FOR_EACH (pending, untyped) {
        Column *column = &pending.table->columns.items[pending.index];
        apply_type(column, pending, map_get(&bases, pending.type));
        apply_collation(column, map_get(&collations, pending.collation));
    }
}
