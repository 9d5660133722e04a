/* Aggregates (SPARQL 1.1, section 18.5.1). */
#include "plan/walk.h"
#include "unfold/operators/aggregation.h"

struct Aggregation {
    size_t stand_in;
    Binding result;
};

const Expr *grouping_add(Grouping *grouping, Aggregate aggregate, bool distinct, const Expr *argument,
                         const char *separator)
{
    Planner *planner = grouping->planner;
    const Expr *output = expr_aggregate(planner, aggregate, distinct, argument, separator);
    if (argument && argument->kind == EXPR_NULL) {
        return aggregate == AGGREGATE_COUNT ? expr_integer(planner, 0) : expr_null(planner, output->type);
    }
    Exprs *outputs = grouping->outputs;
    size_t index = 0;
    while (index < outputs->count && outputs->items[index] != output) {
        index++;
    }
    if (index == outputs->count) {
        PUSH(planner->job, *outputs, output);
    }
    while (grouping->stand_in.types.count <= index) {
        PUSH(planner->job, grouping->stand_in.types, TYPE_TEXT);
    }
    grouping->stand_in.types.items[index] = output->type;
    return expr_column(planner, &grouping->stand_in, index);
}

const Expr *count_where(Grouping *grouping, const Expr *condition)
{
    Planner *planner = grouping->planner;
    const Expr *witness = expr_if(planner, condition, expr_integer(planner, 1), NULL);
    if (condition->kind == EXPR_NOT && condition->args.items[0]->kind == EXPR_IS_NULL) {
        witness = condition->args.items[0]->args.items[0];
    }
    return grouping_add(grouping, AGGREGATE_COUNT, false, witness->kind == EXPR_CONSTANT ? NULL : witness,
                        NULL);
}

static Binding certain_literal(Planner *planner, const char *datatype, const Expr *value)
{
    return binding_of_variant(planner,
                              (Variant){TERM_LITERAL, datatype, expr_boolean(planner, true), value, NULL});
}

/* Text that tells terms of one text apart: it numbers their kind and datatype, and has their language.
 * A null pointer if all are alike in that. */
static const Expr *class_of_term(Planner *planner, Binding operand)
{
    Map numbers = {0};
    Exprs classes = {0};
    bool alike = true;
    FOR_EACH (variant, operand.variants) {
        const char *name =
            variant.datatype ? variant.datatype : string_format(planner->job, "%d", variant.kind);
        if (!map_get(&numbers, name)) {
            map_put(planner->job, &numbers, name, string_format(planner->job, "%zu", numbers.count));
        }
        const Expr *class = expr_text(planner, map_get(&numbers, name));
        if (variant.language) {
            class = CALL_OF(planner, FN_CONCAT, TYPE_TEXT, class,
                            CALL_OF(planner, FN_TAG_FOLD, TYPE_TEXT, variant.language));
        }
        PUSH(planner->job, classes, class);
        alike = alike && class == classes.items[0] && class->kind == EXPR_CONSTANT;
    }
    return alike ? NULL : binding_choose(planner, operand, TYPE_TEXT, classes.items);
}

static const Expr *text_of_term(Planner *planner, Binding operand)
{
    Exprs texts = {0};
    FOR_EACH (variant, operand.variants) {
        PUSH(planner->job, texts, variant_text(planner, &variant));
    }
    return binding_choose(planner, operand, TYPE_TEXT, texts.items);
}

static const Expr *count_terms(Grouping *grouping, Binding operand, bool distinct)
{
    Planner *planner = grouping->planner;
    if (!distinct || operand.variants.count == 0) {
        return count_where(grouping, binding_is_bound(planner, operand));
    }
    Exprs parts = {0};
    binding_pack(planner, operand, true, &parts);
    const Expr *identity = parts.count == 1 ? parts.items[0] : text_of_term(planner, operand);
    const Expr *class = parts.count == 1 ? NULL : class_of_term(planner, operand);
    if (class) {
        identity = CALL_OF(planner, FN_CONCAT, TYPE_TEXT, class, expr_text(planner, " "), identity);
    }
    return grouping_add(grouping, AGGREGATE_COUNT, true, identity, NULL);
}

/* Under DISTINCT, terms of one text but different classes pass through with a mark that is then taken off. */
static const Expr *concatenate_terms(Grouping *grouping, const Formula *formula, Binding operand)
{
    Planner *planner = grouping->planner;
    const Expr *text = text_of_term(planner, operand);
    const Expr *class = formula->distinct ? class_of_term(planner, operand) : NULL;
    if (class) {
        text = CALL_OF(planner, FN_CONCAT, TYPE_TEXT, text, expr_text(planner, "\x01"), class,
                       expr_text(planner, "\x02"));
    }
    const Expr *all = grouping_add(grouping, AGGREGATE_CONCAT, formula->distinct, text, formula->separator);
    const Expr *empty = expr_text(planner, "");
    if (class) {
        all = CALL_OF(planner, FN_REGEX_REPLACE, TYPE_TEXT, all,
                      expr_text(planner, "\x01[0-9][0-9a-z-]*\x02"), empty, empty);
    }
    return expr_coalesce(planner, EXPRS(all, empty));
}

static Binding group_concat(Grouping *grouping, const Formula *formula, Binding operand)
{
    Planner *planner = grouping->planner;
    Binding result = certain_literal(planner, XSD "string", concatenate_terms(grouping, formula, operand));
    const Expr *blanks =
        count_where(grouping, operand_is_valid(planner, operands_of(planner, operand)->of[FAMILY_BLANK]));
    return binding_restrict(planner, result, expr_equal(planner, blanks, expr_integer(planner, 0)));
}

static Binding aggregate(Grouping *grouping, const Formula *formula, const Binding *operand)
{
    Planner *planner = grouping->planner;
    if (!operand) {
        return certain_literal(planner, XSD "integer", count_where(grouping, expr_boolean(planner, true)));
    }
    switch (formula->op) {
    case OP_COUNT:
        return certain_literal(planner, XSD "integer", count_terms(grouping, *operand, formula->distinct));
    case OP_SUM:
    case OP_AVG:
        return aggregate_sum(grouping, formula, *operand);
    case OP_GROUP_CONCAT:
        return group_concat(grouping, formula, *operand);
    default:
        return aggregate_extreme(grouping, formula->op, *operand);
    }
}

const Aggregation *aggregation_begin(Planner *planner, const Formula *formula, const Binding *operand,
                                     const Expr *is_first, Exprs *outputs)
{
    Grouping grouping = {
        planner, outputs, {.kind = RELATION_VALUES, .id = planner_new_id(planner)}, true, is_first};
    FOR_EACH (output, *outputs) {
        grouping.may_be_empty = grouping.may_be_empty && output->kind == EXPR_AGGREGATE;
    }
    Aggregation *aggregation = NEW(planner->job, Aggregation);
    aggregation->stand_in = grouping.stand_in.id;
    aggregation->result = aggregate(&grouping, formula, operand);
    return aggregation;
}

typedef struct Reading {
    Planner *planner;
    size_t stand_in;
    const Relation *relation;
} Reading;

static const Expr *real_column(void *context, const Expr *leaf)
{
    const Reading *reading = context;
    return leaf->id == reading->stand_in ? expr_column(reading->planner, reading->relation, leaf->index)
                                         : NULL;
}

Binding aggregation_read(Planner *planner, const Aggregation *aggregation, const Relation *relation)
{
    Reading reading = {planner, aggregation->stand_in, relation};
    Replacer replacer = {
        .planner = planner, .leaf = real_column, .context = &reading, .mentions = MENTIONS_ALL};
    Binding result = {.certain = aggregation->result.certain};
    FOR_EACH (variant, aggregation->result.variants) {
        variant.guard = replace_in_expr(&replacer, variant.guard);
        variant.value = replace_in_expr(&replacer, variant.value);
        variant.language = variant.language ? replace_in_expr(&replacer, variant.language) : NULL;
        binding_add(planner, &result, variant);
    }
    return result;
}
