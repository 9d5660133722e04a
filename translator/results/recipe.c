/* Deciding what the database sends, and what is left to the driver. */
#include "rdf/iri.h"
#include "results/cell.h"
#include "results/shape.h"
#include "unfold/result_column.h"

#include <stdlib.h>
#include <string.h>

#define NO_OUTPUT SIZE_MAX

enum { LARGEST_TAG = 1 << 16 };

/* A variant whose expressions are with the optimiser, as indexes of the select's outputs. */
typedef struct DraftVariant {
    TermKind kind;
    const char *datatype;
    size_t value, language;
    size_t key; /* the selector's value where it holds */
} DraftVariant;

struct Draft {
    VECTOR(DraftVariant) variants;
    size_t selector;
    bool certain;
};

/* Outputs, each once. */
typedef struct OutputList {
    Planner *planner;
    Exprs *exprs;
    Map indexes;
} OutputList;

static size_t output_index(OutputList *list, const Expr *expr)
{
    Job *job = list->planner->job;
    size_t *index = map_get_address(&list->indexes, expr);
    if (!index) {
        index = job_copy(job, &list->exprs->count, 1, sizeof *index);
        map_put_address(job, &list->indexes, expr, index);
        PUSH(job, *list->exprs, expr);
    }
    return *index;
}

static Recipe *recipe_new(Job *job, Strings names, TermStyle style)
{
    Recipe *recipe = NEW(job, Recipe);
    recipe->style = style;
    recipe->count = names.count > 0 ? names.count : 1;
    recipe->drafts = NEW_ARRAY(job, Draft, recipe->count);
    recipe->makers = NEW_ARRAY(job, Maker, recipe->count);
    recipe->columns = NEW_ARRAY(job, ResultColumn, recipe->count);
    for (size_t i = 0; i < recipe->count; i++) {
        recipe->columns[i].name = names.count > 0 ? names.items[i] : "_";
        recipe->drafts[i].selector = NO_OUTPUT;
    }
    return recipe;
}

/* False if the guards are not all `tag = small number`. */
static bool read_tag_keys(Binding binding, Draft *draft)
{
    FOR_EACH (variant, binding.variants) {
        const Expr *const *sides = variant.guard->args.items;
        if (variant.guard->kind != EXPR_EQUAL || sides[0] != binding.tag || sides[1]->kind != EXPR_CONSTANT ||
            sides[1]->type != TYPE_INTEGER || strtoull(sides[1]->text, NULL, 10) > LARGEST_TAG) {
            return false;
        }
        draft->variants.items[variant_at].key = strtoul(sides[1]->text, NULL, 10);
    }
    return binding.tag->type == TYPE_INTEGER;
}

static const Expr *numbered_choice(Planner *planner, Binding binding, Draft *draft)
{
    Exprs arms = {0};
    FOR_EACH (variant, binding.variants) {
        bool is_otherwise = binding.certain && variant_at + 1 == binding.variants.count;
        draft->variants.items[variant_at].key = variant_at;
        PUSH(planner->job, arms, is_otherwise ? expr_boolean(planner, true) : variant.guard);
        PUSH(planner->job, arms, expr_integer(planner, (int64_t)variant_at));
    }
    PUSH(planner->job, arms, expr_null(planner, TYPE_INTEGER));
    return expr_case(planner, arms);
}

/* NULL if the values alone tell whether the variable is bound. */
static const Expr *selector_of(Planner *planner, Binding binding, Draft *draft)
{
    if (binding.variants.count > 1) {
        return binding.tag && read_tag_keys(binding, draft) ? binding.tag
                                                            : numbered_choice(planner, binding, draft);
    }
    const Variant *only = binding.variants.items;
    bool is_plain = binding.variants.count == 0 || binding.certain ||
                    only->guard == expr_is_not_null(planner, only->value);
    return is_plain ? NULL : only->guard;
}

Recipe *recipe_begin(Planner *planner, Strings names, Bindings columns, TermStyle style, Exprs *outputs)
{
    Recipe *recipe = recipe_new(planner->job, names, style);
    OutputList list = {planner, outputs, {0}};
    FOR_EACH (binding, columns) {
        Draft *draft = &recipe->drafts[binding_at];
        FOR_EACH (variant, binding.variants) {
            job_step(planner->job);
            size_t value = output_index(&list, variant.value);
            size_t language = variant.language && style == TERMS_NTRIPLES
                                  ? output_index(&list, variant.language)
                                  : NO_OUTPUT;
            PUSH(planner->job, draft->variants,
                 (DraftVariant){variant.kind, variant.datatype, value, language, 0});
        }
        const Expr *selector = selector_of(planner, binding, draft);
        draft->selector = selector ? output_index(&list, selector) : NO_OUTPUT;
        draft->certain = binding.certain;
    }
    if (outputs->count == 0) {
        output_index(&list, expr_integer(planner, 1));
    }
    return recipe;
}

Recipe *recipe_begin_values(Planner *planner, Strings names, Exprs outputs)
{
    Recipe *recipe = recipe_new(planner->job, names, TERMS_VALUES);
    FOR_EACH (output, outputs) {
        PUSH(planner->job, recipe->drafts[output_at].variants,
             (DraftVariant){TERM_LITERAL, type_datatype(output->type), output_at, NO_OUTPUT, 0});
    }
    return recipe;
}

static Cell cell_of(const char *text)
{
    return (Cell){text, text ? strlen(text) : 0};
}

static Slot *slots_for(OutputList *fetched, Exprs values)
{
    Job *job = fetched->planner->job;
    Slot *slots = NEW_ARRAY(job, Slot, values.count);
    FOR_EACH (value, values) {
        Slot *slot = &slots[value_at];
        slot->type = value->type;
        slot->is_fetched = value->kind != EXPR_CONSTANT && value->kind != EXPR_NULL;
        if (slot->is_fetched) {
            slot->index = output_index(fetched, value);
        } else if (value->kind == EXPR_CONSTANT && value->type == TYPE_BINARY) {
            slot->constant = cell_value(cell_of(value->text), TYPE_BINARY, 0, string_copy(job, value->text));
        } else if (value->kind == EXPR_CONSTANT) {
            slot->constant = cell_of(value->text);
        }
    }
    return slots;
}

static bool always_spells_iri(Job *job, const Template *template)
{
    Text sample = {.job = job};
    for (size_t i = 0; i <= template->slot_count; i++) {
        text_add(&sample, template->pieces[i]);
        text_add_char(&sample, '~'); /* completes neither a scheme nor a percent-encoding */
    }
    return template->encoded && iri_is_valid(sample.bytes, sample.length);
}

/* `values` are the template's arguments, or else the value itself. */
static const Shape *shape_new(OutputList *fetched, const Variant *variant, Exprs values)
{
    Job *job = fetched->planner->job;
    const Template *template = variant->value->template;
    Shape *shape = NEW(job, Shape);
    shape->kind = variant->kind;
    shape->datatype = cell_of(string_equal(variant->datatype, XSD "string") ? NULL : variant->datatype);
    shape->slots = slots_for(fetched, values);
    shape->slot_count = values.count;
    shape->language = variant->language ? slots_for(fetched, EXPRS(variant->language)) : NULL;
    shape->checks_iri = variant->kind == TERM_IRI && variant->value->kind != EXPR_CONSTANT &&
                        !(template && always_spells_iri(job, template));
    if (template) {
        shape->pieces = NEW_ARRAY(job, Cell, template->slot_count + 1);
        for (size_t i = 0; i <= template->slot_count; i++) {
            shape->pieces[i] = cell_of(template->pieces[i]);
        }
        shape->base = cell_of(template->base);
        shape->encoded = template->encoded;
    }
    return shape;
}

static Exprs raw_values(Job *job, const Expr *value)
{
    return value->template ? CLONE(job, value->args) : CLONE(job, EXPRS(value));
}

/* What the guard asks beyond the values being there. */
static const Expr *guard_remainder(Planner *planner, const Expr *guard, Exprs values, const Expr *language)
{
    Exprs conjuncts = guard->kind == EXPR_AND ? guard->args : EXPRS(guard);
    Exprs rest = {0};
    FOR_EACH (conjunct, conjuncts) {
        bool is_implied = language && conjunct == expr_is_not_null(planner, language);
        FOR_EACH (value, values) {
            is_implied = is_implied || conjunct == expr_is_not_null(planner, value);
        }
        if (!is_implied) {
            PUSH(planner->job, rest, conjunct);
        }
    }
    return expr_all(planner, rest);
}

/* The guard travels with a value that is fetched anyway, if there is one. */
static void finish_single(OutputList *fetched, Maker *maker, const Variant *variant, const Expr *guard)
{
    Planner *planner = fetched->planner;
    Exprs values = raw_values(planner->job, variant->value);
    guard = guard ? guard_remainder(planner, guard, values, variant->language) : expr_boolean(planner, true);
    size_t carrier = 0;
    while (carrier < values.count && values.items[carrier]->kind == EXPR_CONSTANT) {
        carrier++;
    }
    if (carrier < values.count) {
        values.items[carrier] = expr_if(planner, guard, values.items[carrier], NULL);
    } else if (!expr_is_constant_true(guard)) {
        maker->selector = slots_for(fetched, EXPRS(guard));
    }
    maker->shapes[0] = shape_new(fetched, variant, values);
}

static void finish_choice(OutputList *fetched, Maker *maker, const Draft *draft, Binding binding,
                          const Expr *selector)
{
    Job *job = fetched->planner->job;
    maker->selector = slots_for(fetched, EXPRS(selector));
    FOR_EACH (variant, binding.variants) {
        size_t key = draft->variants.items[variant_at].key;
        job_step(job);
        if (maker->selector->is_fetched ||
            (selector->kind == EXPR_CONSTANT && strtoul(selector->text, NULL, 10) == key)) {
            maker->shapes[key] = shape_new(fetched, &variant, raw_values(job, variant.value));
        }
    }
}

static const Expr *optional_output(Exprs outputs, size_t index)
{
    return index == NO_OUTPUT ? NULL : outputs.items[index];
}

static Binding optimised_binding(Job *job, const Draft *draft, Exprs outputs)
{
    Binding binding = {0};
    FOR_EACH (variant, draft->variants) {
        PUSH(job, binding.variants,
             (Variant){variant.kind, variant.datatype, NULL, outputs.items[variant.value],
                       optional_output(outputs, variant.language)});
    }
    return binding;
}

static bool is_always_bound(const Draft *draft, const Expr *selector, const bool *not_null)
{
    if (draft->variants.count != 1) {
        return selector && (draft->certain || not_null[draft->selector]);
    }
    return draft->certain ||
           (selector ? expr_is_constant_true(selector) : not_null[draft->variants.items->value]);
}

static void finish_maker(OutputList *fetched, Maker *maker, const Draft *draft, Binding binding,
                         const Expr *selector)
{
    FOR_EACH (variant, draft->variants) {
        maker->shape_count = variant.key < maker->shape_count ? maker->shape_count : variant.key + 1;
    }
    maker->shapes = NEW_ARRAY(fetched->planner->job, const Shape *, maker->shape_count);
    if (binding.variants.count == 1) {
        finish_single(fetched, maker, binding.variants.items, selector);
    } else if (selector) {
        finish_choice(fetched, maker, draft, binding, selector);
    }
}

void recipe_finish(Planner *planner, Recipe *recipe, Select *select, const bool *not_null, size_t text_size)
{
    Exprs outputs = {0};
    OutputList fetched = {planner, &outputs, {0}};
    for (size_t i = 0; i < recipe->count; i++) {
        const Draft *draft = &recipe->drafts[i];
        const Expr *selector = optional_output(select->outputs, draft->selector);
        Binding binding = optimised_binding(planner->job, draft, select->outputs);
        finish_maker(&fetched, &recipe->makers[i], draft, binding, selector);
        recipe->makers[i].places =
            describe_column(planner->job, binding, recipe->style, text_size, &recipe->columns[i]);
        recipe->columns[i].nullable = !is_always_bound(draft, selector, not_null);
    }
    if (outputs.count == 0) {
        output_index(&fetched, expr_integer(planner, 1));
    }
    select->outputs = outputs;
    FOR_EACH (output, outputs) {
        PUSH(planner->job, recipe->fetched_types, output->type);
    }
    recipe->has_plain_doubles =
        planner->dialect->kind == DIALECT_POSTGRES || planner->dialect->has_our_functions;
}

const ResultColumn *recipe_columns(const Recipe *recipe, size_t *count)
{
    *count = recipe->count;
    return recipe->columns;
}

const ValueType *recipe_fetched_types(const Recipe *recipe, size_t *count)
{
    *count = recipe->fetched_types.count;
    return recipe->fetched_types.items;
}
