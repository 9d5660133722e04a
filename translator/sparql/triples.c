/* Triple patterns and their abbreviations. The grammar's productions with and without paths are one here. */
#include "base/limits.h"
#include "sparql/grammar.h"

/* A path, or else a node. */
typedef struct Verb {
    Node node;
    const Path *path;
} Verb;

static Node graph_node(Parser *parser, const TripleSink *sink, const char *role);

static Node fresh_blank(Parser *parser, const TripleSink *sink)
{
    Variable hidden = sparql_hidden_variable(parser);
    return sink->is_template ? sparql_template_blank(parser, hidden) : variable_node(hidden);
}

static Node iri_node(Parser *parser, const char *iri)
{
    return term_node(term_iri(parser->job, iri));
}

static void add_to_sink(Parser *parser, const TripleSink *sink, Triple triple)
{
    if (!sink->is_template && ++parser->joined > LIMIT_JOINED_TRIPLES) {
        sparql_fail(parser, STATE_LIMIT, current(parser)->position,
                    "too large: the limit is %d triple patterns joined together", LIMIT_JOINED_TRIPLES);
    }
    PUSH(parser->job, *sink->triples, triple);
}

static void add_triple(Parser *parser, const TripleSink *sink, Node subject, Node predicate, Node object)
{
    add_to_sink(parser, sink, (Triple){subject, predicate, object, NULL});
}

/* Section 18.2.2.4. */
static void add_path(Parser *parser, const TripleSink *sink, Node from, const Path *path, Node to)
{
    job_step(parser->job);
    if (path->kind == PATH_LINK) {
        add_triple(parser, sink, from, term_node(path->link), to);
    } else if (path->kind == PATH_INVERSE) {
        add_path(parser, sink, to, path->parts.items[0], from);
    } else if (path->kind == PATH_SEQUENCE) {
        FOR_EACH (step, path->parts) {
            Node next = step_at + 1 < path->parts.count ? fresh_blank(parser, sink) : to;
            add_path(parser, sink, from, step, next);
            from = next;
        }
    } else {
        add_to_sink(parser, sink, (Triple){from, {.kind = NODE_UNDEFINED}, to, path});
    }
}

static bool starts_verb(const Parser *parser, const TripleSink *sink)
{
    return sparql_starts_name(current(parser)) || sees(parser, "a") ||
           (sink->allows_paths && sparql_starts_path(current(parser)));
}

/* Verb ::= VarOrIri | 'a' | Path */
static Verb verb(Parser *parser, const TripleSink *sink)
{
    if (!starts_verb(parser, sink)) {
        sparql_expected(parser, "a predicate");
    }
    if (sink->allows_paths && sparql_starts_path(current(parser))) {
        return (Verb){.path = sparql_path(parser)};
    }
    return (Verb){.node = takes(parser, "a") ? iri_node(parser, RDF "type") : sparql_name(parser)};
}

/* ObjectList ::= GraphNode ( ',' GraphNode )* */
static void object_list(Parser *parser, const TripleSink *sink, Node subject, Verb predicate)
{
    do {
        Node object = graph_node(parser, sink, "an object");
        if (predicate.path) {
            add_path(parser, sink, subject, predicate.path, object);
        } else {
            add_triple(parser, sink, subject, predicate.node, object);
        }
    } while (takes(parser, ","));
}

/* PropertyListNotEmpty ::= Verb ObjectList ( ';' ( Verb ObjectList )? )* */
static void property_list(Parser *parser, const TripleSink *sink, Node subject)
{
    object_list(parser, sink, subject, verb(parser, sink));
    while (takes(parser, ";")) {
        if (starts_verb(parser, sink)) {
            object_list(parser, sink, subject, verb(parser, sink));
        }
    }
}

/* ANON | BlankNodePropertyList ::= '[' PropertyListNotEmpty? ']' */
static Node bracketted_blank(Parser *parser, const TripleSink *sink)
{
    Node node = fresh_blank(parser, sink);
    if (!takes(parser, "]")) {
        property_list(parser, sink, node);
        sparql_expect(parser, "]");
    }
    return node;
}

/* NIL | Collection ::= '(' GraphNode* ')' */
static Node collection(Parser *parser, const TripleSink *sink)
{
    Node nil = iri_node(parser, RDF "nil");
    Node head = sees(parser, ")") ? nil : fresh_blank(parser, sink);
    for (Node cell = head; !takes(parser, ")");) {
        Node item = graph_node(parser, sink, "a list item or ')'");
        Node rest = sees(parser, ")") ? nil : fresh_blank(parser, sink);
        add_triple(parser, sink, cell, iri_node(parser, RDF "first"), item);
        add_triple(parser, sink, cell, iri_node(parser, RDF "rest"), rest);
        cell = rest;
    }
    return head;
}

bool sparql_starts_node(const Token *token)
{
    return token->kind == TOKEN_VARIABLE || token->kind == TOKEN_BLANK_LABEL ||
           sparql_starts_constant(token) || token_is(token, "[") || token_is(token, "(");
}

/* GraphNode ::= Var | Constant | BlankNode | BlankNodePropertyList | Collection */
static Node graph_node(Parser *parser, const TripleSink *sink, const char *role)
{
    const Token *token = current(parser);
    if (token->kind == TOKEN_VARIABLE) {
        return variable_node(sparql_variable(parser));
    }
    if (token->kind == TOKEN_BLANK_LABEL) {
        return sparql_labelled_blank(parser, sink);
    }
    if (sparql_starts_constant(token)) {
        return sparql_constant(parser);
    }
    bool is_list = takes(parser, "(");
    if (!is_list && !takes(parser, "[")) {
        sparql_expected(parser, role);
    }
    sparql_enter(parser);
    Node node = is_list ? collection(parser, sink) : bracketted_blank(parser, sink);
    sparql_leave(parser);
    return node;
}

/* TriplesSameSubject ::= VarOrTerm PropertyListNotEmpty | TriplesNode PropertyListNotEmpty? */
void sparql_triples(Parser *parser, const TripleSink *sink)
{
    size_t before = sink->triples->count;
    Node subject = graph_node(parser, sink, "a subject or '}'");
    if (sink->triples->count == before || starts_verb(parser, sink)) {
        property_list(parser, sink, subject);
    }
}
