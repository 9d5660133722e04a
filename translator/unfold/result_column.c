#include "unfold/result_column.h"

#include "rdf/moment.h"
#include "rdf/numeral.h"

#include <string.h>

enum {
    INTEGER_DIGITS = 19,
    DOUBLE_DIGITS = 15,
    DOUBLE_CHARACTERS = 24,

    /* What is reported where the schema says nothing. */
    DECIMAL_DIGITS = 38,
    DECIMAL_PLACES = 10,
    SECOND_PLACES = 6,

    ENCODED_ASCII = 3,      /* %3A */
    ENCODED_CHARACTER = 12, /* four bytes of that */
    ESCAPED_CHARACTER = 6,  /* \u0001 */
    HEAVIEST_MEASURED = 1000,
};

/* At most `size` characters, bytes or digits before the point, and `places` after it. */
typedef struct Extent {
    size_t size, places;
    bool size_is_open, places_are_open; /* nothing is known to bound them */
} Extent;

static const Extent unknown = {.size_is_open = true, .places_are_open = true};

static size_t larger(size_t left, size_t right)
{
    return left > right ? left : right;
}

static Extent either(Extent left, Extent right)
{
    return (Extent){larger(left.size, right.size), larger(left.places, right.places),
                    left.size_is_open || right.size_is_open, left.places_are_open || right.places_are_open};
}

static Extent followed(Extent first, Extent second, size_t factor)
{
    return (Extent){.size = first.size + (factor * second.size),
                    .size_is_open = first.size_is_open || second.size_is_open};
}

static Extent constant_extent(const char *text, ValueType type)
{
    Numeral numeral;
    Moment moment;
    size_t length = strlen(text);
    if (type_is_numeric(type) && numeral_parse(text, length, &numeral)) {
        return (Extent){.size = larger(numeral.whole_length, 1), .places = numeral.fraction_length};
    }
    if (type >= TYPE_DATE && type <= TYPE_INSTANT && moment_parse(text, length, MOMENT_XSD, &moment)) {
        return (Extent){.places = moment.fraction_length};
    }
    return (Extent){.size = type == TYPE_BINARY ? length / 2 : length};
}

static Extent column_extent(const Column *column, ValueType type)
{
    bool has_places = type == TYPE_DECIMAL || (type >= TYPE_TIME && type <= TYPE_INSTANT);
    Extent extent = {.size = column->size, .size_is_open = column->size == 0};
    extent.places = has_places && column->scale > 0 ? (size_t)column->scale : 0;
    extent.places_are_open = has_places && column->scale < 0;
    if (type == TYPE_DECIMAL) {
        extent.size = extent.size > extent.places ? extent.size - extent.places : 0;
    }
    return extent;
}

static Extent lexical_extent(const Expr *value);

static Extent template_extent(const Expr *value)
{
    const Template *template = value->template;
    Extent extent = {.size = strlen(template->pieces[0]) + (template->base ? strlen(template->base) : 0)};
    FOR_EACH (arg, value->args) {
        size_t growth = arg->type == TYPE_TEXT ? ENCODED_CHARACTER : ENCODED_ASCII;
        extent = followed(extent, lexical_extent(arg),
                          template->encoded && arg->type != TYPE_INTEGER ? growth : 1);
        extent.size += strlen(template->pieces[arg_at + 1]);
    }
    return extent;
}

/* In the terms of the value's own type. */
static Extent value_extent(const Expr *value)
{
    Extent extent = {0};
    switch (value->weight > HEAVIEST_MEASURED ? EXPR_NATIVE : value->kind) {
    case EXPR_NULL:
        return extent;
    case EXPR_CONSTANT:
        return constant_extent(value->text, value->type);
    case EXPR_TEMPLATE:
        return template_extent(value);
    case EXPR_CASE:
    case EXPR_COALESCE:
        FOR_EACH (arg, value->args) {
            bool is_condition = value->kind == EXPR_CASE && arg_at % 2 == 0 && arg_at + 1 < value->args.count;
            extent = is_condition ? extent : either(extent, value_extent(arg));
        }
        return extent;
    default:
        if (value->column) {
            return column_extent(value->column, value->type);
        }
        return value->type == TYPE_INTEGER || value->type == TYPE_DATE ? (Extent){.size_is_open = true}
                                                                       : unknown;
    }
}

static size_t fraction_characters(Extent extent)
{
    size_t places = extent.places_are_open ? larger(extent.places, SECOND_PLACES) : extent.places;
    return places + (places > 0);
}

/* The characters of the value's lexical form. */
static Extent lexical_extent(const Expr *value)
{
    if (value->kind == EXPR_CONSTANT) {
        return constant_extent(value->text, TYPE_TEXT);
    }
    Extent extent = value_extent(value);
    switch (value->type) {
    case TYPE_TEXT:
        return extent;
    case TYPE_BINARY:
        return followed((Extent){0}, extent, 2);
    case TYPE_BOOLEAN:
        return (Extent){.size = strlen("false")};
    case TYPE_INTEGER:
        return (Extent){.size = 1 + (extent.size_is_open ? larger(extent.size, value->column ? INTEGER_DIGITS
                                                                                             : DECIMAL_DIGITS)
                                                         : extent.size)};
    case TYPE_DECIMAL:
        return (Extent){.size = strlen("-0.0") + extent.size + extent.places,
                        .size_is_open = extent.size_is_open || extent.places_are_open};
    case TYPE_DOUBLE:
        return (Extent){.size = DOUBLE_CHARACTERS};
    default:
        return (Extent){.size = MOMENT_TEXT_SIZE + fraction_characters(extent)};
    }
}

static Extent term_extent(const Variant *variant, TermStyle style)
{
    Extent text = lexical_extent(variant->value);
    bool is_free_text = variant->value->type == TYPE_TEXT;
    if (variant->kind == TERM_BLANK) {
        return followed((Extent){.size = strlen("_:_")}, text, ENCODED_CHARACTER);
    }
    if (style == TERMS_VALUES) {
        return text;
    }
    if (variant->kind == TERM_IRI) {
        return followed((Extent){.size = strlen("<>")}, text, 1);
    }
    Extent quoted =
        followed((Extent){.size = strlen("\"\"^^<>")}, text, is_free_text ? ESCAPED_CHARACTER : 1);
    return followed(quoted,
                    variant->language ? lexical_extent(variant->language)
                                      : constant_extent(variant->datatype, TYPE_TEXT),
                    1);
}

static bool is_well_typed(Job *job, const char *lexical, ValueType type)
{
    Moment moment;
    if (type < TYPE_DATE || type == TYPE_BINARY) {
        return value_canonical(job, type, lexical) != NULL;
    }
    return moment_parse(lexical, strlen(lexical), MOMENT_XSD, &moment) &&
           moment.has_date == (type != TYPE_TIME) && moment.has_time == (type != TYPE_DATE);
}

static ValueType variant_type(Job *job, const Variant *variant)
{
    const Expr *value = variant->value;
    ValueType type = variant->kind == TERM_LITERAL ? type_of_datatype(variant->datatype) : TYPE_TEXT;
    bool is_spelt = value->kind == EXPR_CONSTANT && value->type == TYPE_TEXT;
    return is_spelt && !is_well_typed(job, value->text, type) ? TYPE_TEXT : type;
}

static ValueType shared_type(Job *job, Binding binding)
{
    ValueType shared = TYPE_TEXT;
    FOR_EACH (variant, binding.variants) {
        ValueType type = variant_type(job, &variant);
        if (variant_at > 0 && type != shared && !(type_is_numeric(type) && type_is_numeric(shared))) {
            return TYPE_TEXT;
        }
        shared = type > shared ? type : shared;
    }
    return shared;
}

/* Text that is read as another type says nothing of that type's size, unless it is a constant. */
static Extent typed_extent(const Expr *value, ValueType type)
{
    if (value->kind == EXPR_CONSTANT) {
        return constant_extent(value->text, type);
    }
    return value->type == TYPE_TEXT && value->kind != EXPR_NULL ? unknown : value_extent(value);
}

static void set_size(ResultColumn *column, Extent extent, size_t usual)
{
    column->bounded = !extent.size_is_open;
    column->size = larger(extent.size, column->bounded ? 1 : usual);
}

static size_t set_decimal_size(ResultColumn *column, Extent extent)
{
    size_t places = extent.places_are_open ? larger(extent.places, DECIMAL_PLACES) : extent.places;
    extent.size += places;
    extent.size_is_open = extent.size_is_open || extent.places_are_open;
    set_size(column, extent, DECIMAL_DIGITS);
    column->scale = (int)places;
    return extent.places_are_open ? 0 : places;
}

static void set_moment_size(ResultColumn *column, Extent extent, const char *model)
{
    size_t fraction = column->type == TYPE_DATE ? 0 : fraction_characters(extent);
    set_size(column, (Extent){.size = strlen(model) + fraction}, 0);
    column->scale = (int)(fraction - (fraction > 0));
}

size_t describe_column(Job *job, Binding binding, TermStyle style, size_t text_size, ResultColumn *column)
{
    static const char *const models[] = {
        [TYPE_DATE] = "2018-10-08", [TYPE_TIME] = "09:30:00", [TYPE_TIMESTAMP] = "2018-10-08 09:30:00"};
    column->type = style == TERMS_VALUES ? shared_type(job, binding) : TYPE_TEXT;
    Extent extent = {0};
    FOR_EACH (variant, binding.variants) {
        job_step(job);
        extent = either(extent, column->type == TYPE_TEXT ? term_extent(&variant, style)
                                                          : typed_extent(variant.value, column->type));
    }
    switch (column->type) {
    case TYPE_DECIMAL:
        return set_decimal_size(column, extent);
    case TYPE_BOOLEAN:
    case TYPE_DOUBLE:
        set_size(column, (Extent){.size = column->type == TYPE_DOUBLE ? DOUBLE_DIGITS : 1}, 0);
        return 0;
    case TYPE_DATE:
    case TYPE_TIME:
    case TYPE_TIMESTAMP:
        set_moment_size(column, extent, models[column->type]);
        return 0;
    default:
        set_size(column, extent, column->type == TYPE_INTEGER ? INTEGER_DIGITS : larger(text_size, 1));
        return 0;
    }
}
