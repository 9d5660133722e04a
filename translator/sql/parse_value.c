/* The productions for operators, from the loosest to the tightest. */
#include "sql/parsing.h"

typedef struct Sign {
    const char *spelling;
    SyntaxKind kind;
} Sign;

typedef const SqlValue *Production(SqlParser *parser);

/* Each list ends with zeros. */
static const Sign COMPARISONS[] = {
    {"=", SYNTAX_EQUAL},       {"<>", SYNTAX_NOT_EQUAL}, {"!=", SYNTAX_NOT_EQUAL},     {"<", SYNTAX_LESS},
    {"<=", SYNTAX_LESS_EQUAL}, {">", SYNTAX_GREATER},    {">=", SYNTAX_GREATER_EQUAL}, {0}};
static const Sign TESTS[] = {{"NULL", SYNTAX_IS_NULL},         {"UNKNOWN", SYNTAX_IS_NULL},
                             {"TRUE", SYNTAX_IS_TRUE},         {"FALSE", SYNTAX_IS_FALSE},
                             {"DISTINCT", SYNTAX_IS_DISTINCT}, {0}};
static const Sign MATCHES[] = {
    {"BETWEEN", SYNTAX_BETWEEN}, {"LIKE", SYNTAX_LIKE}, {"ILIKE", SYNTAX_ILIKE}, {"IN", SYNTAX_IN}, {0}};
static const Sign CONCATENATION[] = {{"||", SYNTAX_CONCAT}, {0}};
static const Sign ADDITIONS[] = {{"+", SYNTAX_ADD}, {"-", SYNTAX_SUBTRACT}, {0}};
static const Sign PRODUCTS[] = {{"*", SYNTAX_MULTIPLY}, {"/", SYNTAX_DIVIDE}, {"%", SYNTAX_MODULO}, {0}};

/* The node for the sign at hand, with its left operand; NULL if the token is none of them. */
static SqlValue *accept_sign(SqlParser *parser, const Sign *signs, const SqlValue *left, size_t start)
{
    for (; signs->spelling; signs++) {
        if (sql_accept(parser, signs->spelling)) {
            SqlValue *node = sql_node(parser, signs->kind, start);
            sql_add_operand(parser, node, left);
            return node;
        }
    }
    return NULL;
}

static const SqlValue *parse_chain(SqlParser *parser, const Sign *signs, Production *operand)
{
    size_t start = parser->token.start;
    const SqlValue *value = operand(parser);
    size_t length = 0;
    for (SqlValue *node = accept_sign(parser, signs, value, start); node;
         node = accept_sign(parser, signs, value, start)) {
        sql_check_chain(parser, ++length);
        sql_add_operand(parser, node, operand(parser));
        value = node;
    }
    return value;
}

static const SqlValue *parse_prefixed(SqlParser *parser, SyntaxKind kind, Production *operand)
{
    SqlValue *node = sql_node(parser, kind, parser->token.start);
    sql_advance(parser);
    sql_enter(parser);
    sql_add_operand(parser, node, operand(parser));
    sql_leave(parser);
    return node;
}

/* factor := ('+' | '-') factor | primary { '::' type } */
static const SqlValue *parse_factor(SqlParser *parser)
{
    size_t start = parser->token.start;
    while (!parser->text->dialect && sql_at(parser, "+")) {
        sql_advance(parser);
    }
    if (sql_at(parser, "-")) {
        return parse_prefixed(parser, SYNTAX_NEGATE, parse_factor);
    }
    const SqlValue *value = sql_parse_primary(parser);
    for (size_t length = 1; sql_accept(parser, "::"); length++) {
        sql_check_chain(parser, length);
        SqlValue *cast = sql_node(parser, SYNTAX_CAST, start);
        sql_add_operand(parser, cast, value);
        sql_parse_type(parser, cast);
        value = cast;
    }
    if (sql_at(parser, "COLLATE")) {
        sql_unsupported(parser, "COLLATE");
    }
    return value;
}

/* product := factor { ('*' | '/' | '%') factor } */
static const SqlValue *parse_product(SqlParser *parser)
{
    return parse_chain(parser, PRODUCTS, parse_factor);
}

/* addition := product { ('+' | '-') product } */
static const SqlValue *parse_addition(SqlParser *parser)
{
    return parse_chain(parser, ADDITIONS, parse_product);
}

/* sum := addition { '||' addition } */
const SqlValue *sql_parse_sum(SqlParser *parser)
{
    return parse_chain(parser, CONCATENATION, parse_addition);
}

static void parse_compared_query(SqlParser *parser, SqlValue *node, SyntaxKind kind, SyntaxKind comparison)
{
    node->kind = kind;
    node->comparison = comparison;
    node->query = sql_parse_query(parser);
    sql_expect(parser, ")");
}

/* comparison := sign (sum | (ANY | SOME | ALL) '(' query ')') */
static void parse_comparison(SqlParser *parser, SqlValue *node)
{
    if (!sql_at_any(parser, "ANY SOME ALL ") || !sql_next_is(parser, "(")) {
        sql_add_operand(parser, node, sql_parse_sum(parser));
        return;
    }
    SyntaxKind kind = sql_at(parser, "ALL") ? SYNTAX_ALL : SYNTAX_ANY;
    sql_advance(parser);
    sql_advance(parser);
    parse_compared_query(parser, node, kind, node->kind);
}

/* in := IN '(' (query | value, ...) ')' */
static void parse_in(SqlParser *parser, SqlValue *node)
{
    sql_expect(parser, "(");
    if (sql_at_query(parser)) {
        parse_compared_query(parser, node, SYNTAX_ANY, SYNTAX_EQUAL);
        return;
    }
    do {
        sql_add_operand(parser, node, sql_parse_value(parser));
    } while (sql_accept(parser, ","));
    if (node->operands.count == 2 && LAST(node->operands)->kind == SYNTAX_SUBQUERY) {
        node->kind = SYNTAX_ANY;
        node->comparison = SYNTAX_EQUAL;
        node->query = sql_continue_query(parser, node->operands.items[--node->operands.count]->query);
    }
    sql_expect(parser, ")");
}

/* like := (LIKE | ILIKE) sum [ESCAPE primary | '{' ESCAPE primary '}'] */
static void parse_like(SqlParser *parser, SqlValue *node)
{
    sql_add_operand(parser, node, sql_parse_sum(parser));
    bool braced = sql_accept(parser, "{");
    if (braced || sql_at(parser, "ESCAPE")) {
        sql_expect(parser, "ESCAPE");
        sql_add_operand(parser, node, sql_parse_primary(parser));
    }
    if (braced) {
        sql_expect(parser, "}");
    }
}

/* match := [NOT] (BETWEEN sum AND sum | like | in) */
static SqlValue *parse_match(SqlParser *parser, const SqlValue *left, size_t start)
{
    bool negated = sql_accept(parser, "NOT");
    SqlValue *node = accept_sign(parser, MATCHES, left, start);
    if (!node) {
        if (negated) {
            sql_expected(parser, "BETWEEN, IN or LIKE");
        }
        return NULL;
    }
    node->negated = negated;
    if (node->kind == SYNTAX_BETWEEN) {
        sql_add_operand(parser, node, sql_parse_sum(parser));
        sql_expect(parser, "AND");
        sql_add_operand(parser, node, sql_parse_sum(parser));
    } else if (node->kind == SYNTAX_IN) {
        parse_in(parser, node);
    } else {
        parse_like(parser, node);
    }
    return node;
}

/* test := IS [NOT] (NULL | UNKNOWN | TRUE | FALSE | DISTINCT FROM sum) */
static const SqlValue *parse_test(SqlParser *parser, const SqlValue *left, size_t start)
{
    bool negated = sql_accept(parser, "NOT");
    SqlValue *node = accept_sign(parser, TESTS, left, start);
    if (!node) {
        sql_expected(parser, "NULL, TRUE, FALSE or DISTINCT FROM");
    }
    node->negated = negated;
    if (node->kind == SYNTAX_IS_DISTINCT) {
        sql_expect(parser, "FROM");
        sql_add_operand(parser, node, sql_parse_sum(parser));
    }
    return node;
}

/* predicate := NOT predicate | sum [comparison | match] { test } */
static const SqlValue *parse_predicate(SqlParser *parser)
{
    if (sql_at(parser, "NOT")) {
        return parse_prefixed(parser, SYNTAX_NOT, parse_predicate);
    }
    size_t start = parser->token.start;
    const SqlValue *value = sql_parse_sum(parser);
    SqlValue *node = accept_sign(parser, COMPARISONS, value, start);
    if (node) {
        parse_comparison(parser, node);
    } else {
        node = parse_match(parser, value, start);
    }
    if (node) {
        node->end = parser->consumed;
        value = node;
    }
    for (size_t length = 1; sql_accept(parser, "IS"); length++) {
        sql_check_chain(parser, length);
        value = parse_test(parser, value, start);
    }
    return value;
}

static const SqlValue *parse_logic(SqlParser *parser, const char *word, SyntaxKind kind, Production *operand)
{
    size_t start = parser->token.start;
    const SqlValue *first = operand(parser);
    if (!sql_at(parser, word)) {
        return first;
    }
    SqlValue *node = sql_node(parser, kind, start);
    sql_add_operand(parser, node, first);
    while (sql_accept(parser, word)) {
        sql_add_operand(parser, node, operand(parser));
    }
    return node;
}

/* conjunction := predicate { AND predicate } */
static const SqlValue *parse_conjunction(SqlParser *parser)
{
    return parse_logic(parser, "AND", SYNTAX_AND, parse_predicate);
}

/* value := conjunction { OR conjunction } */
const SqlValue *sql_parse_value(SqlParser *parser)
{
    sql_enter(parser);
    const SqlValue *value = parse_logic(parser, "OR", SYNTAX_OR, parse_conjunction);
    sql_leave(parser);
    return value;
}
