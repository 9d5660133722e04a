#include "tables/coerce.h"

#include "rdf/moment.h"

#include <string.h>

bool type_is_dated(ValueType type)
{
    return type == TYPE_DATE || type == TYPE_TIMESTAMP || type == TYPE_INSTANT;
}

static bool is_arithmetic(ValueType type)
{
    return type == TYPE_BOOLEAN || type_is_numeric(type);
}

static bool is_string_constant(const Expr *value)
{
    return value->kind == EXPR_CONSTANT && value->type == TYPE_TEXT;
}

static const Expr *call(Planner *planner, Function function, ValueType type, const Expr *argument)
{
    return expr_call(planner, function, type, EXPRS(argument));
}

const Expr *coerce_plainly(Planner *planner, const Expr *value, ValueType type)
{
    return value->type == type ? value : call(planner, FN_CONVERT, type, value);
}

static const Expr *replaced(Planner *planner, const Expr *text, const char *part, const char *replacement)
{
    return expr_call(planner, FN_REPLACE, TYPE_TEXT,
                     EXPRS(text, expr_text(planner, part), expr_text(planner, replacement)));
}

static const Expr *trimmed(Planner *planner, const Expr *text)
{
    return call(planner, FN_TRIM_LEFT, TYPE_TEXT, call(planner, FN_TRIM_RIGHT, TYPE_TEXT, text));
}

/* SQL's spelling, where that is not XSD's. */
static const Expr *as_text(Planner *planner, const Expr *value)
{
    if (value->type == TYPE_DECIMAL || value->type == TYPE_DOUBLE) {
        return call(planner, FN_NUMBER_TEXT, TYPE_TEXT, value);
    }
    if (value->type == TYPE_TIMESTAMP || value->type == TYPE_INSTANT) {
        return replaced(planner,
                        call(planner, FN_TO_TEXT, TYPE_TEXT, coerce_plainly(planner, value, TYPE_TIMESTAMP)),
                        "T", " ");
    }
    return expr_to_text(planner, value);
}

/* The date, time or timestamp (in UTC) that a string spells; NULL if it spells none. */
static const Expr *read_moment(Planner *planner, const char *text)
{
    Moment moment;
    if (!moment_parse(text, strlen(text), MOMENT_SQL, &moment)) {
        return NULL;
    }
    if (moment.has_time) {
        moment_to_utc(&moment);
    }
    moment.has_zone = false;
    char *canonical = job_alloc(planner->job, MOMENT_TEXT_SIZE + moment.fraction_length + 1, 1);
    moment_write(canonical, &moment, 'T');
    ValueType dated = moment.has_time ? TYPE_TIMESTAMP : TYPE_DATE;
    return expr_constant(planner, moment.has_date ? dated : TYPE_TIME, canonical);
}

/* A string constant as a value of the type's family, in the narrowest type that loses nothing. */
static const Expr *read_constant(const Level *level, const SqlValue *place, const Expr *constant,
                                 ValueType family)
{
    Planner *planner = level->planner;
    const char *text = trimmed(planner, constant)->text;
    const Expr *value = type_is_dated(family) || family == TYPE_TIME ? read_moment(planner, text) : NULL;
    ValueType last = type_is_numeric(family) ? TYPE_DOUBLE : family;
    for (ValueType type = type_is_numeric(family) ? TYPE_INTEGER : family; !value && type <= last; type++) {
        const char *canonical = value_canonical(
            planner->job, type, type == TYPE_BOOLEAN ? string_lower(planner->job, text) : text);
        value = canonical ? expr_constant(planner, type, canonical) : NULL;
    }
    if (!value || (value->type == TYPE_TIME && family != TYPE_TIME)) {
        BIND_FAIL(level, place, STATE_BAD_VALUE, "'%s' is not a valid %s", constant->text, type_name(family));
    }
    return value;
}

static const Expr *parsed(Planner *planner, const Expr *text, ValueType type)
{
    text = trimmed(planner, text);
    if (type == TYPE_INTEGER) {
        return coerce_plainly(planner, call(planner, FN_PARSE, TYPE_DECIMAL, text), type);
    }
    if (!type_is_dated(type)) {
        return call(planner, FN_PARSE, type, text);
    }
    const Expr *stamp = call(planner, FN_PARSE, TYPE_TIMESTAMP, replaced(planner, text, " ", "T"));
    const Expr *date = call(planner, FN_PARSE, TYPE_DATE, text);
    return expr_coalesce(planner,
                         EXPRS(coerce_plainly(planner, stamp, type), coerce_plainly(planner, date, type)));
}

const Expr *coerce_to(const Level *level, const SqlValue *place, const Expr *value, ValueType type)
{
    Planner *planner = level->planner;
    if (value->type == type || value->kind == EXPR_NULL) {
        return value->type == type ? value : expr_null(planner, type);
    }
    if (type == TYPE_TEXT) {
        return as_text(planner, value);
    }
    if (is_string_constant(value)) {
        value = read_constant(level, place, value, type);
    } else if (value->type == TYPE_TEXT) {
        return parsed(planner, value, type);
    }
    if (value->type == TYPE_DATE && type == TYPE_TIME) {
        value = coerce_plainly(planner, value, TYPE_TIMESTAMP);
    }
    bool related = value->type == type || (is_arithmetic(value->type) && is_arithmetic(type)) ||
                   (type_is_dated(value->type) && (type_is_dated(type) || type == TYPE_TIME));
    if (!related) {
        BIND_FAIL(level, place, STATE_SYNTAX, "%s cannot be converted to %s", type_name(value->type),
                  type_name(type));
    }
    return coerce_plainly(planner, value, type);
}

static ValueType cast_type(const Level *level, const SqlValue *cast)
{
    static const struct {
        ValueType type;
        const char *names;
    } types[] = {
        {TYPE_TEXT, ",char,character,varchar,character varying,char varying,text,string,clob,longvarchar,"},
        {TYPE_TEXT, ",nchar,nvarchar,wchar,wvarchar,wlongvarchar,guid,"},
        {TYPE_BOOLEAN, ",boolean,bool,bit,"},
        {TYPE_INTEGER, ",integer,int,bigint,smallint,tinyint,int2,int4,int8,signed,signed integer,"},
        {TYPE_DECIMAL, ",decimal,dec,numeric,"},
        {TYPE_DOUBLE, ",double,double precision,float,real,float4,float8,"},
        {TYPE_DATE, ",date,type_date,"},
        {TYPE_TIME, ",time,type_time,"},
        {TYPE_TIMESTAMP, ",timestamp,type_timestamp,datetime,"},
        {TYPE_BINARY, ",binary,varbinary,binary varying,longvarbinary,blob,"}};
    const char *name = string_starts_with(cast->text, "sql_") ? cast->text + strlen("sql_") : cast->text;
    const char *listed = string_format(level->planner->job, ",%s,", name);
    for (size_t i = 0; i < COUNT_OF(types); i++) {
        if (strstr(types[i].names, listed)) {
            return types[i].type;
        }
    }
    BIND_FAIL(level, cast, STATE_UNSUPPORTED, "the type %s is not supported", cast->text);
}

const Expr *bind_cast(const Level *level, const SqlValue *cast)
{
    Planner *planner = level->planner;
    ValueType type = cast_type(level, cast);
    const Expr *value = coerce_to(level, cast, bind_value(level, cast->operands.items[0], type), type);
    if (cast->operands.count == 1 || (type != TYPE_TEXT && type != TYPE_DECIMAL)) {
        return value;
    }
    const Expr *size =
        coerce_to(level, cast, bind_value(level, LAST(cast->operands), TYPE_INTEGER), TYPE_INTEGER);
    if (type == TYPE_DECIMAL) {
        return expr_call(planner, FN_ROUND, type,
                         EXPRS(value, cast->operands.count == 3 ? size : expr_integer(planner, 0)));
    }
    size_t longest = value->column ? value->column->size : 0;
    bool fits = longest > 0 && expr_is_constant_true(
                                   expr_less_equal(planner, expr_integer(planner, (int64_t)longest), size));
    return fits ? value
                : expr_call(planner, FN_SUBSTRING, type, EXPRS(value, expr_integer(planner, 1), size));
}

static ValueType wider_type(const Level *level, const SqlValue *place, ValueType left, ValueType right)
{
    if (left != right && !(is_arithmetic(left) && is_arithmetic(right)) &&
        !(type_is_dated(left) && type_is_dated(right))) {
        BIND_FAIL(level, place, STATE_SYNTAX, "%s and %s do not go together: CAST one of them",
                  type_name(left), type_name(right));
    }
    return left > right ? left : right;
}

/* A string constant takes the others' type, and a NULL has a say only among NULLs. */
static ValueType leading_type(Exprs values)
{
    ValueType type = TYPE_TEXT;
    bool has_string = false;
    FOR_EACH (value, values) {
        if (value->kind != EXPR_NULL && !is_string_constant(value)) {
            return value->type;
        }
        has_string = has_string || is_string_constant(value);
        type = value->type > type ? value->type : type;
    }
    return has_string ? TYPE_TEXT : type;
}

void coerce_alike(const Level *level, const SqlValue *place, Exprs values)
{
    ValueType type = leading_type(values);
    FOR_EACH (value, values) {
        if (is_string_constant(value) && type != TYPE_TEXT) {
            value = values.items[value_at] = read_constant(level, place, value, type);
        }
        if (value->kind != EXPR_NULL || (type_is_numeric(type) && type_is_numeric(value->type))) {
            type = wider_type(level, place, type, value->type);
        }
    }
    FOR_EACH (value, values) {
        values.items[value_at] = coerce_to(level, place, value, type);
    }
}

/* The constant in the type, if that loses nothing. */
static const Expr *fitted(const Level *level, const SqlValue *place, const Expr *constant, ValueType type)
{
    if (constant->kind != EXPR_CONSTANT || constant->type == type || type == TYPE_TEXT) {
        return constant;
    }
    if (constant->type == TYPE_TEXT) {
        constant = read_constant(level, place, constant, type);
    }
    wider_type(level, place, constant->type, type);
    const Expr *narrowed = coerce_plainly(level->planner, constant, type);
    return coerce_plainly(level->planner, narrowed, constant->type) == constant ? narrowed : constant;
}

const Expr *coerce_compare(const Level *level, const SqlValue *place, SyntaxKind comparison, const Expr *left,
                           const Expr *right)
{
    if (left->kind == EXPR_NULL || right->kind == EXPR_NULL) {
        return expr_null(level->planner, TYPE_BOOLEAN);
    }
    right = fitted(level, place, right, left->type);
    left = fitted(level, place, left, right->type);
    if (!type_is_numeric(left->type) || !type_is_numeric(right->type)) {
        ValueType type = wider_type(level, place, left->type, right->type);
        left = coerce_plainly(level->planner, left, type);
        right = coerce_plainly(level->planner, right, type);
    }
    return sql_compare(level->planner, comparison, left, right);
}

const Expr *coerce_number(const Level *level, const SqlValue *place, const Expr *value)
{
    if (type_is_numeric(value->type)) {
        return value;
    }
    if (is_string_constant(value)) {
        return read_constant(level, place, value, TYPE_DECIMAL);
    }
    if (value->kind != EXPR_NULL && value->type != TYPE_BOOLEAN) {
        BIND_FAIL(level, place, STATE_SYNTAX, "expected a number, found %s: CAST it", type_name(value->type));
    }
    return coerce_to(level, place, value, TYPE_INTEGER);
}

const Expr *coerce_moment(const Level *level, const SqlValue *place, const Expr *value)
{
    return type_is_dated(value->type) ? value : coerce_to(level, place, value, TYPE_TIMESTAMP);
}

const Expr *coerce_condition(const Level *level, const SqlValue *place, const Expr *value)
{
    if (value->kind > EXPR_CONSTANT && !is_arithmetic(value->type)) {
        BIND_FAIL(level, place, STATE_SYNTAX, "expected a condition, found %s", type_name(value->type));
    }
    return coerce_to(level, place, value, TYPE_BOOLEAN);
}
