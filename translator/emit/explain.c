#include "emit/explain.h"

/* A plan may share expressions so much that it could never be written out. */
enum { LONGEST_LABEL = 400, MOST_NODES = 5000, DOT_LINE_WIDTH = 60 };

typedef struct Node {
    const char *label;
    size_t depth;
} Node;

/* The nodes of a plan, each before its children. */
typedef struct Outline {
    Job *job;
    VECTOR(Node) nodes;
} Outline;

/* A node's text, and the subqueries that it mentions. */
typedef struct Label {
    Outline *outline;
    Text text;
    Selects subqueries;
} Label;

static Label label_new(Outline *outline, const char *start)
{
    Label label = {outline, {.job = outline->job}, {0}};
    text_add(&label.text, start);
    return label;
}

static void add_expr(Label *label, const Expr *expr);

static void add_list(Label *label, Exprs exprs, const char *separator)
{
    for (size_t i = 0; i < exprs.count && label->text.length < LONGEST_LABEL; i++) {
        text_add(&label->text, i > 0 ? separator : "");
        add_expr(label, exprs.items[i]);
    }
}

static void add_call(Label *label, const char *name, Exprs args, const char *separator)
{
    text_add_format(&label->text, "%s(", name);
    add_list(label, args, separator);
    text_add(&label->text, ")");
}

static void add_between(Label *label, const char *const *pieces, Exprs args, const char *open,
                        const char *close)
{
    text_add(&label->text, pieces[0]);
    FOR_EACH (argument, args) {
        text_add(&label->text, open);
        add_expr(label, argument);
        text_add(&label->text, close);
        text_add(&label->text, pieces[argument_at + 1]);
    }
}

static void add_column(Label *label, const Expr *column)
{
    if (column->column && column->column->name[0]) {
        text_add_format(&label->text, "#%zu.%s", column->id, column->column->name);
    } else {
        text_add_format(&label->text, "#%zu.%zu", column->id, column->index + 1);
    }
}

static void add_operation(Label *label, const Expr *expr)
{
    static const char *const operators[EXPR_SUBQUERY + 1] = {
        [EXPR_AND] = " and ", [EXPR_OR] = " or ",         [EXPR_EQUAL] = " = ",
        [EXPR_LESS] = " < ",  [EXPR_LESS_EQUAL] = " <= ", [EXPR_NATIVE_EQUAL] = " = "};
    static const char *const names[EXPR_SUBQUERY + 1] = {
        [EXPR_NOT] = "not", [EXPR_IS_NULL] = "null", [EXPR_IS_TRUE] = "true",
        [EXPR_IN] = "in",   [EXPR_CASE] = "if",      [EXPR_COALESCE] = "coalesce"};
    static const char *const windows[] = {"row_number", "rank", "least_in_partition"};
    static const char *const aggregates[] = {"count", "sum", "avg", "min", "max", "group_concat"};
    if (expr->kind == EXPR_AND || expr->kind == EXPR_OR) {
        add_call(label, "", expr->args, operators[expr->kind]);
    } else if (operators[expr->kind]) {
        add_list(label, expr->args, operators[expr->kind]);
    } else if (expr->kind == EXPR_CALL) {
        add_call(label, function_traits(expr->function)->name, expr->args, ", ");
    } else if (expr->kind == EXPR_AGGREGATE) {
        text_add(&label->text, aggregates[expr->aggregate]);
        add_call(label, expr->distinct ? "_distinct" : "", expr->args, ", ");
    } else if (expr->kind == EXPR_WINDOW) {
        add_call(label, windows[expr->window->function], expr->args, ", ");
    } else {
        add_call(label, names[expr->kind], expr->args, ", ");
    }
}

static void add_expr(Label *label, const Expr *expr)
{
    job_step(label->outline->job);
    if (label->text.length >= LONGEST_LABEL) {
        return;
    }
    if (!expr || expr->kind == EXPR_NULL) {
        text_add(&label->text, expr ? "NULL" : "_");
    } else if (expr->kind == EXPR_CONSTANT) {
        text_add_format(&label->text, expr->type == TYPE_TEXT ? "'%s'" : "%s", expr->text);
    } else if (expr->kind == EXPR_COLUMN) {
        add_column(label, expr);
    } else if (expr->kind == EXPR_MATCHED) {
        text_add_format(&label->text, "matched(#%zu)", expr->id);
    } else if (expr->kind == EXPR_TEMPLATE) {
        text_add(&label->text, "<");
        add_between(label, expr->template->pieces, expr->args, "{", "}");
        text_add(&label->text, ">");
    } else if (expr->kind == EXPR_NATIVE) {
        add_between(label, expr->native->pieces, expr->args, "", "");
    } else if (expr->select) {
        PUSH(label->outline->job, label->subqueries, expr->select);
        text_add(&label->text, expr->kind == EXPR_EXISTS ? "exists(below)" : "value(below)");
    } else {
        add_operation(label, expr);
    }
}

static void outline_select(Outline *outline, const Select *select, size_t depth);

/* One line, cut between characters if it is long. */
static const char *one_line(Job *job, const Text *text)
{
    char *line = string_copy(job, text_string(text));
    for (char *at = line; *at; at++) {
        *at = (char)((unsigned char)*at < ' ' ? ' ' : *at);
    }
    if (text->length < LONGEST_LABEL) {
        return line;
    }
    int length = LONGEST_LABEL - 1;
    while ((line[length] & 0xC0) == 0x80) {
        length--;
    }
    return string_format(job, "%.*s ...", length, line);
}

static void add_node(const Label *label, size_t depth)
{
    Outline *outline = label->outline;
    if (outline->nodes.count <= MOST_NODES) {
        bool is_last = outline->nodes.count == MOST_NODES;
        PUSH(outline->job, outline->nodes,
             (Node){is_last ? "..." : one_line(outline->job, &label->text), depth});
    }
    FOR_EACH (subquery, label->subqueries) {
        outline_select(outline, subquery, depth + 1);
    }
}

static void outline_relation(Outline *outline, const Relation *relation, size_t depth)
{
    static const char *const kinds[] = {[RELATION_TABLE] = "scan",
                                        [RELATION_UNION] = "union",
                                        [RELATION_VALUES] = "values",
                                        [RELATION_RECURSIVE] = "recursion",
                                        [RELATION_PREVIOUS] = "rows so far"};
    Label label = label_new(outline, relation_subquery(relation) ? "subquery" : kinds[relation->kind]);
    text_add_format(&label.text, " #%zu", relation->id);
    if (relation->kind == RELATION_TABLE) {
        text_add_format(&label.text, " %s",
                        relation->table->query ? relation->table->query : relation->table->name.name);
    }
    FOR_EACH (row, relation->rows) {
        if (label.text.length < LONGEST_LABEL) {
            add_call(&label, " ", row, ", ");
        }
    }
    add_node(&label, depth);
    FOR_EACH (branch, relation->branches) {
        outline_select(outline, branch, depth + 1);
    }
}

static void outline_block(Outline *outline, const Block *block, size_t depth)
{
    job_step(outline->job);
    FOR_EACH (input, block->inputs) {
        outline_relation(outline, input, depth);
    }
    FOR_EACH (optional, block->optionals) {
        Label label = label_new(outline, string_format(outline->job, "left join #%zu", optional->id));
        add_node(&label, depth);
        outline_block(outline, optional, depth + 1);
    }
    FOR_EACH (condition, block->conditions) {
        Label label = label_new(outline, block->id ? "on " : "where ");
        add_expr(&label, condition);
        add_node(&label, depth);
    }
}

static void outline_select(Outline *outline, const Select *select, size_t depth)
{
    if (outline->nodes.count > MOST_NODES) {
        return;
    }
    const char *verb = select_has_aggregate(select) ? "group " : "distinct ";
    Label label = label_new(outline, select->mode == SELECT_ROWS ? "select " : verb);
    add_list(&label, select->outputs, ", ");
    FOR_EACH (key, select->order) {
        text_add(&label.text, key_at > 0 ? ", " : " order by ");
        add_expr(&label, key.value);
        text_add(&label.text, key.direction.descending ? " descending" : "");
    }
    if (select->limited && select->limit == EVERY_ROW) {
        text_add(&label.text, ", computed once");
    } else if (select->limited) {
        text_add_format(&label.text, " limit %llu", (unsigned long long)select->limit);
    }
    if (select->offset > 0) {
        text_add_format(&label.text, " offset %llu", (unsigned long long)select->offset);
    }
    add_node(&label, depth);
    outline_block(outline, &select->block, depth + 1);
}

Strings explain_plan(Planner *planner, const Select *select)
{
    Outline outline = {.job = planner->job};
    outline_select(&outline, select, 0);
    Strings lines = {0};
    FOR_EACH (node, outline.nodes) {
        PUSH(planner->job, lines, string_format(planner->job, "%*s%s", (int)node.depth * 2, "", node.label));
    }
    return lines;
}

static void add_dot_label(Text *dot, const char *label)
{
    size_t width = 0;
    for (const char *at = label; *at; at++) {
        if (++width > DOT_LINE_WIDTH && *at == ' ') {
            text_add(dot, "\\l ");
            width = 0;
        }
        text_add(dot, *at == '"' || *at == '\\' ? "\\" : "");
        text_add(dot, *at == '&' ? "&amp;" : (char[]){*at, '\0'});
    }
}

static void add_cluster(Text *dot, const char *name, const Select *select)
{
    Outline outline = {.job = dot->job};
    outline_select(&outline, select, 0);
    text_add_format(dot, "  subgraph cluster_%s {\n    label=\"%s\";\n", name, name);
    size_t *path = NEW_ARRAY(dot->job, size_t, outline.nodes.count);
    FOR_EACH (node, outline.nodes) {
        text_add_format(dot, "    %s%zu [label=\"", name, node_at);
        add_dot_label(dot, node.label);
        text_add(dot, "\\l\"];\n");
        if (node.depth > 0) {
            text_add_format(dot, "    %s%zu -> %s%zu;\n", name, path[node.depth - 1], name, node_at);
        }
        path[node.depth] = node_at;
    }
    text_add(dot, "  }\n");
}

const char *explain_dot(Planner *planner, const Select *before, const Select *after)
{
    Text dot = {.job = planner->job};
    text_add(&dot, "digraph plan {\n  rankdir=LR;\n  node [shape=box, fontname=\"monospace\"];\n");
    add_cluster(&dot, "before", before);
    add_cluster(&dot, "after", after);
    text_add(&dot, "}\n");
    return text_string(&dot);
}
