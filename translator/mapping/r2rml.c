/* R2RML's triples maps (https://www.w3.org/TR/r2rml/) as rules. */
#include "mapping/r2rml_terms.h"
#include "plan/walk.h"

typedef VECTOR(TermMap) TermMaps;

typedef struct TriplesMap {
    const Vertex *node;
    const char *name, *where;
    LogicalTable table;
    Scope scope;     /* without a source, if the logical table is at fault */
    TermMap subject; /* without a value, if it is at fault */
    TermMaps graphs;
} TriplesMap;

typedef struct Reader {
    Loader *loader;
    const char *path, *text;
    size_t length;
    const Document *document;
    VECTOR(TriplesMap *) maps;
    Map maps_by_node;

    /* Where reading has got to. */
    TriplesMap *map;
    const Vertex *pair; /* a predicate-object map */
    TermMaps predicates, graphs;
    TermSource object;
} Reader;

static bool attempt(Reader *reader, JobBody *body)
{
    return problems_try(reader->loader->job, reader->loader->problems, reader->map->where, body, reader);
}

static void check_sql_versions(Job *job, const Vertex *table)
{
    Vertices versions = vertex_objects(job, table, RR "sqlVersion");
    FOR_EACH (version, versions) {
        /* The working group's list has names for products too, such as rr:PostgreSQL, but no other year. */
        const char *iri = version->term.text;
        bool names_a_year = string_starts_with(iri, RR "SQL") && ascii_is_digit(iri[sizeof(RR "SQL") - 1]);
        if (version->term.kind != TERM_IRI || (names_a_year && !vertex_is(version, RR "SQL2008"))) {
            job_fail(job, STATE_SYNTAX, "%s is not a known rr:sqlVersion, as rr:SQL2008 is", iri);
        }
    }
}

static void read_logical_table(Job *job, void *context)
{
    TriplesMap *map = ((Reader *)context)->map;
    const Vertex *node = r2rml_value(job, map->node, RR "logicalTable");
    if (!node) {
        job_fail(job, STATE_SYNTAX, "it has no rr:logicalTable");
    }
    LogicalTable table = {r2rml_string(job, node, RR "tableName"), r2rml_string(job, node, RR "sqlQuery")};
    if (!table.table_name == !table.query) {
        job_fail(job, STATE_SYNTAX, "its logical table needs exactly one of rr:tableName and rr:sqlQuery");
    }
    check_sql_versions(job, node);
    map->table = table;
}

static void open_source(Job *job, void *context)
{
    (void)job;
    const Reader *reader = context;
    TriplesMap *map = reader->map;
    map->scope = (Scope){loader_source(reader->loader, map->table), map->table.query != NULL, "its"};
}

static TermMap build_term(const Reader *reader, TermSource source, Place place)
{
    TermSpec spec = r2rml_term_spec(reader->loader->job, source, place);
    return term_map_build(reader->loader, reader->map->scope, &spec);
}

static void add_terms(const Reader *reader, const Vertex *node, Place place, TermMaps *terms)
{
    TermSources sources = r2rml_term_sources(reader->loader->job, node, place);
    FOR_EACH (source, sources) {
        PUSH(reader->loader->job, *terms, build_term(reader, source, place));
    }
}

static void add_rules(const Reader *reader, const Block *block, TermMap predicate, TermMap object,
                      TermMaps graphs)
{
    if (!reader->map->subject.value) {
        return;
    }
    Rule rule = {reader->map->name, block,
                 .terms = {reader->map->subject, predicate, object, {.kind = TERM_IRI}}};
    if (graphs.count == 0) {
        loader_add_rule(reader->loader, rule);
    }
    FOR_EACH (graph, graphs) {
        rule.terms[GRAPH] = graph;
        loader_add_rule(reader->loader, rule);
    }
}

static void read_subject(Job *job, void *context)
{
    const Reader *reader = context;
    TriplesMap *map = reader->map;
    Planner *planner = reader->loader->planner;
    TermSources subjects = r2rml_term_sources(job, map->node, SUBJECT);
    if (subjects.count != 1) {
        job_fail(job, STATE_SYNTAX, "it needs exactly one rr:subjectMap, but has %zu", subjects.count);
    }
    TermSource subject = subjects.items[0];
    map->subject = build_term(reader, subject, SUBJECT);
    if (subject.is_shortcut) {
        return;
    }
    add_terms(reader, subject.node, GRAPH, &map->graphs);
    Vertices classes = vertex_objects(job, subject.node, RR "class");
    FOR_EACH (class, classes) {
        if (class->term.kind != TERM_IRI) {
            job_fail(job, STATE_SYNTAX, "rr:class must be an IRI, not %s",
                     vertex_describe(job, reader->document, class));
        }
        add_rules(reader, &map->scope.source->block, term_map_of_iri(planner, RDF "type"),
                  term_map_of_iri(planner, class->term.text), map->graphs);
    }
}

/* The child's rows joined with the parent's. `object` comes in as the parent's subject. */
static const Block *join_parent(const Reader *reader, const TriplesMap *parent, Vertices conditions,
                                TermMap *object)
{
    const Loader *loader = reader->loader;
    Planner *planner = loader->planner;
    Cloner cloner = {.planner = planner};
    Block parent_block = clone_block(&cloner, &parent->scope.source->block);
    Block *block = NEW(loader->job, Block);
    *block = block_copy(planner, &reader->map->scope.source->block);
    block_join(planner, block, &parent_block);
    FOR_EACH (condition, conditions) {
        const char *child_name = r2rml_string(loader->job, condition, RR "child");
        const char *parent_name = r2rml_string(loader->job, condition, RR "parent");
        if (!child_name || !parent_name) {
            job_fail(loader->job, STATE_SYNTAX, "a join condition needs both rr:child and rr:parent");
        }
        const Expr *child = scope_column(loader, reader->map->scope, child_name);
        Scope scope = parent->scope;
        scope.owner = string_format(loader->job, "its parent %s's", parent->name);
        block_filter(
            planner, block,
            expr_native_equal(planner, child, clone_expr(&cloner, scope_column(loader, scope, parent_name))));
    }
    object->value = clone_expr(&cloner, object->value);
    return block;
}

/* A referencing object map (section 8). NULL if the parent has a fault of its own. */
static const Block *read_reference(const Reader *reader, const Vertex *parent_node, TermMap *object)
{
    Job *job = reader->loader->job;
    const TriplesMap *parent = map_get_address(&reader->maps_by_node, parent_node);
    if (!parent) {
        job_fail(job, STATE_SYNTAX, "its rr:parentTriplesMap %s is not a triples map",
                 vertex_describe(job, reader->document, parent_node));
    }
    if (!parent->subject.value) {
        return NULL;
    }
    *object = parent->subject;
    Vertices conditions = vertex_objects(job, reader->object.node, RR "joinCondition");
    if (conditions.count > 0) {
        return join_parent(reader, parent, conditions, object);
    }
    if (parent->scope.source != reader->map->scope.source) {
        job_fail(job, STATE_SYNTAX,
                 "its parent %s has another logical table, so it needs an rr:joinCondition", parent->name);
    }
    return &parent->scope.source->block;
}

static void read_object(Job *job, void *context)
{
    const Reader *reader = context;
    const Vertex *parent =
        reader->object.is_shortcut ? NULL : r2rml_value(job, reader->object.node, RR "parentTriplesMap");
    const Block *block = &reader->map->scope.source->block;
    TermMap object = {0};
    if (parent) {
        block = read_reference(reader, parent, &object);
    } else {
        object = build_term(reader, reader->object, OBJECT);
    }
    for (size_t i = 0; block && i < reader->predicates.count; i++) {
        add_rules(reader, block, reader->predicates.items[i], object, reader->graphs);
    }
}

static void read_predicates_and_graphs(Job *job, void *context)
{
    Reader *reader = context;
    reader->predicates = (TermMaps){0};
    reader->graphs = CLONE(job, reader->map->graphs);
    add_terms(reader, reader->pair, PREDICATE, &reader->predicates);
    add_terms(reader, reader->pair, GRAPH, &reader->graphs);
    if (reader->predicates.count == 0) {
        job_fail(job, STATE_SYNTAX, "a predicate-object map has no rr:predicate or rr:predicateMap");
    }
}

static void read_pairs(Reader *reader)
{
    Loader *loader = reader->loader;
    Vertices pairs = vertex_objects(loader->job, reader->map->node, RR "predicateObjectMap");
    FOR_EACH (pair, pairs) {
        reader->pair = pair;
        attempt(reader, read_predicates_and_graphs);
        TermSources objects = r2rml_term_sources(loader->job, pair, OBJECT);
        if (objects.count == 0) {
            problems_add(loader->job, loader->problems, reader->map->where,
                         "a predicate-object map has no rr:object or rr:objectMap");
        }
        FOR_EACH (object, objects) {
            reader->object = object;
            attempt(reader, read_object);
        }
    }
}

static bool is_triples_map(const Vertex *node)
{
    return vertex_object(node, RR "logicalTable") || vertex_object(node, RR "subjectMap") ||
           vertex_object(node, RR "predicateObjectMap") || vertex_has_type(node, RR "TriplesMap");
}

static void find_triples_maps(Job *job, void *context)
{
    Reader *reader = context;
    reader->document = document_parse(job, reader->text, reader->length, reader->loader->base_iri);
    FOR_EACH (node, reader->document->vertices) {
        if (!is_triples_map(node)) {
            continue;
        }
        TriplesMap *map = NEW(job, TriplesMap);
        map->node = node;
        map->name = vertex_describe(job, reader->document, node);
        if (string_equal(map->name, "[]")) {
            map->name = string_format(job, "number %zu", reader->maps.count + 1);
        }
        map->where = string_format(job, "%s, triples map %s", reader->path, map->name);
        PUSH(job, reader->maps, map);
        map_put_address(job, &reader->maps_by_node, node, map);
    }
    if (reader->maps.count == 0) {
        job_fail(job, STATE_SYNTAX,
                 "it has no triples map: nothing has an rr:logicalTable, with rr: as <" RR ">");
    }
}

void r2rml_read(Loader *loader, const char *path, const char *text, size_t length)
{
    Reader reader = {.loader = loader, .path = path, .text = text, .length = length};
    if (!problems_try(loader->job, loader->problems, path, find_triples_maps, &reader)) {
        return;
    }
    FOR_EACH (prefix, reader.document->prefixes) {
        loader_add_prefix(loader, prefix);
    }
    r2rml_warn_of_unknown_names(loader, path, reader.document);
    LogicalTables tables = {0};
    FOR_EACH (map, reader.maps) {
        reader.map = map;
        attempt(&reader, read_logical_table);
        PUSH(loader->job, tables, map->table);
    }
    loader_prefetch(loader, tables);
    FOR_EACH (map, reader.maps) {
        reader.map = map;
        if ((map->table.table_name || map->table.query) && attempt(&reader, open_source)) {
            attempt(&reader, read_subject);
        }
    }
    FOR_EACH (map, reader.maps) {
        reader.map = map;
        if (map->scope.source) {
            read_pairs(&reader);
        }
    }
}
