#include "unfold/operators/family.h"

static const struct {
    const char *datatype;
    ValueType type;
} families[FAMILY_COUNT] = {
    [FAMILY_INTEGER] = {XSD "integer", TYPE_INTEGER},
    [FAMILY_DECIMAL] = {XSD "decimal", TYPE_DECIMAL},
    [FAMILY_FLOAT] = {XSD "float", TYPE_DOUBLE},
    [FAMILY_DOUBLE] = {XSD "double", TYPE_DOUBLE},
    [FAMILY_BOOLEAN] = {XSD "boolean", TYPE_BOOLEAN},
    [FAMILY_DATE_TIME] = {XSD "dateTime", TYPE_TIMESTAMP},
    [FAMILY_DATE] = {XSD "date", TYPE_DATE},
    [FAMILY_TIME] = {XSD "time", TYPE_TIME},
    [FAMILY_YEAR_MONTH] = {XSD "yearMonthDuration", TYPE_DECIMAL},
    [FAMILY_DAY_TIME] = {XSD "dayTimeDuration", TYPE_DECIMAL},
    [FAMILY_DURATION] = {XSD "duration", TYPE_DECIMAL},
    [FAMILY_STRING] = {XSD "string", TYPE_TEXT},
    [FAMILY_TAGGED] = {RDF "langString", TYPE_TEXT},
};

const char *family_datatype(Family family)
{
    return families[family].datatype;
}

ValueType family_type(Family family)
{
    return families[family].type;
}

Family family_of_datatype(const char *datatype)
{
    for (Family family = FAMILY_INTEGER; family < FAMILY_OTHER; family++) {
        if (string_equal(datatype, families[family].datatype)) {
            return family;
        }
    }
    ValueType type = type_of_datatype(datatype);
    if (type == TYPE_INTEGER) {
        return FAMILY_INTEGER;
    }
    return type == TYPE_TIMESTAMP ? FAMILY_DATE_TIME : FAMILY_OTHER;
}

Family family_of(const Variant *variant)
{
    if (variant->kind == TERM_LITERAL) {
        return family_of_datatype(variant->datatype);
    }
    return variant->kind == TERM_IRI ? FAMILY_IRI : FAMILY_BLANK;
}
