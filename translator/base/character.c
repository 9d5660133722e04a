#include "base/character.h"

#include "base/text.h"
#include "base/utf8.h"

#include <string.h>
#include <utf8proc.h>

/* In order. */
static const struct {
    uint32_t first, last;
    const char *name;
} suspects[] = {
    {0x0000, 0x0008, "control character"},
    {0x000B, 0x000C, "control character"},
    {0x000E, 0x001F, "control character"},
    {0x007F, 0x009F, "control character"},
    {0x00A0, 0x00A0, "no-break space"},
    {0x00AB, 0x00AB, "angle quote; use \""},
    {0x00AD, 0x00AD, "soft hyphen"},
    {0x00B4, 0x00B4, "acute accent; use '"},
    {0x00BB, 0x00BB, "angle quote; use \""},
    {0x034F, 0x034F, "invisible formatting character"},
    {0x061C, 0x061C, "invisible direction mark"},
    {0x1680, 0x1680, "typographic space"},
    {0x180E, 0x180E, "invisible formatting character"},
    {0x2000, 0x200A, "typographic space"},
    {0x200B, 0x200B, "zero-width space"},
    {0x200C, 0x200C, "zero-width non-joiner"},
    {0x200D, 0x200D, "zero-width joiner"},
    {0x200E, 0x200F, "invisible direction mark"},
    {0x2010, 0x2015, "typographic dash; use -"},
    {0x2018, 0x201B, "curly quote; use '"},
    {0x201C, 0x201F, "curly quote; use \""},
    {0x2026, 0x2026, "ellipsis"},
    {0x2028, 0x2028, "line separator"},
    {0x2029, 0x2029, "paragraph separator"},
    {0x202A, 0x202E, "invisible direction mark"},
    {0x202F, 0x202F, "narrow no-break space"},
    {0x2032, 0x2033, "prime; use ' or \""},
    {0x205F, 0x205F, "typographic space"},
    {0x2060, 0x2060, "word joiner"},
    {0x2061, 0x206F, "invisible formatting character"},
    {0x2212, 0x2212, "minus sign; use -"},
    {0x3000, 0x3000, "ideographic space"},
    {0x3164, 0x3164, "invisible filler"},
    {0xFE00, 0xFE0F, "invisible variation selector"},
    {0xFEFF, 0xFEFF, "byte-order mark"},
    {0xFF01, 0xFF5E, "full-width form"},
    {0xFFFD, 0xFFFD, "replacement character, left by a wrong encoding"},
};

const char *character_suspect(Job *job, const char *text, size_t length)
{
    size_t size = 0;
    uint32_t character = 0;
    for (size_t at = 0; (size = utf8_decode(text + at, length - at, &character)) > 0; at += size) {
        for (size_t i = 0; i < COUNT_OF(suspects) && character >= suspects[i].first; i++) {
            if (character <= suspects[i].last) {
                return string_format(job, "U+%04X (%s)", character, suspects[i].name);
            }
        }
    }
    return NULL;
}

const char *character_remark(Job *job, const char *introduction, const char *text, size_t length)
{
    const char *suspect = character_suspect(job, text, length);
    return suspect ? string_format(job, "%s %s", introduction, suspect) : "";
}

/* With each accent apart from its letter. Returns the bytes of *characters, or 0 if it is not UTF-8. */
static size_t decompose(Job *job, const char *text, utf8proc_int32_t **characters)
{
    const utf8proc_option_t options = UTF8PROC_NULLTERM | UTF8PROC_DECOMPOSE;
    utf8proc_ssize_t count = utf8proc_decompose((const utf8proc_uint8_t *)text, 0, NULL, 0, options);
    count = count > 0 ? count : 0;
    *characters = NEW_ARRAY(job, utf8proc_int32_t, (size_t)count);
    (void)utf8proc_decompose((const utf8proc_uint8_t *)text, 0, *characters, count, options);
    return (size_t)count * sizeof **characters;
}

static bool differ_only_in_composition(Job *job, const char *left, const char *right)
{
    utf8proc_int32_t *first = NULL;
    utf8proc_int32_t *second = NULL;
    size_t size = decompose(job, left, &first);
    return size > 0 && size == decompose(job, right, &second) && memcmp(first, second, size) == 0 &&
           !string_equal(left, right);
}

const char *character_remark_on_name(Job *job, const char *name, const char *nearest)
{
    if (nearest && differ_only_in_composition(job, name, nearest)) {
        return " (one of the two has its accents as separate characters)";
    }
    const char *suspect = character_suspect(job, name, strlen(name));
    return suspect ? string_format(job, " (the name as written holds %s)", suspect) : "";
}
