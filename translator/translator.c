/* Opening and closing a translator. */
#include "parts.h"
#include "rdf/iri.h"

#include <string.h>

enum { DEFAULT_TEXT_SIZE = 4000 };

typedef struct Opening {
    const TranslatorOptions *options;
    const Dialect *dialect;
    const Catalog *catalog;
    Translator *translator;
} Opening;

const char *options_base_iri(Job *job, const TranslatorOptions *options)
{
    const char *base = options->base_iri ? options->base_iri : DEFAULT_BASE_IRI;
    if (!iri_is_valid(base, strlen(base))) {
        job_fail(job, STATE_CANNOT_CONNECT, "BaseIRI must be an absolute IRI, but is \"%s\"", base);
    }
    return string_copy(job, base);
}

static const GraphTables *build_tables(Job *job, Translator *translator, Strings *warnings)
{
    return tables_build(planner_new(job, &translator->dialect), translator->mapping, translator->views,
                        translator->base_iri, warnings);
}

static void load(Job *job, void *context)
{
    Opening *opening = context;
    const TranslatorOptions *options = opening->options;
    Translator *translator = opening->translator = NEW(job, Translator);
    translator->dialect = *opening->dialect;
    translator->dialect.product = string_copy(job, opening->dialect->product);
    translator->base_iri = options_base_iri(job, options);
    translator->views = options->views ? string_copy(job, options->views) : NULL;
    translator->rules = options->optimize ? rule_set_parse(job, options->optimize) : RULES_ALL;
    translator->terms = options->terms;
    translator->text_size = options->text_size > 0 ? options->text_size : DEFAULT_TEXT_SIZE;

    Database *database =
        database_open(job, &translator->dialect, opening->catalog, options->trust, options->constraints);
    MappingFiles files = {
        .mapping = options->mapping, .ontology = options->ontology, .base_iri = translator->base_iri};
    translator->mapping = mapping_load(planner_new(job, &translator->dialect), database, &files);
    translator->warnings = CLONE(job, translator->mapping->warnings);
    if (translator->views) { /* now, so that a broken view is reported at connect */
        translator->tables = build_tables(job, translator, &translator->warnings);
    }
}

Translator *translator_open(const TranslatorOptions *options, const Dialect *dialect, const Catalog *catalog,
                            Interrupt interrupt, Error *error)
{
    Arena arena = {0};
    Job job = {.arena = &arena, .error = error, .interrupt = interrupt};
    Opening opening = {.options = options, .dialect = dialect, .catalog = catalog};
    if (!job_run(&job, load, &opening)) {
        arena_free(&arena);
        return NULL;
    }
    opening.translator->arena = arena;
    pthread_mutex_init(&opening.translator->lock, NULL);
    return opening.translator;
}

void translator_close(Translator *translator)
{
    if (translator) {
        cache_clear(&translator->cache);
        pthread_mutex_destroy(&translator->lock);
        arena_free(&translator->tables_arena);
        arena_free(&translator->scratch);
        Arena arena = translator->arena;
        arena_free(&arena);
    }
}

Strings translator_warnings(const Translator *translator)
{
    return translator->warnings;
}

Prefixes translator_prefixes(const Translator *translator)
{
    return translator->mapping->prefixes;
}

static void build_tables_late(Job *job, void *context)
{
    Translator *translator = context;
    Strings warnings = {0}; /* only views give any, and with views the tables were built at connect */
    translator->tables = build_tables(job, translator, &warnings);
}

const GraphTables *translator_graph_tables(Translator *translator, Interrupt interrupt, Error *error)
{
    pthread_mutex_lock(&translator->lock);
    Job job = {.arena = &translator->tables_arena, .error = error, .interrupt = interrupt};
    if (!translator->tables && !job_run(&job, build_tables_late, translator)) {
        arena_free(&translator->tables_arena);
    }
    const GraphTables *tables = translator->tables;
    pthread_mutex_unlock(&translator->lock);
    return tables;
}

bool translator_tables(Translator *translator, Tables *tables, Error *error)
{
    const GraphTables *built = translator_graph_tables(translator, (Interrupt){0}, error);
    if (built) {
        *tables = tables_describe(built);
    }
    return built != NULL;
}
