#include "plan/intern.h"
#include "plan/walk.h"

typedef struct Renaming {
    size_t from, to;
} Renaming;

static bool same_origin(const void *left, const void *right)
{
    return ((const Renaming *)left)->from == ((const Renaming *)right)->from;
}

static const Renaming *renaming_of(const Cloner *cloner, size_t id)
{
    return map_get_hashed(&cloner->new_ids, &(Renaming){.from = id}, hash_number(0, id), same_origin);
}

/* An id that the original repeats is repeated in the copy. */
static size_t define(Cloner *cloner, size_t id)
{
    const Renaming *known = renaming_of(cloner, id);
    if (known) {
        return known->to;
    }
    Renaming *renaming = NEW(cloner->planner->job, Renaming);
    *renaming = (Renaming){id, planner_new_id(cloner->planner)};
    map_put_hashed(cloner->planner->job, &cloner->new_ids, renaming, hash_number(0, id), same_origin,
                   renaming);
    return renaming->to;
}

static Exprs clone_exprs(Cloner *cloner, Exprs exprs)
{
    Exprs clones = CLONE(cloner->planner->job, exprs);
    FOR_EACH (expr, exprs) {
        clones.items[expr_at] = clone_expr(cloner, expr);
    }
    return clones;
}

const Expr *clone_expr(Cloner *cloner, const Expr *expr)
{
    Planner *planner = cloner->planner;
    if (!expr) {
        return NULL;
    }
    if (expr->args.count == 0 && !expr->select) {
        const Renaming *renaming = expr->id ? renaming_of(cloner, expr->id) : NULL;
        if (expr->column && *expr->column->name) {
            reliance_add_column(planner->job, &planner->reliance, expr->column);
        }
        Expr model = *expr;
        model.id = renaming ? renaming->to : expr->id;
        return expr_intern(planner, &model);
    }
    bool worth_keeping = expr->weight > 8 || expr->has_subquery;
    const Expr *clone = worth_keeping ? map_get_address(&cloner->done, expr) : NULL;
    if (clone) {
        return clone;
    }
    job_step(planner->job);
    if (expr->select) {
        clone = (expr->kind == EXPR_EXISTS ? expr_exists : expr_subquery)(planner,
                                                                          clone_select(cloner, expr->select));
    } else {
        clone = expr_rebuild(planner, expr, clone_exprs(cloner, expr->args));
    }
    if (worth_keeping) {
        map_put_address(planner->job, &cloner->done, expr, clone);
    }
    return clone;
}

static const Relation *clone_relation(Cloner *cloner, const Relation *relation)
{
    Relation *clone = relation_copy(cloner->planner, relation);
    clone->id = define(cloner, relation->id);
    if (relation->table) {
        reliance_add_table(cloner->planner->job, &cloner->planner->reliance, relation->table);
    }
    FOR_EACH (branch, relation->branches) {
        clone->branches.items[branch_at] = clone_select(cloner, branch);
    }
    clone->rows.count = 0;
    FOR_EACH (row, relation->rows) {
        PUSH(cloner->planner->job, clone->rows, clone_exprs(cloner, row));
    }
    return clone;
}

Block clone_block(Cloner *cloner, const Block *block)
{
    Job *job = cloner->planner->job;
    job_step(job);
    Block clone = {.id = block->id ? define(cloner, block->id) : 0};
    FOR_EACH (input, block->inputs) {
        PUSH(job, clone.inputs, clone_relation(cloner, input));
    }
    /* A nested optional never reads beyond its holder, so all that it reads has its new id by now. */
    FOR_EACH (optional, block->optionals) {
        Block inner = clone_block(cloner, optional);
        PUSH(job, clone.optionals, job_copy(job, &inner, 1, sizeof inner));
    }
    clone.conditions = clone_exprs(cloner, block->conditions);
    return clone;
}

Select *clone_select(Cloner *cloner, const Select *select)
{
    Select *clone = job_copy(cloner->planner->job, select, 1, sizeof *select);
    clone->block = clone_block(cloner, &select->block);
    clone->outputs = clone_exprs(cloner, select->outputs);
    clone->order = CLONE(cloner->planner->job, select->order);
    FOR_EACH (key, select->order) {
        clone->order.items[key_at].value = clone_expr(cloner, key.value);
    }
    return clone;
}
