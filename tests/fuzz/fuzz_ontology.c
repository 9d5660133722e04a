/* Turtle and RDF/XML, on their way into Raptor and out of it, and the axioms that they hold. */
#include "harness.h"

static void load(Job *job, void *text)
{
    (void)job;
    try_file(ONTOLOGY_FILE, text, "SELECT * { ?s a ?c . ?c ?p ?o }");
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    run_on_text(load, data, size);
    return 0;
}
