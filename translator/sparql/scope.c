#include "sparql/scope.h"

#include <string.h>

bool variable_set_has(const VariableSet *set, Variable variable)
{
    return variable / 8 < set->size && (set->bits[variable / 8] >> (variable % 8) & 1);
}

static void mark(Job *job, VariableSet *set, Variable variable)
{
    if (variable / 8 >= set->size) {
        size_t size = (variable / 4) + 16;
        uint8_t *bits = job_alloc(job, size, 1);
        set->bits = set->size > 0 ? memcpy(bits, set->bits, set->size) : bits;
        set->size = size;
    }
    set->bits[variable / 8] |= (uint8_t)(1U << (variable % 8));
}

bool variable_set_add(Job *job, VariableSet *set, Variable variable)
{
    if (variable_set_has(set, variable)) {
        return false;
    }
    mark(job, set, variable);
    PUSH(job, set->members, variable);
    return true;
}

static void add_node(Job *job, VariableSet *set, const Node *node)
{
    if (node->kind == NODE_VARIABLE) {
        variable_set_add(job, set, node->variable);
    }
}

static void add_all(Job *job, VariableSet *set, Indexes variables)
{
    FOR_EACH (variable, variables) {
        variable_set_add(job, set, variable);
    }
}

void variable_set_add_scope(Job *job, VariableSet *set, const Pattern *pattern)
{
    job_step(job);
    switch (pattern->kind) {
    case PATTERN_TRIPLES:
        for (size_t i = 0; i < pattern->triples.count; i++) {
            const Triple *triple = &pattern->triples.items[i];
            add_node(job, set, &triple->subject);
            add_node(job, set, &triple->predicate);
            add_node(job, set, &triple->object);
        }
        break;
    case PATTERN_GROUP:
    case PATTERN_UNION:
        FOR_EACH (part, pattern->parts) {
            variable_set_add_scope(job, set, part);
        }
        break;
    case PATTERN_GRAPH:
    case PATTERN_SERVICE:
        add_node(job, set, &pattern->name);
        variable_set_add_scope(job, set, pattern->inner);
        break;
    case PATTERN_OPTIONAL:
        variable_set_add_scope(job, set, pattern->inner);
        break;
    case PATTERN_BIND:
        variable_set_add(job, set, pattern->variable);
        break;
    case PATTERN_VALUES:
        add_all(job, set, pattern->variables);
        break;
    case PATTERN_SELECT:
        add_all(job, set, pattern->selection->projection);
        break;
    case PATTERN_MINUS:
        break;
    }
}
