/* Functions of strings, language tags and IRIs. */
#include "base/utf8.h"
#include "plan/evaluate/parts.h"
#include "plan/regex.h"
#include "rdf/iri.h"
#include "rdf/letter_case.h"

#include <string.h>

static const char *skip_characters(const char *text, int64_t count)
{
    for (; count > 0 && *text; count--) {
        do {
            text++;
        } while (utf8_is_continuation(*text));
    }
    return text;
}

static const char *concatenate(const Application *call)
{
    Text text = {.job = call->job};
    for (size_t i = 0; i < call->count; i++) {
        text_add(&text, call->args[i].text);
    }
    return text_string(&text);
}

static const char *substring(const Application *call)
{
    int64_t start = small_integer(call->args[1].text);
    const char *first = skip_characters(call->args[0].text, start - 1);
    if (call->count < 3) {
        return first;
    }
    int64_t length = small_integer(call->args[2].text) + (start < 1 ? start - 1 : 0);
    return string_slice(call->job, first, (size_t)(skip_characters(first, length) - first));
}

static const char *trim(Job *job, const char *text, const char *leading, const char *trailing)
{
    text += strspn(text, leading);
    size_t length = strlen(text);
    while (length > 0 && strchr(trailing, text[length - 1])) {
        length--;
    }
    return string_slice(job, text, length);
}

static int64_t position(const char *text, const char *part)
{
    const char *found = strstr(text, part);
    return found ? (int64_t)utf8_count(text, (size_t)(found - text)) + 1 : 0;
}

static const char *beside(Job *job, const char *text, const char *part, bool after)
{
    const char *found = strstr(text, part);
    if (!found) {
        return "";
    }
    return after ? found + strlen(part) : string_slice(job, text, (size_t)(found - text));
}

static const char *replace(Job *job, const char *text, const char *part, const char *replacement)
{
    Text result = {.job = job};
    for (const char *found = *part ? strstr(text, part) : NULL; found; found = strstr(text, part)) {
        text_add_bytes(&result, text, (size_t)(found - text));
        text_add(&result, replacement);
        text = found + strlen(part);
    }
    text_add(&result, text);
    return text_string(&result);
}

static const char *repeat(Job *job, const char *text, int64_t count)
{
    enum { MOST_CHARACTERS = 1000000 };
    int64_t length = (int64_t)utf8_count(text, strlen(text));
    if (length > 0 && count > MOST_CHARACTERS / length) {
        return NULL;
    }
    Text result = {.job = job};
    for (int64_t i = 0; length > 0 && i < count; i++) {
        text_add(&result, text);
    }
    return text_string(&result);
}

static const char *character(Job *job, int64_t number)
{
    char bytes[UTF8_LONGEST];
    size_t length = number > 0 && number <= UINT32_MAX ? utf8_encode((uint32_t)number, bytes) : 0;
    return length > 0 ? string_slice(job, bytes, length) : NULL;
}

/* An escape character at the end of the pattern stands for itself. */
static bool is_like(Job *job, const char *text, const char *pattern, const char *escape)
{
    const char *retry_text = NULL;
    const char *retry_pattern = NULL;
    while (*text || *pattern) {
        bool escaped = *escape && string_starts_with(pattern, escape) && pattern[strlen(escape)];
        const char *item = escaped ? pattern + strlen(escape) : pattern;
        const char *after = skip_characters(item, 1);
        if (!escaped && *item == '%') {
            retry_text = text;
            retry_pattern = pattern = after;
        } else if (*text && *item &&
                   ((!escaped && *item == '_') || strncmp(text, item, (size_t)(after - item)) == 0)) {
            text = skip_characters(text, 1);
            pattern = after;
        } else if (retry_text && *retry_text) {
            job_step(job);
            text = retry_text = skip_characters(retry_text, 1);
            pattern = retry_pattern;
        } else {
            return false;
        }
    }
    return true;
}

static bool language_matches(Job *job, const char *tag, const char *range)
{
    if (string_equal(range, "*")) {
        return *tag != '\0';
    }
    size_t length = strlen(range);
    return string_starts_with(string_lower(job, tag), string_lower(job, range)) &&
           (tag[length] == '\0' || tag[length] == '-');
}

static bool is_language_tag(const char *text)
{
    bool first = true;
    size_t length = 0;
    for (; *text; text++) {
        if (*text == '-' && length > 0) {
            first = false;
            length = 0;
        } else if (ascii_is_letter(*text) || (!first && ascii_is_digit(*text))) {
            length++;
        } else {
            return false;
        }
    }
    return length > 0;
}

static const char *encode_for_uri(Job *job, const char *text)
{
    Text result = {.job = job};
    for (; *text; text++) {
        if (ascii_is_letter(*text) || ascii_is_digit(*text) || strchr("-._~", *text)) {
            text_add_char(&result, *text);
        } else {
            text_add_format(&result, "%%%02X", (unsigned char)*text);
        }
    }
    return text_string(&result);
}

static const char *resolve(Job *job, const char *reference, const char *base)
{
    const char *iri = iri_resolve(job, base, reference);
    return iri_is_valid(iri, strlen(iri)) ? iri : NULL;
}

static void release_regex(void *regex)
{
    regex_free(regex);
}

static const char *match(const Application *call)
{
    Regex *regex = call->regex ? *call->regex : NULL;
    if (!regex) {
        regex = regex_compile(call->job, call->args[1].text, call->args[2].text);
        if (!regex) {
            return NULL;
        }
        if (call->regex) {
            *call->regex = regex;
        } else {
            job_defer(call->job, release_regex, regex);
        }
    }
    if (call->function == FN_REGEX) {
        return boolean_result(regex_matches(call->job, regex, call->args[0].text));
    }
    return regex_replace(call->job, regex, call->args[0].text, call->args[3].text);
}

const char *evaluate_text(const Application *call)
{
    Job *job = call->job;
    const char *text = call->count > 0 ? call->args[0].text : "";
    const char *second = call->count > 1 ? call->args[1].text : "";
    uint32_t first_character = 0;
    switch (call->function) {
    case FN_CONCAT:
        return concatenate(call);
    case FN_LENGTH:
        return integer_result(call, (int64_t)utf8_count(text, strlen(text)));
    case FN_SUBSTRING:
        return substring(call);
    case FN_UPPER:
        return unicode_upper(job, text);
    case FN_LOWER:
        return unicode_lower(job, text);
    case FN_TRIM_LEFT:
        return trim(job, text, " ", "");
    case FN_TRIM_RIGHT:
        return trim(job, text, "", " ");
    case FN_STRIP:
        return trim(job, text, " \t\n\r", " \t\n\r");
    case FN_POSITION:
        return integer_result(call, position(text, second));
    case FN_STARTS_WITH:
        return boolean_result(string_starts_with(text, second));
    case FN_ENDS_WITH:
        return boolean_result(string_ends_with(text, second));
    case FN_BEFORE:
    case FN_AFTER:
        return beside(job, text, second, call->function == FN_AFTER);
    case FN_REPLACE:
        return replace(job, text, second, call->args[2].text);
    case FN_REPEAT:
        return repeat(job, text, small_integer(second));
    case FN_CODE_POINT:
        return utf8_decode(text, strlen(text), &first_character) ? integer_result(call, first_character)
                                                                 : NULL;
    case FN_CHARACTER:
        return character(job, small_integer(text));
    case FN_LIKE:
        return boolean_result(is_like(job, text, second, call->args[2].text));
    case FN_TAG_FOLD:
        return string_lower(job, text);
    case FN_LANG_MATCHES:
        return boolean_result(language_matches(job, text, second));
    case FN_IS_TAG:
        return boolean_result(is_language_tag(text));
    case FN_IRI_SAFE:
        return iri_encode(job, text);
    case FN_ENCODE_FOR_URI:
        return encode_for_uri(job, text);
    case FN_ABSOLUTE:
        return iri_has_scheme(text, strlen(text)) ? text : string_format(job, "%s%s", second, text);
    case FN_RESOLVE:
        return resolve(job, text, second);
    case FN_WITHOUT_DOTS:
        return iri_without_dot_segments(job, text);
    default:
        return match(call);
    }
}
