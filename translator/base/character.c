#include "base/character.h"

#include "base/text.h"
#include "base/utf8.h"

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
    {0x205F, 0x205F, "typographic space"},
    {0x2060, 0x2060, "word joiner"},
    {0x2061, 0x206F, "invisible formatting character"},
    {0x2212, 0x2212, "minus sign; use -"},
    {0x3000, 0x3000, "ideographic space"},
    {0xFEFF, 0xFEFF, "byte-order mark"},
    {0xFF01, 0xFF5E, "full-width form"},
    {0xFFFD, 0xFFFD, "replacement character, left by a wrong encoding"},
};

const char *character_suspect(Job *job, const char *text, size_t length)
{
    size_t size = 0;
    uint32_t character = 0;
    for (size_t at = 0; (size = utf8_decode(text + at, length - at, &character)) > 0; at += size) {
        for (size_t i = 0; i < COUNT_OF(suspects); i++) {
            if (character >= suspects[i].first && character <= suspects[i].last) {
                return string_format(job, "U+%04X (%s)", character, suspects[i].name);
            }
        }
    }
    return NULL;
}
