#include "sql/lexer.h"

#include "base/text.h"

#include <string.h>

enum { LONGEST_KEYWORD = 30 };

static char byte_at(const SqlText *text, size_t offset)
{
    return (char)(offset < text->length ? text->bytes[offset] : '\0');
}

static bool looks_at(const SqlText *text, size_t offset, const char *spelling)
{
    while (*spelling && byte_at(text, offset) == *spelling) {
        offset++;
        spelling++;
    }
    return !*spelling;
}

static bool speaks(const SqlText *text, DialectKind kind)
{
    return text->dialect && text->dialect->kind == kind;
}

static bool is_space(char byte)
{
    return byte == ' ' || (byte >= '\t' && byte <= '\r');
}

/* Special spaces, curly quotes, dashes and byte-order marks come from pasting, and are
 * better named in an error than hidden in a name. */
static bool is_pasted_mark(const SqlText *text, size_t offset)
{
    return looks_at(text, offset, "\xC2\xA0") || looks_at(text, offset, "\xC2\xAD") ||
           looks_at(text, offset, "\xE2\x80") || looks_at(text, offset, "\xE2\x81") ||
           looks_at(text, offset, "\xE3\x80\x80") || looks_at(text, offset, "\xEF\xBB\xBF");
}

static bool starts_word(const SqlText *text, size_t offset)
{
    char byte = byte_at(text, offset);
    return ascii_is_letter(byte) || byte == '_' || ((byte & 0x80) && !is_pasted_mark(text, offset));
}

static size_t skip_digits(const SqlText *text, size_t offset)
{
    while (ascii_is_digit(byte_at(text, offset))) {
        offset++;
    }
    return offset;
}

static size_t skip_character(const SqlText *text, size_t offset)
{
    do {
        offset++;
    } while ((byte_at(text, offset) & 0xC0) == 0x80);
    return offset;
}

static size_t skip_word(const SqlText *text, size_t offset)
{
    while (starts_word(text, offset) || ascii_is_digit(byte_at(text, offset)) ||
           byte_at(text, offset) == '$') {
        offset = skip_character(text, offset);
    }
    return offset;
}

static bool starts_line_comment(const SqlText *text, size_t offset)
{
    if (!speaks(text, DIALECT_MARIADB)) {
        return looks_at(text, offset, "--");
    }
    return looks_at(text, offset, "#") ||
           (looks_at(text, offset, "--") && (unsigned char)byte_at(text, offset + 2) <= ' ');
}

/* The offset after the comment, or 0 if it is not closed. */
static size_t skip_block_comment(const SqlText *text, size_t offset)
{
    bool nests = speaks(text, DIALECT_POSTGRES);
    size_t depth = 1;
    for (offset += 2; offset < text->length; offset++) {
        if (looks_at(text, offset, "*/")) {
            if (--depth == 0) {
                return offset + 2;
            }
            offset++;
        } else if (nests && looks_at(text, offset, "/*")) {
            depth++;
            offset++;
        }
    }
    return 0;
}

/* MariaDB runs what some comments hold. */
static bool starts_block_comment(const SqlText *text, size_t offset)
{
    return looks_at(text, offset, "/*") &&
           !(speaks(text, DIALECT_MARIADB) &&
             (looks_at(text, offset, "/*!") || looks_at(text, offset, "/*M!")));
}

static size_t skip_space(const SqlText *text, size_t offset)
{
    for (;;) {
        if (is_space(byte_at(text, offset))) {
            offset++;
        } else if (starts_line_comment(text, offset)) {
            while (offset < text->length && text->bytes[offset] != '\n' && text->bytes[offset] != '\r') {
                offset++;
            }
        } else if (starts_block_comment(text, offset) && skip_block_comment(text, offset) > 0) {
            offset = skip_block_comment(text, offset);
        } else {
            return offset;
        }
    }
}

static char closing_quote(char opening)
{
    return (char)(opening == '[' ? ']' : opening);
}

/* With `escapes`, a backslash hides the next byte. */
static Lexeme lex_quoted(const SqlText *text, size_t start, LexemeKind kind, bool escapes)
{
    char quote = closing_quote(text->bytes[start]);
    bool backslash_in_doubt = escapes || (kind == LEXEME_STRING && speaks(text, DIALECT_POSTGRES));
    for (size_t offset = start + 1; offset < text->length; offset++) {
        char byte = text->bytes[offset];
        if (byte == '\0' || (byte == '\\' && backslash_in_doubt)) {
            kind = LEXEME_FOREIGN;
            offset += byte == '\\' && escapes;
        } else if (byte == quote && byte_at(text, ++offset) != quote) {
            return (Lexeme){kind, start, offset};
        }
    }
    return (Lexeme){LEXEME_UNCLOSED, start, text->length};
}

/* PostgreSQL's $tag$ ... $tag$ */
static Lexeme lex_dollar_string(const SqlText *text, size_t start)
{
    size_t body = start + 1;
    while (starts_word(text, body) || ascii_is_digit(byte_at(text, body))) {
        body++;
    }
    if (byte_at(text, body++) != '$') {
        return (Lexeme){LEXEME_FOREIGN, start, start + 1};
    }
    const char *closing = memmem(text->bytes + body, text->length - body, text->bytes + start, body - start);
    return closing ? (Lexeme){LEXEME_FOREIGN, start, (size_t)(closing - text->bytes) + body - start}
                   : (Lexeme){LEXEME_UNCLOSED, start, text->length};
}

static Lexeme lex_number(const SqlText *text, size_t start)
{
    size_t end = skip_digits(text, start);
    if (byte_at(text, end) == '.') {
        end = skip_digits(text, end + 1);
    }
    if (ascii_lower(byte_at(text, end)) == 'e') {
        size_t exponent = end + 1 + (looks_at(text, end + 1, "+") || looks_at(text, end + 1, "-"));
        end = ascii_is_digit(byte_at(text, exponent)) ? skip_digits(text, exponent) : end;
    }
    return starts_word(text, end) ? (Lexeme){LEXEME_FOREIGN, start, skip_word(text, end)}
                                  : (Lexeme){LEXEME_NUMBER, start, end};
}

/* In a database's SQL, a word that touches a string changes how it is read: E'', N'', _utf8''. */
static Lexeme lex_word(const SqlText *text, size_t start)
{
    size_t end = skip_word(text, start);
    bool is_prefix = end == start + 1 || text->bytes[start] == '_';
    if (!text->dialect || !is_prefix || byte_at(text, end) != '\'') {
        return (Lexeme){LEXEME_WORD, start, end};
    }
    bool escapes = speaks(text, DIALECT_MARIADB) || ascii_lower(text->bytes[start]) == 'e';
    Lexeme string = lex_quoted(text, end, LEXEME_FOREIGN, escapes);
    return (Lexeme){string.kind, start, string.end};
}

static Lexeme lex_symbol(const SqlText *text, size_t start)
{
    static const char *const pairs[] = {"<>", "!=", "<=", ">=", "||", "::", "??"};
    for (size_t i = 0; i < COUNT_OF(pairs); i++) {
        if (looks_at(text, start, pairs[i])) {
            bool may_be_or = pairs[i][0] == '|' && speaks(text, DIALECT_MARIADB);
            return (Lexeme){may_be_or ? LEXEME_FOREIGN : LEXEME_SYMBOL, start, start + 2};
        }
    }
    char byte = text->bytes[start];
    bool known = byte != '\0' && (strchr("(),.;*/%+-=<>", byte) || (!text->dialect && strchr("?{}", byte)));
    return (Lexeme){known ? LEXEME_SYMBOL : LEXEME_FOREIGN, start, skip_character(text, start)};
}

static bool quotes_names(const SqlText *text, char byte)
{
    if (!text->dialect || speaks(text, DIALECT_SQLITE)) {
        return byte == '"' || byte == '`' || byte == '[';
    }
    return byte == text->dialect->quote || (byte == '`' && speaks(text, DIALECT_MARIADB));
}

Lexeme sql_lex(const SqlText *text, size_t offset)
{
    size_t start = skip_space(text, offset);
    if (start >= text->length) {
        return (Lexeme){LEXEME_END, text->length, text->length};
    }
    char byte = text->bytes[start];
    if (starts_word(text, start)) {
        return lex_word(text, start);
    }
    if (ascii_is_digit(byte) || (byte == '.' && ascii_is_digit(byte_at(text, start + 1)))) {
        return lex_number(text, start);
    }
    if (quotes_names(text, byte)) {
        return lex_quoted(text, start, LEXEME_QUOTED_NAME, false);
    }
    if (byte == '\'' || byte == '"') {
        return lex_quoted(text, start, byte == '"' ? LEXEME_FOREIGN : LEXEME_STRING,
                          speaks(text, DIALECT_MARIADB));
    }
    if (byte == '$' && speaks(text, DIALECT_POSTGRES)) {
        return lex_dollar_string(text, start);
    }
    return starts_block_comment(text, start) ? (Lexeme){LEXEME_UNCLOSED, start, text->length}
                                             : lex_symbol(text, start);
}

static bool is_bare(Lexeme lexeme)
{
    return lexeme.kind == LEXEME_WORD || lexeme.kind == LEXEME_SYMBOL;
}

bool sql_lexeme_is(const SqlText *text, Lexeme lexeme, const char *spelling)
{
    size_t offset = lexeme.start;
    while (offset < lexeme.end && *spelling && ascii_upper(text->bytes[offset]) == *spelling) {
        offset++;
        spelling++;
    }
    return is_bare(lexeme) && offset == lexeme.end && !*spelling;
}

bool sql_lexeme_among(const SqlText *text, Lexeme lexeme, const char *spellings)
{
    char word[LONGEST_KEYWORD + sizeof " "] = {0};
    size_t length = lexeme.end - lexeme.start;
    if (!is_bare(lexeme) || length > LONGEST_KEYWORD) {
        return false;
    }
    for (size_t i = 0; i < length; i++) {
        word[i] = ascii_upper(text->bytes[lexeme.start + i]);
    }
    word[length] = ' ';
    const char *found = strstr(spellings, word);
    while (found && found != spellings && found[-1] != ' ') {
        found = strstr(found + 1, word);
    }
    return found != NULL;
}

const char *sql_lexeme_text(Job *job, const SqlText *text, Lexeme lexeme)
{
    char *copy = string_slice(job, text->bytes + lexeme.start, lexeme.end - lexeme.start);
    if (lexeme.kind != LEXEME_STRING && lexeme.kind != LEXEME_QUOTED_NAME) {
        return copy;
    }
    char quote = closing_quote(copy[0]);
    size_t length = 0;
    for (size_t offset = lexeme.start + 1; offset + 1 < lexeme.end; offset++) {
        copy[length++] = text->bytes[offset];
        offset += text->bytes[offset] == quote;
    }
    copy[length] = '\0';
    return copy;
}

const char *sql_without_comments(Job *job, const SqlText *text, size_t start, size_t end)
{
    Text copy = {.job = job};
    while (start < end) {
        Lexeme lexeme = sql_lex(text, start);
        if (lexeme.start > start) {
            text_add_char(&copy, ' ');
        }
        if (lexeme.start < end) {
            text_add_bytes(&copy, text->bytes + lexeme.start, lexeme.end - lexeme.start);
        }
        start = lexeme.end;
    }
    return text_string(&copy);
}

void sql_locate(const SqlText *text, size_t offset, SqlPlace *place)
{
    if (place->line == 0 || place->offset > offset) {
        *place = (SqlPlace){0, 1, 1};
    }
    for (; place->offset < offset; place->offset = skip_character(text, place->offset)) {
        char byte = text->bytes[place->offset];
        if (byte == '\n' || (byte == '\r' && byte_at(text, place->offset + 1) != '\n')) {
            place->line++;
            place->column = 1;
        } else {
            place->column++;
        }
    }
}

void sql_fail(Job *job, const SqlText *text, size_t offset, const char *state, const char *format, ...)
{
    Error cause;
    va_list arguments;
    va_start(arguments, format);
    error_set_list(&cause, state, format, arguments);
    va_end(arguments);
    SqlPlace place = {0};
    sql_locate(text, offset, &place);
    job_fail(job, state, "line %u, column %u: %s", place.line, place.column, cause.message);
}
