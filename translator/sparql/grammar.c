/* The parser's errors and limits. */
#include "sparql/grammar.h"

#include "base/character.h"
#include "base/limits.h"
#include "base/utf8.h"

enum { LONGEST_QUOTED = 60 };

void sparql_fail(Parser *parser, const char *state, Position position, const char *format, ...)
{
    Error *error = parser->job->error;
    va_list arguments;
    va_start(arguments, format);
    error_set_list(error, state, format, arguments);
    va_end(arguments);
    job_fail(parser->job, state, "line %u, column %u: %s", position.line, position.column, error->message);
}

static const char *describe(Job *job, const Token *token)
{
    if (token->kind == TOKEN_END) {
        return "the end of the query";
    }
    size_t length = token_length(token);
    const char *suspect = character_suspect(job, token->start, length);
    if (token->kind == TOKEN_INVALID && !token->problem && suspect) {
        return suspect;
    }
    int shown = (int)utf8_valid_prefix(token->start, length < LONGEST_QUOTED ? length : LONGEST_QUOTED);
    const char *what = token->problem;
    if (!what) {
        what = string_format(job, "'%.*s%s'", shown, token->start, length > LONGEST_QUOTED ? "..." : "");
    }
    return suspect ? string_format(job, "%s, which holds %s", what, suspect) : what;
}

/* The parser may lose its way a little before or after a pasted character. */
static const char *remark_on_other_tokens(const Parser *parser)
{
    const char *remark = "";
    Lexer lexer = sparql_lexer(parser->input->text, parser->input->length, (Position){0});
    for (; !*remark && lexer.token.kind != TOKEN_END; sparql_next_token(&lexer)) {
        const Token *token = &lexer.token;
        if (token->kind != TOKEN_STRING && token->kind != TOKEN_IRI &&
            token->start != current(parser)->start) {
            remark =
                character_remark(parser->job, "; the query also holds", token->start, token_length(token));
        }
    }
    return remark;
}

void sparql_expected(Parser *parser, const char *what)
{
    const Token *token = current(parser);
    const char *hint = "";
    if (token_is(token, "<")) {
        hint = " (an IRI ends with '>', and holds no space and none of <\"{}|^`\\)";
    }
    sparql_fail(parser, STATE_SYNTAX, token->position, "expected %s, found %s%s%s", what,
                describe(parser->job, token), hint, remark_on_other_tokens(parser));
}

void sparql_expect(Parser *parser, const char *symbol)
{
    if (!takes(parser, symbol)) {
        sparql_expected(parser,
                        ascii_is_letter(*symbol) ? symbol : string_format(parser->job, "'%s'", symbol));
    }
}

void sparql_check_nesting(Parser *parser, size_t depth)
{
    if (depth > LIMIT_NESTING) {
        sparql_fail(parser, STATE_LIMIT, current(parser)->position,
                    "nested too deeply: the limit is %d levels of brackets, operators or path steps",
                    LIMIT_NESTING);
    }
}

void sparql_enter(Parser *parser)
{
    sparql_check_nesting(parser, ++parser->depth);
}
