#include "rdf/letter_case.h"

#include "base/text.h"
#include "base/utf8.h"

#include <string.h>
#include <utf8proc.h>

enum { DOTTED_CAPITAL_I = 0x130, COMBINING_DOT = 0x307, CAPITAL_SIGMA = 0x3A3, FINAL_SIGMA = 0x3C2 };
enum { MIDDLE_DOT = 0xB7, GREEK_ANO_TELEIA = 0x387, LEFT_QUOTE = 0x2018, APOSTROPHE = 0x2019 };
enum { CAPITAL_SHARP_S = 0x1E9E, LONGEST_FOLDING = 4 };

static void add_character(Text *text, int32_t character)
{
    char bytes[UTF8_LONGEST];
    text_add_bytes(text, bytes, utf8_encode((uint32_t)character, bytes));
}

/* Steps over the first character; 0 at the end. */
static int32_t next_character(const char **text)
{
    uint32_t character = 0;
    *text += utf8_decode(*text, strnlen(*text, UTF8_LONGEST), &character);
    return (int32_t)character;
}

/* utf8proc maps one character to one. Those that become several, such as ß, also fold to several. */
static size_t upper_case_of(int32_t character, int32_t upper[LONGEST_FOLDING])
{
    int boundary = 0;
    utf8proc_ssize_t count =
        utf8proc_decompose_char(character, upper, LONGEST_FOLDING, UTF8PROC_CASEFOLD, &boundary);
    if (count < 2 || count > LONGEST_FOLDING || character == DOTTED_CAPITAL_I ||
        character == CAPITAL_SHARP_S) {
        upper[0] = character;
        count = 1;
    }
    for (utf8proc_ssize_t i = 0; i < count; i++) {
        upper[i] = utf8proc_toupper(upper[i]);
    }
    return (size_t)count;
}

const char *unicode_upper(Job *job, const char *text)
{
    Text result = {.job = job};
    for (int32_t character = next_character(&text); character; character = next_character(&text)) {
        int32_t upper[LONGEST_FOLDING] = {0};
        size_t count = upper_case_of(character, upper);
        for (size_t i = 0; i < count; i++) {
            add_character(&result, upper[i]);
        }
    }
    return text_string(&result);
}

static bool is_cased(int32_t character)
{
    utf8proc_category_t category = utf8proc_category(character);
    return category >= UTF8PROC_CATEGORY_LU && category <= UTF8PROC_CATEGORY_LT;
}

static bool is_case_ignorable(int32_t character)
{
    utf8proc_category_t category = utf8proc_category(character);
    bool is_mid_word = character == '\'' || character == '.' || character == ':' || character == MIDDLE_DOT ||
                       character == GREEK_ANO_TELEIA || character == LEFT_QUOTE || character == APOSTROPHE;
    return is_mid_word || category == UTF8PROC_CATEGORY_MN || category == UTF8PROC_CATEGORY_ME ||
           category == UTF8PROC_CATEGORY_CF || category == UTF8PROC_CATEGORY_LM ||
           category == UTF8PROC_CATEGORY_SK;
}

static bool word_goes_on(const char *rest)
{
    int32_t character = next_character(&rest);
    while (is_case_ignorable(character)) {
        character = next_character(&rest);
    }
    return is_cased(character);
}

const char *unicode_lower(Job *job, const char *text)
{
    Text result = {.job = job};
    bool in_word = false;
    for (int32_t character = next_character(&text); character; character = next_character(&text)) {
        bool is_final = character == CAPITAL_SIGMA && in_word && !word_goes_on(text);
        add_character(&result, is_final ? FINAL_SIGMA : utf8proc_tolower(character));
        if (character == DOTTED_CAPITAL_I) {
            add_character(&result, COMBINING_DOT);
        }
        in_word = is_cased(character) || (in_word && is_case_ignorable(character));
    }
    return text_string(&result);
}

CaseTable unicode_case_table(Job *job, bool to_upper)
{
    Text from = {.job = job};
    Text to = {.job = job};
    for (int32_t character = 'A'; character <= LAST_CASED_CHARACTER; character++) {
        int32_t other = to_upper ? utf8proc_toupper(character) : utf8proc_tolower(character);
        if (other != character && other != CAPITAL_SHARP_S) {
            add_character(&from, character);
            add_character(&to, other);
        }
    }
    return (CaseTable){text_string(&from), text_string(&to)};
}

Strings unicode_expanding_letters(Job *job)
{
    static const int32_t ranges[][2] = {{0xDF, 0x587}, {0x1E96, 0x1FFC}, {0xFB00, 0xFB17}};
    Strings letters = {0};
    for (size_t i = 0; i < COUNT_OF(ranges); i++) {
        for (int32_t character = ranges[i][0]; character <= ranges[i][1]; character++) {
            int32_t upper[LONGEST_FOLDING];
            char bytes[UTF8_LONGEST];
            if (upper_case_of(character, upper) > 1) {
                PUSH(job, letters, string_slice(job, bytes, utf8_encode((uint32_t)character, bytes)));
            }
        }
    }
    return letters;
}
