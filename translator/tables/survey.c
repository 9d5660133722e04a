/* Rules are gathered by the shape of their subjects, so that only shapes are compared with one another. */
#include "tables/survey.h"

#include "plan/plan.h"

#include <stdlib.h>
#include <string.h>

typedef struct Family Family;
typedef VECTOR(Family *) Families;

/* The subjects of one template, one constant, or one column that holds whole IRIs. */
struct Family {
    TermKind kind;
    const Expr *value;
    size_t number;            /* in the order of the mapping */
    Rules rules, class_rules; /* the latter are those that name a class */
    SurveyedClasses classes;  /* that the mapping names for it, in the survey's order */
    Families overlapping;     /* itself first */
};

typedef struct Survey {
    Planner *planner;
    const Mapping *mapping;
    Map by_shape;
    Families all;
    Indexes family_counts; /* of each class */
} Survey;

static bool is_shapeless(const Expr *value)
{
    const Template *template = value->template;
    return value->kind != EXPR_CONSTANT &&
           (!template || (template->slot_count == 1 && !*template->pieces[0] && !*template->pieces[1]));
}

static const void *origin_of(const Expr *value)
{
    value = value->template ? value->args.items[0] : value;
    return value->column ? (const void *)value->column : (const void *)value;
}

static uint64_t shape_hash(const Expr *value)
{
    if (is_shapeless(value)) {
        return hash_number(0, (uintptr_t)origin_of(value));
    }
    return value->template ? value->template->hash : hash_string(0, value->text);
}

static bool same_shape(const void *left_key, const void *right_key)
{
    const Family *left = left_key;
    const Family *right = right_key;
    if (left->kind != right->kind || is_shapeless(left->value) != is_shapeless(right->value)) {
        return false;
    }
    if (is_shapeless(left->value)) {
        return origin_of(left->value) == origin_of(right->value);
    }
    return left->value == right->value || template_equal(left->value->template, right->value->template);
}

static Family *find_family(const Survey *survey, const TermMap *term)
{
    Family wanted = {.kind = term->kind, .value = term->value};
    return map_get_hashed(&survey->by_shape, &wanted, shape_hash(term->value), same_shape);
}

static bool in_default_graph(const Rule *rule)
{
    return !rule->terms[GRAPH].value;
}

static bool names_class(const Rule *rule)
{
    return string_equal(rule->terms[PREDICATE].value->text, RDF "type") &&
           rule->terms[PREDICATE].value->kind == EXPR_CONSTANT &&
           rule->terms[OBJECT].value->kind == EXPR_CONSTANT;
}

static void file_rule(Survey *survey, const Rule *rule)
{
    Job *job = survey->planner->job;
    const TermMap *subject = &rule->terms[SUBJECT];
    Family *family = find_family(survey, subject);
    if (!family) {
        family = NEW(job, Family);
        *family = (Family){.kind = subject->kind, .value = subject->value, .number = survey->all.count};
        map_put_hashed(job, &survey->by_shape, family, shape_hash(subject->value), same_shape, family);
        PUSH(job, survey->all, family);
        PUSH(job, family->overlapping, family);
    }
    Rules *rules = names_class(rule) ? &family->class_rules : &family->rules;
    PUSH(job, *rules, rule);
}

static Families families_of(const Survey *survey, Rules rules)
{
    Job *job = survey->planner->job;
    Families families = {0};
    Map seen = {0};
    FOR_EACH (rule, rules) {
        Family *family = find_family(survey, &rule->terms[SUBJECT]);
        if (!map_get_address(&seen, family)) {
            map_put_address(job, &seen, family, family);
            PUSH(job, families, family);
        }
    }
    return families;
}

/* What all its subjects start with. */
static const char *common_start(const Family *family)
{
    const Expr *value = family->value;
    if (value->kind == EXPR_CONSTANT) {
        return value->text;
    }
    return value->template ? value->template->pieces[0] : "";
}

static int compare_starts(const void *left_item, const void *right_item)
{
    const Family *left = *(const Family *const *)left_item;
    const Family *right = *(const Family *const *)right_item;
    int order = strcmp(common_start(left), common_start(right));
    order = order != 0 ? order : (left->value->kind == EXPR_CONSTANT) - (right->value->kind == EXPR_CONSTANT);
    return order != 0 ? order : (left->number > right->number) - (left->number < right->number);
}

/* Two overlap only if one's start begins the other's, and sorting puts those next to each other. */
static void find_overlaps(Planner *planner, Families families)
{
    if (families.count > 1) {
        qsort(families.items, families.count, ITEM_SIZE(families), compare_starts);
    }
    FOR_EACH (family, families) {
        for (size_t i = family_at + 1; family->value->kind != EXPR_CONSTANT && i < families.count; i++) {
            Family *other = families.items[i];
            job_step(planner->job);
            if (!string_starts_with(common_start(other), common_start(family))) {
                break;
            }
            if (other->kind == family->kind && exprs_overlap(planner, family->value, other->value)) {
                PUSH(planner->job, family->overlapping, other);
                PUSH(planner->job, other->overlapping, family);
            }
        }
    }
}

static bool may_make(const Survey *survey, const Rule *rule, Place place, const char *iri)
{
    const TermMap *term = &rule->terms[place];
    return term->kind == TERM_IRI &&
           exprs_overlap(survey->planner, term->value, expr_text(survey->planner, iri));
}

static void add_possible_members(const Survey *survey, SurveyedClass *class, Rules rules)
{
    FOR_EACH (rule, rules) {
        if (in_default_graph(rule) && may_make(survey, rule, OBJECT, class->iri) &&
            may_make(survey, rule, PREDICATE, RDF "type")) {
            PUSH(survey->planner->job, class->rules, rule);
        }
    }
}

/* Whole IRIs from a column could be anything, so they are not taken for another class's members. */
static bool is_evidently_about(const Family *family, const Family *members)
{
    return family == members || (!is_shapeless(family->value) && !is_shapeless(members->value)) ||
           family->classes.count == 0;
}

typedef struct PropertySearch {
    SurveyedClass *class;
    Map by_iri, seen;
    Rules unnamed; /* those whose predicate is computed */
} PropertySearch;

static void note_rule(Job *job, PropertySearch *search, const Rule *rule, bool is_evident)
{
    const Expr *predicate = rule->terms[PREDICATE].value;
    bool is_new = !map_get_address(&search->seen, rule);
    map_put_address(job, &search->seen, rule, rule);
    if (predicate->kind != EXPR_CONSTANT) {
        if (is_new) {
            PUSH(job, search->unnamed, rule);
        }
        return;
    }
    SurveyedProperty *property = map_get(&search->by_iri, predicate->text);
    if (!property) {
        property = NEW(job, SurveyedProperty);
        property->iri = predicate->text;
        map_put(job, &search->by_iri, property->iri, property);
        PUSH(job, search->class->properties, property);
    }
    if (is_new) {
        PUSH(job, property->rules, rule);
    }
    property->is_evident = property->is_evident || is_evident;
}

/* A class that the mapping names has a table of its own. So its rules, of which an ontology makes many,
 * matter only beside a class that is computed. */
static void note_class_rules(Job *job, PropertySearch *search, Families families)
{
    const SurveyedProperty *type = map_get(&search->by_iri, RDF "type");
    for (size_t i = 0; type && type->is_evident && i < families.count; i++) {
        FOR_EACH (family, families.items[i]->overlapping) {
            job_step(job);
            FOR_EACH (rule, family->class_rules) {
                note_rule(job, search, rule, false);
            }
        }
    }
}

static bool has_class(const Family *family, const SurveyedClass *class)
{
    size_t low = 0;
    for (size_t high = family->classes.count; low < high;) {
        size_t middle = (low + high) / 2;
        if (family->classes.items[middle]->number < class->number) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low < family->classes.count && family->classes.items[low] == class;
}

static bool covers(const Survey *survey, const SurveyedClass *class, Rules rules)
{
    FOR_EACH (rule, rules) {
        const Family *family = find_family(survey, &rule->terms[OBJECT]);
        if (!family || !has_class(family, class)) {
            return false;
        }
    }
    return true;
}

/* Whether some rule takes every row of its source, so that the class is not just a selection of another. */
static bool is_unconditional(const SurveyedClass *class)
{
    FOR_EACH (rule, class->rules) {
        if (rule->block->conditions.count == 0 && rule->terms[OBJECT].value->kind == EXPR_CONSTANT) {
            return true;
        }
    }
    return false;
}

/* Of the classes that have every shape of the values: the only one, or else the narrowest that is whole. */
static const SurveyedClass *find_target(const Survey *survey, Rules rules)
{
    const Family *family = find_family(survey, &rules.items[0]->terms[OBJECT]);
    const SurveyedClass *best = NULL;
    const size_t *sizes = survey->family_counts.items;
    for (size_t i = 0; family && i < family->classes.count; i++) {
        const SurveyedClass *class = family->classes.items[i];
        if ((!best || sizes[class->number] < sizes[best->number]) &&
            (family->classes.count == 1 || is_unconditional(class)) && covers(survey, class, rules)) {
            best = class;
        }
    }
    return best;
}

static void find_properties(const Survey *survey, SurveyedClass *class)
{
    Job *job = survey->planner->job;
    PropertySearch search = {.class = class};
    Families families = families_of(survey, class->rules);
    FOR_EACH (members, families) {
        FOR_EACH (family, members->overlapping) {
            bool is_evident = has_class(members, class) && is_evidently_about(family, members);
            job_step(job);
            FOR_EACH (rule, family->rules) {
                note_rule(job, &search, rule, is_evident);
            }
        }
    }
    note_class_rules(job, &search, families);
    size_t kept = 0;
    FOR_EACH (property, class->properties) {
        FOR_EACH (rule, search.unnamed) {
            if (property->is_evident && may_make(survey, rule, PREDICATE, property->iri)) {
                PUSH(job, property->rules, rule);
            }
        }
        if (property->is_evident) {
            property->target = find_target(survey, property->rules);
            class->properties.items[kept++] = property;
        }
    }
    class->properties.count = kept;
}

/* Such as that a class is an owl:Class. */
static bool describes_ontology(const Rule *rule, const char *class_iri)
{
    const Relations *inputs = &rule->block->inputs;
    return (inputs->count == 0 || inputs->items[0]->kind == RELATION_VALUES) &&
           (string_starts_with(class_iri, OWL) || string_starts_with(class_iri, RDFS) ||
            string_starts_with(class_iri, RDF));
}

/* NULL if it has members only in named graphs, or only among the ontology's own terms. */
static SurveyedClass *find_members(Survey *survey, const char *iri)
{
    Job *job = survey->planner->job;
    SurveyedClass *class = NEW(job, SurveyedClass);
    *class = (SurveyedClass){.iri = iri, .number = survey->family_counts.count};
    const Rules *named = map_get(&survey->mapping->by_class, iri);
    FOR_EACH (rule, *named) {
        if (in_default_graph(rule) && !describes_ontology(rule, iri)) {
            PUSH(job, class->rules, rule);
        }
    }
    if (class->rules.count == 0) {
        return NULL;
    }
    Families families = families_of(survey, class->rules);
    FOR_EACH (family, families) {
        PUSH(job, family->classes, class);
    }
    PUSH(job, survey->family_counts, families.count);
    add_possible_members(survey, class, survey->mapping->any_class);
    add_possible_members(survey, class, survey->mapping->any_predicate);
    return class;
}

SurveyedClasses survey_classes(Planner *planner, const Mapping *mapping)
{
    Survey survey = {.planner = planner, .mapping = mapping};
    FOR_EACH (rule, mapping->rules) {
        if (in_default_graph(rule)) {
            file_rule(&survey, rule);
        }
    }
    find_overlaps(planner, survey.all);
    SurveyedClasses classes = {0};
    FOR_EACH (iri, mapping->classes) {
        SurveyedClass *class = find_members(&survey, iri);
        if (class) {
            PUSH(planner->job, classes, class);
        }
    }
    FOR_EACH (class, classes) {
        find_properties(&survey, class);
    }
    return classes;
}
