/* Resolving a reference against a constant base (RFC 3986, section 5.2), by other functions. */
#include "emit/functions/definitions.h"

#include <string.h>

/* What the base gives a reference that starts with this sign. */
static const Expr *inherited(Planner *planner, const Expr *base, const char *start)
{
    const char *probe = string_format(planner->job, "%sx", start);
    const Expr *iri = CALL_OF(planner, FN_RESOLVE, TYPE_TEXT, expr_text(planner, probe), base);
    return iri->kind == EXPR_NULL
               ? iri
               : expr_text(planner, string_slice(planner->job, iri->text, strlen(iri->text) - strlen(probe)));
}

/* GLOB cannot say it in one pattern, nor PostgreSQL name a range past ASCII in every encoding. */
static const Expr *is_no_reference(Planner *planner, const Expr *text)
{
    const char *controls = planner->dialect->is_utf8 ? "\x7F-\xC2\x9F" : "\x7F";
    const char *forbidden = string_format(planner->job, "[\x01- <>\"{-}\\\\`%s]", controls);
    if (planner->dialect->kind != DIALECT_SQLITE) {
        return matches(planner, text, string_format(planner->job, "%s|\\^|%%.?([^0-9A-Fa-f]|$)", forbidden));
    }
    const Expr *padded = joined(planner, text, "__");
    return expr_any(planner, EXPRS(matches(planner, text, forbidden), matches(planner, text, "\\^"),
                                   matches(planner, padded, "%[^0-9A-Fa-f]"),
                                   matches(planner, padded, "%.[^0-9A-Fa-f]")));
}

/* For a reference that has a path. */
static const Expr *merged_with_base(Call *call)
{
    Planner *planner = call->planner;
    const Expr *reference = call->args[0];
    const Expr *base = call->args[1];
    const Expr *folder = inherited(planner, base, "");
    const Expr *start = expr_case(
        planner, EXPRS(starts_with(planner, reference, "//"), inherited(planner, base, "//"),
                       starts_with(planner, reference, "/"), inherited(planner, base, "/"), folder));
    const Expr *merged = CALL_OF(planner, FN_CONCAT, TYPE_TEXT, start, reference);
    if (folder->kind == EXPR_NULL || strstr(folder->text, ":/") == strchr(folder->text, ':')) {
        return CALL_OF(planner, FN_WITHOUT_DOTS, TYPE_TEXT, merged);
    }
    const Expr *rooted =
        CALL_OF(planner, FN_CONCAT, TYPE_TEXT, expr_text(planner, "/"), reference, expr_text(planner, "/"));
    return expr_if(
        planner,
        expr_or(planner, matches(planner, rooted, "/\\.[/?#]"), matches(planner, rooted, "/\\.\\.[/?#]")),
        form_filled(call,
                    row_refusal_form(call, "IRI of a . or .. segment, under a base whose path has no root,")),
        merged);
}

const Expr *resolved_iri(Call *call)
{
    Planner *planner = call->planner;
    const Expr *reference = call->args[0];
    const Expr *base = call->args[1];
    const Expr *empty = expr_text(planner, "");
    const Expr *iri = reference;
    if (base != empty) {
        const Expr *is_absolute = expr_equal(
            planner, CALL_OF(planner, FN_ABSOLUTE, TYPE_TEXT, reference, expr_text(planner, "/")), reference);
        iri = expr_case(
            planner, EXPRS(is_absolute, reference, starts_with(planner, joined(planner, reference, "#"), "#"),
                           CALL_OF(planner, FN_CONCAT, TYPE_TEXT, inherited(planner, base, "#"), reference),
                           starts_with(planner, reference, "?"),
                           CALL_OF(planner, FN_CONCAT, TYPE_TEXT, inherited(planner, base, "?"), reference),
                           merged_with_base(call)));
    }
    return expr_if(planner, is_no_reference(planner, reference), expr_null(planner, TYPE_TEXT), iri);
}
