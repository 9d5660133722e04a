#include "mapping/naming.h"

#include "base/text.h"
#include "base/utf8.h"

#include <string.h>
#include <utf8proc.h>

enum { FIRST_NAME_LETTER_PAST_ASCII = 0xC0 };

static bool is_name_character(uint32_t character)
{
    if (character < FIRST_NAME_LETTER_PAST_ASCII) {
        return ascii_is_letter((int)character) || ascii_is_digit((int)character);
    }
    utf8proc_category_t category = utf8proc_category((utf8proc_int32_t)character);
    return category >= UTF8PROC_CATEGORY_LU && category <= UTF8PROC_CATEGORY_MC;
}

static void add_character(Text *text, utf8proc_int32_t character)
{
    char bytes[UTF8_LONGEST];
    text_add_bytes(text, bytes, utf8_encode((uint32_t)character, bytes));
}

/* In lower case. A word ends at punctuation, and before a capital that follows a small letter. */
static Strings split_words(Job *job, const char *name)
{
    Strings words = {0};
    Text word = {.job = job};
    bool after_small = false;
    for (size_t left = strlen(name) + 1; left > 0;) {
        uint32_t character = 0;
        size_t width = utf8_decode(name, left, &character);
        utf8proc_int32_t letter = (utf8proc_int32_t)character;
        bool belongs = width > 0 && is_name_character(character);
        if (word.length > 0 && (!belongs || (after_small && utf8proc_isupper(letter)))) {
            PUSH(job, words, text_string(&word));
            word = (Text){.job = job};
        }
        if (belongs) {
            add_character(&word, utf8proc_tolower(letter));
        }
        after_small = belongs && utf8proc_islower(letter);
        name += width > 0 ? width : 1;
        left -= width > 0 ? width : 1;
    }
    return words;
}

static const char *claim(Job *job, Map *taken, Strings words, bool is_class)
{
    Text joined = {.job = job};
    FOR_EACH (word, words) {
        uint32_t first = 0;
        size_t width = utf8_decode(word, strlen(word), &first);
        utf8proc_int32_t letter = (utf8proc_int32_t)first;
        add_character(&joined, is_class || word_at > 0 ? utf8proc_toupper(letter) : letter);
        text_add(&joined, word + width);
    }
    if (words.count == 0) {
        text_add(&joined, is_class ? "Row" : "value");
    }
    const char *name = text_string(&joined);
    for (size_t number = 2; map_get(taken, name); number++) {
        name = string_format(job, "%s%zu", text_string(&joined), number);
    }
    map_put(job, taken, name, name);
    return name;
}

const char *name_class(Job *job, Map *taken, const char *table)
{
    return claim(job, taken, split_words(job, table), true);
}

const char *name_property(Job *job, Map *taken, const char *column)
{
    return claim(job, taken, split_words(job, column), false);
}

const char *name_reference(Job *job, Map *taken, const char *column, const char *parent)
{
    Strings words = split_words(job, column);
    if (words.count > 0 && (string_equal(LAST(words), "id") || string_equal(LAST(words), "fk"))) {
        words.count--;
    }
    return claim(job, taken, words.count > 0 ? words : split_words(job, parent), false);
}
