/* GROUP BY and aggregates. The groups are a derived relation, whose columns later clauses read. */
#include "plan/walk.h"
#include "tables/coerce.h"

#include <string.h>

struct Grouping {
    const Relation *relation;
    const Block *members; /* while the aggregates are being collected */
    SqlValues key_syntax; /* NULL for a key that came from a * */
    Exprs outputs;        /* the keys, then the aggregates */
    Map aggregates;       /* a call -> its EXPR_AGGREGATE */
};

static const char *const AGGREGATE_NAMES[] = {[AGGREGATE_COUNT] = "count",
                                              [AGGREGATE_SUM] = "sum",
                                              [AGGREGATE_AVG] = "avg",
                                              [AGGREGATE_MIN] = "min",
                                              [AGGREGATE_MAX] = "max"};

static size_t aggregate_named(const char *name)
{
    size_t aggregate = 0;
    while (aggregate < COUNT_OF(AGGREGATE_NAMES) && !string_equal(name, AGGREGATE_NAMES[aggregate])) {
        aggregate++;
    }
    return aggregate;
}

bool is_aggregate_call(const SqlValue *value)
{
    return value->kind == SYNTAX_CALL && aggregate_named(value->text) < COUNT_OF(AGGREGATE_NAMES);
}

static const Expr *bind_aggregate(const Level *level, const SqlValue *call)
{
    Aggregate aggregate = (Aggregate)aggregate_named(call->text);
    if (call->operands.count > 1 || (call->operands.count == 0 && aggregate != AGGREGATE_COUNT)) {
        BIND_FAIL(level, call, STATE_SYNTAX, "%s takes one argument", call->text);
    }
    const Expr *argument =
        call->operands.count > 0 ? bind_value(level, call->operands.items[0], TYPE_DOUBLE) : NULL;
    if (aggregate == AGGREGATE_SUM || aggregate == AGGREGATE_AVG) {
        argument = coerce_number(level, call, argument);
    } else if (aggregate == AGGREGATE_COUNT && argument && argument->kind == EXPR_CONSTANT &&
               !call->distinct) {
        argument = NULL;
    }
    return expr_aggregate(level->planner, aggregate, call->distinct, argument, NULL);
}

static size_t output_index(const Grouping *grouping, const Expr *value)
{
    size_t index = 0;
    while (index < grouping->outputs.count && grouping->outputs.items[index] != value) {
        index++;
    }
    return index;
}

/* SQL gives such an aggregate to the enclosing query, which it turns into a grouped one. */
static _Noreturn void fail_for_outer_aggregate(const Level *level, const SqlValue *call)
{
    BIND_FAIL(level, call, STATE_UNSUPPORTED,
              "%s of an enclosing query's columns alone is not supported in a subquery", call->text);
}

static bool has_column(const Level *level, const SqlValue *column)
{
    SqlScope scope = level_scope(level);
    return sql_scope_find(&scope, column) != NULL;
}

/* False if the value names anything else, or has a subquery. */
static bool count_outer_columns(const Level *level, const SqlValue *value, size_t *count)
{
    job_step(level->planner->job);
    if (value->kind == SYNTAX_COLUMN) {
        const Level *holder = level;
        while (holder && !has_column(holder, value) && !level_alias(holder, value)) {
            holder = holder->outer;
        }
        ++*count;
        return holder && holder != level;
    }
    bool all_outer = !value->query;
    FOR_EACH (operand, value->operands) {
        all_outer = all_outer && count_outer_columns(level, operand, count);
    }
    return all_outer;
}

void refuse_outer_aggregate(const Level *level, const SqlValue *call)
{
    size_t count = 0;
    if (level->outer && count_outer_columns(level, call, &count) && count > 0) {
        fail_for_outer_aggregate(level, call);
    }
}

/* What a subquery in the argument reads shows only once it is bound. */
static bool reads_only_outer_columns(const Level *level, const Grouping *grouping, const Expr *aggregate)
{
    return level->outer && expr_free_leaves(level->planner, aggregate).count > 0 &&
           !expr_reads_block(level->planner, aggregate, grouping->members);
}

static void collect_aggregates(const Level *level, Grouping *grouping, const SqlValue *value)
{
    Job *job = level->planner->job;
    job_step(job);
    if (!is_aggregate_call(value)) {
        FOR_EACH (operand, value->operands) {
            collect_aggregates(level, grouping, operand);
        }
        return;
    }
    refuse_outer_aggregate(level, value);
    const Expr *aggregate = bind_aggregate(level, value);
    if (reads_only_outer_columns(level, grouping, aggregate)) {
        fail_for_outer_aggregate(level, value);
    }
    map_put_address(job, &grouping->aggregates, value, aggregate);
    if (output_index(grouping, aggregate) == grouping->outputs.count) {
        PUSH(job, grouping->outputs, aggregate);
    }
}

static void add_key(const Level *level, Grouping *grouping, const SqlValue *key, SelectItems items)
{
    size_t ordinal = bind_ordinal(level, key, items.count);
    const SqlValue *aliased = level_alias(level, key);
    const SqlValue *syntax = aliased ? aliased : key;
    syntax = ordinal < items.count ? items.items[ordinal].syntax : syntax;
    PUSH(level->planner->job, grouping->key_syntax, syntax);
    PUSH(level->planner->job, grouping->outputs,
         syntax ? bind_value(level, syntax, TYPE_TEXT) : items.items[ordinal].value);
}

const Grouping *bind_grouping(const Level *level, const SqlQuery *query, SelectItems items, Block *block)
{
    Planner *planner = level->planner;
    Grouping *grouping = NEW(planner->job, Grouping);
    grouping->members = block;
    FOR_EACH (key, query->groups) {
        add_key(level, grouping, key, items);
    }
    FOR_EACH (output, query->outputs) {
        collect_aggregates(level, grouping, output.value);
    }
    FOR_EACH (key, query->order) {
        collect_aggregates(level, grouping, key.value);
    }
    if (query->having) {
        collect_aggregates(level, grouping, query->having);
    }
    if (grouping->outputs.count == 0 && !query->having) {
        return NULL;
    }
    if (grouping->outputs.count == 0) {
        PUSH(planner->job, grouping->outputs, expr_aggregate(planner, AGGREGATE_COUNT, false, NULL, NULL));
    }
    Select *groups = select_new(planner);
    groups->block = *block;
    groups->mode = query->groups.count > 0 ? SELECT_GROUPS : SELECT_TOTAL;
    groups->outputs = grouping->outputs;
    grouping->relation = relation_select(planner, groups);
    *block = (Block){0};
    PUSH(planner->job, block->inputs, grouping->relation);
    return grouping;
}

/* Tools repeat a key's expression, markers and all, and then bind the same values to both. */
static bool same_parameter(const Level *level, const SqlValue *left, const SqlValue *right)
{
    const Parameter *first = &level->binder->unfolding->parameters[left->parameter];
    const Parameter *second = &level->binder->unfolding->parameters[right->parameter];
    return !first->known || (first->type == second->type && string_equal(first->text, second->text));
}

static bool same_query(const SqlText *text, const SqlQuery *left, const SqlQuery *right)
{
    if (left == right || !left || !right) {
        return left == right;
    }
    size_t length = left->end - left->start;
    return length == right->end - right->start &&
           memcmp(text->bytes + left->start, text->bytes + right->start, length) == 0;
}

static bool same_column(const Level *level, const SqlValue *left, const SqlValue *right)
{
    SqlScope scope = level_scope(level);
    const Field *field = sql_scope_find(&scope, left);
    return field == sql_scope_find(&scope, right) &&
           (field || (string_equal(left->name.text, right->name.text) &&
                      string_equal(left->qualifier.text, right->qualifier.text)));
}

static bool same_syntax(const Level *level, const SqlValue *left, const SqlValue *right)
{
    job_step(level->planner->job);
    if (left->kind != right->kind || left->operands.count != right->operands.count) {
        return false;
    }
    if (left->kind == SYNTAX_COLUMN) {
        return same_column(level, left, right);
    }
    if (left->kind == SYNTAX_PARAMETER) {
        return same_parameter(level, left, right);
    }
    bool same = left->type == right->type && string_equal(left->text, right->text) &&
                string_equal(left->unit, right->unit) && left->comparison == right->comparison &&
                left->negated == right->negated && left->escaped == right->escaped &&
                same_query(level->binder->text, left->query, right->query);
    for (size_t i = 0; same && i < left->operands.count; i++) {
        same = same_syntax(level, left->operands.items[i], right->operands.items[i]);
    }
    return same;
}

/* An output's markers are never bound when a key stands for it, so they take the types of the key's. */
static void suggest_types(const Level *level, const SqlValue *value, const SqlValue *key)
{
    Parameter *parameters = level->binder->unfolding->parameters;
    job_step(level->planner->job);
    if (value->kind == SYNTAX_PARAMETER) {
        parameters[value->parameter].type = parameters[key->parameter].type;
    }
    FOR_EACH (operand, value->operands) {
        suggest_types(level, operand, key->operands.items[operand_at]);
    }
}

const Expr *grouping_find(const Level *level, const SqlValue *value)
{
    const Grouping *grouping = level->grouping;
    if (!grouping || value->kind <= SYNTAX_PARAMETER) {
        return NULL;
    }
    const Expr *aggregate = map_get_address(&grouping->aggregates, value);
    if (aggregate) {
        return expr_column(level->planner, grouping->relation, output_index(grouping, aggregate));
    }
    FOR_EACH (key, grouping->key_syntax) {
        if (key && same_syntax(level, value, key)) {
            suggest_types(level, value, key);
            return expr_column(level->planner, grouping->relation, key_at);
        }
    }
    return NULL;
}

const Expr *grouping_read(const Level *level, const SqlValue *place, const Field *field)
{
    const Grouping *grouping = level->grouping;
    if (!grouping || field->value->kind <= EXPR_CONSTANT) {
        return field->value;
    }
    size_t index = output_index(grouping, field->value);
    if (index == grouping->outputs.count) {
        BIND_FAIL(level, place, STATE_SYNTAX, "the column \"%s\" must be in GROUP BY, or inside an aggregate",
                  field->name);
    }
    return expr_column(level->planner, grouping->relation, index);
}
