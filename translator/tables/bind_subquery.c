/* Queries inside expressions. They are kept flat where they can be, because on MariaDB a derived table
 * cannot see the columns of an outer query. */
#include "plan/walk.h"
#include "tables/coerce.h"

static Select *bind_inner(const Level *level, const SqlValue *holder, Demand demand)
{
    Level context = {
        .binder = level->binder, .planner = level->planner, .outer = level, .named = level->named};
    Select *select = bind_query(&context, holder->query, demand).select;
    if (demand.all_columns && select->outputs.count != 1) {
        BIND_FAIL(level, holder, STATE_SYNTAX, "this subquery must have one column, and has %zu",
                  select->outputs.count);
    }
    if (!select_is_sliced(select)) {
        select->order.count = 0;
    }
    return select;
}

const Expr *bind_exists(const Level *level, const SqlValue *exists)
{
    Select *select = bind_inner(level, exists, (Demand){.as_set = true});
    select->outputs.count = 0;
    select->order.count = 0;
    return expr_exists(level->planner, select);
}

typedef struct Totals {
    Planner *planner;
    const Relation *relation;
} Totals;

static const Expr *total_as_subquery(void *context, const Expr *leaf)
{
    const Totals *totals = context;
    if (!expr_is_column_of(leaf, totals->relation)) {
        return NULL;
    }
    Select *total = select_copy(totals->planner, relation_subquery(totals->relation));
    total->outputs = (Exprs){total->outputs.items + leaf->index, 1, 0};
    return expr_subquery(totals->planner, total);
}

/* The relation of one row of aggregates, if the select only computes something from such a one. */
static const Relation *only_totals(const Select *select)
{
    const Block *block = &select->block;
    if (block->inputs.count != 1 || block->optionals.count > 0 || block->conditions.count > 0 ||
        select_is_sliced(select)) {
        return NULL;
    }
    const Select *inner = relation_subquery(block->inputs.items[0]);
    return inner && inner->mode == SELECT_TOTAL ? block->inputs.items[0] : NULL;
}

/* Other databases fail when the subquery finds several rows. SQLite would take any one of them, and has no
 * way to raise an error but to be given a faulty argument, which it quotes. */
static const Expr *only_value(Planner *planner, const Select *select)
{
    static const char *const pieces[] = {
        "json_extract('{}', 'more than one row from a subquery used as a value')"};
    static const Native failure = {.pieces = pieces};
    const Expr *value = expr_subquery(planner, select);
    if (planner->dialect->kind != DIALECT_SQLITE || (select->limited && select->limit <= 1)) {
        return value;
    }
    Select *second_row = select_copy(planner, select);
    second_row->outputs.count = second_row->order.count = 0;
    second_row->limited = true;
    second_row->limit = 1;
    second_row->offset++;
    Column *result = NEW(planner->job, Column);
    *result = (Column){.name = "failure", .type = value->type, .type_name = "", .scale = -1};
    return expr_if(planner, expr_exists(planner, second_row),
                   expr_native(planner, &failure, result, (Exprs){0}), value);
}

const Expr *bind_scalar_query(const Level *level, const SqlValue *subquery)
{
    Select *select = bind_inner(level, subquery, (Demand){.all_columns = true});
    Totals totals = {level->planner, only_totals(select)};
    if (!totals.relation) {
        return only_value(level->planner, select);
    }
    Replacer replacer = {.planner = level->planner,
                         .leaf = total_as_subquery,
                         .context = &totals,
                         .mentions = mention_of(totals.relation->id)};
    return replace_in_expr(&replacer, select->outputs.items[0]);
}

/* x = ANY is true if a row makes the comparison true, and false if none makes it true or NULL.
 * x = ALL is the same with true and false exchanged. */
const Expr *bind_quantified(const Level *level, const SqlValue *test, bool outcome)
{
    Planner *planner = level->planner;
    Select *select = bind_inner(level, test, (Demand){.all_columns = true, .as_set = true});
    if (select_is_sliced(select)) {
        select = select_wrap(planner, select);
    }
    const Expr *candidate = select->outputs.items[0];
    const Expr *value = bind_value(level, test->operands.items[0], candidate->type);
    const Expr *deciding = coerce_compare(level, test, test->comparison, value, candidate);
    deciding = test->kind == SYNTAX_ANY ? deciding : expr_not(planner, deciding);
    bool wants_witness = (test->kind == SYNTAX_ANY) == (outcome != test->negated);
    if (!wants_witness) {
        deciding = expr_any(planner,
                            EXPRS(deciding, expr_is_null(planner, value), expr_is_null(planner, candidate)));
    }
    block_filter(planner, &select->block, deciding);
    select->outputs.count = 0;
    const Expr *found = expr_exists(planner, select);
    return wants_witness ? found : expr_not(planner, found);
}
