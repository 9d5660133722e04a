/* What the readers of each kind of mapping share. */
#ifndef MAPPING_LOADER_H
#define MAPPING_LOADER_H

#include "base/problems.h"
#include "mapping/mapping.h"

#define RR "http://www.w3.org/ns/r2rml#"

typedef struct Loader {
    Job *job;
    Planner *planner;
    Database *database;
    const char *base_iri;
    Problems *problems; /* may be NULL: see problems_try() */
    Mapping *mapping;   /* its indexes are made last */
    Map table_sources, query_sources;
    Map prefix_places; /* a name -> its index in the mapping's prefixes */
} Loader;

/* A source as it was written: one of the two is NULL. */
typedef struct LogicalTable {
    const char *table_name, *query;
} LogicalTable;

typedef VECTOR(LogicalTable) LogicalTables;

/* Describes, in one go, the tables that these will need. */
void loader_prefetch(Loader *loader, LogicalTables tables);

/* Equal logical tables give one pointer. */
const Source *loader_source(Loader *loader, LogicalTable table);

/* A later prefix of the same name replaces the earlier. */
void loader_add_prefix(Loader *loader, Prefix prefix);

/* Adds the rule. One whose graph is, or may come to, rr:defaultGraph goes to the default graph there. */
void loader_add_rule(Loader *loader, Rule rule);

TermMap term_map_of_iri(Planner *planner, const char *iri);

/* The constant IRI that it makes, or NULL. */
const char *term_map_iri(const TermMap *map);

/* The rule on only those rows that meet the condition. */
Rule rule_restrict(Planner *planner, Rule rule, const Expr *condition);

/* Each adds its rules and prefixes. `path` is for messages. */
void r2rml_read(Loader *loader, const char *path, const char *text, size_t length);
void obda_read(Loader *loader, const char *path, const char *text);
void direct_mapping_build(Loader *loader);

bool obda_recognise(const char *path, const char *text);

/* Adds the ontology's triples, and every rule that follows from it and the rules so far. */
void ontology_apply(Loader *loader, const char *path, const char *text, size_t length);

/* Fewer rules that make the same quads. */
Rules rules_minimise(Planner *planner, Rules rules);

#endif
