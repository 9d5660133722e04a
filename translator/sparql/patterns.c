/* Graph patterns. */
#include "sparql/grammar.h"
#include "sparql/scope.h"

/* A group that is being read. */
typedef struct Group {
    Pattern *pattern;
    Pattern *triples;  /* its last part, if more triples can join that */
    VariableSet scope; /* of its first `scoped` parts: brought up to date only for a BIND */
    size_t scoped;
} Group;

Pattern *sparql_new_pattern(Parser *parser, PatternKind kind)
{
    Pattern *pattern = NEW(parser->job, Pattern);
    pattern->kind = kind;
    pattern->position = current(parser)->position;
    return pattern;
}

/* Starts a pattern at its keyword. */
static Pattern *begin_pattern(Parser *parser, PatternKind kind)
{
    Pattern *pattern = sparql_new_pattern(parser, kind);
    advance(parser);
    return pattern;
}

/* DataBlockValue ::= Constant | 'UNDEF' */
static Node data_value(Parser *parser)
{
    if (takes(parser, "UNDEF")) {
        return (Node){.kind = NODE_UNDEFINED};
    }
    if (!sparql_starts_constant(current(parser))) {
        sparql_expected(parser, "an IRI, a literal or UNDEF for each variable of VALUES");
    }
    return sparql_constant(parser);
}

/* DataBlockValue | '(' DataBlockValue* ')' */
static Nodes data_row(Parser *parser, size_t width, bool bracketted)
{
    Nodes row = {NEW_ARRAY(parser->job, Node, width), width, width};
    if (bracketted && !takes(parser, "(")) {
        sparql_expected(parser, "'(' or '}'");
    }
    for (size_t i = 0; i < width; i++) {
        row.items[i] = data_value(parser);
    }
    if (bracketted && !takes(parser, ")")) {
        sparql_expected(parser, "')' after a value for each variable of VALUES");
    }
    return row;
}

/* '(' Var* ')' */
static Indexes data_variables(Parser *parser)
{
    VariableSet set = {0};
    while (!takes(parser, ")")) {
        Position position = current(parser)->position;
        if (!variable_set_add(parser->job, &set, sparql_variable(parser))) {
            sparql_fail(parser, STATE_SYNTAX, position, "expected a variable that VALUES does not list yet");
        }
    }
    return set.members;
}

/* InlineData ::= 'VALUES' ( Var '{' DataBlockValue* '}' | '(' Var* ')' '{' ( '(' DataBlockValue* ')' )* '}' )
 */
const Pattern *sparql_values(Parser *parser)
{
    Pattern *values = begin_pattern(parser, PATTERN_VALUES);
    bool bracketted = takes(parser, "(");
    if (bracketted) {
        values->variables = data_variables(parser);
    } else {
        PUSH(parser->job, values->variables, sparql_variable(parser));
    }
    sparql_expect(parser, "{");
    while (!takes(parser, "}")) {
        PUSH(parser->job, values->rows, data_row(parser, values->variables.count, bracketted));
    }
    return values;
}

/* Bind ::= 'BIND' '(' Expression 'AS' Var ')' */
static const Pattern *bind_pattern(Parser *parser, Group *group)
{
    Pattern *pattern = begin_pattern(parser, PATTERN_BIND);
    sparql_expect(parser, "(");
    pattern->formula = sparql_expression(parser);
    sparql_expect(parser, "AS");
    Position position = current(parser)->position;
    pattern->variable = sparql_variable(parser);
    sparql_expect(parser, ")");
    while (group->scoped < group->pattern->parts.count) {
        variable_set_add_scope(parser->job, &group->scope, group->pattern->parts.items[group->scoped++]);
    }
    if (variable_set_has(&group->scope, pattern->variable)) {
        sparql_fail(parser, STATE_SYNTAX, position,
                    "expected a new variable: ?%s is in scope before this BIND",
                    parser->query->variables.items[pattern->variable]);
    }
    return pattern;
}

/* GroupOrUnionGraphPattern ::= GroupGraphPattern ( 'UNION' GroupGraphPattern )* */
static const Pattern *group_or_union(Parser *parser)
{
    size_t before = parser->joined;
    const Pattern *first = sparql_group(parser);
    if (!sees(parser, "UNION")) {
        return first;
    }
    Pattern *pattern = sparql_new_pattern(parser, PATTERN_UNION);
    PUSH(parser->job, pattern->parts, first);
    while (takes(parser, "UNION")) {
        size_t most = parser->joined;
        parser->joined = before;
        PUSH(parser->job, pattern->parts, sparql_group(parser));
        parser->joined = most > parser->joined ? most : parser->joined;
    }
    return pattern;
}

/* ( 'OPTIONAL' | 'MINUS' | 'GRAPH' VarOrIri | 'SERVICE' 'SILENT'? VarOrIri ) GroupGraphPattern */
static const Pattern *enclosing_pattern(Parser *parser, PatternKind kind)
{
    Pattern *pattern = begin_pattern(parser, kind);
    if (kind == PATTERN_SERVICE) {
        takes(parser, "SILENT");
    }
    if (kind == PATTERN_GRAPH || kind == PATTERN_SERVICE) {
        pattern->name = sparql_name(parser);
    }
    pattern->inner = sparql_group(parser);
    return pattern;
}

/* GraphPatternNotTriples, but for Filter. NULL if none starts here. */
static const Pattern *other_part(Parser *parser, Group *group)
{
    static const struct {
        const char *keyword;
        PatternKind kind;
    } enclosing[] = {{"OPTIONAL", PATTERN_OPTIONAL},
                     {"MINUS", PATTERN_MINUS},
                     {"GRAPH", PATTERN_GRAPH},
                     {"SERVICE", PATTERN_SERVICE}};
    for (size_t i = 0; i < COUNT_OF(enclosing); i++) {
        if (sees(parser, enclosing[i].keyword)) {
            return enclosing_pattern(parser, enclosing[i].kind);
        }
    }
    if (sees(parser, "BIND")) {
        return bind_pattern(parser, group);
    }
    if (sees(parser, "VALUES")) {
        return sparql_values(parser);
    }
    return sees(parser, "{") ? group_or_union(parser) : NULL;
}

static void add_triples(Parser *parser, Group *group)
{
    if (!group->triples) {
        group->triples = sparql_new_pattern(parser, PATTERN_TRIPLES);
        PUSH(parser->job, group->pattern->parts, group->triples);
    }
    sparql_triples(parser, &(TripleSink){&group->triples->triples, .allows_paths = true});
}

/* GroupGraphPatternSub ::= TriplesBlock? ( GraphPatternNotTriples '.'? TriplesBlock? )*
 * TriplesBlock ::= TriplesSameSubjectPath ( '.' TriplesBlock? )? */
static void group_parts(Parser *parser, Pattern *pattern)
{
    Group group = {.pattern = pattern};
    bool triples_may_start = true;
    while (!sees(parser, "}")) {
        if (triples_may_start && sparql_starts_node(current(parser))) {
            add_triples(parser, &group);
            triples_may_start = takes(parser, ".");
            continue;
        }
        if (takes(parser, "FILTER")) {
            PUSH(parser->job, pattern->filters, sparql_constraint(parser));
        } else {
            const Pattern *part = other_part(parser, &group);
            if (!part) {
                sparql_expected(parser, triples_may_start ? "a triple pattern, '{', OPTIONAL, FILTER, BIND, "
                                                            "VALUES, MINUS, GRAPH or '}'"
                                                          : "'.', ';', ',' or '}'");
            }
            PUSH(parser->job, pattern->parts, part);
            group.triples = NULL;
        }
        takes(parser, ".");
        triples_may_start = true;
    }
}

/* SubSelect ::= SelectClause WhereClause SolutionModifier ValuesClause */
static const Pattern *subquery(Parser *parser)
{
    Pattern *pattern = begin_pattern(parser, PATTERN_SELECT);
    Selection *selection = NEW(parser->job, Selection);
    sparql_select(parser, selection, sparql_where);
    pattern->selection = selection;
    return pattern;
}

/* GroupGraphPattern ::= '{' ( SubSelect | GroupGraphPatternSub ) '}' */
const Pattern *sparql_group(Parser *parser)
{
    Pattern *group = sparql_new_pattern(parser, PATTERN_GROUP);
    sparql_expect(parser, "{");
    sparql_enter(parser);
    Level *outer = parser->level;
    parser->level = NULL;
    if (sees(parser, "SELECT")) {
        PUSH(parser->job, group->parts, subquery(parser));
    } else {
        group_parts(parser, group);
    }
    parser->level = outer;
    sparql_leave(parser);
    sparql_expect(parser, "}");
    return group;
}
