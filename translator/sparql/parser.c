/* The forms of query. */
#include "sparql/parser.h"

#include "sparql/grammar.h"

/* DatasetClause* ::= ( 'FROM' 'NAMED'? iri )* */
static void dataset_clauses(Parser *parser)
{
    while (takes(parser, "FROM")) {
        Strings *graphs = takes(parser, "NAMED") ? &parser->query->from_named : &parser->query->from;
        PUSH(parser->job, *graphs, sparql_iri(parser));
    }
}

/* DatasetClause* WhereClause */
static void dataset_and_where(Parser *parser, Selection *selection)
{
    dataset_clauses(parser);
    sparql_where(parser, selection);
}

/* ConstructTemplate ::= '{' ( TriplesSameSubject ( '.' TriplesSameSubject )* '.'? )? '}' */
static void triples_template(Parser *parser, const TripleSink *sink)
{
    sparql_expect(parser, "{");
    for (bool more = true; more && !sees(parser, "}"); more = takes(parser, ".")) {
        sparql_triples(parser, sink);
    }
    if (!takes(parser, "}")) {
        sparql_expected(parser, "'.', ';', ',' or '}'");
    }
}

static Node template_node(Parser *parser, Node node)
{
    bool is_blank = node.kind == NODE_VARIABLE && !parser->query->variables.items[node.variable];
    return is_blank ? sparql_template_blank(parser, node.variable) : node;
}

/* DatasetClause* 'WHERE' '{' TriplesTemplate? '}' */
static void where_as_template(Parser *parser, Selection *selection)
{
    dataset_clauses(parser);
    if (!takes(parser, "WHERE")) {
        sparql_expected(parser, "'{' or WHERE");
    }
    Pattern *group = sparql_new_pattern(parser, PATTERN_GROUP);
    Pattern *pattern = sparql_new_pattern(parser, PATTERN_TRIPLES);
    triples_template(parser, &(TripleSink){.triples = &pattern->triples});
    if (pattern->triples.count > 0) {
        PUSH(parser->job, group->parts, pattern);
    }
    FOR_EACH (triple, pattern->triples) {
        triple.subject = template_node(parser, triple.subject);
        triple.object = template_node(parser, triple.object);
        PUSH(parser->job, parser->query->construct, triple);
    }
    selection->where = group;
}

/* ConstructQuery ::= 'CONSTRUCT' ( ConstructTemplate DatasetClause* WhereClause
 *                                | DatasetClause* 'WHERE' '{' TriplesTemplate? '}' ) SolutionModifier */
static void construct_query(Parser *parser, Query *query)
{
    bool has_template = sees(parser, "{");
    if (has_template) {
        triples_template(parser, &(TripleSink){&query->construct, .is_template = true});
        parser->labels = (Map){0}; /* the pattern may use them again */
    }
    sparql_unprojected(parser, &query->selection, has_template ? dataset_and_where : where_as_template);
}

/* DatasetClause* WhereClause? */
static void optional_where(Parser *parser, Selection *selection)
{
    dataset_clauses(parser);
    if (sees(parser, "WHERE") || sees(parser, "{")) {
        sparql_where(parser, selection);
    } else {
        selection->where = sparql_new_pattern(parser, PATTERN_GROUP);
    }
}

/* DescribeQuery ::= 'DESCRIBE' ( VarOrIri+ | '*' ) DatasetClause* WhereClause? SolutionModifier */
static void describe_query(Parser *parser, Query *query)
{
    bool all = takes(parser, "*");
    for (bool more = !all; more; more = sparql_starts_name(current(parser))) {
        PUSH(parser->job, query->describe, sparql_name(parser));
    }
    sparql_unprojected(parser, &query->selection, optional_where);
    for (size_t i = 0; all && i < query->selection.projection.count; i++) {
        PUSH(parser->job, query->describe, variable_node(query->selection.projection.items[i]));
    }
}

/* Query ::= Prologue ( SelectQuery | ConstructQuery | DescribeQuery | AskQuery ) ValuesClause */
static Parser read_query(Job *job, const SparqlInput *input)
{
    static const char *const updates[] = {"INSERT", "DELETE", "WITH", "LOAD", "CLEAR", "CREATE",
                                          "DROP",   "COPY",   "MOVE", "ADD",  NULL};
    Query *query = NEW(job, Query);
    Parser parser = {job, input, sparql_lexer(input->text, input->length, input->origin), .query = query};
    query->base = input->base;
    sparql_prologue(&parser);
    if (takes(&parser, "SELECT")) {
        query->form = FORM_SELECT;
        sparql_select(&parser, &query->selection, dataset_and_where);
    } else if (takes(&parser, "ASK")) {
        query->form = FORM_ASK;
        sparql_unprojected(&parser, &query->selection, dataset_and_where);
    } else if (takes(&parser, "CONSTRUCT")) {
        query->form = FORM_CONSTRUCT;
        construct_query(&parser, query);
    } else if (takes(&parser, "DESCRIBE")) {
        query->form = FORM_DESCRIBE;
        describe_query(&parser, query);
    } else if (token_is_among(current(&parser), updates)) {
        job_fail(job, STATE_READ_ONLY, "%s is refused: the data source is read-only",
                 current(&parser)->symbol);
    } else {
        sparql_expected(&parser, "PREFIX, BASE, SELECT, ASK, CONSTRUCT or DESCRIBE");
    }
    takes(&parser, ";"); /* SQL clients add one */
    return parser;
}

const Query *sparql_parse(Job *job, const SparqlInput *input)
{
    Parser parser = read_query(job, input);
    if (current(&parser)->kind != TOKEN_END) {
        sparql_expected(&parser, "the end of the query");
    }
    return parser.query;
}

const Query *sparql_parse_enclosed(Job *job, const SparqlInput *input, size_t *end)
{
    Parser parser = read_query(job, input);
    if (!sees(&parser, ")")) {
        sparql_expected(&parser, "')' after the query");
    }
    *end = (size_t)(current(&parser)->start - input->text);
    return parser.query;
}
