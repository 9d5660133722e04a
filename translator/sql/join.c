/* SQL's joins as blocks. */
#include "plan/walk.h"
#include "sql/scope.h"

/* A column that USING or NATURAL shares, by its place in each side's fields. */
typedef struct Shared {
    size_t left, right;
} Shared;

typedef VECTOR(Shared) SharedColumns;

static size_t find_shared(const JoinRules *rules, const SqlFrom *join, Fields fields, Identifier name)
{
    SqlScope scope = {rules->planner, rules->text, fields};
    SqlValue column = {.kind = SYNTAX_COLUMN, .start = join->start, .name = name};
    const Field *field = sql_scope_find(&scope, &column);
    if (!field) {
        sql_scope_miss(&scope, &column);
    }
    return (size_t)(field - fields.items);
}

static SharedColumns shared_columns(const JoinRules *rules, const SqlFrom *join, Fields left, Fields right)
{
    Job *job = rules->planner->job;
    Identifiers names = join->shared;
    SqlScope right_scope = {rules->planner, rules->text, right};
    FOR_EACH (field, left) {
        SqlValue column = {.start = join->start, .name = {field.name, rules->text->dialect != NULL}};
        if (join->natural && !field.merged && sql_scope_find(&right_scope, &column)) {
            PUSH(job, names, column.name);
        }
    }
    SharedColumns shared = {0};
    FOR_EACH (name, names) {
        PUSH(job, shared,
             (Shared){find_shared(rules, join, left, name), find_shared(rules, join, right, name)});
    }
    return shared;
}

static Fields concatenate(Job *job, Fields first, Fields second)
{
    Fields fields = CLONE(job, first);
    PUSH_ALL(job, fields, second);
    return fields;
}

/* A column is NULL on a row without a match; any other expression has to be made so. */
static void left_join(Planner *planner, Block *block, Rowset *optional, const Expr *condition)
{
    const Expr *matched = block_left_join(planner, block, &optional->block, condition);
    for (size_t i = 0; i < optional->fields.count; i++) {
        const Expr **value = &optional->fields.items[i].value;
        if ((*value)->kind != EXPR_COLUMN) {
            *value = expr_if(planner, matched, *value, NULL);
        }
    }
}

static void output_fields(Planner *planner, Select *select, Fields fields)
{
    FOR_EACH (field, fields) {
        PUSH(planner->job, select->outputs, field.value);
    }
}

static void read_fields(Planner *planner, Fields fields, const Relation *relation, size_t first)
{
    for (size_t i = 0; i < fields.count; i++) {
        fields.items[i].value = expr_column(planner, relation, first + i);
    }
}

/* The left join, and with it the rows of the right that match nothing. */
static Block full_join(Planner *planner, Rowset *left, Rowset *right, const Expr *condition)
{
    Cloner cloner = {.planner = planner};
    Select *match = select_new(planner);
    Select *unmatched = select_new(planner);
    match->block = clone_block(&cloner, &left->block);
    unmatched->block = clone_block(&cloner, &right->block);
    block_filter(planner, &match->block, clone_expr(&cloner, condition));
    block_filter(planner, &unmatched->block, expr_not(planner, expr_exists(planner, match)));
    FOR_EACH (field, left->fields) {
        PUSH(planner->job, unmatched->outputs, expr_null(planner, field.value->type));
    }
    FOR_EACH (field, right->fields) {
        PUSH(planner->job, unmatched->outputs, clone_expr(&cloner, field.value));
    }

    Select *joined = select_new(planner);
    joined->block = left->block;
    left_join(planner, &joined->block, right, condition);
    output_fields(planner, joined, left->fields);
    output_fields(planner, joined, right->fields);

    Selects branches = {0};
    PUSH(planner->job, branches, joined);
    PUSH(planner->job, branches, unmatched);
    const Relation *relation = relation_union(planner, branches);
    read_fields(planner, left->fields, relation, 0);
    read_fields(planner, right->fields, relation, left->fields.count);
    Block block = {0};
    PUSH(planner->job, block.inputs, relation);
    return block;
}

static Block join_blocks(Planner *planner, JoinKind kind, Rowset *left, Rowset *right, const Expr *condition)
{
    switch (kind) {
    case JOIN_INNER:
        block_join(planner, &left->block, &right->block);
        block_filter(planner, &left->block, condition);
        return left->block;
    case JOIN_LEFT:
        left_join(planner, &left->block, right, condition);
        return left->block;
    case JOIN_RIGHT:
        left_join(planner, &right->block, left, condition);
        return right->block;
    default:
        return full_join(planner, left, right, condition);
    }
}

/* The one column that stands for a shared pair. */
static Field merge(const JoinRules *rules, const SqlFrom *join, Field *left, Field *right)
{
    Field field = {.name = left->name, .value = join->join == JOIN_RIGHT ? right->value : left->value};
    if (join->join == JOIN_FULL) {
        rules->equal(rules->context, join, left->value, right->value, &field.value);
    }
    left->merged = true;
    right->merged = true;
    return field;
}

Rowset sql_join(const JoinRules *rules, const SqlFrom *join, Rowset left, Rowset right)
{
    Planner *planner = rules->planner;
    Job *job = planner->job;
    SharedColumns shared = shared_columns(rules, join, left.fields, right.fields);
    const Expr *condition =
        join->on ? rules->condition(rules->context, concatenate(job, left.fields, right.fields), join->on)
                 : expr_boolean(planner, true);
    FOR_EACH (column, shared) {
        const Expr *either = NULL;
        condition = expr_and(planner, condition,
                             rules->equal(rules->context, join, left.fields.items[column.left].value,
                                          right.fields.items[column.right].value, &either));
    }
    Rowset joined = {.block = join_blocks(planner, join->join, &left, &right, condition)};
    FOR_EACH (column, shared) {
        PUSH(job, joined.fields,
             merge(rules, join, &left.fields.items[column.left], &right.fields.items[column.right]));
    }
    PUSH_ALL(job, joined.fields, left.fields);
    PUSH_ALL(job, joined.fields, right.fields);
    return joined;
}

const Expr *sql_compare(Planner *planner, SyntaxKind comparison, const Expr *first, const Expr *second)
{
    switch (comparison) {
    case SYNTAX_EQUAL:
        return expr_equal(planner, first, second);
    case SYNTAX_NOT_EQUAL:
        return expr_not(planner, expr_equal(planner, first, second));
    case SYNTAX_LESS:
        return expr_less(planner, first, second);
    case SYNTAX_LESS_EQUAL:
        return expr_less_equal(planner, first, second);
    case SYNTAX_GREATER:
        return expr_less(planner, second, first);
    default:
        return expr_less_equal(planner, second, first);
    }
}
