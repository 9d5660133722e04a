/* What the rules work on. Each edits the one select that is being optimised, a private copy; all that it
 * reaches through relations and expressions is shared, and is replaced rather than changed. */
#ifndef OPTIMIZE_REWRITE_H
#define OPTIMIZE_REWRITE_H

#include "optimize/facts.h"
#include "plan/trace.h"
#include "plan/walk.h"

typedef struct Optimizer {
    Planner *planner;
    Job *job;
    Trace *trace;
    Facts facts;
    size_t stamp;      /* the last one given to Home.stamp */
    bool only_testing; /* a simplification whose result will be thrown away */
} Optimizer;

/* Who reads a select's rows. */
typedef enum Reading { READ_AS_BAG, READ_AS_SET, READ_FOR_EXISTENCE } Reading;

/* What stands for the leaves of a relation or an optional block that a rule took away. With nothing set,
 * columns become NULL, and the block never matched. */
struct Redirect {
    size_t id;
    const Relation *twin; /* the same columns of this relation */
    Exprs columns;        /* or these */
    const Expr *guard;    /* if not NULL: NULL unless this holds. For an optional block, whether it matched */
};

typedef struct Rewrite {
    Optimizer *optimizer;
    Planner *planner;
    Job *job;
    Facts *facts;
    Trace *trace;
    Select *select;
    Reading reading;
    Indexes redirected; /* ids whose Home.redirect is waiting to be applied */
    uint64_t redirected_mentions;
} Rewrite;

/* optimize.c */
const Select *optimize_select(Optimizer *optimizer, const Select *select, Reading reading);
Select *optimize_supposing(Planner *planner, Trace *trace, const Select *select, Supposition supposed);

/* rewrite.c. Redirects wait, so that a rule can fire many times for one pass over the select. */
void rewrite_redirect(Rewrite *rewrite, Redirect redirect);
void rewrite_redirect_to_nothing(Rewrite *rewrite, const Block *block);
void rewrite_catch_up(Rewrite *rewrite, Block *block);
void rewrite_apply(Rewrite *rewrite);

/* One redirect, at once, in just these expressions. */
Exprs exprs_redirected(Planner *planner, Exprs exprs, Redirect redirect);

/* Whether the block matched; TRUE for the select's own. */
const Expr *block_presence(Planner *planner, const Block *block);
const Relation *relation_renamed(Planner *planner, const Relation *relation);
bool rewrite_ignores_duplicates(const Rewrite *rewrite);

/* How many of the block's optionals the condition has to wait for: the place of the last that it reads. */
size_t condition_level(Facts *facts, const Block *block, const Expr *condition);

/* Assumes those of the block's conditions that read none of its optionals. */
void rewrite_enter(Rewrite *rewrite, const Block *block);

/* Calls the rule on each block, outermost first, having entered it. */
typedef bool BlockRule(Rewrite *rewrite, Block *block);
bool rewrite_blocks(Rewrite *rewrite, BlockRule *rule);

/* Makes the optional block part of its holder: a left join becomes an inner join. */
void block_absorb(Rewrite *rewrite, Block *holder, size_t position);
void block_insert_optionals(Job *job, Block *holder, size_t position, const Block *from);

/* simplify.c: an expression with the same value, or for a condition the same truth, given the facts. */
const Expr *simplify_value(Optimizer *optimizer, const Expr *value);
const Expr *simplify_condition(Optimizer *optimizer, const Expr *condition);
const Expr *test_conditions(Optimizer *optimizer, Exprs conditions);

/* tidy.c: simplifies a block's conditions by each other, and leaves them assumed. */
void tidy_block(Rewrite *rewrite, Block *block);
void tidy_select(Rewrite *rewrite);

/* usage.c: notes in each Home the leaves that the select reads, dropping unused left joins on the way. */
bool find_usage(Rewrite *rewrite);
Exprs leaves_read(Rewrite *rewrite, size_t id);

/* The rules, a file each. They say whether they changed anything. */
bool merge_subqueries(Rewrite *rewrite);
bool merge_union_branches(Rewrite *rewrite);
bool prune_subqueries(Rewrite *rewrite);
bool push_filters(Rewrite *rewrite);
bool push_limit(Rewrite *rewrite);
bool lift_templates(Rewrite *rewrite);
bool eliminate_self_joins(Rewrite *rewrite);
bool eliminate_foreign_key_joins(Rewrite *rewrite);
bool eliminate_distinct(Rewrite *rewrite);
bool improve_left_joins(Rewrite *rewrite);
bool decompose_to_joins(Rewrite *rewrite);
bool decompose_to_anti_joins(Rewrite *rewrite);
bool decompose_to_union(Rewrite *rewrite);
bool rank_preferences(Rewrite *rewrite);
bool transfer_ranges(Rewrite *rewrite);
bool transfer_selections(Rewrite *rewrite);

/* filter_push_down.c: whether a test of that output can be made on the select's block instead. */
bool select_passes_through(const Select *select, size_t index);

/* range_transfer.c: a test that has an expr_range_subject(), as a test of `to` instead. */
const Expr *range_moved(Planner *planner, const Expr *test, const Expr *to);

/* Whether the select's left side has a row for most values that lie in the ranges on these columns, so that
 * reading all that matches those values costs no more than looking each up. */
bool only_ranges_narrow(Rewrite *rewrite, Exprs columns);

#endif
