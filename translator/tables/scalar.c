/* Finding a function, and binding its arguments. */
#include "tables/scalar.h"

#include "base/character.h"
#include "tables/coerce.h"

#include <string.h>

const Expr *scalar_giving_text(const ScalarCall *call)
{
    return expr_call(call->planner, call->scalar->uses[0], TYPE_TEXT, call->args);
}

const Expr *scalar_giving_integer(const ScalarCall *call)
{
    return expr_call(call->planner, call->scalar->uses[0], TYPE_INTEGER, call->args);
}

static const Expr *build_coalesce(const ScalarCall *call)
{
    return expr_coalesce(call->planner, call->args);
}

static const Expr *build_nullif(const ScalarCall *call)
{
    const Expr *value = call->args.items[0];
    return expr_if(call->planner, expr_equal(call->planner, value, call->args.items[1]),
                   expr_null(call->planner, value->type), value);
}

static const Scalar CHOICE_SCALARS[] = {{"coalesce", "a+", build_coalesce, {0}},
                                        {"ifnull", "aa", build_coalesce, {0}},
                                        {"nullif", "aa", build_nullif, {0}},
                                        {0}};

static const Scalar *const FAMILIES[] = {CHOICE_SCALARS, TEXT_SCALARS, NUMBER_SCALARS, DATE_SCALARS};

static const Scalar *find_scalar(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(FAMILIES); i++) {
        for (const Scalar *scalar = FAMILIES[i]; scalar->name; scalar++) {
            if (string_equal(scalar->name, name)) {
                return scalar;
            }
        }
    }
    return NULL;
}

bool tables_have_function(const Dialect *dialect, const char *name)
{
    const Scalar *scalar = find_scalar(name);
    bool available = scalar != NULL;
    for (size_t i = 0; available && i < COUNT_OF(scalar->uses); i++) {
        available = function_is_available(dialect, scalar->uses[i]);
    }
    return available;
}

_Noreturn static void fail_unknown(const Level *level, const SqlValue *call)
{
    Strings names = {0};
    for (size_t i = 0; i < COUNT_OF(FAMILIES); i++) {
        for (const Scalar *scalar = FAMILIES[i]; scalar->name; scalar++) {
            PUSH(level->planner->job, names, scalar->name);
        }
    }
    BIND_FAIL(level, call, STATE_UNSUPPORTED, "the function %s is not supported; the nearest name is %s%s",
              call->text, string_nearest(call->text, names.items, names.count),
              character_remark_on_name(level->planner->job, call->text, NULL));
}

static void check_count(const Level *level, const SqlValue *call, const char *signature)
{
    size_t least = strcspn(signature, "|+");
    size_t most = strlen(signature) - (strchr(signature, '|') != NULL);
    size_t count = call->operands.count;
    if (count < least) {
        BIND_FAIL(level, call, STATE_SYNTAX, "too few arguments for %s: expected %zu, found %zu", call->text,
                  least, count);
    }
    if (count > most && !strchr(signature, '+')) {
        BIND_FAIL(level, call, STATE_SYNTAX, "too many arguments for %s: expected %zu, found %zu", call->text,
                  most, count);
    }
    if (call->distinct) {
        BIND_FAIL(level, call, STATE_SYNTAX, "%s is no aggregate, and takes no DISTINCT", call->text);
    }
}

static const Expr *bind_argument(const Level *level, const SqlValue *operand, char letter)
{
    switch (letter) {
    case 't':
        return coerce_to(level, operand, bind_value(level, operand, TYPE_TEXT), TYPE_TEXT);
    case 'i':
        return coerce_to(level, operand,
                         coerce_number(level, operand, bind_value(level, operand, TYPE_INTEGER)),
                         TYPE_INTEGER);
    case 'n':
        return coerce_number(level, operand, bind_value(level, operand, TYPE_DOUBLE));
    default: {
        const Expr *value = bind_value(level, operand, TYPE_TIMESTAMP);
        return letter == 'c' && value->type == TYPE_TIME ? value : coerce_moment(level, operand, value);
    }
    }
}

static Exprs bind_arguments(const Level *level, const SqlValue *call, const char *signature)
{
    Exprs args = {0};
    if (*signature == 'a') {
        args = bind_together(level, call->operands, TYPE_TEXT);
        coerce_alike(level, call, args);
        return args;
    }
    FOR_EACH (operand, call->operands) {
        signature += *signature == '|';
        PUSH(level->planner->job, args, bind_argument(level, operand, *signature));
        signature += signature[1] != '+';
    }
    return args;
}

const Expr *bind_call(const Level *level, const SqlValue *call)
{
    if (is_aggregate_call(call)) {
        refuse_outer_aggregate(level, call);
        BIND_FAIL(level, call, STATE_SYNTAX,
                  "an aggregate such as %s can stand only in the select list, HAVING and ORDER BY, and not "
                  "inside another",
                  call->text);
    }
    const Scalar *scalar = find_scalar(call->text);
    if (!scalar) {
        fail_unknown(level, call);
    }
    check_count(level, call, scalar->signature);
    return scalar->build(
        &(ScalarCall){level, level->planner, call, scalar, bind_arguments(level, call, scalar->signature)});
}
