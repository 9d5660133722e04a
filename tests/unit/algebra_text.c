#include "algebra_text.h"

#include "base/text.h"
#include "rdf/iri.h"

typedef struct Printer {
    Text text;
    const Query *query;
} Printer;

static void print_pattern(Printer *printer, const Pattern *pattern);

static void print_word(Printer *printer, const char *word)
{
    const char *so_far = text_string(&printer->text);
    bool is_apart = *so_far && !string_ends_with(so_far, "(") && !string_equal(word, ")");
    text_add_format(&printer->text, "%s%s", is_apart ? " " : "", word);
}

static void print_opening(Printer *printer, const char *name)
{
    print_word(printer, "(");
    print_word(printer, name);
}

static void print_variable(Printer *printer, Variable variable)
{
    const char *name = printer->query->variables.items[variable];
    Job *job = printer->text.job;
    print_word(printer, name ? string_format(job, "?%s", name) : string_format(job, "_%zu", variable));
}

static void print_term(Printer *printer, const Term *term)
{
    Job *job = printer->text.job;
    if (term->kind == TERM_IRI) {
        print_word(printer, iri_local_name(term->text));
    } else if (term->kind == TERM_BLANK) {
        print_word(printer, string_format(job, "_:%s", term->text));
    } else if (string_equal(term->datatype, XSD "integer")) {
        print_word(printer, term->text);
    } else {
        print_word(printer, string_format(job, "'%s'%s", term->text,
                                          term->language ? term->language : iri_local_name(term->datatype)));
    }
}

static void print_node(Printer *printer, Node node)
{
    if (node.kind == NODE_VARIABLE) {
        print_variable(printer, node.variable);
    } else if (node.kind == NODE_TERM) {
        print_term(printer, node.term);
    } else if (node.kind == NODE_UNDEFINED) {
        print_word(printer, "UNDEF");
    } else {
        print_word(printer, string_format(printer->text.job, node.kind == NODE_PARAMETER ? "$%zu" : "<$%zu>",
                                          node.parameter));
    }
}

static void print_formula(Printer *printer, const Formula *formula)
{
    if (formula->op == OP_NODE) {
        print_node(printer, formula->node);
        return;
    }
    print_opening(printer, formula->op == OP_NOT    ? "!"
                           : formula->op == OP_CALL ? iri_local_name(formula->name)
                                                    : formula->name);
    if (formula->distinct) {
        print_word(printer, "distinct");
    }
    FOR_EACH (operand, formula->operands) {
        print_formula(printer, operand);
    }
    if (formula->separator) {
        text_add_format(&printer->text, " '%s'", formula->separator);
    }
    if (formula->pattern) {
        print_pattern(printer, formula->pattern);
    }
    print_word(printer, ")");
}

static void print_path(Printer *printer, const Path *path)
{
    static const char *const signs[] = {"", "^", "/", "|", "?", "*", "+", "!"};
    if (path->kind == PATH_LINK) {
        print_term(printer, path->link);
        return;
    }
    print_opening(printer, signs[path->kind]);
    FOR_EACH (part, path->parts) {
        print_path(printer, part);
    }
    print_word(printer, ")");
}

static void print_triples(Printer *printer, Triples triples)
{
    FOR_EACH (triple, triples) {
        text_add(&printer->text, triple_at > 0 ? "," : "");
        print_node(printer, triple.subject);
        if (triple.path) {
            print_path(printer, triple.path);
        } else {
            print_node(printer, triple.predicate);
        }
        print_node(printer, triple.object);
    }
}

static void print_assignments(Printer *printer, const char *name, Assignments assignments)
{
    FOR_EACH (assignment, assignments) {
        print_word(printer, name);
        print_variable(printer, assignment.variable);
        print_formula(printer, assignment.formula);
    }
}

static void print_formulas(Printer *printer, const char *name, Formulas formulas)
{
    FOR_EACH (formula, formulas) {
        print_word(printer, name);
        print_formula(printer, formula);
    }
}

static void print_selection(Printer *printer, const Selection *selection)
{
    FOR_EACH (variable, selection->projection) {
        print_variable(printer, variable);
    }
    print_pattern(printer, selection->where);
    print_assignments(printer, "key", selection->keys);
    print_assignments(printer, "aggregate", selection->aggregates);
    print_formulas(printer, "having", selection->having);
    if (selection->values) {
        print_pattern(printer, selection->values);
    }
    print_assignments(printer, "let", selection->assignments);
    FOR_EACH (condition, selection->order) {
        print_word(printer, condition.descending ? "descending" : "ascending");
        print_formula(printer, condition.formula);
    }
    const Node *slice[] = {selection->offset, selection->limit};
    for (size_t i = 0; i < COUNT_OF(slice); i++) {
        if (slice[i]) {
            print_word(printer, i == 0 ? "offset" : "limit");
            print_node(printer, *slice[i]);
        }
    }
}

static void print_pattern(Printer *printer, const Pattern *pattern)
{
    static const char *const names[] = {"bgp",  "group", "union",   "optional", "minus",
                                        "bind", "graph", "service", "values",   "select"};
    print_opening(printer, names[pattern->kind]);
    print_triples(printer, pattern->triples);
    FOR_EACH (part, pattern->parts) {
        print_pattern(printer, part);
    }
    print_formulas(printer, "filter", pattern->filters);
    if (pattern->kind == PATTERN_GRAPH || pattern->kind == PATTERN_SERVICE) {
        print_node(printer, pattern->name);
    }
    if (pattern->inner) {
        print_pattern(printer, pattern->inner);
    }
    if (pattern->formula) {
        print_variable(printer, pattern->variable);
        print_formula(printer, pattern->formula);
    }
    FOR_EACH (variable, pattern->variables) {
        print_variable(printer, variable);
    }
    FOR_EACH (row, pattern->rows) {
        print_word(printer, "|");
        FOR_EACH (node, row) {
            print_node(printer, node);
        }
    }
    if (pattern->selection) {
        print_selection(printer, pattern->selection);
    }
    print_word(printer, ")");
}

const char *algebra_text(Job *job, const Query *query)
{
    Printer printer = {{.job = job}, query};
    print_triples(&printer, query->construct);
    FOR_EACH (node, query->describe) {
        print_node(&printer, node);
    }
    if (printer.text.length > 0) {
        print_word(&printer, "from");
    }
    print_selection(&printer, &query->selection);
    return text_string(&printer.text);
}
