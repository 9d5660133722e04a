/* One SELECT, from FROM to ORDER BY. */
#include "tables/binder.h"

#include <stdlib.h>

static bool is_ordinal(const SqlValue *key)
{
    return key->kind == SYNTAX_LITERAL && key->type == TYPE_INTEGER;
}

size_t bind_ordinal(const Level *level, const SqlValue *key, size_t count)
{
    if (!is_ordinal(key)) {
        return count;
    }
    unsigned long long number = strtoull(key->text, NULL, 10);
    if (number < 1 || number > count) {
        BIND_FAIL(level, key, STATE_NO_COLUMN, "there is no column %s: the select list has %zu", key->text,
                  count);
    }
    return (size_t)number - 1;
}

/* Whether a * reaches columns that the statement never names, in a way that shows. */
static bool reads_unnamed_columns(const SqlQuery *query, Demand demand)
{
    bool has_star = false;
    bool shows = demand.all_columns || query->distinct;
    FOR_EACH (output, query->outputs) {
        has_star = has_star || output.value->kind == SYNTAX_STAR;
    }
    FOR_EACH (key, query->order) {
        shows = shows || is_ordinal(key.value);
    }
    return has_star && (shows || query->groups.count > 0);
}

static const char *output_name(const Level *level, SqlOutput output, size_t index)
{
    if (output.alias.text) {
        return output.alias.text;
    }
    if (output.value->kind == SYNTAX_COLUMN) {
        SqlScope scope = level_scope(level);
        const Field *field = sql_scope_find(&scope, output.value);
        return field ? field->name : output.value->name.text;
    }
    return output.value->kind == SYNTAX_CALL ? output.value->text
                                             : string_format(level->planner->job, "column%zu", index + 1);
}

static SelectItems expand_outputs(const Level *level, const SqlQuery *query)
{
    Job *job = level->planner->job;
    SqlScope scope = level_scope(level);
    SelectItems items = {0};
    FOR_EACH (output, query->outputs) {
        if (output.value->kind != SYNTAX_STAR) {
            PUSH(job, items,
                 (SelectItem){.syntax = output.value, .name = output_name(level, output, items.count)});
            continue;
        }
        Fields fields = sql_scope_expand(&scope, output.value);
        FOR_EACH (field, fields) {
            PUSH(job, items, (SelectItem){.value = field.value, .name = field.name});
        }
    }
    return items;
}

static const Expr *output_named(const Level *level, const BoundQuery *bound, const SqlValue *key)
{
    const Expr *found = NULL;
    int best = 1;
    FOR_EACH (name, bound->names) {
        int match = key->kind == SYNTAX_COLUMN && !key->qualifier.text
                        ? sql_name_match(level->binder->text, key->name, name)
                        : 0;
        const Expr *output = bound->select->outputs.items[name_at];
        if (found && match == best && output != found) {
            BIND_FAIL(level, key, STATE_SYNTAX, "the name \"%s\" in ORDER BY is ambiguous", name);
        }
        if (match >= best) {
            best = match;
            found = output;
        }
    }
    return found;
}

void bind_order(const Level *level, const SqlQuery *query, BoundQuery *bound)
{
    Select *select = bound->select;
    FOR_EACH (key, query->order) {
        size_t ordinal = bind_ordinal(level, key.value, bound->names.count);
        const Expr *value = ordinal < bound->names.count ? select->outputs.items[ordinal]
                                                         : output_named(level, bound, key.value);
        Direction direction = {key.descending, key.nulls == (key.descending ? NULLS_FIRST : NULLS_LAST)};
        PUSH(level->planner->job, select->order,
             (SortKey){value ? value : bind_value(level, key.value, TYPE_TEXT), direction});
    }
}

Select *select_distinct(Planner *planner, const Select *select)
{
    Select *groups = select_copy(planner, select);
    groups->mode = SELECT_GROUPS;
    groups->order.count = 0;
    return select_wrap(planner, groups);
}

static Select *distinct_in_order(const Level *level, const SqlQuery *query, const Select *select)
{
    Select *distinct = select_distinct(level->planner, select);
    FOR_EACH (key, select->order) {
        size_t index = 0;
        while (index < select->outputs.count && select->outputs.items[index] != key.value) {
            index++;
        }
        if (index == select->outputs.count) {
            BIND_FAIL(level, query->order.items[key_at].value, STATE_SYNTAX,
                      "with DISTINCT, ORDER BY can only use what is selected");
        }
        PUSH(level->planner->job, distinct->order, (SortKey){distinct->outputs.items[index], key.direction});
    }
    return distinct;
}

BoundQuery bind_select(const Level *context, const SqlQuery *query, Demand demand)
{
    Planner *planner = context->planner;
    Level level = *context;
    Rowset rows =
        query->from ? bind_from(context, query->from, reads_unnamed_columns(query, demand)) : (Rowset){0};
    level.fields = rows.fields;
    if (query->where) {
        block_filter(planner, &rows.block, bind_filter(&level, query->where, true));
    }
    SelectItems items = expand_outputs(&level, query);
    Level aliased = level;
    aliased.aliases = query;
    level.grouping = aliased.grouping = bind_grouping(&aliased, query, items, &rows.block);
    if (query->having) {
        block_filter(planner, &rows.block, bind_filter(&aliased, query->having, true));
    }
    BoundQuery bound = {.select = select_new(planner)};
    bound.select->block = rows.block;
    FOR_EACH (item, items) {
        Field field = {.name = item.name, .value = item.value};
        PUSH(planner->job, bound.names, item.name);
        PUSH(planner->job, bound.select->outputs,
             item.syntax ? bind_value(&level, item.syntax, TYPE_TEXT)
                         : grouping_read(&level, query->outputs.items[0].value, &field));
    }
    bind_order(&aliased, query, &bound);
    if (query->distinct && (!demand.as_set || query->limit || query->offset)) {
        bound.select = distinct_in_order(&level, query, bound.select);
    } else if (query->order.count == 0 && !level.grouping) {
        bound.select->order = rows.order;
    }
    return bound;
}
