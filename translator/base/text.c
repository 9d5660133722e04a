#include "base/text.h"

#include <stdio.h>
#include <string.h>

enum { LONGEST_COMPARED = 255 };

static char *reserve(Text *text, size_t more)
{
    if (text->length + more >= text->capacity) {
        size_t capacity = text->length + more + text->length + 32;
        char *bytes = job_alloc(text->job, capacity, 1);
        text->bytes = text->length > 0 ? memcpy(bytes, text->bytes, text->length) : bytes;
        text->capacity = capacity;
    }
    return text->bytes + text->length;
}

void text_add_bytes(Text *text, const char *bytes, size_t length)
{
    char *end = reserve(text, length);
    if (length > 0) {
        memcpy(end, bytes, length);
    }
    end[length] = '\0';
    text->length += length;
}

void text_add(Text *text, const char *string)
{
    text_add_bytes(text, string, strlen(string));
}

void text_add_char(Text *text, char character)
{
    text_add_bytes(text, &character, 1);
}

PRINTF_LIKE(2, 0) static void add_format_list(Text *text, const char *format, va_list arguments)
{
    char brief[128];
    va_list again;
    va_copy(again, arguments);
    int length = vsnprintf(brief, sizeof brief, format, again);
    va_end(again);
    if (length < (int)sizeof brief) {
        text_add_bytes(text, brief, length < 0 ? 0 : (size_t)length);
        return;
    }
    (void)vsnprintf(reserve(text, (size_t)length), (size_t)length + 1, format, arguments);
    text->length += (size_t)length;
}

void text_add_format(Text *text, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    add_format_list(text, format, arguments);
    va_end(arguments);
}

const char *text_string(const Text *text)
{
    return text->bytes ? text->bytes : "";
}

char *string_slice(Job *job, const char *bytes, size_t length)
{
    char *copy = job_alloc(job, length + 1, 1);
    return length > 0 ? memcpy(copy, bytes, length) : copy;
}

char *string_copy(Job *job, const char *string)
{
    return string_slice(job, string, strlen(string));
}

char *string_format(Job *job, const char *format, ...)
{
    Text text = {.job = job};
    va_list arguments;
    va_start(arguments, format);
    add_format_list(&text, format, arguments);
    va_end(arguments);
    return text.bytes;
}

char *string_lower(Job *job, const char *string)
{
    char *copy = string_copy(job, string);
    for (char *at = copy; *at; at++) {
        *at = ascii_lower(*at);
    }
    return copy;
}

bool string_equal(const char *left, const char *right)
{
    return left == right || (left && right && strcmp(left, right) == 0);
}

bool string_equal_folded(const char *left, const char *right)
{
    if (!left || !right) {
        return left == right;
    }
    while (*left && ascii_lower(*left) == ascii_lower(*right)) {
        left++;
        right++;
    }
    return *left == *right;
}

bool string_starts_with(const char *string, const char *prefix)
{
    return strncmp(string, prefix, strlen(prefix)) == 0;
}

bool string_ends_with(const char *string, const char *suffix)
{
    size_t length = strlen(string);
    size_t wanted = strlen(suffix);
    return length >= wanted && strcmp(string + length - wanted, suffix) == 0;
}

size_t string_line_at(const char *string, size_t offset)
{
    size_t line = 1;
    for (size_t i = 0; i < offset; i++) {
        line += string[i] == '\n' || (string[i] == '\r' && string[i + 1] != '\n');
    }
    return line;
}

static size_t smaller(size_t left, size_t right)
{
    return left < right ? left : right;
}

static size_t edit_distance(const char *from, const char *to)
{
    while (*from && *from == *to) {
        from++;
        to++;
    }
    size_t width = strnlen(to, LONGEST_COMPARED);
    size_t row[LONGEST_COMPARED + 1];
    for (size_t j = 0; j <= width; j++) {
        row[j] = j;
    }
    for (size_t i = 0; i < LONGEST_COMPARED && from[i]; i++) {
        size_t diagonal = row[0]++;
        for (size_t j = 1; j <= width; j++) {
            size_t changed = diagonal + (ascii_lower(from[i]) != ascii_lower(to[j - 1]));
            diagonal = row[j];
            row[j] = smaller(changed, smaller(row[j], row[j - 1]) + 1);
        }
    }
    return row[width];
}

const char *string_nearest(const char *name, const char *const *candidates, size_t count)
{
    const char *nearest = NULL;
    size_t least = SIZE_MAX;
    for (size_t i = 0; i < count; i++) {
        size_t distance = edit_distance(name, candidates[i]);
        if (distance < least) {
            least = distance;
            nearest = candidates[i];
        }
    }
    return nearest;
}
