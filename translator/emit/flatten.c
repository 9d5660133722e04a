/* The shape of a select's joins, where SQL or the backend has a say in it. */
#include "emit/statement.h"
#include "plan/walk.h"

static bool any_reads(Planner *planner, Exprs conditions, const Block *block)
{
    FOR_EACH (condition, conditions) {
        if (expr_reads_block(planner, condition, block)) {
            return true;
        }
    }
    return false;
}

/*   L LEFT JOIN (A LEFT JOIN B ON b) ON a  =>  L LEFT JOIN A ON a LEFT JOIN B ON b
 *
 * if `a` does not read B, and `b` cannot hold where A is all NULL. SQLite would materialise the first. */
static bool can_unnest(Planner *planner, const Block *optional)
{
    Block before = *optional;
    FOR_EACH (nested, optional->optionals) {
        before.optionals.count = nested_at;
        bool is_tied = false;
        FOR_EACH (condition, nested->conditions) {
            is_tied = is_tied || required_column(condition, &before);
        }
        if (!is_tied || any_reads(planner, optional->conditions, nested)) {
            return false;
        }
    }
    return true;
}

static void unnest_optionals(Planner *planner, Block *block)
{
    job_step(planner->job);
    Block flat = {0};
    FOR_EACH (optional, block->optionals) {
        unnest_optionals(planner, optional);
        PUSH(planner->job, flat.optionals, optional);
        if (can_unnest(planner, optional)) {
            PUSH_ALL(planner->job, flat.optionals, optional->optionals);
            optional->optionals.count = 0;
        }
    }
    block->optionals = flat.optionals;
}

static bool nests_optionals(const Block *block)
{
    FOR_EACH (optional, block->optionals) {
        if (optional->optionals.count > 0) {
            return true;
        }
    }
    return false;
}

static size_t count_tables(Job *job, const Block *block);

/* How many tables the relation brings to a join, if the database merges it. */
static size_t count_merged(Job *job, const Relation *relation)
{
    size_t most = 1;
    FOR_EACH (branch, relation->branches) {
        bool merges =
            relation->kind == RELATION_UNION && branch->mode == SELECT_ROWS && !select_is_sliced(branch);
        size_t count = merges ? count_tables(job, &branch->block) : 1;
        most = count > most ? count : most;
    }
    return most;
}

static size_t count_tables(Job *job, const Block *block)
{
    job_step(job);
    size_t count = block->inputs.count == 0;
    FOR_EACH (input, block->inputs) {
        count += count_merged(job, input);
    }
    FOR_EACH (optional, block->optionals) {
        count += count_tables(job, optional);
    }
    return count;
}

/* Takes as many of the first inputs and optionals as one join can hold, and the conditions on them alone. */
static Block take_first_tables(Planner *planner, Block *block, size_t most)
{
    Job *job = planner->job;
    Block part = {0};
    size_t count = block->inputs.count == 0;
    while (block->inputs.count > 0 &&
           (count == 0 || count + count_merged(job, block->inputs.items[0]) <= most)) {
        count += count_merged(job, block->inputs.items[0]);
        PUSH(job, part.inputs, block->inputs.items[0]);
        REMOVE_AT(block->inputs, 0);
    }
    while (block->inputs.count == 0 && block->optionals.count > 0 &&
           count + count_tables(job, block->optionals.items[0]) <= most) {
        count += count_tables(job, block->optionals.items[0]);
        PUSH(job, part.optionals, block->optionals.items[0]);
        REMOVE_AT(block->optionals, 0);
    }
    Exprs rest = {0};
    FOR_EACH (condition, block->conditions) {
        if (expr_reads_block(planner, condition, block)) {
            PUSH(job, rest, condition);
        } else {
            PUSH(job, part.conditions, condition);
        }
    }
    block->conditions = rest;
    return part;
}

static void split_join(Writer *writer, Select *select, size_t most)
{
    Planner *planner = writer->planner;
    Block part = take_first_tables(planner, &select->block, most);
    if (count_tables(planner->job, &part) < 2 && count_tables(planner->job, &select->block) >= most) {
        job_fail(planner->job, STATE_LIMIT,
                 "the query needs more than the %zu tables in a join that %s allows", most,
                 writer->dialect->product);
    }
    if (select_needs_stored(planner, select, &part)) {
        refuse(writer, "A mapping's own SQL across a join of that many tables");
    }
    Relations inputs = {0};
    PUSH(planner->job, inputs, select_extract(planner, select, &part));
    PUSH_ALL(planner->job, inputs, select->block.inputs);
    select->block.inputs = inputs;
}

/* SQL gives an aggregate of outer columns alone to the outer query. */
static bool aggregates_outer_columns(Planner *planner, const Select *select)
{
    FOR_EACH (output, select->outputs) {
        if (output && output->kind == EXPR_AGGREGATE && output->mentions != 0 &&
            !expr_reads_block(planner, output, &select->block)) {
            return true;
        }
    }
    return false;
}

static bool reads_beyond(Planner *planner, const Expr *value, const Block *block)
{
    Exprs leaves = expr_free_leaves(planner, value);
    FOR_EACH (leaf, leaves) {
        if (!block_defines(block, leaf->id)) {
            return true;
        }
    }
    return false;
}

static bool has_outer_key(Planner *planner, const Select *select)
{
    bool found = false;
    FOR_EACH (key, select->order) {
        found = found || reads_beyond(planner, key.value, &select->block);
    }
    FOR_EACH (output, select->outputs) {
        found = found || (select->mode == SELECT_GROUPS && output && output->kind != EXPR_AGGREGATE &&
                          reads_beyond(planner, output, &select->block));
    }
    return found;
}

static bool misplaces_outer_columns(const Writer *writer, const Select *select)
{
    return writer->statement->sees_outer_query &&
           ((select->mode != SELECT_ROWS && aggregates_outer_columns(writer->planner, select)) ||
            (spelling_of(writer)->isolates_keys && has_outer_key(writer->planner, select)));
}

static const Expr *over_column(Planner *planner, const Expr *output, const Relation *rows, size_t index)
{
    if (!output || (output->kind == EXPR_AGGREGATE && output->args.count == 0)) {
        return output;
    }
    const Expr *column = expr_column(planner, rows, index);
    return output->kind == EXPR_AGGREGATE ? expr_rebuild(planner, output, EXPRS(column)) : column;
}

/* Computes the outputs, the sort keys and the aggregates' arguments in a subquery. */
static const Select *over_computed_rows(Planner *planner, const Select *select)
{
    Exprs values = CLONE(planner->job, select->outputs);
    FOR_EACH (key, select->order) {
        if (!exprs_contain(values, key.value)) {
            PUSH(planner->job, values, key.value);
        }
    }
    Select *rows = select_new(planner);
    rows->block = select->block;
    FOR_EACH (value, values) {
        bool is_aggregate = value && value->kind == EXPR_AGGREGATE;
        const Expr *argument = is_aggregate && value->args.count > 0 ? value->args.items[0] : NULL;
        PUSH(planner->job, rows->outputs, is_aggregate ? argument : value);
    }
    const Relation *relation = relation_select(planner, rows);
    Select *outer = select_copy(planner, select);
    outer->block = (Block){0};
    PUSH(planner->job, outer->block.inputs, relation);
    FOR_EACH (value, values) {
        const Expr *read = over_column(planner, value, relation, value_at);
        if (value_at < select->outputs.count) {
            outer->outputs.items[value_at] = read;
        }
        FOR_EACH (key, select->order) {
            if (key.value == value) {
                outer->order.items[key_at].value = read;
            }
        }
    }
    return outer;
}

const Select *select_flattened(Writer *writer, const Select *select)
{
    Planner *planner = writer->planner;
    size_t most = spelling_of(writer)->most_tables;
    if (misplaces_outer_columns(writer, select)) {
        return over_computed_rows(planner, select);
    }
    if (!nests_optionals(&select->block) &&
        (most == 0 || count_tables(planner->job, &select->block) <= most)) {
        return select;
    }
    Select *flat = select_copy(planner, select);
    unnest_optionals(planner, &flat->block);
    while (most > 0 && count_tables(planner->job, &flat->block) > most) {
        split_join(writer, flat, most);
    }
    return flat;
}
