/* FROM. Each item is a derived relation, which the optimiser merges with the rest. */
#include "base/character.h"
#include "tables/coerce.h"
#include "tables/graph_table.h"

Select *select_in_order(Planner *planner, Select *inner)
{
    size_t width = inner->outputs.count;
    SortKeys order = inner->order;
    FOR_EACH (key, order) {
        PUSH(planner->job, inner->outputs, key.value);
    }
    inner->order.count = select_is_sliced(inner) ? order.count : 0;
    Select *outer = select_wrap(planner, inner);
    FOR_EACH (key, order) {
        PUSH(planner->job, outer->order, (SortKey){outer->outputs.items[width + key_at], key.direction});
    }
    outer->outputs.count = width;
    return outer;
}

/* Constants are handed on as they are, so that a string or a NULL can still take the type of its place. */
static Rowset rows_of(Planner *planner, BoundQuery bound, const char *table)
{
    const Select *outer = select_in_order(planner, bound.select);
    Rowset rows = {.block = outer->block, .order = outer->order};
    FOR_EACH (name, bound.names) {
        const Expr *output = bound.select->outputs.items[name_at];
        PUSH(planner->job, rows.fields,
             (Field){.table = table,
                     .name = name,
                     .value = output->kind <= EXPR_CONSTANT ? output : outer->outputs.items[name_at]});
    }
    return rows;
}

static const GraphTable *find_table(const Level *level, const SqlFrom *from)
{
    Job *job = level->planner->job;
    const GraphTables *tables = level->binder->tables;
    Identifier name = from->table.name;
    const GraphTable *table = map_get(&tables->by_name, name.text);
    if (!table && !name.quoted) {
        table = map_get(&tables->by_folded_name, string_lower(job, name.text));
    }
    if (table && !from->table.schema.text) {
        return table;
    }
    const char *fault = map_get(&tables->broken, string_lower(job, name.text));
    if (fault) {
        BIND_FAIL(level, from, STATE_NO_TABLE, "%s", fault);
    }
    Strings names = {0};
    FOR_EACH (candidate, tables->described) {
        PUSH(job, names, candidate->name.name);
    }
    const char *schema = from->table.schema.text ? string_format(job, "%s.", from->table.schema.text) : "";
    const char *nearest = string_nearest(name.text, names.items, names.count);
    BIND_FAIL(level, from, STATE_NO_TABLE, "there is no table \"%s%s\"; did you mean \"%s\"?%s", schema,
              name.text, nearest, character_remark_on_name(job, name.text, nearest));
}

static Rowset bind_table(const Level *level, const SqlFrom *from, bool all_columns)
{
    Job *job = level->planner->job;
    for (const NamedQuery *named = level->named; named && !from->table.schema.text;
         named = named->level.named) {
        if (sql_name_match(level->binder->text, from->table.name, named->definition->alias.text)) {
            return bind_from(&named->level, named->definition, all_columns);
        }
    }
    const GraphTable *table = find_table(level, from);
    BoundQuery bound = {0};
    bool *wanted = NEW_ARRAY(job, bool, table->table.columns.count);
    FOR_EACH (column, table->table.columns) {
        wanted[column_at] = all_columns || map_get(&level->binder->mentioned, string_lower(job, column.name));
        PUSH(job, bound.names, column.name);
    }
    bound.select = graph_table_select(level->binder->unfolding, table, wanted);
    return rows_of(level->planner, bound, table->table.name.name);
}

static const Expr *join_condition(void *context, Fields fields, const SqlValue *on)
{
    Level level = *(const Level *)context;
    level.fields = fields;
    return bind_filter(&level, on, true);
}

static const Expr *join_equal(void *context, const SqlFrom *join, const Expr *left, const Expr *right,
                              const Expr **either)
{
    const Level *level = context;
    SqlValue place = {.start = join->start};
    Exprs both = EXPRS(left, right);
    coerce_alike(level, &place, both);
    *either = expr_coalesce(level->planner, both);
    return coerce_compare(level, &place, SYNTAX_EQUAL, left, right);
}

static Rowset bind_join(const Level *context, const SqlFrom *join, bool all_columns)
{
    Rowset left = bind_from(context, join->left, all_columns || join->natural);
    Rowset right = bind_from(context, join->right, all_columns || join->natural);
    Level level = *context;
    JoinRules rules = {level.planner, level.binder->text, &level, join_condition, join_equal};
    return sql_join(&rules, join, left, right);
}

Rowset bind_from(const Level *context, const SqlFrom *from, bool all_columns)
{
    Planner *planner = context->planner;
    job_step(planner->job);
    all_columns = all_columns || from->column_aliases.count > 0;
    Rowset rows;
    if (from->kind == FROM_JOIN) {
        return bind_join(context, from, all_columns);
    }
    if (from->kind == FROM_TABLE) {
        rows = bind_table(context, from, all_columns);
    } else if (from->kind == FROM_QUERY) {
        rows = rows_of(planner, bind_query(context, from->query, (Demand){.all_columns = all_columns}), NULL);
    } else {
        BoundQuery bound = {0};
        bound.select = query_as_select(context->binder->unfolding, from->sparql, &bound.names);
        rows = rows_of(planner, bound, NULL);
    }
    sql_scope_rename(&(SqlScope){planner, context->binder->text, rows.fields}, from);
    return rows;
}
