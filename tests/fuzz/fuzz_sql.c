/* Every other statement: SQL, EXPLAIN, and SPARQL inside them. */
#include "harness.h"
#include "sparql/parser.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (!sparql_recognise((const char *)data, size)) {
        try_statement((const char *)data, size);
    }
    return 0;
}
