/* Any other database behind ODBC: standard SQL, with ODBC's escapes where engines differ.
 * Text is compared and sorted as the database does it, since there is no standard way to ask for code points.
 */
#include "emit/spelling.h"

#include <string.h>

/* SQL_FN_STR_CONCAT and SQL_FN_STR_CHAR, of SQL_STRING_FUNCTIONS. */
enum { HAS_CONCAT = 0x1, HAS_CHAR = 0x4000 };

/* Every engine takes '1' for true, whether it keeps a boolean or a bit. */
static const char *exact_form(const Writer *writer, const Column *column)
{
    (void)writer;
    if (column->type != TYPE_BOOLEAN) {
        return NULL;
    }
    return column->storage == STORED_FLAG ? "CASE WHEN @ <> 0 THEN 1 WHEN @ = 0 THEN 0 END"
                                          : "CASE WHEN @ = '1' THEN 1 WHEN @ = '0' THEN 0 END";
}

static NativeTest test_against_constant(const Column *column, const char *canonical)
{
    (void)column;
    (void)canonical;
    return NATIVE_UNSAFE;
}

/* Some engines read a backslash as an escape, so none goes between quotes. */
static void write_safe_string(Writer *writer, const char *string)
{
    size_t open = 0;
    for (const char *next; (next = strchr(string, '\\')) != NULL; string = next + 1) {
        if ((~writer->dialect->string_functions & (HAS_CONCAT | HAS_CHAR)) != 0) {
            refuse(writer, "A backslash in a string");
        }
        write_sql(writer, "{fn CONCAT(");
        write_quoted(writer, '\'', string_slice(writer->planner->job, string, (size_t)(next - string)));
        write_sql(writer, ", {fn CONCAT({fn CHAR(92)}, ");
        open += 2;
    }
    write_quoted(writer, '\'', string);
    for (; open > 0; open--) {
        write_sql(writer, ")}");
    }
}

static void write_literal(Writer *writer, ValueType type, const char *canonical)
{
    static const char *const escapes[TYPE_BINARY] = {
        [TYPE_DATE] = "{d ", [TYPE_TIME] = "{t ", [TYPE_TIMESTAMP] = "{ts ", [TYPE_INSTANT] = "{ts "};
    if (type == TYPE_DOUBLE) {
        write_sql(writer, canonical);
    } else if (type == TYPE_BINARY) {
        text_add_format(&writer->text, "X'%s'", canonical);
    } else if (writer->dialect->lacks_escapes) {
        write_moment(writer, canonical);
    } else {
        write_sql(writer, escapes[type]);
        write_moment(writer, canonical);
        write_sql(writer, "}");
    }
}

static bool write_aggregate(Writer *writer, const Expr *aggregate)
{
    if (aggregate->aggregate == AGGREGATE_CONCAT) {
        refuse(writer, "GROUP_CONCAT");
    }
    if (aggregate->aggregate != AGGREGATE_AVG || aggregate->args.items[0]->type != TYPE_INTEGER) {
        return false;
    }
    /* The average of integers may be an integer. */
    write_form(writer, aggregate->distinct ? "AVG(DISTINCT @ * 1.0)" : "AVG(@ * 1.0)",
               aggregate->args.items[0]);
    return true;
}

const Spelling standard_spelling = {
    .exact_form = exact_form,
    .test_against_constant = test_against_constant,
    .write_string = write_safe_string,
    .write_literal = write_literal,
    .write_aggregate = write_aggregate,
    .type_names = {"VARCHAR(4000)", "INTEGER", "DECIMAL(38, 0)", "DECIMAL(38, 12)", "DOUBLE PRECISION",
                   "DATE", "TIME", "TIMESTAMP", "TIMESTAMP", "VARBINARY(4000)"},
    .truths = {"0", "1"},
    .cross_join = "CROSS JOIN ",
    .no_limit = "LIMIT 9223372036854775807",
    .nulls = NULLS_ANYWHERE,
    .needs_from = true,
    .most_branches = 250,
};
