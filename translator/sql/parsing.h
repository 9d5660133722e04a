/* What the productions of the SQL parser share. */
#ifndef SQL_PARSING_H
#define SQL_PARSING_H

#include "base/text.h"
#include "sql/syntax.h"

typedef struct SqlParser {
    Job *job;
    SqlStatement *statement;
    const SqlText *text;
    const SparqlInput *sparql;
    Lexeme token;
    size_t consumed; /* where the token before it ended */
    unsigned depth;
    SqlPlace sparql_place; /* where the last SPARQL query began */
} SqlParser;

void sql_advance(SqlParser *parser);
Lexeme sql_peek(const SqlParser *parser);
bool sql_at(const SqlParser *parser, const char *spelling);
bool sql_at_any(const SqlParser *parser, const char *spellings);
bool sql_next_is(const SqlParser *parser, const char *spelling);
bool sql_accept(SqlParser *parser, const char *spelling);
void sql_expect(SqlParser *parser, const char *spelling);
_Noreturn void sql_expected(const SqlParser *parser, const char *what);
_Noreturn void sql_unsupported(const SqlParser *parser, const char *construct);

/* Around each production that can hold itself. */
void sql_enter(SqlParser *parser);
void sql_leave(SqlParser *parser);
/* In each loop whose every turn makes the tree one deeper. */
void sql_check_chain(const SqlParser *parser, size_t length);
void sql_check_list(const SqlParser *parser, size_t length);

/* Consumes the token. */
const char *sql_take_text(SqlParser *parser);

/* A quoted name, or a word that is not reserved. */
bool sql_at_name(const SqlParser *parser);

/* Takes a reserved word too. */
Identifier sql_take_name(SqlParser *parser, const char *what);

/* ( name, ... ) */
Identifiers sql_parse_names(SqlParser *parser);

/* [ [AS] name ] */
Identifier sql_parse_alias(SqlParser *parser);

/* A node that starts at the offset, and ends with the last token consumed or the last operand added. */
SqlValue *sql_node(SqlParser *parser, SyntaxKind kind, size_t start);
void sql_add_operand(SqlParser *parser, SqlValue *node, const SqlValue *operand);

const SqlValue *sql_parse_value(SqlParser *parser);
const SqlValue *sql_parse_sum(SqlParser *parser); /* no comparison and no logic */
const SqlValue *sql_parse_primary(SqlParser *parser);
SqlValue *sql_parse_call(SqlParser *parser);

/* Reads a type's name and sizes into a SYNTAX_CAST. */
void sql_parse_type(SqlParser *parser, SqlValue *cast);

bool sql_at_query(const SqlParser *parser);
const SqlQuery *sql_parse_query(SqlParser *parser);

/* What follows, if anything does, when a query in parentheses turns out to start a longer one. */
const SqlQuery *sql_continue_query(SqlParser *parser, const SqlQuery *first);

const SqlFrom *sql_parse_from(SqlParser *parser);

/* ( query ), in SQL or SPARQL */
SqlFrom *sql_parse_derived(SqlParser *parser);

#endif
