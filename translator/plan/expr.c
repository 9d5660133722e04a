/* Leaves, calls, and what holds of every kind of expression. */
#include "plan/intern.h"
#include "plan/plan.h"

#include <inttypes.h>
#include <string.h>

Planner *planner_new(Job *job, const Dialect *dialect)
{
    Planner *planner = NEW(job, Planner);
    planner->job = job;
    planner->dialect = dialect;
    planner->truths[false] = expr_constant(planner, TYPE_BOOLEAN, "false");
    planner->truths[true] = expr_constant(planner, TYPE_BOOLEAN, "true");
    return planner;
}

const Expr *expr_null(Planner *planner, ValueType type)
{
    return expr_node(planner, EXPR_NULL, type, (Exprs){0});
}

const Expr *expr_constant(Planner *planner, ValueType type, const char *canonical)
{
    return expr_intern(planner, &(Expr){.kind = EXPR_CONSTANT, .type = type, .text = canonical});
}

const Expr *expr_text(Planner *planner, const char *text)
{
    return expr_constant(planner, TYPE_TEXT, text);
}

const Expr *expr_integer(Planner *planner, int64_t value)
{
    return expr_constant(planner, TYPE_INTEGER, string_format(planner->job, "%" PRId64, value));
}

const Expr *expr_boolean(Planner *planner, bool value)
{
    return planner->truths[value];
}

/* What a MIN, MAX or SUM of a bounded column is like; else NULL. A sum of small integers is taken to fit. */
static const Column *aggregate_bound(const Expr *aggregate, Column *room)
{
    enum { INTEGER_DIGITS = 19, USUAL_SUM_DIGITS = 38, CARRIED_DIGITS = 10 };
    const Column *column = aggregate->args.count > 0 ? aggregate->args.items[0]->column : NULL;
    if (aggregate->aggregate == AGGREGATE_MIN || aggregate->aggregate == AGGREGATE_MAX) {
        return column;
    }
    if (aggregate->aggregate != AGGREGATE_SUM || !column || column->size == 0 ||
        (aggregate->type != TYPE_DECIMAL && column->size <= INTEGER_DIGITS)) {
        return NULL;
    }
    size_t size = column->size + CARRIED_DIGITS;
    *room = (Column){.size = size > USUAL_SUM_DIGITS ? size : USUAL_SUM_DIGITS, .scale = column->scale};
    return room;
}

/* Makes room in `bound` for whatever the value can be; false if nothing bounds that. */
static bool widen(Column *bound, const Expr *value)
{
    if (value->kind == EXPR_CASE || value->kind == EXPR_COALESCE) {
        bool bounded = value->weight < 1000;
        for (size_t i = 0; bounded && i < value->args.count; i++) {
            bool is_condition = value->kind == EXPR_CASE && i % 2 == 0 && i + 1 < value->args.count;
            bounded = is_condition || widen(bound, value->args.items[i]);
        }
        return bounded;
    }
    if (value->kind == EXPR_CONSTANT && value->type == TYPE_TEXT) {
        size_t length = strlen(value->text);
        bound->size = length > bound->size ? length : bound->size;
        return true;
    }
    Column summary;
    const Column *column = value->kind == EXPR_AGGREGATE ? aggregate_bound(value, &summary) : value->column;
    if (!column || column->size == 0 ||
        (bound->size > 0 && value->type != TYPE_TEXT && column->scale != bound->scale)) {
        return value->kind == EXPR_NULL;
    }
    bound->size = column->size > bound->size ? column->size : bound->size;
    bound->scale = column->scale;
    return true;
}

/* Carries sizes through a subquery, so that results can report them. */
static const Column *derived_column(Planner *planner, const Relation *relation, size_t index)
{
    Column bound = {.name = "", .type = relation->types.items[index], .scale = -1};
    bool bounded = relation->kind == RELATION_UNION;
    FOR_EACH (branch, relation->branches) {
        bounded = bounded && branch->outputs.items[index] && widen(&bound, branch->outputs.items[index]);
    }
    return bounded && bound.size > 0 ? job_copy(planner->job, &bound, 1, sizeof bound) : NULL;
}

const Expr *expr_column(Planner *planner, const Relation *relation, size_t index)
{
    Expr model = {.kind = EXPR_COLUMN, .id = relation->id, .index = index};
    if (relation->kind == RELATION_TABLE) {
        model.column = table_column(relation->table, index);
        model.type = model.column->type;
        return expr_intern(planner, &model);
    }
    model.type = relation->types.items[index];
    const Expr *known = expr_known(planner, &model); /* which spares a look at every branch */
    if (known) {
        return known;
    }
    model.column = derived_column(planner, relation, index);
    FOR_EACH (branch, relation->branches) {
        model.may_stray |= branch->outputs.items[index] && branch->outputs.items[index]->may_stray;
    }
    return expr_intern(planner, &model);
}

const Expr *expr_matched(Planner *planner, size_t optional_id)
{
    return expr_intern(planner, &(Expr){.kind = EXPR_MATCHED, .type = TYPE_BOOLEAN, .id = optional_id});
}

static bool is_null_by_argument(const Expr *expr)
{
    FOR_EACH (arg, expr->args) {
        if (arg->kind == EXPR_NULL) {
            return expr_is_strict(expr);
        }
    }
    return false;
}

const Expr *expr_call(Planner *planner, Function function, ValueType type, Exprs args)
{
    Expr model = {.kind = EXPR_CALL, .type = type, .function = function, .args = args};
    if (is_null_by_argument(&model)) {
        return expr_null(planner, type);
    }
    const Expr *call = expr_intern(planner, &model);
    const Expr *folded = function_fold(planner, call);
    return folded ? folded : call;
}

const Expr *expr_native(Planner *planner, const Native *native, const Column *result, Exprs args)
{
    ValueType type = result ? result->type : TYPE_BOOLEAN;
    Expr model = {.kind = EXPR_NATIVE, .type = type, .native = native, .column = result, .args = args};
    return is_null_by_argument(&model) ? expr_null(planner, type) : expr_intern(planner, &model);
}

static ValueType aggregate_type(Aggregate aggregate, const Expr *argument)
{
    if (!argument || aggregate == AGGREGATE_COUNT) {
        return TYPE_INTEGER;
    }
    if (aggregate == AGGREGATE_AVG && argument->type == TYPE_INTEGER) {
        return TYPE_DECIMAL;
    }
    return aggregate == AGGREGATE_CONCAT ? TYPE_TEXT : argument->type;
}

const Expr *expr_aggregate(Planner *planner, Aggregate aggregate, bool distinct, const Expr *argument,
                           const char *separator)
{
    while (aggregate == AGGREGATE_COUNT && argument && argument->kind == EXPR_TEMPLATE &&
           argument->args.count == 1 && !argument->template->has_two_spellings) {
        argument = argument->args.items[0];
    }
    return expr_intern(planner, &(Expr){.kind = EXPR_AGGREGATE,
                                        .type = aggregate_type(aggregate, argument),
                                        .aggregate = aggregate,
                                        .distinct = distinct,
                                        .text = separator,
                                        .args = {&argument, argument != NULL, 0}});
}

const Expr *expr_window(Planner *planner, const Window *window, Exprs args)
{
    return expr_intern(planner,
                       &(Expr){.kind = EXPR_WINDOW, .type = TYPE_INTEGER, .window = window, .args = args});
}

const Expr *expr_exists(Planner *planner, const Select *select)
{
    const Block *block = &select->block;
    if (select->mode != SELECT_TOTAL && block_is_empty(block)) {
        return expr_boolean(planner, false);
    }
    if (select->mode != SELECT_TOTAL && !select_is_sliced(select) && block->inputs.count == 0 &&
        block->optionals.count == 0) {
        return expr_is_true(planner, expr_all(planner, block->conditions));
    }
    return expr_intern(planner, &(Expr){.kind = EXPR_EXISTS, .type = TYPE_BOOLEAN, .select = select});
}

const Expr *expr_subquery(Planner *planner, const Select *select)
{
    ValueType type = select->outputs.items[0]->type;
    return expr_intern(planner, &(Expr){.kind = EXPR_SUBQUERY, .type = type, .select = select});
}

const Expr *expr_rebuild(Planner *planner, const Expr *expr, Exprs args)
{
    const Expr *const *arg = args.items;
    switch (expr->kind) {
    case EXPR_AND:
        return expr_all(planner, args);
    case EXPR_OR:
        return expr_any(planner, args);
    case EXPR_NOT:
        return expr_not(planner, arg[0]);
    case EXPR_IS_NULL:
        return expr_is_null(planner, arg[0]);
    case EXPR_IS_TRUE:
        return expr_is_true(planner, arg[0]);
    case EXPR_EQUAL:
        return expr_equal(planner, arg[0], arg[1]);
    case EXPR_LESS:
        return expr_less(planner, arg[0], arg[1]);
    case EXPR_LESS_EQUAL:
        return expr_less_equal(planner, arg[0], arg[1]);
    case EXPR_IN:
        return expr_in(planner, arg[0], (Exprs){args.items + 1, args.count - 1, 0});
    case EXPR_CASE:
        return expr_case(planner, args);
    case EXPR_COALESCE:
        return expr_coalesce(planner, args);
    case EXPR_TEMPLATE:
        return expr_fill(planner, expr->template, args);
    case EXPR_CALL:
        return expr_call(planner, expr->function, expr->type, args);
    case EXPR_NATIVE:
        return expr_native(planner, expr->native, expr->column, args);
    case EXPR_NATIVE_EQUAL:
        return expr_native_equal(planner, arg[0], arg[1]);
    case EXPR_AGGREGATE:
        return expr_aggregate(planner, expr->aggregate, expr->distinct, args.count ? arg[0] : NULL,
                              expr->text);
    case EXPR_WINDOW:
        return expr_window(planner, expr->window, args);
    default:
        return expr_intern(planner, expr);
    }
}

bool expr_is_constant_true(const Expr *expr)
{
    return expr->kind == EXPR_CONSTANT && expr->type == TYPE_BOOLEAN && expr->text[0] == 't';
}

bool expr_is_never_true(const Expr *expr)
{
    return expr->kind == EXPR_NULL || (expr->kind == EXPR_CONSTANT && !expr_is_constant_true(expr));
}

bool expr_is_column_of(const Expr *value, const Relation *relation)
{
    return value && value->kind == EXPR_COLUMN && value->id == relation->id;
}

bool exprs_contain(Exprs exprs, const Expr *wanted)
{
    FOR_EACH (expr, exprs) {
        if (expr == wanted) {
            return true;
        }
    }
    return false;
}

bool expr_is_strict(const Expr *expr)
{
    switch (expr->kind) {
    case EXPR_NOT:
    case EXPR_EQUAL:
    case EXPR_LESS:
    case EXPR_LESS_EQUAL:
    case EXPR_IN:
    case EXPR_TEMPLATE:
    case EXPR_NATIVE_EQUAL:
        return true;
    case EXPR_CALL:
        return function_traits(expr->function)->strict;
    case EXPR_NATIVE:
        return expr->native->strict;
    default:
        return false;
    }
}

bool expr_is_total(const Expr *expr)
{
    switch (expr->kind) {
    case EXPR_NULL:
    case EXPR_COLUMN:
    case EXPR_NATIVE:
    case EXPR_SUBQUERY:
        return false;
    case EXPR_CALL:
        return function_traits(expr->function)->total && !expr->null_on_stray;
    case EXPR_AGGREGATE:
        return expr->aggregate == AGGREGATE_COUNT;
    default:
        return !expr->null_on_stray;
    }
}
