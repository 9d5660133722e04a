#include "sql/parsing.h"

#include "base/character.h"
#include "base/limits.h"
#include "base/utf8.h"

enum { LONGEST_QUOTED = 40 };

static const char RESERVED[] =
    "ALL AND AS ASC BETWEEN BY CASE COLLATE CROSS DESC DISTINCT ELSE END EXCEPT FETCH FOR "
    "FROM FULL GROUP HAVING ILIKE IN INNER INTERSECT INTO IS JOIN LEFT LIKE LIMIT "
    "NATURAL NOT NULL OFFSET ON OR ORDER OUTER RIGHT SELECT THEN UNION USING WHEN "
    "WHERE WITH ";

/* Words that some database reads as an operator, a modifier or a value where we would read a name. */
static const char RESERVED_IN_SOURCES[] =
    "BINARY CURRENT_CATALOG CURRENT_ROLE CURRENT_SCHEMA CURRENT_USER DISTINCTROW HIGH_PRIORITY INTERVAL "
    "ISNULL "
    "LATERAL MINUS NOTNULL ONLY SESSION_USER STRAIGHT_JOIN SYSTEM_USER TOP UNIQUE USER UTC_DATE UTC_TIME "
    "UTC_TIMESTAMP WINDOW ";

void sql_advance(SqlParser *parser)
{
    job_step(parser->job);
    parser->consumed = parser->token.end;
    parser->token = sql_peek(parser);
}

Lexeme sql_peek(const SqlParser *parser)
{
    return sql_lex(parser->text, parser->token.end);
}

bool sql_at(const SqlParser *parser, const char *spelling)
{
    return sql_lexeme_is(parser->text, parser->token, spelling);
}

bool sql_at_any(const SqlParser *parser, const char *spellings)
{
    return sql_lexeme_among(parser->text, parser->token, spellings);
}

bool sql_next_is(const SqlParser *parser, const char *spelling)
{
    return sql_lexeme_is(parser->text, sql_peek(parser), spelling);
}

bool sql_accept(SqlParser *parser, const char *spelling)
{
    bool found = sql_at(parser, spelling);
    if (found) {
        sql_advance(parser);
    }
    return found;
}

void sql_expect(SqlParser *parser, const char *spelling)
{
    if (!sql_accept(parser, spelling)) {
        sql_expected(parser,
                     ascii_is_letter(*spelling) ? spelling : string_format(parser->job, "'%s'", spelling));
    }
}

static const char *describe_token(const SqlParser *parser)
{
    const char *bytes = parser->text->bytes + parser->token.start;
    size_t length = parser->token.end - parser->token.start;
    if (parser->token.kind == LEXEME_END) {
        return "the end of the statement";
    }
    if (parser->token.kind == LEXEME_UNCLOSED && *bytes == '/') {
        return "a comment that is never closed";
    }
    const char *remark = character_remark(parser->job, ", which holds", bytes, length);
    if (parser->token.kind == LEXEME_UNCLOSED) {
        return string_format(parser->job, "a quote that is never closed%s", remark);
    }
    if (*remark && utf8_count(bytes, length) == 1) {
        return character_suspect(parser->job, bytes, length);
    }
    length = utf8_valid_prefix(bytes, length < LONGEST_QUOTED ? length : LONGEST_QUOTED);
    return string_format(parser->job, "'%.*s'%s", (int)length, bytes, remark);
}

/* The parser may lose its way a little before or after a pasted character. */
static const char *remark_on_other_tokens(const SqlParser *parser)
{
    const char *remark = "";
    Lexeme lexeme = sql_lex(parser->text, 0);
    for (; !*remark && lexeme.kind != LEXEME_END; lexeme = sql_lex(parser->text, lexeme.end)) {
        if ((lexeme.kind == LEXEME_WORD || lexeme.kind == LEXEME_FOREIGN) &&
            lexeme.start != parser->token.start) {
            remark = character_remark(parser->job, "; the statement also holds",
                                      parser->text->bytes + lexeme.start, lexeme.end - lexeme.start);
        }
    }
    return remark;
}

void sql_expected(const SqlParser *parser, const char *what)
{
    sql_fail(parser->job, parser->text, parser->token.start, STATE_SYNTAX, "expected %s, found %s%s", what,
             describe_token(parser), remark_on_other_tokens(parser));
}

void sql_unsupported(const SqlParser *parser, const char *construct)
{
    sql_fail(parser->job, parser->text, parser->token.start, STATE_UNSUPPORTED, "%s is not supported",
             construct);
}

void sql_enter(SqlParser *parser)
{
    if (++parser->depth > LIMIT_NESTING) {
        sql_fail(parser->job, parser->text, parser->token.start, STATE_LIMIT,
                 "nested too deeply: the limit is %d levels", LIMIT_NESTING);
    }
}

void sql_leave(SqlParser *parser)
{
    parser->depth--;
}

void sql_check_chain(const SqlParser *parser, size_t length)
{
    if (length > LIMIT_SQL_CHAIN) {
        sql_fail(parser->job, parser->text, parser->token.start, STATE_LIMIT,
                 "nested too deeply: the limit is %d operators or joins in a row", LIMIT_SQL_CHAIN);
    }
}

void sql_check_list(const SqlParser *parser, size_t length)
{
    if (length > LIMIT_SQL_LIST) {
        sql_fail(parser->job, parser->text, parser->token.start, STATE_LIMIT,
                 "too long: the limit is %d items in a select list, GROUP BY, ORDER BY or WITH",
                 LIMIT_SQL_LIST);
    }
}

const char *sql_take_text(SqlParser *parser)
{
    const char *text = sql_lexeme_text(parser->job, parser->text, parser->token);
    sql_advance(parser);
    return text;
}

bool sql_at_name(const SqlParser *parser)
{
    if (parser->token.kind != LEXEME_WORD) {
        return parser->token.kind == LEXEME_QUOTED_NAME;
    }
    return !sql_at_any(parser, RESERVED) &&
           !(parser->text->dialect && sql_at_any(parser, RESERVED_IN_SOURCES));
}

Identifier sql_take_name(SqlParser *parser, const char *what)
{
    bool quoted = parser->token.kind == LEXEME_QUOTED_NAME;
    if (!quoted && parser->token.kind != LEXEME_WORD) {
        sql_expected(parser, what);
    }
    return (Identifier){sql_take_text(parser), quoted};
}

Identifiers sql_parse_names(SqlParser *parser)
{
    Identifiers names = {0};
    sql_expect(parser, "(");
    do {
        PUSH(parser->job, names, sql_take_name(parser, "a column's name"));
    } while (sql_accept(parser, ","));
    sql_expect(parser, ")");
    return names;
}

Identifier sql_parse_alias(SqlParser *parser)
{
    if (sql_accept(parser, "AS")) {
        if (parser->token.kind == LEXEME_STRING && !parser->text->dialect) {
            return (Identifier){sql_take_text(parser), true};
        }
        if (sql_at(parser, "FROM")) {
            sql_expected(parser, "a name");
        }
        return sql_take_name(parser, "a name");
    }
    return sql_at_name(parser) ? sql_take_name(parser, "a name") : (Identifier){0};
}

SqlValue *sql_node(SqlParser *parser, SyntaxKind kind, size_t start)
{
    SqlValue *node = NEW(parser->job, SqlValue);
    node->kind = kind;
    node->start = start;
    node->end = parser->consumed;
    return node;
}

void sql_add_operand(SqlParser *parser, SqlValue *node, const SqlValue *operand)
{
    PUSH(parser->job, node->operands, operand);
    node->end = parser->consumed;
}
