/* Visiting and rewriting the leaves of a plan: its columns and EXPR_MATCHEDs. */
#ifndef PLAN_WALK_H
#define PLAN_WALK_H

#include "plan/plan.h"

/* Each walk goes into subqueries and derived relations, in linear time; it may meet a leaf more than once.
 * `mentions` limits it to leaves with those Expr.mentions bits. `own_leaves` says that those sought belong to
 * the select being walked, which spares the walk its derived relations. */
typedef struct Visitor {
    Planner *planner;
    void (*leaf)(void *context, const Expr *leaf);
    void *context;
    uint64_t mentions;
    bool own_leaves;
    Map seen;
} Visitor;

void visit_expr(Visitor *visitor, const Expr *expr);
void visit_block(Visitor *visitor, const Block *block);
void visit_select(Visitor *visitor, const Select *select);

/* `leaf` gives the replacement, or NULL to keep the leaf. */
typedef struct Replacer {
    Planner *planner;
    const Expr *(*leaf)(void *context, const Expr *leaf);
    void *context;
    uint64_t mentions;
    bool own_leaves;
    Map done;
} Replacer;

const Expr *replace_in_expr(Replacer *replacer, const Expr *expr);
void replace_in_block(Replacer *replacer, Block *block);
void replace_in_select(Replacer *replacer, Select *select);

/* Whether the select, apart from `part`, applies the database's own operators to columns of that which would
 * not come through a subquery as they are stored. */
bool select_needs_stored(Planner *planner, const Select *select, const Block *part);

/* A subquery for `part`, which has been taken out of the select, and which the select now reads instead. The
 * database computes it by itself. The caller gives it its place among the inputs. */
const Relation *select_extract(Planner *planner, Select *select, const Block *part);

#define MENTIONS_ALL UINT64_MAX

static inline uint64_t mention_of(size_t id)
{
    return (uint64_t)1 << (id % 64);
}

/* The leaves that it reads and does not itself define, each once. */
Exprs expr_free_leaves(Planner *planner, const Expr *expr);
Exprs relation_free_leaves(Planner *planner, const Relation *relation);

bool expr_reads(Planner *planner, const Expr *expr, size_t id);

/* The Expr.mentions bits of all that block_defines(). */
uint64_t block_mentions(const Block *block);

/* Whether it reads nothing but the block's relations, by no subquery, and gives the same each time. */
bool expr_reads_only(Planner *planner, const Expr *expr, const Block *block);

/* Whether it reads anything that the block defines. */
bool expr_reads_block(Planner *planner, const Expr *expr, const Block *block);

/* Whether it is a column that the block defines, or a template of one, and so NULL when that is padded. */
bool expr_is_null_without(const Expr *value, const Block *block);

/* Whether the id is that of the block, or of an input or optional at any depth in it. */
bool block_defines(const Block *block, size_t id);

/* Copies with new ids throughout, also from another planner's plan. Start with zeros and the planner; copy a
 * block first, and then the expressions over it. Free leaves stay as they are. */
typedef struct Cloner {
    Planner *planner;
    Map new_ids;
    Map done;
} Cloner;

Block clone_block(Cloner *cloner, const Block *block);
const Expr *clone_expr(Cloner *cloner, const Expr *expr);
Select *clone_select(Cloner *cloner, const Select *select);

#endif
