#include "base/file.h"
#include "mapping/loader.h"

typedef struct TextFile {
    const char *path, *what;
    const char *text;
    size_t length;
} TextFile;

static void read_text(Job *job, void *context)
{
    TextFile *file = context;
    file->text = file_read_text(job, file->path, file->what, &file->length);
}

static void read_mapping(Loader *loader, const char *path)
{
    TextFile file = {.path = path, .what = "mapping file"};
    if (!problems_try(loader->job, loader->problems, NULL, read_text, &file)) {
        return;
    }
    if (obda_recognise(path, file.text)) {
        obda_read(loader, path, file.text);
    } else {
        r2rml_read(loader, path, file.text, file.length);
    }
}

static void read_ontology(Loader *loader, const char *path)
{
    TextFile file = {.path = path, .what = "ontology file"};
    if (problems_try(loader->job, loader->problems, NULL, read_text, &file)) {
        ontology_apply(loader, path, file.text, file.length);
    }
}

static void add_to_index(Job *job, Map *index, Strings *keys, const char *key, const Rule *rule)
{
    Rules *rules = map_get(index, key);
    if (!rules) {
        rules = NEW(job, Rules);
        map_put(job, index, key, rules);
        PUSH(job, *keys, key);
    }
    PUSH(job, *rules, rule);
}

static void index_rule(Job *job, Mapping *mapping, const Rule *rule)
{
    const char *predicate = term_map_iri(&rule->terms[PREDICATE]);
    if (!predicate) {
        PUSH(job, mapping->any_predicate, rule);
        return;
    }
    add_to_index(job, &mapping->by_predicate, &mapping->predicates, predicate, rule);
    if (!string_equal(predicate, RDF "type")) {
        return;
    }
    const char *class = term_map_iri(&rule->terms[OBJECT]);
    if (class) {
        add_to_index(job, &mapping->by_class, &mapping->classes, class, rule);
    } else {
        PUSH(job, mapping->any_class, rule);
    }
}

const Mapping *mapping_check(Planner *planner, Database *database, const MappingFiles *files,
                             Problems *problems)
{
    Job *job = planner->job;
    Mapping *mapping = NEW(job, Mapping);
    Loader loader = {.job = job,
                     .planner = planner,
                     .database = database,
                     .base_iri = files->base_iri,
                     .problems = problems,
                     .mapping = mapping};
    if (files->mapping) {
        read_mapping(&loader, files->mapping);
    } else {
        direct_mapping_build(&loader);
    }
    if (files->ontology) {
        read_ontology(&loader, files->ontology);
    }
    mapping->rules = rules_minimise(planner, mapping->rules);
    FOR_EACH (rule, mapping->rules) {
        index_rule(job, mapping, rule);
    }
    return mapping;
}

const Mapping *mapping_load(Planner *planner, Database *database, const MappingFiles *files)
{
    return mapping_check(planner, database, files, NULL);
}
