/* A block as FROM and WHERE: each condition goes to the first join that can hold it. */
#include "emit/statement.h"
#include "plan/walk.h"

typedef struct Conjunct {
    const Expr *condition;
    Indexes inputs; /* the positions in the block of those that it reads */
    bool is_late;   /* it has to wait for the whole block */
    bool written;
} Conjunct;

typedef struct Join {
    Writer *writer;
    const Block *block;
    bool is_optional;
    VECTOR(Conjunct) conjuncts;
    bool *joined; /* for each input */
} Join;

static Conjunct read_conjunct(const Join *join, const Expr *condition)
{
    Planner *planner = join->writer->planner;
    Conjunct conjunct = {condition, .is_late = condition->is_volatile || condition->has_subquery};
    if (conjunct.is_late || join->block->inputs.count < 2) {
        return conjunct;
    }
    Exprs leaves = expr_free_leaves(planner, condition);
    size_t known = 0;
    FOR_EACH (input, join->block->inputs) {
        size_t before = known;
        FOR_EACH (leaf, leaves) {
            known += leaf->id == input->id;
        }
        if (known > before) {
            PUSH(planner->job, conjunct.inputs, input_at);
        }
    }
    conjunct.is_late = known < leaves.count;
    return conjunct;
}

/* A filter on one table reads best in WHERE. In an optional block it goes inside the parentheses, where it
 * thins what the database may materialise. */
static bool can_join_on(const Join *join, const Conjunct *conjunct, size_t next)
{
    if (conjunct->written || conjunct->is_late || (conjunct->inputs.count < 2 && !join->is_optional)) {
        return false;
    }
    FOR_EACH (input, conjunct->inputs) {
        if (input != next && !join->joined[input]) {
            return false;
        }
    }
    return true;
}

/* The first input that a condition ties to those before it, or else the first that is left. */
static size_t choose_input(const Join *join)
{
    size_t best = SIZE_MAX;
    FOR_EACH (conjunct, join->conjuncts) {
        FOR_EACH (input, conjunct.inputs) {
            if (input < best && !join->joined[input] && conjunct.inputs.count > 1 &&
                can_join_on(join, &conjunct, input)) {
                best = input;
            }
        }
    }
    for (size_t i = 0; best == SIZE_MAX; i++) {
        best = join->joined[i] ? best : i;
    }
    return best;
}

static bool equates_key(const Expr *condition, const Relation *input)
{
    bool equates = false;
    for (size_t side = 0; input->table && condition->kind == EXPR_EQUAL && side < 2; side++) {
        const Expr *own = condition->args.items[side];
        equates |= expr_is_column_of(own, input) && table_is_keyed_by(input->table, own->index);
    }
    return equates;
}

/* SQLite computes the right side of a left join whole, and cannot tell how narrow a range is. CROSS JOIN
 * makes it start from the range and look the other table up by its key, which at worst reads the first table
 * once. */
static bool should_fix_order(const Join *join)
{
    const Block *block = join->block;
    if (join->writer->dialect->kind != DIALECT_SQLITE || !join->is_optional || block->inputs.count != 2) {
        return false;
    }
    const Relation *first = block->inputs.items[0];
    const Relation *second = block->inputs.items[1];
    bool has_range = false;
    bool looks_up = false;
    FOR_EACH (conjunct, join->conjuncts) {
        const Expr *condition = conjunct.condition;
        if (conjunct.inputs.count == 1 && equates_key(condition, second)) {
            return false;
        }
        const Expr *bounded = condition->kind == EXPR_IN ? NULL : expr_range_subject(condition);
        has_range |= bounded && bounded->id == first->id && bounded->type == TYPE_INTEGER;
        looks_up |= conjunct.inputs.count == 2 && !conjunct.is_late && equates_key(condition, second);
    }
    return has_range && looks_up;
}

static void write_next_input(Join *join)
{
    Writer *writer = join->writer;
    size_t next = choose_input(join);
    Exprs conditions = {0};
    FOR_EACH (conjunct, join->conjuncts) {
        if (can_join_on(join, &conjunct, next)) {
            PUSH(writer->planner->job, conditions, conjunct.condition);
            join->conjuncts.items[conjunct_at].written = true;
        }
    }
    join->joined[next] = true;
    write_newline(writer);
    write_sql(writer, should_fix_order(join) ? "CROSS " : "");
    write_sql(writer, conditions.count > 0 ? "JOIN " : spelling_of(writer)->cross_join);
    write_source(writer, scope_source(writer, join->block->inputs.items[next]->id));
    if (conditions.count > 0) {
        write_sql(writer, " ON ");
        write_conditions(writer, conditions);
    }
}

/* Such a condition says what the join is about, so it comes first. */
static bool pairs_columns(const Expr *condition)
{
    return (condition->kind == EXPR_EQUAL || condition->kind == EXPR_NATIVE_EQUAL) &&
           condition->args.items[0]->kind == EXPR_COLUMN && condition->args.items[1]->kind == EXPR_COLUMN;
}

static void write_left_join(Writer *writer, const Block *optional);

/* Returns the conditions that are left for the WHERE or ON clause after it. */
static Exprs write_joins(Writer *writer, const Block *block, const Source *first)
{
    Job *job = writer->planner->job;
    Join join = {writer, block, first->optional, .joined = NEW_ARRAY(job, bool, block->inputs.count + 1)};
    for (int pass = 0; pass < 2; pass++) {
        FOR_EACH (condition, block->conditions) {
            if (pairs_columns(condition) == (pass == 0)) {
                PUSH(job, join.conjuncts, read_conjunct(&join, condition));
            }
        }
    }
    write_source(writer, first);
    join.joined[0] = true;
    for (size_t i = 1; i < block->inputs.count; i++) {
        write_next_input(&join);
    }
    FOR_EACH (optional, block->optionals) {
        write_left_join(writer, optional);
    }
    Exprs rest = {0};
    FOR_EACH (conjunct, join.conjuncts) {
        if (!conjunct.written) {
            PUSH(job, rest, conjunct.condition);
        }
    }
    return rest;
}

static void write_left_join(Writer *writer, const Block *optional)
{
    check_limits(writer);
    bool bracketed = optional->inputs.count > 1 || optional->optionals.count > 0;
    write_newline(writer);
    write_sql(writer, "LEFT JOIN ");
    if (bracketed) {
        open_subquery(writer);
    }
    Exprs conditions = write_joins(writer, optional, scope_first_source(writer, optional->id));
    if (bracketed) {
        close_subquery(writer);
    }
    write_sql(writer, " ON ");
    write_conditions(writer, conditions);
}

void write_from_and_where(Writer *writer, const Block *block, Scope scope)
{
    Exprs conditions = block->conditions;
    if (block->inputs.count > 0 || block->optionals.count > 0 ||
        (conditions.count > 0 && spelling_of(writer)->needs_from)) {
        write_newline(writer);
        write_sql(writer, "FROM ");
        conditions = write_joins(writer, block, writer->statement->sources.items[scope.source_count]);
    }
    if (conditions.count > 0) {
        write_newline(writer);
        write_sql(writer, "WHERE ");
        write_conditions(writer, conditions);
    }
}
