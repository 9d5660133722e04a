/* What the files behind translator.h share. */
#ifndef PARTS_H
#define PARTS_H

#include "results/recipe.h"
#include "tables/tables.h"

#include <pthread.h>
#include <stdatomic.h>

/* A Translation with what it rests on. It lives in its own arena. */
typedef struct Statement {
    Translation translation; /* first, so that one pointer is both */
    Arena arena;
    atomic_uint holders;
    Translator *lender; /* of the arena, if it goes back there */
    const Recipe *recipe;
    const char *text;
    size_t length;
    uint64_t max_rows;
} Statement;

enum { CACHE_ENTRIES = 32 };

/* Recent translations of statements without markers, the newest first. */
typedef struct Cache {
    Statement *entries[CACHE_ENTRIES];
    size_t count, bytes;
    uint64_t seen[CACHE_ENTRIES]; /* hashes of the last texts that were not found */
    size_t misses;
} Cache;

struct Translator {
    Arena arena;
    Dialect dialect;
    const Mapping *mapping;
    const char *base_iri, *views;
    RuleSet rules;
    TermStyle terms;
    size_t text_size;
    Strings warnings;

    pthread_mutex_t lock; /* for all below */
    Arena tables_arena;
    const GraphTables *tables;
    Cache cache;
    Arena scratch; /* lent to one statement at a time, of those that will not be cached */
};

/* translator.c */
const char *options_base_iri(Job *job, const TranslatorOptions *options);
const GraphTables *translator_graph_tables(Translator *translator, Interrupt interrupt, Error *error);

/* cache.c. A statement that is found or added gains a holder. */
Statement *cache_find(Cache *cache, const Request *request);
/* Whether the text has been asked for lately. Only then is its translation worth keeping. */
bool cache_has_seen(Cache *cache, const Request *request);
void cache_add(Cache *cache, Statement *statement);
void cache_clear(Cache *cache);

/* request.c: the words that may stand before a statement. */
typedef enum Explanation { EXPLAIN_NOTHING, EXPLAIN_ALL, EXPLAIN_SQL, EXPLAIN_DOT } Explanation;

typedef struct Wording {
    Explanation explanation;
    bool is_sparql;
    const char *text;
    size_t length;
    Position origin;
} Wording;

Wording request_read(Job *job, const Request *request);

/* report.c: the lines of EXPLAIN. */
Strings report_lines(Planner *planner, const Trace *trace, const Select *before, const Select *after,
                     const char *sql);
Strings split_lines(Job *job, const char *text);

#endif
