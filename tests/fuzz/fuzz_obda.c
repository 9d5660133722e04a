/* Ontop's mapping format, and the SQL of its sources. */
#include "harness.h"

static void load(Job *job, void *text)
{
    (void)job;
    try_file(MAPPING_FILE, text,
             "SELECT * { { ?s ?p ?o OPTIONAL { ?o ?p ?x } } UNION { GRAPH ?g { ?s ?p ?o } } }");
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    run_on_text(load, data, size);
    return 0;
}
