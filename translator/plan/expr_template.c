/* Templates as expressions: making them injective, spelling them out, and comparing them without doing so. */
#include "plan/intern.h"
#include "rdf/iri.h"

#include <string.h>

const Expr *expr_fill(Planner *planner, const Template *template, Exprs args)
{
    size_t constants = 0;
    FOR_EACH (arg, args) {
        if (arg->kind == EXPR_NULL) {
            return expr_null(planner, TYPE_TEXT);
        }
        constants += arg->kind == EXPR_CONSTANT;
    }
    if (constants < args.count) {
        return expr_intern(planner, &(Expr){.kind = EXPR_TEMPLATE, .template = template, .args = args});
    }
    const char **values = NEW_ARRAY(planner->job, const char *, args.count);
    FOR_EACH (arg, args) {
        values[arg_at] = arg->text;
    }
    return expr_text(planner, template_spell(planner->job, template, values));
}

static Exprs constants_for(Planner *planner, const Template *template, const char *const *values)
{
    Exprs args = {0};
    for (size_t slot = 0; slot < template->slot_count; slot++) {
        ValueType type = template->types[slot];
        PUSH(planner->job, args,
             values ? expr_constant(planner, type, values[slot]) : expr_null(planner, type));
    }
    return args;
}

/* Such an IRI has two spellings in a column. */
static bool may_be_relative(const Template *template, const char *iri)
{
    return template->base && string_starts_with(iri, template->base);
}

bool expr_as_template(Planner *planner, const Expr *value, const Template *template, Exprs *args)
{
    const char *const *values = NULL;
    if (value->kind == EXPR_CONSTANT && value->type == TYPE_TEXT && !may_be_relative(template, value->text) &&
        (!template->base || iri_has_scheme(value->text, strlen(value->text)))) {
        values = template_decode(planner->job, template, value->text);
    }
    if (values || value->kind == EXPR_NULL) {
        *args = constants_for(planner, template, values);
        return true;
    }
    if (!value->template || !templates_alike(value->template, template)) {
        return false;
    }
    *args = CLONE(planner->job, value->args);
    bool fits = true;
    FOR_EACH (arg, value->args) {
        args->items[arg_at] = template->types[arg_at] == TYPE_TEXT ? expr_to_text(planner, arg) : arg;
        fits &= args->items[arg_at]->type == template->types[arg_at];
    }
    return fits;
}

static const Expr *spell(Planner *planner, const char *const *pieces, Exprs args, bool encoded)
{
    Exprs parts = {0};
    for (size_t i = 0; i <= args.count; i++) {
        if (*pieces[i]) {
            PUSH(planner->job, parts, expr_text(planner, pieces[i]));
        }
        if (i == args.count) {
            break;
        }
        const Expr *text = args.items[i];
        bool is_safe = text->type == TYPE_INTEGER || text->type == TYPE_BOOLEAN ||
                       text->type == TYPE_DECIMAL || text->type == TYPE_DATE || text->type == TYPE_BINARY;
        text = text->type == TYPE_TEXT ? text : expr_call(planner, FN_TO_TEXT, TYPE_TEXT, EXPRS(text));
        PUSH(planner->job, parts,
             encoded && !is_safe ? expr_call(planner, FN_IRI_SAFE, TYPE_TEXT, EXPRS(text)) : text);
    }
    if (parts.count < 2) {
        return parts.count == 1 ? parts.items[0] : expr_text(planner, "");
    }
    return expr_call(planner, FN_CONCAT, TYPE_TEXT, parts);
}

const Expr *expr_spelled_out(Planner *planner, const Expr *template)
{
    const Template *shape = template->template;
    const Expr *text = spell(planner, shape->pieces, template->args, shape->encoded);
    return shape->base
               ? expr_call(planner, FN_ABSOLUTE, TYPE_TEXT, EXPRS(text, expr_text(planner, shape->base)))
               : text;
}

static const Expr *fill_new(Planner *planner, Template parts, Exprs args)
{
    ValueType *types = NEW_ARRAY(planner->job, ValueType, args.count);
    bool only_integers = true;
    FOR_EACH (arg, args) {
        types[arg_at] = arg->type;
        only_integers &= arg->type == TYPE_INTEGER;
    }
    parts.slot_count = args.count;
    parts.types = types;
    parts.encoded |= only_integers && args.count == 1; /* it makes no difference, so have one form */
    return expr_fill(planner, template_new(planner->job, parts), args);
}

/* Whether a reader can tell where a slot of this type ends, from the piece after it. */
static bool ends_slot(ValueType type, const char *piece, bool encoded)
{
    if (type == TYPE_INTEGER && *piece && !ascii_is_digit(*piece)) {
        return true;
    }
    while (!template_is_separator(*piece)) {
        piece++;
    }
    return encoded && *piece;
}

const Expr *expr_template(Planner *planner, Strings pieces, Exprs args, bool encoded)
{
    Job *job = planner->job;
    const char *last = pieces.items[args.count];
    if (args.count == 0) {
        return expr_text(planner, last);
    }
    Strings kept = {0};
    Exprs slots = {0};
    PUSH(job, kept, pieces.items[0]);
    PUSH(job, slots, args.items[0]);
    for (size_t i = 1; i < args.count; i++) {
        const Expr *arg = args.items[i];
        const char *piece = pieces.items[i];
        if (ends_slot(LAST(slots)->type, piece, encoded)) {
            PUSH(job, kept, piece);
            PUSH(job, slots, arg);
            continue;
        }
        const char *between = encoded ? iri_decode(job, piece, strlen(piece)) : piece;
        if (!between) {
            return spell(planner, pieces.items, args, encoded);
        }
        LAST(slots) = spell(planner, (const char *[]){"", between, ""}, EXPRS(LAST(slots), arg), false);
    }
    PUSH(job, kept, last);
    if (!encoded && slots.count == 1 && slots.items[0]->type == TYPE_TEXT && !*kept.items[0] &&
        !*LAST(kept)) {
        return slots.items[0];
    }
    return fill_new(planner, (Template){.pieces = kept.items, .encoded = encoded}, slots);
}

const Expr *expr_to_text(Planner *planner, const Expr *value)
{
    if (value->type == TYPE_TEXT) {
        return value;
    }
    return expr_template(planner, (Strings){(const char *[]){"", ""}, 2, 0}, EXPRS(value), false);
}

const Template *template_widened(Planner *planner, const Template *left, const Template *right)
{
    if (!left || !right || !templates_alike(left, right)) {
        return NULL;
    }
    Template wide = *left;
    ValueType *types = NEW_ARRAY(planner->job, ValueType, left->slot_count);
    for (size_t slot = 0; slot < left->slot_count; slot++) {
        types[slot] = left->types[slot] == right->types[slot] ? left->types[slot] : TYPE_TEXT;
        if (slot + 1 < left->slot_count && !ends_slot(types[slot], left->pieces[slot + 1], left->encoded)) {
            return NULL;
        }
    }
    wide.types = types;
    return template_new(planner->job, wide);
}

const Expr *expr_based_iri(Planner *planner, const Expr *text, const char *base)
{
    Template parts = {.pieces = (const char *[]){"", ""},
                      .base = base,
                      .has_two_spellings = !string_equal(base, DEFAULT_BASE_IRI)};
    return fill_new(planner, parts, EXPRS(expr_to_text(planner, text)));
}

static const Expr *all_same(Planner *planner, Exprs left, Exprs right)
{
    Exprs equalities = CLONE(planner->job, right);
    FOR_EACH (arg, left) {
        equalities.items[arg_at] = expr_same(planner, arg, equalities.items[arg_at]);
    }
    return expr_all(planner, equalities);
}

static const Expr *equal_to_constant(Planner *planner, const Expr *filled, const Expr *constant)
{
    Exprs args;
    if (may_be_relative(filled->template, constant->text)) {
        const char *rest = constant->text + strlen(filled->template->base);
        const Expr *relative = iri_has_scheme(rest, strlen(rest)) ? constant : expr_text(planner, rest);
        return expr_in(planner, filled->args.items[0], EXPRS(constant, relative));
    }
    return expr_as_template(planner, constant, filled->template, &args)
               ? all_same(planner, filled->args, args)
               : expr_boolean(planner, false);
}

/* Cuts an IRI-safe template at its separators, into the decoded text of each stretch and the separators
 * themselves. False if a piece is not in the form that encoding gives. */
static bool read_segments(Planner *planner, const Expr *filled, Exprs *segments)
{
    Job *job = planner->job;
    Strings pieces = {0};
    Exprs args = {0};
    for (size_t i = 0; i <= filled->args.count; i++) {
        for (const char *at = filled->template->pieces[i];; at++) {
            const char *start = at;
            while (!template_is_separator(*at)) {
                at++;
            }
            PUSH(job, pieces, iri_decode(job, start, (size_t)(at - start)));
            if (!LAST(pieces)) {
                return false;
            }
            if (!*at && i < filled->args.count) {
                PUSH(job, args, filled->args.items[i]);
                break;
            }
            PUSH(job, *segments, expr_template(planner, pieces, args, false));
            PUSH(job, *segments, expr_text(planner, string_slice(job, at, 1)));
            pieces.count = args.count = 0;
            if (!*at) {
                break;
            }
        }
    }
    return true;
}

/* Leaves out the base where the other side could not start with it. */
static const Expr *spelled_against(Planner *planner, const Expr *text, const Expr *other)
{
    if (!text->template) {
        return text;
    }
    const char *base = text->template->base;
    const char *start = other->template ? other->template->pieces[0] : "";
    if (base && iri_has_scheme(start, strlen(start)) && !string_starts_with(start, base) &&
        !string_starts_with(base, start)) {
        return text->args.items[0];
    }
    return expr_spelled_out(planner, text);
}

/* A derived relation's column may turn out to hold a template once it is merged or lifted, so the other side
 * must not be spelled out before then. Such a column has no name. */
static bool may_become_template(const Expr *text)
{
    if (text->kind == EXPR_COLUMN) {
        return !text->column || !*text->column->name;
    }
    return text->kind == EXPR_CASE || text->kind == EXPR_COALESCE;
}

const Expr *template_equality(Planner *planner, const Expr *left, const Expr *right)
{
    job_step(planner->job);
    if (template_equal(left->template, right->template) && !left->template->has_two_spellings) {
        return all_same(planner, left->args, right->args);
    }
    if (left->kind == EXPR_CONSTANT || right->kind == EXPR_CONSTANT) {
        return left->template ? equal_to_constant(planner, left, right)
                              : equal_to_constant(planner, right, left);
    }
    if (!exprs_overlap(planner, left, right)) {
        return expr_boolean(planner, false);
    }
    if (may_become_template(left) || may_become_template(right)) {
        return expr_node(planner, EXPR_EQUAL, TYPE_BOOLEAN,
                         left->template ? EXPRS(left, right) : EXPRS(right, left));
    }
    Exprs left_segments = {0};
    Exprs right_segments = {0};
    if (left->template && right->template && left->template->encoded && right->template->encoded &&
        read_segments(planner, left, &left_segments) && read_segments(planner, right, &right_segments) &&
        left_segments.count == right_segments.count && left_segments.count > 2) {
        return all_same(planner, left_segments, right_segments);
    }
    return expr_same(planner, spelled_against(planner, left, right), spelled_against(planner, right, left));
}
