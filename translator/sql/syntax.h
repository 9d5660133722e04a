/* An SQL SELECT after parsing: a mapping's source, or a client's statement. Offsets are into its text. */
#ifndef SQL_SYNTAX_H
#define SQL_SYNTAX_H

#include "schema/database.h"
#include "sparql/parser.h"
#include "sql/lexer.h"

typedef struct SqlValue SqlValue;
typedef struct SqlFrom SqlFrom;
typedef struct SqlQuery SqlQuery;
typedef VECTOR(const SqlValue *) SqlValues;
typedef VECTOR(Identifier) Identifiers;
typedef VECTOR(QualifiedName) QualifiedNames;

typedef enum SyntaxKind {
    SYNTAX_COLUMN, /* qualifier, name */
    SYNTAX_STAR,   /* qualifier */
    SYNTAX_NULL,
    SYNTAX_LITERAL,   /* type; text, as an XSD lexical form that may be faulty */
    SYNTAX_PARAMETER, /* parameter */
    SYNTAX_OR,        /* any number of operands */
    SYNTAX_AND,
    SYNTAX_NOT,
    SYNTAX_EQUAL,
    SYNTAX_NOT_EQUAL,
    SYNTAX_LESS,
    SYNTAX_LESS_EQUAL,
    SYNTAX_GREATER,
    SYNTAX_GREATER_EQUAL,
    SYNTAX_IS_NULL, /* from here to SYNTAX_ANY, each may be `negated` */
    SYNTAX_IS_TRUE,
    SYNTAX_IS_FALSE,
    SYNTAX_IS_DISTINCT,
    SYNTAX_BETWEEN,
    SYNTAX_LIKE, /* text, pattern and perhaps an escape */
    SYNTAX_ILIKE,
    SYNTAX_IN,  /* the first operand among the rest */
    SYNTAX_ANY, /* operand, comparison, query; IN (query) is = ANY */
    SYNTAX_ALL,
    SYNTAX_EXISTS,   /* query */
    SYNTAX_SUBQUERY, /* query */
    SYNTAX_ADD,
    SYNTAX_SUBTRACT,
    SYNTAX_MULTIPLY,
    SYNTAX_DIVIDE,
    SYNTAX_MODULO,
    SYNTAX_CONCAT,
    SYNTAX_NEGATE,
    SYNTAX_CASE,     /* condition, result, ..., otherwise */
    SYNTAX_CASE_OF,  /* subject, candidate, result, ..., otherwise */
    SYNTAX_CAST,     /* operand, then the type's size and scale if given; text: the type, in lower case */
    SYNTAX_INTERVAL, /* amount; text: the unit, in lower case */
    SYNTAX_CALL,     /* text: the name in lower case; distinct; unit. COUNT(*) has no operand */
} SyntaxKind;

struct SqlValue {
    SyntaxKind kind;
    size_t start, end;
    SqlValues operands;
    Identifier qualifier, name;
    ValueType type;
    const char *text;
    const char *unit; /* of EXTRACT, TIMESTAMPADD and TIMESTAMPDIFF, in lower case */
    size_t parameter;
    SyntaxKind comparison;
    const SqlQuery *query;
    bool negated, distinct;
    bool escaped; /* a call that was written {fn ...} */
};

typedef enum FromKind { FROM_TABLE, FROM_QUERY, FROM_SPARQL, FROM_JOIN } FromKind;
typedef enum JoinKind { JOIN_INNER, JOIN_LEFT, JOIN_RIGHT, JOIN_FULL } JoinKind;

struct SqlFrom {
    FromKind kind;
    size_t start;
    QualifiedName table;
    const SqlQuery *query;
    const Query *sparql;
    Identifier alias;
    Identifiers column_aliases;

    JoinKind join; /* a comma is an inner join without a condition */
    const SqlFrom *left, *right;
    const SqlValue *on;
    Identifiers shared; /* USING */
    bool natural;
};

typedef struct SqlOutput {
    const SqlValue *value;
    Identifier alias;
} SqlOutput;

typedef struct SqlOrder {
    const SqlValue *value;
    bool descending;
    enum { NULLS_UNSAID, NULLS_FIRST, NULLS_LAST } nulls;
} SqlOrder;

typedef enum SqlQueryKind {
    QUERY_SELECT,
    QUERY_NESTED, /* one operand, which was in parentheses */
    QUERY_UNION,  /* two or more operands */
    QUERY_INTERSECT,
    QUERY_EXCEPT,
} SqlQueryKind;

struct SqlQuery {
    SqlQueryKind kind;
    size_t start, end;
    VECTOR(const SqlFrom *) with; /* each a FROM_QUERY or FROM_SPARQL with an alias */
    bool distinct;                /* also of a set operation without ALL */
    VECTOR(const SqlQuery *) operands;

    VECTOR(SqlOutput) outputs;
    const SqlFrom *from; /* these may be NULL */
    const SqlValue *where, *having;
    SqlValues groups;

    VECTOR(SqlOrder) order;
    const SqlValue *limit, *offset;
};

typedef struct SqlStatement {
    SqlText text;
    const SqlQuery *query;
    size_t parameter_count;
    QualifiedNames tables; /* every name that stands in a FROM */
    Strings column_names;  /* every name that stands for a column */
} SqlStatement;

/* Fails with 42000; with 25006 for a statement that writes; with HYC00 for SQL that is known and not taken.
 * `sparql` gives the base and prefixes of SPARQL in FROM, and is NULL where there can be none. */
const SqlStatement *sql_parse(Job *job, SqlText text, const SparqlInput *sparql);

#endif
