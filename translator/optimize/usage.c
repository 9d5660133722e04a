/* Which leaves a select reads; and unused left join elimination (the paper's rule 17):
 *
 *   L LEFT JOIN R  =>  L
 *
 * if nothing reads R, and each row of L has at most one match or duplicates do not matter.
 */
#include "optimize/matches.h"

static void forget_block(Facts *facts, const Block *block)
{
    FOR_EACH (input, block->inputs) {
        facts_home(facts, input->id)->leaves_read.count = 0;
    }
    FOR_EACH (optional, block->optionals) {
        facts_home(facts, optional->id)->leaves_read.count = 0;
        forget_block(facts, optional);
    }
}

typedef struct Usage {
    Rewrite *rewrite;
    Visitor visitor;
    bool changed;
} Usage;

static void note_leaf(void *context, const Expr *leaf)
{
    Usage *usage = context;
    Home *home = facts_home(usage->rewrite->facts, leaf->id);
    if (!exprs_contain(home->leaves_read, leaf)) {
        PUSH(usage->rewrite->job, home->leaves_read, leaf);
    }
}

Exprs leaves_read(Rewrite *rewrite, size_t id)
{
    return facts_home(rewrite->facts, id)->leaves_read;
}

static bool is_read(Rewrite *rewrite, const Block *block)
{
    bool read = leaves_read(rewrite, block->id).count > 0;
    FOR_EACH (input, block->inputs) {
        read = read || leaves_read(rewrite, input->id).count > 0;
    }
    FOR_EACH (optional, block->optionals) {
        read = read || is_read(rewrite, optional);
    }
    return read;
}

static bool is_unused(Rewrite *rewrite, const Block *optional)
{
    if (!trace_allows(rewrite->trace, RULE_UNUSED_LEFT_JOIN_ELIMINATION) || is_read(rewrite, optional)) {
        return false;
    }
    const char *reason = NULL;
    FactsMark mark = facts_mark(rewrite->facts);
    facts_assume(rewrite->facts, expr_matched(rewrite->planner, optional->id));
    bool unused = block_is_determined(rewrite, optional, (Exprs){0}, &reason);
    facts_undo(rewrite->facts, mark);
    if (!unused && rewrite_ignores_duplicates(rewrite)) {
        unused = true;
        reason = "duplicates do not matter here";
    }
    if (unused) {
        trace_note(rewrite->trace, RULE_UNUSED_LEFT_JOIN_ELIMINATION, "nothing reads it, and %s", reason);
    }
    return unused;
}

/* Backwards, since an optional block is read only by what comes after it. */
static void read_block(Usage *usage, Block *block)
{
    job_step(usage->rewrite->job);
    FOR_EACH (condition, block->conditions) {
        visit_expr(&usage->visitor, condition);
    }
    for (size_t i = block->optionals.count; i-- > 0;) {
        if (is_unused(usage->rewrite, block->optionals.items[i])) {
            REMOVE_AT(block->optionals, i);
            usage->changed = true;
        } else {
            read_block(usage, block->optionals.items[i]);
        }
    }
}

bool find_usage(Rewrite *rewrite)
{
    Select *select = rewrite->select;
    Usage usage = {.rewrite = rewrite};
    usage.visitor = (Visitor){
        .planner = rewrite->planner, .leaf = note_leaf, .context = &usage, .mentions = MENTIONS_ALL};
    forget_block(rewrite->facts, &select->block);
    FOR_EACH (output, select->outputs) {
        visit_expr(&usage.visitor, output);
    }
    FOR_EACH (key, select->order) {
        visit_expr(&usage.visitor, key.value);
    }
    read_block(&usage, &select->block);
    return usage.changed;
}
