/* Derived relations that read an outer query, for backends that allow none.
 *
 * Such a relation is computed once for every value that the outer columns can have, its domain, and shows
 * that value in further columns. The subquery around it, which may read the outer query, then picks the rows
 * for the value at hand:
 *
 *   R(x)  =>  (D JOIN R(D.x)) r  WHERE r.x IS NOT DISTINCT FROM x
 */
#include "emit/statement.h"
#include "plan/walk.h"

typedef struct Domain {
    Planner *planner;
    Exprs leaves;         /* what is read of the outer query */
    const Select *values; /* each combination of them, once */
} Domain;

static const Expr *same_value(Planner *planner, const Expr *left, const Expr *right)
{
    return expr_or(planner, expr_equal(planner, left, right),
                   expr_and(planner, expr_is_null(planner, left), expr_is_null(planner, right)));
}

static void tie(Planner *planner, Block *block, Exprs left, Exprs right)
{
    for (size_t i = 0; i < left.count && i < right.count; i++) {
        block_filter(planner, block, same_value(planner, left.items[i], right.items[i]));
    }
}

static Exprs last_columns(Planner *planner, const Relation *relation, size_t count)
{
    Exprs columns = {0};
    for (size_t i = relation_width(relation) - count; i < relation_width(relation); i++) {
        PUSH(planner->job, columns, expr_column(planner, relation, i));
    }
    return columns;
}

/* Making the domain. */

static bool is_repeatable(Job *job, const Relation *relation);

static bool block_is_repeatable(Job *job, const Block *block)
{
    job_step(job);
    bool repeatable = true;
    FOR_EACH (input, block->inputs) {
        repeatable = repeatable && (input->kind == RELATION_PREVIOUS || is_repeatable(job, input));
    }
    FOR_EACH (optional, block->optionals) {
        repeatable = repeatable && block_is_repeatable(job, optional);
    }
    FOR_EACH (condition, block->conditions) {
        repeatable = repeatable && !condition->is_volatile;
    }
    return repeatable;
}

/* Whether reading it again gives the same rows. */
static bool is_repeatable(Job *job, const Relation *relation)
{
    bool repeatable = relation->kind != RELATION_PREVIOUS;
    FOR_EACH (branch, relation->branches) {
        repeatable = repeatable && block_is_repeatable(job, &branch->block);
        FOR_EACH (output, branch->outputs) {
            repeatable = repeatable && !(output && output->is_volatile);
        }
        FOR_EACH (key, branch->order) {
            repeatable = repeatable && !key.value->is_volatile;
        }
    }
    return repeatable;
}

/* The distinct values of those leaves, which are columns of one outer relation. */
static const Relation *column_values(Writer *writer, Exprs leaves)
{
    Planner *planner = writer->planner;
    const Source *source = scope_source(writer, leaves.items[0]->id);
    if (!is_repeatable(planner->job, source->relation)) {
        refuse(writer, "A subquery or path inside EXISTS that reads a random value");
    }
    Relation *copy = relation_copy(planner, source->relation);
    copy->id = planner_new_id(planner);
    Select *rows = select_new(planner);
    Select *nulls = select_new(planner);
    PUSH(planner->job, rows->block.inputs, copy);
    FOR_EACH (leaf, leaves) {
        PUSH(planner->job, rows->outputs, expr_column(planner, copy, leaf->index));
        PUSH(planner->job, nulls->outputs, expr_null(planner, leaf->type));
    }
    if (source->optional) {
        const Select *both[] = {rows, nulls};
        const Relation *either = relation_union(planner, (Selects){both, 2, 0});
        rows = select_new(planner);
        PUSH(planner->job, rows->block.inputs, either);
        rows->outputs = last_columns(planner, either, leaves.count);
    }
    rows->mode = SELECT_GROUPS;
    return relation_select(planner, rows);
}

static const Relation *both_truths(Planner *planner)
{
    Exprs rows[] = {EXPRS(expr_boolean(planner, false)), EXPRS(expr_boolean(planner, true))};
    return relation_values(planner, rows, COUNT_OF(rows));
}

static Domain domain_of(Writer *writer, Exprs leaves)
{
    Planner *planner = writer->planner;
    Select *values = select_new(planner);
    Domain domain = {planner, .values = values};
    while (leaves.count > 0) {
        Exprs siblings = {0};
        Exprs rest = {0};
        FOR_EACH (leaf, leaves) {
            Exprs *group = leaf->id == leaves.items[0]->id ? &siblings : &rest;
            PUSH(planner->job, *group, leaf);
        }
        const Relation *part =
            siblings.items[0]->kind == EXPR_MATCHED ? both_truths(planner) : column_values(writer, siblings);
        Exprs columns = last_columns(planner, part, siblings.count);
        PUSH(planner->job, values->block.inputs, part);
        PUSH_ALL(planner->job, values->outputs, columns);
        PUSH_ALL(planner->job, domain.leaves, siblings);
        leaves = rest;
    }
    return domain;
}

/* Pushing it down. `values` stand for the domain's leaves in the block at hand. */

typedef struct Substitution {
    Exprs leaves, values;
} Substitution;

static const Expr *substitute(void *context, const Expr *leaf)
{
    const Substitution *substitution = context;
    FOR_EACH (candidate, substitution->leaves) {
        if (candidate == leaf) {
            return substitution->values.items[candidate_at];
        }
    }
    return NULL;
}

static const Expr *over_values(const Domain *domain, const Expr *expr, Exprs values)
{
    Substitution substitution = {domain->leaves, values};
    Replacer replacer = {
        .planner = domain->planner, .leaf = substitute, .context = &substitution, .mentions = MENTIONS_ALL};
    return replace_in_expr(&replacer, expr);
}

static Exprs join_domain(const Domain *domain, Block *block)
{
    const Relation *relation = relation_select(domain->planner, domain->values);
    PUSH(domain->planner->job, block->inputs, relation);
    return last_columns(domain->planner, relation, domain->leaves.count);
}

static Relation *widened(const Domain *domain, const Relation *relation)
{
    Relation *wide = relation_copy(domain->planner, relation);
    wide->not_null = NULL;
    FOR_EACH (leaf, domain->leaves) {
        PUSH(domain->planner->job, wide->types, leaf->type);
    }
    return wide;
}

static const Relation *relation_over_domain(const Domain *domain, const Relation *relation);

/* Returns the values. An optional block reads those of the block around it, if nothing inside it needs its
 * own. */
static Exprs block_over_domain(const Domain *domain, Block *block, Exprs around)
{
    Planner *planner = domain->planner;
    job_step(planner->job);
    Exprs values = {0};
    Block ties = {0};
    FOR_EACH (input, block->inputs) {
        if (input->kind == RELATION_PREVIOUS || relation_free_leaves(planner, input).count > 0) {
            block->inputs.items[input_at] = relation_over_domain(domain, input);
            Exprs own = last_columns(planner, block->inputs.items[input_at], domain->leaves.count);
            tie(planner, &ties, values, own);
            values = own;
        }
    }
    if (values.count == 0 && (around.count == 0 || block->optionals.count > 0)) {
        values = join_domain(domain, block);
    }
    if (values.count > 0) {
        tie(planner, &ties, around, values);
    } else {
        values = around;
    }
    FOR_EACH (optional, block->optionals) {
        block_over_domain(domain, optional, values);
    }
    FOR_EACH (condition, block->conditions) {
        block->conditions.items[condition_at] = over_values(domain, condition, values);
    }
    PUSH_ALL(planner->job, block->conditions, ties.conditions);
    return values;
}

/* A total has a row for each value even where the block has none, so it groups a left join. */
static void total_as_groups(Planner *planner, Select *select)
{
    Block rows = select->block;
    select->block = (Block){0};
    select->mode = SELECT_GROUPS;
    const Expr *matched = block_left_join(planner, &select->block, &rows, expr_boolean(planner, true));
    FOR_EACH (output, select->outputs) {
        if (output && output->kind == EXPR_AGGREGATE) {
            const Expr *argument = output->args.count > 0 ? output->args.items[0] : expr_integer(planner, 1);
            select->outputs.items[output_at] =
                expr_aggregate(planner, output->aggregate, output->distinct,
                               expr_if(planner, matched, argument, NULL), output->text);
        }
    }
    select->order.count = 0;
}

static const Expr *window_per_value(Planner *planner, Window window, Exprs args, Exprs values)
{
    Exprs all = CLONE(planner->job, values);
    PUSH_ALL(planner->job, all, args);
    window.partition_count += values.count;
    return expr_window(planner, job_copy(planner->job, &window, 1, sizeof window), all);
}

/* LIMIT and OFFSET hold for each value, which are the last outputs, so they become a test of row numbers. */
static const Select *slice_per_value(Planner *planner, Select *select, size_t value_count)
{
    Job *job = planner->job;
    Select slice = *select;
    size_t width = select->outputs.count;
    Direction *directions = NEW_ARRAY(job, Direction, slice.order.count);
    FOR_EACH (key, slice.order) {
        PUSH(job, select->outputs, key.value);
        directions[key_at] = key.direction;
    }
    select->order.count = 0;
    select->limited = false;
    select->offset = 0;

    Select *numbered = select_wrap(planner, select);
    const Expr **columns = numbered->outputs.items;
    const Expr *number = window_per_value(planner, (Window){WINDOW_ROW_NUMBER, 0, directions},
                                          (Exprs){columns + width, slice.order.count, 0},
                                          (Exprs){columns + width - value_count, value_count, 0});
    numbered->outputs.count = width;
    PUSH(job, numbered->outputs, number);

    Select *kept = select_wrap(planner, numbered);
    number = LAST(kept->outputs);
    kept->outputs.count = width;
    int64_t first = slice.offset < INT64_MAX ? (int64_t)slice.offset : INT64_MAX;
    if (first > 0) {
        block_filter(planner, &kept->block, expr_less(planner, expr_integer(planner, first), number));
    }
    if (slice.limited && slice.limit < (uint64_t)(INT64_MAX - first)) {
        block_filter(planner, &kept->block,
                     expr_less_equal(planner, number, expr_integer(planner, first + (int64_t)slice.limit)));
    }
    return kept;
}

static const Select *select_over_domain(const Domain *domain, const Select *original)
{
    Planner *planner = domain->planner;
    Select *select = select_copy(planner, original);
    if (select->mode == SELECT_TOTAL) {
        total_as_groups(planner, select);
    }
    Exprs values = block_over_domain(domain, &select->block, (Exprs){0});
    FOR_EACH (output, select->outputs) {
        const Expr *changed = over_values(domain, output, values);
        bool is_window = changed && changed->kind == EXPR_WINDOW;
        select->outputs.items[output_at] =
            is_window ? window_per_value(planner, *changed->window, changed->args, values) : changed;
    }
    FOR_EACH (key, select->order) {
        select->order.items[key_at].value = over_values(domain, key.value, values);
    }
    PUSH_ALL(planner->job, select->outputs, values);
    return select_is_sliced(select) ? slice_per_value(planner, select, values.count) : select;
}

/* The same relation, with the domain's value after its own columns. */
static const Relation *relation_over_domain(const Domain *domain, const Relation *relation)
{
    Relation *wide = widened(domain, relation);
    FOR_EACH (branch, relation->branches) {
        wide->branches.items[branch_at] = select_over_domain(domain, branch);
    }
    return wide;
}

static void decorrelate_block(Writer *writer, Block *block)
{
    Planner *planner = writer->planner;
    job_step(planner->job);
    FOR_EACH (input, block->inputs) {
        Exprs leaves = input->branches.count > 0 ? relation_free_leaves(planner, input) : (Exprs){0};
        if (leaves.count > 0) {
            Domain domain = domain_of(writer, leaves);
            const Relation *wide = relation_over_domain(&domain, input);
            block->inputs.items[input_at] = wide;
            tie(planner, block, last_columns(planner, wide, leaves.count), domain.leaves);
        }
    }
    FOR_EACH (optional, block->optionals) {
        decorrelate_block(writer, optional);
    }
}

const Select *select_decorrelated(Writer *writer, const Select *select)
{
    Select *copy = select_copy(writer->planner, select);
    decorrelate_block(writer, &copy->block);
    return copy;
}
