#include "backend/sqlite_numbers.h"

#include "base/text.h"
#include "base/utf8.h"
#include "emit/functions/refusal.h"
#include "rdf/decimal.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

void sqlite_run(sqlite3_context *context, void (*work)(Job *, void *), void *argument)
{
    Arena arena = {0};
    Error error;
    Job job = {.arena = &arena, .error = &error};
    if (!job_run(&job, work, argument)) {
        Error quoted = error;
        if (error_is(&error, STATE_UNSUPPORTED)) {
            error_set(&quoted, STATE_UNSUPPORTED, REFUSAL_START "%s" REFUSAL_END, error.message);
        }
        if (error_is(&error, STATE_NO_MEMORY)) {
            sqlite3_result_error_nomem(context);
        } else {
            sqlite3_result_error(context, quoted.message, -1);
        }
    }
    arena_free(&arena);
}

/* As when it is fetched, a REAL that stands for an exact number has only the digits that SQLite promises. */
static const char *real_text(Job *job, double real, ValueType type)
{
    if (type == TYPE_DOUBLE) {
        char text[DOUBLE_TEXT_SIZE];
        return string_slice(job, text, double_to_canonical(real, text));
    }
    const char *decimal = decimal_of_double(job, real);
    if (decimal && decimal_significant_digits(decimal) > SQLITE_EXACT_DIGITS) {
        decimal = decimal_shorten(job, decimal, SQLITE_EXACT_DIGITS, ROUND_HALF_AWAY);
    }
    if (type == TYPE_INTEGER) {
        return real == floor(real) ? decimal_to_integer(job, decimal) : NULL;
    }
    return decimal;
}

static const char *blob_text(Job *job, sqlite3_value *value)
{
    const char *bytes = sqlite3_value_blob(value);
    return bytes ? string_slice(job, bytes, (size_t)sqlite3_value_bytes(value)) : "";
}

const char *sqlite_read_value(Job *job, sqlite3_value *value, ValueType type)
{
    int storage = sqlite3_value_type(value);
    if (storage == SQLITE_NULL) {
        return NULL;
    }
    if (storage == SQLITE_FLOAT && type_is_numeric(type)) {
        return real_text(job, sqlite3_value_double(value), type);
    }
    const char *text = storage == SQLITE_BLOB && type_is_numeric(type)
                           ? blob_text(job, value)
                           : (const char *)sqlite3_value_text(value);
    if (!text) {
        job_fail(job, STATE_NO_MEMORY, "out of memory");
    }
    return utf8_is_valid(text, strlen(text)) ? value_canonical(job, type, text) : NULL;
}

/* NaN is text, which SQLite orders after all numbers. */
static void give_real(sqlite3_context *context, double real)
{
    if (isnan(real)) {
        sqlite3_result_text(context, "NaN", -1, SQLITE_STATIC);
    } else {
        sqlite3_result_double(context, real);
    }
}

static double real_of(const char *text)
{
    double real = NAN;
    (void)double_from_text(text, strlen(text), &real);
    return real;
}

void sqlite_give_number(sqlite3_context *context, Value number, bool may_be_long)
{
    char *rest = NULL;
    errno = 0;
    sqlite3_int64 integer = strtoll(number.text, &rest, 10);
    bool is_whole = number.type != TYPE_DOUBLE && (!*rest || string_equal(rest, ".0"));
    if (is_whole && errno == 0) {
        sqlite3_result_int64(context, integer);
    } else if (number.type == TYPE_DOUBLE ||
               (!number_is_long(number.text) && (may_be_long || number.type == TYPE_DECIMAL))) {
        give_real(context, real_of(number.text));
    } else if (may_be_long) {
        size_t length = is_whole ? (size_t)(rest - number.text) : strlen(number.text);
        sqlite3_result_blob64(context, number.text, length, SQLITE_TRANSIENT);
    }
}

/* One call of a function of one number. */
typedef struct Invocation {
    sqlite3_context *context;
    sqlite3_value *value;
} Invocation;

static void give_short(Job *job, const Invocation *call, Rounding rounding)
{
    const char *number = sqlite_read_value(job, call->value, TYPE_DECIMAL);
    if (!number) {
        return;
    }
    double real = real_of(number);
    bool has_short_fraction = fabs(real) < 1e14;
    const char *shorter = has_short_fraction ? NULL : decimal_round(job, number, 0, rounding);
    if (!shorter || number_is_long(shorter)) {
        shorter = decimal_shorten(job, number, SQLITE_EXACT_DIGITS, rounding);
    }
    if (shorter && !number_is_long(shorter)) {
        sqlite_give_number(call->context, (Value){TYPE_DECIMAL, shorter}, false);
    } else { /* it is too large or too small for a double */
        give_real(call->context, nextafter(real, rounding == ROUND_UP ? HUGE_VAL : -HUGE_VAL));
    }
}

static void floor_short(Job *job, void *call)
{
    give_short(job, call, ROUND_DOWN);
}

static void ceil_short(Job *job, void *call)
{
    give_short(job, call, ROUND_UP);
}

/* The sign, the length of the whole part and the digits, all complemented if it is negative; then a space,
 * and the number itself. */
static void sort_key(Job *job, void *context)
{
    const Invocation *call = context;
    const char *number = sqlite_read_value(job, call->value, TYPE_DECIMAL);
    if (!number) {
        return;
    }
    bool negative = *number == '-';
    char *key = string_format(job, "%c%010zu%s%s %s", negative ? 'N' : 'P', strcspn(number, "."),
                              number + negative, negative ? "~" : "", number);
    for (char *at = key; negative && *at != ' '; at++) {
        *at = (char)(ascii_is_digit(*at) ? '9' - (*at - '0') : *at);
    }
    sqlite3_result_blob64(call->context, key, strlen(key), SQLITE_TRANSIENT);
}

static void from_sort_key(Job *job, void *context)
{
    const Invocation *call = context;
    const char *space = strchr(blob_text(job, call->value), ' ');
    const char *number = space ? value_canonical(job, TYPE_DECIMAL, space + 1) : NULL;
    if (number) {
        sqlite_give_number(call->context, (Value){TYPE_DECIMAL, number}, true);
    }
}

typedef struct NumberFunction {
    const char *name;
    void (*work)(Job *, void *);
    bool keeps_short; /* its argument is its result, unless that is long */
} NumberFunction;

static void call_number_function(sqlite3_context *context, int count, sqlite3_value **values)
{
    (void)count;
    const NumberFunction *function = sqlite3_user_data(context);
    if (function->keeps_short && sqlite3_value_type(values[0]) != SQLITE_BLOB) {
        sqlite3_result_value(context, values[0]);
    } else {
        sqlite_run(context, function->work, &(Invocation){context, values[0]});
    }
}

/* Integers, and decimals of up to nine places, are added up as they come. Only the others need an arena. */
typedef struct Sum {
    int64_t units, billionths;
    char *rest;  /* a canonical decimal from sqlite3_malloc(), or NULL for none */
    double real; /* the sum of doubles; NaN after a value that is no number */
} Sum;

enum { BILLION = 1000000000, SHORT_UNITS = 1000000 };

static bool add_exactly(Sum *sum, int64_t units, int64_t billionths)
{
    billionths += sum->billionths;
    if (__builtin_add_overflow(units, billionths / BILLION, &units) ||
        __builtin_add_overflow(units, sum->units, &units)) {
        return false;
    }
    sum->units = units;
    sum->billionths = billionths % BILLION;
    return true;
}

static bool add_short_decimal(Sum *sum, double real)
{
    for (int64_t scale = 100; scale <= BILLION && fabs(real) * (double)scale < 1e15; scale *= 10) {
        int64_t scaled = llround(real * (double)scale);
        if ((double)scaled / (double)scale == real) {
            return add_exactly(sum, scaled / scale, scaled % scale * (BILLION / scale));
        }
    }
    return false;
}

static void add_to_rest(Job *job, void *context)
{
    const Invocation *call = context;
    Sum *sum = sqlite3_aggregate_context(call->context, 0);
    const char *total =
        decimal_add(job, sum->rest ? sum->rest : "0", sqlite_read_value(job, call->value, TYPE_DECIMAL));
    if (!total) {
        sum->real = NAN;
        return;
    }
    sqlite3_free(sum->rest);
    sum->rest = sqlite3_mprintf("%s", total);
    if (!sum->rest) {
        job_fail(job, STATE_NO_MEMORY, "out of memory");
    }
}

static ValueType type_of_sum(sqlite3_context *context)
{
    return *(const ValueType *)sqlite3_user_data(context);
}

static void add_to_sum(sqlite3_context *context, int count, sqlite3_value **values)
{
    (void)count;
    int storage = sqlite3_value_numeric_type(values[0]);
    if (storage == SQLITE_NULL) {
        return;
    }
    Sum *sum = sqlite3_aggregate_context(context, sizeof *sum);
    if (!sum) {
        sqlite3_result_error_nomem(context);
    } else if (type_of_sum(context) == TYPE_DOUBLE) {
        sum->real +=
            storage == SQLITE_INTEGER || storage == SQLITE_FLOAT ? sqlite3_value_double(values[0]) : NAN;
    } else if (storage == SQLITE_INTEGER
                   ? !add_exactly(sum, sqlite3_value_int64(values[0]), 0)
                   : storage != SQLITE_FLOAT || !add_short_decimal(sum, sqlite3_value_double(values[0]))) {
        sqlite_run(context, add_to_rest, &(Invocation){context, values[0]});
    }
}

static void give_sum(Job *job, void *context)
{
    const Sum *sum = sqlite3_aggregate_context(context, 0);
    const char *fraction =
        string_format(job, "%s0.%09lld", sum->billionths < 0 ? "-" : "", llabs(sum->billionths));
    const char *total = decimal_add(job, string_format(job, "%lld", (long long)sum->units), fraction);
    total = sum->rest ? decimal_add(job, total, sum->rest) : total;
    if (total) {
        sqlite_give_number(context, (Value){TYPE_DECIMAL, total}, true);
    }
}

static void finish_sum(sqlite3_context *context)
{
    const Sum *sum = sqlite3_aggregate_context(context, 0);
    if (!sum) {
        return;
    }
    if (type_of_sum(context) == TYPE_DOUBLE || isnan(sum->real)) {
        give_real(context, sum->real);
    } else if (sum->billionths == 0 && !sum->rest) {
        sqlite3_result_int64(context, sum->units);
    } else if (!sum->rest && sum->units > -SHORT_UNITS && sum->units < SHORT_UNITS) {
        sqlite3_result_double(context, (double)((sum->units * BILLION) + sum->billionths) / BILLION);
    } else {
        sqlite_run(context, give_sum, context);
    }
    sqlite3_free(sum->rest);
}

bool sqlite_add_number_functions(sqlite3 *database)
{
    static const NumberFunction functions[] = {{EVALUATE_PREFIX "floor_short", floor_short, true},
                                               {EVALUATE_PREFIX "ceil_short", ceil_short, true},
                                               {EVALUATE_PREFIX "sort_key", sort_key, false},
                                               {EVALUATE_PREFIX "from_sort_key", from_sort_key, false}};
    static const struct {
        const char *name;
        ValueType type;
    } sums[] = {{EVALUATE_PREFIX "sum_integer", TYPE_INTEGER},
                {EVALUATE_PREFIX "sum_decimal", TYPE_DECIMAL},
                {EVALUATE_PREFIX "sum_double", TYPE_DOUBLE}};
    const int flags = SQLITE_UTF8 | SQLITE_DIRECTONLY | SQLITE_DETERMINISTIC;
    bool added = true;
    for (size_t i = 0; added && i < COUNT_OF(functions); i++) {
        added = sqlite3_create_function(database, functions[i].name, 1, flags, (void *)&functions[i],
                                        call_number_function, NULL, NULL) == SQLITE_OK;
    }
    for (size_t i = 0; added && i < COUNT_OF(sums); i++) {
        added = sqlite3_create_function(database, sums[i].name, 1, flags, (void *)&sums[i].type, NULL,
                                        add_to_sum, finish_sum) == SQLITE_OK;
    }
    return added;
}
