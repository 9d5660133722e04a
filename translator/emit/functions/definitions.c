/* Functions in terms of others, for the dialects that have no form for them. */
#include "emit/functions/forms.h"

#include <string.h>

static const Expr *converted(Planner *planner, const Expr *value, ValueType type)
{
    return CALL_OF(planner, FN_CONVERT, type, value);
}

static const Expr *length_of(Planner *planner, const Expr *text)
{
    return CALL_OF(planner, FN_LENGTH, TYPE_INTEGER, text);
}

static const Expr *joined(Planner *planner, const Expr *text, const char *suffix)
{
    return CALL_OF(planner, FN_CONCAT, TYPE_TEXT, text, expr_text(planner, suffix));
}

static const Expr *starts_with(Planner *planner, const Expr *text, const char *prefix)
{
    return CALL_OF(planner, FN_STARTS_WITH, TYPE_BOOLEAN, text, expr_text(planner, prefix));
}

static const Expr *matches(Planner *planner, const Expr *text, const char *pattern)
{
    return CALL_OF(planner, FN_REGEX, TYPE_BOOLEAN, text, expr_text(planner, pattern),
                   expr_text(planner, ""));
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

static const Expr *resolved(Call *call)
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

typedef struct DurationField {
    const char *letter;
    int64_t size;  /* in months or seconds */
    int64_t cycle; /* the size of the field before it; 0 for the first */
} DurationField;

static const DurationField month_fields[] = {{"Y", 12, 0}, {"M", 1, 12}};
static const DurationField second_fields[] = {
    {"D", 86400, 0}, {"H", 3600, 86400}, {"M", 60, 3600}, {"S", 1, 60}};

static const Expr *duration_part(Planner *planner, const Expr *text, ValueType type)
{
    bool in_months = type == TYPE_INTEGER;
    const Expr *sign = expr_text(planner, "T");
    const Expr *date = CALL_OF(planner, FN_BEFORE, TYPE_TEXT, joined(planner, text, "T"), sign);
    const Expr *time =
        CALL_OF(planner, FN_CONCAT, TYPE_TEXT, sign, CALL_OF(planner, FN_AFTER, TYPE_TEXT, text, sign));
    const Expr *zero = converted(planner, expr_integer(planner, 0), type);
    const Expr *total = NULL;
    for (size_t i = 0; i < (in_months ? COUNT_OF(month_fields) : COUNT_OF(second_fields)); i++) {
        DurationField field = in_months ? month_fields[i] : second_fields[i];
        const char *pattern = string_format(planner->job, "^.*[A-Z]([0-9.]+)%s.*$", field.letter);
        const Expr *side = in_months ? date : time;
        const Expr *digits =
            CALL_OF(planner, FN_REGEX_REPLACE, TYPE_TEXT, *field.letter == 'M' ? side : text,
                    expr_text(planner, pattern), expr_text(planner, ""), expr_text(planner, "$1"));
        const Expr *count = expr_coalesce(planner, EXPRS(CALL_OF(planner, FN_PARSE, type, digits), zero));
        const Expr *amount = CALL_OF(planner, FN_MULTIPLY, type, count, expr_integer(planner, field.size));
        total = total ? CALL_OF(planner, FN_ADD, type, total, amount) : amount;
    }
    const Expr *is_valid = expr_and(
        planner, matches(planner, text, "[YMDHS]$"),
        matches(planner, text,
                "^-?P([0-9]+Y)?([0-9]+M)?([0-9]+D)?(T([0-9]+H)?([0-9]+M)?([0-9]+(\\.[0-9]+)?S)?)?$"));
    const Expr *direction = expr_if(planner, starts_with(planner, text, "-"), expr_integer(planner, -1),
                                    expr_integer(planner, 1));
    return expr_if(planner, is_valid, CALL_OF(planner, FN_MULTIPLY, type, total, direction), NULL);
}

static const Expr *duration_field_text(Planner *planner, const Expr *amount, DurationField field)
{
    bool has_fraction = *field.letter == 'S';
    const Expr *count = has_fraction ? amount : converted(planner, amount, TYPE_INTEGER);
    if (field.cycle > 0) {
        count = CALL_OF(planner, FN_MODULO, count->type, count, expr_integer(planner, field.cycle));
    }
    if (field.size > 1) {
        count = CALL_OF(planner, FN_DIVIDE, TYPE_INTEGER, count, expr_integer(planner, field.size));
    }
    return expr_if(planner, expr_equal(planner, count, expr_integer(planner, 0)), expr_text(planner, ""),
                   joined(planner, CALL_OF(planner, FN_NUMBER_TEXT, TYPE_TEXT, count), field.letter));
}

static const Expr *duration_text(Planner *planner, const Expr *months, const Expr *seconds)
{
    const Expr *zero = expr_integer(planner, 0);
    const Expr *is_negative =
        expr_or(planner, expr_less(planner, months, zero), expr_less(planner, seconds, zero));
    const Expr *is_zero =
        expr_and(planner, expr_equal(planner, months, zero), expr_equal(planner, seconds, zero));
    months = CALL_OF(planner, FN_ABS, months->type, months);
    seconds = CALL_OF(planner, FN_ABS, seconds->type, seconds);
    Exprs parts = {0};
    PUSH(planner->job, parts,
         expr_if(planner, is_negative, expr_text(planner, "-P"), expr_text(planner, "P")));
    for (size_t i = 0; i < COUNT_OF(month_fields); i++) {
        PUSH(planner->job, parts, duration_field_text(planner, months, month_fields[i]));
    }
    for (size_t i = 0; i < COUNT_OF(second_fields); i++) {
        if (i == 1) {
            const Expr *time = CALL_OF(planner, FN_MODULO, seconds->type, seconds,
                                       expr_integer(planner, second_fields[0].size));
            PUSH(planner->job, parts,
                 expr_if(planner, expr_equal(planner, time, zero), expr_text(planner, ""),
                         expr_text(planner, "T")));
        }
        PUSH(planner->job, parts, duration_field_text(planner, seconds, second_fields[i]));
    }
    return expr_if(planner, is_zero, expr_text(planner, "PT0S"),
                   expr_call(planner, FN_CONCAT, TYPE_TEXT, parts));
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
        return resolved(call);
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
