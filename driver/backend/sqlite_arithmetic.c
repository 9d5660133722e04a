#include "backend/sqlite_arithmetic.h"

#include "base/text.h"
#include "rdf/decimal.h"

#include <math.h>
#include <stdlib.h>

enum { BILLION = 1000000000, SHORT_UNITS = 1000000 /* with nine places, 15 digits */ };

/* units / scale, where the scale is a power of ten. */
typedef struct Scaled {
    int64_t units, scale;
} Scaled;

/* For an integer, or a REAL of up to nine places. */
static bool read_scaled(sqlite3_value *value, Scaled *number)
{
    if (sqlite3_value_type(value) != SQLITE_FLOAT) {
        *number = (Scaled){sqlite3_value_type(value) == SQLITE_INTEGER ? sqlite3_value_int64(value) : 0, 1};
        return sqlite3_value_type(value) == SQLITE_INTEGER;
    }
    double real = sqlite3_value_double(value);
    for (int64_t scale = 100; scale <= BILLION && fabs(real) * (double)scale < SHORT_LIMIT; scale *= 10) {
        *number = (Scaled){llround(real * (double)scale), scale};
        if ((double)number->units / (double)scale == real) {
            return true;
        }
    }
    return false;
}

/* False if it overflows. */
static bool compute_scaled(Function function, Scaled left, Scaled right, Scaled *result)
{
    if (function == FN_MULTIPLY) {
        result->scale = left.scale * right.scale;
        return !__builtin_mul_overflow(left.units, right.units, &result->units);
    }
    result->scale = left.scale > right.scale ? left.scale : right.scale;
    return !__builtin_mul_overflow(left.units, result->scale / left.scale, &left.units) &&
           !__builtin_mul_overflow(right.units, (function == FN_ADD ? 1 : -1) * (result->scale / right.scale),
                                   &right.units) &&
           !__builtin_add_overflow(left.units, right.units, &result->units);
}

bool sqlite_compute_quickly(sqlite3_context *context, Function function, sqlite3_value *left,
                            sqlite3_value *right)
{
    Scaled first;
    Scaled second;
    Scaled result;
    if (function < FN_ADD || function > FN_MULTIPLY || !read_scaled(left, &first) ||
        !read_scaled(right, &second) || !compute_scaled(function, first, second, &result)) {
        return false;
    }
    if (result.units % result.scale == 0) {
        sqlite3_result_int64(context, result.units / result.scale);
        return true;
    }
    bool is_short = fabs((double)result.units) < SHORT_LIMIT;
    if (is_short) {
        sqlite3_result_double(context, (double)result.units / (double)result.scale);
    }
    return is_short;
}

typedef struct Sum {
    int64_t units, billionths;
    char *rest;  /* a canonical decimal from sqlite3_malloc(), or NULL for none */
    double real; /* the sum of doubles; NaN after a value that is no number */
} Sum;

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

static bool add_quickly(Sum *sum, sqlite3_value *value)
{
    Scaled number;
    return read_scaled(value, &number) && add_exactly(sum, number.units / number.scale,
                                                      number.units % number.scale * (BILLION / number.scale));
}

static void add_to_rest(Job *job, void *context)
{
    const SqliteCall *call = context;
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
    } else if (storage == SQLITE_INTEGER ? !add_exactly(sum, sqlite3_value_int64(values[0]), 0)
                                         : !add_quickly(sum, values[0])) {
        sqlite_run(context, add_to_rest, &(SqliteCall){context, values[0]});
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
        sqlite_give_real(context, sum->real);
    } else if (sum->billionths == 0 && !sum->rest) {
        sqlite3_result_int64(context, sum->units);
    } else if (!sum->rest && sum->units > -SHORT_UNITS && sum->units < SHORT_UNITS) {
        sqlite3_result_double(context, (double)((sum->units * BILLION) + sum->billionths) / BILLION);
    } else {
        sqlite_run(context, give_sum, context);
    }
    sqlite3_free(sum->rest);
}

bool sqlite_add_sums(sqlite3 *database)
{
    static const struct {
        const char *name;
        ValueType type;
    } sums[] = {{EVALUATE_PREFIX "sum_integer", TYPE_INTEGER},
                {EVALUATE_PREFIX "sum_decimal", TYPE_DECIMAL},
                {EVALUATE_PREFIX "sum_double", TYPE_DOUBLE}};
    bool added = true;
    for (size_t i = 0; added && i < COUNT_OF(sums); i++) {
        added = sqlite3_create_function(database, sums[i].name, 1, OUR_FUNCTION_FLAGS, (void *)&sums[i].type,
                                        NULL, add_to_sum, finish_sum) == SQLITE_OK;
    }
    return added;
}
