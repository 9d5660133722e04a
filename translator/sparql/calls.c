/* Built-in functions and aggregates. */
#include "sparql/grammar.h"

typedef struct BuiltIn {
    const char *name;
    Operator op;
    size_t fewest, most; /* arguments */
} BuiltIn;

// clang-format off
static const BuiltIn built_ins[] = {
    {"BOUND", OP_BOUND, 1, 1},          {"EXISTS", OP_EXISTS, 0, 0},        {"NOT", OP_NOT, 0, 0},
    {"IF", OP_IF, 3, 3},                {"COALESCE", OP_COALESCE, 0, SIZE_MAX},
    {"SAMETERM", OP_SAME_TERM, 2, 2},   {"ISIRI", OP_IS_IRI, 1, 1},         {"ISURI", OP_IS_IRI, 1, 1},
    {"ISBLANK", OP_IS_BLANK, 1, 1},     {"ISLITERAL", OP_IS_LITERAL, 1, 1}, {"ISNUMERIC", OP_IS_NUMERIC, 1, 1},
    {"STR", OP_STR, 1, 1},              {"LANG", OP_LANG, 1, 1},            {"DATATYPE", OP_DATATYPE, 1, 1},
    {"IRI", OP_IRI, 1, 1},              {"URI", OP_IRI, 1, 1},              {"BNODE", OP_BNODE, 0, 1},
    {"STRDT", OP_STRDT, 2, 2},          {"STRLANG", OP_STRLANG, 2, 2},      {"UUID", OP_UUID, 0, 0},
    {"STRUUID", OP_STRUUID, 0, 0},      {"STRLEN", OP_STRLEN, 1, 1},        {"SUBSTR", OP_SUBSTR, 2, 3},
    {"UCASE", OP_UCASE, 1, 1},          {"LCASE", OP_LCASE, 1, 1},          {"STRSTARTS", OP_STRSTARTS, 2, 2},
    {"STRENDS", OP_STRENDS, 2, 2},      {"CONTAINS", OP_CONTAINS, 2, 2},    {"STRBEFORE", OP_STRBEFORE, 2, 2},
    {"STRAFTER", OP_STRAFTER, 2, 2},    {"CONCAT", OP_CONCAT, 0, SIZE_MAX},
    {"ENCODE_FOR_URI", OP_ENCODE_FOR_URI, 1, 1},                            {"LANGMATCHES", OP_LANG_MATCHES, 2, 2},
    {"REGEX", OP_REGEX, 2, 3},          {"REPLACE", OP_REPLACE, 3, 4},      {"ABS", OP_ABS, 1, 1},
    {"ROUND", OP_ROUND, 1, 1},          {"CEIL", OP_CEIL, 1, 1},            {"FLOOR", OP_FLOOR, 1, 1},
    {"RAND", OP_RAND, 0, 0},            {"NOW", OP_NOW, 0, 0},              {"YEAR", OP_YEAR, 1, 1},
    {"MONTH", OP_MONTH, 1, 1},          {"DAY", OP_DAY, 1, 1},              {"HOURS", OP_HOURS, 1, 1},
    {"MINUTES", OP_MINUTES, 1, 1},      {"SECONDS", OP_SECONDS, 1, 1},      {"TIMEZONE", OP_TIMEZONE, 1, 1},
    {"TZ", OP_TZ, 1, 1},                {"MD5", OP_MD5, 1, 1},              {"SHA1", OP_SHA1, 1, 1},
    {"SHA256", OP_SHA256, 1, 1},        {"SHA384", OP_SHA384, 1, 1},        {"SHA512", OP_SHA512, 1, 1},
    {"COUNT", OP_COUNT, 1, 1},          {"SUM", OP_SUM, 1, 1},              {"MIN", OP_MIN, 1, 1},
    {"MAX", OP_MAX, 1, 1},              {"AVG", OP_AVG, 1, 1},              {"SAMPLE", OP_SAMPLE, 1, 1},
    {"GROUP_CONCAT", OP_GROUP_CONCAT, 1, 1},
};
// clang-format on

static const BuiltIn *find_built_in(const Token *token)
{
    for (size_t i = 0; token->kind == TOKEN_WORD && i < COUNT_OF(built_ins); i++) {
        if (token_is(token, built_ins[i].name)) {
            return &built_ins[i];
        }
    }
    return NULL;
}

bool sparql_starts_built_in(const Token *token)
{
    return find_built_in(token) != NULL;
}

_Noreturn static void fail_unknown(Parser *parser)
{
    Token next = sparql_peek_token(&parser->lexer);
    if (!token_is(&next, "(")) {
        sparql_expected(parser, "an expression");
    }
    const char *names[COUNT_OF(built_ins)];
    for (size_t i = 0; i < COUNT_OF(built_ins); i++) {
        names[i] = built_ins[i].name;
    }
    const char *nearest = string_nearest(current(parser)->symbol, names, COUNT_OF(names));
    sparql_expected(parser, string_format(parser->job, "a SPARQL function (the nearest is %s)", nearest));
}

/* Aggregate ::= name '(' 'DISTINCT'? ( '*' | Expression ) ( ';' 'SEPARATOR' '=' String )? ')'
 * Gives the hidden variable that stands for it. */
static const Formula *aggregate(Parser *parser, Formula *formula)
{
    Level *level = parser->level;
    if (!level) {
        sparql_fail(
            parser, STATE_SYNTAX, formula->position,
            "expected no aggregate here: %s belongs in SELECT, HAVING or ORDER BY, outside other aggregates",
            formula->name);
    }
    sparql_expect(parser, "(");
    formula->distinct = takes(parser, "DISTINCT");
    if (formula->op != OP_COUNT || !takes(parser, "*")) {
        parser->level = NULL;
        sparql_add_operand(parser, formula, sparql_expression(parser));
        parser->level = level;
    }
    if (formula->op == OP_GROUP_CONCAT && takes(parser, ";")) {
        sparql_expect(parser, "SEPARATOR");
        sparql_expect(parser, "=");
        formula->separator = sparql_string(parser);
    } else if (formula->op == OP_GROUP_CONCAT) {
        formula->separator = " ";
    }
    sparql_expect(parser, ")");

    Formula *result = sparql_new_formula(parser, OP_NODE, formula->name);
    result->position = formula->position;
    result->node = variable_node(sparql_hidden_variable(parser));
    level->selection->grouped = true;
    PUSH(parser->job, level->selection->aggregates, (Assignment){result->node.variable, formula});
    return result;
}

static void check_arity(Parser *parser, const BuiltIn *built_in, const Formula *formula)
{
    size_t count = formula->operands.count;
    if (count < built_in->fewest || count > built_in->most) {
        const char *range =
            built_in->fewest < built_in->most ? string_format(parser->job, "%zu or ", built_in->fewest) : "";
        sparql_fail(parser, STATE_SYNTAX, formula->position, "expected %s%zu argument%s for %s, found %zu",
                    range, built_in->most, built_in->most == 1 ? "" : "s", built_in->name, count);
    }
}

/* BuiltInCall ::= Aggregate | 'BOUND' '(' Var ')' | 'NOT'? 'EXISTS' GroupGraphPattern | name ExpressionList
 */
const Formula *sparql_built_in(Parser *parser)
{
    const BuiltIn *built_in = find_built_in(current(parser));
    if (!built_in) {
        fail_unknown(parser);
    }
    Formula *formula = sparql_new_formula(parser, built_in->op, built_in->name);
    advance(parser);
    if (formula->op >= OP_COUNT) {
        return aggregate(parser, formula);
    }
    if (formula->op == OP_NOT) {
        if (!sees(parser, "EXISTS")) {
            sparql_expected(parser, "EXISTS");
        }
        sparql_add_operand(parser, formula, sparql_built_in(parser));
    } else if (formula->op == OP_EXISTS) {
        formula->pattern = sparql_group(parser);
    } else if (formula->op == OP_BOUND) {
        sparql_expect(parser, "(");
        sparql_add_operand(parser, formula, sparql_variable_formula(parser));
        sparql_expect(parser, ")");
    } else {
        sparql_expression_list(parser, formula);
        check_arity(parser, built_in, formula);
    }
    return formula;
}
