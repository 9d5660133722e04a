/* Strings in a job's arena. Nothing here reads the locale. */
#ifndef BASE_TEXT_H
#define BASE_TEXT_H

#include "base/vector.h"

/* A string being built: `Text text = {.job = job};` */
typedef struct Text {
    Job *job;
    char *bytes;
    size_t length, capacity;
} Text;

void text_add(Text *text, const char *string);
void text_add_bytes(Text *text, const char *bytes, size_t length);
void text_add_char(Text *text, char character);
void text_add_format(Text *text, const char *format, ...) PRINTF_LIKE(2, 3);

/* What has been added so far, terminated; never NULL. */
const char *text_string(const Text *text);

char *string_copy(Job *job, const char *string);
char *string_slice(Job *job, const char *bytes, size_t length);
char *string_format(Job *job, const char *format, ...) PRINTF_LIKE(2, 3);
char *string_lower(Job *job, const char *string); /* ASCII only */

/* NULL equals only NULL. */
bool string_equal(const char *left, const char *right);
bool string_equal_folded(const char *left, const char *right); /* ignoring ASCII case */
bool string_starts_with(const char *string, const char *prefix);
bool string_ends_with(const char *string, const char *suffix);

/* The line, from 1, that the offset is in. */
size_t string_line_at(const char *string, size_t offset);

/* The candidate that `name` is most likely a slip for, or NULL if there are no candidates. */
const char *string_nearest(const char *name, const char *const *candidates, size_t count);

static inline bool ascii_is_digit(int character)
{
    return character >= '0' && character <= '9';
}

static inline bool ascii_is_letter(int character)
{
    return (character >= 'a' && character <= 'z') || (character >= 'A' && character <= 'Z');
}

/* The value of a hexadecimal digit, or -1. */
static inline int ascii_hex_value(int character)
{
    if (ascii_is_digit(character)) {
        return character - '0';
    }
    int letter = character | ('a' - 'A');
    return letter >= 'a' && letter <= 'f' ? letter - 'a' + 10 : -1;
}

static inline char ascii_hex_digit(unsigned value)
{
    return "0123456789ABCDEF"[value & 0xF];
}

static inline char ascii_upper(char character)
{
    return (char)(character >= 'a' && character <= 'z' ? character - ('a' - 'A') : character);
}

static inline char ascii_lower(char character)
{
    return (char)(character >= 'A' && character <= 'Z' ? character + ('a' - 'A') : character);
}

#endif
