/* XML is not checked here, only measured: its entities, which libxml2 expands without bound and reads from
 * other files whatever Raptor's options say, and its elements. */
#include "mapping/portions.h"

#include "base/limits.h"
#include "base/map.h"
#include "base/text.h"

#include <stdlib.h>
#include <string.h>

#define SPACES " \t\n"
#define ENTITY_DECLARATION "<!ENTITY"

enum {
    PORTION_BYTES = 64 << 10,
    BYTES_PER_BYTE = 64, /* Raptor keeps each run of text between two references in a block of its own */
    COPIES_OF_TEXT = 3,
    LONGEST_NAME = 255,
};

typedef struct Entity {
    Text value; /* all that were declared for the name, since some may be in comments */
    size_t expanded_length;
    bool is_measured;
} Entity;

typedef struct Scan {
    Job *job;
    const char *text;
    Map entities;
} Scan;

static size_t line_of(const Scan *scan, const char *at)
{
    return string_line_at(scan->text, (size_t)(at - scan->text));
}

/* A character reference can spell markup, which counts once the entity is used. */
static void add_decoded(Text *value, const char *at, const char *end)
{
    for (; at < end; at++) {
        char *after = NULL;
        bool is_hex = string_starts_with(at, "&#x");
        unsigned long character =
            string_starts_with(at, "&#") ? strtoul(at + 2 + is_hex, &after, is_hex ? 16 : 10) : 0;
        if (character > 0 && character < 0x80 && *after == ';') {
            text_add_char(value, (char)character);
            at = after;
        } else {
            text_add_char(value, *at);
        }
    }
}

/* '<!ENTITY' '%'? name (quoted | external). A parameter entity is safe only if it cannot declare another. */
static void read_declaration(Scan *scan, const char *start)
{
    const char *at = start + strlen(ENTITY_DECLARATION);
    at += strspn(at, SPACES);
    bool is_parameter = *at == '%';
    at += is_parameter + strspn(at + is_parameter, SPACES);
    const char *name = string_slice(scan->job, at, strcspn(at, SPACES "\"'<"));
    at += strlen(name) + strspn(at + strlen(name), SPACES);
    const char *end = *at == '"' || *at == '\'' ? strchr(at + 1, *at) : NULL;
    size_t length = end ? (size_t)(end - at) : 0;
    if (is_parameter && (!end || memchr(at, '%', length) || memmem(at, length, "&#", 2))) {
        job_fail(scan->job, STATE_SYNTAX,
                 "line %zu: the parameter entity %%%s; could read another file, which is never done: "
                 "write out what it stands for",
                 line_of(scan, start), name);
    }
    if (is_parameter || !end) {
        return;
    }
    Entity *entity = map_get(&scan->entities, name);
    if (!entity) {
        entity = NEW(scan->job, Entity);
        entity->value.job = scan->job;
        map_put(scan->job, &scan->entities, name, entity);
    }
    add_decoded(&entity->value, at + 1, end);
}

static Entity *entity_referred_to(const Scan *scan, const char *reference)
{
    size_t length = strcspn(reference + 1, ";&");
    if (length > LONGEST_NAME) {
        return map_get(&scan->entities, string_slice(scan->job, reference + 1, length));
    }
    char name[LONGEST_NAME + 1];
    *(char *)mempcpy(name, reference + 1, length) = '\0';
    return map_get(&scan->entities, name);
}

/* An entity that holds itself counts for nothing, and libxml2 refuses it. */
static size_t measure_expanded(const Scan *scan, const char *text, size_t length)
{
    size_t total = length;
    const char *end = text + length;
    for (const char *at = memchr(text, '&', length); at; at = memchr(at + 1, '&', (size_t)(end - at - 1))) {
        job_step(scan->job);
        Entity *entity = entity_referred_to(scan, at);
        if (entity && !entity->is_measured) {
            entity->is_measured = true;
            entity->expanded_length =
                measure_expanded(scan, text_string(&entity->value), entity->value.length);
        }
        total += entity ? entity->expanded_length : 0;
        if (total > LIMIT_FILE_BYTES) {
            job_fail(scan->job, STATE_LIMIT,
                     "the XML is too large once its entities are written out: the limit is %d MiB",
                     LIMIT_FILE_BYTES >> 20);
        }
    }
    return total;
}

/* The '>' that ends the tag, or else the end of the text. */
static const char *skip_tag(const char *at, size_t *attributes)
{
    for (at += strcspn(at, "\"'>"); *at && *at != '>'; at += strcspn(at, "\"'>")) {
        at = strchrnul(at + 1, *at);
        at += *at != '\0';
        ++*attributes;
    }
    return at;
}

static const char *skip_to(const char *at, const char *closing)
{
    const char *found = strstr(at, closing);
    return found ? found : at + strlen(at);
}

static void check_elements(const Scan *scan)
{
    size_t depth = 0;
    for (const char *at = strchr(scan->text, '<'); at; at = strchr(at, '<')) {
        job_step(scan->job);
        size_t attributes = 0;
        if (string_starts_with(at, "<!--") || string_starts_with(at, "<![CDATA[")) {
            at = skip_to(at, at[2] == '-' ? "-->" : "]]>");
        } else if (at[1] == '/' || at[1] == '!' || at[1] == '?') {
            depth -= *++at == '/' && depth > 0;
        } else {
            at = skip_tag(at, &attributes);
            depth += at[-1] != '/';
        }
        if (depth > LIMIT_XML_ITEMS || attributes > LIMIT_XML_ITEMS) {
            job_fail(scan->job, STATE_LIMIT, "line %zu of the XML: the limit is %d %s", line_of(scan, at),
                     LIMIT_XML_ITEMS,
                     depth > LIMIT_XML_ITEMS ? "levels of elements" : "attributes in an element");
        }
    }
}

/* The text is UTF-8 by now, whatever its declaration says. Ours goes in its place, so that no other counts.
 */
static const char *replace_declaration(Job *job, Portions *portions, const char *text)
{
    const char *start = text + strspn(text, SPACES);
    const char *end = string_starts_with(start, "<?xml") && strspn(start + strlen("<?xml"), SPACES) > 0
                          ? strstr(start, "?>")
                          : NULL;
    const char *rest = end ? end + strlen("?>") : text;
    Text declaration = {.job = job};
    text_add(&declaration, "<?xml version='1.0' encoding='UTF-8'?>");
    for (size_t line = string_line_at(text, (size_t)(rest - text)); line > 1; line--) {
        text_add_char(&declaration, '\n');
    }
    PUSH(job, *portions,
         (Portion){declaration.bytes, declaration.length, COPIES_OF_TEXT * declaration.length});
    return rest;
}

Portions xml_portions(Job *job, const char *text, size_t length)
{
    Scan scan = {.job = job, .text = text};
    for (const char *at = strstr(text, ENTITY_DECLARATION); at; at = strstr(at + 1, ENTITY_DECLARATION)) {
        job_step(job);
        read_declaration(&scan, at);
    }
    measure_expanded(&scan, text, length);
    check_elements(&scan);
    Portions portions = {0};
    for (const char *at = replace_declaration(job, &portions, text); at < text + length;
         at += LAST(portions).length) {
        size_t size = strnlen(at, PORTION_BYTES);
        PUSH(job, portions,
             (Portion){at, size, BYTES_PER_BYTE * size + COPIES_OF_TEXT * measure_expanded(&scan, at, size)});
    }
    return portions;
}
