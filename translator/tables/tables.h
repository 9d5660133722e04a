/* The graph as tables, and SQL over them. */
#ifndef TABLES_TABLES_H
#define TABLES_TABLES_H

#include "sql/syntax.h"
#include "unfold/unfold.h"

/* Which tables there are. Made once for a connection, when first needed; then only read. */
typedef struct GraphTables GraphTables;

/* `views_folder` may be NULL. A broken view adds a warning, and is left out. */
const GraphTables *tables_build(Planner *planner, const Mapping *mapping, const char *views_folder,
                                const char *base_iri, Strings *warnings);

/* Each as a Table, for the catalogue functions: no schema, `is_view` for saved queries. */
Tables tables_describe(const GraphTables *tables);

/* Whether the scalar function of that name, in lower case, works on columns of this backend. */
bool tables_have_function(const Dialect *dialect, const char *name);

/* Fails with 42000, or with 25006 for a statement that writes. Counts the markers, in SPARQL parts too. */
const SqlStatement *tables_parse(Job *job, const char *text, size_t length, const Mapping *mapping,
                                 const char *base_iri, size_t *parameter_count);

/* The statement as a plan: the select's outputs are its columns, and `names` receives theirs. */
Select *tables_unfold(Unfolding *unfolding, const GraphTables *tables, const SqlStatement *statement,
                      Strings *names);

#endif
