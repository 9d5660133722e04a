/* Take two rows of a rule's source that make one subject, and find the columns on which they must agree.
 * If the object is made of those alone, they make one object. */
#include "tables/single_valued.h"

#include "plan/plan.h"

enum { MOST_RULES_COMPARED = 1000 };

/* Each list has EXPR_COLUMNs. */
typedef struct Agreement {
    Planner *planner;
    Exprs keyed;  /* not NULL, and equal under the database's =, which is what a key needs */
    Exprs same;   /* identical */
    Indexes rows; /* the relations in which the two have the very same row */
    bool grew;
} Agreement;

static bool lists(Exprs columns, size_t id, size_t index)
{
    FOR_EACH (column, columns) {
        if (column->id == id && column->index == index) {
            return true;
        }
    }
    return false;
}

static bool has_row(const Agreement *agreement, size_t id)
{
    FOR_EACH (row, agreement->rows) {
        if (row == id) {
            return true;
        }
    }
    return false;
}

static void add_row(Agreement *agreement, size_t id)
{
    if (!has_row(agreement, id)) {
        PUSH(agreement->planner->job, agreement->rows, id);
        agreement->grew = true;
    }
}

static bool agrees_on(const Agreement *agreement, const Expr *value)
{
    job_step(agreement->planner->job);
    if (value->kind == EXPR_COLUMN) {
        return has_row(agreement, value->id) || lists(agreement->same, value->id, value->index);
    }
    bool agrees = value->kind != EXPR_MATCHED && !value->has_subquery && !value->is_volatile;
    FOR_EACH (arg, value->args) {
        agrees = agrees && agrees_on(agreement, arg);
    }
    return agrees;
}

static void add_column(Agreement *agreement, Exprs *columns, const Expr *column)
{
    if (column->kind == EXPR_COLUMN && !lists(*columns, column->id, column->index)) {
        PUSH(agreement->planner->job, *columns, column);
        agreement->grew = true;
    }
}

/* The value is the same, and not NULL. So are the arguments of an injective template. */
static void learn(Agreement *agreement, const Expr *value)
{
    job_step(agreement->planner->job);
    add_column(agreement, &agreement->same, value);
    add_column(agreement, &agreement->keyed, value);
    if ((value->kind == EXPR_TEMPLATE && !value->template->has_two_spellings) ||
        (value->kind == EXPR_CALL && value->function == FN_TO_TEXT)) {
        FOR_EACH (arg, value->args) {
            learn(agreement, arg);
        }
    }
}

static void follow_condition(Agreement *agreement, const Expr *condition)
{
    for (size_t side = 0; side < 2 && (condition->kind == EXPR_EQUAL || condition->kind == EXPR_NATIVE_EQUAL);
         side++) {
        const Expr *known = condition->args.items[side];
        const Expr *other = condition->args.items[1 - side];
        bool agrees = agrees_on(agreement, known);
        if (condition->kind == EXPR_EQUAL && agrees) {
            learn(agreement, other);
        } else if (agrees && known->column && other->column &&
                   columns_compare_alike(known->column, other->column)) {
            add_column(agreement, &agreement->keyed, other);
        }
    }
}

static bool covers_key(const Agreement *agreement, const Relation *relation)
{
    bool covers =
        relation->table->row_id && lists(agreement->keyed, relation->id, ROW_ID_INDEX(relation->table));
    FOR_EACH (key, relation->table->keys) {
        bool covers_this = true;
        FOR_EACH (index, key.columns) {
            covers_this = covers_this && lists(agreement->keyed, relation->id, index);
        }
        covers = covers || covers_this;
    }
    return covers;
}

static void follow_block(Agreement *agreement, const Block *block);

static void follow_subquery(Agreement *agreement, const Relation *relation, const Select *select)
{
    FOR_EACH (output, select->outputs) {
        if (lists(agreement->same, relation->id, output_at) &&
            lists(agreement->keyed, relation->id, output_at)) {
            learn(agreement, output);
            if (output->window && output->window->function == WINDOW_ROW_NUMBER &&
                output->window->partition_count == 0) {
                add_row(agreement, relation->id);
            }
        }
        if (agrees_on(agreement, output)) {
            add_column(agreement, &agreement->same, expr_column(agreement->planner, relation, output_at));
        }
    }
    follow_block(agreement, &select->block);
}

/* Only for a block in which both rows are known to have found a match. */
static void follow_block(Agreement *agreement, const Block *block)
{
    job_step(agreement->planner->job);
    FOR_EACH (condition, block->conditions) {
        follow_condition(agreement, condition);
    }
    FOR_EACH (input, block->inputs) {
        const Select *subquery = relation_subquery(input);
        if (subquery) {
            follow_subquery(agreement, input, subquery);
        } else if (input->table && covers_key(agreement, input)) {
            add_row(agreement, input->id);
        }
    }
}

static bool is_null_without(const Expr *value, const Block *optional)
{
    FOR_EACH (input, optional->inputs) {
        if (expr_is_column_of(value, input)) {
            return true;
        }
    }
    FOR_EACH (arg, value->args) {
        if (expr_is_strict(value) && is_null_without(arg, optional)) {
            return true;
        }
    }
    return false;
}

/* `block` is the rule's, or a part of it. */
static bool is_functional(Planner *planner, const Rule *rule, const Block *block)
{
    const TermMap *object = &rule->terms[OBJECT];
    Agreement agreement = {.planner = planner};
    learn(&agreement, rule->terms[SUBJECT].value);
    do {
        agreement.grew = false;
        follow_block(&agreement, block);
        FOR_EACH (optional, block->optionals) {
            if (is_null_without(object->value, optional) ||
                is_null_without(rule->terms[SUBJECT].value, optional)) {
                follow_block(&agreement, optional);
            }
        }
    } while (agreement.grew);
    return agrees_on(&agreement, object->value) &&
           (!object->language || agrees_on(&agreement, object->language));
}

/* Whether two expressions over scans of one table give the same on the same row. */
static bool same_over_row(const Expr *left, const Expr *right)
{
    if (!left || !right) {
        return left == right;
    }
    bool same = left->kind == right->kind && left->type == right->type && left->index == right->index &&
                left->function == right->function && left->native == right->native &&
                string_equal(left->text, right->text) && left->args.count == right->args.count &&
                (!left->template || template_equal(left->template, right->template));
    for (size_t i = 0; same && i < left->args.count; i++) {
        same = same_over_row(left->args.items[i], right->args.items[i]);
    }
    return same;
}

static bool same_term_map(const TermMap *left, const TermMap *right)
{
    return left->kind == right->kind && string_equal(left->datatype, right->datatype) &&
           same_over_row(left->value, right->value) && same_over_row(left->language, right->language);
}

static const Table *only_table(const Block *block)
{
    return block->inputs.count == 1 && block->optionals.count == 0 ? block->inputs.items[0]->table : NULL;
}

/* Whether two rules, each functional, agree wherever both speak of one subject. */
static bool rules_agree(Planner *planner, const Rule *left, const Rule *right)
{
    const TermMap *subject = &left->terms[SUBJECT];
    const TermMap *object = &left->terms[OBJECT];
    if (subject->kind != right->terms[SUBJECT].kind ||
        !exprs_overlap(planner, subject->value, right->terms[SUBJECT].value)) {
        return true;
    }
    if (!same_term_map(object, &right->terms[OBJECT])) {
        return false;
    }
    if (object->value->kind == EXPR_CONSTANT &&
        (!object->language || object->language->kind == EXPR_CONSTANT)) {
        return true;
    }
    /* Their conditions may differ, so the table's keys have to do it alone. */
    const Table *table = only_table(left->block);
    return table && table == only_table(right->block) && same_term_map(subject, &right->terms[SUBJECT]) &&
           is_functional(planner, left, &(Block){.inputs = left->block->inputs});
}

bool rules_are_single_valued(Planner *planner, Rules rules)
{
    bool proved = rules.count <= MOST_RULES_COMPARED;
    for (size_t i = 0; proved && i < rules.count; i++) {
        proved = is_functional(planner, rules.items[i], rules.items[i]->block);
        for (size_t earlier = 0; proved && earlier < i; earlier++) {
            proved = rules_agree(planner, rules.items[earlier], rules.items[i]);
        }
    }
    return proved;
}
