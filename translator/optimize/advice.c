/* Advice: suppose each constraint that the optimised plan hints at, optimise again, and count what goes. */
#include "optimize/matches.h"
#include "optimize/optimize.h"

enum { MOST_SUPPOSITIONS = 48, LARGEST_ADVISED = 200 };

typedef struct Cost {
    size_t scans, left_joins, distincts;
} Cost;

typedef struct Survey {
    Facts facts;
    Cost cost;
    VECTOR(Supposition) suppositions;
    Strings declarations; /* each of them in words */
} Survey;

static void suppose(Survey *survey, Supposition supposition, const char *declaration)
{
    FOR_EACH (known, survey->declarations) {
        if (string_equal(known, declaration)) {
            return;
        }
    }
    if (survey->suppositions.count < MOST_SUPPOSITIONS) {
        PUSH(survey->facts.planner->job, survey->suppositions, supposition);
        PUSH(survey->facts.planner->job, survey->declarations, declaration);
    }
}

/* The named table that the value is a column of, if it is. */
static const Table *table_of(Survey *survey, const Expr *value)
{
    const Relation *relation =
        value->kind == EXPR_COLUMN ? facts_home(&survey->facts, value->id)->relation : NULL;
    const Table *table = relation ? relation->table : NULL;
    return table && !table->query && value->index < table->columns.count ? table : NULL;
}

static void suppose_key(Survey *survey, const Table *table, Indexes columns)
{
    Job *job = survey->facts.planner->job;
    Key key = {CLONE(job, columns)};
    suppose(survey, (Supposition){.table = table, .key = job_copy(job, &key, 1, sizeof key)},
            string_format(job, "%s unique", columns_name(job, table, columns)));
}

static void suppose_reference(Survey *survey, const Expr *child, const Expr *parent)
{
    Job *job = survey->facts.planner->job;
    const Table *table = table_of(survey, child);
    const Table *target = table_of(survey, parent);
    ForeignKey *key = NEW(job, ForeignKey);
    *key = (ForeignKey){.parent_name = target->name, .trusted = true};
    PUSH(job, key->columns, child->index);
    PUSH(job, key->parent_columns, parent->column->name);
    const char *own = columns_name(job, table, key->columns);
    if (table_is_keyed_by(target, parent->index)) {
        size_t index = parent->index;
        suppose(survey, (Supposition){.table = table, .foreign_key = key},
                string_format(job, "%s a foreign key to %s", own,
                              columns_name(job, target, (Indexes){&index, 1, 0})));
        suppose(survey, (Supposition){.not_null = child->column}, string_format(job, "%s not null", own));
    }
}

/* Each column alone, and those of one scan together. */
static void suppose_keys(Survey *survey, Exprs values)
{
    FOR_EACH (value, values) {
        const Table *table = value ? table_of(survey, value) : NULL;
        Indexes together = {0};
        for (size_t i = value_at; table && i < values.count && together.count < 2; i++) {
            const Expr *other = values.items[i];
            if (i == value_at ||
                (other && other != value && other->id == value->id && table_of(survey, other))) {
                PUSH(survey->facts.planner->job, together, other->index);
                suppose_key(survey, table, together);
            }
        }
    }
}

static void survey_select(Survey *survey, const Select *select);

static void survey_subqueries(Survey *survey, Exprs exprs)
{
    FOR_EACH (expr, exprs) {
        if (expr && expr->has_subquery && survey->cost.scans <= LARGEST_ADVISED) {
            survey_subqueries(survey, expr->args);
            if (expr->select) {
                survey_select(survey, expr->select);
            }
        }
    }
}

static void survey_block(Survey *survey, const Block *block)
{
    job_step(survey->facts.planner->job);
    Exprs equated = {0};
    FOR_EACH (condition, block->conditions) {
        const Expr *const *side = condition->args.items;
        if ((condition->kind == EXPR_EQUAL || condition->kind == EXPR_NATIVE_EQUAL) &&
            side[1]->kind != EXPR_CONSTANT) {
            PUSH_ALL(survey->facts.planner->job, equated, condition->args);
            if (table_of(survey, side[0]) && table_of(survey, side[1])) {
                suppose_reference(survey, side[0], side[1]);
                suppose_reference(survey, side[1], side[0]);
            }
        }
    }
    suppose_keys(survey, equated);
    survey_subqueries(survey, block->conditions);
    FOR_EACH (input, block->inputs) {
        survey->cost.scans += input->kind == RELATION_TABLE;
        FOR_EACH (branch, input->branches) {
            survey_select(survey, branch);
        }
    }
    FOR_EACH (optional, block->optionals) {
        survey->cost.left_joins++;
        survey_block(survey, optional);
    }
}

static void survey_select(Survey *survey, const Select *select)
{
    facts_locate(&survey->facts, &select->block);
    if (select->mode == SELECT_GROUPS && !select_has_aggregate(select)) {
        survey->cost.distincts++;
        suppose_keys(survey, select->outputs);
    }
    survey_block(survey, &select->block);
    survey_subqueries(survey, select->outputs);
}

static Survey survey_of(Planner *planner, const Select *select)
{
    Survey survey = {.facts = {.planner = planner}};
    survey_select(&survey, select);
    return survey;
}

static void add_gain(Text *gain, const char *verb, size_t before, size_t after, const char *noun)
{
    if (after < before) {
        text_add_format(gain, "%s %zu %s%s", gain->length > 0 ? " and" : verb, before - after, noun,
                        before - after > 1 ? "s" : "");
    }
}

static size_t total(Cost cost)
{
    return 2 * cost.scans + cost.left_joins + cost.distincts;
}

/* Of the keys of one table, only one that gains more than those before it is worth naming. */
static bool improves_on_earlier(const Survey *now, const size_t *totals, size_t place)
{
    Supposition supposition = now->suppositions.items[place];
    bool improves = totals[place] < total(now->cost);
    for (size_t i = 0; supposition.key && i < now->suppositions.count; i++) {
        Supposition other = now->suppositions.items[i];
        improves &= !other.key || other.table != supposition.table || totals[i] > totals[place] ||
                    (totals[i] == totals[place] && i >= place);
    }
    return improves;
}

Strings optimize_advice(Planner *planner, RuleSet rules, const Select *before, const Select *after)
{
    Job *job = planner->job;
    Survey now = survey_of(planner, after);
    Strings advice = {0};
    if (now.cost.scans > LARGEST_ADVISED) {
        return advice;
    }
    Trace quiet = {.job = job, .enabled = rules};
    Cost *costs = NEW_ARRAY(job, Cost, now.suppositions.count);
    size_t *totals = NEW_ARRAY(job, size_t, now.suppositions.count);
    size_t budget = job->arena->size + (32U << 20);
    FOR_EACH (supposition, now.suppositions) {
        bool affordable = job->arena->size < budget;
        costs[supposition_at] =
            affordable ? survey_of(planner, optimize_supposing(planner, &quiet, before, supposition)).cost
                       : now.cost;
        totals[supposition_at] = total(costs[supposition_at]);
    }
    FOR_EACH (declaration, now.declarations) {
        Cost cost = costs[declaration_at];
        Text gain = {.job = job};
        add_gain(&gain, "remove", now.cost.scans, cost.scans, "join");
        add_gain(&gain, "remove", now.cost.distincts, cost.distincts, "DISTINCT");
        if (gain.length == 0) {
            add_gain(&gain, "simplify", now.cost.left_joins, cost.left_joins, "left join");
        }
        if (improves_on_earlier(&now, totals, declaration_at)) {
            PUSH(job, advice, string_format(job, "declaring %s would %s", declaration, text_string(&gain)));
        }
    }
    return advice;
}
