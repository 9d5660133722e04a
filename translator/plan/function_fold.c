/* Calls that come to a constant, or to something simpler. */
#include "plan/evaluate.h"
#include "plan/expr.h"
#include "plan/regex.h"
#include "rdf/iri.h"

#include <string.h>

static const char *constant_text(const Expr *expr)
{
    return expr->kind == EXPR_CONSTANT ? expr->text : NULL;
}

static const Expr *value_of(Planner *planner, const Expr *call)
{
    Value *args = NEW_ARRAY(planner->job, Value, call->args.count);
    FOR_EACH (arg, call->args) {
        args[arg_at] = (Value){arg->type, arg->text};
    }
    const char *result =
        evaluate(&(Application){planner->job, call->function, call->type, args, call->args.count, NULL});
    return result ? expr_constant(planner, call->type, result) : expr_null(planner, call->type);
}

/* The constant, wherever the operand is not NULL. */
static const Expr *regardless_of(Planner *planner, const Expr *operand, const Expr *constant)
{
    return expr_if(planner, expr_is_not_null(planner, operand), constant, NULL);
}

static void add_concatenated(Planner *planner, Exprs *parts, const Expr *part)
{
    if (expr_calls(part, FN_CONCAT)) {
        FOR_EACH (inner, part->args) {
            add_concatenated(planner, parts, inner);
        }
    } else if (constant_text(part) && parts->count > 0 && constant_text(LAST(*parts))) {
        LAST(*parts) =
            expr_text(planner, string_format(planner->job, "%s%s", LAST(*parts)->text, part->text));
    } else if (!string_equal(constant_text(part), "")) {
        PUSH(planner->job, *parts, part);
    }
}

static const Expr *fold_concat(Planner *planner, const Expr *call)
{
    Exprs parts = {0};
    FOR_EACH (arg, call->args) {
        add_concatenated(planner, &parts, arg);
    }
    if (parts.count == 1) {
        return parts.items[0];
    }
    bool same = parts.count == call->args.count;
    FOR_EACH (part, parts) {
        same = same && part == call->args.items[part_at];
    }
    return same ? NULL : expr_call(planner, FN_CONCAT, TYPE_TEXT, parts);
}

/* What the text is sure to start with. */
static const char *known_prefix(const Expr *text)
{
    if (text->kind == EXPR_TEMPLATE) {
        return text->template->pieces[0];
    }
    return expr_calls(text, FN_CONCAT) && constant_text(text->args.items[0]) ? text->args.items[0]->text : "";
}

static bool is_absolute(const Expr *reference)
{
    return iri_has_scheme(known_prefix(reference), strlen(known_prefix(reference)));
}

static const Expr *fold_resolve(Planner *planner, const Expr *reference, const Expr *base)
{
    const Expr *none = expr_text(planner, "");
    return base != none && is_absolute(reference) ? CALL_OF(planner, FN_RESOLVE, TYPE_TEXT, reference, none)
                                                  : NULL;
}

static const Expr *fold_starts_with(Planner *planner, const Expr *text, const char *part)
{
    const char *prefix = known_prefix(text);
    if (!part || (strlen(part) > strlen(prefix) && string_starts_with(part, prefix))) {
        return NULL;
    }
    return regardless_of(planner, text, expr_boolean(planner, string_starts_with(prefix, part)));
}

static const Expr *plain_match(Planner *planner, const Expr *text, PlainPattern plain)
{
    const Expr *part = expr_text(planner, plain.text);
    if (plain.at_start && plain.at_end) {
        return expr_equal(planner, text, part);
    }
    if (plain.at_start || plain.at_end) {
        return expr_call(planner, plain.at_start ? FN_STARTS_WITH : FN_ENDS_WITH, TYPE_BOOLEAN,
                         EXPRS(text, part));
    }
    return expr_less(planner, expr_integer(planner, 0),
                     expr_call(planner, FN_POSITION, TYPE_INTEGER, EXPRS(text, part)));
}

static const Expr *plain_replacement(Planner *planner, const Expr *text, const char *part,
                                     Replacement replacement)
{
    Text spelt = {.job = planner->job};
    FOR_EACH (piece, replacement) {
        text_add(&spelt, piece.text ? piece.text : part);
    }
    return expr_call(planner, FN_REPLACE, TYPE_TEXT,
                     EXPRS(text, expr_text(planner, part), expr_text(planner, text_string(&spelt))));
}

/* An invalid pattern is an error in every row, and a mere string needs no regular expression. */
static const Expr *fold_regex(Planner *planner, const Expr *call)
{
    const Expr *const *args = call->args.items;
    if (!constant_text(args[1]) || !constant_text(args[2])) {
        return NULL;
    }
    const RegexSyntax *syntax = regex_parse(planner->job, args[1]->text, args[2]->text);
    if (!syntax) {
        return expr_null(planner, call->type);
    }
    PlainPattern plain = regex_as_plain(planner->job, syntax);
    if (call->function == FN_REGEX) {
        return plain.text ? plain_match(planner, args[0], plain) : NULL;
    }
    Replacement replacement = {0};
    if (!constant_text(args[3])) {
        return NULL;
    }
    if (!regex_parse_replacement(planner->job, syntax, args[3]->text, &replacement)) {
        return expr_null(planner, call->type);
    }
    bool is_plain = plain.text && !plain.at_start && !plain.at_end;
    return is_plain ? plain_replacement(planner, args[0], plain.text, replacement) : NULL;
}

/* The value whose canonical form the text is, if that is known. */
static const Expr *spelt_value(const Expr *text)
{
    return expr_calls(text, FN_TO_TEXT) ? text->args.items[0] : NULL;
}

static bool needs_no_encoding(const Expr *text)
{
    const Expr *value = spelt_value(text);
    return value && value->type != TYPE_TIME && value->type != TYPE_TIMESTAMP && value->type != TYPE_INSTANT;
}

static const Expr *fold_parse(Planner *planner, const Expr *call)
{
    const Expr *value = spelt_value(call->args.items[0]);
    if (call->type == TYPE_TEXT) {
        return call->args.items[0];
    }
    bool widens =
        value && type_is_numeric(value->type) && type_is_numeric(call->type) && value->type <= call->type;
    return widens || (value && value->type == call->type)
               ? expr_call(planner, FN_CONVERT, call->type, EXPRS(value))
               : NULL;
}

/* Rounding to a float twice is rounding once. */
static const Expr *fold_single(Planner *planner, Function function, const Expr *number)
{
    return expr_calls(number, FN_SINGLE_VALUE) || expr_calls(number, FN_TO_SINGLE)
               ? expr_call(planner, function, TYPE_DOUBLE, number->args)
               : NULL;
}

static const Expr *fold_duration_part(Planner *planner, const Expr *call)
{
    const Expr *text = call->args.items[0];
    if (!expr_calls(text, FN_DURATION_TEXT)) {
        return NULL;
    }
    bool wants_seconds = call->function == FN_DURATION_SECONDS;
    const Expr *part = expr_call(planner, FN_CONVERT, call->type, EXPRS(text->args.items[wants_seconds]));
    return regardless_of(planner, text->args.items[!wants_seconds], part);
}

static const Expr *fold_language_match(Planner *planner, const Expr *tag, const Expr *range)
{
    if (string_equal(constant_text(range), "*")) {
        return expr_not(planner, expr_equal(planner, tag, expr_text(planner, "")));
    }
    if (expr_calls(tag, FN_TAG_FOLD)) {
        return expr_call(planner, FN_LANG_MATCHES, TYPE_BOOLEAN, EXPRS(tag->args.items[0], range));
    }
    return NULL;
}

/* Whether the call gives back its first argument. */
static bool is_identity(const Expr *call)
{
    const Expr *first = call->args.items[0];
    switch (call->function) {
    case FN_TO_TEXT:
    case FN_CONVERT:
        return first->type == call->type;
    case FN_CEIL:
    case FN_FLOOR:
    case FN_ROUND_HALF_UP:
        return first->type == TYPE_INTEGER;
    case FN_TAG_FOLD:
        return expr_calls(first, call->function);
    case FN_STRIP:
        return spelt_value(first) != NULL;
    case FN_IRI_SAFE:
    case FN_ENCODE_FOR_URI:
        return needs_no_encoding(first);
    case FN_ABSOLUTE:
        return is_absolute(first);
    case FN_ADD_MONTHS:
    case FN_ADD_SECONDS:
        return string_equal(constant_text(LAST(call->args)), "0") ||
               string_equal(constant_text(LAST(call->args)), "0.0");
    default:
        return false;
    }
}

const Expr *function_fold(Planner *planner, const Expr *call)
{
    if (function_traits(call->function)->is_volatile) {
        return NULL;
    }
    bool all_constant = true;
    FOR_EACH (arg, call->args) {
        if (arg->kind == EXPR_NULL) {
            return expr_null(planner, call->type);
        }
        all_constant = all_constant && arg->kind == EXPR_CONSTANT;
    }
    if (all_constant) {
        return value_of(planner, call);
    }
    const Expr *first = call->args.items[0];
    if (is_identity(call)) {
        return first;
    }
    switch (call->function) {
    case FN_PARSE:
        return fold_parse(planner, call);
    case FN_SINGLE_VALUE:
    case FN_TO_SINGLE:
        return fold_single(planner, call->function, first);
    case FN_RESOLVE:
        return fold_resolve(planner, first, LAST(call->args));
    case FN_NUMBER_TEXT:
        return first->type == TYPE_INTEGER ? expr_call(planner, FN_TO_TEXT, TYPE_TEXT, call->args) : NULL;
    case FN_CONCAT:
        return fold_concat(planner, call);
    case FN_STARTS_WITH:
        return fold_starts_with(planner, first, constant_text(LAST(call->args)));
    case FN_REGEX:
    case FN_REGEX_REPLACE:
        return fold_regex(planner, call);
    case FN_LANG_MATCHES:
        return fold_language_match(planner, first, LAST(call->args));
    case FN_DURATION_MONTHS:
    case FN_DURATION_SECONDS:
        return fold_duration_part(planner, call);
    default:
        return NULL;
    }
}
