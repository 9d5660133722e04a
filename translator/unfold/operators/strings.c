/* Functions on strings (SPARQL 1.1, sections 17.4.3 and 17.4.6). */
#include "unfold/operators/apply.h"

/* An xsd:string or a tagged string. */
typedef struct String {
    const Expr *text;     /* NULL for any other term */
    const Expr *is_plain; /* these two may be NULL rather than FALSE */
    const Expr *is_tagged;
    const Expr *language; /* a null pointer if it is never tagged */
} String;

static String string_of(Planner *planner, Binding binding)
{
    const Operands *operands = operands_of(planner, binding);
    Operand either = operands_merge(planner, operands, FAMILY_STRING, FAMILY_TAGGED);
    return (String){either.guard ? operand_value(planner, either) : expr_null(planner, TYPE_TEXT),
                    operand_is_valid(planner, operands->of[FAMILY_STRING]),
                    operand_is_valid(planner, operands->of[FAMILY_TAGGED]),
                    operands->of[FAMILY_TAGGED].detail};
}

/* The text, with the language where `is_tagged` holds, and without where `is_plain` does. */
static Binding string_result(Planner *planner, String string)
{
    Binding result = {0};
    add_literal(planner, &result, string.is_plain, XSD "string", string.text);
    size_t count = result.variants.count;
    add_literal(planner, &result, string.is_tagged, RDF "langString", string.text);
    if (result.variants.count > count) {
        LAST(result.variants).language = string.language;
    }
    return result;
}

static Binding with_text(Planner *planner, String like, const Expr *text)
{
    like.text = text;
    return string_result(planner, like);
}

static const Expr *share_language(Planner *planner, String left, String right)
{
    if (!left.language || !right.language) {
        return expr_boolean(planner, false);
    }
    const Expr *same = expr_same(planner, CALL_OF(planner, FN_TAG_FOLD, TYPE_TEXT, left.language),
                                 CALL_OF(planner, FN_TAG_FOLD, TYPE_TEXT, right.language));
    return expr_all(planner, EXPRS(left.is_tagged, right.is_tagged, same));
}

/* The second operand's text where it is compatible with the first (17.4.3.1.2), and otherwise NULL. */
static const Expr *compatible_part(Planner *planner, String whole, Binding operand)
{
    String part = string_of(planner, operand);
    return guarded(planner, expr_or(planner, part.is_plain, share_language(planner, whole, part)), part.text);
}

static const Expr *contains(Planner *planner, const Expr *text, const Expr *part)
{
    return expr_less(planner, expr_integer(planner, 0),
                     CALL_OF(planner, FN_POSITION, TYPE_INTEGER, text, part));
}

/* The result keeps its language only if the part was found. */
static Binding beside(Planner *planner, Function function, String string, const Expr *part)
{
    const Expr *found = contains(planner, string.text, part);
    string.is_plain =
        expr_or(planner, string.is_plain, expr_and(planner, string.is_tagged, expr_not(planner, found)));
    string.is_tagged = expr_and(planner, string.is_tagged, found);
    return with_text(planner, string, CALL_OF(planner, function, TYPE_TEXT, string.text, part));
}

/* A position or a length. A double may be past any integer, or NaN, which selects nothing. */
static const Expr *character_count(Planner *planner, const Expr *number, bool is_length)
{
    const Expr *count =
        converted(planner, CALL_OF(planner, FN_ROUND_HALF_UP, number->type, number), TYPE_INTEGER);
    if (number->type != TYPE_DOUBLE) {
        return count;
    }
    const Expr *far = expr_integer(planner, INT64_C(1000000000000000));
    const Expr *far_back = CALL_OF(planner, FN_NEGATE, TYPE_INTEGER, far);
    const Expr *is_none = is_length ? is_nan(planner, number) : expr_boolean(planner, false);
    return expr_case(planner, EXPRS(expr_or(planner, is_none, expr_less(planner, number, far_back)), far_back,
                                    expr_less(planner, far, number), far, count));
}

static Binding substring(Planner *planner, String string, Bindings operands)
{
    Exprs args = {0};
    PUSH(planner->job, args, string.text);
    for (size_t i = 1; i < operands.count; i++) {
        PUSH(planner->job, args, character_count(planner, any_number(planner, operands.items[i]), i == 2));
    }
    return with_text(planner, string, expr_call(planner, FN_SUBSTRING, TYPE_TEXT, args));
}

static Binding concatenation(Planner *planner, Bindings operands)
{
    if (operands.count == 0) {
        return literal_of(planner, XSD "string", expr_text(planner, ""));
    }
    String first = string_of(planner, operands.items[0]);
    Exprs texts = {0};
    Exprs agreements = {0};
    FOR_EACH (operand, operands) {
        String string = string_of(planner, operand);
        PUSH(planner->job, texts, string.text);
        PUSH(planner->job, agreements, share_language(planner, first, string));
    }
    first.is_tagged = expr_all(planner, agreements);
    first.is_plain = expr_is_not_true(planner, first.is_tagged);
    return with_text(planner, first, expr_call(planner, FN_CONCAT, TYPE_TEXT, texts));
}

static const Expr *flags_of(Planner *planner, Bindings operands, size_t place)
{
    return place < operands.count ? simple_string(planner, operands.items[place]) : expr_text(planner, "");
}

static Binding apply_to_pair(Planner *planner, Operator op, String string, const Expr *part)
{
    if (op == OP_STRBEFORE || op == OP_STRAFTER) {
        return beside(planner, op == OP_STRBEFORE ? FN_BEFORE : FN_AFTER, string, part);
    }
    Function function = op == OP_STRSTARTS ? FN_STARTS_WITH : FN_ENDS_WITH;
    return binding_of_condition(planner, op == OP_CONTAINS
                                             ? contains(planner, string.text, part)
                                             : CALL_OF(planner, function, TYPE_BOOLEAN, string.text, part));
}

Binding apply_string_function(Planner *planner, Operator op, Bindings operands)
{
    if (op == OP_CONCAT) {
        return concatenation(planner, operands);
    }
    const Binding *operand = operands.items;
    String string = string_of(planner, operand[0]);
    if (op >= OP_STRSTARTS && op <= OP_STRAFTER) {
        return apply_to_pair(planner, op, string, compatible_part(planner, string, operand[1]));
    }
    switch (op) {
    case OP_LANG_MATCHES:
        return binding_of_condition(planner, CALL_OF(planner, FN_LANG_MATCHES, TYPE_BOOLEAN,
                                                     simple_string(planner, operand[0]),
                                                     simple_string(planner, operand[1])));
    case OP_STRLEN:
        return literal_of(planner, XSD "integer", CALL_OF(planner, FN_LENGTH, TYPE_INTEGER, string.text));
    case OP_SUBSTR:
        return substring(planner, string, operands);
    case OP_UCASE:
    case OP_LCASE:
        return with_text(planner, string,
                         CALL_OF(planner, op == OP_UCASE ? FN_UPPER : FN_LOWER, TYPE_TEXT, string.text));
    case OP_ENCODE_FOR_URI:
        return literal_of(planner, XSD "string", CALL_OF(planner, FN_ENCODE_FOR_URI, TYPE_TEXT, string.text));
    case OP_REGEX:
        return binding_of_condition(planner, CALL_OF(planner, FN_REGEX, TYPE_BOOLEAN, string.text,
                                                     simple_string(planner, operand[1]),
                                                     flags_of(planner, operands, 2)));
    case OP_REPLACE:
        return with_text(planner, string,
                         CALL_OF(planner, FN_REGEX_REPLACE, TYPE_TEXT, string.text,
                                 simple_string(planner, operand[1]), flags_of(planner, operands, 3),
                                 simple_string(planner, operand[2])));
    default:
        return literal_of(planner, XSD "string",
                          CALL_OF(planner, (Function)(FN_MD5 + (op - OP_MD5)), TYPE_TEXT,
                                  simple_string(planner, operand[0])));
    }
}
