/* String templates: the shapes of IRIs, which let plans work on raw columns instead of strings.
 *
 * A template spells pieces[0] slot[0] pieces[1] ... pieces[n], each slot by its value's canonical form.
 * A template is injective, unless it has two spellings: expr_template() folds slots that could run together.
 */
#ifndef PLAN_TEMPLATE_H
#define PLAN_TEMPLATE_H

#include "base/map.h"
#include "base/text.h"
#include "rdf/value.h"

/* A set of strings. */
typedef struct Choices {
    Strings list;
    Map index;
} Choices;

void choices_add(Job *job, Choices *choices, const char *text);

typedef struct Template {
    size_t slot_count;
    const char *const *pieces; /* slot_count + 1 of them */
    const ValueType *types;
    bool encoded;     /* slots are written IRI-safe */
    const char *base; /* if not NULL, the template is one bare slot, and this goes before a relative IRI */
    bool has_two_spellings; /* the slot may also hold an IRI under the base in full */
    const Choices *choices; /* if not NULL, the template is one bare slot, which holds one of these */
    uint64_t hash;
} Template;

const Template *template_new(Job *job, Template parts);
bool template_equal(const Template *left, const Template *right);

/* The same pieces around slots that may differ in type. */
bool templates_alike(const Template *left, const Template *right);

/* Whether an IRI-safe slot never holds the character. */
bool template_is_separator(char character);

/* False only if no values make the two spell one string. */
bool templates_overlap(Job *job, const Template *left, const Template *right);

/* The canonical slot values that spell the text, or NULL if none do. */
const char *const *template_decode(Job *job, const Template *template, const char *text);
const char *template_spell(Job *job, const Template *template, const char *const *values);

#endif
