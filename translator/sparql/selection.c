/* Projection and solution modifiers, with the rules on what they may name (sections 11.4 and 18.2.4). */
#include "sparql/grammar.h"
#include "sparql/scope.h"

#include <stdlib.h>

/* An entry of SELECT or GROUP BY. */
typedef struct Item {
    const Formula *formula;
    Variable variable;
    bool is_assigned; /* by AS */
    Position position;
    size_t uses_end; /* how many of Level.uses had been read by its end */
} Item;

typedef VECTOR(Item) Items;

static const char *name_of(const Parser *parser, Variable variable)
{
    return parser->query->variables.items[variable];
}

static bool is_variable(const Formula *formula)
{
    return formula->op == OP_NODE && formula->node.kind == NODE_VARIABLE;
}

_Noreturn static void fail_in_scope(Parser *parser, const Item *item)
{
    sparql_fail(parser, STATE_SYNTAX, item->position,
                "expected a new variable after AS: ?%s is already in scope", name_of(parser, item->variable));
}

/* '(' Expression ( 'AS' Var )? ')' */
static Item bracketted_item(Parser *parser, bool needs_name)
{
    sparql_expect(parser, "(");
    Item item = {.formula = sparql_expression(parser), .is_assigned = needs_name || sees(parser, "AS")};
    if (item.is_assigned) {
        sparql_expect(parser, "AS");
        item.position = current(parser)->position;
        item.variable = sparql_variable(parser);
    }
    sparql_expect(parser, ")");
    return item;
}

/* ( Var | '(' Expression 'AS' Var ')' )+ */
static Items select_items(Parser *parser)
{
    Items items = {0};
    while (current(parser)->kind == TOKEN_VARIABLE || sees(parser, "(")) {
        Item item = sees(parser, "(") ? bracketted_item(parser, true)
                                      : (Item){.formula = sparql_variable_formula(parser)};
        item.variable = item.is_assigned ? item.variable : item.formula->node.variable;
        item.uses_end = parser->level->uses.count;
        PUSH(parser->job, items, item);
    }
    if (items.count == 0) {
        sparql_expected(parser, "a variable, '(expression AS ?name)' or '*'");
    }
    return items;
}

static bool starts_condition(const Parser *parser)
{
    return current(parser)->kind == TOKEN_VARIABLE || sparql_starts_constraint(current(parser));
}

/* Var | Constraint */
static const Formula *condition(Parser *parser)
{
    if (!starts_condition(parser)) {
        sparql_expected(parser, "a variable, a function call or an expression in brackets");
    }
    return current(parser)->kind == TOKEN_VARIABLE ? sparql_variable_formula(parser)
                                                   : sparql_constraint(parser);
}

/* GroupClause ::= 'GROUP' 'BY' ( BuiltInCall | FunctionCall | '(' Expression ( 'AS' Var )? ')' | Var )+ */
static void group_clause(Parser *parser, Selection *selection)
{
    VariableSet inner = {0};
    VariableSet keys = {0};
    variable_set_add_scope(parser->job, &inner, selection->where);
    selection->grouped = true;
    sparql_expect(parser, "BY");
    do {
        Item key = sees(parser, "(") ? bracketted_item(parser, false) : (Item){.formula = condition(parser)};
        if (!key.is_assigned) {
            key.variable =
                is_variable(key.formula) ? key.formula->node.variable : sparql_hidden_variable(parser);
        }
        bool is_itself = is_variable(key.formula) && key.formula->node.variable == key.variable;
        bool is_new = variable_set_add(parser->job, &keys, key.variable);
        if (!is_itself && (!is_new || variable_set_has(&inner, key.variable))) {
            fail_in_scope(parser, &key);
        }
        if (is_new) {
            PUSH(parser->job, selection->keys, (Assignment){key.variable, key.formula});
        }
    } while (starts_condition(parser));
}

/* HavingClause ::= 'HAVING' Constraint+ */
static void having_clause(Parser *parser, Selection *selection)
{
    do {
        PUSH(parser->job, selection->having, sparql_constraint(parser));
    } while (sparql_starts_constraint(current(parser)));
}

/* OrderClause ::= 'ORDER' 'BY' ( ( 'ASC' | 'DESC' ) BrackettedExpression | Constraint | Var )+ */
static void order_clause(Parser *parser, Selection *selection)
{
    sparql_expect(parser, "BY");
    do {
        bool descending = takes(parser, "DESC");
        const Formula *formula =
            descending || takes(parser, "ASC") ? sparql_bracketted(parser) : condition(parser);
        PUSH(parser->job, selection->order, (OrderCondition){formula, descending});
    } while (starts_condition(parser) || sees(parser, "ASC") || sees(parser, "DESC"));
}

/* INTEGER | Marker */
static const Node *row_count(Parser *parser)
{
    const Token *token = current(parser);
    if (token->kind != TOKEN_MARKER && (token->kind != TOKEN_INTEGER || !ascii_is_digit(*token->start))) {
        sparql_expected(parser, "a whole number without a sign");
    }
    Node *node = NEW(parser->job, Node);
    *node = sparql_constant(parser);
    return node;
}

/* LimitOffsetClauses ::= LimitClause OffsetClause? | OffsetClause LimitClause? */
static void slice_clauses(Parser *parser, Selection *selection)
{
    for (;;) {
        if (!selection->limit && takes(parser, "LIMIT")) {
            selection->limit = row_count(parser);
        } else if (!selection->offset && takes(parser, "OFFSET")) {
            selection->offset = row_count(parser);
        } else {
            return;
        }
    }
}

/* SolutionModifier ValuesClause ::= GroupClause? HavingClause? OrderClause? LimitOffsetClauses? InlineData?
 */
static void solution_modifiers(Parser *parser, Level *level)
{
    Selection *selection = level->selection;
    if (takes(parser, "GROUP")) {
        group_clause(parser, selection);
    }
    parser->level = level;
    if (takes(parser, "HAVING")) {
        having_clause(parser, selection);
    }
    if (takes(parser, "ORDER")) {
        order_clause(parser, selection);
    }
    parser->level = NULL;
    slice_clauses(parser, selection);
    if (sees(parser, "VALUES")) {
        selection->values = sparql_values(parser);
    }
}

/* What the projection can see. */
static VariableSet visible_variables(Job *job, const Selection *selection)
{
    VariableSet visible = {0};
    if (!selection->grouped) {
        variable_set_add_scope(job, &visible, selection->where);
    }
    FOR_EACH (key, selection->keys) {
        variable_set_add(job, &visible, key.variable);
    }
    if (selection->values) {
        variable_set_add_scope(job, &visible, selection->values);
    }
    return visible;
}

static int compare_variables(const void *left, const void *right)
{
    return (*(const Variable *)left > *(const Variable *)right) -
           (*(const Variable *)left < *(const Variable *)right);
}

/* In the order in which the text first names them. */
static void project_all(Parser *parser, Selection *selection, const VariableSet *visible)
{
    FOR_EACH (variable, visible->members) {
        if (name_of(parser, variable)) {
            PUSH(parser->job, selection->projection, variable);
        }
    }
    if (selection->projection.count > 1) {
        qsort(selection->projection.items, selection->projection.count, sizeof(Variable), compare_variables);
    }
}

static void project_items(Parser *parser, const Level *level, Items items, VariableSet *visible)
{
    Selection *selection = level->selection;
    VariableSet projected = {0};
    size_t checked = 0;
    FOR_EACH (item, items) {
        for (; selection->grouped && checked < item.uses_end; checked++) {
            const Formula *use = level->uses.items[checked];
            if (!variable_set_has(visible, use->node.variable)) {
                sparql_fail(parser, STATE_SYNTAX, use->position,
                            "expected ?%s to be in GROUP BY, or inside an aggregate such as SAMPLE",
                            name_of(parser, use->node.variable));
            }
        }
        bool is_new = variable_set_add(parser->job, &projected, item.variable);
        if (item.is_assigned) {
            if (!is_new || !variable_set_add(parser->job, visible, item.variable)) {
                fail_in_scope(parser, &item);
            }
            PUSH(parser->job, selection->assignments, (Assignment){item.variable, item.formula});
        }
    }
    selection->projection = projected.members;
}

/* In HAVING and ORDER BY, a variable that grouping has hidden stands for a sample of it (18.2.4.1). */
static void sample_ungrouped(Parser *parser, const Level *level, const VariableSet *visible)
{
    FOR_EACH (use, level->uses) {
        if (level->selection->grouped && !variable_set_has(visible, use->node.variable)) {
            Formula *argument = sparql_new_formula(parser, OP_NODE, use->name);
            Formula *sample = sparql_new_formula(parser, OP_SAMPLE, "SAMPLE");
            *argument = *use;
            sample->position = use->position;
            sparql_add_operand(parser, sample, argument);
            use->node.variable = sparql_hidden_variable(parser);
            PUSH(parser->job, level->selection->aggregates, (Assignment){use->node.variable, sample});
        }
    }
}

/* With no items, everything in scope is projected. */
static void finish_selection(Parser *parser, Level *level, Items items, WhereClause *where)
{
    where(parser, level->selection);
    solution_modifiers(parser, level);
    VariableSet visible = visible_variables(parser->job, level->selection);
    if (items.count > 0) {
        project_items(parser, level, items, &visible);
    } else {
        project_all(parser, level->selection, &visible);
    }
    sample_ungrouped(parser, level, &visible);
}

/* SelectClause ::= 'SELECT' ( 'DISTINCT' | 'REDUCED' )? ( ( Var | '(' Expression 'AS' Var ')' )+ | '*' )
 * Goes on to the end of the query or subquery. */
void sparql_select(Parser *parser, Selection *selection, WhereClause *where)
{
    Level level = {.selection = selection};
    selection->distinct = takes(parser, "DISTINCT");
    selection->reduced = !selection->distinct && takes(parser, "REDUCED");
    Position position = current(parser)->position;
    parser->level = &level;
    Items items = takes(parser, "*") ? (Items){0} : select_items(parser);
    parser->level = NULL;
    finish_selection(parser, &level, items, where);
    if (items.count == 0 && selection->grouped) {
        sparql_fail(parser, STATE_SYNTAX, position,
                    "expected a list of variables: SELECT * cannot be grouped");
    }
}

void sparql_unprojected(Parser *parser, Selection *selection, WhereClause *where)
{
    finish_selection(parser, &(Level){.selection = selection}, (Items){0}, where);
}

/* WhereClause ::= 'WHERE'? GroupGraphPattern */
void sparql_where(Parser *parser, Selection *selection)
{
    if (!takes(parser, "WHERE") && !sees(parser, "{")) {
        sparql_expected(parser, "WHERE or '{'");
    }
    selection->where = sparql_group(parser);
}
