/* The constants of a query: its terms, and the values given for its markers. */
#include "rdf/iri.h"
#include "unfold/unfolder.h"

#include <stdlib.h>
#include <string.h>

static Parameter *parameter_of(const Unfolder *unfolder, Node node)
{
    bool is_marker = node.kind == NODE_PARAMETER || node.kind == NODE_IRI_PARAMETER;
    return is_marker ? &unfolder->unfolding->parameters[node.parameter] : NULL;
}

bool node_is_unknown(const Unfolder *unfolder, Node node)
{
    const Parameter *parameter = parameter_of(unfolder, node);
    return parameter && !parameter->known;
}

const Term *node_term(Unfolder *unfolder, Node node)
{
    const Parameter *parameter = parameter_of(unfolder, node);
    if (!parameter) {
        return node.kind == NODE_TERM ? node.term : NULL;
    }
    if (!parameter->known || !parameter->text) {
        return NULL;
    }
    if (node.kind == NODE_PARAMETER) {
        return term_literal(unfolder->job, parameter->text, type_datatype(parameter->type), NULL);
    }
    const char *iri = iri_resolve(unfolder->job, unfolder->query->base, parameter->text);
    return parameter->type == TYPE_TEXT && iri_is_valid(iri, strlen(iri)) ? term_iri(unfolder->job, iri)
                                                                          : NULL;
}

void node_suggest_type(Unfolder *unfolder, Node node, const char *datatype)
{
    if (node.kind == NODE_PARAMETER && node_is_unknown(unfolder, node) && datatype) {
        parameter_of(unfolder, node)->type = type_of_datatype(datatype);
    }
}

static const Term *stand_in(Unfolder *unfolder, Node node)
{
    static const char *const samples[] = {
        [TYPE_TEXT] = "x",
        [TYPE_BOOLEAN] = "true",
        [TYPE_INTEGER] = "1",
        [TYPE_DECIMAL] = "1.0",
        [TYPE_DOUBLE] = "1.0E0",
        [TYPE_DATE] = "2000-01-01",
        [TYPE_TIME] = "00:00:00",
        [TYPE_TIMESTAMP] = "2000-01-01T00:00:00",
        [TYPE_INSTANT] = "2000-01-01T00:00:00Z",
        [TYPE_BINARY] = "00",
    };
    ValueType type = parameter_of(unfolder, node)->type;
    return node.kind == NODE_IRI_PARAMETER
               ? term_iri(unfolder->job, unfolder->query->base)
               : term_literal(unfolder->job, samples[type], type_datatype(type), NULL);
}

Binding node_binding(Unfolder *unfolder, Node node)
{
    const Term *term = node_is_unknown(unfolder, node) ? stand_in(unfolder, node) : node_term(unfolder, node);
    return term ? binding_of_term(unfolder->planner, term) : (Binding){0};
}

uint64_t node_count(Unfolder *unfolder, Node node, const char *clause)
{
    node_suggest_type(unfolder, node, XSD "integer");
    const Term *term = node_is_unknown(unfolder, node) ? stand_in(unfolder, node) : node_term(unfolder, node);
    const char *digits = term ? value_canonical(unfolder->job, TYPE_INTEGER, term->text) : NULL;
    if (!digits || *digits == '-') {
        job_fail(unfolder->job, STATE_BAD_DATA, "%s takes a whole number that is not negative", clause);
    }
    return strlen(digits) > 18 ? INT64_MAX / 4 : strtoull(digits, NULL, 10); /* more rows than there can be */
}
