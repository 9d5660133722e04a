/* Loads files while allocations fail, inside Raptor, libxml2 and iniparser too, and counts the outcomes.
 *
 *   starved (cap | single) MAPPING ONTOLOGY CONSTRAINTS
 *
 * `cap` tries ever higher bounds on the memory in use. `single` fails each allocation in turn, and no other.
 */
#include "../fuzz/harness.h"
#include "base/map.h"

#include <errno.h>
#include <malloc.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

/* The C library's own functions, under the names that it keeps for this use. */
void *__libc_realloc(void *block, size_t size);
void __libc_free(void *block);

typedef enum Outcome { SAME, REFUSED, LEAKED, WRONG, CRASHED, OUTCOME_COUNT } Outcome;

#define REPLACEMENT __attribute__((visibility("default")))

enum { STEPS = 50 };

static size_t in_use, most_in_use, cap = SIZE_MAX;
static size_t allocations, one_to_fail = SIZE_MAX;

REPLACEMENT void *realloc(void *block, size_t size)
{
    if (allocations++ == one_to_fail || in_use + size > cap) {
        errno = ENOMEM;
        return NULL;
    }
    in_use -= malloc_usable_size(block);
    block = __libc_realloc(block, size);
    in_use += malloc_usable_size(block);
    most_in_use = in_use > most_in_use ? in_use : most_in_use;
    return block;
}

REPLACEMENT void *malloc(size_t size)
{
    return realloc(NULL, size);
}

REPLACEMENT void *calloc(size_t count, size_t size)
{
    void *block = realloc(NULL, count * size);
    return block ? memset(block, 0, count * size) : NULL;
}

REPLACEMENT void free(void *block)
{
    in_use -= malloc_usable_size(block);
    __libc_free(block);
}

/* A hash of the SQL for the whole graph, or 0 if there was an error. */
static uint64_t load(const TranslatorOptions *options, Error *error)
{
    static const Dialect dialect = {DIALECT_POSTGRES, "PostgreSQL",   150004, '"',
                                    FOLD_TO_LOWER,    .is_utf8 = true};
    static const char query[] = "SELECT * { ?s ?p ?o }";
    Translator *translator = translator_open(options, &dialect, &fuzz_catalog, (Interrupt){0}, error);
    Translation *translation =
        translator
            ? translator_translate(translator, &(Request){.text = query, .length = strlen(query)}, error)
            : NULL;
    uint64_t hash = translation ? hash_string(0, translation->sql) : 0;
    translation_release(translation);
    translator_close(translator);
    return hash;
}

static Outcome load_in_child(const TranslatorOptions *options, uint64_t expected, size_t *bound, size_t value)
{
    if (fork() == 0) {
        Error error = {0};
        size_t before = in_use;
        allocations = 0;
        *bound = value;
        uint64_t found = load(options, &error);
        if (found != expected && !error_is(&error, STATE_NO_MEMORY)) {
            _exit(WRONG);
        }
        _exit(in_use != before ? LEAKED : found != expected);
    }
    int status = 0;
    wait(&status);
    return WIFEXITED(status) && WEXITSTATUS(status) < CRASHED ? (Outcome)WEXITSTATUS(status) : CRASHED;
}

int main(int count, char **arguments)
{
    require(count == 5, "there are four arguments", "");
    TranslatorOptions options = {
        .mapping = arguments[2], .ontology = arguments[3], .constraints = arguments[4]};
    Error error = {0};
    require(load(&options, &error) != 0, "the files load", error.message);
    allocations = most_in_use = 0;
    uint64_t expected = load(&options, &error);
    setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
    bool is_capped = string_equal(arguments[1], "cap");
    size_t runs = is_capped ? (size_t)2 * STEPS : allocations;
    size_t outcomes[OUTCOME_COUNT] = {0};
    for (size_t run = 0; run < runs; run++) {
        /* Small steps first, since the libraries would need little. */
        size_t room = run < STEPS ? run * 4096 : (most_in_use - in_use) * (run - STEPS + 2) / STEPS;
        outcomes[load_in_child(&options, expected, is_capped ? &cap : &one_to_fail,
                               is_capped ? in_use + room : run)]++;
    }
    printf("{\"same\": %zu, \"refused\": %zu, \"leaked\": %zu, \"wrong\": %zu, \"crashed\": %zu}\n",
           outcomes[SAME], outcomes[REFUSED], outcomes[LEAKED], outcomes[WRONG], outcomes[CRASHED]);
    return 0;
}
