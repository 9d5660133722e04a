#include "emit/functions/long_numbers.h"

#include "emit/functions/forms.h"
#include "emit/statement.h"

#include <string.h>

/* Taking a number for long is always safe, so the search may give up. */
enum { MOST_VISITS = 5000, DIGITS_SAFE_TO_SUM = 6 };

typedef struct Search {
    const Writer *writer;
    size_t visits;
} Search;

static bool is_exact_number(ValueType type)
{
    return type == TYPE_INTEGER || type == TYPE_DECIMAL;
}

/* Such an integer is a REAL even if it is not long, and SQLite's own text for it has an exponent. */
static bool is_past_64_bits(const char *integer)
{
    return value_compare(TYPE_INTEGER, integer, "9223372036854775807") > 0 ||
           value_compare(TYPE_INTEGER, integer, "-9223372036854775808") < 0;
}

/* Even from arguments that are not long. */
static bool call_makes_long(const Expr *call)
{
    switch (call->function) {
    case FN_PARSE:
        return true;
    case FN_CONVERT:
        return call->type == TYPE_DECIMAL && call->args.items[0]->type == TYPE_DOUBLE;
    case FN_NEGATE:
    case FN_ABS:
    case FN_CEIL:
    case FN_FLOOR:
    case FN_ROUND_HALF_UP:
    case FN_SECOND:
        return false;
    default:
        return call->type == TYPE_DECIMAL;
    }
}

static bool sum_may_be_long(const Expr *aggregate)
{
    return aggregate->type == TYPE_DECIMAL || whole_digits(aggregate->args.items[0]) > DIGITS_SAFE_TO_SUM;
}

static const Relation *relation_in_scope(const Writer *writer, size_t id)
{
    for (size_t i = writer->statement->sources.count; i-- > 0;) {
        const Relation *relation = writer->statement->sources.items[i]->relation;
        if (relation && relation->id == id) {
            return relation;
        }
    }
    return NULL;
}

static bool finds_long(Search *search, const Block *block, const Expr *value);

/* `block` is NULL for the writer's own scope. */
static bool finds_long_column(Search *search, const Block *block, const Expr *column)
{
    const Relation *relation =
        block ? find_relation(block, column->id) : relation_in_scope(search->writer, column->id);
    bool found = !relation;
    for (size_t i = 0; !found && i < relation->branches.count; i++) {
        const Select *branch = relation->branches.items[i];
        found = finds_long(search, &branch->block, branch->outputs.items[column->index]);
    }
    for (size_t i = 0; !found && i < relation->rows.count; i++) {
        found = finds_long(search, NULL, relation->rows.items[i].items[column->index]);
    }
    return found;
}

static bool finds_long(Search *search, const Block *block, const Expr *value)
{
    if (!value || !is_exact_number(value->type) || value->column) {
        return false;
    }
    if (value->kind == EXPR_CONSTANT) {
        return number_is_long(value->text) || (value->type == TYPE_INTEGER && is_past_64_bits(value->text));
    }
    job_step(search->writer->planner->job);
    if (++search->visits > MOST_VISITS || (value->kind == EXPR_CALL && call_makes_long(value))) {
        return true;
    }
    if (value->kind == EXPR_COLUMN) {
        return finds_long_column(search, block, value);
    }
    if (value->kind == EXPR_SUBQUERY) {
        return finds_long(search, &value->select->block, value->select->outputs.items[0]);
    }
    if (value->kind == EXPR_WINDOW ||
        (value->kind == EXPR_AGGREGATE && value->aggregate == AGGREGATE_COUNT)) {
        return false;
    }
    bool found = value->kind == EXPR_AGGREGATE && value->aggregate <= AGGREGATE_AVG && sum_may_be_long(value);
    FOR_EACH (arg, value->args) {
        found = found || finds_long(search, block, arg);
    }
    return found;
}

bool may_be_long(const Writer *writer, const Expr *value)
{
    return writer->dialect->has_our_functions && finds_long(&(Search){writer, 0}, NULL, value);
}

bool any_may_be_long(const Writer *writer, Exprs values)
{
    FOR_EACH (value, values) {
        if (may_be_long(writer, value)) {
            return true;
        }
    }
    return false;
}

/* A call of one of the functions that have no signature. */
static const Expr *through(Planner *planner, const char *name, const Expr *number, bool may_stray)
{
    const char *pieces[] = {string_format(planner->job, EVALUATE_PREFIX "%s(", name), ")"};
    Native *native = NEW(planner->job, Native);
    Column *result = NEW(planner->job, Column);
    native->pieces = job_copy(planner->job, pieces, COUNT_OF(pieces), sizeof *pieces);
    *result = (Column){.name = "", .type = number->type, .scale = -1, .may_stray = may_stray};
    return expr_native(planner, native, result, EXPRS(number));
}

/* A side that is not long stays bare, for its index: it is below 1/3 just if it is below 0.333333333333334.
 */
const Expr *without_long_operands(const Writer *writer, const Expr *comparison)
{
    Planner *planner = writer->planner;
    bool has_double = false;
    FOR_EACH (arg, comparison->args) {
        has_double = has_double || arg->type == TYPE_DOUBLE;
    }
    bool orders = comparison->kind == EXPR_LESS || comparison->kind == EXPR_LESS_EQUAL;
    if ((!orders && !has_double) || !any_may_be_long(writer, comparison->args)) {
        return comparison;
    }
    Expr *plain = job_copy(planner->job, comparison, 1, sizeof *comparison);
    plain->args = CLONE(planner->job, comparison->args);
    FOR_EACH (arg, comparison->args) {
        if (!may_be_long(writer, arg)) {
            continue;
        }
        if (has_double) {
            plain->args.items[arg_at] = CALL_OF(planner, FN_CONVERT, TYPE_DOUBLE, arg);
        } else if (may_be_long(writer, comparison->args.items[1 - arg_at])) {
            plain->args.items[arg_at] = through(planner, "sort_key", arg, false);
        } else {
            bool goes_up = (arg_at == 1) == (comparison->kind == EXPR_LESS);
            plain->args.items[arg_at] =
                through(planner, goes_up ? "ceil_short" : "floor_short", arg, arg->may_stray);
        }
    }
    return plain;
}

bool write_long_constant(Writer *writer, ValueType type, const char *canonical)
{
    if (!writer->dialect->has_our_functions || !is_exact_number(type)) {
        return false;
    }
    if (number_is_long(canonical)) {
        text_add_format(&writer->text, EVALUATE_PREFIX "parse('Ns', '%s')", canonical);
        return true;
    }
    if (string_ends_with(canonical, ".0") && strlen(canonical) > SQLITE_EXACT_DIGITS) { /* not to be a REAL */
        text_add_format(&writer->text, "(%.*s)", (int)strcspn(canonical, "."), canonical);
        return true;
    }
    return false;
}

bool write_long_aggregate(Writer *writer, const Expr *aggregate)
{
    if (!may_be_long(writer, aggregate)) {
        return false;
    }
    Job *job = writer->planner->job;
    const char *distinct = aggregate->distinct ? "DISTINCT " : "";
    const char *form =
        string_format(job, EVALUATE_PREFIX "sum_%s(%s@)", type_name(aggregate->type), distinct);
    if (aggregate->aggregate == AGGREGATE_AVG) {
        form = string_format(job, EVALUATE_PREFIX "divide('Nni', %s, COUNT(%s@))", form, distinct);
    } else if (aggregate->aggregate != AGGREGATE_SUM) {
        form = string_format(job, EVALUATE_PREFIX "from_sort_key(%s(" SORT_KEY_FORM "))",
                             aggregate->aggregate == AGGREGATE_MIN ? "MIN" : "MAX");
    }
    write_form(writer, form, aggregate->args.items[0]);
    return true;
}
