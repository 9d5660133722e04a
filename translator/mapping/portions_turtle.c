/* Turtle has SPARQL's tokens, which is enough to tell where its statements end. */
#include "mapping/portions.h"

#include "base/limits.h"
#include "base/text.h"
#include "sparql/lexer.h"

enum {
    PORTION_BYTES = 256 << 10,
    COPIES_OF_TEXT = 5,   /* the parser's, the lexer's, and three of a literal */
    BYTES_PER_TERM = 640, /* an item of a collection takes the most */
    COPIES_OF_IRI = 3,
    SURROGATE_PAIR_LENGTH = sizeof "\\uD83D\\uDE00" - 1,
};

typedef struct Scan {
    size_t longest_namespace; /* at most */
    bool in_directive;
    size_t statement_memory; /* Raptor holds a statement's triples until its end */
    size_t most_memory;      /* of a statement in this portion */
} Scan;

/* Raptor would cut a literal at U+0000, and make two characters of a pair of surrogates, which is how Java
 * writes one past U+FFFF. */
static const char *mend_escapes(Job *job, const char *text, size_t *length)
{
    Text mended = {.job = job};
    const char *rest = text;
    for (const char *at = strchr(text, '\\'); at && at[1]; at = strchr(at + 2, '\\')) {
        uint32_t character = 0;
        size_t size = sparql_codepoint_escape(at, text + *length, &character);
        if (size > 0 && character == 0) {
            job_fail(job, STATE_SYNTAX, "line %zu: text cannot hold the character U+0000",
                     string_line_at(text, (size_t)(at - text)));
        }
        if (size == SURROGATE_PAIR_LENGTH) {
            text_add_bytes(&mended, rest, (size_t)(at - rest));
            text_add_format(&mended, "\\U%08X", character);
            rest = at + size;
            at = rest - 2;
        }
    }
    if (rest == text) {
        return text;
    }
    text_add(&mended, rest);
    *length = mended.length;
    return mended.bytes;
}

static bool starts_directive(const Token *token)
{
    return token_is(token, "PREFIX") || token_is(token, "BASE") ||
           (token->kind == TOKEN_LANGUAGE &&
            (string_starts_with(token->start, "@prefix") || string_starts_with(token->start, "@base")));
}

static void weigh_token(Scan *scan, const Token *token)
{
    if (scan->in_directive && token->kind == TOKEN_IRI) {
        size_t length = token_length(token);
        length += memchr(token->start, ':', length) ? 0 : scan->longest_namespace;
        scan->longest_namespace = length > scan->longest_namespace ? length : scan->longest_namespace;
    }
    scan->in_directive = starts_directive(token) || (scan->in_directive && token->kind != TOKEN_IRI);
    if (token_is(token, ".")) {
        scan->statement_memory = 0;
    } else if (token->kind != TOKEN_SIGN || token_is(token, "[") || token_is(token, "(")) {
        scan->statement_memory += BYTES_PER_TERM + COPIES_OF_IRI * scan->longest_namespace;
    }
    scan->most_memory =
        scan->statement_memory > scan->most_memory ? scan->statement_memory : scan->most_memory;
}

static void add_portion(Job *job, Portions *portions, Scan *scan, const char *start, const char *end)
{
    size_t length = (size_t)(end - start);
    PUSH(job, *portions, (Portion){start, length, COPIES_OF_TEXT * length + scan->most_memory});
    scan->most_memory = 0;
}

Portions turtle_portions(Job *job, const char *text, size_t length)
{
    const char *start = mend_escapes(job, text, &length);
    Portions portions = {0};
    Scan scan = {0};
    Lexer lexer = sparql_lexer(start, length, (Position){0});
    for (; lexer.token.kind != TOKEN_END && scan.most_memory <= LIMIT_JOB_BYTES; sparql_next_token(&lexer)) {
        job_step(job);
        weigh_token(&scan, &lexer.token);
        const char *line_end =
            lexer.token.end + (token_is(&lexer.token, ".") ? strspn(lexer.token.end, " \t") : 0);
        if (token_is(&lexer.token, ".") && *line_end == '\n' && line_end - start >= PORTION_BYTES) {
            add_portion(job, &portions, &scan, start, line_end + 1);
            start = line_end + 1;
        }
    }
    add_portion(job, &portions, &scan, start, lexer.end);
    return portions;
}
