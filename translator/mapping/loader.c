#include "mapping/loader.h"

#include <string.h>

static const char *trimmed(Job *job, const char *text, const char *ignored_at_end)
{
    text += strspn(text, " \t\r\n");
    size_t length = strlen(text);
    while (length > 0 && strchr(ignored_at_end, text[length - 1])) {
        length--;
    }
    return text[length] ? string_slice(job, text, length) : text;
}

static const char *query_text(Job *job, LogicalTable table)
{
    return trimmed(job, table.query, " \t\r\n;");
}

/* What is no SQL name, such as one with a space, can only mean itself. */
static QualifiedName table_name(Job *job, LogicalTable table)
{
    const char *text = trimmed(job, table.table_name, " \t\r\n");
    QualifiedName name = {0};
    return sql_parse_name(job, text, &name) ? name : (QualifiedName){.name = {text, true}};
}

void loader_prefetch(Loader *loader, LogicalTables tables)
{
    QualifiedNames names = {0};
    Map seen = {0};
    FOR_EACH (table, tables) {
        if (table.table_name) {
            PUSH(loader->job, names, table_name(loader->job, table));
        } else if (table.query && !map_get(&seen, table.query)) {
            map_put(loader->job, &seen, table.query, table.query);
            source_table_names(loader->job, loader->planner->dialect, query_text(loader->job, table), &names);
        }
    }
    database_prefetch(loader->database, names.items, names.count);
}

static const Source *table_source(Loader *loader, const Table *table)
{
    const Source *source = map_get_address(&loader->table_sources, table);
    if (!source) {
        source = source_from_table(loader->planner, table);
        map_put_address(loader->job, &loader->table_sources, table, source);
    }
    return source;
}

const Source *loader_source(Loader *loader, LogicalTable table)
{
    if (table.table_name) {
        return table_source(loader, database_require_table(loader->database, table_name(loader->job, table)));
    }
    const char *sql = query_text(loader->job, table);
    if (!*sql) {
        job_fail(loader->job, STATE_SYNTAX, "the SQL query is empty");
    }
    const Source *source = map_get(&loader->query_sources, sql);
    if (!source) {
        source = source_from_query(loader->planner, loader->database, sql);
        map_put(loader->job, &loader->query_sources, sql, source);
    }
    return source;
}

void loader_add_prefix(Loader *loader, Prefix prefix)
{
    Prefixes *prefixes = &loader->mapping->prefixes;
    size_t *place = map_get(&loader->prefix_places, prefix.name);
    if (place) {
        prefixes->items[*place] = prefix;
        return;
    }
    map_put(loader->job, &loader->prefix_places, prefix.name,
            job_copy(loader->job, &prefixes->count, 1, sizeof(size_t)));
    PUSH(loader->job, *prefixes, prefix);
}

TermMap term_map_of_iri(Planner *planner, const char *iri)
{
    return (TermMap){.kind = TERM_IRI, .value = expr_text(planner, iri)};
}

const char *term_map_iri(const TermMap *map)
{
    return map->kind == TERM_IRI && map->value->kind == EXPR_CONSTANT ? map->value->text : NULL;
}

Rule rule_restrict(Planner *planner, Rule rule, const Expr *condition)
{
    if (!expr_is_constant_true(condition)) {
        Block *block = NEW(planner->job, Block);
        *block = block_copy(planner, rule.block);
        block_filter(planner, block, condition);
        rule.block = block;
    }
    return rule;
}

static void keep_rule(Loader *loader, Rule rule)
{
    job_step(loader->job);
    for (Place place = SUBJECT; place < PLACE_COUNT; place++) {
        if (rule.terms[place].value && rule.terms[place].value->kind == EXPR_NULL) {
            return;
        }
    }
    if (!block_is_empty(rule.block)) {
        PUSH(loader->job, loader->mapping->rules, job_copy(loader->job, &rule, 1, sizeof rule));
    }
}

void loader_add_rule(Loader *loader, Rule rule)
{
    Planner *planner = loader->planner;
    const Expr *graph = rule.terms[GRAPH].value;
    const Expr *is_default = graph ? expr_equal(planner, graph, expr_text(planner, RR "defaultGraph")) : NULL;
    if (!is_default || expr_is_never_true(is_default)) {
        keep_rule(loader, rule);
        return;
    }
    keep_rule(loader, rule_restrict(planner, rule, expr_not(planner, is_default)));
    rule.terms[GRAPH].value = NULL;
    keep_rule(loader, rule_restrict(planner, rule, is_default));
}
