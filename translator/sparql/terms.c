/* Prefixes, IRIs, literals, variables, blank nodes and parameter markers. */
#include "base/utf8.h"
#include "rdf/iri.h"
#include "sparql/grammar.h"

typedef struct Label {
    Variable variable;
    const Triples *owner;
} Label;

/* ECHAR | UCHAR | PN_LOCAL_ESC. Returns the bytes taken. */
static size_t read_escape(Parser *parser, const char *at, const char *end, uint32_t *character)
{
    static const char letters[] = "tbnrf\"'\\";
    static const char meanings[] = "\t\b\n\r\f\"'\\";
    const Token *token = current(parser);
    if (ascii_lower(at[1]) == 'u') {
        size_t size = sparql_codepoint_escape(at, end, character);
        if (size == 0) {
            sparql_fail(parser, STATE_SYNTAX, token->position,
                        "expected \\u with 4 or \\U with 8 hexadecimal digits that name a character");
        }
        if (token->kind == TOKEN_IRI && !sparql_is_iri_character(*character)) {
            sparql_fail(parser, STATE_SYNTAX, token->position, "expected an IRI, which cannot hold U+%04X",
                        *character);
        }
        return size;
    }
    const char *letter = at[1] ? strchr(letters, at[1]) : NULL;
    if (!letter && token->kind == TOKEN_STRING) {
        sparql_fail(
            parser, STATE_SYNTAX, token->position,
            "expected one of t b n r f \" ' \\ u U after a backslash in this string; write \\\\ for a "
            "backslash, in regular expressions too");
    }
    *character = (unsigned char)(letter ? meanings[letter - letters] : at[1]);
    return 2;
}

/* A part of the current token, after `head`. */
static const char *unescaped(Parser *parser, const char *head, const char *at, const char *end)
{
    char *text = job_alloc(parser->job, strlen(head) + (size_t)(end - at) + 1, 1);
    char *out = stpcpy(text, head);
    while (at < end) {
        const char *escape = memchr(at, '\\', (size_t)(end - at));
        out = mempcpy(out, at, (size_t)((escape ? escape : end) - at));
        if (!escape) {
            break;
        }
        uint32_t character = 0;
        at = escape + read_escape(parser, escape, end, &character);
        out += utf8_encode(character, out);
    }
    if (text + strlen(text) != out) {
        sparql_fail(parser, STATE_UNSUPPORTED, current(parser)->position,
                    "U+0000 in a string is not supported");
    }
    return text;
}

/* Takes the current token, less its delimiters. */
static const char *take_text(Parser *parser, size_t opening, size_t closing)
{
    const char *text =
        unescaped(parser, "", current(parser)->start + opening, current(parser)->end - closing);
    advance(parser);
    return text;
}

static const char *iri_reference(Parser *parser)
{
    if (current(parser)->kind != TOKEN_IRI) {
        sparql_expected(parser, "an IRI in angle brackets");
    }
    return iri_resolve(parser->job, parser->query->base, take_text(parser, 1, 1));
}

static const char *colon_of(const Token *token)
{
    return memchr(token->start, ':', token_length(token));
}

/* PrefixDecl ::= 'PREFIX' PNAME_NS IRIREF */
static void prefix_declaration(Parser *parser)
{
    const Token *token = current(parser);
    if (token->kind != TOKEN_PREFIXED_NAME || colon_of(token) != token->end - 1) {
        sparql_expected(parser, "a prefix such as 'ex:'");
    }
    const char *name = take_text(parser, 0, 1);
    map_put(parser->job, &parser->prefixes, name, iri_reference(parser));
}

/* Prologue ::= ( 'BASE' IRIREF | PrefixDecl )* */
void sparql_prologue(Parser *parser)
{
    for (;;) {
        if (takes(parser, "BASE")) {
            parser->query->base = iri_reference(parser);
        } else if (takes(parser, "PREFIX")) {
            prefix_declaration(parser);
        } else {
            return;
        }
    }
}

const char *sparql_predeclared_namespace(Prefixes declared, const char *name)
{
    static const Prefix standard[] = {{"rdf", RDF}, {"rdfs", RDFS}, {"xsd", XSD}, {"owl", OWL}};
    for (size_t i = 0; i < declared.count + COUNT_OF(standard); i++) {
        const Prefix *prefix = i < declared.count ? &declared.items[i] : &standard[i - declared.count];
        if (strcmp(prefix->name, name) == 0) {
            return prefix->iri;
        }
    }
    return NULL;
}

static const char *namespace_of(Parser *parser, const char *name)
{
    const char *iri = map_get(&parser->prefixes, name);
    if (iri) {
        return iri;
    }
    iri = sparql_predeclared_namespace(parser->input->prefixes, name);
    if (!iri) {
        sparql_expected(parser, string_format(parser->job, "a declared prefix (add PREFIX %s: <...>)", name));
    }
    map_put(parser->job, &parser->prefixes, name, iri);
    return iri;
}

/* iri ::= IRIREF | PrefixedName */
const char *sparql_iri(Parser *parser)
{
    const Token *token = current(parser);
    if (token->kind == TOKEN_IRI) {
        return iri_reference(parser);
    }
    if (token->kind != TOKEN_PREFIXED_NAME) {
        sparql_expected(parser, "an IRI");
    }
    const char *colon = colon_of(token);
    const char *namespace = namespace_of(parser, unescaped(parser, "", token->start, colon));
    const char *iri = unescaped(parser, namespace, colon + 1, token->end);
    advance(parser);
    return iri;
}

const char *sparql_string(Parser *parser)
{
    const Token *token = current(parser);
    if (token->kind != TOKEN_STRING) {
        sparql_expected(parser, "a string");
    }
    size_t quotes = token_length(token) > 2 && token->start[1] == token->start[0] ? 3 : 1;
    return take_text(parser, quotes, quotes);
}

/* RDFLiteral ::= String ( LANGTAG | '^^' iri )? */
static const Term *rdf_literal(Parser *parser)
{
    const char *lexical = sparql_string(parser);
    if (current(parser)->kind == TOKEN_LANGUAGE) {
        return term_literal(parser->job, lexical, NULL, take_text(parser, 1, 0));
    }
    Position position = current(parser)->position;
    const char *datatype = takes(parser, "^^") ? sparql_iri(parser) : NULL;
    if (string_equal(datatype, RDF "langString")) {
        sparql_fail(parser, STATE_UNSUPPORTED, position,
                    "rdf:langString without a language is not supported");
    }
    return term_literal(parser->job, lexical, datatype, NULL);
}

/* RDFLiteral | NumericLiteral | BooleanLiteral */
static const Term *literal(Parser *parser)
{
    static const char *const numbers[] = {
        [TOKEN_INTEGER] = XSD "integer", [TOKEN_DECIMAL] = XSD "decimal", [TOKEN_DOUBLE] = XSD "double"};
    if (token_is_number(current(parser))) {
        const char *datatype = numbers[current(parser)->kind];
        return term_literal(parser->job, take_text(parser, 0, 0), datatype, NULL);
    }
    if (current(parser)->kind == TOKEN_WORD) {
        return term_literal(parser->job, string_lower(parser->job, take_text(parser, 0, 0)), XSD "boolean",
                            NULL);
    }
    return rdf_literal(parser);
}

Variable sparql_hidden_variable(Parser *parser)
{
    PUSH(parser->job, parser->query->variables, NULL);
    return parser->query->variables.count - 1;
}

/* Var ::= VAR1 | VAR2 */
Variable sparql_variable(Parser *parser)
{
    if (current(parser)->kind != TOKEN_VARIABLE) {
        sparql_expected(parser, "a variable");
    }
    const char *name = take_text(parser, 1, 0);
    Variable *variable = map_get(&parser->variables, name);
    if (!variable) {
        variable = NEW(parser->job, Variable);
        *variable = sparql_hidden_variable(parser);
        LAST(parser->query->variables) = name;
        map_put(parser->job, &parser->variables, name, variable);
    }
    return *variable;
}

Node sparql_template_blank(Parser *parser, Variable hidden)
{
    return term_node(term_blank(parser->job, string_format(parser->job, "b%zu", hidden)));
}

/* BLANK_NODE_LABEL */
Node sparql_labelled_blank(Parser *parser, const TripleSink *sink)
{
    Position position = current(parser)->position;
    const char *name = take_text(parser, 0, 0);
    Label *label = map_get(&parser->labels, name);
    if (!label) {
        label = NEW(parser->job, Label);
        *label = (Label){sparql_hidden_variable(parser), sink->triples};
        map_put(parser->job, &parser->labels, name, label);
    }
    if (label->owner != sink->triples) {
        sparql_fail(parser, STATE_SYNTAX, position,
                    "expected a new label or a variable: %s is used in another basic graph pattern", name);
    }
    return sink->is_template ? sparql_template_blank(parser, label->variable)
                             : variable_node(label->variable);
}

static Node marker(Parser *parser, NodeKind kind)
{
    if (current(parser)->kind != TOKEN_MARKER) {
        sparql_expected(parser, "a parameter marker");
    }
    advance(parser);
    return (Node){.kind = kind,
                  .parameter = parser->input->first_parameter + parser->query->parameter_count++};
}

static bool is_iri_function(const Token *token)
{
    return token_is(token, "IRI") || token_is(token, "URI");
}

bool sparql_starts_constant(const Token *token)
{
    return token_is_iri(token) || token_is_number(token) || token->kind == TOKEN_STRING ||
           token->kind == TOKEN_MARKER || token_is(token, "TRUE") || token_is(token, "FALSE") ||
           is_iri_function(token);
}

/* Constant ::= iri | RDFLiteral | NumericLiteral | BooleanLiteral | Marker | 'IRI' '(' Marker ')' */
Node sparql_constant(Parser *parser)
{
    const Token *token = current(parser);
    if (token_is_iri(token)) {
        return term_node(term_iri(parser->job, sparql_iri(parser)));
    }
    if (token->kind == TOKEN_MARKER) {
        return marker(parser, NODE_PARAMETER);
    }
    if (!is_iri_function(token)) {
        return term_node(literal(parser));
    }
    advance(parser);
    sparql_expect(parser, "(");
    Node node = marker(parser, NODE_IRI_PARAMETER);
    sparql_expect(parser, ")");
    return node;
}

bool sparql_starts_name(const Token *token)
{
    return token->kind == TOKEN_VARIABLE || token_is_iri(token) || token->kind == TOKEN_MARKER ||
           is_iri_function(token);
}

/* VarOrIri ::= Var | iri | Marker | 'IRI' '(' Marker ')' */
Node sparql_name(Parser *parser)
{
    if (!sparql_starts_name(current(parser))) {
        sparql_expected(parser, "a variable or an IRI");
    }
    return current(parser)->kind == TOKEN_VARIABLE ? variable_node(sparql_variable(parser))
                                                   : sparql_constant(parser);
}
