/* SQL text as tokens. The lexer never fails: what it cannot read becomes a token that no production takes. */
#ifndef SQL_LEXER_H
#define SQL_LEXER_H

#include "schema/schema.h"

typedef struct SqlText {
    const char *bytes;
    size_t length;
    const Dialect *dialect; /* whose SQL it is; NULL for the driver's own, which clients send */
} SqlText;

typedef enum LexemeKind {
    LEXEME_END,
    LEXEME_WORD,
    LEXEME_QUOTED_NAME,
    LEXEME_STRING,
    LEXEME_NUMBER,
    LEXEME_SYMBOL,
    LEXEME_UNCLOSED, /* a string, name or comment that runs to the end */
    LEXEME_FOREIGN,  /* unknown here, or with a meaning that depends on the server's settings */
} LexemeKind;

typedef struct Lexeme {
    LexemeKind kind;
    size_t start, end;
} Lexeme;

/* The first token at or after the offset. */
Lexeme sql_lex(const SqlText *text, size_t offset);

/* Whether it is that symbol, or that word (given in capitals) in any case. */
bool sql_lexeme_is(const SqlText *text, Lexeme lexeme, const char *spelling);

/* The same for a list of spellings with a space after each. */
bool sql_lexeme_among(const SqlText *text, Lexeme lexeme, const char *spellings);

/* Its text, without the quotes of a string or a name. */
const char *sql_lexeme_text(Job *job, const SqlText *text, Lexeme lexeme);

/* The tokens between two offsets, with one space wherever there was space or a comment between them. */
const char *sql_without_comments(Job *job, const SqlText *text, size_t start, size_t end);

typedef struct SqlPlace {
    size_t offset;
    unsigned line, column; /* from 1; the column counts characters */
} SqlPlace;

/* Moves the place, which may be zeros, to the offset. */
void sql_locate(const SqlText *text, size_t offset, SqlPlace *place);
/* Fails with a message that starts with the offset's line and column. */
_Noreturn void sql_fail(Job *job, const SqlText *text, size_t offset, const char *state, const char *format,
                        ...) PRINTF_LIKE(5, 6);

#endif
