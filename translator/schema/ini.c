/* iniparser lower-cases names, keeps only the last of a repeated one, cuts values at ';' and '#', refuses
 * long lines, knows no line numbers, and prints what it dislikes. So it is given the file's outline, with a
 * number in place of each name and value, and only lines that it accepts. */
#include "schema/ini.h"

#include "base/character.h"
#include "base/text.h"

#include <iniparser/iniparser.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

/* iniparser takes quadratic time, and can crash if an allocation fails. So it gets a few lines at a time,
 * and only when there is ample room for them. */
enum { BATCH_BYTES = 4 << 10, BATCH_ROOM = 512 << 10 };

typedef struct Phrase {
    const char *text;
    size_t line;
} Phrase;

typedef struct Outline {
    Job *job;
    const char *at;
    size_t line;
    VECTOR(Phrase) phrases;
    Text text;             /* the batch that iniparser has yet to read */
    size_t outlined_lines; /* in it */
    int descriptor;
    IniSections sections;
} Outline;

/* Spaces, tabs, and the no-break spaces that come with pasted text. */
static const char *skip_spaces(const char *at)
{
    for (at += strspn(at, " \t"); string_starts_with(at, NO_BREAK_SPACE); at += strspn(at, " \t")) {
        at += strlen(NO_BREAK_SPACE);
    }
    return at;
}

static bool ends_line(const char *at)
{
    return *at == '\0' || *at == '\n' || *at == ';' || *at == '#';
}

/* A value goes on after a backslash at the end of a line, and over indented lines that have no key. */
static const char *continuation(const char *at)
{
    bool escaped = *at == '\\';
    const char *end = skip_spaces(at + escaped);
    if (*end != '\n') {
        return NULL;
    }
    const char *next = skip_spaces(end + 1);
    bool indented = next > end + 1 && !ends_line(next) && *next != '[' && next[strcspn(next, "=\n")] != '=';
    return escaped || indented ? next : NULL;
}

/* Outlines the text up to `stop`, a comment or the end of the line, minding quotes. */
static void outline_phrase(Outline *outline, char stop)
{
    Text phrase = {.job = outline->job};
    size_t line = outline->line;
    char quote = '\0';
    for (const char *at = skip_spaces(outline->at);; at++) {
        const char *next = quote ? at : skip_spaces(at);
        const char *continued = quote || stop != '\n' ? NULL : continuation(next);
        if (continued) {
            outline->line++;
            text_add_char(&phrase, ' ');
            at = continued - 1;
            continue;
        }
        bool is_apart = next > at || phrase.length == 0 || at[-1] == ')';
        if (!*next || *next == '\n' || (!quote && (*next == stop || (is_apart && ends_line(next))))) {
            outline->at = next;
            break;
        }
        for (; at < next; at += *at == *NO_BREAK_SPACE ? strlen(NO_BREAK_SPACE) : 1) {
            text_add_char(&phrase, ' ');
        }
        text_add_char(&phrase, *at);
        if (*at == quote) {
            quote = '\0';
        } else if (!quote && (*at == '"' || *at == '`')) {
            quote = *at;
        }
    }
    text_add_format(&outline->text, "%zu%c", outline->phrases.count, stop);
    PUSH(outline->job, outline->phrases, (Phrase){text_string(&phrase), line});
}

/* Returns what is wrong with the line, or NULL. */
static const char *outline_line(Outline *outline)
{
    outline->at = skip_spaces(outline->at);
    if (ends_line(outline->at)) {
        return NULL;
    }
    if (*outline->at == '[') {
        outline->at++;
        text_add_char(&outline->text, '[');
        outline_phrase(outline, ']');
        text_add_char(&outline->text, '\n');
        bool closed = *outline->at == ']' && ends_line(skip_spaces(outline->at + 1));
        return closed ? NULL : "expected ']' and the end of the line after the section's name";
    }
    if (outline->text.length == 0 && outline->sections.count == 0) {
        return "expected a [section] first";
    }
    outline_phrase(outline, '=');
    if (*outline->at != '=') {
        return "expected \"key = value\" or a [section]";
    }
    outline->at++;
    outline_phrase(outline, '\n');
    return NULL;
}

static void close_descriptor(void *outline)
{
    (void)close(((Outline *)outline)->descriptor);
}

static void free_dictionary(void *parsed)
{
    iniparser_freedict(parsed);
}

/* iniparser reads only what has a path. */
static const dictionary *parse_outline(Job *job, Outline *outline)
{
    outline->descriptor = memfd_create("outline", MFD_CLOEXEC);
    if (outline->descriptor >= 0) {
        job_defer(job, close_descriptor, outline);
    }
    const char *path = string_format(job, "/proc/self/fd/%d", outline->descriptor);
    if (write(outline->descriptor, outline->text.bytes, outline->text.length) !=
            (ssize_t)outline->text.length ||
        access(path, R_OK) != 0) {
        job_fail(job, STATE_GENERAL, "reading an INI file needs a free file descriptor and /proc");
    }
    job_require_room(job, BATCH_ROOM);
    dictionary *parsed = iniparser_load(path);
    if (parsed) {
        job_defer(job, free_dictionary, parsed);
    }
    if (!parsed || (size_t)parsed->n != outline->outlined_lines) {
        job_fail(job, STATE_NO_MEMORY, "out of memory");
    }
    return parsed;
}

static Phrase phrase_numbered(const Outline *outline, const char *number)
{
    return outline->phrases.items[strtoul(number, NULL, 10)];
}

/* The dictionary holds "section" and "section:key" in the order of the file. */
static void collect_sections(Job *job, void *context)
{
    Outline *outline = context;
    const dictionary *parsed = parse_outline(job, outline);
    for (int i = 0; i < parsed->n; i++) {
        const char *colon = parsed->key[i] ? strchr(parsed->key[i], ':') : NULL;
        if (!parsed->key[i] || (colon && !parsed->val[i])) {
            job_fail(job, STATE_NO_MEMORY, "out of memory");
        }
        Phrase name = phrase_numbered(outline, colon ? colon + 1 : parsed->key[i]);
        if (colon) {
            const char *value = phrase_numbered(outline, parsed->val[i]).text;
            PUSH(job, LAST(outline->sections).entries,
                 (IniEntry){string_lower(job, name.text), value, name.line});
        } else {
            PUSH(job, outline->sections, (IniSection){.name = name.text, .line = name.line});
        }
    }
}

IniSections ini_parse(Job *job, const char *text, const char *path, Problems *problems)
{
    Outline outline = {.job = job, .at = text, .text = {.job = job}};
    for (outline.line = 1; *outline.at; outline.line++) {
        job_step(job);
        size_t kept = outline.text.length;
        const char *fault = outline_line(&outline);
        if (fault) {
            outline.text.length = kept;
            problems_add(job, problems, string_format(job, "%s, line %zu", path, outline.line), fault);
        }
        outline.outlined_lines += outline.text.length > kept;
        outline.at += strcspn(outline.at, "\n");
        outline.at += *outline.at == '\n';
        if (outline.text.length > (*outline.at ? BATCH_BYTES : 0)) {
            if (!problems_try(job, problems, path, collect_sections, &outline)) {
                break;
            }
            outline.text.length = outline.outlined_lines = 0;
        }
    }
    return outline.sections;
}
