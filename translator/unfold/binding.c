#include "unfold/shape.h"

/* One term is always the same constant. */
static const Expr *constant_for(Planner *planner, const char *datatype, const char *text)
{
    ValueType type = datatype ? type_of_datatype(datatype) : TYPE_TEXT;
    if (type == TYPE_TIMESTAMP && string_ends_with(text, "Z")) {
        type = TYPE_INSTANT;
    }
    if (type != TYPE_TEXT && !string_equal(text, value_canonical(planner->job, type, text))) {
        type = TYPE_TEXT;
    }
    return expr_constant(planner, type, text);
}

Variant variant_of_term(Planner *planner, const Term *term)
{
    return (Variant){.kind = term->kind,
                     .datatype = term->datatype,
                     .guard = expr_boolean(planner, true),
                     .value = constant_for(planner, term->datatype, term->text),
                     .language = term->language ? expr_text(planner, term->language) : NULL};
}

Binding binding_of_term(Planner *planner, const Term *term)
{
    return binding_of_variant(planner, variant_of_term(planner, term));
}

Variant variant_literal(Planner *planner, const Expr *condition, const char *datatype, const Expr *value)
{
    const Expr *guard = expr_and(planner, condition, expr_is_not_null(planner, value));
    return (Variant){.kind = TERM_LITERAL, .datatype = datatype, .guard = guard, .value = value};
}

void binding_add(Planner *planner, Binding *binding, Variant variant)
{
    if (variant.datatype && variant.value->kind == EXPR_CONSTANT && variant.value->type == TYPE_TEXT) {
        variant.value = constant_for(planner, variant.datatype, variant.value->text);
    }
    if (!expr_is_never_true(variant.guard) && variant.value->kind != EXPR_NULL) {
        PUSH(planner->job, binding->variants, variant);
        binding->certain |= expr_is_constant_true(variant.guard);
    }
}

Binding binding_of_variant(Planner *planner, Variant variant)
{
    Binding binding = {0};
    binding_add(planner, &binding, variant);
    return binding;
}

Binding binding_of_condition(Planner *planner, const Expr *condition)
{
    return binding_of_variant(
        planner, variant_literal(planner, expr_boolean(planner, true), XSD "boolean", condition));
}

static bool is_tag_itself(Binding binding, const Expr *const *results)
{
    bool same = binding.tag != NULL;
    FOR_EACH (variant, binding.variants) {
        same =
            same && variant.guard->kind == EXPR_EQUAL && variant.guard->args.items[1] == results[variant_at];
    }
    return same;
}

/* Expressions, each with the conditions under which it applies. */
typedef struct Arm {
    const Expr *result;
    Exprs conditions;
} Arm;

typedef struct Arms {
    VECTOR(Arm *) list;
    Map by_result;
} Arms;

static void arms_add(Job *job, Arms *arms, const Expr *result, const Expr *condition)
{
    Arm *arm = map_get_address(&arms->by_result, result);
    if (!arm) {
        arm = NEW(job, Arm);
        arm->result = result;
        PUSH(job, arms->list, arm);
        map_put_address(job, &arms->by_result, result, arm);
    }
    PUSH(job, arm->conditions, condition);
}

const Expr *binding_choose(Planner *planner, Binding binding, ValueType type, const Expr *const *results)
{
    if (binding.variants.count == 1 && results[0]) {
        return binding.certain ? results[0]
                               : expr_if(planner, binding.variants.items[0].guard, results[0], NULL);
    }
    if (is_tag_itself(binding, results)) {
        return binding.tag;
    }
    Arms arms = {0};
    bool complete = binding.certain;
    FOR_EACH (variant, binding.variants) {
        if (results[variant_at] && results[variant_at]->kind != EXPR_NULL) {
            arms_add(planner->job, &arms, results[variant_at], variant.guard);
        } else {
            complete = false;
        }
    }
    Exprs args = {0};
    FOR_EACH (arm, arms.list) {
        bool is_rest = complete && arm_at + 1 == arms.list.count;
        PUSH(planner->job, args, is_rest ? expr_boolean(planner, true) : expr_any(planner, arm->conditions));
        PUSH(planner->job, args, arm->result);
    }
    PUSH(planner->job, args, expr_null(planner, type));
    return expr_case(planner, args);
}

Variant binding_merged_variant(Planner *planner, Binding alike)
{
    Variant merged = alike.variants.items[0];
    Exprs guards = {0};
    const Expr **values = NEW_ARRAY(planner->job, const Expr *, alike.variants.count);
    const Expr **languages = NEW_ARRAY(planner->job, const Expr *, alike.variants.count);
    FOR_EACH (variant, alike.variants) {
        PUSH(planner->job, guards, variant.guard);
        values[variant_at] = variant.value;
        languages[variant_at] = variant.language;
    }
    alike.certain = true; /* outside the guards, any value will do */
    merged.guard = expr_any(planner, guards);
    merged.value = binding_choose(planner, alike, merged.value->type, values);
    merged.language = merged.language ? binding_choose(planner, alike, TYPE_TEXT, languages) : NULL;
    return merged;
}

Binding binding_compact(Planner *planner, Binding binding)
{
    if (binding.variants.count < 2) {
        return binding;
    }
    Shapes shapes = {0};
    Binding *groups = NEW_ARRAY(planner->job, Binding, binding.variants.count);
    FOR_EACH (variant, binding.variants) {
        size_t place = shapes_add(planner->job, &shapes, &variant);
        PUSH(planner->job, groups[place].variants, variant);
    }
    if (shapes.list.count == binding.variants.count) {
        return binding;
    }
    Binding compact = {.certain = binding.certain};
    for (size_t i = 0; i < shapes.list.count; i++) {
        Variant merged = binding_merged_variant(planner, groups[i]);
        merged.guard = binding.certain && shapes.list.count == 1 ? expr_boolean(planner, true) : merged.guard;
        binding_add(planner, &compact, merged);
    }
    return compact;
}

Binding binding_restrict(Planner *planner, Binding binding, const Expr *condition)
{
    if (expr_is_constant_true(condition)) {
        return binding;
    }
    Binding restricted = {0};
    FOR_EACH (variant, binding.variants) {
        variant.guard = expr_and(planner, condition, variant.guard);
        if (function_may_refuse(planner->dialect, variant.value)) {
            variant.value = expr_if(planner, condition, variant.value, NULL);
        }
        binding_add(planner, &restricted, variant);
    }
    return restricted;
}

static Variant either_variant(Planner *planner, Variant first, Variant second)
{
    Variant either = first;
    either.value = expr_if(planner, first.guard, first.value, second.value);
    either.language = first.language ? expr_if(planner, first.guard, first.language, second.language) : NULL;
    bool null_when_unbound = first.guard == expr_is_not_null(planner, first.value) &&
                             second.guard == expr_is_not_null(planner, second.value);
    either.guard = null_when_unbound && (!either.value->template || either.value->args.count == 1)
                       ? expr_is_not_null(planner, either.value)
                       : expr_or(planner, first.guard, second.guard);
    return either;
}

Binding binding_coalesce(Planner *planner, Binding first, Binding second)
{
    if (first.certain || second.variants.count == 0) {
        return first;
    }
    if (first.variants.count == 0) {
        return second;
    }
    if (first.variants.count == 1 && second.variants.count == 1 &&
        variants_share_shape(first.variants.items, second.variants.items)) {
        Variant either = either_variant(planner, first.variants.items[0], second.variants.items[0]);
        either.guard = second.certain ? expr_boolean(planner, true) : either.guard;
        return binding_of_variant(planner, either);
    }
    Binding both = {.variants = CLONE(planner->job, first.variants), .certain = second.certain};
    Binding rest = binding_restrict(planner, second, expr_not(planner, binding_is_bound(planner, first)));
    PUSH_ALL(planner->job, both.variants, rest.variants);
    return binding_compact(planner, both);
}

const Expr *binding_is_bound(Planner *planner, Binding binding)
{
    if (binding.certain || binding.tag) {
        return binding.certain ? expr_boolean(planner, true) : expr_is_not_null(planner, binding.tag);
    }
    Exprs guards = {0};
    FOR_EACH (variant, binding.variants) {
        PUSH(planner->job, guards, variant.guard);
    }
    return expr_is_true(planner, expr_any(planner, guards));
}

size_t binding_weight(Binding binding)
{
    size_t weight = 0;
    FOR_EACH (variant, binding.variants) {
        weight +=
            variant.guard->weight + variant.value->weight + (variant.language ? variant.language->weight : 0);
    }
    return weight;
}

const Expr *variant_text(Planner *planner, const Variant *variant)
{
    return expr_to_text(planner, variant->value);
}

static const Expr *same_language(Planner *planner, const Expr *left, const Expr *right)
{
    if (!left || !right || left == right) {
        return expr_boolean(planner, left == right);
    }
    return expr_same(planner, expr_call(planner, FN_TAG_FOLD, TYPE_TEXT, EXPRS(left)),
                     expr_call(planner, FN_TAG_FOLD, TYPE_TEXT, EXPRS(right)));
}

const Expr *variants_same_term(Planner *planner, const Variant *left, const Variant *right)
{
    if (!variants_overlap(planner, left, right)) {
        return expr_boolean(planner, false);
    }
    const Expr *same = left->value->type == right->value->type
                           ? expr_same(planner, left->value, right->value)
                           : expr_same(planner, variant_text(planner, left), variant_text(planner, right));
    return expr_and(planner, same, same_language(planner, left->language, right->language));
}

/* Where two tagged bindings pair many shapes off, and all pairs have one test of their values, the tags are
 * compared by one equality too. Else NULL. */
static const Expr *same_term_by_tags(Planner *planner, Binding left, Binding right)
{
    enum { FEWEST_PAIRS = 5 };
    if (!left.tag || !right.tag || left.variants.count < FEWEST_PAIRS ||
        right.variants.count < FEWEST_PAIRS) {
        return NULL;
    }
    const Expr **tags = NEW_ARRAY(planner->job, const Expr *, left.variants.count);
    const Expr *shared = NULL;
    size_t pair_count = 0;
    FOR_EACH (mine, left.variants) {
        job_step(planner->job);
        FOR_EACH (theirs, right.variants) {
            const Expr *same = variants_same_term(planner, &mine, &theirs);
            if (expr_is_never_true(same)) {
                continue;
            }
            if (tags[mine_at] || (shared && same != shared) || theirs.guard->kind != EXPR_EQUAL ||
                theirs.guard->args.items[0] != right.tag) {
                return NULL;
            }
            tags[mine_at] = theirs.guard->args.items[1];
            shared = same;
            pair_count++;
        }
    }
    if (pair_count < FEWEST_PAIRS) {
        return NULL;
    }
    return expr_and(
        planner, expr_equal(planner, binding_choose(planner, left, TYPE_INTEGER, tags), right.tag), shared);
}

/* Shapes that share columns share their equality too, which leaves the database one to join on. */
const Expr *bindings_same_term(Planner *planner, Binding left, Binding right)
{
    if (left.variants.count == 1 && right.variants.count == 1) {
        const Variant *mine = left.variants.items;
        const Variant *theirs = right.variants.items;
        return expr_all(planner,
                        EXPRS(mine->guard, theirs->guard, variants_same_term(planner, mine, theirs)));
    }
    const Expr *by_tags = same_term_by_tags(planner, left, right);
    if (by_tags) {
        return by_tags;
    }
    Arms arms = {0};
    FOR_EACH (mine, left.variants) {
        job_step(planner->job);
        FOR_EACH (theirs, right.variants) {
            const Expr *same = variants_same_term(planner, &mine, &theirs);
            if (!expr_is_never_true(same)) {
                arms_add(planner->job, &arms, same, expr_and(planner, mine.guard, theirs.guard));
            }
        }
    }
    Exprs ways = {0};
    FOR_EACH (arm, arms.list) {
        PUSH(planner->job, ways, expr_and(planner, expr_any(planner, arm->conditions), arm->result));
    }
    return expr_any(planner, ways);
}
