#include "rdf/iri.h"

#include "base/text.h"
#include "base/utf8.h"

#include <string.h>

/* A component with its delimiter; empty if it is absent. */
typedef struct Component {
    const char *bytes;
    size_t length;
} Component;

typedef struct Reference {
    Component scheme, authority, path, query, fragment;
} Reference;

/* With the colon; 0 if there is none. */
static size_t scheme_length(const char *text, size_t length)
{
    if (length == 0 || !ascii_is_letter(text[0])) {
        return 0;
    }
    size_t at = 1;
    while (at < length && (ascii_is_letter(text[at]) || ascii_is_digit(text[at]) || text[at] == '+' ||
                           text[at] == '-' || text[at] == '.')) {
        at++;
    }
    return at < length && text[at] == ':' ? at + 1 : 0;
}

bool iri_has_scheme(const char *text, size_t length)
{
    return scheme_length(text, length) > 0;
}

/* The byte that "%XX" stands for, or -1. */
static int escaped_byte(const char *text, size_t length)
{
    if (length < 3 || ascii_hex_value(text[1]) < 0 || ascii_hex_value(text[2]) < 0) {
        return -1;
    }
    return (ascii_hex_value(text[1]) * 16) + ascii_hex_value(text[2]);
}

bool iri_is_valid(const char *text, size_t length)
{
    static const bool forbidden[128] = {
        ['<'] = true, ['>'] = true, ['"'] = true,  ['{'] = true, ['}'] = true,
        ['|'] = true, ['^'] = true, ['\\'] = true, ['`'] = true, [0x7F] = true};
    for (size_t at = 0; at < length;) {
        uint32_t character = (unsigned char)text[at];
        if (character >= 0x80) {
            size_t size = utf8_decode(text + at, length - at, &character);
            if (size == 0 || character < 0xA0) {
                return false;
            }
            at += size;
        } else if (character <= ' ' || forbidden[character] ||
                   (character == '%' && escaped_byte(text + at, length - at) < 0)) {
            return false;
        } else {
            at++;
        }
    }
    return iri_has_scheme(text, length);
}

static Component take(const char **text, size_t length)
{
    Component component = {*text, length};
    *text += length;
    return component;
}

static Reference split(const char *text)
{
    Reference reference;
    reference.scheme = take(&text, scheme_length(text, strlen(text)));
    reference.authority = take(&text, string_starts_with(text, "//") ? 2 + strcspn(text + 2, "/?#") : 0);
    reference.path = take(&text, strcspn(text, "?#"));
    reference.query = take(&text, strcspn(text, "#"));
    reference.fragment = take(&text, strlen(text));
    return reference;
}

static void add_component(Text *text, Component component)
{
    text_add_bytes(text, component.bytes, component.length);
}

/* RFC 3986, section 5.2.4. */
static void add_without_dot_segments(Text *text, const char *path)
{
    size_t root = text->length;
    while (*path) {
        bool rooted = *path == '/';
        const char *segment = path + rooted;
        size_t length = strcspn(segment, "/");
        bool dots = (length == 1 || length == 2) && strspn(segment, ".") == length;
        if (!dots) {
            text_add_bytes(text, path, rooted + length);
            path = segment + length;
        } else if (!rooted) {
            path = segment + length + (segment[length] == '/');
        } else {
            while (length == 2 && text->length > root && text->bytes[--text->length] != '/') {
            }
            path = segment[length] ? segment + length : "/";
        }
    }
}

static const char *merged_path(Job *job, const Reference *base, const Reference *relative)
{
    Text path = {.job = job};
    if (relative->authority.length == 0 && relative->path.bytes[0] != '/') {
        const char *slash = memrchr(base->path.bytes, '/', base->path.length);
        if (slash) {
            text_add_bytes(&path, base->path.bytes, (size_t)(slash + 1 - base->path.bytes));
        } else if (base->authority.length > 0) {
            text_add_char(&path, '/');
        }
    }
    add_component(&path, relative->path);
    return text_string(&path);
}

const char *iri_resolve(Job *job, const char *base, const char *reference)
{
    if (!base || iri_has_scheme(reference, strlen(reference))) {
        return reference;
    }
    Reference from = split(base);
    Reference relative = split(reference);
    Text text = {.job = job};
    add_component(&text, from.scheme);
    add_component(&text, relative.authority.length > 0 ? relative.authority : from.authority);
    if (relative.authority.length > 0 || relative.path.length > 0) {
        add_without_dot_segments(&text, merged_path(job, &from, &relative));
        add_component(&text, relative.query);
    } else {
        add_component(&text, from.path);
        add_component(&text, relative.query.length > 0 ? relative.query : from.query);
    }
    add_component(&text, relative.fragment);
    return text_string(&text);
}

const char *iri_without_dot_segments(Job *job, const char *iri)
{
    Reference parts = split(iri);
    Text text = {.job = job};
    text_add_bytes(&text, iri, (size_t)(parts.path.bytes - iri));
    add_without_dot_segments(&text, string_slice(job, parts.path.bytes, parts.path.length));
    text_add(&text, parts.query.bytes);
    return text_string(&text);
}

static bool is_ucschar(uint32_t character)
{
    if (character < 0x10000) {
        return (character >= 0xA0 && character <= 0xD7FF) || (character >= 0xF900 && character <= 0xFDCF) ||
               (character >= 0xFDF0 && character <= 0xFFEF);
    }
    return (character & 0xFFFF) <= 0xFFFD && character < 0xF0000 &&
           (character < 0xE0000 || character >= 0xE1000);
}

size_t iri_encode_into(char *out, const char *text, size_t length)
{
    char *end = out;
    for (size_t at = 0; at < length;) {
        char byte = text[at];
        if (ascii_is_digit(byte) || ascii_is_letter(byte) || byte == '-' || byte == '.' || byte == '_' ||
            byte == '~') {
            *end++ = text[at++];
            continue;
        }
        uint32_t character = 0;
        size_t size = utf8_decode(text + at, length - at, &character);
        if (size > 1 && is_ucschar(character)) {
            end = mempcpy(end, text + at, size);
            at += size;
        } else {
            *end++ = '%';
            *end++ = ascii_hex_digit((unsigned char)byte >> 4);
            *end++ = ascii_hex_digit((unsigned char)byte);
            at++;
        }
    }
    return (size_t)(end - out);
}

const char *iri_encode(Job *job, const char *text)
{
    size_t length = strlen(text);
    char *encoded = job_alloc(job, length + 1, 3);
    iri_encode_into(encoded, text, length);
    return encoded;
}

const char *iri_decode(Job *job, const char *text, size_t length)
{
    char *decoded = job_alloc(job, length + 1, 1);
    size_t size = 0;
    for (size_t at = 0; at < length; at += text[at] == '%' ? 3 : 1) {
        int byte = text[at] == '%' ? escaped_byte(text + at, length - at) : (unsigned char)text[at];
        if (byte <= 0) {
            return NULL;
        }
        decoded[size++] = (char)byte;
    }
    if (!utf8_is_valid(decoded, size)) {
        return NULL;
    }
    const char *again = iri_encode(job, decoded);
    return strlen(again) == length && memcmp(again, text, length) == 0 ? decoded : NULL;
}

const char *iri_local_name(const char *iri)
{
    const char *name = iri + strlen(iri);
    while (name > iri && !strchr("#/:", name[-1])) {
        name--;
    }
    return name;
}
