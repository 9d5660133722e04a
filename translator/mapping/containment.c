#include "mapping/containment.h"

#include "plan/walk.h"

/* Larger expressions are not compared, which also bounds the recursion. */
enum { HEAVIEST_COMPARED = 200 };
/* Each is looked for among all those of the other rule. */
enum { MOST_CONDITIONS = 1000 };

/* Which row of the wide rule's source stands for a row of the narrow rule's. */
typedef struct Witness {
    const Relation *wide; /* its only table; NULL if the two rules read the very same relations */
    const Relation *narrow;
    const ForeignKey *key; /* from `narrow` to `wide`; NULL if they are one table */
} Witness;

typedef struct Proof {
    Job *job;
    const Rule *wide, *narrow;
    Premises premises;
} Proof;

static bool same_source(const Block *left, const Block *right)
{
    bool same = left->inputs.count == right->inputs.count && left->optionals.count == right->optionals.count;
    for (size_t i = 0; same && i < left->inputs.count; i++) {
        same = left->inputs.items[i] == right->inputs.items[i];
    }
    for (size_t i = 0; same && i < left->optionals.count; i++) {
        same = left->optionals.items[i]->id == right->optionals.items[i]->id;
    }
    return same;
}

static const Relation *only_table(const Block *block)
{
    bool is_simple = block->inputs.count == 1 && block->optionals.count == 0;
    return is_simple && block->inputs.items[0]->kind == RELATION_TABLE ? block->inputs.items[0] : NULL;
}

static bool columns_correspond(const Witness *witness, const Expr *wide, const Expr *narrow)
{
    if (wide->id != witness->wide->id || narrow->id != witness->narrow->id) {
        return false;
    }
    if (!witness->key) {
        return wide->index == narrow->index;
    }
    FOR_EACH (column, witness->key->columns) {
        if (column == narrow->index &&
            string_equal(witness->key->parent_columns.items[column_at], wide->column->name)) {
            return columns_compare_exactly(wide->column, narrow->column);
        }
    }
    return false;
}

static bool same_native(const Native *left, const Native *right, size_t argument_count)
{
    bool same = !left == !right;
    for (size_t i = 0; same && left && i <= argument_count; i++) {
        same = string_equal(left->pieces[i], right->pieces[i]);
    }
    return same;
}

/* Whether the two have one value on corresponding rows. */
static bool correspond(const Witness *witness, const Expr *wide, const Expr *narrow)
{
    if (!wide || !narrow) {
        return wide == narrow;
    }
    if (wide->is_volatile || !witness->wide) {
        return wide == narrow && !wide->is_volatile;
    }
    if (wide->kind != narrow->kind || wide->type != narrow->type || wide->args.count != narrow->args.count ||
        wide->has_subquery || wide->weight > HEAVIEST_COMPARED) {
        return false;
    }
    if (wide->kind == EXPR_COLUMN) {
        return columns_correspond(witness, wide, narrow);
    }
    /* The database's own operations may tell a key from its parent, by their collations or widths. */
    bool is_native = wide->kind == EXPR_NATIVE || wide->kind == EXPR_NATIVE_EQUAL;
    bool same = !(is_native && witness->key) && wide->function == narrow->function &&
                string_equal(wide->text, narrow->text) &&
                (wide->template == narrow->template || template_equal(wide->template, narrow->template)) &&
                same_native(wide->native, narrow->native, wide->args.count);
    for (size_t i = 0; same && i < wide->args.count; i++) {
        same = correspond(witness, wide->args.items[i], narrow->args.items[i]);
    }
    return same;
}

static bool terms_correspond(const Witness *witness, const Rule *wide, const Rule *narrow)
{
    for (Place place = SUBJECT; place < PLACE_COUNT; place++) {
        const TermMap *left = &wide->terms[place];
        const TermMap *right = &narrow->terms[place];
        if (!correspond(witness, left->value, right->value) ||
            !correspond(witness, left->language, right->language) ||
            (left->value && (left->kind != right->kind || !string_equal(left->datatype, right->datatype)))) {
            return false;
        }
    }
    return true;
}

/* x, if the condition is "x IS NOT NULL". */
static const Expr *tested_for_presence(const Expr *condition)
{
    bool is_test = condition->kind == EXPR_NOT && condition->args.items[0]->kind == EXPR_IS_NULL;
    return is_test ? condition->args.items[0]->args.items[0] : NULL;
}

/* Whether the expression is NULL wherever the column is. */
static bool needs_column(const Expr *expr, size_t id, size_t index)
{
    if (!expr || expr->weight > HEAVIEST_COMPARED) {
        return false;
    }
    bool needs = expr->kind == EXPR_COLUMN && expr->id == id && expr->index == index;
    for (size_t i = 0; !needs && i < expr->args.count && expr_is_strict(expr); i++) {
        needs = needs_column(expr->args.items[i], id, index);
    }
    return needs;
}

static bool is_declared_present(Proof *proof, const Relation *input, size_t index)
{
    bool present = input->kind == RELATION_TABLE && table_column(input->table, index)->not_null;
    if (present) {
        PUSH(proof->job, proof->premises, (Premise){input->table, table_column(input->table, index)});
    }
    return present;
}

/* Whether an input's column has a value on each row of which the narrow rule makes a quad. */
static bool is_present(Proof *proof, const Relation *input, size_t index)
{
    bool present = false;
    for (Place place = SUBJECT; place < PLACE_COUNT; place++) {
        present = present || needs_column(proof->narrow->terms[place].value, input->id, index);
    }
    FOR_EACH (condition, proof->narrow->block->conditions) {
        const Expr *tested = tested_for_presence(condition);
        present = present || needs_column(tested ? tested : condition, input->id, index);
    }
    return present || is_declared_present(proof, input, index);
}

static bool implies_presence(Proof *proof, const Witness *witness, const Expr *column)
{
    if (witness->key) {
        bool is_referenced = false;
        FOR_EACH (name, witness->key->parent_columns) {
            is_referenced |= string_equal(name, column->column->name);
        }
        return is_referenced || is_declared_present(proof, witness->wide, column->index);
    }
    FOR_EACH (input, proof->narrow->block->inputs) {
        if (witness->wide ? input == witness->narrow : input->id == column->id) {
            return is_present(proof, input, column->index);
        }
    }
    return false;
}

static bool implies(Proof *proof, const Witness *witness, const Expr *wide_condition)
{
    FOR_EACH (condition, proof->narrow->block->conditions) {
        if (correspond(witness, wide_condition, condition)) {
            return true;
        }
    }
    const Expr *tested = tested_for_presence(wide_condition);
    return tested && tested->kind == EXPR_COLUMN && implies_presence(proof, witness, tested);
}

static bool proves(Proof *proof, const Witness *witness)
{
    Exprs conditions = proof->wide->block->conditions;
    bool proven =
        conditions.count <= MOST_CONDITIONS && terms_correspond(witness, proof->wide, proof->narrow);
    proof->premises.count = 0;
    for (size_t i = 0; proven && witness->key && i < witness->key->columns.count; i++) {
        const Table *child = witness->narrow->table;
        size_t index = witness->key->columns.items[i];
        PUSH(proof->job, proof->premises, (Premise){child, table_column(child, index)});
        proven = is_present(proof, witness->narrow, index);
    }
    for (size_t i = 0; proven && i < conditions.count; i++) {
        job_step(proof->job);
        proven = implies(proof, witness, conditions.items[i]);
    }
    return proven;
}

static bool input_proves(Proof *proof, const Relation *table, const Relation *input)
{
    if (input->table == table->table && proves(proof, &(Witness){table, input, NULL})) {
        return true;
    }
    for (size_t i = 0; i < input->table->foreign_keys.count; i++) {
        const ForeignKey *key = &input->table->foreign_keys.items[i];
        if (key->trusted && !table->table->query && table_name_equal(key->parent_name, table->table->name) &&
            proves(proof, &(Witness){table, input, key})) {
            return true;
        }
    }
    return false;
}

bool rule_contains(Job *job, const Rule *wide, const Rule *narrow, Premises *premises)
{
    Proof proof = {job, wide, narrow, {0}};
    bool proven = same_source(wide->block, narrow->block) && proves(&proof, &(Witness){0});
    const Relation *table = only_table(wide->block);
    for (size_t i = 0; !proven && table && i < narrow->block->inputs.count; i++) {
        const Relation *input = narrow->block->inputs.items[i];
        proven = input->kind == RELATION_TABLE && input_proves(&proof, table, input);
    }
    if (proven) {
        PUSH_ALL(job, *premises, proof.premises);
    }
    return proven;
}

typedef struct Move {
    Planner *planner;
    Witness witness;
} Move;

static const Expr *move_column(void *context, const Expr *leaf)
{
    const Move *move = context;
    return leaf->id == move->witness.wide->id ? expr_column(move->planner, move->witness.narrow, leaf->index)
                                              : NULL;
}

const Expr *rule_alternative(Planner *planner, const Rule *rule, const Rule *other)
{
    if (same_source(rule->block, other->block)) {
        return terms_correspond(&(Witness){0}, other, rule) ? expr_all(planner, other->block->conditions)
                                                            : NULL;
    }
    Move move = {planner, {only_table(other->block), only_table(rule->block), NULL}};
    if (!move.witness.wide || !move.witness.narrow ||
        move.witness.wide->table != move.witness.narrow->table ||
        !terms_correspond(&move.witness, other, rule)) {
        return NULL;
    }
    Replacer replacer = {.planner = planner, .leaf = move_column, .context = &move, .mentions = MENTIONS_ALL};
    return replace_in_expr(&replacer, expr_all(planner, other->block->conditions));
}
