/* What a variable or a SPARQL expression comes to on each row: one of a few shapes of term, or nothing. */
#ifndef UNFOLD_BINDING_H
#define UNFOLD_BINDING_H

#include "mapping/mapping.h"

/* One shape that a term can take. Where `guard` is true, the term is made from `value` and `language` as a
 * TermMap's is, and they are not NULL; elsewhere they mean nothing, and may be anything. */
typedef struct Variant {
    TermKind kind;
    const char *datatype;
    const Expr *guard; /* may be NULL rather than FALSE: negate with expr_is_not_true() */
    const Expr *value;
    const Expr *language;
} Variant;

/* At most one variant's guard is true. If none is, the variable is unbound, or the expression an error. */
typedef struct Binding {
    VECTOR(Variant) variants;
    bool certain;    /* it is known that one always is */
    const Expr *tag; /* if not NULL, each guard is `tag = constant`, and the tag is NULL when none holds */
} Binding;

typedef VECTOR(Binding) Bindings;

/* A literal whose lexical form is the canonical one has its datatype's native type, where that exists. */
Variant variant_of_term(Planner *planner, const Term *term);
Binding binding_of_term(Planner *planner, const Term *term);

/* A literal that is there wherever `condition` is true and the value is not NULL. */
Variant variant_literal(Planner *planner, const Expr *condition, const char *datatype, const Expr *value);

/* Adds the variant, unless its guard is never true. Its guard must exclude those of the others. */
void binding_add(Planner *planner, Binding *binding, Variant variant);
Binding binding_of_variant(Planner *planner, Variant variant);

/* The xsd:boolean of a three-valued condition: NULL is an error. */
Binding binding_of_condition(Planner *planner, const Expr *condition);

/* One variant for several of one kind, datatype and type of value. */
Variant binding_merged_variant(Planner *planner, Binding alike);

/* The same terms in fewer variants: those of one shape are merged, constants apart. */
Binding binding_compact(Planner *planner, Binding binding);

Binding binding_restrict(Planner *planner, Binding binding, const Expr *condition);
Binding binding_coalesce(Planner *planner, Binding first, Binding second);

/* Never NULL. */
const Expr *binding_is_bound(Planner *planner, Binding binding);

/* `results[i]` where variant i holds, and otherwise NULL. An entry may be a null pointer, for SQL's NULL. */
const Expr *binding_choose(Planner *planner, Binding binding, ValueType type, const Expr *const *results);

/* Nodes in all its expressions. */
size_t binding_weight(Binding binding);

/* The lexical form, IRI or label. */
const Expr *variant_text(Planner *planner, const Variant *variant);

/* Whether the two are one term, given that both guards hold. */
const Expr *variants_same_term(Planner *planner, const Variant *left, const Variant *right);

/* True just where both are bound to one term. */
const Expr *bindings_same_term(Planner *planner, Binding left, Binding right);

/* False only if they can never be one term. */
bool variants_overlap(Planner *planner, const Variant *left, const Variant *right);

/* Appends the outputs that carry the binding out of a select. With `canonical`, one term always gives the
 * same outputs, as DISTINCT and GROUP BY need. packing_read() gives it back, over the derived relation. */
typedef struct Packing Packing;
const Packing *binding_pack(Planner *planner, Binding binding, bool canonical, Exprs *outputs);
Binding packing_read(Planner *planner, const Packing *packing, const Relation *relation);

/* Makes a grouping select take language tags that differ only in case for one, and keep the least of them. */
void packing_fold_language(Planner *planner, const Packing *packing, Exprs *outputs);

/* binding_pack() for a union: bindings[i] goes to outputs[i]. */
const Packing *bindings_pack(Planner *planner, const Binding *bindings, size_t count, bool canonical,
                             Exprs *outputs);

/* The same, with constants taken apart by the templates of `like`, so that they join on raw keys. */
const Packing *bindings_pack_like(Planner *planner, const Binding *bindings, size_t count, bool canonical,
                                  Binding like, Exprs *outputs);

#endif
