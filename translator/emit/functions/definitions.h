/* What the files that define functions by others share. */
#ifndef EMIT_FUNCTIONS_DEFINITIONS_H
#define EMIT_FUNCTIONS_DEFINITIONS_H

#include "emit/functions/forms.h"

static inline const Expr *joined(Planner *planner, const Expr *text, const char *suffix)
{
    return CALL_OF(planner, FN_CONCAT, TYPE_TEXT, text, expr_text(planner, suffix));
}

static inline const Expr *starts_with(Planner *planner, const Expr *text, const char *prefix)
{
    return CALL_OF(planner, FN_STARTS_WITH, TYPE_BOOLEAN, text, expr_text(planner, prefix));
}

static inline const Expr *matches(Planner *planner, const Expr *text, const char *pattern)
{
    return CALL_OF(planner, FN_REGEX, TYPE_BOOLEAN, text, expr_text(planner, pattern),
                   expr_text(planner, ""));
}

/* FN_RESOLVE. */
const Expr *resolved_iri(Call *call);

/* FN_DURATION_MONTHS for an integer, and FN_DURATION_SECONDS for a decimal. */
const Expr *duration_part(Planner *planner, const Expr *text, ValueType type);
const Expr *duration_text(Planner *planner, const Expr *months, const Expr *seconds);

#endif
