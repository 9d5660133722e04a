/* The constraints file. */
#include "harness.h"

static void load(Job *job, void *text)
{
    (void)job;
    try_file(CONSTRAINTS_FILE, text, "SELECT * FROM Person p JOIN Site s ON s.iri = p.site");
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    run_on_text(load, data, size);
    return 0;
}
