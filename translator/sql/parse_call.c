/* The productions for calls. Those with words among their arguments come out as plain calls. */
#include "sql/parsing.h"

static const char *take_word(SqlParser *parser, const char *what)
{
    if (parser->token.kind != LEXEME_WORD && parser->token.kind != LEXEME_STRING) {
        sql_expected(parser, what);
    }
    return string_lower(parser->job, sql_take_text(parser));
}

/* type := word { word } [ '(' number [',' number] ')' ] [(WITH | WITHOUT) TIME ZONE] */
void sql_parse_type(SqlParser *parser, SqlValue *cast)
{
    cast->kind = SYNTAX_CAST;
    cast->text = take_word(parser, "a type");
    while (sql_at_any(parser, "PRECISION VARYING INTEGER INT ")) {
        cast->text = string_format(parser->job, "%s %s", cast->text, take_word(parser, "a type"));
    }
    if (sql_accept(parser, "(")) {
        do {
            if (parser->token.kind == LEXEME_NUMBER) {
                sql_add_operand(parser, cast, sql_parse_primary(parser));
            } else if (!sql_accept(parser, "MAX")) {
                sql_expected(parser, "a size");
            }
        } while (cast->operands.count == 2 && sql_accept(parser, ","));
        sql_expect(parser, ")");
    }
    if (sql_at_any(parser, "WITH WITHOUT ") && sql_next_is(parser, "TIME")) {
        sql_advance(parser);
        sql_advance(parser);
        sql_expect(parser, "ZONE");
    }
    cast->end = parser->consumed;
}

static void parse_argument(SqlParser *parser, SqlValue *call)
{
    sql_add_operand(parser, call, sql_parse_value(parser));
}

/* arguments := [ '*' | [ALL | DISTINCT] value, ... ] */
static void parse_arguments(SqlParser *parser, SqlValue *call)
{
    if (string_equal(call->text, "count") ? sql_accept(parser, "*") : sql_at(parser, ")")) {
        return;
    }
    call->distinct = !sql_accept(parser, "ALL") && sql_accept(parser, "DISTINCT");
    do {
        parse_argument(parser, call);
    } while (sql_accept(parser, ","));
}

/* CAST '(' value AS type ')' */
static void parse_cast(SqlParser *parser, SqlValue *call)
{
    parse_argument(parser, call);
    sql_expect(parser, "AS");
    sql_parse_type(parser, call);
}

/* CONVERT '(' value ',' type ')' */
static void parse_convert(SqlParser *parser, SqlValue *call)
{
    parse_argument(parser, call);
    sql_expect(parser, ",");
    sql_parse_type(parser, call);
}

/* EXTRACT '(' unit FROM value ')' */
static void parse_extract(SqlParser *parser, SqlValue *call)
{
    call->unit = take_word(parser, "a unit such as YEAR");
    sql_expect(parser, "FROM");
    parse_argument(parser, call);
}

/* (TIMESTAMPADD | TIMESTAMPDIFF) '(' unit ',' arguments ')' */
static void parse_with_unit(SqlParser *parser, SqlValue *call)
{
    call->unit = take_word(parser, "a unit such as SQL_TSI_DAY");
    sql_expect(parser, ",");
    parse_arguments(parser, call);
}

/* POSITION '(' sum (IN | ',') value ')' */
static void parse_position(SqlParser *parser, SqlValue *call)
{
    sql_enter(parser);
    sql_add_operand(parser, call, sql_parse_sum(parser));
    sql_leave(parser);
    if (!sql_accept(parser, ",")) {
        sql_expect(parser, "IN");
    }
    parse_argument(parser, call);
}

/* SUBSTRING '(' (arguments | value FROM value [FOR value]) ')' */
static void parse_substring(SqlParser *parser, SqlValue *call)
{
    parse_arguments(parser, call);
    if (call->operands.count == 1 && sql_accept(parser, "FROM")) {
        parse_argument(parser, call);
        if (sql_accept(parser, "FOR")) {
            parse_argument(parser, call);
        }
    }
}

/* TRIM '(' [LEADING | TRAILING | BOTH] [[value] FROM] value ')': the text comes first, then what to remove */
static void parse_trim(SqlParser *parser, SqlValue *call)
{
    if (sql_accept(parser, "LEADING")) {
        call->text = "ltrim";
    } else if (sql_accept(parser, "TRAILING")) {
        call->text = "rtrim";
    } else {
        sql_accept(parser, "BOTH");
    }
    sql_accept(parser, "FROM");
    parse_arguments(parser, call);
    if (call->operands.count == 1 && sql_accept(parser, "FROM")) {
        const SqlValue *removed = call->operands.items[--call->operands.count];
        parse_argument(parser, call);
        sql_add_operand(parser, call, removed);
    }
}

typedef void ArgumentProduction(SqlParser *parser, SqlValue *call);

static ArgumentProduction *production_for(const char *name)
{
    static const struct {
        const char *name;
        ArgumentProduction *production;
    } forms[] = {{"cast", parse_cast},
                 {"convert", parse_convert},
                 {"extract", parse_extract},
                 {"position", parse_position},
                 {"substring", parse_substring},
                 {"timestampadd", parse_with_unit},
                 {"timestampdiff", parse_with_unit},
                 {"trim", parse_trim}};
    for (size_t i = 0; i < COUNT_OF(forms); i++) {
        if (string_equal(forms[i].name, name)) {
            return forms[i].production;
        }
    }
    return parse_arguments;
}

/* call := word [ '(' arguments ')' ] */
SqlValue *sql_parse_call(SqlParser *parser)
{
    SqlValue *call = sql_node(parser, SYNTAX_CALL, parser->token.start);
    call->text = take_word(parser, "a function");
    if (sql_accept(parser, "(")) {
        production_for(call->text)(parser, call);
        sql_expect(parser, ")");
    }
    if (sql_at_any(parser, "OVER FILTER ") && sql_next_is(parser, "(")) {
        sql_unsupported(parser, sql_at(parser, "OVER") ? "a window function" : "FILTER on an aggregate");
    }
    call->end = parser->consumed;
    return call;
}
