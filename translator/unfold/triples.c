/* Basic graph patterns: narrow each triple's rules by the shapes of its variables, then join. */
#include "unfold/shape.h"
#include "unfold/unfolder.h"

typedef VECTOR(Match) Matches;

typedef struct Occurrence {
    size_t match;
    Place place;
} Occurrence;

typedef struct Occurrences {
    Variable variable;
    VECTOR(Occurrence) list;
} Occurrences;

typedef struct Conjunction {
    Unfolder *unfolder;
    VECTOR(Occurrences *) variables;
    Alternatives results;
} Conjunction;

static void find_occurrences(Conjunction *conjunction, Matches matches)
{
    Job *job = conjunction->unfolder->job;
    FOR_EACH (match, matches) {
        for (Place place = SUBJECT; place < PLACE_COUNT; place++) {
            Node node = match.nodes[place];
            Occurrences *found = NULL;
            if (node.kind != NODE_VARIABLE) {
                continue;
            }
            FOR_EACH (known, conjunction->variables) {
                found = known->variable == node.variable ? known : found;
            }
            if (!found) {
                found = NEW(job, Occurrences);
                found->variable = node.variable;
                PUSH(job, conjunction->variables, found);
            }
            PUSH(job, found->list, (Occurrence){match_at, place});
        }
    }
}

/* Keeps the rules that can make one of the shapes there, and says whether any went. */
static bool narrow(Planner *planner, Match *match, Place place, const Variant *shapes, size_t count)
{
    Rules kept = {0};
    const Expr *last = NULL;
    bool admitted = false;
    FOR_EACH (rule, match->rules) {
        Variant shape = rule_shape(rule, place);
        if (shape.value != last || place == OBJECT) {
            admitted = shapes_admit(planner, shapes, count, &shape);
        }
        last = shape.kind == TERM_IRI ? shape.value : NULL;
        if (admitted) {
            PUSH(planner->job, kept, rule);
        }
    }
    bool changed = kept.count < match->rules.count;
    match->rules = kept;
    return changed;
}

static void add_shapes(Job *job, Shapes *shapes, const Match *match, Place place)
{
    FOR_EACH (rule, match->rules) {
        Variant shape = rule_shape(rule, place);
        shapes_add(job, shapes, &shape);
    }
}

static void narrow_by_slots(const Conjunction *conjunction, Matches matches, Slots slots)
{
    FOR_EACH (variable, conjunction->variables) {
        Binding known = slots_get(slots, variable->variable);
        for (size_t i = 0; known.certain && i < variable->list.count; i++) {
            Occurrence at = variable->list.items[i];
            narrow(conjunction->unfolder->planner, &matches.items[at.match], at.place, known.variants.items,
                   known.variants.count);
        }
    }
}

/* Each occurrence narrows the next, round the circle, starting from the one with the fewest rules. */
static bool narrow_variable(Planner *planner, Matches matches, const Occurrences *variable)
{
    size_t count = variable->list.count;
    size_t first = 0;
    FOR_EACH (at, variable->list) {
        size_t fewest = matches.items[variable->list.items[first].match].rules.count;
        first = matches.items[at.match].rules.count < fewest ? at_at : first;
    }
    bool changed = false;
    for (size_t step = 0; count > 1 && step < count; step++) {
        Occurrence from = variable->list.items[(first + step) % count];
        Occurrence to = variable->list.items[(first + step + 1) % count];
        Shapes shapes = {0};
        add_shapes(planner->job, &shapes, &matches.items[from.match], from.place);
        changed |= narrow(planner, &matches.items[to.match], to.place, shapes.list.items, shapes.list.count);
    }
    return changed;
}

/* False if some triple is left without a rule. */
static bool narrow_fully(const Conjunction *conjunction, Matches matches)
{
    for (bool changed = true; changed;) {
        changed = false;
        FOR_EACH (variable, conjunction->variables) {
            changed |= narrow_variable(conjunction->unfolder->planner, matches, variable);
        }
    }
    FOR_EACH (match, matches) {
        if (match.rules.count == 0) {
            return false;
        }
    }
    return true;
}

static Solutions join_matches(Unfolder *unfolder, Matches matches)
{
    Solutions all = {0};
    FOR_EACH (match, matches) {
        Solutions more = match_unfold(unfolder, &match);
        solutions_join(unfolder->planner, NULL, &all, &more);
    }
    return all;
}

typedef VECTOR(Matches) Parts;

/* The pattern split by the variable's disjoint classes of shapes. */
static Parts split_on(Planner *planner, Matches matches, const Occurrences *variable)
{
    Job *job = planner->job;
    Shapes shapes = {0};
    FOR_EACH (at, variable->list) {
        add_shapes(job, &shapes, &matches.items[at.match], at.place);
    }
    Parts parts = {0};
    if (shapes.list.count < 2) {
        return parts;
    }
    size_t *classes = shapes_overlap_classes(planner, &shapes);
    size_t *part_of = NEW_ARRAY(job, size_t, shapes.list.count);
    for (size_t i = 0; i < shapes.list.count; i++) {
        size_t first = classes_find(classes, i);
        part_of[i] = first == i ? parts.count : part_of[first];
        if (first == i) {
            PUSH(job, parts, CLONE(job, matches));
        }
    }
    FOR_EACH (at, variable->list) {
        Rules rules = matches.items[at.match].rules;
        FOR_EACH (part, parts) {
            part.items[at.match].rules = (Rules){0};
        }
        FOR_EACH (rule, rules) {
            Variant shape = rule_shape(rule, at.place);
            Matches part = parts.items[part_of[shapes_add(job, &shapes, &shape)]];
            PUSH(job, part.items[at.match].rules, rule);
        }
    }
    return parts;
}

static bool is_joined_on(const Unfolder *unfolder, const Occurrences *variable)
{
    Place place = variable->list.items[0].place;
    bool used_again =
        variable->variable < unfolder->query->variables.count && unfolder->uses[variable->variable] > 1;
    return (variable->list.count > 1 || used_again) && place != GRAPH && place != PREDICATE;
}

/* The most copies that the split makes of one triple's rules: few, where each shape of the variable brings
 * its own shapes of the others. Narrows the parts. */
static size_t copies_made(const Conjunction *conjunction, Matches whole, Parts parts)
{
    enum { MOST_RULES_COUNTED = 200000 };
    size_t rule_count = 0;
    FOR_EACH (match, whole) {
        rule_count += match.rules.count;
    }
    if (rule_count * parts.count > MOST_RULES_COUNTED) {
        return parts.count;
    }
    size_t *totals = NEW_ARRAY(conjunction->unfolder->job, size_t, whole.count);
    size_t most = 1;
    for (size_t i = 0; i < parts.count && most <= MOST_COPIES; i++) {
        job_step(conjunction->unfolder->job);
        if (!narrow_fully(conjunction, parts.items[i])) {
            continue;
        }
        FOR_EACH (match, whole) {
            totals[match_at] += parts.items[i].items[match_at].rules.count;
            size_t copies = (totals[match_at] + match.rules.count - 1) / match.rules.count;
            most = copies > most ? copies : most;
        }
    }
    return most;
}

/* Join distribution: a join of unions becomes a union of joins, one for each shape of a variable, so that
 * each joins on its own keys. That repeats the triples without the variable, and so has a budget. */
static void distribute(Conjunction *conjunction, Matches matches, size_t copies)
{
    Unfolder *unfolder = conjunction->unfolder;
    job_step(unfolder->job);
    if (!narrow_fully(conjunction, matches)) {
        return;
    }
    FOR_EACH (variable, conjunction->variables) {
        if (!trace_allows(unfolder->unfolding->trace, RULE_JOIN_DISTRIBUTION) ||
            !is_joined_on(unfolder, variable)) {
            continue;
        }
        Parts parts = split_on(unfolder->planner, matches, variable);
        size_t more = variable->list.count >= matches.count ? copies : copies * parts.count;
        if (parts.count > 1 && more > MOST_COPIES) {
            more = copies * copies_made(conjunction, matches, parts);
        }
        if (parts.count > 1 && more <= MOST_COPIES) {
            trace_note(unfolder->unfolding->trace, RULE_JOIN_DISTRIBUTION,
                       "a variable has %zu shapes that never spell the same term", parts.count);
            FOR_EACH (part, parts) {
                distribute(conjunction, part, more);
            }
            return;
        }
    }
    PUSH(unfolder->job, conjunction->results, join_matches(unfolder, matches));
}

static void join_path(Unfolder *unfolder, const Scope *scope, Alternatives *alternatives, Triples joined,
                      Triple triple)
{
    if (alternatives->count * scope->copies > MOST_COPIES) {
        alternatives->items[0] = solutions_union(unfolder->planner, *alternatives, (Slots){0});
        alternatives->count = 1;
    }
    for (size_t i = 0; i < alternatives->count; i++) {
        Solutions *left = &alternatives->items[i];
        Scope inner = {
            .graph = scope->graph, .left = scope->left, .copies = scope->copies * alternatives->count};
        inner.joined = slots_merge(unfolder->planner, left->slots, scope->joined);
        Solutions path = unfold_path(unfolder, &inner, triple, &(Known){left, joined});
        solutions_join(unfolder->planner, NULL, left, &path);
    }
}

Alternatives unfold_triples(Unfolder *unfolder, const Scope *scope, Triples triples)
{
    Matches matches = {0};
    Triples joined = {0};
    FOR_EACH (triple, triples) {
        if (!triple.path) {
            PUSH(unfolder->job, joined, triple);
            PUSH(unfolder->job, matches, match_new(unfolder, scope, &triple));
        }
    }
    Conjunction conjunction = {.unfolder = unfolder};
    find_occurrences(&conjunction, matches);
    narrow_by_slots(&conjunction, matches, scope->joined);
    narrow_by_slots(&conjunction, matches, scope->outer);
    distribute(&conjunction, matches, scope->copies);
    FOR_EACH (triple, triples) {
        if (triple.path) {
            join_path(unfolder, scope, &conjunction.results, joined, triple);
            PUSH(unfolder->job, joined, triple);
        }
    }
    return conjunction.results;
}
