/* Reading a table: its query is unfolded, and each variable's terms become values of one SQL type. */
#include "tables/graph_table.h"

#include "tables/coerce.h"
#include "unfold/result_column.h"

/* A timestamp with a zone is shown in UTC; a date or a time loses its zone. */
static const Expr *parsed(Planner *planner, const Expr *text, ValueType type)
{
    bool drops_zone = type == TYPE_DATE || type == TYPE_TIME;
    const Expr *value = expr_call(planner, drops_zone ? FN_PARSE_LOCAL : FN_PARSE, type, EXPRS(text));
    if (type != TYPE_TIMESTAMP) {
        return value;
    }
    const Expr *zoned = expr_call(planner, FN_PARSE, TYPE_INSTANT, EXPRS(text));
    return expr_coalesce(planner, EXPRS(value, coerce_plainly(planner, zoned, type)));
}

static const Expr *variant_value(Planner *planner, const Variant *variant, ValueType type)
{
    if (variant->kind == TERM_BLANK) {
        return expr_template(planner, (Strings){(const char *[]){"_:", ""}, 2, 0}, EXPRS(variant->value),
                             false);
    }
    if (type == TYPE_TEXT) {
        return variant_text(planner, variant);
    }
    return variant->value->type == TYPE_TEXT ? parsed(planner, variant->value, type)
                                             : coerce_plainly(planner, variant->value, type);
}

/* Instants stay as they are, so that an index on them serves. */
static ValueType binding_type(Job *job, Binding binding)
{
    ResultColumn column = {0};
    describe_column(job, binding, TERMS_VALUES, 0, &column);
    bool only_instants = column.type == TYPE_TIMESTAMP;
    FOR_EACH (variant, binding.variants) {
        only_instants = only_instants && variant.value->type == TYPE_INSTANT;
    }
    return only_instants ? TYPE_INSTANT : column.type;
}

static const Expr *binding_value(Planner *planner, Binding binding, ValueType type)
{
    const Expr **values = NEW_ARRAY(planner->job, const Expr *, binding.variants.count);
    FOR_EACH (variant, binding.variants) {
        values[variant_at] = variant_value(planner, &variant, type);
    }
    return binding_choose(planner, binding, type, values);
}

Column column_of_terms(Planner *planner, const char *name, Binding terms)
{
    ValueType type = binding_type(planner->job, terms);
    Binding values = {0};
    FOR_EACH (variant, terms.variants) {
        PUSH(planner->job, values.variants,
             (Variant){.kind = TERM_LITERAL,
                       .datatype = type_datatype(type),
                       .value = variant_value(planner, &variant, type)});
    }
    ResultColumn result = {0};
    describe_column(planner->job, values, TERMS_VALUES, 0, &result);
    bool is_open = !result.bounded && (type == TYPE_TEXT || type == TYPE_BINARY);
    return (Column){.name = name,
                    .type = type,
                    .type_name = type_name(type),
                    .size = is_open ? 0 : result.size,
                    .scale = result.scale,
                    .not_null = terms.certain};
}

Select *query_as_select(Unfolding *unfolding, const Query *query, Strings *names)
{
    Planner *planner = unfolding->planner;
    Answer answer = unfold_query(unfolding, query);
    FOR_EACH (binding, answer.columns) {
        PUSH(planner->job, answer.select->outputs,
             binding_value(planner, binding, binding_type(planner->job, binding)));
    }
    *names = answer.names;
    return answer.select;
}

static Pattern *pattern_new(Job *job, PatternKind kind)
{
    Pattern *pattern = NEW(job, Pattern);
    pattern->kind = kind;
    return pattern;
}

/* The member is variable 0. */
static Triple about_member(Job *job, const char *predicate, Node object)
{
    return (Triple){.subject = {.kind = NODE_VARIABLE},
                    .predicate = {.kind = NODE_TERM, .term = term_iri(job, predicate)},
                    .object = object};
}

static const Pattern *optional_of(Job *job, Triple triple)
{
    Pattern *triples = pattern_new(job, PATTERN_TRIPLES);
    Pattern *group = pattern_new(job, PATTERN_GROUP);
    Pattern *optional = pattern_new(job, PATTERN_OPTIONAL);
    PUSH(job, triples->triples, triple);
    PUSH(job, group->parts, triples);
    optional->inner = group;
    return optional;
}

/* SELECT * { ?iri a class  OPTIONAL { ?iri property ?column } ... }; a property table has no OPTIONAL. */
static const Query *class_query(Job *job, const GraphTable *table, const bool *wanted)
{
    Query *query = NEW(job, Query);
    Pattern *where = pattern_new(job, PATTERN_GROUP);
    Pattern *required = pattern_new(job, PATTERN_TRIPLES);
    PUSH(job, required->triples,
         about_member(job, RDF "type", (Node){.kind = NODE_TERM, .term = term_iri(job, table->class_iri)}));
    PUSH(job, where->parts, required);
    FOR_EACH (column, table->table.columns) {
        PUSH(job, query->variables, column.name);
        PUSH(job, query->selection.projection, column_at);
    }
    FOR_EACH (property, table->properties) {
        Triple triple =
            about_member(job, property, (Node){.kind = NODE_VARIABLE, .variable = property_at + 1});
        if (table->is_property_table) {
            PUSH(job, required->triples, triple);
        } else if (wanted[property_at + 1]) {
            PUSH(job, where->parts, optional_of(job, triple));
        }
    }
    query->selection.where = where;
    return query;
}

Select *graph_table_select(Unfolding *unfolding, const GraphTable *table, const bool *wanted)
{
    Planner *planner = unfolding->planner;
    Answer answer =
        unfold_query(unfolding, table->query ? table->query : class_query(planner->job, table, wanted));
    FOR_EACH (binding, answer.columns) {
        PUSH(planner->job, answer.select->outputs,
             binding_value(planner, binding, table->table.columns.items[binding_at].type));
    }
    return answer.select;
}
