#include "backend/sqlite_functions.h"

#include "base/text.h"
#include "base/utf8.h"
#include "plan/evaluate.h"
#include "plan/regex.h"
#include "rdf/decimal.h"
#include "results/cell.h"

#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Where the arguments of a regular expression are, after the signature and the text. */
enum { PATTERN_ARGUMENT = 2, FLAGS_ARGUMENT = 3, MOST_ARGUMENTS = 4 };

/* SQLite hands each function a pointer: that to its own place here. */
static const char places[FUNCTION_COUNT];

typedef struct Invocation {
    sqlite3_context *context;
    sqlite3_value **values; /* the signature, and then the arguments */
    size_t count;
    Regex *regex;
} Invocation;

static ValueType type_of_letter(char letter)
{
    static const char letters[] = EVALUATE_TYPE_LETTERS;
    return (ValueType)(strchr(letters, letter) - letters);
}

static const char *real_text(Job *job, double real, ValueType type)
{
    if (type == TYPE_DOUBLE) {
        char text[DOUBLE_TEXT_SIZE];
        return string_slice(job, text, double_to_canonical(real, text));
    }
    const char *decimal = decimal_of_double(job, real);
    if (type == TYPE_INTEGER) {
        return real == floor(real) ? decimal_to_integer(job, decimal) : NULL;
    }
    return decimal;
}

/* The canonical form, or NULL. SQLite lets any column hold anything, so it may well not be of the type. */
static const char *read_value(Job *job, sqlite3_value *value, ValueType type)
{
    if (sqlite3_value_type(value) == SQLITE_NULL) {
        return NULL;
    }
    if (sqlite3_value_type(value) == SQLITE_FLOAT && type_is_numeric(type)) {
        return real_text(job, sqlite3_value_double(value), type);
    }
    const char *text = (const char *)sqlite3_value_text(value);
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

/* An integer past 64 bits has overflowed, and is left NULL. */
static void give_number(sqlite3_context *context, ValueType type, const char *text)
{
    errno = 0;
    sqlite3_int64 integer = strtoll(text, NULL, 10);
    double real = 0;
    if (errno == 0 && (type == TYPE_INTEGER || (type == TYPE_DECIMAL && string_ends_with(text, ".0")))) {
        sqlite3_result_int64(context, integer);
    } else if (type != TYPE_INTEGER && double_from_text(text, strlen(text), &real) &&
               (type == TYPE_DOUBLE || isfinite(real))) {
        give_real(context, real);
    }
}

static void invoke(Job *job, void *context)
{
    Invocation *invocation = context;
    const char *signature =
        invocation->count > 0 ? (const char *)sqlite3_value_text(invocation->values[0]) : NULL;
    if (!signature || strlen(signature) != invocation->count || invocation->count > MOST_ARGUMENTS + 1 ||
        strspn(signature, EVALUATE_TYPE_LETTERS) != invocation->count) {
        job_fail(job, STATE_GENERAL, "the signature does not fit the function");
    }
    Value args[MOST_ARGUMENTS] = {{TYPE_TEXT, ""}, {TYPE_TEXT, ""}, {TYPE_TEXT, ""}, {TYPE_TEXT, ""}};
    for (size_t i = 1; i < invocation->count; i++) {
        ValueType type = type_of_letter(signature[i]);
        args[i - 1] = (Value){type, read_value(job, invocation->values[i], type)};
        if (!args[i - 1].text) {
            return;
        }
    }
    Function function = (Function)((const char *)sqlite3_user_data(invocation->context) - places);
    ValueType type = type_of_letter(signature[0]);
    const char *result = evaluate(&(Application){
        job, function, type, args, invocation->count > 1 ? invocation->count - 1 : 1, &invocation->regex});
    if (result && type == TYPE_BOOLEAN) {
        sqlite3_result_int(invocation->context, string_equal(result, "true"));
    } else if (result && type_is_numeric(type)) {
        give_number(invocation->context, type, result);
    } else if (result && type == TYPE_BINARY) {
        Cell bytes = cell_value((Cell){result, strlen(result)}, type, 0, string_copy(job, result));
        sqlite3_result_blob64(invocation->context, bytes.bytes, bytes.length, SQLITE_TRANSIENT);
    } else if (result) {
        sqlite3_result_text(invocation->context, result, -1, SQLITE_TRANSIENT);
    }
}

static void release_regex(void *regex)
{
    regex_free(regex);
}

/* SQLite keeps data on an argument for as long as that is a constant. A pattern needs its flags to be, too.
 */
static void call_function(sqlite3_context *context, int count, sqlite3_value **values)
{
    bool has_same_flags = count > FLAGS_ARGUMENT && sqlite3_get_auxdata(context, FLAGS_ARGUMENT);
    Regex *kept = has_same_flags ? sqlite3_get_auxdata(context, PATTERN_ARGUMENT) : NULL;
    Invocation invocation = {context, values, (size_t)count, kept};
    Arena arena = {0};
    Error error;
    Job job = {.arena = &arena, .error = &error};
    if (!job_run(&job, invoke, &invocation)) {
        if (error_is(&error, STATE_NO_MEMORY)) {
            sqlite3_result_error_nomem(context);
        } else {
            sqlite3_result_error(context, error.message, -1);
        }
    }
    arena_free(&arena);
    if (invocation.regex != kept) {
        sqlite3_set_auxdata(context, FLAGS_ARGUMENT, (void *)places, NULL);
        sqlite3_set_auxdata(context, PATTERN_ARGUMENT, invocation.regex, release_regex);
    }
}

/* Decimals of up to nine places are added up as integers, so that a million cents make no error. */
typedef struct Sum {
    bool has_rows;
    int64_t units, billionths;
    double rest;
} Sum;

enum { BILLION = 1000000000 };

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

static bool add_decimal(Sum *sum, sqlite3_value *value)
{
    if (sqlite3_value_type(value) == SQLITE_INTEGER) {
        return add_exactly(sum, sqlite3_value_int64(value), 0);
    }
    double real = sqlite3_value_double(value);
    for (int64_t scale = 100; scale <= BILLION && fabs(real) * (double)scale < 1e15; scale *= 10) {
        int64_t scaled = llround(real * (double)scale);
        if ((double)scaled / (double)scale == real) {
            return add_exactly(sum, scaled / scale, scaled % scale * (BILLION / scale));
        }
    }
    return false;
}

static void add_to_sum(sqlite3_context *context, int count, sqlite3_value **values)
{
    (void)count;
    Sum *sum = sqlite3_aggregate_context(context, sizeof *sum);
    int type = sqlite3_value_numeric_type(values[0]);
    if (!sum) {
        sqlite3_result_error_nomem(context);
    } else if (type != SQLITE_NULL) {
        bool is_number = type == SQLITE_INTEGER || type == SQLITE_FLOAT;
        bool is_decimal = sqlite3_user_data(context) != NULL;
        sum->has_rows = true;
        if (!is_number || !is_decimal || !add_decimal(sum, values[0])) {
            sum->rest += is_number ? sqlite3_value_double(values[0]) : NAN;
        }
    }
}

static void finish_sum(sqlite3_context *context)
{
    const Sum *sum = sqlite3_aggregate_context(context, 0);
    if (!sum || !sum->has_rows) {
        return;
    }
    if (sqlite3_user_data(context) && sum->billionths == 0 && sum->rest == 0) {
        sqlite3_result_int64(context, sum->units);
    } else {
        give_real(context,
                  (double)(((((long double)sum->units * BILLION) + sum->billionths) / BILLION) + sum->rest));
    }
}

bool sqlite_add_functions(sqlite3 *database)
{
    const int flags = SQLITE_UTF8 | SQLITE_DIRECTONLY;
    for (Function function = 0; function < FUNCTION_COUNT; function++) {
        const FunctionTraits *traits = function_traits(function);
        char name[64];
        (void)snprintf(name, sizeof name, EVALUATE_PREFIX "%s", traits->name);
        if (sqlite3_create_function(database, name, -1,
                                    flags | (traits->is_volatile ? 0 : SQLITE_DETERMINISTIC),
                                    (void *)&places[function], call_function, NULL, NULL) != SQLITE_OK) {
            return false;
        }
    }
    return sqlite3_create_function(database, EVALUATE_PREFIX "sum_decimal", 1, flags, (void *)places, NULL,
                                   add_to_sum, finish_sum) == SQLITE_OK &&
           sqlite3_create_function(database, EVALUATE_PREFIX "sum_double", 1, flags, NULL, NULL, add_to_sum,
                                   finish_sum) == SQLITE_OK;
}
