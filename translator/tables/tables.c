/* Which tables there are: one for each class, one for each property that may have several values, and the
 * saved queries. */
#include "tables/graph_table.h"
#include "tables/naming.h"
#include "tables/single_valued.h"
#include "tables/survey.h"

#define MEMBER_COLUMN "iri"

typedef struct Builder {
    Planner *planner;
    const Mapping *mapping;
    GraphTables *tables;
    NameSet taken;
    Strings class_names;
} Builder;

static void add_table(Builder *builder, GraphTable *table)
{
    Job *job = builder->planner->job;
    const char *name = table->table.name.name;
    PUSH(job, builder->tables->described, &table->table);
    map_put(job, &builder->tables->by_name, name, table);
    map_put(job, &builder->tables->by_folded_name, string_lower(job, name), table);
}

static Column column_of_rules(Planner *planner, const char *name, Rules rules, Place place, bool not_null)
{
    Binding terms = {.certain = not_null};
    FOR_EACH (rule, rules) {
        const TermMap *term = &rule->terms[place];
        PUSH(planner->job, terms.variants,
             (Variant){.kind = term->kind, .datatype = term->datatype, .value = term->value});
    }
    return column_of_terms(planner, name, terms);
}

/* `target` may be NULL. */
static void add_column(const Builder *builder, Table *table, Column column, const SurveyedClass *target)
{
    Job *job = builder->planner->job;
    if (target) {
        ForeignKey key = {.parent_name = {.name = builder->class_names.items[target->number]}};
        PUSH(job, key.columns, table->columns.count);
        PUSH(job, key.parent_columns, MEMBER_COLUMN);
        PUSH(job, table->foreign_keys, key);
    }
    PUSH(job, table->columns, column);
}

/* Makes the columns so far its primary key. */
static void close_key(Job *job, Table *table)
{
    for (size_t i = 0; i < table->columns.count; i++) {
        PUSH(job, table->primary_key, i);
    }
    PUSH(job, table->keys, (Key){table->primary_key});
}

static GraphTable *table_new(Job *job, const char *name, const SurveyedClass *class)
{
    GraphTable *table = NEW(job, GraphTable);
    table->table.name.name = name;
    table->class_iri = class->iri;
    return table;
}

/* Terms that differ only in datatype or language, or in how a value is spelt, show as one value. */
static bool values_tell_terms_apart(Rules rules)
{
    const TermMap *first = &rules.items[0]->terms[OBJECT];
    FOR_EACH (rule, rules) {
        const TermMap *object = &rule->terms[OBJECT];
        bool is_spelt = object->datatype && type_of_datatype(object->datatype) != TYPE_TEXT &&
                        object->value->type == TYPE_TEXT;
        if (object->language || is_spelt || !string_equal(object->datatype, first->datatype)) {
            return false;
        }
    }
    return true;
}

static void add_property_table(Builder *builder, const SurveyedClass *class, Column member,
                               const SurveyedProperty *property, const char *name)
{
    Job *job = builder->planner->job;
    name = string_format(job, "%s_%s", builder->class_names.items[class->number], name);
    GraphTable *table = table_new(job, name_take(job, &builder->taken, name), class);
    table->is_property_table = true;
    PUSH(job, table->properties, property->iri);
    add_column(builder, &table->table, member, class);
    add_column(builder, &table->table,
               column_of_rules(builder->planner, "value", property->rules, OBJECT, true), property->target);
    if (values_tell_terms_apart(property->rules)) {
        close_key(job, &table->table);
    }
    add_table(builder, table);
}

static void add_class(Builder *builder, const SurveyedClass *class)
{
    Planner *planner = builder->planner;
    Job *job = planner->job;
    GraphTable *table = table_new(job, builder->class_names.items[class->number], class);
    NameSet taken = {0};
    Column member =
        column_of_rules(planner, name_take(job, &taken, MEMBER_COLUMN), class->rules, SUBJECT, true);
    add_column(builder, &table->table, member, NULL);
    close_key(job, &table->table);
    add_table(builder, table);

    Strings iris = {0};
    FOR_EACH (property, class->properties) {
        PUSH(job, iris, property->iri);
    }
    Strings names = names_take(job, &taken, builder->mapping->prefixes, iris);
    FOR_EACH (property, class->properties) {
        const char *name = names.items[property_at];
        if (rules_are_single_valued(planner, property->rules)) {
            PUSH(job, table->properties, property->iri);
            add_column(builder, &table->table, column_of_rules(planner, name, property->rules, OBJECT, false),
                       property->target);
        } else {
            add_property_table(builder, class, member, property, name);
        }
    }
}

const GraphTables *tables_build(Planner *planner, const Mapping *mapping, const char *views_folder,
                                const char *base_iri, Strings *warnings)
{
    Job *job = planner->job;
    Builder builder = {.planner = planner, .mapping = mapping, .tables = NEW(job, GraphTables)};
    GraphTableList views = views_load(planner, mapping, views_folder, base_iri, warnings);
    FOR_EACH (view, views) {
        if (view->fault) {
            map_put(job, &builder.tables->broken, string_lower(job, view->table.name.name), view->fault);
        } else {
            name_take(job, &builder.taken, view->table.name.name);
            add_table(&builder, view);
        }
    }
    SurveyedClasses classes = survey_classes(planner, mapping);
    Strings iris = {0};
    FOR_EACH (class, classes) {
        PUSH(job, iris, class->iri);
    }
    builder.class_names = names_take(job, &builder.taken, mapping->prefixes, iris);
    FOR_EACH (class, classes) {
        add_class(&builder, class);
    }
    return builder.tables;
}

Tables tables_describe(const GraphTables *tables)
{
    return tables->described;
}
