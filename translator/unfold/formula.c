/* Expressions: logic, and the functions that look only at a term's shape. Values are operators.h's. */
#include "unfold/shape.h"
#include "unfold/unfolder.h"

typedef struct Reader {
    Unfolder *unfolder;
    Planner *planner;
    const Scope *scope;
    const Solutions *solutions;
} Reader;

static Binding value_of(Reader *reader, const Formula *formula);
static const Expr *truth_of(Reader *reader, const Formula *formula);

static Binding variable_value(const Reader *reader, Variable variable)
{
    return binding_coalesce(reader->planner, slots_get(reader->solutions->slots, variable),
                            slots_get(reader->scope->outer, variable));
}

/* A marker beside a value is expected to be of its type. */
static Bindings operand_values(Reader *reader, const Formula *formula)
{
    size_t count = formula->operands.count;
    Bindings values = {NEW_ARRAY(reader->planner->job, Binding, count), count, count};
    FOR_EACH (operand, formula->operands) {
        values.items[operand_at] = value_of(reader, operand);
    }
    FOR_EACH (operand, formula->operands) {
        if (operand->op != OP_NODE || !node_is_unknown(reader->unfolder, operand->node) || values.count < 2) {
            continue;
        }
        Binding other = values.items[operand_at == 0];
        if (formula->op == OP_SUBSTR && operand_at > 0) {
            node_suggest_type(reader->unfolder, operand->node, XSD "integer");
        } else if (other.variants.count > 0) {
            node_suggest_type(reader->unfolder, operand->node, other.variants.items[0].datatype);
        }
        values.items[operand_at] = value_of(reader, operand);
    }
    return values;
}

/* Solutions that give every value that an EXISTS here substitutes for their variables; NULL if none are at
 * hand. The filter of an OPTIONAL reads slots that come without their block. */
static const Solutions *substituted_from(const Reader *reader)
{
    const Solutions *solutions = reader->solutions;
    if (reader->scope->outer.count > 0) {
        return reader->scope->left;
    }
    uint64_t mentions = 0;
    FOR_EACH (slot, solutions->slots) {
        FOR_EACH (variant, slot.binding.variants) {
            mentions |= variant.value->mentions | variant.guard->mentions |
                        (variant.language ? variant.language->mentions : 0);
        }
    }
    return mentions == 0 || solutions->block.inputs.count > 0 ? solutions : NULL;
}

static const Expr *exists(Reader *reader, const Pattern *pattern)
{
    Planner *planner = reader->planner;
    Scope scope = {
        .graph = reader->scope->graph, .left = substituted_from(reader), .copies = reader->scope->copies};
    scope.outer = slots_merge(planner, reader->solutions->slots, reader->scope->outer);
    Alternatives alternatives = unfold_pattern(reader->unfolder, &scope, pattern);
    Exprs found = {0};
    FOR_EACH (alternative, alternatives) {
        PUSH(planner->job, found, expr_exists(planner, carrier_new(planner, &alternative.block).select));
    }
    return expr_any(planner, found);
}

/* Shape by shape, so that a long list of constants becomes one IN on the raw key. */
static const Expr *is_among(Reader *reader, Bindings operands)
{
    Planner *planner = reader->planner;
    if (operands.count == 1) {
        return expr_boolean(planner, false);
    }
    Exprs results = {0};
    FOR_EACH (variant, operands.items[0].variants) {
        variant.guard = expr_boolean(planner, true);
        Binding one = binding_of_variant(planner, variant);
        Exprs tests = {0};
        for (size_t i = 1; i < operands.count; i++) {
            job_step(planner->job);
            PUSH(planner->job, tests, operator_compare(planner, OP_EQUAL, one, operands.items[i]));
        }
        PUSH(planner->job, results, expr_any(planner, tests));
    }
    return binding_choose(planner, operands.items[0], TYPE_BOOLEAN, results.items);
}

static const Expr *same_term(Planner *planner, Binding left, Binding right)
{
    const Expr *both = expr_and(planner, binding_is_bound(planner, left), binding_is_bound(planner, right));
    return expr_if(planner, both, expr_is_true(planner, bindings_same_term(planner, left, right)), NULL);
}

static const Expr *is_of_kind(Planner *planner, Binding operand, TermKind kind)
{
    Exprs results = {0};
    FOR_EACH (variant, operand.variants) {
        PUSH(planner->job, results, expr_boolean(planner, variant.kind == kind));
    }
    return binding_choose(planner, operand, TYPE_BOOLEAN, results.items);
}

static const Expr *connective(Reader *reader, const Formula *formula)
{
    Exprs operands = {0};
    FOR_EACH (operand, formula->operands) {
        PUSH(reader->planner->job, operands, truth_of(reader, operand));
    }
    return (formula->op == OP_AND ? expr_all : expr_any)(reader->planner, operands);
}

static bool is_test(Operator op)
{
    return (op >= OP_OR && op <= OP_BOUND) || (op >= OP_SAME_TERM && op <= OP_IS_LITERAL);
}

static const Expr *truth_of(Reader *reader, const Formula *formula)
{
    Planner *planner = reader->planner;
    job_step(planner->job);
    if (!is_test(formula->op)) {
        return operator_truth(planner, value_of(reader, formula));
    }
    switch (formula->op) {
    case OP_AND:
    case OP_OR:
        return connective(reader, formula);
    case OP_NOT:
        return expr_not(planner, truth_of(reader, formula->operands.items[0]));
    case OP_EXISTS:
        return exists(reader, formula->pattern);
    default:
        break;
    }
    Bindings operands = operand_values(reader, formula);
    switch (formula->op) {
    case OP_BOUND:
        return binding_is_bound(planner, operands.items[0]);
    case OP_IN:
        return is_among(reader, operands);
    case OP_SAME_TERM:
        return same_term(planner, operands.items[0], operands.items[1]);
    case OP_IS_IRI:
        return is_of_kind(planner, operands.items[0], TERM_IRI);
    case OP_IS_BLANK:
        return is_of_kind(planner, operands.items[0], TERM_BLANK);
    case OP_IS_LITERAL:
        return is_of_kind(planner, operands.items[0], TERM_LITERAL);
    default:
        return operator_compare(planner, formula->op, operands.items[0], operands.items[1]);
    }
}

static Binding choice(Reader *reader, Formulas operands)
{
    Planner *planner = reader->planner;
    const Expr *condition = truth_of(reader, operands.items[0]);
    Binding then = value_of(reader, operands.items[1]);
    Binding otherwise = value_of(reader, operands.items[2]);
    if (then.variants.count == 1 && otherwise.variants.count == 1 && !then.variants.items[0].language &&
        variants_share_shape(then.variants.items, otherwise.variants.items)) {
        Variant either = then.variants.items[0];
        const Variant *other = otherwise.variants.items;
        either.value = expr_if(planner, condition, either.value, other->value);
        either.guard = expr_and(planner, expr_is_not_null(planner, condition),
                                expr_if(planner, condition, either.guard, other->guard));
        return binding_of_variant(planner, either);
    }
    then = binding_restrict(planner, then, condition);
    otherwise = binding_restrict(planner, otherwise, expr_not(planner, condition));
    Binding both = {.variants = CLONE(planner->job, then.variants),
                    .certain = then.certain || otherwise.certain};
    PUSH_ALL(planner->job, both.variants, otherwise.variants);
    return binding_compact(planner, both);
}

/* STR, LANG and DATATYPE. */
static Binding part_of_term(Planner *planner, Operator op, Binding operand)
{
    Binding result = {0};
    FOR_EACH (variant, operand.variants) {
        Variant part = {.kind = TERM_LITERAL, .datatype = XSD "string", .guard = variant.guard};
        if (op == OP_STR && variant.kind != TERM_BLANK) {
            part.value = variant_text(planner, &variant);
        } else if (op == OP_LANG && variant.kind == TERM_LITERAL) {
            part.value = variant.language ? variant.language : expr_text(planner, "");
        } else if (op == OP_DATATYPE && variant.kind == TERM_LITERAL) {
            part = (Variant){
                .kind = TERM_IRI, .guard = variant.guard, .value = expr_text(planner, variant.datatype)};
        } else {
            continue;
        }
        binding_add(planner, &result, part);
    }
    result.certain = operand.certain && result.variants.count == operand.variants.count;
    return binding_compact(planner, result);
}

/* Outside an assignment, a new blank node is never seen again, and any number will do. */
static const Expr *solution_number(void *context)
{
    const Reader *reader = context;
    return reader->solutions->number ? reader->solutions->number : expr_integer(reader->planner, 0);
}

static Binding application(Reader *reader, const Formula *formula)
{
    Evaluation evaluation = {.planner = reader->planner,
                             .base = reader->unfolder->query->base,
                             .unfolding = reader->unfolder->unfolding,
                             .solution_number = solution_number,
                             .context = reader};
    return operator_apply(&evaluation, formula, operand_values(reader, formula));
}

static Binding first_bound(Planner *planner, Bindings operands)
{
    Binding result = {0};
    FOR_EACH (operand, operands) {
        result = binding_coalesce(planner, result, operand);
    }
    return result;
}

static Binding value_of(Reader *reader, const Formula *formula)
{
    Planner *planner = reader->planner;
    job_step(planner->job);
    switch (formula->op) {
    case OP_NODE:
        return formula->node.kind == NODE_VARIABLE ? variable_value(reader, formula->node.variable)
                                                   : node_binding(reader->unfolder, formula->node);
    case OP_IF:
        return choice(reader, formula->operands);
    case OP_COALESCE:
        return first_bound(planner, operand_values(reader, formula));
    case OP_STR:
    case OP_LANG:
    case OP_DATATYPE:
        return part_of_term(planner, formula->op, value_of(reader, formula->operands.items[0]));
    default:
        return is_test(formula->op) ? binding_of_condition(planner, truth_of(reader, formula))
                                    : application(reader, formula);
    }
}

Binding formula_value(Unfolder *unfolder, const Scope *scope, const Solutions *solutions,
                      const Formula *formula)
{
    return value_of(&(Reader){unfolder, unfolder->planner, scope, solutions}, formula);
}

const Expr *formulas_hold(Unfolder *unfolder, const Scope *scope, const Solutions *solutions,
                          Formulas formulas)
{
    Reader reader = {unfolder, unfolder->planner, scope, solutions};
    return connective(&reader, &(Formula){.op = OP_AND, .operands = formulas});
}
