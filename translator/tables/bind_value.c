/* Columns, constants, markers and CASE, and the way in to every other kind of expression. */
#include "tables/coerce.h"

const SqlValue *level_alias(const Level *level, const SqlValue *column)
{
    SqlScope scope = level_scope(level);
    if (!level->aliases || column->kind != SYNTAX_COLUMN || column->qualifier.text ||
        sql_scope_find(&scope, column)) {
        return NULL;
    }
    FOR_EACH (output, level->aliases->outputs) {
        if (sql_name_match(scope.text, column->name, output.alias.text)) {
            return output.value;
        }
    }
    return NULL;
}

static bool has_table(const Level *level, Identifier qualifier)
{
    FOR_EACH (field, level->fields) {
        if (qualifier.text && sql_name_match(level->binder->text, qualifier, field.table)) {
            return true;
        }
    }
    return false;
}

static const Expr *bind_column(const Level *level, const SqlValue *column, ValueType suggested)
{
    const SqlValue *aliased = level_alias(level, column);
    if (aliased) {
        Level without_aliases = *level;
        without_aliases.aliases = NULL;
        return bind_value(&without_aliases, aliased, suggested);
    }
    SqlScope blamed = level_scope(level);
    for (const Level *holder = level; holder; holder = holder->outer) {
        SqlScope scope = level_scope(holder);
        const Field *field = sql_scope_find(&scope, column);
        if (field) {
            return grouping_read(holder, column, field);
        }
        if (has_table(holder, column->qualifier)) {
            blamed = scope;
            break;
        }
    }
    sql_scope_miss(&blamed, column);
}

static const Expr *bind_literal(const Level *level, const SqlValue *literal)
{
    const char *canonical = value_canonical(level->planner->job, literal->type, literal->text);
    if (canonical) {
        return expr_constant(level->planner, literal->type, canonical);
    }
    return coerce_to(level, literal, expr_text(level->planner, literal->text), literal->type);
}

/* Before it has a value, a marker must not fold away as a NULL would: the plan describes the result. */
static const Expr *bind_parameter(const Level *level, const SqlValue *marker, ValueType suggested)
{
    static const char *const pieces[] = {"?"};
    Planner *planner = level->planner;
    Parameter *parameter = &level->binder->unfolding->parameters[marker->parameter];
    if (parameter->known) {
        return parameter->text ? expr_constant(planner, parameter->type, parameter->text)
                               : expr_null(planner, suggested);
    }
    parameter->type = suggested;
    Native *native = NEW(planner->job, Native);
    native->pieces = pieces;
    Column *column = NEW(planner->job, Column);
    *column = (Column){.name = "?", .type = suggested, .type_name = "", .scale = -1};
    return expr_native(planner, native, column, (Exprs){0});
}

Exprs bind_together(const Level *level, SqlValues values, ValueType suggested)
{
    Exprs bound = {NEW_ARRAY(level->planner->job, const Expr *, values.count), values.count, values.count};
    bool is_settled = false;
    FOR_EACH (value, values) {
        if (value->kind != SYNTAX_PARAMETER && value->kind != SYNTAX_NULL) {
            bound.items[value_at] = bind_value(level, value, suggested);
            suggested = is_settled ? suggested : bound.items[value_at]->type;
            is_settled = true;
        }
    }
    FOR_EACH (value, values) {
        if (!bound.items[value_at]) {
            bound.items[value_at] = bind_value(level, value, suggested);
        }
    }
    return bound;
}

static const Expr *bind_case(const Level *level, const SqlValue *choice, ValueType suggested)
{
    Job *job = level->planner->job;
    bool has_subject = choice->kind == SYNTAX_CASE_OF;
    const Expr *subject = has_subject ? bind_value(level, choice->operands.items[0], TYPE_TEXT) : NULL;
    Exprs conditions = {0};
    SqlValues outcomes = {0};
    for (size_t i = has_subject; i + 1 < choice->operands.count; i += 2) {
        const SqlValue *when = choice->operands.items[i];
        PUSH(job, conditions,
             subject
                 ? coerce_compare(level, when, SYNTAX_EQUAL, subject, bind_value(level, when, subject->type))
                 : bind_filter(level, when, true));
        PUSH(job, outcomes, choice->operands.items[i + 1]);
    }
    PUSH(job, outcomes, LAST(choice->operands));
    Exprs results = bind_together(level, outcomes, suggested);
    coerce_alike(level, choice, results);
    Exprs arms = {0};
    FOR_EACH (condition, conditions) {
        PUSH(job, arms, condition);
        PUSH(job, arms, results.items[condition_at]);
    }
    PUSH(job, arms, LAST(results));
    return expr_case(level->planner, arms);
}

const Expr *bind_value(const Level *level, const SqlValue *value, ValueType suggested)
{
    job_step(level->planner->job);
    const Expr *grouped = grouping_find(level, value);
    if (grouped) {
        return grouped;
    }
    if (value->kind >= SYNTAX_OR && value->kind <= SYNTAX_EXISTS) {
        return bind_condition(level, value);
    }
    switch (value->kind) {
    case SYNTAX_COLUMN:
        return bind_column(level, value, suggested);
    case SYNTAX_NULL:
        return expr_null(level->planner, suggested);
    case SYNTAX_LITERAL:
        return bind_literal(level, value);
    case SYNTAX_PARAMETER:
        return bind_parameter(level, value, suggested);
    case SYNTAX_SUBQUERY:
        return bind_scalar_query(level, value);
    case SYNTAX_CASE:
    case SYNTAX_CASE_OF:
        return bind_case(level, value, suggested);
    case SYNTAX_CAST:
        return bind_cast(level, value);
    case SYNTAX_CALL:
        return bind_call(level, value);
    case SYNTAX_STAR:
        BIND_FAIL(level, value, STATE_SYNTAX, "expected an expression, found '*'");
    case SYNTAX_INTERVAL:
        BIND_FAIL(level, value, STATE_UNSUPPORTED,
                  "an interval is supported only where it is added to a date or taken from one");
    default:
        return bind_arithmetic(level, value);
    }
}
