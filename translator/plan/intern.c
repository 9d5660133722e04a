#include "plan/intern.h"

#include "plan/walk.h"

enum { HEAVIEST = 1 << 30 };

static uint64_t expr_hash(const Expr *expr)
{
    uint64_t hash = hash_number((uint64_t)expr->kind << 8 | expr->type, expr->id << 24 ^ expr->index << 8);
    hash = hash_number(hash, expr->function + (uintptr_t)expr->select + (uintptr_t)expr->native);
    for (size_t i = 0; i < expr->args.count; i++) {
        hash = hash_number(hash, expr->args.items[i]->number);
    }
    if (expr->template) {
        hash = hash_number(hash, expr->template->hash);
    }
    return expr->text ? hash_string(hash, expr->text) : hash;
}

static bool same_expr(const void *left_key, const void *right_key)
{
    const Expr *left = left_key;
    const Expr *right = right_key;
    bool same = left->kind == right->kind && left->type == right->type && left->id == right->id &&
                left->index == right->index && left->args.count == right->args.count &&
                left->function == right->function && left->aggregate == right->aggregate &&
                left->distinct == right->distinct && left->select == right->select &&
                left->native == right->native && left->window == right->window &&
                string_equal(left->text, right->text) && template_equal(left->template, right->template);
    for (size_t i = 0; same && i < left->args.count; i++) {
        same = left->args.items[i] == right->args.items[i];
    }
    return same;
}

static void inherit(Expr *expr, Exprs parts)
{
    FOR_EACH (part, parts) {
        if (part) {
            expr->is_volatile |= part->is_volatile;
            expr->has_subquery |= part->has_subquery;
            expr->mentions |= part->mentions;
            expr->stored_mentions |= part->stored_mentions;
            expr->weight = expr->weight + part->weight < HEAVIEST ? expr->weight + part->weight : HEAVIEST;
        }
    }
}

static void inherit_from_select(Job *job, Expr *expr, const Select *select);

static void inherit_from_block(Job *job, Expr *expr, const Block *block)
{
    job_step(job);
    inherit(expr, block->conditions);
    expr->weight += block->inputs.count;
    FOR_EACH (input, block->inputs) {
        FOR_EACH (branch, input->branches) {
            inherit_from_select(job, expr, branch);
        }
    }
    FOR_EACH (optional, block->optionals) {
        inherit_from_block(job, expr, optional);
    }
}

static void inherit_from_select(Job *job, Expr *expr, const Select *select)
{
    inherit(expr, select->outputs);
    FOR_EACH (key, select->order) {
        inherit(expr, EXPRS(key.value));
    }
    inherit_from_block(job, expr, &select->block);
}

static uint64_t stored_mentions_of(const Planner *planner, const Expr *expr)
{
    uint64_t mentions = 0;
    for (size_t i = 0; (expr->kind == EXPR_NATIVE || expr->kind == EXPR_NATIVE_EQUAL) && i < expr->args.count;
         i++) {
        const Expr *arg = expr->args.items[i];
        const Column *column = arg->kind == EXPR_COLUMN ? arg->column : NULL;
        bool is_recollated = column && column->collation && planner->dialect->kind == DIALECT_POSTGRES &&
                             !string_equal(column->collation, "default");
        mentions |= is_recollated || (column && column->storage != STORED_PLAIN) ? arg->mentions : 0;
    }
    return mentions;
}

/* A column of a derived relation comes with its flag. PostgreSQL's only stray is the decimal NaN, which its
 * arithmetic passes on. */
static void derive_strays(const Planner *planner, Expr *expr, bool of_arguments)
{
    bool spreads = planner->dialect->kind == DIALECT_POSTGRES;
    expr->null_on_stray =
        of_arguments && (expr->kind == EXPR_LESS || expr->kind == EXPR_LESS_EQUAL ||
                         (expr->kind == EXPR_CALL && expr->function != FN_TO_TEXT && !spreads));
    switch (expr->kind) {
    case EXPR_COLUMN:
    case EXPR_NATIVE:
        expr->may_stray |= expr->column && expr->column->may_stray;
        break;
    case EXPR_SUBQUERY:
        expr->may_stray = expr->select && expr->select->outputs.items[0]->may_stray;
        break;
    case EXPR_CALL:
        expr->may_stray = of_arguments && spreads && expr->type == TYPE_DECIMAL;
        break;
    default:
        expr->may_stray = of_arguments && expr->type != TYPE_TEXT && expr->type != TYPE_BOOLEAN &&
                          (expr->kind == EXPR_CASE || expr->kind == EXPR_COALESCE ||
                           (expr->kind == EXPR_AGGREGATE && expr->aggregate != AGGREGATE_COUNT));
    }
}

static void derive(Planner *planner, Expr *expr)
{
    expr->number = planner->expr_count++;
    expr->weight = 1;
    expr->mentions = expr->kind == EXPR_COLUMN || expr->kind == EXPR_MATCHED ? mention_of(expr->id) : 0;
    expr->is_volatile = expr->kind == EXPR_CALL && function_traits(expr->function)->is_volatile;
    expr->has_subquery = expr->select != NULL;
    expr->stored_mentions = stored_mentions_of(planner, expr);
    inherit(expr, expr->args);
    bool has_stray_argument = false;
    FOR_EACH (arg, expr->args) {
        has_stray_argument |= arg->may_stray;
    }
    derive_strays(planner, expr, has_stray_argument);
    if (expr->select) {
        inherit_from_select(planner->job, expr, expr->select);
    }
}

const Expr *expr_known(const Planner *planner, const Expr *model)
{
    return map_get_hashed(&planner->interned, model, expr_hash(model), same_expr);
}

const Expr *expr_intern(Planner *planner, const Expr *model)
{
    uint64_t hash = expr_hash(model);
    const Expr *known = map_get_hashed(&planner->interned, model, hash, same_expr);
    if (known) {
        return known;
    }
    Expr *expr = job_copy(planner->job, model, 1, sizeof *model);
    expr->args = model->args.count > 0 ? CLONE(planner->job, model->args) : (Exprs){0};
    derive(planner, expr);
    map_put_hashed(planner->job, &planner->interned, expr, hash, same_expr, expr);
    return expr;
}

const Expr *expr_node(Planner *planner, ExprKind kind, ValueType type, Exprs args)
{
    return expr_intern(planner, &(Expr){.kind = kind, .type = type, .args = args});
}
