/* Carrying bindings through a derived relation: shapes share columns by type, and a tag says which holds. */
#include "unfold/shape.h"

/* A shape, as it travels. */
typedef struct Form {
    TermKind kind;
    const char *datatype;
    const Template *template;
    ValueType type;
    const Expr *constant; /* if it is the only term there is, and needs no column */
    Choices *choices;     /* if not NULL: plain, but holding only these, which no other form could */
    size_t tag;           /* 0 while no variant uses it */
    Indexes columns;
} Form;

struct Packing {
    VECTOR(Form) forms;
    Map by_kind;             /* a datatype, or a name for IRIs or blank nodes -> Indexes of forms */
    VECTOR(ValueType) types; /* of the shared columns */
    size_t first_output, used_count;
    bool certain, tagged;
    const Expr *language; /* if there is only one, a constant */
    bool language_varies;
};

static Indexes *forms_of_kind(Job *job, Packing *packing, const Variant *variant)
{
    const char *kind = variant->kind == TERM_IRI ? "<>" : "_:";
    kind = variant->datatype ? variant->datatype : kind;
    Indexes *forms = map_get(&packing->by_kind, kind);
    if (!forms) {
        forms = NEW(job, Indexes);
        map_put(job, &packing->by_kind, kind, forms);
    }
    return forms;
}

static size_t add_form(Job *job, Packing *packing, const Variant *variant, ValueType type,
                       const Template *template)
{
    Indexes *alike = forms_of_kind(job, packing, variant);
    PUSH(job, *alike, packing->forms.count);
    PUSH(job, packing->forms,
         (Form){.kind = variant->kind, .datatype = variant->datatype, .type = type, .template = template});
    return packing->forms.count - 1;
}

/* What the form's columns hold for the variant; false if they cannot hold it. */
static bool take_apart(Planner *planner, const Form *form, const Variant *variant, Exprs *parts)
{
    const Expr *value = form->type == TYPE_TEXT ? variant_text(planner, variant) : variant->value;
    if (form->choices && value->template && value->template->choices) {
        value = value->args.items[0];
    } else if (form->template) {
        return expr_as_template(planner, value, form->template, parts);
    }
    *parts = (Exprs){job_copy(planner->job, &value, 1, sizeof(const Expr *)), 1, 1};
    return value->type == form->type;
}

static const Choices *choices_of(const Variant *variant)
{
    return variant->value->template ? variant->value->template->choices : NULL;
}

static size_t form_of_choices(Job *job, Packing *packing, const Variant *variant)
{
    size_t place = packing->forms.count;
    Indexes alike = *forms_of_kind(job, packing, variant);
    FOR_EACH (index, alike) {
        const Form *form = &packing->forms.items[index];
        place = form->choices && form->type == variant->value->type ? index : place;
    }
    if (place == packing->forms.count) {
        add_form(job, packing, variant, variant->value->type, NULL);
        LAST(packing->forms).choices = NEW(job, Choices);
    }
    const Choices *more = choices_of(variant);
    for (size_t i = 0; i < (more ? more->list.count : 1); i++) {
        choices_add(job, packing->forms.items[place].choices,
                    more ? more->list.items[i] : variant->value->text);
    }
    return place;
}

static size_t form_for_constant(Planner *planner, Packing *packing, const Variant *constant)
{
    job_step(planner->job);
    Indexes alike = *forms_of_kind(planner->job, packing, constant);
    FOR_EACH (index, alike) {
        const Form *form = &packing->forms.items[index];
        Exprs parts;
        if (!form->choices && take_apart(planner, form, constant, &parts)) {
            return index;
        }
    }
    return form_of_choices(planner->job, packing, constant);
}

/* Where one term could have two shapes, the canonical form of both is a wider template, or else its text. */
static void add_forms(Planner *planner, Packing *packing, const Shapes *shapes, bool canonical,
                      size_t *places)
{
    size_t *classes =
        canonical ? shapes_overlap_classes(planner, shapes) : classes_new(planner->job, shapes->list.count);
    bool *computed = NEW_ARRAY(planner->job, bool, shapes->list.count);
    FOR_EACH (shape, shapes->list) {
        computed[classes_find(classes, shape_at)] |= !choices_of(&shape);
    }
    FOR_EACH (shape, shapes->list) {
        size_t first = classes_find(classes, shape_at);
        if (!computed[first]) {
            places[shape_at] = form_of_choices(planner->job, packing, &shape);
        } else if (first == shape_at) {
            const Template *template = shape.value->template;
            bool is_spelt_out = canonical && (template != NULL) && template->has_two_spellings;
            places[shape_at] =
                add_form(planner->job, packing, &shape, shape.value->type, is_spelt_out ? NULL : template);
        } else {
            Form *form = &packing->forms.items[places[shape_at] = places[first]];
            form->template = template_widened(planner, form->template, shape.value->template);
            form->type = TYPE_TEXT;
        }
    }
}

/* A constant that an IRI column might hold in its relative spelling has no one filling of that template. */
static void spell_out_based_forms(Planner *planner, Packing *packing, const Variant *constant)
{
    Indexes alike = *forms_of_kind(planner->job, packing, constant);
    FOR_EACH (index, alike) {
        Form *form = &packing->forms.items[index];
        Exprs parts;
        if (form->template && form->template->base && !take_apart(planner, form, constant, &parts)) {
            form->template = NULL;
        }
    }
}

/* Each variant's form, in the order of the bindings. */
static Indexes choose_forms(Planner *planner, Packing *packing, Binding all, bool canonical, Binding like)
{
    Job *job = planner->job;
    Shapes shapes = {0};
    Indexes chosen = {0};
    FOR_EACH (variant, all.variants) {
        PUSH(job, chosen, variant.value->kind == EXPR_CONSTANT ? 0 : shapes_add(job, &shapes, &variant));
    }
    FOR_EACH (variant, like.variants) {
        if (variant.value->template && !choices_of(&variant) && !canonical) {
            shapes_add(job, &shapes, &variant);
        }
    }
    size_t *places = NEW_ARRAY(job, size_t, shapes.list.count);
    add_forms(planner, packing, &shapes, canonical, places);
    FOR_EACH (variant, all.variants) {
        if (canonical && variant.value->kind == EXPR_CONSTANT) {
            spell_out_based_forms(planner, packing, &variant);
        }
    }
    FOR_EACH (variant, all.variants) {
        chosen.items[variant_at] = variant.value->kind == EXPR_CONSTANT
                                       ? form_for_constant(planner, packing, &variant)
                                       : places[chosen.items[variant_at]];
    }
    return chosen;
}

static void give_column(Job *job, Packing *packing, Form *form, ValueType type)
{
    size_t column = 0;
    for (; column < packing->types.count; column++) {
        bool taken = packing->types.items[column] != type;
        FOR_EACH (own, form->columns) {
            taken |= own == column;
        }
        if (!taken) {
            break;
        }
    }
    if (column == packing->types.count) {
        PUSH(job, packing->types, type);
    }
    PUSH(job, form->columns, column);
}

static void lay_out(Job *job, Packing *packing, Binding all, Indexes chosen)
{
    bool one_constant = all.variants.count > 0 && all.variants.items[0].value->kind == EXPR_CONSTANT;
    FOR_EACH (variant, all.variants) {
        one_constant = one_constant && variants_share_shape(&variant, all.variants.items);
        if (variant.language) {
            packing->language_varies |= variant.language->kind != EXPR_CONSTANT ||
                                        (packing->language && packing->language != variant.language);
            packing->language = variant.language;
        }
    }
    FOR_EACH (place, chosen) {
        Form *form = &packing->forms.items[place];
        if (form->tag > 0) {
            continue;
        }
        form->tag = ++packing->used_count;
        form->constant = one_constant ? all.variants.items[0].value : NULL;
        for (size_t slot = 0; !one_constant && slot < (form->template ? form->template->slot_count : 1);
             slot++) {
            give_column(job, packing, form, form->template ? form->template->types[slot] : form->type);
        }
    }
    packing->tagged = packing->used_count > 1 || (one_constant && !packing->certain);
}

static void write_outputs(Planner *planner, const Packing *packing, Binding binding, const size_t *chosen,
                          Exprs *outputs)
{
    Job *job = planner->job;
    size_t count = binding.variants.count;
    size_t width = packing->types.count;
    const Expr **results = NEW_ARRAY(job, const Expr *, (width + 2) * count);
    FOR_EACH (variant, binding.variants) {
        const Form *form = &packing->forms.items[chosen[variant_at]];
        Exprs parts = {0};
        if (!form->constant) {
            take_apart(planner, form, &variant, &parts);
        }
        FOR_EACH (part, parts) {
            results[form->columns.items[part_at] * count + variant_at] = part;
        }
        results[width * count + variant_at] =
            packing->tagged ? expr_integer(planner, (int64_t)form->tag) : NULL;
        results[(width + 1) * count + variant_at] = variant.language;
    }
    FOR_EACH (type, packing->types) {
        PUSH(job, *outputs, binding_choose(planner, binding, type, results + type_at * count));
    }
    if (packing->tagged) {
        PUSH(job, *outputs, binding_choose(planner, binding, TYPE_INTEGER, results + width * count));
    }
    if (packing->language_varies) {
        PUSH(job, *outputs, binding_choose(planner, binding, TYPE_TEXT, results + (width + 1) * count));
    }
}

const Packing *bindings_pack_like(Planner *planner, const Binding *bindings, size_t count, bool canonical,
                                  Binding like, Exprs *outputs)
{
    Packing *packing = NEW(planner->job, Packing);
    Binding all = {0};
    packing->first_output = outputs[0].count;
    packing->certain = true;
    for (size_t i = 0; i < count; i++) {
        packing->certain &= bindings[i].certain;
        PUSH_ALL(planner->job, all.variants, bindings[i].variants);
    }
    if (all.variants.count == 0) {
        return packing;
    }
    Indexes chosen = choose_forms(planner, packing, all, canonical, like);
    lay_out(planner->job, packing, all, chosen);
    for (size_t i = 0, done = 0; i < count; done += bindings[i++].variants.count) {
        write_outputs(planner, packing, bindings[i], chosen.items + done, &outputs[i]);
    }
    return packing;
}

const Packing *bindings_pack(Planner *planner, const Binding *bindings, size_t count, bool canonical,
                             Exprs *outputs)
{
    return bindings_pack_like(planner, bindings, count, canonical, (Binding){0}, outputs);
}

const Packing *binding_pack(Planner *planner, Binding binding, bool canonical, Exprs *outputs)
{
    return bindings_pack(planner, &binding, 1, canonical, outputs);
}

void packing_fold_language(Planner *planner, const Packing *packing, Exprs *outputs)
{
    if (packing->language_varies) {
        size_t place = packing->first_output + packing->types.count + (packing->tagged ? 1 : 0);
        const Expr *language = outputs->items[place];
        outputs->items[place] = expr_aggregate(planner, AGGREGATE_MIN, false, language, NULL);
        PUSH(planner->job, *outputs, expr_call(planner, FN_TAG_FOLD, TYPE_TEXT, EXPRS(language)));
    }
}

static const Expr *read_value(Planner *planner, const Packing *packing, const Form *form,
                              const Relation *relation)
{
    Exprs parts = {0};
    FOR_EACH (column, form->columns) {
        PUSH(planner->job, parts, expr_column(planner, relation, packing->first_output + column));
    }
    if (parts.count == 0) {
        return form->constant;
    }
    const Template *template = form->template;
    if (form->choices &&
        form->kind == TERM_IRI) { /* so that they are still known to meet no other template */
        Template bare = {.slot_count = 1,
                         .pieces = (const char *[]){"", ""},
                         .types = &form->type,
                         .choices = form->choices};
        template = template_new(planner->job, bare);
    }
    return template ? expr_fill(planner, template, parts) : parts.items[0];
}

Binding packing_read(Planner *planner, const Packing *packing, const Relation *relation)
{
    size_t next = packing->first_output + packing->types.count;
    Binding binding = {.certain = packing->certain && packing->used_count > 0};
    binding.tag = packing->tagged ? expr_column(planner, relation, next++) : NULL;
    const Expr *language =
        packing->language_varies ? expr_column(planner, relation, next) : packing->language;
    binding.variants.items = NEW_ARRAY(planner->job, Variant, packing->used_count);
    binding.variants.count = packing->used_count;
    FOR_EACH (form, packing->forms) {
        if (form.tag == 0) {
            continue;
        }
        Variant variant = {.kind = form.kind, .datatype = form.datatype};
        variant.value = read_value(planner, packing, &form, relation);
        variant.language = string_equal(form.datatype, RDF "langString") ? language : NULL;
        if (binding.tag) {
            variant.guard = expr_equal(planner, binding.tag, expr_integer(planner, (int64_t)form.tag));
        } else {
            variant.guard =
                binding.certain ? expr_boolean(planner, true) : expr_is_not_null(planner, variant.value);
        }
        binding.variants.items[form.tag - 1] = variant;
    }
    return binding;
}
