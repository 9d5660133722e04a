/* [EXPLAIN [SQL | DOT]] [SPARQL] statement, or SPARQL 'statement'. */
#include "base/limits.h"
#include "base/utf8.h"
#include "parts.h"
#include "sparql/parser.h"

#include <string.h>

static void advance(Wording *wording, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (wording->text[i] == '\n') {
            wording->origin = (Position){wording->origin.line + 1, 1};
        } else {
            wording->origin.column += !utf8_is_continuation(wording->text[i]);
        }
    }
    wording->text += count;
    wording->length -= count;
}

static void skip_space(Wording *wording)
{
    advance(wording, strspn(wording->text, " \t\r\n"));
}

static bool accept_word(Wording *wording, const char *word)
{
    size_t length = 0;
    while (word[length] && ascii_lower(wording->text[length]) == word[length]) {
        length++;
    }
    if (word[length] || !strchr(" \t\r\n'#(", wording->text[length])) {
        return false;
    }
    advance(wording, length);
    skip_space(wording);
    return true;
}

static void unquote(Job *job, Wording *wording)
{
    Text inner = {.job = job};
    advance(wording, 1);
    Wording rest = *wording;
    do {
        advance(&rest, rest.text > wording->text); /* the second of two quotes */
        size_t length = strcspn(rest.text, "'");
        if (rest.text[length] != '\'') {
            job_fail(job, STATE_SYNTAX,
                     "line %u, column %u: expected a quote to close the string that starts here",
                     wording->origin.line, wording->origin.column - 1);
        }
        text_add_bytes(&inner, rest.text, length + (rest.text[length + 1] == '\''));
        advance(&rest, length + 1);
    } while (*rest.text == '\'');
    advance(&rest, strspn(rest.text, " \t\r\n;"));
    if (rest.length > 0) {
        job_fail(job, STATE_SYNTAX,
                 "line %u, column %u: expected the end of the statement after the quoted query",
                 rest.origin.line, rest.origin.column);
    }
    wording->text = text_string(&inner);
    wording->length = inner.length;
}

Wording request_read(Job *job, const Request *request)
{
    if (request->length > LIMIT_STATEMENT_BYTES) {
        job_fail(job, STATE_LIMIT, "the statement is too long: the limit is %d MiB",
                 LIMIT_STATEMENT_BYTES >> 20);
    }
    Wording wording = {.text = string_slice(job, request->text, request->length),
                       .length = request->length,
                       .origin = {1, 1}};
    if (string_starts_with(wording.text, "\xEF\xBB\xBF")) {
        advance(&wording, 3);
        wording.origin.column = 1;
    }
    skip_space(&wording);
    if (accept_word(&wording, "explain")) {
        wording.explanation = accept_word(&wording, "sql") ? EXPLAIN_SQL : EXPLAIN_ALL;
        wording.explanation = wording.explanation == EXPLAIN_ALL && accept_word(&wording, "dot")
                                  ? EXPLAIN_DOT
                                  : wording.explanation;
    }
    bool announced = accept_word(&wording, "sparql");
    if (announced && *wording.text == '\'') {
        unquote(job, &wording);
    }
    wording.is_sparql = announced || sparql_recognise(wording.text, wording.length);
    return wording;
}
