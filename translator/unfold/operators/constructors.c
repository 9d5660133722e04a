/* Functions that make terms (SPARQL 1.1, section 17.4.2). */
#include "rdf/iri.h"
#include "unfold/operators/apply.h"

#include <string.h>

static void add_resource(Planner *planner, Binding *result, TermKind kind, const Expr *text)
{
    binding_add(planner, result,
                (Variant){.kind = kind, .guard = expr_is_not_null(planner, text), .value = text});
}

/* CONCAT("http://example.com/item/", STR(?number)) as a template, which joins on the number. */
static const Expr *as_template(Planner *planner, const Expr *text)
{
    if (!expr_calls(text, FN_CONCAT)) {
        return text;
    }
    Strings pieces = {0};
    Exprs slots = {0};
    PUSH(planner->job, pieces, "");
    FOR_EACH (part, text->args) {
        if (part->kind == EXPR_CONSTANT) {
            LAST(pieces) = part->text;
        } else if (expr_calls(part, FN_TO_TEXT) && part->args.items[0]->type == TYPE_INTEGER) {
            PUSH(planner->job, slots, part->args.items[0]);
            PUSH(planner->job, pieces, "");
        } else {
            return text;
        }
    }
    return expr_template(planner, pieces, slots, true);
}

static bool spells_only_iris(Job *job, const Template *template)
{
    if (!template || !template->encoded ||
        !iri_has_scheme(template->pieces[0], strlen(template->pieces[0]))) {
        return false;
    }
    Text sample = {.job = job};
    for (size_t i = 0; i <= template->slot_count; i++) {
        text_add_format(&sample, "%s-", template->pieces[i]);
    }
    return iri_is_valid(text_string(&sample), sample.length);
}

static Binding make_iri(const Evaluation *evaluation, Binding operand)
{
    Planner *planner = evaluation->planner;
    Binding result = {0};
    FOR_EACH (variant, operand.variants) {
        if (family_of(&variant) == FAMILY_STRING) {
            const Expr *iri = as_template(planner, variant.value);
            if (!spells_only_iris(planner->job, iri->template)) {
                iri = CALL_OF(planner, FN_RESOLVE, TYPE_TEXT, variant.value,
                              expr_text(planner, evaluation->base));
                variant.guard = expr_and(planner, variant.guard, expr_is_not_null(planner, iri));
            }
            variant = (Variant){.kind = TERM_IRI, .guard = variant.guard, .value = iri};
        }
        if (variant.kind == TERM_IRI) {
            binding_add(planner, &result, variant);
        }
    }
    return result;
}

/* Within a solution, one string gives one node; without a string, each call gives its own. */
static Binding make_blank(const Evaluation *evaluation, Bindings operands)
{
    Planner *planner = evaluation->planner;
    const Expr *solution = evaluation->solution_number(evaluation->context);
    const Expr *name = operands.count > 0 ? simple_string(planner, operands.items[0])
                                          : expr_integer(planner, (int64_t)planner_new_id(planner));
    const char *pieces[] = {"minted", operands.count > 0 ? "for" : "by", ""};
    Binding result = {0};
    add_resource(
        planner, &result, TERM_BLANK,
        expr_template(planner, (Strings){pieces, COUNT_OF(pieces), 0}, EXPRS(solution, name), false));
    return result;
}

static Variant typed_literal(Planner *planner, const Expr *text, const char *datatype)
{
    if (text->kind == EXPR_CONSTANT) {
        return variant_of_term(planner, term_literal(planner->job, text->text, datatype, NULL));
    }
    if (expr_calls(text, FN_TO_TEXT) && string_equal(type_datatype(text->args.items[0]->type), datatype)) {
        text = text->args.items[0];
    }
    return variant_literal(planner, expr_boolean(planner, true), datatype, text);
}

/* Those that it can be, such as the IRIs of a VALUES. */
static Strings possible_datatypes(Job *job, const Formula *formula, const Expr *iri)
{
    Strings one = {0};
    if (iri->template && iri->template->choices) {
        return iri->template->choices->list;
    }
    if (iri->kind != EXPR_CONSTANT) {
        job_fail(job, STATE_UNSUPPORTED,
                 "line %u, column %u: STRDT is not supported with a datatype that is read from a column; "
                 "choose among constants, with VALUES or IF",
                 formula->position.line, formula->position.column);
    }
    PUSH(job, one, iri->text);
    return one;
}

static Binding make_typed(Planner *planner, const Formula *formula, const Expr *text, Binding datatypes)
{
    Binding result = {0};
    FOR_EACH (datatype, datatypes.variants) {
        if (datatype.kind != TERM_IRI || text->kind == EXPR_NULL) {
            continue;
        }
        Strings iris = possible_datatypes(planner->job, formula, datatype.value);
        FOR_EACH (iri, iris) {
            job_step(planner->job);
            if (!string_equal(iri, RDF "langString")) {
                Variant literal = typed_literal(planner, text, iri);
                literal.guard =
                    expr_all(planner, EXPRS(literal.guard, datatype.guard,
                                            expr_same(planner, datatype.value, expr_text(planner, iri))));
                binding_add(planner, &result, literal);
            }
        }
    }
    return result;
}

static Binding make_tagged(Planner *planner, const Expr *text, const Expr *language)
{
    Variant tagged =
        variant_literal(planner, CALL_OF(planner, FN_IS_TAG, TYPE_BOOLEAN, language), RDF "langString", text);
    tagged.language = language;
    return binding_of_variant(planner, tagged);
}

static Binding make_uuid(Planner *planner, bool as_iri)
{
    const Expr *uuid =
        CALL_OF(planner, FN_UUID, TYPE_TEXT, expr_integer(planner, (int64_t)planner_new_id(planner)));
    if (!as_iri) {
        return literal_of(planner, XSD "string", uuid);
    }
    Binding result = {0};
    add_resource(planner, &result, TERM_IRI,
                 CALL_OF(planner, FN_CONCAT, TYPE_TEXT, expr_text(planner, "urn:uuid:"), uuid));
    return result;
}

Binding apply_constructor(Evaluation *evaluation, const Formula *formula, Bindings operands)
{
    Planner *planner = evaluation->planner;
    const Binding *operand = operands.items;
    switch (formula->op) {
    case OP_IRI:
        return make_iri(evaluation, operand[0]);
    case OP_BNODE:
        return make_blank(evaluation, operands);
    case OP_STRDT:
        return make_typed(planner, formula, simple_string(planner, operand[0]), operand[1]);
    case OP_STRLANG:
        return make_tagged(planner, simple_string(planner, operand[0]), simple_string(planner, operand[1]));
    default:
        return make_uuid(planner, formula->op == OP_UUID);
    }
}
