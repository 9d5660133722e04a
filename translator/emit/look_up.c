/* A look-up by keys, with the keys apart: PostgreSQL then plans it once for all of them. */
#include "emit/emit.h"

#include <string.h>

enum { MOST_KEYS = 16, DIGITS_IN_64_BITS = 18 };

/* The constant, if the condition sets a column that has no exact form equal to one. */
static const Expr *key_of(const Expr *condition)
{
    if (condition->kind != EXPR_EQUAL) {
        return NULL;
    }
    const Expr *column = condition->args.items[0];
    const Expr *key = condition->args.items[1];
    bool is_plain = column->kind == EXPR_COLUMN && column->column &&
                    column->column->storage == STORED_PLAIN && key->kind == EXPR_CONSTANT &&
                    key->type == column->type;
    return is_plain && (key->type == TYPE_TEXT ||
                        (key->type == TYPE_INTEGER && strlen(key->text) <= DIGITS_IN_64_BITS))
               ? key
               : NULL;
}

static const Expr *equals_marker(Planner *planner, const Expr *column, size_t number)
{
    Job *job = planner->job;
    Text marker = {.job = job};
    text_add_format(&marker, " = $%zu::%s", number, column->type == TYPE_TEXT ? "text" : "bigint");
    const char *pieces[] = {"", text_string(&marker)};
    Native *native = NEW(job, Native);
    *native = (Native){job_copy(job, pieces, COUNT_OF(pieces), sizeof *pieces), .strict = true};
    return expr_native(planner, native, NULL, EXPRS(column));
}

const char *emit_look_up(Planner *planner, const Select *select, Strings *keys)
{
    if (planner->dialect->kind != DIALECT_POSTGRES || !select->is_look_up) {
        return NULL;
    }
    Select *open = select_copy(planner, select);
    FOR_EACH (condition, select->block.conditions) {
        const Expr *key = keys->count < MOST_KEYS ? key_of(condition) : NULL;
        if (key) {
            PUSH(planner->job, *keys, key->text);
            open->block.conditions.items[condition_at] =
                equals_marker(planner, condition->args.items[0], keys->count);
        }
    }
    return keys->count > 0 ? emit_sql(planner, open) : NULL;
}
