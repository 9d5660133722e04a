#include "plan/walk.h"

/* Walking a small expression again is cheaper than remembering it. */
enum { LIGHT = 12 };

void visit_expr(Visitor *visitor, const Expr *expr)
{
    if (!expr || (expr->mentions & visitor->mentions) == 0) {
        return;
    }
    if (expr->kind == EXPR_COLUMN || expr->kind == EXPR_MATCHED) {
        visitor->leaf(visitor->context, expr);
        return;
    }
    if (expr->weight > LIGHT || expr->select) {
        if (map_get_address(&visitor->seen, expr)) {
            return;
        }
        job_step(visitor->planner->job);
        map_put_address(visitor->planner->job, &visitor->seen, expr, expr);
    }
    for (size_t i = 0; i < expr->args.count; i++) {
        visit_expr(visitor, expr->args.items[i]);
    }
    if (expr->select) {
        bool own_leaves = visitor->own_leaves;
        visitor->own_leaves = false;
        visit_select(visitor, expr->select);
        visitor->own_leaves = own_leaves;
    }
}

void visit_block(Visitor *visitor, const Block *block)
{
    job_step(visitor->planner->job);
    for (size_t i = 0; !visitor->own_leaves && i < block->inputs.count; i++) {
        FOR_EACH (branch, block->inputs.items[i]->branches) {
            visit_select(visitor, branch);
        }
    }
    FOR_EACH (optional, block->optionals) {
        visit_block(visitor, optional);
    }
    FOR_EACH (condition, block->conditions) {
        visit_expr(visitor, condition);
    }
}

void visit_select(Visitor *visitor, const Select *select)
{
    visit_block(visitor, &select->block);
    FOR_EACH (output, select->outputs) {
        visit_expr(visitor, output);
    }
    FOR_EACH (key, select->order) {
        visit_expr(visitor, key.value);
    }
}

/* Free leaves. Ids are unique in their scope, so a leaf is free if nothing inside defines its id. */

typedef struct FreeLeaves {
    Job *job;
    bool *defined; /* by id */
    Map met;
    Exprs leaves;
} FreeLeaves;

static void define_block(FreeLeaves *search, const Block *block);
static void define_select(FreeLeaves *search, const Select *select);

static void define_subqueries(FreeLeaves *search, Exprs exprs)
{
    job_step(search->job);
    FOR_EACH (expr, exprs) {
        if (expr && expr->has_subquery && !map_get_address(&search->met, expr)) {
            map_put_address(search->job, &search->met, expr, expr);
            define_subqueries(search, expr->args);
            if (expr->select) {
                define_select(search, expr->select);
            }
        }
    }
}

static void define_select(FreeLeaves *search, const Select *select)
{
    define_block(search, &select->block);
    define_subqueries(search, select->outputs);
    FOR_EACH (key, select->order) {
        define_subqueries(search, EXPRS(key.value));
    }
}

static void define_branches(FreeLeaves *search, const Relation *relation)
{
    FOR_EACH (branch, relation->branches) {
        define_select(search, branch);
    }
}

static void define_block(FreeLeaves *search, const Block *block)
{
    define_subqueries(search, block->conditions);
    search->defined[block->id] = true;
    FOR_EACH (input, block->inputs) {
        search->defined[input->id] = true;
        define_branches(search, input);
    }
    FOR_EACH (optional, block->optionals) {
        define_block(search, optional);
    }
}

static void note_leaf(void *context, const Expr *leaf)
{
    FreeLeaves *search = context;
    if (search->defined && search->defined[leaf->id]) {
        return;
    }
    for (size_t i = 0; i < search->leaves.count && i < LIGHT; i++) {
        if (search->leaves.items[i] == leaf) {
            return;
        }
    }
    if (search->leaves.count >= LIGHT) {
        if (map_get_address(&search->met, leaf)) {
            return;
        }
        map_put_address(search->job, &search->met, leaf, leaf);
    }
    PUSH(search->job, search->leaves, leaf);
}

Exprs expr_free_leaves(Planner *planner, const Expr *expr)
{
    FreeLeaves search = {.job = planner->job};
    if (expr->has_subquery) {
        search.defined = NEW_ARRAY(planner->job, bool, planner->id_count + 1);
        define_subqueries(&search, EXPRS(expr));
    }
    visit_expr(
        &(Visitor){.planner = planner, .leaf = note_leaf, .context = &search, .mentions = MENTIONS_ALL},
        expr);
    return search.leaves;
}

Exprs relation_free_leaves(Planner *planner, const Relation *relation)
{
    FreeLeaves search = {.job = planner->job,
                         .defined = NEW_ARRAY(planner->job, bool, planner->id_count + 1)};
    Visitor visitor = {.planner = planner, .leaf = note_leaf, .context = &search, .mentions = MENTIONS_ALL};
    define_branches(&search, relation);
    FOR_EACH (branch, relation->branches) {
        visit_select(&visitor, branch);
    }
    return search.leaves;
}

typedef struct Reading {
    const Block *block;
    bool found;
} Reading;

static void note_reading(void *context, const Expr *leaf)
{
    Reading *reading = context;
    reading->found = reading->found || block_defines(reading->block, leaf->id);
}

bool expr_reads_block(Planner *planner, const Expr *expr, const Block *block)
{
    Reading reading = {.block = block};
    uint64_t mentions = block_mentions(block);
    if ((expr->mentions & mentions) != 0) {
        visit_expr(
            &(Visitor){.planner = planner, .leaf = note_reading, .context = &reading, .mentions = mentions},
            expr);
    }
    return reading.found;
}

bool expr_reads_only(Planner *planner, const Expr *expr, const Block *block)
{
    bool only = !expr->has_subquery && !expr->is_volatile;
    Exprs leaves = only ? expr_free_leaves(planner, expr) : (Exprs){0};
    FOR_EACH (leaf, leaves) {
        only = only && block_defines(block, leaf->id);
    }
    return only;
}

bool expr_reads(Planner *planner, const Expr *expr, size_t id)
{
    return expr_reads_block(planner, expr, &(Block){.id = id});
}

uint64_t block_mentions(const Block *block)
{
    uint64_t mentions = block->id ? mention_of(block->id) : 0;
    FOR_EACH (input, block->inputs) {
        mentions |= mention_of(input->id);
    }
    FOR_EACH (optional, block->optionals) {
        mentions |= block_mentions(optional);
    }
    return mentions;
}

bool block_defines(const Block *block, size_t id)
{
    bool defines = block->id == id;
    for (size_t i = 0; !defines && i < block->inputs.count; i++) {
        defines = block->inputs.items[i]->id == id;
    }
    for (size_t i = 0; !defines && i < block->optionals.count; i++) {
        defines = block_defines(block->optionals.items[i], id);
    }
    return defines;
}

bool expr_is_null_without(const Expr *value, const Block *block)
{
    if (value->kind == EXPR_COLUMN) {
        return block_defines(block, value->id);
    }
    return value->kind == EXPR_TEMPLATE && expr_is_null_without(value->args.items[0], block);
}
