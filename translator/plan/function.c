#include "plan/function.h"

#include "plan/expr.h"

/* Where a function is missing. */
enum {
    NO_PLAIN_SQLITE = 1 << DIALECT_SQLITE, /* through its ODBC driver, which takes no functions of ours */
    NO_STANDARD = 1 << DIALECT_STANDARD,
    NEEDS_REGEX = NO_PLAIN_SQLITE | NO_STANDARD,
};

/* The bits of SQLGetInfo's masks (SQL_FN_STR_*, SQL_FN_NUM_*, SQL_FN_TD_*) that standard SQL needs. */
// clang-format off
enum {
    STR_CONCAT = 0x1, STR_LTRIM = 0x8, STR_LOCATE = 0x20, STR_LCASE = 0x40, STR_REPEAT = 0x80,
    STR_REPLACE = 0x100, STR_RTRIM = 0x400, STR_SUBSTRING = 0x800, STR_UCASE = 0x1000,
    STR_LOCATE_2 = 0x10000,
};
enum {
    NUM_ABS = 0x1, NUM_ACOS = 0x2, NUM_ASIN = 0x4, NUM_ATAN = 0x8, NUM_ATAN2 = 0x10, NUM_CEILING = 0x20,
    NUM_COS = 0x40, NUM_EXP = 0x100, NUM_FLOOR = 0x200, NUM_LOG = 0x400, NUM_MOD = 0x800, NUM_SIN = 0x2000,
    NUM_SQRT = 0x4000, NUM_TAN = 0x8000, NUM_RAND = 0x20000, NUM_LOG10 = 0x80000, NUM_POWER = 0x100000,
    NUM_ROUND = 0x400000, NUM_TRUNCATE = 0x800000,
};
enum { TD_DAYOFWEEK = 0x8, TD_DAYOFYEAR = 0x10 };
// clang-format on

typedef struct Entry {
    FunctionTraits traits;
    unsigned missing;
    unsigned string_bits, numeric_bits, date_bits; /* one of them is enough */
} Entry;

#define TOTAL(name) .traits = {name, true, true, false}
#define PARTIAL(name) .traits = {name, true, false, false}
#define VOLATILE(name) .traits = {name, true, true, true}

static const Entry entries[FUNCTION_COUNT] = {
    [FN_TO_TEXT] = {TOTAL("to_text")},
    [FN_PARSE] = {PARTIAL("parse"), .missing = NO_STANDARD},
    [FN_PARSE_FINITE] = {PARTIAL("parse_finite"), .missing = NO_STANDARD},
    [FN_CONVERT] = {PARTIAL("convert")},
    [FN_SINGLE_VALUE] = {TOTAL("float_value")},
    [FN_TO_SINGLE] = {TOTAL("to_float")},
    [FN_NUMBER_TEXT] = {TOTAL("number_text"), .missing = NO_STANDARD},
    [FN_ADD] = {PARTIAL("add")},
    [FN_SUBTRACT] = {PARTIAL("subtract")},
    [FN_MULTIPLY] = {PARTIAL("multiply")},
    [FN_DIVIDE] = {PARTIAL("divide")},
    [FN_MODULO] = {PARTIAL("mod"), .numeric_bits = NUM_MOD},
    [FN_NEGATE] = {PARTIAL("negate")},
    [FN_ABS] = {PARTIAL("abs"), .numeric_bits = NUM_ABS},
    [FN_ADD_SCALED] = {PARTIAL("add_scaled"), .missing = NO_PLAIN_SQLITE | NO_STANDARD},
    [FN_SIGN] = {PARTIAL("sign")},
    [FN_CEIL] = {TOTAL("ceil"), .numeric_bits = NUM_CEILING},
    [FN_FLOOR] = {TOTAL("floor"), .numeric_bits = NUM_FLOOR},
    [FN_ROUND_HALF_UP] = {TOTAL("round_half_up"), .numeric_bits = NUM_FLOOR},
    [FN_ROUND] = {PARTIAL("round"), .numeric_bits = NUM_ROUND},
    [FN_TRUNCATE] = {PARTIAL("truncate"), .numeric_bits = NUM_TRUNCATE},
    [FN_POWER] = {PARTIAL("power"), .numeric_bits = NUM_POWER},
    [FN_SQRT] = {PARTIAL("sqrt"), .numeric_bits = NUM_SQRT},
    [FN_EXP] = {PARTIAL("exp"), .numeric_bits = NUM_EXP},
    [FN_LN] = {PARTIAL("ln"), .numeric_bits = NUM_LOG},
    [FN_LOG10] = {PARTIAL("log10"), .numeric_bits = NUM_LOG10},
    [FN_SIN] = {PARTIAL("sin"), .numeric_bits = NUM_SIN},
    [FN_COS] = {PARTIAL("cos"), .numeric_bits = NUM_COS},
    [FN_TAN] = {PARTIAL("tan"), .numeric_bits = NUM_TAN},
    [FN_ASIN] = {PARTIAL("asin"), .numeric_bits = NUM_ASIN},
    [FN_ACOS] = {PARTIAL("acos"), .numeric_bits = NUM_ACOS},
    [FN_ATAN] = {PARTIAL("atan"), .numeric_bits = NUM_ATAN},
    [FN_ATAN2] = {PARTIAL("atan2"), .numeric_bits = NUM_ATAN2},
    [FN_RANDOM] = {VOLATILE("rand"), .numeric_bits = NUM_RAND},
    [FN_UUID] = {VOLATILE("uuid"), .missing = NO_STANDARD},
    [FN_CONCAT] = {TOTAL("concat"), .string_bits = STR_CONCAT},
    [FN_LENGTH] = {TOTAL("strlen")},
    [FN_SUBSTRING] = {TOTAL("substr"), .string_bits = STR_SUBSTRING},
    [FN_UPPER] = {TOTAL("ucase"), .string_bits = STR_UCASE},
    [FN_LOWER] = {TOTAL("lcase"), .string_bits = STR_LCASE},
    [FN_TRIM_LEFT] = {TOTAL("ltrim"), .string_bits = STR_LTRIM},
    [FN_TRIM_RIGHT] = {TOTAL("rtrim"), .string_bits = STR_RTRIM},
    [FN_STRIP] = {TOTAL("strip"), .missing = NO_STANDARD},
    [FN_POSITION] = {TOTAL("position"), .string_bits = STR_LOCATE | STR_LOCATE_2},
    [FN_STARTS_WITH] = {TOTAL("strstarts"), .string_bits = STR_SUBSTRING},
    [FN_ENDS_WITH] = {TOTAL("strends"), .string_bits = STR_SUBSTRING},
    [FN_BEFORE] = {TOTAL("strbefore"), .string_bits = STR_LOCATE | STR_LOCATE_2},
    [FN_AFTER] = {TOTAL("strafter"), .string_bits = STR_LOCATE | STR_LOCATE_2},
    [FN_REPLACE] = {TOTAL("replace_text"), .string_bits = STR_REPLACE},
    [FN_REPEAT] = {PARTIAL("repeat"), .string_bits = STR_REPEAT},
    [FN_CODE_POINT] = {PARTIAL("code_point"), .missing = NO_STANDARD},
    [FN_CHARACTER] = {PARTIAL("character"), .missing = NO_STANDARD},
    [FN_LIKE] = {PARTIAL("like")},
    [FN_REGEX] = {PARTIAL("regex"), .missing = NEEDS_REGEX},
    [FN_REGEX_REPLACE] = {PARTIAL("replace"), .missing = NEEDS_REGEX},
    [FN_MD5] = {TOTAL("md5"), .missing = NO_PLAIN_SQLITE | NO_STANDARD},
    [FN_SHA1] = {TOTAL("sha1"), .missing = NO_PLAIN_SQLITE | NO_STANDARD},
    [FN_SHA256] = {TOTAL("sha256"), .missing = NO_PLAIN_SQLITE | NO_STANDARD},
    [FN_SHA384] = {TOTAL("sha384"), .missing = NO_PLAIN_SQLITE | NO_STANDARD},
    [FN_SHA512] = {TOTAL("sha512"), .missing = NO_PLAIN_SQLITE | NO_STANDARD},
    [FN_TAG_FOLD] = {TOTAL("tag_fold")},
    [FN_LANG_MATCHES] = {TOTAL("langmatches")},
    [FN_IS_TAG] = {TOTAL("is_language_tag"), .missing = NO_STANDARD},
    [FN_IRI_SAFE] = {TOTAL("iri_safe"), .string_bits = STR_REPLACE},
    [FN_ENCODE_FOR_URI] = {TOTAL("encode_for_uri"), .missing = NO_STANDARD},
    [FN_ABSOLUTE] = {TOTAL("absolute_iri")},
    [FN_RESOLVE] = {PARTIAL("iri"), .missing = NO_STANDARD},
    [FN_WITHOUT_DOTS] = {TOTAL("without_dots"), .missing = NO_STANDARD},
    [FN_YEAR] = {PARTIAL("year")},
    [FN_QUARTER] = {PARTIAL("quarter")},
    [FN_MONTH] = {PARTIAL("month")},
    [FN_WEEK] = {PARTIAL("week"), .missing = NO_STANDARD},
    [FN_DAY] = {PARTIAL("day")},
    [FN_DAY_OF_WEEK] = {PARTIAL("dayofweek"), .date_bits = TD_DAYOFWEEK},
    [FN_DAY_OF_YEAR] = {PARTIAL("dayofyear"), .date_bits = TD_DAYOFYEAR},
    [FN_HOUR] = {PARTIAL("hours")},
    [FN_MINUTE] = {PARTIAL("minutes")},
    [FN_SECOND] = {PARTIAL("seconds")},
    [FN_ADD_MONTHS] = {PARTIAL("add_months"), .missing = NO_STANDARD},
    [FN_ADD_SECONDS] = {PARTIAL("add_seconds"), .missing = NO_STANDARD},
    [FN_SECONDS_BETWEEN] = {PARTIAL("seconds_between"), .missing = NO_STANDARD},
    [FN_ZONE] = {TOTAL("tz"), .missing = NO_STANDARD},
    [FN_ZONE_SECONDS] = {TOTAL("timezone"), .missing = NO_STANDARD},
    [FN_PARSE_LOCAL] = {PARTIAL("parse_local"), .missing = NO_STANDARD},
    [FN_DURATION_MONTHS] = {PARTIAL("duration_months"), .missing = NEEDS_REGEX},
    [FN_DURATION_SECONDS] = {PARTIAL("duration_seconds"), .missing = NEEDS_REGEX},
    [FN_DURATION_TEXT] = {PARTIAL("duration_text"), .missing = NO_STANDARD},
};

const FunctionTraits *function_traits(Function function)
{
    return &entries[function].traits;
}

static bool offers(unsigned offered, unsigned needed)
{
    return needed == 0 || (offered & needed) != 0;
}

bool function_is_available(const Dialect *dialect, Function function)
{
    const Entry *entry = &entries[function];
    if (dialect->has_our_functions) {
        return true;
    }
    if (entry->missing >> dialect->kind & 1U) {
        return false;
    }
    return dialect->kind != DIALECT_STANDARD || (offers(dialect->string_functions, entry->string_bits) &&
                                                 offers(dialect->numeric_functions, entry->numeric_bits) &&
                                                 offers(dialect->date_functions, entry->date_bits));
}

const Expr *converted(Planner *planner, const Expr *value, ValueType type)
{
    return value->type == type ? value : CALL_OF(planner, FN_CONVERT, type, value);
}

bool expr_calls(const Expr *expr, Function function)
{
    return expr->kind == EXPR_CALL && expr->function == function;
}

static bool call_may_refuse(const Dialect *dialect, const Expr *call)
{
    if (call->function == FN_PARSE) {
        return type_is_numeric(call->type);
    }
    if (dialect->kind == DIALECT_SQLITE) {
        return call->type == TYPE_DECIMAL && call->function >= FN_ADD && call->function <= FN_MODULO;
    }
    return call->type == TYPE_DOUBLE && (call->function == FN_DIVIDE || call->function == FN_SINGLE_VALUE ||
                                         call->function == FN_TO_SINGLE);
}

bool function_may_refuse(const Dialect *dialect, const Expr *expr)
{
    enum { HEAVIEST_SEARCHED = 200 };
    if (dialect->kind != DIALECT_MARIADB && (dialect->kind != DIALECT_SQLITE || dialect->has_our_functions)) {
        return false;
    }
    bool may =
        expr->weight > HEAVIEST_SEARCHED || (expr->kind == EXPR_CALL && call_may_refuse(dialect, expr));
    FOR_EACH (arg, expr->args) {
        may = may || function_may_refuse(dialect, arg);
    }
    return may;
}
