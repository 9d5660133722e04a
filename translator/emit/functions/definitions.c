/* Functions in terms of others, for the dialects that have no form for them. */
#include "emit/functions/definitions.h"

#include <string.h>

static const Expr *length_of(Planner *planner, const Expr *text)
{
    return CALL_OF(planner, FN_LENGTH, TYPE_INTEGER, text);
}

/* Like expr_if(), but NULL where the condition is. */
static const Expr *either(Planner *planner, const Expr *condition, const Expr *then, const Expr *otherwise)
{
    return expr_case(planner, EXPRS(condition, then, expr_not(planner, condition), otherwise,
                                    expr_null(planner, then->type)));
}

static const Expr *number_text(Planner *planner, const Expr *number)
{
    if (number->type == TYPE_DECIMAL) {
        return expr_if(planner, expr_equal(planner, number, CALL_OF(planner, FN_FLOOR, TYPE_DECIMAL, number)),
                       expr_to_text(planner, converted(planner, number, TYPE_INTEGER)),
                       expr_to_text(planner, number));
    }
    const Expr *size = CALL_OF(planner, FN_ABS, TYPE_DOUBLE, number);
    const Expr *zero = planner->dialect->kind == DIALECT_POSTGRES /* the others spell no -0 */
                           ? CALL_OF(planner, FN_REPLACE, TYPE_TEXT, expr_to_text(planner, number),
                                     expr_text(planner, ".0E0"), expr_text(planner, ""))
                           : expr_text(planner, "0");
    const Expr *is_plain =
        expr_and(planner, expr_less_equal(planner, expr_constant(planner, TYPE_DOUBLE, "1.0E-6"), size),
                 expr_less(planner, size, expr_integer(planner, 1000000)));
    return expr_case(
        planner, EXPRS(expr_equal(planner, number, expr_integer(planner, 0)), zero, is_plain,
                       CALL_OF(planner, FN_NUMBER_TEXT, TYPE_TEXT, converted(planner, number, TYPE_DECIMAL)),
                       expr_to_text(planner, number)));
}

static const Expr *parse(Planner *planner, const Expr *text, ValueType type)
{
    if (type == TYPE_BOOLEAN) {
        const Expr *is_true =
            expr_in(planner, text, EXPRS(expr_text(planner, "true"), expr_text(planner, "1")));
        const Expr *is_false =
            expr_in(planner, text, EXPRS(expr_text(planner, "false"), expr_text(planner, "0")));
        return expr_case(planner, EXPRS(is_true, expr_boolean(planner, true), is_false,
                                        expr_boolean(planner, false), expr_null(planner, type)));
    }
    if (type != TYPE_INSTANT) {
        return NULL;
    }
    const Expr *zone = CALL_OF(planner, FN_ZONE, TYPE_TEXT, text);
    const Expr *west =
        CALL_OF(planner, FN_NEGATE, TYPE_INTEGER, CALL_OF(planner, FN_ZONE_SECONDS, TYPE_INTEGER, zone));
    const Expr *utc = CALL_OF(planner, FN_ADD_SECONDS, TYPE_TIMESTAMP,
                              CALL_OF(planner, FN_PARSE_LOCAL, TYPE_TIMESTAMP, text), west);
    return expr_if(planner, expr_not(planner, expr_equal(planner, zone, expr_text(planner, ""))),
                   converted(planner, utc, type), NULL);
}

static const Expr *to_boolean(Planner *planner, const Expr *number)
{
    const Expr *is_false = expr_equal(planner, number, expr_integer(planner, 0));
    if (number->type == TYPE_DOUBLE) {
        is_false = expr_or(planner, is_false,
                           expr_equal(planner, number, expr_constant(planner, TYPE_DOUBLE, "NaN")));
    }
    return expr_not(planner, is_false);
}

/* By way of the shortest decimal, so that 2.675 rounds as it reads. */
static const Expr *through_decimal(const Call *call)
{
    Planner *planner = call->planner;
    const Expr *number = call->args[0];
    const Expr *second =
        call->function == FN_MODULO ? converted(planner, call->args[1], TYPE_DECIMAL) : call->args[1];
    const Expr *decimal = converted(planner, number, TYPE_DECIMAL);
    const Expr *result =
        converted(planner, CALL_OF(planner, call->function, TYPE_DECIMAL, decimal, second), TYPE_DOUBLE);
    return call->function == FN_MODULO ? result
                                       : expr_if(planner, expr_is_null(planner, decimal), number, result);
}

static const Expr *beside(Planner *planner, const Expr *text, const Expr *part, bool after)
{
    const Expr *at = CALL_OF(planner, FN_POSITION, TYPE_INTEGER, text, part);
    const Expr *one = expr_integer(planner, 1);
    if (!after) {
        return CALL_OF(planner, FN_SUBSTRING, TYPE_TEXT, text, one,
                       CALL_OF(planner, FN_SUBTRACT, TYPE_INTEGER, at, one));
    }
    const Expr *rest = CALL_OF(planner, FN_SUBSTRING, TYPE_TEXT, text,
                               CALL_OF(planner, FN_ADD, TYPE_INTEGER, at, length_of(planner, part)));
    return expr_if(planner, expr_less(planner, at, one), expr_text(planner, ""), rest);
}

/* A tag that can be no longer than a short range is one of its few spellings, which an index can find. */
static const Expr *is_spelling_of(Planner *planner, const Expr *tag, const char *range)
{
    size_t length = strlen(range);
    Exprs spellings = {0};
    for (unsigned capitals = 0; capitals < 1U << length; capitals++) {
        char *spelling = string_lower(planner->job, range);
        for (size_t i = 0; i < length; i++) {
            spelling[i] =
                (char)(spelling[i] - ((capitals >> i & 1U) && ascii_is_letter(spelling[i]) ? 'a' - 'A' : 0));
        }
        PUSH(planner->job, spellings, expr_text(planner, spelling));
    }
    return expr_in(planner, tag, spellings);
}

static const Expr *language_matches(Planner *planner, const Expr *tag, const Expr *range)
{
    size_t longest = most_characters(tag);
    if (range->kind == EXPR_CONSTANT && strlen(range->text) <= 3 && longest > 0 &&
        longest <= strlen(range->text)) {
        return is_spelling_of(planner, tag, range->text);
    }
    const Expr *has_prefix = CALL_OF(planner, FN_STARTS_WITH, TYPE_BOOLEAN,
                                     joined(planner, CALL_OF(planner, FN_TAG_FOLD, TYPE_TEXT, tag), "-"),
                                     joined(planner, CALL_OF(planner, FN_TAG_FOLD, TYPE_TEXT, range), "-"));
    return expr_if(planner, expr_equal(planner, range, expr_text(planner, "*")),
                   expr_not(planner, expr_equal(planner, tag, expr_text(planner, ""))), has_prefix);
}

static const Expr *percent_encoded(Planner *planner, const Expr *text)
{
    for (const char *unsafe = "% !\"#$&'()*+,/:;<=>?@[\\]^`{|}\t\n\r"; *unsafe; unsafe++) {
        text = CALL_OF(planner, FN_REPLACE, TYPE_TEXT, text,
                       expr_text(planner, string_slice(planner->job, unsafe, 1)),
                       expr_text(planner, string_format(planner->job, "%%%02X", (unsigned)*unsafe)));
    }
    return text;
}

static const Expr *text_definition(Call *call)
{
    Planner *planner = call->planner;
    const Expr *text = call->args[0];
    const Expr *part = call->args[1];
    const Expr *one = expr_integer(planner, 1);
    switch (call->function) {
    case FN_STARTS_WITH:
        return expr_equal(
            planner, CALL_OF(planner, FN_SUBSTRING, TYPE_TEXT, text, one, length_of(planner, part)), part);
    case FN_ENDS_WITH: {
        const Expr *skipped =
            CALL_OF(planner, FN_SUBTRACT, TYPE_INTEGER, length_of(planner, text), length_of(planner, part));
        return expr_equal(planner,
                          CALL_OF(planner, FN_SUBSTRING, TYPE_TEXT, text,
                                  CALL_OF(planner, FN_ADD, TYPE_INTEGER, skipped, one)),
                          part);
    }
    case FN_BEFORE:
    case FN_AFTER:
        return beside(planner, text, part, call->function == FN_AFTER);
    case FN_LANG_MATCHES:
        return language_matches(planner, text, part);
    case FN_IS_TAG:
        return matches(planner, text, "^[A-Za-z]+(-[A-Za-z0-9]+)*$");
    case FN_IRI_SAFE:
        return percent_encoded(planner, text);
    case FN_ABSOLUTE:
        return expr_if(planner, matches(planner, text, "^[A-Za-z][A-Za-z0-9+.-]*:"), text,
                       CALL_OF(planner, FN_CONCAT, TYPE_TEXT, part, text));
    case FN_RESOLVE:
        return resolved_iri(call);
    case FN_PARSE_LOCAL: {
        const Expr *length = CALL_OF(planner, FN_SUBTRACT, TYPE_INTEGER, length_of(planner, text),
                                     length_of(planner, CALL_OF(planner, FN_ZONE, TYPE_TEXT, text)));
        return CALL_OF(planner, FN_PARSE, call->type,
                       CALL_OF(planner, FN_SUBSTRING, TYPE_TEXT, text, one, length));
    }
    case FN_DURATION_MONTHS:
    case FN_DURATION_SECONDS:
        return duration_part(planner, text, call->type);
    default:
        return NULL;
    }
}

const Expr *call_definition(Call *call)
{
    Planner *planner = call->planner;
    const Expr *first = call->args[0];
    switch (call->function) {
    case FN_TO_TEXT:
        return first->type == TYPE_BOOLEAN
                   ? either(planner, first, expr_text(planner, "true"), expr_text(planner, "false"))
                   : NULL;
    case FN_PARSE:
        return parse(planner, first, call->type);
    case FN_CONVERT:
        return call->type == TYPE_BOOLEAN ? to_boolean(planner, first) : NULL;
    case FN_NUMBER_TEXT:
        return number_text(planner, first);
    case FN_MODULO:
    case FN_ROUND:
    case FN_TRUNCATE:
        return call->type == TYPE_DOUBLE ? through_decimal(call) : NULL;
    case FN_DURATION_TEXT:
        return duration_text(planner, first, call->args[1]);
    default:
        return text_definition(call);
    }
}
