#include "optimize/rewrite.h"

static const Expr *redirected_leaf(Planner *planner, const Redirect *redirect, const Expr *leaf)
{
    if (leaf->kind == EXPR_MATCHED) {
        return redirect->guard ? expr_is_true(planner, redirect->guard) : expr_boolean(planner, false);
    }
    const Expr *value = leaf->index < redirect->columns.count ? redirect->columns.items[leaf->index] : NULL;
    if (redirect->twin) {
        value = expr_column(planner, redirect->twin, leaf->index);
    } else if (!value) {
        return redirect->columns.count > 0 ? NULL : expr_null(planner, leaf->type);
    }
    if (value->kind == EXPR_NULL) {
        return expr_null(planner, leaf->type);
    }
    return redirect->guard ? expr_if(planner, redirect->guard, value, NULL) : value;
}

typedef struct Redirection {
    Replacer replacer;
    Facts *facts;
    const Redirect *only;
} Redirection;

static const Expr *follow_redirects(void *context, const Expr *leaf)
{
    Redirection *redirection = context;
    const Redirect *redirect = facts_home(redirection->facts, leaf->id)->redirect;
    if (!redirect) {
        return NULL;
    }
    job_step(redirection->replacer.planner->job);
    return replace_in_expr(&redirection->replacer,
                           redirected_leaf(redirection->replacer.planner, redirect, leaf));
}

static void start_following(Rewrite *rewrite, Redirection *redirection)
{
    *redirection = (Redirection){.facts = rewrite->facts};
    redirection->replacer = (Replacer){.planner = rewrite->planner,
                                       .leaf = follow_redirects,
                                       .context = redirection,
                                       .mentions = rewrite->redirected_mentions,
                                       .own_leaves = true};
}

void rewrite_redirect(Rewrite *rewrite, Redirect redirect)
{
    facts_home(rewrite->facts, redirect.id)->redirect = job_copy(rewrite->job, &redirect, 1, sizeof redirect);
    PUSH(rewrite->job, rewrite->redirected, redirect.id);
    rewrite->redirected_mentions |= mention_of(redirect.id);
}

void rewrite_redirect_to_nothing(Rewrite *rewrite, const Block *block)
{
    if (block->id) {
        rewrite_redirect(rewrite, (Redirect){.id = block->id});
    }
    FOR_EACH (input, block->inputs) {
        rewrite_redirect(rewrite, (Redirect){.id = input->id});
    }
    FOR_EACH (optional, block->optionals) {
        rewrite_redirect_to_nothing(rewrite, optional);
    }
}

void rewrite_catch_up(Rewrite *rewrite, Block *block)
{
    Redirection redirection;
    start_following(rewrite, &redirection);
    replace_in_block(&redirection.replacer, block);
}

void rewrite_apply(Rewrite *rewrite)
{
    if (rewrite->redirected.count > 0) {
        Redirection redirection;
        start_following(rewrite, &redirection);
        replace_in_select(&redirection.replacer, rewrite->select);
    }
    FOR_EACH (id, rewrite->redirected) {
        facts_home(rewrite->facts, id)->redirect = NULL;
    }
    rewrite->redirected.count = 0;
    rewrite->redirected_mentions = 0;
    facts_locate(rewrite->facts, &rewrite->select->block);
}

static const Expr *follow_one(void *context, const Expr *leaf)
{
    const Redirection *redirection = context;
    return leaf->id == redirection->only->id
               ? redirected_leaf(redirection->replacer.planner, redirection->only, leaf)
               : NULL;
}

Exprs exprs_redirected(Planner *planner, Exprs exprs, Redirect redirect)
{
    Redirection redirection = {.only = &redirect};
    redirection.replacer = (Replacer){
        .planner = planner, .leaf = follow_one, .context = &redirection, .mentions = mention_of(redirect.id)};
    Exprs results = CLONE(planner->job, exprs);
    FOR_EACH (expr, exprs) {
        results.items[expr_at] = replace_in_expr(&redirection.replacer, expr);
    }
    return results;
}

const Expr *block_presence(Planner *planner, const Block *block)
{
    return block->id ? expr_matched(planner, block->id) : expr_boolean(planner, true);
}

const Relation *relation_renamed(Planner *planner, const Relation *relation)
{
    Relation *renamed = relation_copy(planner, relation);
    renamed->id = planner_new_id(planner);
    return renamed;
}

bool rewrite_ignores_duplicates(const Rewrite *rewrite)
{
    const Select *select = rewrite->select;
    bool ignores =
        select->mode != SELECT_ROWS || (rewrite->reading != READ_AS_BAG && !select_is_sliced(select));
    FOR_EACH (output, select->outputs) {
        if (output && output->kind == EXPR_AGGREGATE) {
            ignores &=
                output->distinct || output->aggregate == AGGREGATE_MIN || output->aggregate == AGGREGATE_MAX;
        }
        ignores &= !output || (output->kind != EXPR_WINDOW && !output->is_volatile);
    }
    return ignores;
}

typedef struct Level {
    Facts *facts;
    const Block *block;
    size_t level;
} Level;

static void raise_level(void *context, const Expr *leaf)
{
    Level *search = context;
    const Home *home = facts_home(search->facts, leaf->id);
    const Block *optional = leaf->kind == EXPR_MATCHED ? home->optional : home->holder;
    while (optional) {
        home = facts_home(search->facts, optional->id);
        if (home->position < search->block->optionals.count &&
            search->block->optionals.items[home->position] == optional) {
            search->level = home->position + 1 > search->level ? home->position + 1 : search->level;
            return;
        }
        optional = home->holder;
    }
}

size_t condition_level(Facts *facts, const Block *block, const Expr *condition)
{
    Level search = {.facts = facts, .block = block};
    if (block->optionals.count > 0) {
        visit_expr(
            &(Visitor){
                .planner = facts->planner, .leaf = raise_level, .context = &search, .mentions = MENTIONS_ALL},
            condition);
    }
    return search.level;
}

void rewrite_enter(Rewrite *rewrite, const Block *block)
{
    job_step(rewrite->job);
    facts_enter(rewrite->facts, block);
    FOR_EACH (condition, block->conditions) {
        if (condition_level(rewrite->facts, block, condition) == 0) {
            facts_assume(rewrite->facts, condition);
        }
    }
}

static bool rewrite_block(Rewrite *rewrite, Block *block, BlockRule *rule)
{
    FactsMark mark = facts_mark(rewrite->facts);
    rewrite_enter(rewrite, block);
    bool changed = rule(rewrite, block);
    bool settled = !changed; /* else the facts may speak of what has just gone */
    for (size_t i = 0; settled && i < block->optionals.count; i++) {
        changed |= rewrite_block(rewrite, block->optionals.items[i], rule);
    }
    facts_undo(rewrite->facts, mark);
    return changed;
}

bool rewrite_blocks(Rewrite *rewrite, BlockRule *rule)
{
    return rewrite_block(rewrite, &rewrite->select->block, rule);
}

void block_insert_optionals(Job *job, Block *holder, size_t position, const Block *from)
{
    if (from->optionals.count == 0) {
        return;
    }
    Block rest = *holder;
    rest.optionals.items = position > 0 ? rest.optionals.items + position : rest.optionals.items;
    rest.optionals.count -= position;
    holder->optionals.count = holder->optionals.capacity = position; /* the next PUSH moves it */
    PUSH_ALL(job, holder->optionals, from->optionals);
    PUSH_ALL(job, holder->optionals, rest.optionals);
}

void block_absorb(Rewrite *rewrite, Block *holder, size_t position)
{
    const Block *optional = holder->optionals.items[position];
    REMOVE_AT(holder->optionals, position);
    block_insert_optionals(rewrite->job, holder, position, optional);
    PUSH_ALL(rewrite->job, holder->inputs, optional->inputs);
    PUSH_ALL(rewrite->job, holder->conditions, optional->conditions);
    rewrite_redirect(rewrite,
                     (Redirect){.id = optional->id, .guard = block_presence(rewrite->planner, holder)});
    FOR_EACH (input, optional->inputs) {
        facts_home(rewrite->facts, input->id)->holder = holder->id ? holder : NULL;
    }
    if (optional->optionals.count > 0) {
        facts_locate(rewrite->facts, holder);
    }
}
