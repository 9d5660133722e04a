#include "plan/template.h"

#include "rdf/iri.h"

#include <string.h>

void choices_add(Job *job, Choices *choices, const char *text)
{
    if (!map_get(&choices->index, text)) {
        map_put(job, &choices->index, text, text);
        PUSH(job, choices->list, text);
    }
}

const Template *template_new(Job *job, Template parts)
{
    parts.pieces = job_copy(job, parts.pieces, parts.slot_count + 1, sizeof(const char *));
    parts.types = job_copy(job, parts.types, parts.slot_count, sizeof(ValueType));
    parts.hash = hash_string(parts.choices ? parts.choices->list.count : parts.encoded, parts.pieces[0]);
    for (size_t i = 0; i < parts.slot_count; i++) {
        parts.hash = hash_string(hash_number(parts.hash, parts.types[i]), parts.pieces[i + 1]);
    }
    return job_copy(job, &parts, 1, sizeof parts);
}

bool templates_alike(const Template *left, const Template *right)
{
    bool alike = left->slot_count == right->slot_count && left->encoded == right->encoded &&
                 string_equal(left->base, right->base) && left->choices == right->choices;
    for (size_t i = 0; alike && i <= left->slot_count; i++) {
        alike = string_equal(left->pieces[i], right->pieces[i]);
    }
    return alike;
}

bool template_equal(const Template *left, const Template *right)
{
    if (left == right || !left || !right) {
        return left == right;
    }
    return left->hash == right->hash && templates_alike(left, right) &&
           memcmp(left->types, right->types, left->slot_count * sizeof *left->types) == 0;
}

bool template_is_separator(char character)
{
    return (unsigned char)character < 0x80 && !ascii_is_letter(character) && !ascii_is_digit(character) &&
           (character == '\0' || !strchr("-._~%", character));
}

/* Overlap: each template is read as a regular expression, and the two are run side by side. */

enum { MOST_ATOMS = 250 };

/* Each set holds those before it, but for the first. */
typedef enum CharacterSet { SET_ONE, SET_DIGIT, SET_DIGIT_OR_MINUS, SET_IRI_SAFE, SET_ANY } CharacterSet;

typedef struct Atom {
    unsigned char set;
    char character;
    bool repeated;
} Atom;

typedef struct Atoms {
    Atom items[MOST_ATOMS];
    size_t count;
} Atoms;

static bool set_holds(CharacterSet set, char character)
{
    return set == SET_ANY || ascii_is_digit(character) || (set >= SET_DIGIT_OR_MINUS && character == '-') ||
           (set == SET_IRI_SAFE && !template_is_separator(character));
}

static bool atoms_meet(Atom left, Atom right)
{
    if (left.set == SET_ONE) {
        return right.set == SET_ONE ? left.character == right.character
                                    : set_holds(right.set, left.character);
    }
    return right.set != SET_ONE || set_holds(left.set, right.character);
}

/* False if there are too many. */
static bool read_atoms(const Template *template, size_t skipped, Atoms *atoms)
{
    atoms->count = 0;
    for (size_t i = 0; i <= template->slot_count; i++) {
        const char *piece = template->pieces[i] + (i == 0 ? skipped : 0);
        if (atoms->count + strlen(piece) + 2 > MOST_ATOMS) {
            return false;
        }
        for (; *piece; piece++) {
            atoms->items[atoms->count++] = (Atom){SET_ONE, *piece, false};
        }
        if (i < template->slot_count && template->types[i] == TYPE_INTEGER) {
            atoms->items[atoms->count++] = (Atom){SET_DIGIT_OR_MINUS, 0, false};
            atoms->items[atoms->count++] = (Atom){SET_DIGIT, 0, true};
        } else if (i < template->slot_count) {
            atoms->items[atoms->count++] = (Atom){template->encoded ? SET_IRI_SAFE : SET_ANY, 0, true};
        }
    }
    return true;
}

static bool spell_one_string(const Atoms *left, const Atoms *right)
{
    bool reached[2][MOST_ATOMS + 1] = {{true}};
    for (size_t i = 0; i <= left->count; i++) {
        bool *row = reached[i % 2];
        bool *next = memset(reached[(i + 1) % 2], 0, right->count + 1);
        for (size_t j = 0; j <= right->count; j++) {
            bool left_repeats = i < left->count && left->items[i].repeated;
            bool right_repeats = j < right->count && right->items[j].repeated;
            if (row[j] && left_repeats) {
                next[j] = true;
            }
            if (row[j] && right_repeats) {
                row[j + 1] = true;
            }
            if (row[j] && i < left->count && j < right->count &&
                atoms_meet(left->items[i], right->items[j])) {
                (left_repeats ? row : next)[j + !right_repeats] = true;
            }
        }
    }
    return reached[left->count % 2][right->count];
}

static bool spells_a_choice(Job *job, const Template *template, const Choices *choices)
{
    FOR_EACH (choice, choices->list) {
        if (template_decode(job, template, choice)) {
            return true;
        }
    }
    return false;
}

bool templates_overlap(Job *job, const Template *left, const Template *right)
{
    if (left->choices || right->choices) {
        return left->choices ? spells_a_choice(job, right, left->choices)
                             : spells_a_choice(job, left, right->choices);
    }
    const char *left_start = left->pieces[0];
    const char *right_start = right->pieces[0];
    size_t common = 0;
    while (left_start[common] && left_start[common] == right_start[common]) {
        common++;
    }
    if (left_start[common] && right_start[common]) {
        return false;
    }
    Atoms left_atoms;
    Atoms right_atoms;
    return template_equal(left, right) || !read_atoms(left, common, &left_atoms) ||
           !read_atoms(right, common, &right_atoms) || spell_one_string(&left_atoms, &right_atoms);
}

/* Where the slot that starts the text ends; being injective, the template leaves no choice. */
static const char *slot_end(const Template *template, size_t slot, const char *text)
{
    const char *piece = template->pieces[slot + 1];
    if (slot + 1 == template->slot_count) {
        return string_ends_with(text, piece) ? text + strlen(text) - strlen(piece) : NULL;
    }
    const char *end = text;
    if (template->types[slot] == TYPE_INTEGER && !ascii_is_digit(piece[0]) && piece[0]) {
        end += *end == '-';
        return end + strspn(end, "0123456789");
    }
    while (!template_is_separator(*end)) {
        end++;
    }
    for (; !template_is_separator(*piece); piece++) {
        if (end-- == text) {
            return NULL;
        }
    }
    return end;
}

static const char *slot_value(Job *job, const Template *template, size_t slot, const char *text,
                              size_t length)
{
    const char *value = template->encoded ? iri_decode(job, text, length) : string_slice(job, text, length);
    ValueType type = template->types[slot];
    return !value || type == TYPE_TEXT || string_equal(value, value_canonical(job, type, value)) ? value
                                                                                                 : NULL;
}

const char *const *template_decode(Job *job, const Template *template, const char *text)
{
    if (!string_starts_with(text, template->pieces[0]) ||
        (template->choices && !map_get(&template->choices->index, text))) {
        return NULL;
    }
    const char **values = NEW_ARRAY(job, const char *, template->slot_count);
    text += strlen(template->pieces[0]);
    for (size_t slot = 0; slot < template->slot_count; slot++) {
        const char *end = slot_end(template, slot, text);
        if (!end || !string_starts_with(end, template->pieces[slot + 1])) {
            return NULL;
        }
        values[slot] = slot_value(job, template, slot, text, (size_t)(end - text));
        if (!values[slot]) {
            return NULL;
        }
        text = end + strlen(template->pieces[slot + 1]);
    }
    return *text ? NULL : values;
}

const char *template_spell(Job *job, const Template *template, const char *const *values)
{
    Text text = {.job = job};
    if (template->base && !iri_has_scheme(values[0], strlen(values[0]))) {
        text_add(&text, template->base);
    }
    text_add(&text, template->pieces[0]);
    for (size_t slot = 0; slot < template->slot_count; slot++) {
        text_add(&text, template->encoded ? iri_encode(job, values[slot]) : values[slot]);
        text_add(&text, template->pieces[slot + 1]);
    }
    return text_string(&text);
}
