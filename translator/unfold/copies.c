/* The budget of join distribution between the parts of a group. */
#include "unfold/shape.h"
#include "unfold/unfolder.h"

/* Alternatives that share a pattern's rules out copy nothing, but each costs a search of those rules. */
enum { MOST_SHARES = 500 };

static bool is_about(Job *job, const Pattern *pattern, Variable variable, bool *reads_graph);

static bool are_about(Job *job, Formulas formulas, Variable variable, bool *reads_graph)
{
    job_step(job);
    bool about = true;
    FOR_EACH (formula, formulas) {
        about = about && are_about(job, formula->operands, variable, reads_graph) &&
                (formula->op != OP_EXISTS || is_about(job, formula->pattern, variable, reads_graph));
    }
    return about;
}

/* Whether each run of triples in the pattern has the variable as a subject. */
static bool is_about(Job *job, const Pattern *pattern, Variable variable, bool *reads_graph)
{
    bool about = false;
    switch (pattern->kind) {
    case PATTERN_TRIPLES:
        *reads_graph = true;
        FOR_EACH (triple, pattern->triples) {
            about |= !triple.path && node_is_variable(triple.subject, variable);
        }
        return about;
    case PATTERN_OPTIONAL:
    case PATTERN_MINUS:
        return is_about(job, pattern->inner, variable, reads_graph);
    case PATTERN_GROUP:
    case PATTERN_UNION:
        about = are_about(job, pattern->filters, variable, reads_graph);
        FOR_EACH (part, pattern->parts) {
            about = about && is_about(job, part, variable, reads_graph);
        }
        return about;
    default:
        return false;
    }
}

static bool differ_in_shape(Job *job, Alternatives alternatives, Variable variable)
{
    Shapes shapes = {0};
    FOR_EACH (alternative, alternatives) {
        Binding binding = slots_get(alternative.slots, variable);
        if (!binding.certain || binding.variants.count != 1 ||
            shapes_add(job, &shapes, binding.variants.items) != alternative_at) {
            return false;
        }
    }
    return true;
}

/* Whether each alternative will narrow the pattern to tables of its own. */
static bool share_out(Job *job, Alternatives alternatives, const Pattern *pattern)
{
    FOR_EACH (slot, alternatives.items[0].slots) {
        bool reads_graph = false;
        if (is_about(job, pattern, slot.variable, &reads_graph) && reads_graph &&
            differ_in_shape(job, alternatives, slot.variable)) {
            return true;
        }
    }
    return false;
}

Scope scope_for_each(Unfolder *unfolder, const Scope *scope, Alternatives *alternatives, const Pattern *next)
{
    Scope each = *scope;
    size_t copies = alternatives->count * scope->copies;
    if (alternatives->count < 2) {
        return each;
    }
    if (trace_allows(unfolder->unfolding->trace, RULE_JOIN_DISTRIBUTION) &&
        (copies <= MOST_COPIES || (copies <= MOST_SHARES && share_out(unfolder->job, *alternatives, next)))) {
        each.copies = copies;
        return each;
    }
    alternatives->items[0] = solutions_union(unfolder->planner, *alternatives, scope->joined);
    alternatives->count = !block_is_empty(&alternatives->items[0].block);
    return each;
}
