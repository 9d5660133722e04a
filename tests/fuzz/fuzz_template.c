/* R2RML's string templates. The input's lines are two templates and an IRI, which a query compares. */
#include "harness.h"

#include <string.h>

/* The next line, as Turtle and SPARQL write a string. */
static const char *quoted_line(Job *job, const char **input)
{
    Text text = {.job = job};
    for (; **input && **input != '\n'; ++*input) {
        text_add_format(&text, "%s%c", strchr("\"\\", **input) ? "\\" : "", **input);
    }
    *input += **input == '\n';
    return string_format(job, "\"%s\"", text_string(&text));
}

static void compare(Job *job, void *context)
{
    const char *input = context;
    const char *first = quoted_line(job, &input);
    const char *second = quoted_line(job, &input);
    const char *mapping =
        string_format(job,
                      "@prefix rr: <http://www.w3.org/ns/r2rml#> .\n"
                      "[] rr:logicalTable [ rr:tableName \"people\" ] ; rr:subjectMap [ rr:template %s ] ;\n"
                      "  rr:predicateObjectMap [ rr:predicate <urn:p> ;\n"
                      "    rr:objectMap [ rr:template %s ], [ rr:template %s ; rr:termType rr:Literal ] ] .",
                      first, second, second);
    const char *iri = quoted_line(job, &input);
    try_file(MAPPING_FILE, mapping,
             string_format(job,
                           "SELECT DISTINCT * { ?s <urn:p> ?o OPTIONAL { ?o <urn:p> ?x } "
                           "FILTER(?s = IRI(%s) || ?o = IRI(%s) || ?o = %s) } ORDER BY ?s",
                           iri, iri, iri));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    run_on_text(compare, data, size);
    return 0;
}
