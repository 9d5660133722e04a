/* MIN, MAX and SAMPLE, which give one of the group's own terms.
 *
 * SQL's MIN gives a value, not the row that has it. So each shape puts up its own least term as a candidate,
 * and the candidates are then compared.
 */
#include "unfold/operators/aggregation.h"
#include "unfold/operators/order.h"

/* Sorts before all but itself, so text still sorts as it did with this and more after it. */
#define SEPARATOR "\x01"

typedef struct Candidate {
    Variant term; /* its guard is never NULL */
    Family leader;
    const Expr *order; /* among those of one leader; a null pointer for an ill-typed literal */
} Candidate;

typedef struct Contest {
    Grouping *grouping;
    Planner *planner;
    Operator op;
    VECTOR(Candidate) candidates;
} Contest;

static const Expr *extreme_of(Contest *contest, const Expr *guard, const Expr *value)
{
    Aggregate aggregate = contest->op == OP_MAX ? AGGREGATE_MAX : AGGREGATE_MIN;
    return grouping_add(contest->grouping, aggregate, false, guarded(contest->planner, guard, value), NULL);
}

/* The payload of a row that has the extreme key. */
static const Expr *payload_of(Contest *contest, const Expr *guard, const Expr *key, const Expr *payload)
{
    Planner *planner = contest->planner;
    const Expr *both = extreme_of(
        contest, guard, CALL_OF(planner, FN_CONCAT, TYPE_TEXT, key, expr_text(planner, SEPARATOR), payload));
    const Expr *length = CALL_OF(planner, FN_LENGTH, TYPE_INTEGER, extreme_of(contest, guard, key));
    return CALL_OF(planner, FN_SUBSTRING, TYPE_TEXT, both,
                   CALL_OF(planner, FN_ADD, TYPE_INTEGER, length, expr_integer(planner, 2)));
}

/* Numbers do not sort as text. Those that are not spelt canonically are listed as " 1=01 1.5=1.50", and the
 * extreme is looked up there. */
static const Expr *spelling_of(Contest *contest, const Variant *variant, const Expr *value,
                               const Expr *extreme)
{
    Planner *planner = contest->planner;
    const Expr *space = expr_text(planner, " ");
    const Expr *equals = expr_text(planner, "=");
    const Expr *canonical = expr_to_text(planner, value);
    const Expr *is_odd = expr_not(planner, expr_equal(planner, canonical, variant->value));
    const Expr *entry =
        expr_if(planner, expr_and(planner, variant->guard, is_odd),
                CALL_OF(planner, FN_CONCAT, TYPE_TEXT, canonical, equals, variant->value), NULL);
    const Expr *list = CALL_OF(planner, FN_CONCAT, TYPE_TEXT, space,
                               grouping_add(contest->grouping, AGGREGATE_CONCAT, false, entry, " "), space);
    const Expr *wanted = expr_to_text(planner, extreme);
    const Expr *at = CALL_OF(planner, FN_POSITION, TYPE_INTEGER, list,
                             CALL_OF(planner, FN_CONCAT, TYPE_TEXT, space, wanted, equals));
    const Expr *rest =
        CALL_OF(planner, FN_AFTER, TYPE_TEXT, CALL_OF(planner, FN_SUBSTRING, TYPE_TEXT, list, at), equals);
    return expr_if(planner, expr_less(planner, expr_integer(planner, 0), at),
                   CALL_OF(planner, FN_BEFORE, TYPE_TEXT, rest, space), wanted);
}

static void add_candidate(Contest *contest, Variant term, const Expr *witness, const Expr *order)
{
    term.guard = expr_is_not_null(contest->planner, witness);
    PUSH(contest->planner->job, contest->candidates,
         (Candidate){term, order_leader(family_of(&term)), order});
}

/* For a term that sorts as its stored value does. */
static void enter_plain(Contest *contest, Variant variant)
{
    Planner *planner = contest->planner;
    Variant term = variant;
    const Template *template = variant.value->template;
    if (contest->op == OP_SAMPLE && template && template->slot_count == 1 && !variant.language) {
        term.value = expr_fill(planner, template,
                               EXPRS(extreme_of(contest, variant.guard, variant.value->args.items[0])));
    } else {
        term.value = extreme_of(contest, variant.guard, variant.value);
    }
    if (variant.language && variant.language->kind != EXPR_CONSTANT) {
        term.language = payload_of(contest, variant.guard, variant.value, variant.language);
    }
    const Expr *order = term.value->type == TYPE_BINARY ? variant_text(planner, &term) : term.value;
    bool is_float = family_of(&term) == FAMILY_FLOAT && order->type == TYPE_DOUBLE;
    add_candidate(contest, term, term.value, is_float ? single_value(planner, order) : order);
}

/* For a value that is stored as text. */
static void enter_parsed(Contest *contest, Variant variant, Operand operand)
{
    Planner *planner = contest->planner;
    Family family = family_of(&variant);
    Variant term = variant;
    term.value = extreme_of(contest, expr_and(planner, variant.guard, expr_is_null(planner, operand.value)),
                            variant.value);
    add_candidate(contest, term, term.value, NULL);

    const Expr *value = order_value(planner, family, operand);
    const Expr *extreme = extreme_of(contest, variant.guard, value);
    term.value = type_is_numeric(value->type)
                     ? spelling_of(contest, &variant, value, extreme)
                     : payload_of(contest, variant.guard, expr_to_text(planner, value), variant.value);
    add_candidate(contest, term, extreme, extreme);
}

/* Values of one leader in one type. */
static const Expr *comparable(Planner *planner, const Candidate *candidate, const Candidate *other)
{
    const Expr *order = candidate->order;
    if (order->type == other->order->type || type_is_numeric(order->type)) {
        return order;
    }
    return moment_in_utc(planner, (Operand){.value = order, .detail = expr_text(planner, "")});
}

/* Whether the first sorts no later than the second, given that both are there. */
static const Expr *precedes(Planner *planner, const Candidate *first, const Candidate *second)
{
    if (first->leader != second->leader) {
        return expr_boolean(planner, first->leader < second->leader);
    }
    if (!first->order || !second->order) {
        return expr_boolean(planner, !first->order);
    }
    return expr_less_equal(planner, comparable(planner, first, second), comparable(planner, second, first));
}

/* A tie goes to the earlier candidate. */
static const Expr *beats(const Contest *contest, size_t mine, size_t theirs)
{
    Planner *planner = contest->planner;
    const Candidate *earlier = &contest->candidates.items[mine < theirs ? mine : theirs];
    const Candidate *later = &contest->candidates.items[mine < theirs ? theirs : mine];
    const Expr *earlier_wins = expr_boolean(planner, true);
    if (contest->op != OP_SAMPLE) {
        earlier_wins =
            contest->op == OP_MIN ? precedes(planner, earlier, later) : precedes(planner, later, earlier);
    }
    return mine < theirs ? earlier_wins : expr_not(planner, earlier_wins);
}

/* One variant for each kind, datatype and type of value, whatever their templates. */
static Binding without_templates(Planner *planner, Binding operand)
{
    Map groups = {0};
    VECTOR(Binding *) list = {0};
    FOR_EACH (variant, operand.variants) {
        const char *key = string_format(planner->job, "%d %d %s", variant.kind, variant.value->type,
                                        variant.datatype ? variant.datatype : "");
        if (!map_get(&groups, key)) {
            PUSH(planner->job, list, NEW(planner->job, Binding));
            map_put(planner->job, &groups, key, LAST(list));
        }
        Binding *group = map_get(&groups, key);
        PUSH(planner->job, group->variants, variant);
    }
    Binding fewer = {.certain = operand.certain};
    FOR_EACH (group, list) {
        Variant variant = binding_merged_variant(planner, *group);
        variant.guard = operand.certain && list.count == 1 ? expr_boolean(planner, true) : variant.guard;
        binding_add(planner, &fewer, variant);
    }
    return fewer;
}

Binding aggregate_extreme(Grouping *grouping, Operator op, Binding operand)
{
    Planner *planner = grouping->planner;
    Contest contest = {.grouping = grouping, .planner = planner, .op = op};
    operand = without_templates(planner, operand);
    FOR_EACH (variant, operand.variants) {
        if (op != OP_SAMPLE && variant.value->type == TYPE_TEXT && family_has_values(family_of(&variant))) {
            enter_parsed(&contest, variant, operand_of(planner, &variant));
        } else {
            enter_plain(&contest, variant);
        }
    }
    Binding result = {.certain = operand.certain && !grouping->may_be_empty};
    FOR_EACH (candidate, contest.candidates) {
        Exprs wins = {0};
        PUSH(planner->job, wins, candidate.term.guard);
        FOR_EACH (rival, contest.candidates) {
            if (rival_at != candidate_at) {
                PUSH(planner->job, wins,
                     expr_or(planner, expr_not(planner, rival.term.guard),
                             beats(&contest, candidate_at, rival_at)));
            }
        }
        bool is_sure = result.certain && contest.candidates.count == 1;
        candidate.term.guard = is_sure ? expr_boolean(planner, true) : expr_all(planner, wins);
        binding_add(planner, &result, candidate.term);
    }
    return result;
}
