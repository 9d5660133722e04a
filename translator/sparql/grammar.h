/* What the parser's files share: its state, and the productions that one calls in another. */
#ifndef SPARQL_GRAMMAR_H
#define SPARQL_GRAMMAR_H

#include "base/map.h"
#include "base/text.h"
#include "sparql/lexer.h"
#include "sparql/parser.h"

/* A query or subquery whose SELECT, HAVING or ORDER BY is being read. */
typedef struct Level {
    Selection *selection;
    VECTOR(Formula *) uses; /* variables outside any aggregate, in the order of the text */
} Level;

typedef struct Parser {
    Job *job;
    const SparqlInput *input;
    Lexer lexer;
    Query *query;
    Map prefixes, variables, labels;
    Level *level; /* NULL where no aggregate may stand */
    size_t depth;
    size_t joined; /* triple patterns so far, counting only the largest branch of each UNION */
} Parser;

/* Where triples go. */
typedef struct TripleSink {
    Triples *triples;
    bool allows_paths;
    bool is_template; /* blank nodes are terms, rather than variables */
} TripleSink;

/* grammar.c */
_Noreturn void sparql_fail(Parser *parser, const char *state, Position position, const char *format, ...)
    PRINTF_LIKE(4, 5);
_Noreturn void sparql_expected(Parser *parser, const char *what);
void sparql_expect(Parser *parser, const char *symbol);
void sparql_check_nesting(Parser *parser, size_t depth);
void sparql_enter(Parser *parser);

static inline void sparql_leave(Parser *parser)
{
    parser->depth--;
}

static inline const Token *current(const Parser *parser)
{
    return &parser->lexer.token;
}

static inline void advance(Parser *parser)
{
    job_step(parser->job);
    sparql_next_token(&parser->lexer);
}

static inline bool sees(const Parser *parser, const char *symbol)
{
    return token_is(current(parser), symbol);
}

static inline bool takes(Parser *parser, const char *symbol)
{
    bool seen = sees(parser, symbol);
    if (seen) {
        advance(parser);
    }
    return seen;
}

static inline Node variable_node(Variable variable)
{
    return (Node){.kind = NODE_VARIABLE, .variable = variable};
}

static inline Node term_node(const Term *term)
{
    return (Node){.kind = NODE_TERM, .term = term};
}

/* terms.c */
void sparql_prologue(Parser *parser);
const char *sparql_iri(Parser *parser);
const char *sparql_string(Parser *parser);
Variable sparql_variable(Parser *parser);
Variable sparql_hidden_variable(Parser *parser);
Node sparql_template_blank(Parser *parser, Variable hidden);
Node sparql_labelled_blank(Parser *parser, const TripleSink *sink);
bool sparql_starts_constant(const Token *token);
Node sparql_constant(Parser *parser);
bool sparql_starts_name(const Token *token);
Node sparql_name(Parser *parser);

/* paths.c */
bool sparql_starts_path(const Token *token);
const Path *sparql_path(Parser *parser);

/* triples.c */
bool sparql_starts_node(const Token *token);
void sparql_triples(Parser *parser, const TripleSink *sink);

/* patterns.c */
Pattern *sparql_new_pattern(Parser *parser, PatternKind kind);
const Pattern *sparql_group(Parser *parser);
const Pattern *sparql_values(Parser *parser);

/* expressions.c */
Formula *sparql_new_formula(Parser *parser, Operator op, const char *name);
void sparql_add_operand(Parser *parser, Formula *formula, const Formula *operand);
const Formula *sparql_variable_formula(Parser *parser);
const Formula *sparql_expression(Parser *parser);
const Formula *sparql_bracketted(Parser *parser);
void sparql_expression_list(Parser *parser, Formula *formula);
bool sparql_starts_constraint(const Token *token);
const Formula *sparql_constraint(Parser *parser);

/* calls.c */
bool sparql_starts_built_in(const Token *token);
const Formula *sparql_built_in(Parser *parser);

/* selection.c */
typedef void WhereClause(Parser *parser, Selection *selection);
void sparql_select(Parser *parser, Selection *selection, WhereClause *where);
void sparql_unprojected(Parser *parser, Selection *selection, WhereClause *where);
void sparql_where(Parser *parser, Selection *selection);

#endif
