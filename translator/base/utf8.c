#include "base/utf8.h"

#include <string.h>

static bool is_character(uint32_t number)
{
    return number <= 0x10FFFF && (number < 0xD800 || number > 0xDFFF);
}

static size_t encoded_size(uint32_t character)
{
    return 1U + (character >= 0x80) + (character >= 0x800) + (character >= 0x10000);
}

size_t utf8_decode(const char *text, size_t length, uint32_t *character)
{
    if (length == 0) {
        return 0;
    }
    uint32_t number = (unsigned char)text[0];
    if (number < 0x80) {
        *character = number;
        return 1;
    }
    size_t size = 2U + (number >= 0xE0) + (number >= 0xF0);
    if (number < 0xC0 || number >= 0xF8 || size > length) {
        return 0;
    }
    number &= 0x7FU >> size;
    for (size_t i = 1; i < size; i++) {
        if (!utf8_is_continuation(text[i])) {
            return 0;
        }
        number = (number << 6) | ((unsigned char)text[i] & 0x3FU);
    }
    if (!is_character(number) || encoded_size(number) != size) {
        return 0;
    }
    *character = number;
    return size;
}

size_t utf8_encode(uint32_t character, char out[UTF8_LONGEST])
{
    static const unsigned char leads[] = {0, 0, 0xC0, 0xE0, 0xF0};
    if (!is_character(character)) {
        return 0;
    }
    size_t size = encoded_size(character);
    for (size_t i = size - 1; i > 0; i--) {
        out[i] = (char)(0x80 | (character & 0x3F));
        character >>= 6;
    }
    out[0] = (char)(leads[size] | character);
    return size;
}

static bool is_ascii_word(const char *text)
{
    uint64_t word = 0;
    memcpy(&word, text, sizeof word);
    return (word & 0x8080808080808080U) == 0;
}

size_t utf8_valid_prefix(const char *text, size_t length)
{
    size_t at = 0;
    while (at < length) {
        if (length - at >= sizeof(uint64_t) && is_ascii_word(text + at)) {
            at += sizeof(uint64_t);
            continue;
        }
        uint32_t character = 0;
        size_t size = (unsigned char)text[at] < 0x80 ? 1 : utf8_decode(text + at, length - at, &character);
        if (size == 0) {
            break;
        }
        at += size;
    }
    return at;
}

bool utf8_is_valid(const char *text, size_t length)
{
    return utf8_valid_prefix(text, length) == length;
}

size_t utf8_count(const char *text, size_t length)
{
    size_t count = 0;
    for (size_t i = 0; i < length; i++) {
        count += !utf8_is_continuation(text[i]);
    }
    return count;
}
