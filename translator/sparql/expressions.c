/* Expressions: the operators, by precedence. */
#include "sparql/grammar.h"

/* A chain of + or * is read in a loop but makes a deep tree, so the tree's own height is what is limited. */
typedef struct Measured {
    Formula formula;
    size_t height;
} Measured;

typedef struct Sign {
    const char *symbol;
    Operator op;
} Sign;

typedef const Formula *Production(Parser *parser);

Formula *sparql_new_formula(Parser *parser, Operator op, const char *name)
{
    Formula *formula = &NEW(parser->job, Measured)->formula;
    formula->op = op;
    formula->name = name;
    formula->position = current(parser)->position;
    return formula;
}

void sparql_add_operand(Parser *parser, Formula *formula, const Formula *operand)
{
    Measured *parent = (Measured *)formula;
    size_t height = ((const Measured *)operand)->height + 1;
    parent->height = height > parent->height ? height : parent->height;
    sparql_check_nesting(parser, height);
    PUSH(parser->job, formula->operands, operand);
}

/* If one of the signs stands here, takes it and starts its formula. The list ends with zeros. */
static Formula *take_sign(Parser *parser, const Sign *signs)
{
    for (; signs->symbol && current(parser)->kind == TOKEN_SIGN; signs++) {
        if (sees(parser, signs->symbol)) {
            Formula *formula = sparql_new_formula(parser, signs->op, signs->symbol);
            advance(parser);
            return formula;
        }
    }
    return NULL;
}

static const Formula *complete(Parser *parser, Formula *formula, const Formula *left, Production *right)
{
    sparql_add_operand(parser, formula, left);
    sparql_add_operand(parser, formula, right(parser));
    return formula;
}

const Formula *sparql_variable_formula(Parser *parser)
{
    Formula *formula = sparql_new_formula(parser, OP_NODE, "variable");
    formula->node = variable_node(sparql_variable(parser));
    if (parser->level) {
        PUSH(parser->job, parser->level->uses, formula);
    }
    return formula;
}

/* ExpressionList ::= '(' ( Expression ( ',' Expression )* )? ')' */
void sparql_expression_list(Parser *parser, Formula *formula)
{
    sparql_expect(parser, "(");
    if (formula->op == OP_CALL && sees(parser, "DISTINCT")) {
        sparql_fail(parser, STATE_UNSUPPORTED, formula->position,
                    "the custom aggregate <%s> is not supported", formula->name);
    }
    for (bool more = !sees(parser, ")"); more; more = takes(parser, ",")) {
        sparql_add_operand(parser, formula, sparql_expression(parser));
    }
    if (!takes(parser, ")")) {
        sparql_expected(parser, "',' or ')'");
    }
}

/* FunctionCall ::= iri ArgList */
static const Formula *function_call(Parser *parser, Formula *formula, const char *iri)
{
    formula->op = OP_CALL;
    formula->name = iri;
    sparql_expression_list(parser, formula);
    return formula;
}

/* BrackettedExpression ::= '(' Expression ')' */
const Formula *sparql_bracketted(Parser *parser)
{
    sparql_expect(parser, "(");
    const Formula *formula = sparql_expression(parser);
    if (!takes(parser, ")")) {
        sparql_expected(parser, "an operator or ')'");
    }
    return formula;
}

/* PrimaryExpression ::= BrackettedExpression | BuiltInCall | iri ArgList? | Constant | Var */
static const Formula *primary(Parser *parser)
{
    const Token *token = current(parser);
    if (token->kind == TOKEN_VARIABLE) {
        return sparql_variable_formula(parser);
    }
    if (token_is(token, "(")) {
        return sparql_bracketted(parser);
    }
    if (token->kind == TOKEN_WORD && !token_is(token, "TRUE") && !token_is(token, "FALSE")) {
        return sparql_built_in(parser);
    }
    if (!sparql_starts_constant(token)) {
        sparql_expected(parser, "an expression");
    }
    bool is_iri = token_is_iri(token);
    Formula *formula = sparql_new_formula(parser, OP_NODE, "constant");
    formula->node = sparql_constant(parser);
    return is_iri && sees(parser, "(") ? function_call(parser, formula, formula->node.term->text) : formula;
}

/* UnaryExpression ::= ( '!' | '+' | '-' )? PrimaryExpression */
static const Formula *unary(Parser *parser)
{
    static const Sign signs[] = {{"!", OP_NOT}, {"+", OP_PLUS}, {"-", OP_NEGATE}, {0}};
    Formula *formula = take_sign(parser, signs);
    if (!formula) {
        return primary(parser);
    }
    sparql_add_operand(parser, formula, primary(parser));
    return formula;
}

/* MultiplicativeExpression ::= UnaryExpression ( ( '*' | '/' ) UnaryExpression )* */
static const Formula *multiplicative(Parser *parser)
{
    static const Sign signs[] = {{"*", OP_MULTIPLY}, {"/", OP_DIVIDE}, {0}};
    const Formula *left = unary(parser);
    for (Formula *formula = NULL; (formula = take_sign(parser, signs));) {
        left = complete(parser, formula, left, unary);
    }
    return left;
}

/* In `?x -1`, the lexer has given the operator to the number. */
static Formula *take_additive_sign(Parser *parser)
{
    static const Sign signs[] = {{"+", OP_ADD}, {"-", OP_SUBTRACT}, {0}};
    Token *token = &parser->lexer.token;
    if (!token_is_number(token) || (*token->start != '+' && *token->start != '-')) {
        return take_sign(parser, signs);
    }
    const Sign *sign = &signs[*token->start == '-'];
    token->start++;
    return sparql_new_formula(parser, sign->op, sign->symbol);
}

/* AdditiveExpression ::= MultiplicativeExpression ( ( '+' | '-' ) MultiplicativeExpression )* */
static const Formula *additive(Parser *parser)
{
    const Formula *left = multiplicative(parser);
    for (Formula *formula = NULL; (formula = take_additive_sign(parser));) {
        left = complete(parser, formula, left, multiplicative);
    }
    return left;
}

/* 'IN' ExpressionList */
static const Formula *membership(Parser *parser, const Formula *left)
{
    Formula *formula = sparql_new_formula(parser, OP_IN, "IN");
    sparql_expect(parser, "IN");
    sparql_add_operand(parser, formula, left);
    sparql_expression_list(parser, formula);
    return formula;
}

/* RelationalExpression ::= AdditiveExpression ( ( '=' | '!=' | '<' | '>' | '<=' | '>=' ) AdditiveExpression
 *                                             | 'NOT'? 'IN' ExpressionList )? */
static const Formula *relational(Parser *parser)
{
    static const Sign signs[] = {{"=", OP_EQUAL},
                                 {"!=", OP_NOT_EQUAL},
                                 {"<", OP_LESS},
                                 {">", OP_GREATER},
                                 {"<=", OP_LESS_EQUAL},
                                 {">=", OP_GREATER_EQUAL},
                                 {0}};
    const Formula *left = additive(parser);
    if (sees(parser, "IN")) {
        return membership(parser, left);
    }
    if (takes(parser, "NOT")) {
        Formula *negation = sparql_new_formula(parser, OP_NOT, "NOT IN");
        sparql_add_operand(parser, negation, membership(parser, left));
        return negation;
    }
    Formula *formula = take_sign(parser, signs);
    return formula ? complete(parser, formula, left, additive) : left;
}

static const Formula *flat_chain(Parser *parser, Sign sign, Production *operand)
{
    const Formula *first = operand(parser);
    if (!sees(parser, sign.symbol)) {
        return first;
    }
    Formula *formula = sparql_new_formula(parser, sign.op, sign.symbol);
    sparql_add_operand(parser, formula, first);
    while (takes(parser, sign.symbol)) {
        sparql_add_operand(parser, formula, operand(parser));
    }
    return formula;
}

/* ConditionalAndExpression ::= RelationalExpression ( '&&' RelationalExpression )* */
static const Formula *conjunction(Parser *parser)
{
    return flat_chain(parser, (Sign){"&&", OP_AND}, relational);
}

/* Expression ::= ConditionalAndExpression ( '||' ConditionalAndExpression )* */
const Formula *sparql_expression(Parser *parser)
{
    sparql_enter(parser);
    const Formula *formula = flat_chain(parser, (Sign){"||", OP_OR}, conjunction);
    sparql_leave(parser);
    return formula;
}

bool sparql_starts_constraint(const Token *token)
{
    return token_is(token, "(") || token_is_iri(token) || sparql_starts_built_in(token);
}

/* Constraint ::= BrackettedExpression | BuiltInCall | FunctionCall */
const Formula *sparql_constraint(Parser *parser)
{
    if (current(parser)->kind == TOKEN_WORD) {
        return sparql_built_in(parser);
    }
    if (!token_is_iri(current(parser))) {
        return sparql_bracketted(parser);
    }
    Formula *formula = sparql_new_formula(parser, OP_CALL, NULL);
    return function_call(parser, formula, sparql_iri(parser));
}
