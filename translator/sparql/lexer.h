/* SPARQL's tokens (section 19.8). The lexer neither allocates nor fails, and a copy of one looks ahead. */
#ifndef SPARQL_LEXER_H
#define SPARQL_LEXER_H

#include "sparql/algebra.h"

#include <string.h>

typedef enum TokenKind {
    TOKEN_END,
    TOKEN_INVALID,
    TOKEN_WORD,
    TOKEN_SIGN,
    TOKEN_MARKER, /* ? or ?? */
    TOKEN_VARIABLE,
    TOKEN_IRI,
    TOKEN_PREFIXED_NAME,
    TOKEN_BLANK_LABEL,
    TOKEN_STRING,
    TOKEN_LANGUAGE,
    TOKEN_INTEGER, /* numbers include their sign */
    TOKEN_DECIMAL,
    TOKEN_DOUBLE,
} TokenKind;

typedef struct Token {
    TokenKind kind;
    const char *start, *end;
    Position position;
    char symbol[16];     /* a sign, a marker, `a`, or another word in capitals; else empty */
    const char *problem; /* of TOKEN_INVALID, unless it is just a stray character */
} Token;

typedef struct Lexer {
    Token token;
    const char *end;
    const char *counted; /* how far `position` has come */
    Position position;
    const char *plain_until; /* no prefixed name starts before this */
} Lexer;

/* Skips a byte-order mark, and reads the first token. */
Lexer sparql_lexer(const char *text, size_t length, Position origin);
void sparql_next_token(Lexer *lexer);
Token sparql_peek_token(const Lexer *lexer);

/* Reads \uXXXX, \UXXXXXXXX or a surrogate pair of them. Returns the bytes taken, or 0. */
size_t sparql_codepoint_escape(const char *at, const char *end, uint32_t *character);

/* Whether an IRIREF may hold the character. */
bool sparql_is_iri_character(uint32_t character);

static inline bool token_is(const Token *token, const char *symbol)
{
    return token->symbol[0] == symbol[0] && strcmp(token->symbol, symbol) == 0;
}

/* The list ends with NULL. */
static inline bool token_is_among(const Token *token, const char *const *symbols)
{
    while (*symbols && !token_is(token, *symbols)) {
        symbols++;
    }
    return *symbols != NULL;
}

static inline bool token_is_iri(const Token *token)
{
    return token->kind == TOKEN_IRI || token->kind == TOKEN_PREFIXED_NAME;
}

static inline bool token_is_number(const Token *token)
{
    return token->kind >= TOKEN_INTEGER;
}

static inline size_t token_length(const Token *token)
{
    return (size_t)(token->end - token->start);
}

#endif
