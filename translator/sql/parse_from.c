/* The productions for FROM. */
#include "sql/parsing.h"

#include <string.h>

static SqlFrom *parse_joins(SqlParser *parser);

static SqlFrom *from_new(SqlParser *parser, FromKind kind)
{
    SqlFrom *from = NEW(parser->job, SqlFrom);
    from->kind = kind;
    from->start = parser->token.start;
    return from;
}

static SparqlInput sparql_input(SqlParser *parser, size_t offset)
{
    SparqlInput input = *parser->sparql;
    input.text = parser->text->bytes + offset;
    input.length = parser->text->length - offset;
    input.first_parameter = parser->statement->parameter_count;
    sql_locate(parser->text, offset, &parser->sparql_place);
    input.origin = (Position){parser->sparql_place.line, parser->sparql_place.column};
    return input;
}

static SqlFrom *sparql_new(SqlParser *parser, const Query *query)
{
    SqlFrom *from = from_new(parser, FROM_SPARQL);
    from->sparql = query;
    parser->statement->parameter_count += query->parameter_count;
    return from;
}

/* quoted := string ')' */
static SqlFrom *parse_quoted_sparql(SqlParser *parser)
{
    if (parser->token.kind != LEXEME_STRING) {
        sql_expected(parser, "a SPARQL query in single quotes");
    }
    SparqlInput input = sparql_input(parser, parser->token.start + 1);
    input.text = sql_lexeme_text(parser->job, parser->text, parser->token);
    input.length = strlen(input.text);
    SqlFrom *from = sparql_new(parser, sparql_parse(parser->job, &input));
    sql_advance(parser);
    sql_expect(parser, ")");
    return from;
}

/* The query runs from the end of the current token to the parenthesis that closes it. */
static SqlFrom *parse_bare_sparql(SqlParser *parser)
{
    SparqlInput input = sparql_input(parser, parser->token.end);
    size_t length = 0;
    SqlFrom *from = sparql_new(parser, sparql_parse_enclosed(parser->job, &input, &length));
    parser->token.end += length;
    sql_advance(parser);
    sql_expect(parser, ")");
    return from;
}

/* sparql := '(' [SPARQL] query ')' | '(' SPARQL quoted. NULL if the parenthesis holds something else. */
static SqlFrom *parse_enclosed_sparql(SqlParser *parser)
{
    if (!parser->sparql || sql_next_is(parser, "(")) {
        return NULL;
    }
    if (!sql_next_is(parser, "SPARQL")) {
        size_t offset = parser->token.end;
        return sparql_recognise(parser->text->bytes + offset, parser->text->length - offset)
                   ? parse_bare_sparql(parser)
                   : NULL;
    }
    Lexeme after = sql_lex(parser->text, sql_peek(parser).end);
    if (sql_lexeme_is(parser->text, after, "(")) {
        return NULL;
    }
    sql_advance(parser);
    if (after.kind != LEXEME_STRING) {
        return parse_bare_sparql(parser);
    }
    sql_advance(parser);
    return parse_quoted_sparql(parser);
}

SqlFrom *sql_parse_derived(SqlParser *parser)
{
    SqlFrom *from = sql_at(parser, "(") ? parse_enclosed_sparql(parser) : NULL;
    if (!from) {
        from = from_new(parser, FROM_QUERY);
        sql_expect(parser, "(");
        from->query = sql_parse_query(parser);
        sql_expect(parser, ")");
    }
    return from;
}

/* enclosed := derived | '(' joins ')' */
static SqlFrom *parse_enclosed(SqlParser *parser)
{
    if (sql_next_is(parser, "SELECT") || sql_next_is(parser, "WITH")) {
        return sql_parse_derived(parser);
    }
    SqlFrom *from = parse_enclosed_sparql(parser);
    if (from) {
        return from;
    }
    sql_advance(parser);
    if (sql_at(parser, "VALUES")) {
        sql_unsupported(parser, "VALUES in FROM");
    }
    from = parse_joins(parser);
    if (from->kind == FROM_QUERY && !from->alias.text) {
        from->query = sql_continue_query(parser, from->query);
    }
    sql_expect(parser, ")");
    return from;
}

/* table := [name '.'] name */
static SqlFrom *parse_table(SqlParser *parser)
{
    SqlFrom *from = from_new(parser, FROM_TABLE);
    if (parser->text->dialect ? !sql_at_name(parser) : sql_at_any(parser, "SELECT WHERE ON JOIN ")) {
        sql_expected(parser, "a table");
    }
    from->table.name = sql_take_name(parser, "a table");
    if (sql_accept(parser, ".")) {
        from->table.schema = from->table.name;
        from->table.name = sql_take_name(parser, "a table");
    }
    PUSH(parser->job, parser->statement->tables, from->table);
    return from;
}

/* item := (table | enclosed | SPARQL '(' quoted) [alias [ '(' name, ... ')' ]] | '{' OJ joins '}' */
static SqlFrom *parse_item(SqlParser *parser)
{
    SqlFrom *from = NULL;
    if (sql_accept(parser, "{")) {
        sql_expect(parser, "OJ");
        from = parse_joins(parser);
        sql_expect(parser, "}");
    } else if (parser->sparql && sql_at(parser, "SPARQL") && sql_next_is(parser, "(")) {
        sql_advance(parser);
        sql_advance(parser);
        from = parse_quoted_sparql(parser);
    } else if (sql_at(parser, "LATERAL") && sql_next_is(parser, "(")) {
        sql_unsupported(parser, "LATERAL");
    } else {
        from = sql_at(parser, "(") ? parse_enclosed(parser) : parse_table(parser);
    }
    if (!from->alias.text && from->kind != FROM_JOIN) {
        from->alias = sql_parse_alias(parser);
        if (from->alias.text && sql_at(parser, "(")) {
            from->column_aliases = sql_parse_names(parser);
        }
    }
    return from;
}

static bool at_join(const SqlParser *parser)
{
    return sql_at_any(parser, "JOIN INNER LEFT RIGHT FULL CROSS NATURAL ");
}

/* kind := [INNER | (LEFT | RIGHT | FULL) [OUTER]] */
static JoinKind parse_join_kind(SqlParser *parser)
{
    static const char *const words[] = {[JOIN_LEFT] = "LEFT", [JOIN_RIGHT] = "RIGHT", [JOIN_FULL] = "FULL"};
    for (JoinKind kind = JOIN_LEFT; kind <= JOIN_FULL; kind++) {
        if (sql_accept(parser, words[kind])) {
            sql_accept(parser, "OUTER");
            return kind;
        }
    }
    sql_accept(parser, "INNER");
    return JOIN_INNER;
}

/* join := (CROSS | NATURAL kind) JOIN item | kind JOIN item { join } (ON value | USING '(' name, ... ')') */
static SqlFrom *parse_join(SqlParser *parser, const SqlFrom *left)
{
    sql_enter(parser);
    SqlFrom *join = from_new(parser, FROM_JOIN);
    bool cross = sql_accept(parser, "CROSS");
    join->natural = !cross && sql_accept(parser, "NATURAL");
    join->join = cross ? JOIN_INNER : parse_join_kind(parser);
    sql_expect(parser, "JOIN");
    join->left = left;
    join->right = parse_item(parser);
    if (!cross && !join->natural) {
        while (at_join(parser) && !parser->text->dialect) {
            join->right = parse_join(parser, join->right);
        }
        if (sql_accept(parser, "USING")) {
            join->shared = sql_parse_names(parser);
        } else {
            sql_expect(parser, "ON");
            join->on = sql_parse_value(parser);
        }
    }
    FOR_EACH (name, join->shared) {
        PUSH(parser->job, parser->statement->column_names, name.text);
    }
    sql_leave(parser);
    return join;
}

/* joins := item { join } */
static SqlFrom *parse_joins(SqlParser *parser)
{
    sql_enter(parser);
    SqlFrom *from = parse_item(parser);
    for (size_t length = 1; at_join(parser); length++) {
        sql_check_chain(parser, length);
        from = parse_join(parser, from);
    }
    sql_leave(parser);
    return from;
}

/* from := joins, ... */
const SqlFrom *sql_parse_from(SqlParser *parser)
{
    const SqlFrom *from = parse_joins(parser);
    for (size_t length = 1; sql_accept(parser, ","); length++) {
        sql_check_chain(parser, length);
        SqlFrom *join = from_new(parser, FROM_JOIN);
        join->left = from;
        join->right = parse_joins(parser);
        from = join;
    }
    return from;
}
