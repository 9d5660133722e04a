/* UTF-8, strictly: no overlong form, no surrogate, nothing past U+10FFFF. */
#ifndef BASE_UTF8_H
#define BASE_UTF8_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { UTF8_LONGEST = 4 };

/* The bytes that the first character takes, or 0 if the text is empty or does not start with one. */
size_t utf8_decode(const char *text, size_t length, uint32_t *character);

/* The bytes written, or 0 if the number is no character. */
size_t utf8_encode(uint32_t character, char out[UTF8_LONGEST]);

/* The offset of the first byte that is not well formed, or `length`. */
size_t utf8_valid_prefix(const char *text, size_t length);
bool utf8_is_valid(const char *text, size_t length);

/* The characters in valid text. */
size_t utf8_count(const char *text, size_t length);

static inline bool utf8_is_continuation(char byte)
{
    return ((unsigned char)byte & 0xC0) == 0x80;
}

#endif
