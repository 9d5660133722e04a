#include "sql/source_value.h"

#include <string.h>

enum { SAFE_DIGITS = 15 }; /* that every database reads as an exact number */

/* Functions known to give one value for each row, and the same each time: no aggregate, no set, no clock. */
static const char SCALAR_FUNCTIONS[] =
    "ABS ASCII BTRIM CEIL CEILING CHAR_LENGTH CHARACTER_LENGTH CHR COALESCE CONCAT CONCAT_WS DATE_FORMAT "
    "DATE_PART "
    "DATE_TRUNC DAY EXP EXTRACT FLOOR GREATEST HEX IF IFNULL IIF INITCAP INSTR LCASE LEAST LEFT LENGTH LN "
    "LOCATE "
    "LOWER LPAD LTRIM MD5 MOD MONTH NULLIF POSITION POWER PRINTF REGEXP_REPLACE REPLACE REVERSE RIGHT ROUND "
    "RPAD "
    "RTRIM SIGN SPLIT_PART SQRT STRPOS SUBSTR SUBSTRING SUBSTRING_INDEX TO_CHAR TO_DATE TRANSLATE TRIM TRUNC "
    "UCASE UPPER YEAR ";

void source_doubt(Job *job)
{
    job_fail(job, STATE_UNSUPPORTED, "only the database knows what this SQL means");
}

static const Expr *column_value(const SourceReader *reader, const SqlValue *column)
{
    const Field *field = sql_scope_find(&reader->scope, column);
    if (!field) {
        source_doubt(reader->scope.planner->job);
    }
    return field->value;
}

/* A constant, in the type that a comparison gives it. */
static const Expr *constant_value(const SourceReader *reader, const SqlValue *value)
{
    Planner *planner = reader->scope.planner;
    bool negative = value->kind == SYNTAX_NEGATE;
    const SqlValue *literal = negative ? value->operands.items[0] : value;
    if (literal->kind != SYNTAX_LITERAL) {
        return NULL;
    }
    bool is_number = (literal->type == TYPE_INTEGER || literal->type == TYPE_DECIMAL) &&
                     strlen(literal->text) <= SAFE_DIGITS;
    bool is_truth = literal->type == TYPE_BOOLEAN && planner->dialect->kind == DIALECT_POSTGRES;
    if (!is_number && (negative || (literal->type != TYPE_TEXT && !is_truth))) {
        return NULL;
    }
    const char *text = negative ? string_format(planner->job, "-%s", literal->text) : literal->text;
    return expr_constant(planner, literal->type, value_canonical(planner->job, literal->type, text));
}

static const Expr *compared_value(const SourceReader *reader, const SqlValue *value)
{
    return value->kind == SYNTAX_COLUMN ? column_value(reader, value) : constant_value(reader, value);
}

const Expr *source_plain_value(SourceReader *reader, const SqlValue *value)
{
    const Expr *plain = compared_value(reader, value);
    bool may_be_double = plain && plain->kind == EXPR_CONSTANT && plain->type == TYPE_DECIMAL;
    return may_be_double ? NULL : plain;
}

static bool is_strict(SyntaxKind kind)
{
    return kind == SYNTAX_COLUMN || kind == SYNTAX_LITERAL ||
           (kind >= SYNTAX_NOT && kind <= SYNTAX_GREATER_EQUAL) || kind == SYNTAX_LIKE ||
           kind == SYNTAX_ILIKE || kind == SYNTAX_CAST ||
           (kind >= SYNTAX_ADD && kind <= SYNTAX_NEGATE && kind != SYNTAX_CONCAT);
}

/* Appends the columns that the value names, in the order of the text. Returns whether it is strict in them.
 */
static bool collect_columns(const SourceReader *reader, const SqlValue *value, SqlValues *columns)
{
    Job *job = reader->scope.planner->job;
    const SqlText *text = reader->scope.text;
    job_step(job);
    if (value->query || value->kind == SYNTAX_STAR || value->kind == SYNTAX_PARAMETER ||
        (value->kind == SYNTAX_CALL &&
         !sql_lexeme_among(text, sql_lex(text, value->start), SCALAR_FUNCTIONS))) {
        source_doubt(job);
    }
    if (value->kind == SYNTAX_COLUMN) {
        if (columns->count > 0 && LAST(*columns)->start > value->start) {
            source_doubt(job);
        }
        PUSH(job, *columns, value);
    }
    bool strict = is_strict(value->kind);
    FOR_EACH (operand, value->operands) {
        strict = collect_columns(reader, operand, columns) && strict;
    }
    return strict;
}

/* A derived relation's columns, which have no names, hold exact forms: the type or collation may be lost. */
static bool is_database_value(const Expr *value)
{
    return value->column && *value->column->name;
}

const Expr *source_native_value(SourceReader *reader, const SqlValue *value, const Column *result)
{
    Job *job = reader->scope.planner->job;
    SqlValues columns = {0};
    Native *native = NEW(job, Native);
    native->strict = collect_columns(reader, value, &columns);
    Strings pieces = {0};
    Exprs args = {0};
    size_t offset = value->start;
    FOR_EACH (column, columns) {
        PUSH(job, pieces, sql_without_comments(job, reader->scope.text, offset, column->start));
        PUSH(job, args, column_value(reader, column));
        if (!is_database_value(LAST(args))) {
            source_doubt(job);
        }
        offset = column->end;
    }
    PUSH(job, pieces, sql_without_comments(job, reader->scope.text, offset, value->end));
    native->pieces = pieces.items;
    reader->has_native = true;
    return expr_native(reader->scope.planner, native, result, args);
}

bool source_is_exact(const Expr *value)
{
    if (value->kind == EXPR_COLUMN && is_database_value(value)) {
        return columns_compare_exactly(value->column, value->column);
    }
    return value->kind == EXPR_CONSTANT && value->type != TYPE_TEXT;
}

static bool is_plain_column(const Expr *value)
{
    return value->kind == EXPR_COLUMN && is_database_value(value) && value->column->storage == STORED_PLAIN;
}

static bool is_exact_number(const Expr *value)
{
    return value->type == TYPE_INTEGER || value->type == TYPE_DECIMAL;
}

/* Only numbers and dates are, and not the strays among them, to which plans give no order. */
static bool is_ordered_alike(const Expr *value)
{
    return value->type != TYPE_TEXT && value->type != TYPE_BINARY && !value->may_stray;
}

/* Whether the plan's comparison of the two is the database's. */
static bool compare_alike(const Expr *left, const Expr *right, bool ordered)
{
    if (!left || !right || (ordered && !(is_ordered_alike(left) && is_ordered_alike(right)))) {
        return false;
    }
    if (left->kind == EXPR_CONSTANT || right->kind == EXPR_CONSTANT) {
        const Expr *other = left->kind == EXPR_CONSTANT ? right : left;
        return (is_plain_column(other) || (other->kind == EXPR_CONSTANT && other->type != TYPE_TEXT)) &&
               (left->type == right->type || (is_exact_number(left) && is_exact_number(right)));
    }
    return source_is_exact(left) && source_is_exact(right) &&
           columns_compare_exactly(left->column, right->column);
}

const Expr *source_equal(SourceReader *reader, const Expr *left, const Expr *right)
{
    if (compare_alike(left, right, false)) {
        return expr_equal(reader->scope.planner, left, right);
    }
    if (!is_database_value(left) || !is_database_value(right)) {
        source_doubt(reader->scope.planner->job);
    }
    reader->has_native = reader->has_native || !columns_compare_alike(left->column, right->column);
    return expr_native_equal(reader->scope.planner, left, right);
}

/* NULL unless the comparison is one that plans can see through. */
static const Expr *plain_comparison(SourceReader *reader, SyntaxKind kind, const SqlValue *first,
                                    const SqlValue *second)
{
    Planner *planner = reader->scope.planner;
    const Expr *left = compared_value(reader, first);
    const Expr *right = compared_value(reader, second);
    if (kind == SYNTAX_EQUAL && first->kind == SYNTAX_COLUMN && second->kind == SYNTAX_COLUMN) {
        return source_equal(reader, left, right);
    }
    if (!compare_alike(left, right, kind != SYNTAX_EQUAL && kind != SYNTAX_NOT_EQUAL)) {
        return NULL;
    }
    return sql_compare(planner, kind, left, right);
}

static const Expr *plain_between(SourceReader *reader, const SqlValue *const *operands)
{
    const Expr *low = plain_comparison(reader, SYNTAX_GREATER_EQUAL, operands[0], operands[1]);
    const Expr *high = plain_comparison(reader, SYNTAX_LESS_EQUAL, operands[0], operands[2]);
    return low && high ? expr_and(reader->scope.planner, low, high) : NULL;
}

static const Expr *plain_in(const SourceReader *reader, SqlValues operands)
{
    const Expr *value = compared_value(reader, operands.items[0]);
    Exprs constants = {0};
    for (size_t i = 1; i < operands.count; i++) {
        const Expr *constant = constant_value(reader, operands.items[i]);
        if (!value || !constant || !compare_alike(value, constant, false) || value->type != constant->type) {
            return NULL;
        }
        PUSH(reader->scope.planner->job, constants, constant);
    }
    return expr_in(reader->scope.planner, value, constants);
}

/* MariaDB's IS NULL also finds zero dates, and the exact form of a date or a flag may be NULL where the
 * stored value is not. */
static const Expr *plain_is_null(const SourceReader *reader, const SqlValue *operand)
{
    const Expr *value = compared_value(reader, operand);
    bool is_loose =
        value && (value->type == TYPE_BOOLEAN || (value->type >= TYPE_DATE && value->type <= TYPE_INSTANT));
    if (!value || (is_loose && reader->scope.planner->dialect->kind != DIALECT_POSTGRES)) {
        return NULL;
    }
    return expr_is_null(reader->scope.planner, value);
}

static const Expr *plain_condition(SourceReader *reader, const SqlValue *condition)
{
    SqlValues operands = condition->operands;
    if (condition->kind >= SYNTAX_EQUAL && condition->kind <= SYNTAX_GREATER_EQUAL) {
        return plain_comparison(reader, condition->kind, operands.items[0], operands.items[1]);
    }
    switch (condition->kind) {
    case SYNTAX_BETWEEN:
        return plain_between(reader, operands.items);
    case SYNTAX_IN:
        return plain_in(reader, operands);
    case SYNTAX_IS_NULL:
        return plain_is_null(reader, operands.items[0]);
    default: {
        const Expr *value = compared_value(reader, condition);
        return value && value->type == TYPE_BOOLEAN && source_is_exact(value) ? value : NULL;
    }
    }
}

const Expr *source_condition(SourceReader *reader, const SqlValue *condition)
{
    Planner *planner = reader->scope.planner;
    job_step(planner->job);
    if (condition->kind == SYNTAX_NOT) {
        return expr_not(planner, source_condition(reader, condition->operands.items[0]));
    }
    if (condition->kind == SYNTAX_AND || condition->kind == SYNTAX_OR) {
        Exprs parts = {0};
        FOR_EACH (operand, condition->operands) {
            PUSH(planner->job, parts, source_condition(reader, operand));
        }
        return condition->kind == SYNTAX_AND ? expr_all(planner, parts) : expr_any(planner, parts);
    }
    const Expr *plain = plain_condition(reader, condition);
    if (!plain) {
        return source_native_value(reader, condition, NULL);
    }
    return condition->negated ? expr_not(planner, plain) : plain;
}
