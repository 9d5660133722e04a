#include "sparql/lexer.h"

#include "base/text.h"
#include "base/utf8.h"

typedef enum NameKind { NAME_VARIABLE, NAME_PREFIX, NAME_LABEL, NAME_LOCAL } NameKind;

static char byte_at(const Lexer *lexer, const char *at)
{
    return (char)(at < lexer->end ? *at : '\0');
}

static size_t hex_escape(const char *at, const char *end, uint32_t *number)
{
    if (end - at < 2 || at[0] != '\\' || ascii_lower(at[1]) != 'u') {
        return 0;
    }
    size_t size = at[1] == 'u' ? 6 : 10;
    *number = 0;
    for (size_t i = 2; i < size; i++) {
        if (at + i == end || ascii_hex_value(at[i]) < 0) {
            return 0;
        }
        *number = (*number << 4) | (uint32_t)ascii_hex_value(at[i]);
    }
    return size;
}

size_t sparql_codepoint_escape(const char *at, const char *end, uint32_t *character)
{
    size_t size = hex_escape(at, end, character);
    uint32_t low = 0;
    if (size > 0 && *character >> 10 == 0xD800 >> 10) {
        size_t more = hex_escape(at + size, end, &low);
        *character = 0x10000 + ((*character & 0x3FF) << 10) + (low & 0x3FF);
        return more > 0 && low >> 10 == 0xDC00 >> 10 ? size + more : 0;
    }
    char encoded[UTF8_LONGEST];
    return size > 0 && utf8_encode(*character, encoded) > 0 ? size : 0;
}

bool sparql_is_iri_character(uint32_t character)
{
    return character > ' ' && character != '<' && character != '>' && character != '"' && character != '\\' &&
           character != '^' && character != '`' && (character < '{' || character > '}');
}

/* PN_CHARS_BASE */
static bool is_name_letter(uint32_t character)
{
    static const uint32_t ranges[][2] = {{0xC0, 0xD6},     {0xD8, 0xF6},     {0xF8, 0x2FF},
                                         {0x370, 0x37D},   {0x37F, 0x1FFF},  {0x200C, 0x200D},
                                         {0x2070, 0x218F}, {0x2C00, 0x2FEF}, {0x3001, 0xD7FF},
                                         {0xF900, 0xFDCF}, {0xFDF0, 0xFFFD}, {0x10000, 0xEFFFF}};
    for (size_t i = 0; i < COUNT_OF(ranges) && character >= ranges[i][0]; i++) {
        if (character <= ranges[i][1]) {
            return true;
        }
    }
    return ascii_is_letter((int)character);
}

static bool is_name_character(uint32_t character, NameKind kind, bool first)
{
    if (is_name_letter(character)) {
        return true;
    }
    if (character == '_' || ascii_is_digit((int)character)) {
        return kind != NAME_PREFIX || !first;
    }
    if (character == ':') {
        return kind == NAME_LOCAL;
    }
    if (character == '-' || character == '.') {
        return kind != NAME_VARIABLE && !first;
    }
    return !first && (character == 0xB7 || (character >= 0x300 && character <= 0x36F) ||
                      character == 0x203F || character == 0x2040);
}

/* PLX ::= '%' HEX HEX | PN_LOCAL_ESC */
static size_t local_escape_size(const Lexer *lexer, const char *at)
{
    char next = byte_at(lexer, at + 1);
    if (*at == '%') {
        return ascii_hex_value(next) >= 0 && ascii_hex_value(byte_at(lexer, at + 2)) >= 0 ? 3 : 0;
    }
    return *at == '\\' && next && strchr("_~.-!$&'()*+,;=/?#@%", next) ? 2 : 0;
}

/* VARNAME, PN_PREFIX, PN_LOCAL, or the name in a BLANK_NODE_LABEL. None ends with a dot. */
static const char *skip_name(const Lexer *lexer, const char *start, NameKind kind)
{
    const char *end = start;
    for (const char *at = start; at < lexer->end;) {
        if (ascii_is_letter(*at)) {
            end = ++at;
            continue;
        }
        uint32_t character = 0;
        size_t size = kind == NAME_LOCAL ? local_escape_size(lexer, at) : 0;
        if (size == 0) {
            size = *at == '\\' ? sparql_codepoint_escape(at, lexer->end, &character)
                               : utf8_decode(at, (size_t)(lexer->end - at), &character);
            if (size == 0 || !is_name_character(character, kind, at == start)) {
                break;
            }
        }
        at += size;
        end = character == '.' ? end : at;
    }
    return end;
}

static const char *skip_digits(const Lexer *lexer, const char *at)
{
    while (ascii_is_digit(byte_at(lexer, at))) {
        at++;
    }
    return at;
}

/* EXPONENT ::= [eE] [+-]? [0-9]+ */
static const char *skip_exponent(const Lexer *lexer, const char *at)
{
    if (ascii_lower(byte_at(lexer, at)) != 'e') {
        return at;
    }
    const char *digits = at + 1 + (byte_at(lexer, at + 1) == '+' || byte_at(lexer, at + 1) == '-');
    const char *end = skip_digits(lexer, digits);
    return end > digits ? end : at;
}

static const char *skip_space(const Lexer *lexer, const char *at)
{
    bool in_comment = false;
    for (; at < lexer->end; at++) {
        if (*at == '\n' || *at == '\r' || *at == '#') {
            in_comment = *at == '#';
        } else if (!in_comment && *at != ' ' && *at != '\t') {
            break;
        }
    }
    return at;
}

static bool found(Lexer *lexer, TokenKind kind, const char *end)
{
    lexer->token.kind = kind;
    lexer->token.end = end;
    return true;
}

static bool found_symbol(Lexer *lexer, TokenKind kind, size_t length)
{
    Token *token = &lexer->token;
    for (size_t i = 0; i < length && length < sizeof token->symbol; i++) {
        char byte = token->start[i];
        token->symbol[i] = (char)(byte == 'a' && length == 1 ? byte : ascii_upper(byte));
    }
    return found(lexer, kind, token->start + length);
}

/* [+-]? ( INTEGER | DECIMAL | DOUBLE ) */
static bool scan_number(Lexer *lexer, const char *start)
{
    const char *digits = start + (*start == '+' || *start == '-');
    const char *point = skip_digits(lexer, digits);
    const char *end = byte_at(lexer, point) == '.' ? skip_digits(lexer, point + 1) : point;
    bool has_fraction = end - point > 1;
    if (point == digits && !has_fraction) {
        return false;
    }
    const char *exponent_end = skip_exponent(lexer, end);
    if (exponent_end > end) {
        return found(lexer, TOKEN_DOUBLE, exponent_end);
    }
    return has_fraction ? found(lexer, TOKEN_DECIMAL, end) : found(lexer, TOKEN_INTEGER, point);
}

/* IRIREF ::= '<' ( [^<>"{}|^`\] - [#x00-#x20] )* '>' */
static bool scan_iri(Lexer *lexer, const char *start)
{
    const char *at = start + 1;
    while (at < lexer->end && (sparql_is_iri_character((unsigned char)*at) ||
                               (*at == '\\' && ascii_lower(byte_at(lexer, at + 1)) == 'u'))) {
        at++;
    }
    return byte_at(lexer, at) == '>' && found(lexer, TOKEN_IRI, at + 1);
}

static bool is_tripled(const Lexer *lexer, const char *at)
{
    return lexer->end - at >= 3 && at[1] == at[0] && at[2] == at[0];
}

/* STRING_LITERAL1 | STRING_LITERAL2 | STRING_LITERAL_LONG1 | STRING_LITERAL_LONG2 */
static bool scan_string(Lexer *lexer, const char *start)
{
    bool is_long = is_tripled(lexer, start);
    size_t quotes = is_long ? 3 : 1;
    const char *at = start + quotes;
    for (; at < lexer->end && (is_long || (*at != '\n' && *at != '\r')); at++) {
        if (*at == *start && (!is_long || is_tripled(lexer, at))) {
            return found(lexer, TOKEN_STRING, at + quotes);
        }
        at += *at == '\\' && at + 1 < lexer->end;
    }
    lexer->token.problem =
        is_long ? "a string that is never closed" : "a string that is not closed on its line";
    return found(lexer, TOKEN_INVALID, at);
}

/* LANGTAG ::= '@' [a-zA-Z]+ ( '-' [a-zA-Z0-9]+ )* */
static bool scan_language(Lexer *lexer, const char *start)
{
    const char *end = start + 1;
    while (ascii_is_letter(byte_at(lexer, end))) {
        end++;
    }
    if (end == start + 1) {
        return false;
    }
    while (byte_at(lexer, end) == '-') {
        const char *at = end + 1;
        while (ascii_is_letter(byte_at(lexer, at)) || ascii_is_digit(byte_at(lexer, at))) {
            at++;
        }
        if (at == end + 1) {
            break;
        }
        end = at;
    }
    return found(lexer, TOKEN_LANGUAGE, end);
}

static bool scan_named(Lexer *lexer, TokenKind kind, const char *name, NameKind name_kind)
{
    const char *end = skip_name(lexer, name, name_kind);
    return end > name && found(lexer, kind, end);
}

/* In :p??x and :p??? the first ? is the path operator. */
static bool scan_marker(Lexer *lexer, const char *start)
{
    bool doubled = byte_at(lexer, start + 1) == '?' && byte_at(lexer, start + 2) != '?' &&
                   skip_name(lexer, start + 2, NAME_VARIABLE) == start + 2;
    return found_symbol(lexer, TOKEN_MARKER, doubled ? 2 : 1);
}

/* PNAME_NS | PNAME_LN | a keyword */
static bool scan_word(Lexer *lexer, const char *start)
{
    if (start >= lexer->plain_until) {
        const char *end = skip_name(lexer, start, NAME_PREFIX);
        if (byte_at(lexer, end) == ':') {
            return found(lexer, TOKEN_PREFIXED_NAME, skip_name(lexer, end + 1, NAME_LOCAL));
        }
        lexer->plain_until = end;
    }
    const char *end = start < lexer->plain_until ? skip_name(lexer, start, NAME_VARIABLE) : start;
    return end > start && found_symbol(lexer, TOKEN_WORD, (size_t)(end - start));
}

static bool scan_sign(Lexer *lexer, const char *start)
{
    char next = byte_at(lexer, start + 1);
    if ((next == '=' && (*start == '!' || *start == '<' || *start == '>')) ||
        (next == *start && (next == '|' || next == '&' || next == '^'))) {
        return found_symbol(lexer, TOKEN_SIGN, 2);
    }
    return *start && strchr("{}().;,[]*/+-=<>!|^", *start) && found_symbol(lexer, TOKEN_SIGN, 1);
}

static bool scan(Lexer *lexer, const char *start)
{
    switch (*start) {
    case '?':
        return scan_named(lexer, TOKEN_VARIABLE, start + 1, NAME_VARIABLE) || scan_marker(lexer, start);
    case '$':
        return scan_named(lexer, TOKEN_VARIABLE, start + 1, NAME_VARIABLE);
    case '_':
        return byte_at(lexer, start + 1) == ':' &&
               scan_named(lexer, TOKEN_BLANK_LABEL, start + 2, NAME_LABEL);
    case '<':
        return scan_iri(lexer, start) || scan_sign(lexer, start);
    case '"':
    case '\'':
        return scan_string(lexer, start);
    case '@':
        return scan_language(lexer, start);
    default:
        return scan_number(lexer, start) || scan_sign(lexer, start) || scan_word(lexer, start);
    }
}

/* Brings the position up to `end`. Text that is not UTF-8 on the way becomes the token. */
static bool count_to(Lexer *lexer, const char *end)
{
    const char *at = lexer->counted;
    Position position = lexer->position;
    size_t size = 1;
    for (; at < end && size > 0; at += size) {
        uint32_t character = (unsigned char)*at;
        size = character < 0x80 ? 1 : utf8_decode(at, (size_t)(lexer->end - at), &character);
        if (character == '\n' || (character == '\r' && byte_at(lexer, at + 1) != '\n')) {
            position = (Position){position.line + 1, 1};
        } else {
            position.column += size > 0;
        }
    }
    lexer->position = position;
    lexer->counted = at + (size == 0);
    if (size == 0) {
        lexer->token = (Token){TOKEN_INVALID, at, at + 1, position, "", "a byte that is not valid UTF-8"};
    }
    return size > 0;
}

void sparql_next_token(Lexer *lexer)
{
    const char *start = skip_space(lexer, lexer->token.end);
    if (!count_to(lexer, start)) {
        return;
    }
    lexer->token = (Token){.kind = TOKEN_END, .start = start, .end = start, .position = lexer->position};
    if (start < lexer->end && !scan(lexer, start)) {
        uint32_t character = 0;
        size_t size = utf8_decode(start, (size_t)(lexer->end - start), &character);
        found(lexer, TOKEN_INVALID, start + (size > 0 ? size : 1));
    }
    count_to(lexer, lexer->token.end);
}

Token sparql_peek_token(const Lexer *lexer)
{
    Lexer ahead = *lexer;
    sparql_next_token(&ahead);
    return ahead.token;
}

Lexer sparql_lexer(const char *text, size_t length, Position origin)
{
    static const char mark[] = "\xEF\xBB\xBF";
    const char *start =
        length >= strlen(mark) && memcmp(text, mark, strlen(mark)) == 0 ? text + strlen(mark) : text;
    Lexer lexer = {.token.end = start, .end = text + length, .counted = start, .plain_until = start};
    lexer.position = origin.line > 0 ? origin : (Position){1, 1};
    sparql_next_token(&lexer);
    return lexer;
}
