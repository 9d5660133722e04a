/* Moving part of a select into a subquery, which shows the rest what it reads. */
#include "plan/walk.h"

static uint64_t stored_mentions(Exprs exprs)
{
    uint64_t mentions = 0;
    FOR_EACH (expr, exprs) {
        mentions |= expr ? expr->stored_mentions : 0;
    }
    return mentions;
}

static uint64_t stored_mentions_outside(Planner *planner, const Block *block, const Block *part)
{
    job_step(planner->job);
    uint64_t mentions = 0;
    FOR_EACH (condition, block->conditions) {
        if (condition->stored_mentions &&
            !(block->id && block_defines(part, block->id) && expr_reads_only(planner, condition, block))) {
            mentions |= condition->stored_mentions;
        }
    }
    FOR_EACH (optional, block->optionals) {
        mentions |= stored_mentions_outside(planner, optional, part);
    }
    return mentions;
}

bool select_needs_stored(Planner *planner, const Select *select, const Block *part)
{
    uint64_t mentions =
        stored_mentions(select->outputs) | stored_mentions_outside(planner, &select->block, part);
    FOR_EACH (key, select->order) {
        mentions |= key.value->stored_mentions;
    }
    return (mentions & block_mentions(part)) != 0;
}

typedef struct Extraction {
    Planner *planner;
    Select *part;
    Relation *relation;
    Map columns; /* by leaf */
} Extraction;

static const Expr *extracted_column(void *context, const Expr *leaf)
{
    Extraction *extraction = context;
    Job *job = extraction->planner->job;
    const Expr *column = map_get_address(&extraction->columns, leaf);
    if (!column && block_defines(&extraction->part->block, leaf->id)) {
        PUSH(job, extraction->part->outputs, leaf);
        PUSH(job, extraction->relation->types, leaf->type);
        column = expr_column(extraction->planner, extraction->relation, extraction->part->outputs.count - 1);
        map_put_address(job, &extraction->columns, leaf, column);
    }
    return column;
}

const Relation *select_extract(Planner *planner, Select *select, const Block *part)
{
    Select *subquery = select_new(planner);
    *subquery = (Select){.block = *part, .limited = true, .limit = EVERY_ROW};
    Extraction extraction = {
        planner, subquery, relation_copy(planner, relation_select(planner, subquery)), {0}};
    replace_in_select(&(Replacer){.planner = planner,
                                  .leaf = extracted_column,
                                  .context = &extraction,
                                  .mentions = block_mentions(part),
                                  .own_leaves = true},
                      select);
    return extraction.relation;
}
