/* Telling SPARQL from SQL: the first token that only one of them could have decides. SQL can hold SPARQL only
 * after FROM, by when it has shown itself. */
#include "base/text.h"
#include "sparql/lexer.h"
#include "sparql/parser.h"

typedef enum Verdict { UNDECIDED, IS_SPARQL, IS_SQL } Verdict;

static Verdict judge_opening(const Token *first, const Token *second)
{
    static const char *const openings[] = {"PREFIX", "BASE",  "ASK", "CONSTRUCT", "DESCRIBE",
                                           "LOAD",   "CLEAR", "ADD", "MOVE",      NULL};
    static const char *const shared[] = {"CREATE", "DROP", "COPY", "WITH", NULL};
    static const char *const graphs[] = {"SILENT", "GRAPH", "DEFAULT", "NAMED", "ALL", NULL};
    bool names_graph = token_is_iri(second) || token_is_among(second, graphs);
    bool is_table = token_is(first, "WITH") && second->kind == TOKEN_WORD;
    return token_is_among(first, openings) || (token_is_among(first, shared) && names_graph && !is_table)
               ? IS_SPARQL
               : UNDECIDED;
}

/* In SPARQL's 1--1, the second sign belongs to the number. */
static bool starts_sql_comment(const Token *token, const Token *next)
{
    return token->end == next->start &&
           ((token_is(token, "-") && token_is(next, "-")) || (token_is(token, "/") && token_is(next, "*")));
}

/* The two languages end such a string in different places. Only SPARQL's projection needs brackets. */
static bool is_sql_string(const Token *token, size_t depth)
{
    return token->kind == TOKEN_STRING && depth == 0 && memchr(token->start, '\\', token_length(token));
}

static Verdict judge(const Token *previous, const Lexer *lexer, size_t depth)
{
    static const char *const escapes[] = {"FN",   "D",    "T",        "TS",    "OJ", "ESCAPE",
                                          "CALL", "GUID", "INTERVAL", "LIMIT", "?",  NULL};
    const Token *token = &lexer->token;
    if (token->kind == TOKEN_VARIABLE) {
        bool continues_name = *token->start == '$' && previous->end == token->start &&
                              !token_is(previous, "SELECT") && previous->kind != TOKEN_SIGN;
        return continues_name ? IS_SQL : IS_SPARQL;
    }
    if (token_is(previous, "{")) {
        Token next = sparql_peek_token(lexer);
        bool is_marker_subject = token_is(token, "?") && !token_is(&next, "="); /* not {? = call ...} */
        return token_is_among(token, escapes) && !is_marker_subject ? IS_SQL : IS_SPARQL;
    }
    if (token_is(previous, "FROM")) {
        Token next = sparql_peek_token(lexer);
        return token_is_iri(token_is(token, "NAMED") ? &next : token) ? IS_SPARQL : IS_SQL;
    }
    bool is_quoted_name = token_is(token, "[") || (token->kind == TOKEN_INVALID && *token->start == '`');
    if (is_quoted_name || (token_is(previous, "(") && token_is(token, "SELECT")) ||
        starts_sql_comment(previous, token) || is_sql_string(token, depth) ||
        (token->problem && (*token->start == '\'' || *token->start == '"') && depth == 0)) {
        return IS_SQL;
    }
    return UNDECIDED;
}

bool sparql_recognise(const char *text, size_t length)
{
    Lexer lexer = sparql_lexer(text, length, (Position){0});
    size_t depth = 0;
    for (size_t count = 1; lexer.token.kind != TOKEN_END; count++) {
        Token previous = lexer.token;
        if (token_is(&previous, ")") && depth == 0) {
            return false;
        }
        depth = depth + token_is(&previous, "(") - token_is(&previous, ")");
        sparql_next_token(&lexer);
        Verdict verdict = count == 1 ? judge_opening(&previous, &lexer.token) : UNDECIDED;
        verdict = verdict == UNDECIDED ? judge(&previous, &lexer, depth) : verdict;
        if (verdict != UNDECIDED) {
            return verdict == IS_SPARQL;
        }
        if (count == 2 && token_is(&previous, "*") && lexer.token.kind == TOKEN_END) {
            return true; /* SELECT * alone is neither's */
        }
    }
    return false;
}
