#include "emit/functions/steps.h"

#include <string.h>

enum { MOST_REPEATED_BYTES = 600, DEEPEST_IN_SQLITE = 7 };

struct Steps {
    Text definitions;
    Map names; /* by expression */
};

const char *take_written(Writer *writer, size_t start)
{
    const char *sql =
        string_slice(writer->planner->job, writer->text.bytes + start, writer->text.length - start);
    writer->text.length = start;
    writer->text.bytes[start] = '\0';
    return sql;
}

void write_with_steps(Writer *writer, const Expr *call, void (*write)(Writer *, const Expr *))
{
    DialectKind dialect = writer->dialect->kind;
    if (writer->steps || (dialect != DIALECT_POSTGRES && dialect != DIALECT_SQLITE)) {
        write(writer, call);
        return;
    }
    Steps *steps = NEW(writer->planner->job, Steps);
    steps->definitions.job = writer->planner->job;
    size_t start = writer->text.length;
    writer->steps = steps;
    write(writer, call);
    writer->steps = NULL;
    if (steps->names.count > 0) {
        const char *result = take_written(writer, start);
        text_add_format(&writer->text, "(WITH %s SELECT %s FROM sparql_step%zu)",
                        text_string(&steps->definitions), result, steps->names.count);
    }
}

/* Roughly: brackets and words inside strings count too. */
static size_t depth_of(const char *sql)
{
    size_t depth = 0;
    size_t deepest = 0;
    for (; *sql; sql++) {
        if (*sql == '(' || (*sql == 'C' && string_starts_with(sql, "CASE "))) {
            deepest = ++depth > deepest ? depth : deepest;
        } else if (depth > 0 && (*sql == ')' || (*sql == 'E' && string_starts_with(sql, "END")))) {
            depth--;
        }
    }
    return deepest;
}

/* The OFFSET keeps the database from putting the copies back. */
static const char *add_step(Job *job, Steps *steps, const Expr *argument, const char *sql)
{
    size_t number = steps->names.count + 1;
    const char *name = string_format(job, "sparql_value%zu", number);
    const char *from = number > 1 ? string_format(job, ", * FROM sparql_step%zu", number - 1) : "";
    text_add_format(&steps->definitions, "%ssparql_step%zu AS (SELECT %s AS %s%s LIMIT 1 OFFSET 0)",
                    number > 1 ? ", " : "", number, sql, name, from);
    map_put_address(job, &steps->names, argument, name);
    return name;
}

const char *spell_argument(Writer *writer, const Expr *argument, size_t uses)
{
    Steps *steps = writer->steps;
    const char *name = steps ? map_get_address(&steps->names, argument) : NULL;
    if (name) {
        return name;
    }
    size_t start = writer->text.length;
    writer->steps = argument->has_subquery ? NULL : steps; /* calls in there read other tables */
    write_operand(writer, argument);
    writer->steps = steps;
    const char *sql = take_written(writer, start);

    /* A step that read no column would give a volatile value only once for the whole statement. */
    if (!steps || argument->args.count == 0 || argument->is_volatile) {
        return sql;
    }
    bool is_deep = writer->dialect->kind == DIALECT_SQLITE && depth_of(sql) > DEEPEST_IN_SQLITE;
    return is_deep || (uses - 1) * strlen(sql) > MOST_REPEATED_BYTES
               ? add_step(writer->planner->job, steps, argument, sql)
               : sql;
}

const Expr *already_spelt(Planner *planner, const char *sql, ValueType type)
{
    Native *native = NEW(planner->job, Native);
    Column *column = NEW(planner->job, Column);
    native->pieces = job_copy(planner->job, &sql, 1, sizeof sql);
    *column = (Column){.name = "", .type = type, .scale = -1};
    return expr_native(planner, native, column, (Exprs){0});
}
