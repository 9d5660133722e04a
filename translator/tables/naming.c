#include "tables/naming.h"

#include "base/text.h"
#include "rdf/iri.h"

#include <string.h>

const char *name_take(Job *job, NameSet *taken, const char *name)
{
    const char *unique = name;
    size_t *number = map_get(taken, string_lower(job, name));
    while (number && map_get(taken, string_lower(job, unique))) {
        job_step(job);
        unique = string_format(job, "%s_%zu", name, 2 + (*number)++);
    }
    map_put(job, taken, string_lower(job, unique), NEW(job, size_t));
    return unique;
}

static const char *local_name(Job *job, const char *iri)
{
    size_t length = strlen(iri);
    while (length > 1 && strchr("/#:", iri[length - 1])) {
        length--;
    }
    const char *local = iri_local_name(string_slice(job, iri, length));
    const char *decoded = iri_decode(job, local, strlen(local));
    return decoded ? decoded : local;
}

static void find_longer(const char *iri, const Prefix *prefixes, size_t count, Prefix *longest)
{
    for (size_t i = 0; i < count; i++) {
        if (string_starts_with(iri, prefixes[i].iri) && strlen(prefixes[i].iri) > strlen(longest->iri)) {
            *longest = prefixes[i];
        }
    }
}

static const char *prefixed(Job *job, Prefixes prefixes, const char *iri, const char *local)
{
    static const Prefix standard[] = {{"rdf", RDF}, {"rdfs", RDFS}, {"owl", OWL}};
    Prefix longest = {"", ""};
    find_longer(iri, prefixes.items, prefixes.count, &longest);
    find_longer(iri, standard, COUNT_OF(standard), &longest);
    return *longest.name ? string_format(job, "%s_%s", longest.name, local) : local;
}

Strings names_take(Job *job, NameSet *taken, Prefixes prefixes, Strings iris)
{
    Strings names = {0};
    Map first = {0};
    Map clashing = {0};
    FOR_EACH (iri, iris) {
        PUSH(job, names, local_name(job, iri));
        const char *folded = string_lower(job, LAST(names));
        map_put(job, map_get(&first, folded) || map_get(taken, folded) ? &clashing : &first, folded, iri);
    }
    /* Names that clash with nothing go first, so that a made-up one cannot push them aside. */
    bool *clashes = NEW_ARRAY(job, bool, names.count);
    FOR_EACH (name, names) {
        clashes[name_at] = map_get(&clashing, string_lower(job, name)) != NULL;
        if (!clashes[name_at]) {
            name_take(job, taken, name);
        }
    }
    FOR_EACH (name, names) {
        if (clashes[name_at]) {
            names.items[name_at] = name_take(job, taken, prefixed(job, prefixes, iris.items[name_at], name));
        }
    }
    return names;
}
