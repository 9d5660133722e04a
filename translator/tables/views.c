/* Tables that are saved queries. */
#include "base/file.h"
#include "base/utf8.h"
#include "tables/graph_table.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#define VIEW_SUFFIX ".rq"

typedef struct ViewLoad {
    Planner *planner;
    const Mapping *mapping;
    const char *base_iri;
    const char *path;
    GraphTable *view;
    Strings warnings;
} ViewLoad;

static void close_folder(void *folder)
{
    closedir(folder);
}

static void free_arena(void *arena)
{
    arena_free(arena);
}

static int compare_names(const void *left, const void *right)
{
    return strcmp(*(const char *const *)left, *(const char *const *)right);
}

static Strings list_query_files(Job *job, const char *path, Strings *warnings)
{
    Strings names = {0};
    DIR *folder = opendir(path);
    if (!folder) {
        char reason[100];
        PUSH(job, *warnings,
             string_format(job, "cannot read the Views folder %s: %s", path,
                           strerror_r(errno, reason, sizeof reason)));
        return names;
    }
    job_defer(job, close_folder, folder);
    for (const struct dirent *entry = readdir(folder); entry; entry = readdir(folder)) {
        if (entry->d_name[0] != '.' && string_ends_with(string_lower(job, entry->d_name), VIEW_SUFFIX)) {
            PUSH(job, names, string_copy(job, entry->d_name));
        }
    }
    if (names.count > 1) {
        qsort(names.items, names.count, sizeof *names.items, compare_names);
    }
    return names;
}

/* Unfolds the query for its columns' types. The plan is made in the scratch job; what is kept is not. */
static void describe_view(Job *scratch, void *context)
{
    ViewLoad *load = context;
    Job keeper = *scratch;
    keeper.arena = load->planner->job->arena;
    Planner *planner = planner_new(scratch, load->planner->dialect);
    Trace trace = {.job = scratch, .enabled = RULES_ALL};
    Unfolding unfolding = {
        .planner = planner, .mapping = load->mapping, .trace = &trace, .now = "2000-01-01T00:00:00.000001Z"};
    Answer answer = unfold_query(&unfolding, load->view->query);
    if (answer.columns.count == 0) {
        job_fail(scratch, STATE_SYNTAX, "it selects no variable");
    }
    FOR_EACH (binding, answer.columns) {
        PUSH(&keeper, load->view->table.columns,
             column_of_terms(planner, answer.names.items[binding_at], binding));
    }
    FOR_EACH (warning, unfolding.warnings) {
        PUSH(&keeper, load->warnings, string_format(&keeper, "view file %s: %s", load->path, warning));
    }
}

static void load_view(Job *job, void *context)
{
    ViewLoad *load = context;
    const char *name = load->view->table.name.name;
    if (!utf8_is_valid(name, strlen(name))) {
        job_fail(job, STATE_GENERAL, "its name is not UTF-8");
    }
    SparqlInput input = {.base = load->base_iri, .prefixes = load->mapping->prefixes};
    input.text = file_read_text(job, load->path, "view file", &input.length);
    load->view->query = sparql_parse(job, &input);
    if (load->view->query->parameter_count > 0) {
        job_fail(job, STATE_SYNTAX, "a view cannot have parameters");
    }
    Arena *arena = NEW(job, Arena);
    job_defer(job, free_arena, arena);
    Job scratch = {.arena = arena, .error = job->error, .interrupt = job->interrupt};
    if (!job_run(&scratch, describe_view, load)) {
        job_rethrow(job);
    }
}

static GraphTable *triples_table(Planner *planner)
{
    static const char text[] = "SELECT * { ?subject ?predicate ?object }";
    GraphTable *triples = NEW(planner->job, GraphTable);
    triples->table.name.name = "triples";
    triples->query =
        sparql_parse(planner->job, &(SparqlInput){.text = text, .length = strlen(text), .base = RDF});
    FOR_EACH (name, triples->query->variables) {
        PUSH(planner->job, triples->table.columns,
             (Column){.name = name, .type_name = type_name(TYPE_TEXT), .not_null = true});
    }
    return triples;
}

GraphTableList views_load(Planner *planner, const Mapping *mapping, const char *folder, const char *base_iri,
                          Strings *warnings)
{
    Job *job = planner->job;
    GraphTableList views = {0};
    Map taken = {0};
    PUSH(job, views, triples_table(planner));
    map_put(job, &taken, LAST(views)->table.name.name, LAST(views));
    Strings files = folder ? list_query_files(job, folder, warnings) : (Strings){0};
    FOR_EACH (file, files) {
        const char *name = string_slice(job, file, strlen(file) - strlen(VIEW_SUFFIX));
        ViewLoad load = {
            planner, mapping, base_iri, string_format(job, "%s/%s", folder, file), NEW(job, GraphTable), {0}};
        load.view->table = (Table){.name = {.name = name}, .is_view = true};
        bool loaded = map_get(&taken, name)
                          ? error_set(job->error, STATE_GENERAL, "there is a table %s already", name)
                          : job_run(job, load_view, &load);
        if (!loaded && error_stops_all(job->error)) { /* one past a limit is just a broken view */
            job_rethrow(job);
        }
        if (!loaded) {
            load.view->fault =
                string_format(job, "the view file %s is left out: %s", load.path, job->error->message);
            PUSH(job, load.warnings, load.view->fault);
        }
        map_put(job, &taken, name, load.view);
        PUSH(job, views, load.view);
        PUSH_ALL(job, *warnings, load.warnings);
    }
    return views;
}
