#include "connection_string.h"

#include <string.h>

#define SPACES " \t\r\n"

typedef struct Reader {
    Job *job;
    const char *start, *at;
} Reader;

_Noreturn static void fail(const Reader *reader, const char *problem)
{
    job_fail(reader->job, STATE_CANNOT_CONNECT, "connection string, at byte %td: %s",
             reader->at - reader->start + 1, problem);
}

static const char *read_until(Reader *reader, const char *stops)
{
    const char *first = reader->at;
    size_t length = strcspn(first, stops);
    reader->at += length;
    while (length > 0 && strchr(SPACES, first[length - 1])) {
        length--;
    }
    return string_slice(reader->job, first, length);
}

/* NULL, with nothing read, if the brace is never closed. */
static const char *read_braced(Reader *reader)
{
    Text value = {.job = reader->job};
    for (const char *at = reader->at + 1; *at; at++) {
        if (*at == '}' && *++at != '}') {
            reader->at = at + strspn(at, SPACES);
            return text_string(&value);
        }
        text_add_char(&value, *at);
    }
    return NULL;
}

static const char *read_value(Reader *reader)
{
    reader->at += strspn(reader->at, SPACES);
    if (*reader->at != '{') {
        return read_until(reader, ";");
    }
    const char *value = read_braced(reader);
    if (!value) {
        fail(reader, "this { is never closed");
    }
    if (*reader->at != ';' && *reader->at != '\0') {
        fail(reader, "expected ; after the closing brace (inside braces, write }} for })");
    }
    return value;
}

Attributes connection_string_parse(Job *job, const char *string)
{
    Reader reader = {job, string, string};
    Attributes attributes = {0};
    while (*(reader.at += strspn(reader.at, SPACES ";"))) {
        const char *key = read_until(&reader, "=;");
        if (*reader.at != '=' || !*key) {
            fail(&reader, "expected KEY=value (a value that holds ; goes in {braces})");
        }
        reader.at++;
        PUSH(job, attributes, (Attribute){key, read_value(&reader)});
    }
    return attributes;
}

const char *connection_string_brace(Job *job, const char *value)
{
    Text text = {.job = job};
    text_add_char(&text, '{');
    for (; *value; value++) {
        text_add_bytes(&text, value, 1);
        text_add(&text, *value == '}' ? "}" : "");
    }
    text_add_char(&text, '}');
    return text_string(&text);
}

void connection_string_add(Text *text, const char *key, const char *value)
{
    text_add_format(text, "%s%s=%s", text->length > 0 ? ";" : "", key,
                    strpbrk(value, ";{}=" SPACES) ? connection_string_brace(text->job, value) : value);
}

const char *connection_string_unbrace(Job *job, const char *value)
{
    Reader reader = {job, value, value};
    const char *inside = *value == '{' ? read_braced(&reader) : NULL;
    return inside && *reader.at == '\0' ? inside : value;
}
