/* The productions for what operators apply to: literals, columns, CASE, subqueries and ODBC's escapes. */
#include "sql/parsing.h"

#include <string.h>

typedef struct TypedWord {
    const char *word;
    ValueType type;
} TypedWord;

static const TypedWord STRING_PREFIXES[] = {
    {"DATE", TYPE_DATE}, {"TIME", TYPE_TIME}, {"TIMESTAMP", TYPE_TIMESTAMP},
    {"N", TYPE_TEXT},    {"X", TYPE_BINARY},  {0}};
static const TypedWord LITERAL_ESCAPES[] = {
    {"D", TYPE_DATE}, {"T", TYPE_TIME}, {"TS", TYPE_TIMESTAMP}, {"GUID", TYPE_TEXT}, {0}};

static const SqlValue *take_literal(SqlParser *parser, ValueType type, size_t start)
{
    char *text = string_copy(parser->job, sql_take_text(parser));
    if (type == TYPE_TIMESTAMP && strchr(text, ' ')) {
        *strchr(text, ' ') = 'T';
    }
    SqlValue *literal = sql_node(parser, SYNTAX_LITERAL, start);
    literal->type = type;
    literal->text = type == TYPE_BOOLEAN ? string_lower(parser->job, text) : text;
    return literal;
}

/* typed := word string. NULL if that is not what comes. */
static const SqlValue *parse_typed_string(SqlParser *parser, const TypedWord *words)
{
    size_t start = parser->token.start;
    for (; words->word; words++) {
        if (sql_at(parser, words->word) && sql_peek(parser).kind == LEXEME_STRING) {
            sql_advance(parser);
            return take_literal(parser, words->type, start);
        }
    }
    return NULL;
}

static ValueType number_type(const SqlParser *parser)
{
    const char *text = sql_lexeme_text(parser->job, parser->text, parser->token);
    if (strpbrk(text, "eE")) {
        return TYPE_DOUBLE;
    }
    return strchr(text, '.') ? TYPE_DECIMAL : TYPE_INTEGER;
}

/* interval := INTERVAL ['+' | '-'] primary unit [ '(' number ')' ] */
static const SqlValue *parse_interval(SqlParser *parser)
{
    SqlValue *interval = sql_node(parser, SYNTAX_INTERVAL, parser->token.start);
    sql_advance(parser);
    interval->negated = !sql_accept(parser, "+") && sql_accept(parser, "-");
    sql_enter(parser);
    sql_add_operand(parser, interval, sql_parse_primary(parser));
    if (!sql_at_any(parser, "YEAR QUARTER MONTH WEEK DAY HOUR MINUTE SECOND ")) {
        sql_expected(parser, "a unit such as DAY");
    }
    interval->text = string_lower(parser->job, sql_take_text(parser));
    if (sql_accept(parser, "(")) {
        sql_parse_primary(parser);
        sql_expect(parser, ")");
    }
    if (sql_at(parser, "TO")) {
        sql_unsupported(parser, "an interval of several units");
    }
    sql_leave(parser);
    interval->end = parser->consumed;
    return interval;
}

/* escape := '{' (FN call | (D | T | TS | GUID) string | interval) '}' */
static const SqlValue *parse_escape(SqlParser *parser)
{
    const SqlValue *value = NULL;
    if (sql_accept(parser, "FN")) {
        SqlValue *call = sql_parse_call(parser);
        call->escaped = true;
        value = call;
    } else {
        value =
            sql_at(parser, "INTERVAL") ? parse_interval(parser) : parse_typed_string(parser, LITERAL_ESCAPES);
    }
    if (!value) {
        sql_expected(parser, "fn and a function, or d, t or ts and a string");
    }
    sql_expect(parser, "}");
    return value;
}

/* case := CASE [value] WHEN value THEN value ... [ELSE value] END */
static const SqlValue *parse_case(SqlParser *parser, size_t start)
{
    SqlValue *node = sql_node(parser, sql_at(parser, "WHEN") ? SYNTAX_CASE : SYNTAX_CASE_OF, start);
    if (node->kind == SYNTAX_CASE_OF) {
        sql_add_operand(parser, node, sql_parse_value(parser));
    }
    do {
        sql_expect(parser, "WHEN");
        sql_add_operand(parser, node, sql_parse_value(parser));
        sql_expect(parser, "THEN");
        sql_add_operand(parser, node, sql_parse_value(parser));
    } while (sql_at(parser, "WHEN"));
    sql_add_operand(parser, node,
                    sql_accept(parser, "ELSE") ? sql_parse_value(parser)
                                               : sql_node(parser, SYNTAX_NULL, start));
    sql_expect(parser, "END");
    node->end = parser->consumed;
    return node;
}

static const SqlValue *close_subquery(SqlParser *parser, SyntaxKind kind, const SqlQuery *query, size_t start)
{
    sql_expect(parser, ")");
    SqlValue *node = sql_node(parser, kind, start);
    node->query = query;
    return node;
}

/* enclosed := '(' (query | value) ')' */
static const SqlValue *parse_enclosed(SqlParser *parser, size_t start)
{
    if (sql_at_query(parser)) {
        return close_subquery(parser, SYNTAX_SUBQUERY, sql_parse_query(parser), start);
    }
    const SqlValue *value = sql_parse_value(parser);
    if (value->kind == SYNTAX_SUBQUERY) {
        return close_subquery(parser, SYNTAX_SUBQUERY, sql_continue_query(parser, value->query), start);
    }
    if (sql_at(parser, ",")) {
        sql_unsupported(parser, "a row of several values");
    }
    sql_expect(parser, ")");
    return value;
}

/* column := [name '.'] name | name '.' '*' */
static const SqlValue *parse_column(SqlParser *parser)
{
    SqlValue *column = sql_node(parser, SYNTAX_COLUMN, parser->token.start);
    column->name = sql_take_name(parser, "a column");
    if (sql_accept(parser, ".")) {
        column->qualifier = column->name;
        column->kind = sql_accept(parser, "*") ? SYNTAX_STAR : SYNTAX_COLUMN;
        column->name = column->kind == SYNTAX_STAR ? (Identifier){0} : sql_take_name(parser, "a column");
    }
    if (column->kind == SYNTAX_COLUMN) {
        PUSH(parser->job, parser->statement->column_names, column->name.text);
    }
    column->end = parser->consumed;
    return column;
}

static bool at_interval(const SqlParser *parser)
{
    Lexeme next = sql_peek(parser);
    return sql_at(parser, "INTERVAL") && (next.kind == LEXEME_STRING || next.kind == LEXEME_NUMBER ||
                                          sql_lexeme_among(parser->text, next, "( ? - "));
}

static bool at_call(const SqlParser *parser)
{
    return sql_at_any(parser, "CURRENT_DATE CURRENT_TIME CURRENT_TIMESTAMP LOCALTIME LOCALTIMESTAMP ") ||
           ((sql_at_name(parser) || sql_at_any(parser, "LEFT RIGHT ")) && sql_next_is(parser, "("));
}

static const SqlValue *parse_after_word(SqlParser *parser)
{
    size_t start = parser->token.start;
    if (sql_accept(parser, "NULL")) {
        return sql_node(parser, SYNTAX_NULL, start);
    }
    if (sql_at_any(parser, "TRUE FALSE ")) {
        return take_literal(parser, TYPE_BOOLEAN, start);
    }
    if (sql_accept(parser, "CASE")) {
        return parse_case(parser, start);
    }
    if (sql_at(parser, "EXISTS") && sql_next_is(parser, "(")) {
        sql_advance(parser);
        sql_advance(parser);
        return close_subquery(parser, SYNTAX_EXISTS, sql_parse_query(parser), start);
    }
    if (at_interval(parser)) {
        return parse_interval(parser);
    }
    if (at_call(parser)) {
        return sql_parse_call(parser);
    }
    if (!sql_at_name(parser) && !sql_next_is(parser, ".")) {
        sql_expected(parser, "an expression");
    }
    const SqlValue *literal = parse_typed_string(parser, STRING_PREFIXES);
    return literal ? literal : parse_column(parser);
}

/* primary := literal | '?' | column | call | case | interval | EXISTS '(' query ')' | enclosed | escape */
const SqlValue *sql_parse_primary(SqlParser *parser)
{
    size_t start = parser->token.start;
    switch (parser->token.kind) {
    case LEXEME_NUMBER:
        return take_literal(parser, number_type(parser), start);
    case LEXEME_STRING:
        return take_literal(parser, TYPE_TEXT, start);
    case LEXEME_QUOTED_NAME:
        return parse_column(parser);
    case LEXEME_WORD:
        return parse_after_word(parser);
    default:
        break;
    }
    if (sql_accept(parser, "(")) {
        return parse_enclosed(parser, start);
    }
    if (sql_accept(parser, "{")) {
        return parse_escape(parser);
    }
    if (!sql_accept(parser, "?") && !sql_accept(parser, "??")) {
        sql_expected(parser, "an expression");
    }
    SqlValue *marker = sql_node(parser, SYNTAX_PARAMETER, start);
    marker->parameter = parser->statement->parameter_count++;
    return marker;
}
