/* Property paths. */
#include "sparql/grammar.h"

static Path *new_path(Parser *parser, PathKind kind, const Path *first)
{
    Path *path = NEW(parser->job, Path);
    path->kind = kind;
    if (first) {
        PUSH(parser->job, path->parts, first);
    }
    return path;
}

static bool starts_link(const Token *token)
{
    return token_is_iri(token) || token_is(token, "a");
}

bool sparql_starts_path(const Token *token)
{
    return starts_link(token) || token_is(token, "^") || token_is(token, "!") || token_is(token, "(");
}

/* iri | 'a' */
static const Path *link_path(Parser *parser)
{
    if (!starts_link(current(parser))) {
        sparql_expected(parser, "a property");
    }
    Path *path = new_path(parser, PATH_LINK, NULL);
    path->link = term_iri(parser->job, takes(parser, "a") ? RDF "type" : sparql_iri(parser));
    return path;
}

/* PathNegatedPropertySet ::= PathOneInPropertySet
 *                          | '(' ( PathOneInPropertySet ( '|' PathOneInPropertySet )* )? ')'
 * PathOneInPropertySet ::= '^'? ( iri | 'a' ) */
static const Path *negated_set(Parser *parser)
{
    Path *forward = new_path(parser, PATH_NEGATED, NULL);
    Path *backward = new_path(parser, PATH_NEGATED, NULL);
    bool listed = takes(parser, "(");
    for (bool more = !listed || !sees(parser, ")"); more; more = listed && takes(parser, "|")) {
        Path *set = takes(parser, "^") ? backward : forward;
        PUSH(parser->job, set->parts, link_path(parser));
    }
    if (listed) {
        sparql_expect(parser, ")");
    }
    if (backward->parts.count == 0) {
        return forward;
    }
    const Path *inverse = new_path(parser, PATH_INVERSE, backward);
    if (forward->parts.count == 0) {
        return inverse;
    }
    Path *either = new_path(parser, PATH_ALTERNATIVE, forward);
    PUSH(parser->job, either->parts, inverse);
    return either;
}

/* PathPrimary ::= iri | 'a' | '!' PathNegatedPropertySet | '(' Path ')' */
static const Path *path_primary(Parser *parser)
{
    if (takes(parser, "!")) {
        return negated_set(parser);
    }
    if (!takes(parser, "(")) {
        return link_path(parser);
    }
    sparql_enter(parser);
    const Path *path = sparql_path(parser);
    sparql_leave(parser);
    sparql_expect(parser, ")");
    return path;
}

/* A ? is the operator if more of the path or an object follows. Otherwise it is itself the object. */
static bool takes_optional_mark(Parser *parser)
{
    if (!sees(parser, "?")) {
        return false;
    }
    Token next = sparql_peek_token(&parser->lexer);
    return (sparql_starts_node(&next) || token_is(&next, "/") || token_is(&next, "|") ||
            token_is(&next, ")")) &&
           takes(parser, "?");
}

/* PathElt ::= PathPrimary ( '?' | '*' | '+' )? */
static const Path *path_element(Parser *parser)
{
    const Path *path = path_primary(parser);
    if (takes(parser, "*")) {
        return new_path(parser, PATH_ZERO_OR_MORE, path);
    }
    if (takes(parser, "+")) {
        return new_path(parser, PATH_ONE_OR_MORE, path);
    }
    return takes_optional_mark(parser) ? new_path(parser, PATH_ZERO_OR_ONE, path) : path;
}

/* PathEltOrInverse ::= '^'? PathElt */
static const Path *path_step(Parser *parser)
{
    return takes(parser, "^") ? new_path(parser, PATH_INVERSE, path_element(parser)) : path_element(parser);
}

static const Path *path_list(Parser *parser, PathKind kind, const char *sign, const Path *(*part)(Parser *))
{
    const Path *first = part(parser);
    if (!sees(parser, sign)) {
        return first;
    }
    Path *list = new_path(parser, kind, first);
    while (takes(parser, sign)) {
        sparql_check_nesting(parser, list->parts.count + 1);
        PUSH(parser->job, list->parts, part(parser));
    }
    return list;
}

/* PathSequence ::= PathEltOrInverse ( '/' PathEltOrInverse )* */
static const Path *path_sequence(Parser *parser)
{
    return path_list(parser, PATH_SEQUENCE, "/", path_step);
}

/* Path ::= PathSequence ( '|' PathSequence )* */
const Path *sparql_path(Parser *parser)
{
    return path_list(parser, PATH_ALTERNATIVE, "|", path_sequence);
}
