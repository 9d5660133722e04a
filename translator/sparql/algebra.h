/* A SPARQL query after parsing, in the algebra's terms (SPARQL 1.1, section 18.2). IRIs are absolute. */
#ifndef SPARQL_ALGEBRA_H
#define SPARQL_ALGEBRA_H

#include "rdf/term.h"

/* An index into Query.variables. One name is one number throughout a query, in subqueries too. */
typedef size_t Variable;

typedef struct Position {
    unsigned line, column;
} Position;

typedef struct Pattern Pattern;
typedef struct Formula Formula;
typedef struct Selection Selection;
typedef VECTOR(const Formula *) Formulas;
typedef VECTOR(const Pattern *) Patterns;

typedef enum NodeKind {
    NODE_VARIABLE, /* also a blank node in a pattern */
    NODE_TERM,     /* a blank node only in a CONSTRUCT template */
    NODE_PARAMETER,
    NODE_IRI_PARAMETER, /* IRI(?) in a triple pattern or VALUES */
    NODE_UNDEFINED,     /* UNDEF */
} NodeKind;

typedef struct Node {
    NodeKind kind;
    Variable variable;
    const Term *term;
    size_t parameter; /* from 0, in the order of the statement's text */
} Node;

typedef VECTOR(Node) Nodes;

// clang-format off
typedef enum Operator {
    OP_NODE,
    OP_OR, OP_AND, /* any number of operands */
    OP_NOT, OP_EQUAL, OP_NOT_EQUAL, OP_LESS, OP_LESS_EQUAL, OP_GREATER, OP_GREATER_EQUAL,
    OP_IN,         /* the first operand among the rest; NOT IN is OP_NOT of it */
    OP_EXISTS,     /* NOT EXISTS is OP_NOT of it */
    OP_BOUND, OP_IF, OP_COALESCE, OP_SAME_TERM,
    OP_IS_IRI, OP_IS_BLANK, OP_IS_LITERAL, OP_STR, OP_LANG, OP_DATATYPE,
    OP_ADD, OP_SUBTRACT, OP_MULTIPLY, OP_DIVIDE, OP_PLUS, OP_NEGATE,
    OP_IS_NUMERIC, OP_LANG_MATCHES, OP_IRI, OP_BNODE, OP_STRDT, OP_STRLANG, OP_UUID, OP_STRUUID,
    OP_STRLEN, OP_SUBSTR, OP_UCASE, OP_LCASE, OP_STRSTARTS, OP_STRENDS, OP_CONTAINS, OP_STRBEFORE,
    OP_STRAFTER, OP_ENCODE_FOR_URI, OP_CONCAT, OP_REGEX, OP_REPLACE,
    OP_ABS, OP_ROUND, OP_CEIL, OP_FLOOR, OP_RAND,
    OP_NOW, OP_YEAR, OP_MONTH, OP_DAY, OP_HOURS, OP_MINUTES, OP_SECONDS, OP_TIMEZONE, OP_TZ,
    OP_MD5, OP_SHA1, OP_SHA256, OP_SHA384, OP_SHA512,
    OP_CALL,       /* a function named by an IRI: casts, and extensions */
    OP_COUNT, OP_SUM, OP_MIN, OP_MAX, OP_AVG, OP_SAMPLE, OP_GROUP_CONCAT, /* only in Selection.aggregates */
} Operator;
// clang-format on

/* A SPARQL expression. */
struct Formula {
    Operator op;
    Position position;
    const char *name;       /* the keyword or sign, for messages; the IRI of OP_CALL */
    Formulas operands;      /* none for COUNT(*) */
    Node node;              /* OP_NODE */
    const Pattern *pattern; /* OP_EXISTS */
    bool distinct;          /* aggregates */
    const char *separator;  /* OP_GROUP_CONCAT; never NULL there */
};

typedef enum PathKind {
    PATH_LINK,
    PATH_INVERSE,
    PATH_SEQUENCE,    /* two or more parts */
    PATH_ALTERNATIVE, /* two or more parts */
    PATH_ZERO_OR_ONE,
    PATH_ZERO_OR_MORE,
    PATH_ONE_OR_MORE,
    PATH_NEGATED, /* forward only: !(a|^b) is an alternative of !a and the inverse of !b */
} PathKind;

typedef struct Path Path;
struct Path {
    PathKind kind;
    const Term *link;
    VECTOR(const Path *) parts; /* of PATH_NEGATED: the links left out */
};

/* Links, and inverses and sequences at the top of a path, have become plain triples (18.2.2.4). */
typedef struct Triple {
    Node subject, predicate, object;
    const Path *path; /* in place of the predicate */
} Triple;

typedef VECTOR(Triple) Triples;

typedef enum PatternKind {
    PATTERN_TRIPLES,  /* triples; those that only FILTERs separate are one pattern */
    PATTERN_GROUP,    /* parts, joined in order, then filters. Never unwrapped, even with one part */
    PATTERN_UNION,    /* parts */
    PATTERN_OPTIONAL, /* inner, a group whose filters are the left join's condition */
    PATTERN_MINUS,    /* inner */
    PATTERN_BIND,     /* formula, variable */
    PATTERN_GRAPH,    /* name, inner */
    PATTERN_SERVICE,  /* name, inner */
    PATTERN_VALUES,   /* variables, rows */
    PATTERN_SELECT,   /* selection; always the only part of a group */
} PatternKind;

/* OPTIONAL, MINUS and BIND stand only among a group's parts, and apply to what comes before them. */
struct Pattern {
    PatternKind kind;
    Position position;
    Triples triples;
    Patterns parts;
    Formulas filters;
    const Pattern *inner;
    const Formula *formula;
    Variable variable;
    Node name;
    Indexes variables;
    VECTOR(Nodes) rows;
    const Selection *selection;
};

typedef struct Assignment {
    Variable variable;
    const Formula *formula;
} Assignment;

typedef VECTOR(Assignment) Assignments;

typedef struct OrderCondition {
    const Formula *formula;
    bool descending;
} OrderCondition;

/* A pattern and its solution modifiers, in the order in which they apply. Each aggregate has been taken out
 * of its expression and left a hidden variable there. */
struct Selection {
    const Pattern *where; /* a group */
    bool grouped;         /* by GROUP BY, or by having an aggregate */
    Assignments keys;     /* GROUP BY ?x assigns ?x to itself; a key without a name gets a hidden one */
    Assignments aggregates;
    Formulas having;
    const Pattern *values;   /* the trailing VALUES, or NULL */
    Assignments assignments; /* (expression AS ?name) */
    VECTOR(OrderCondition) order;
    Indexes projection; /* for *, and in other forms than SELECT: the named variables in scope, in order */
    bool distinct, reduced;
    const Node *offset, *limit; /* an xsd:integer or a parameter; NULL if absent */
};

typedef enum QueryForm { FORM_SELECT, FORM_ASK, FORM_CONSTRUCT, FORM_DESCRIBE } QueryForm;

typedef struct Query {
    QueryForm form;
    Selection selection;
    Triples construct;
    Nodes describe; /* DESCRIBE * lists the variables in scope */
    Strings from, from_named;
    Strings variables; /* names without the ?; NULL for blank nodes and other hidden variables */
    const char *base;
    size_t parameter_count; /* of this query's own markers */
} Query;

#endif
