/* Whole statements, WITH, set operations and slices. */
#include "base/utf8.h"
#include "tables/coerce.h"

#include <stdlib.h>

/* Gives each column one type in all the branches. */
static void align_branches(const Level *level, const SqlQuery *query, Select *const *branches)
{
    Job *job = level->planner->job;
    size_t width = branches[0]->outputs.count;
    FOR_EACH (operand, query->operands) {
        if (branches[operand_at]->outputs.count != width) {
            BIND_FAIL(level, operand, STATE_SYNTAX, "expected %zu columns, as in the first query, found %zu",
                      width, branches[operand_at]->outputs.count);
        }
    }
    for (size_t column = 0; column < width; column++) {
        Exprs values = {0};
        for (size_t i = 0; i < query->operands.count; i++) {
            PUSH(job, values, branches[i]->outputs.items[column]);
        }
        coerce_alike(level, &(SqlValue){.start = query->operands.items[1]->start}, values);
        FOR_EACH (value, values) {
            branches[value_at]->outputs.items[column] = value;
        }
    }
}

static Select *select_all_of(Planner *planner, const Relation *relation, size_t width)
{
    Select *select = select_new(planner);
    PUSH(planner->job, select->block.inputs, relation);
    for (size_t i = 0; i < width; i++) {
        PUSH(planner->job, select->outputs, expr_column(planner, relation, i));
    }
    return select;
}

/* The last column numbers the branch that a row came from. INTERSECT keeps the rows that came from all of
 * them, and EXCEPT those that came only from the first. */
static Select *by_origin(Planner *planner, const SqlQuery *query, const Relation *rows)
{
    size_t width = relation_width(rows) - 1;
    bool intersects = query->kind == QUERY_INTERSECT;
    Select *groups = select_all_of(planner, rows, width);
    groups->mode = SELECT_GROUPS;
    PUSH(planner->job, groups->outputs,
         expr_aggregate(planner, intersects ? AGGREGATE_COUNT : AGGREGATE_MAX, intersects,
                        expr_column(planner, rows, width), NULL));
    Select *kept = select_wrap(planner, groups);
    const Expr *wanted = expr_integer(planner, intersects ? (int64_t)query->operands.count : 0);
    block_filter(planner, &kept->block,
                 expr_equal(planner, kept->outputs.items[--kept->outputs.count], wanted));
    return kept;
}

static BoundQuery bind_set_operation(const Level *context, const SqlQuery *query)
{
    Planner *planner = context->planner;
    if (query->kind != QUERY_UNION && !query->distinct) {
        BIND_FAIL(context, query, STATE_UNSUPPORTED, "INTERSECT ALL and EXCEPT ALL are not supported");
    }
    BoundQuery bound = {0};
    Select **branches = NEW_ARRAY(planner->job, Select *, query->operands.count);
    FOR_EACH (operand, query->operands) {
        BoundQuery branch =
            bind_query(context, operand, (Demand){.all_columns = true, .as_set = query->distinct});
        branches[operand_at] = branch.select;
        bound.names = operand_at == 0 ? branch.names : bound.names;
    }
    align_branches(context, query, branches);
    for (size_t i = 0; i < query->operands.count; i++) {
        branches[i]->order.count = select_is_sliced(branches[i]) ? branches[i]->order.count : 0;
        if (query->kind != QUERY_UNION) {
            PUSH(planner->job, branches[i]->outputs, expr_integer(planner, (int64_t)i));
        }
    }
    const Relation *rows =
        relation_union(planner, (Selects){(const Select **)branches, query->operands.count, 0});
    if (query->kind != QUERY_UNION) {
        bound.select = by_origin(planner, query, rows);
        return bound;
    }
    bound.select = select_all_of(planner, rows, bound.names.count);
    bound.select = query->distinct ? select_distinct(planner, bound.select) : bound.select;
    return bound;
}

/* ORDER BY after a set operation or a parenthesis sees only the outputs. */
static void order_outputs(const Level *context, const SqlQuery *query, BoundQuery *bound)
{
    Level level = *context;
    bound->select->order.count = 0;
    FOR_EACH (name, bound->names) {
        PUSH(level.planner->job, level.fields,
             (Field){.name = name, .value = bound->select->outputs.items[name_at]});
    }
    bind_order(&level, query, bound);
}

/* False if there is no count: it is NULL, or a marker that has no value yet. */
static bool bind_count(const Level *context, const SqlValue *syntax, uint64_t *count)
{
    Level level = {.binder = context->binder, .planner = context->planner};
    const Expr *value = coerce_to(&level, syntax, bind_value(&level, syntax, TYPE_INTEGER), TYPE_INTEGER);
    if (value->kind != EXPR_CONSTANT && (value->has_subquery || value->is_volatile)) {
        BIND_FAIL(context, syntax, STATE_UNSUPPORTED,
                  "a number of rows that is not a constant is not supported");
    }
    if (value->kind != EXPR_CONSTANT) {
        return false;
    }
    if (value->text[0] == '-') {
        BIND_FAIL(context, syntax, STATE_SYNTAX, "expected a number of rows, found %s", value->text);
    }
    *count = (uint64_t)strtoll(value->text, NULL, 10);
    return true;
}

static Level with_named_queries(const Level *context, const SqlQuery *query)
{
    Level level = *context;
    FOR_EACH (definition, query->with) {
        NamedQuery *named = NEW(level.planner->job, NamedQuery);
        *named = (NamedQuery){definition, level};
        level.named = named;
    }
    return level;
}

BoundQuery bind_query(const Level *context, const SqlQuery *query, Demand demand)
{
    job_step(context->planner->job);
    Level level = with_named_queries(context, query);
    bool is_sliced = query->limit || query->offset;
    bool is_modified = is_sliced || query->order.count > 0;
    BoundQuery bound;
    if (query->kind == QUERY_SELECT) {
        bound = bind_select(&level, query, demand);
    } else if (query->kind == QUERY_NESTED) {
        bound = bind_query(&level, query->operands.items[0],
                           is_modified ? (Demand){.all_columns = true} : demand);
    } else {
        bound = bind_set_operation(&level, query);
    }
    if (is_modified && select_is_sliced(bound.select)) {
        bound.select = select_in_order(level.planner, bound.select);
    }
    if (query->kind != QUERY_SELECT && query->order.count > 0) {
        order_outputs(&level, query, &bound);
    }
    if (query->limit) {
        bound.select->limited = bind_count(&level, query->limit, &bound.select->limit);
    }
    if (query->offset) {
        bind_count(&level, query->offset, &bound.select->offset);
    }
    return bound;
}

const SqlStatement *tables_parse(Job *job, const char *text, size_t length, const Mapping *mapping,
                                 const char *base_iri, size_t *parameter_count)
{
    SqlText sql = {text, length, NULL};
    size_t valid = utf8_valid_prefix(text, length);
    if (valid < length) {
        sql_fail(job, &sql, valid, STATE_SYNTAX,
                 "expected a character, found a byte that is not valid UTF-8");
    }
    SparqlInput sparql = {.base = base_iri, .prefixes = mapping->prefixes};
    const SqlStatement *statement = sql_parse(job, sql, &sparql);
    *parameter_count = statement->parameter_count;
    return statement;
}

Select *tables_unfold(Unfolding *unfolding, const GraphTables *tables, const SqlStatement *statement,
                      Strings *names)
{
    Job *job = unfolding->planner->job;
    Binder binder = {.unfolding = unfolding, .tables = tables, .text = &statement->text};
    FOR_EACH (name, statement->column_names) {
        map_put(job, &binder.mentioned, string_lower(job, name), name);
    }
    Level level = {.binder = &binder, .planner = unfolding->planner};
    BoundQuery bound = bind_query(&level, statement->query, (Demand){.all_columns = true});
    *names = bound.names;
    return bound.select;
}
