/* What the files that write SQL share. Everything is appended to the writer's text.
 *
 * A value is always written in its exact form:
 * - text is equal only to the same code points. In MariaDB it is utf8mb4_nopad_bin, and in SQLite BINARY.
 *   In PostgreSQL it has some deterministic collation, so whatever orders it or folds its case must name one;
 * - a boolean is TRUE, FALSE or NULL, which are 1 and 0 in SQLite, MariaDB and standard SQL;
 * - in SQLite, dates and times are text in their canonical XSD form.
 */
#ifndef EMIT_WRITER_H
#define EMIT_WRITER_H

#include "plan/plan.h"

typedef struct Statement Statement;
typedef struct Steps Steps;

typedef struct Writer {
    Planner *planner;
    const Dialect *dialect;
    Text text;
    Statement *statement;
    Steps *steps; /* inside a call */
} Writer;

static inline void write_sql(Writer *writer, const char *sql)
{
    text_add(&writer->text, sql);
}

/* A value where commas, brackets or keywords set it apart, such as a function's argument. */
void write_value(Writer *writer, const Expr *value);

/* A value next to any operator: in parentheses, if it needs them. */
void write_operand(Writer *writer, const Expr *value);

/* A boolean after WHEN, where NULL does as well as FALSE. It may be an AND or an OR. */
void write_condition(Writer *writer, const Expr *condition);

/* A literal that is safe whatever the session makes of backslashes. It is an operand. */
void write_string(Writer *writer, const char *string);

/* The value with that canonical form, or a NULL of the type if there is none. It is an operand. */
void write_constant(Writer *writer, ValueType type, const char *canonical);

/* What follows AS in a CAST to the type. */
const char *cast_type_name(const Writer *writer, ValueType type);

/* Spells an EXPR_CALL as an operand, in the exact form of its type: in parentheses, if it ends up as an
 * operator. Fails with HYC00 if the backend cannot compute it. */
void write_call(Writer *writer, const Expr *call);

#endif
