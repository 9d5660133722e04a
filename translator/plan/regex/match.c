/* Matching, by PCRE2. */
#include "plan/regex/syntax.h"

#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_MATCH_KIBIBYTES = 64 << 10 };

struct Regex {
    RegexSyntax syntax; /* without its tree */
    pcre2_code *code;
    pcre2_match_data *match;
    pcre2_match_context *context;
};

void regex_free(Regex *regex)
{
    if (regex) {
        pcre2_match_context_free(regex->context);
        pcre2_match_data_free(regex->match);
        pcre2_code_free(regex->code);
        free(regex);
    }
}

Regex *regex_compile(Job *job, const char *pattern, const char *flags)
{
    const RegexSyntax *syntax = regex_parse(job, pattern, flags);
    if (!syntax) {
        return NULL;
    }
    const char *spelt = regex_for_pcre(job, syntax);
    int error = 0;
    PCRE2_SIZE offset = 0;
    pcre2_code *code =
        spelt ? pcre2_compile((PCRE2_SPTR)spelt, PCRE2_ZERO_TERMINATED, PCRE2_UTF, &error, &offset, NULL)
              : NULL;
    if (!code && error != PCRE2_ERROR_HEAP_FAILED) {
        job_fail(job, STATE_LIMIT, "a regular expression is too large: the limit is 64 KiB when compiled");
    }
    Regex *regex = code ? malloc(sizeof *regex) : NULL;
    if (!regex) {
        pcre2_code_free(code);
        job_fail(job, STATE_NO_MEMORY, "out of memory");
    }
    *regex = (Regex){*syntax, code, pcre2_match_data_create_from_pattern(code, NULL),
                     pcre2_match_context_create(NULL)};
    regex->syntax.root = NULL;
    if (!regex->match || !regex->context) {
        regex_free(regex);
        job_fail(job, STATE_NO_MEMORY, "out of memory");
    }
    pcre2_set_heap_limit(regex->context, MOST_MATCH_KIBIBYTES);
    return regex;
}

static bool find(Job *job, Regex *regex, const char *text, size_t length, size_t from)
{
    uint32_t options = from > 0 ? PCRE2_NO_UTF_CHECK : 0;
    int result =
        pcre2_match(regex->code, (PCRE2_SPTR)text, length, from, options, regex->match, regex->context);
    if (result == PCRE2_ERROR_NOMEMORY) {
        job_fail(job, STATE_NO_MEMORY, "out of memory");
    }
    if (result < 0 && result != PCRE2_ERROR_NOMATCH) {
        job_fail(job, STATE_LIMIT, "a regular expression backtracks too many times: the limit is 10 million");
    }
    return result >= 0;
}

bool regex_matches(Job *job, Regex *regex, const char *text)
{
    return find(job, regex, text, strlen(text), 0);
}

const char *regex_replace(Job *job, Regex *regex, const char *text, const char *replacement)
{
    Replacement parts = {0};
    if (!regex_parse_replacement(job, &regex->syntax, replacement, &parts)) {
        return NULL;
    }
    const PCRE2_SIZE *ends = pcre2_get_ovector_pointer(regex->match);
    Text result = {.job = job};
    size_t length = strlen(text);
    size_t done = 0;
    for (; find(job, regex, text, length, done) && ends[1] > done; done = ends[1]) {
        job_step(job);
        text_add_bytes(&result, text + done, ends[0] - done);
        FOR_EACH (part, parts) {
            if (part.text) {
                text_add(&result, part.text);
            } else if (ends[2 * part.group] != PCRE2_UNSET) {
                const PCRE2_SIZE *group = ends + (2 * part.group);
                text_add_bytes(&result, text + group[0], group[1] - group[0]);
            }
        }
    }
    text_add(&result, text + done);
    return text_string(&result);
}
