/* The productions for statements and queries. */
#include "sql/parsing.h"

static const char WRITING_WORDS[] =
    "ALTER ANALYZE ATTACH CALL COMMENT COPY CREATE DELETE DETACH DROP EXEC EXECUTE "
    "GRANT INSERT LOCK MERGE REINDEX RENAME REPLACE REVOKE TRUNCATE UPDATE UPSERT "
    "VACUUM ";

_Noreturn static void refuse_writing(const SqlParser *parser, const char *what)
{
    job_fail(parser->job, STATE_READ_ONLY, "%s is refused: this data source is read-only", what);
}

static SqlQuery *query_new(SqlParser *parser, SqlQueryKind kind, size_t start)
{
    SqlQuery *query = NEW(parser->job, SqlQuery);
    query->kind = kind;
    query->start = start;
    query->end = parser->consumed;
    return query;
}

static SqlQuery *query_around(SqlParser *parser, SqlQueryKind kind, const SqlQuery *operand)
{
    SqlQuery *query = query_new(parser, kind, operand->start);
    PUSH(parser->job, query->operands, operand);
    return query;
}

/* output := '*' | value alias */
static SqlOutput parse_output(SqlParser *parser)
{
    size_t start = parser->token.start;
    if (sql_accept(parser, "*")) {
        return (SqlOutput){.value = sql_node(parser, SYNTAX_STAR, start)};
    }
    const SqlValue *value = sql_parse_value(parser);
    return (SqlOutput){value, value->kind == SYNTAX_STAR ? (Identifier){0} : sql_parse_alias(parser)};
}

/* top := [ TOP primary ] */
static void parse_top(SqlParser *parser, SqlQuery *query)
{
    Lexeme next = sql_peek(parser);
    if (sql_at(parser, "TOP") &&
        (next.kind == LEXEME_NUMBER || sql_lexeme_among(parser->text, next, "( ? "))) {
        sql_advance(parser);
        query->limit = sql_parse_primary(parser);
        if (sql_at_any(parser, "PERCENT WITH ")) {
            sql_unsupported(parser, "TOP with PERCENT or WITH TIES");
        }
    }
}

/* groups := GROUP BY value, ... */
static void parse_groups(SqlParser *parser, SqlQuery *query)
{
    sql_expect(parser, "BY");
    do {
        if ((sql_at_any(parser, "ROLLUP CUBE ") && sql_next_is(parser, "(")) ||
            (sql_at(parser, "GROUPING") && sql_next_is(parser, "SETS"))) {
            sql_unsupported(parser, "GROUP BY with ROLLUP, CUBE or GROUPING SETS");
        }
        sql_check_list(parser, query->groups.count + 1);
        PUSH(parser->job, query->groups, sql_parse_value(parser));
    } while (sql_accept(parser, ","));
}

/* select := SELECT [ALL | DISTINCT] top output, ... [FROM from] [WHERE value] [groups] [HAVING value] */
static SqlQuery *parse_select(SqlParser *parser)
{
    SqlQuery *query = query_new(parser, QUERY_SELECT, parser->token.start);
    if (sql_at_any(parser, WRITING_WORDS)) {
        refuse_writing(parser, sql_lexeme_text(parser->job, parser->text, parser->token));
    }
    sql_expect(parser, "SELECT");
    query->distinct = !sql_accept(parser, "ALL") && sql_accept(parser, "DISTINCT");
    if (query->distinct && sql_at(parser, "ON")) {
        sql_unsupported(parser, "DISTINCT ON");
    }
    parse_top(parser, query);
    do {
        sql_check_list(parser, query->outputs.count + 1);
        PUSH(parser->job, query->outputs, parse_output(parser));
    } while (sql_accept(parser, ","));
    if (sql_at(parser, "INTO")) {
        refuse_writing(parser, "SELECT INTO");
    }
    query->from = sql_accept(parser, "FROM") ? sql_parse_from(parser) : NULL;
    query->where = sql_accept(parser, "WHERE") ? sql_parse_value(parser) : NULL;
    if (sql_accept(parser, "GROUP")) {
        parse_groups(parser, query);
    }
    query->having = sql_accept(parser, "HAVING") ? sql_parse_value(parser) : NULL;
    query->end = parser->consumed;
    return query;
}

/* operand := select | '(' query ')' */
static SqlQuery *parse_operand(SqlParser *parser)
{
    size_t start = parser->token.start;
    if (!sql_accept(parser, "(")) {
        return parse_select(parser);
    }
    const SqlQuery *inner = sql_parse_query(parser);
    sql_expect(parser, ")");
    SqlQuery *nested = query_around(parser, QUERY_NESTED, inner);
    nested->start = start;
    return nested;
}

/* Reads ALL or DISTINCT, and gives the operation that the next operand joins: a run of one is one node. */
static SqlQuery *begin_set_operation(SqlParser *parser, SqlQueryKind kind, SqlQuery *left)
{
    bool distinct = !sql_accept(parser, "ALL");
    if (distinct) {
        sql_accept(parser, "DISTINCT");
    }
    SqlQuery *query =
        left->kind == kind && left->distinct == distinct ? left : query_around(parser, kind, left);
    query->distinct = distinct;
    return query;
}

/* intersection := operand { INTERSECT [ALL | DISTINCT] operand } */
static SqlQuery *parse_intersection(SqlParser *parser, SqlQuery *query)
{
    while (sql_accept(parser, "INTERSECT")) {
        query = begin_set_operation(parser, QUERY_INTERSECT, query);
        PUSH(parser->job, query->operands, parse_operand(parser));
    }
    return query;
}

/* union := intersection { (UNION | EXCEPT) [ALL | DISTINCT] intersection } */
static SqlQuery *parse_union(SqlParser *parser, SqlQuery *first)
{
    SqlQuery *query = parse_intersection(parser, first);
    while (sql_at_any(parser, "UNION EXCEPT ")) {
        SqlQueryKind kind = sql_at(parser, "UNION") ? QUERY_UNION : QUERY_EXCEPT;
        sql_advance(parser);
        query = begin_set_operation(parser, kind, query);
        PUSH(parser->job, query->operands, parse_intersection(parser, parse_operand(parser)));
    }
    return query;
}

/* order := value [ASC | DESC] [NULLS (FIRST | LAST)] */
static SqlOrder parse_order(SqlParser *parser)
{
    SqlOrder order = {.value = sql_parse_value(parser)};
    order.descending = !sql_accept(parser, "ASC") && sql_accept(parser, "DESC");
    if (sql_accept(parser, "NULLS")) {
        if (!sql_at_any(parser, "FIRST LAST ")) {
            sql_expected(parser, "FIRST or LAST");
        }
        order.nulls = sql_at(parser, "FIRST") ? NULLS_FIRST : NULLS_LAST;
        sql_advance(parser);
    }
    return order;
}

static bool accept_rows(SqlParser *parser)
{
    return sql_accept(parser, "ROWS") || sql_accept(parser, "ROW");
}

/* fetch := FETCH (FIRST | NEXT) [primary] (ROW | ROWS) ONLY */
static const SqlValue *parse_fetch(SqlParser *parser)
{
    if (!sql_accept(parser, "NEXT")) {
        sql_expect(parser, "FIRST");
    }
    SqlValue *one = sql_node(parser, SYNTAX_LITERAL, parser->token.start);
    one->type = TYPE_INTEGER;
    one->text = "1";
    const SqlValue *count = sql_at_any(parser, "ROW ROWS ") ? one : sql_parse_primary(parser);
    if (!accept_rows(parser)) {
        sql_expected(parser, "ROWS");
    }
    if (sql_at(parser, "WITH")) {
        sql_unsupported(parser, "FETCH WITH TIES");
    }
    sql_expect(parser, "ONLY");
    return count;
}

/* slice := { LIMIT (ALL | [sum ','] sum) | OFFSET sum [ROW | ROWS] | fetch }, with one limit and one offset
 */
static void parse_slice(SqlParser *parser, SqlQuery *query)
{
    for (;;) {
        if (!query->limit && sql_accept(parser, "LIMIT")) {
            query->limit = sql_accept(parser, "ALL") ? NULL : sql_parse_sum(parser);
            if (query->limit && !query->offset && sql_accept(parser, ",")) {
                query->offset = query->limit;
                query->limit = sql_parse_sum(parser);
            }
        } else if (!query->limit && sql_accept(parser, "FETCH")) {
            query->limit = parse_fetch(parser);
        } else if (!query->offset && sql_accept(parser, "OFFSET")) {
            query->offset = sql_parse_sum(parser);
            accept_rows(parser);
        } else {
            return;
        }
    }
}

/* body := union [ORDER BY order, ...] slice */
static SqlQuery *parse_body(SqlParser *parser, SqlQuery *first)
{
    SqlQuery *query = parse_union(parser, first);
    if (sql_accept(parser, "ORDER")) {
        sql_expect(parser, "BY");
        do {
            sql_check_list(parser, query->order.count + 1);
            PUSH(parser->job, query->order, parse_order(parser));
        } while (sql_accept(parser, ","));
    }
    parse_slice(parser, query);
    query->end = parser->consumed;
    return query;
}

/* named := name [ '(' name, ... ')' ] AS derived */
static const SqlFrom *parse_named_query(SqlParser *parser)
{
    Identifier name = sql_take_name(parser, "a name");
    Identifiers columns = sql_at(parser, "(") ? sql_parse_names(parser) : (Identifiers){0};
    sql_expect(parser, "AS");
    SqlFrom *named = sql_parse_derived(parser);
    named->alias = name;
    named->column_aliases = columns;
    return named;
}

bool sql_at_query(const SqlParser *parser)
{
    return sql_at_any(parser, "SELECT WITH ");
}

/* query := [WITH named, ...] body */
const SqlQuery *sql_parse_query(SqlParser *parser)
{
    sql_enter(parser);
    SqlQuery *head = query_new(parser, QUERY_NESTED, parser->token.start);
    if (sql_accept(parser, "WITH")) {
        if (sql_at(parser, "RECURSIVE")) {
            sql_unsupported(parser, "WITH RECURSIVE");
        }
        do {
            sql_check_list(parser, head->with.count + 1);
            PUSH(parser->job, head->with, parse_named_query(parser));
        } while (sql_accept(parser, ","));
    }
    SqlQuery *query = parse_body(parser, parse_operand(parser));
    query->with = head->with;
    query->start = head->start;
    sql_leave(parser);
    return query;
}

const SqlQuery *sql_continue_query(SqlParser *parser, const SqlQuery *first)
{
    if (!sql_at_any(parser, "UNION INTERSECT EXCEPT ORDER LIMIT OFFSET FETCH ")) {
        return first;
    }
    return parse_body(parser, query_around(parser, QUERY_NESTED, first));
}

/* statement := query [FOR READ ONLY] { ';' } */
const SqlStatement *sql_parse(Job *job, SqlText text, const SparqlInput *sparql)
{
    SqlStatement *statement = NEW(job, SqlStatement);
    statement->text = text;
    SqlParser parser = {.job = job, .statement = statement, .text = &statement->text, .sparql = sparql};
    sql_advance(&parser);
    if (sql_at(&parser, "{") && (sql_next_is(&parser, "CALL") || sql_next_is(&parser, "?"))) {
        sql_unsupported(&parser, "calling a procedure");
    }
    statement->query = sql_parse_query(&parser);
    if (sql_accept(&parser, "FOR")) {
        if (sql_at(&parser, "UPDATE")) {
            refuse_writing(&parser, "SELECT FOR UPDATE");
        }
        sql_expect(&parser, "READ");
        sql_expect(&parser, "ONLY");
    }
    while (sql_accept(&parser, ";")) {
        if (sql_at_any(&parser, WRITING_WORDS)) {
            refuse_writing(&parser, sql_lexeme_text(job, parser.text, parser.token));
        }
    }
    if (parser.token.kind != LEXEME_END) {
        sql_expected(&parser, "the end of the statement");
    }
    return statement;
}
