#include "backend/sqlite_numbers.h"

#include "base/text.h"
#include "base/utf8.h"
#include "emit/functions/refusal.h"
#include "rdf/decimal.h"

#include <endian.h>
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

void sqlite_give_real(sqlite3_context *context, double real)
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
        sqlite_give_real(context, real_of(number.text));
    } else if (may_be_long) {
        size_t length = is_whole ? (size_t)(rest - number.text) : strlen(number.text);
        sqlite3_result_blob64(context, number.text, length, SQLITE_TRANSIENT);
    }
}

static void give_short(Job *job, const SqliteCall *call, Rounding rounding)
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
        sqlite_give_real(call->context, nextafter(real, rounding == ROUND_UP ? HUGE_VAL : -HUGE_VAL));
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

enum { KEY_START = sizeof(uint64_t) };

static const uint64_t sign_bit = UINT64_C(1) << 63;

/* Bytes that sort as the doubles do. */
static void write_key_start(unsigned char *key, double real)
{
    uint64_t bits = 0;
    memcpy(&bits, &real, sizeof bits);
    bits = htobe64(bits & sign_bit ? ~bits : bits | sign_bit);
    memcpy(key, &bits, sizeof bits);
}

static bool short_sort_key(sqlite3_context *context, sqlite3_value *value)
{
    int storage = sqlite3_value_type(value);
    if ((storage != SQLITE_INTEGER && storage != SQLITE_FLOAT) ||
        !(fabs(sqlite3_value_double(value)) < SHORT_LIMIT)) {
        return false;
    }
    unsigned char key[KEY_START];
    write_key_start(key, sqlite3_value_double(value) + 0.0); /* which turns -0 into 0 */
    sqlite3_result_blob(context, key, sizeof key, SQLITE_TRANSIENT);
    return true;
}

/* Any other number starts as the short one below it does. Then come the length of its whole part and its
 * digits, complemented if it is negative; a space; and the number itself. */
static void sort_key(Job *job, void *context)
{
    const SqliteCall *call = context;
    const char *number = sqlite_read_value(job, call->value, TYPE_DECIMAL);
    if (!number) {
        return;
    }
    const char *below = decimal_shorten(job, number, SQLITE_EXACT_DIGITS, ROUND_DOWN);
    bool negative = *number == '-';
    char *key = string_format(job, "%0*d%010zu%s%s %s", KEY_START, 0, strcspn(number, "."), number + negative,
                              negative ? "~" : "", number);
    size_t length = strlen(key);
    for (char *at = key; negative && *at != ' '; at++) {
        *at = (char)(ascii_is_digit(*at) ? '9' - (*at - '0') : *at);
    }
    write_key_start((unsigned char *)key, real_of(below ? below : number));
    sqlite3_result_blob64(call->context, key, length, SQLITE_TRANSIENT);
}

static bool from_short_sort_key(sqlite3_context *context, sqlite3_value *value)
{
    uint64_t bits = 0;
    double real = 0;
    if (sqlite3_value_type(value) != SQLITE_BLOB || sqlite3_value_bytes(value) != KEY_START) {
        return false;
    }
    memcpy(&bits, sqlite3_value_blob(value), sizeof bits);
    bits = be64toh(bits);
    bits = bits & sign_bit ? bits & ~sign_bit : ~bits;
    memcpy(&real, &bits, sizeof real);
    sqlite3_result_double(context, real);
    if (real == floor(real) && fabs(real) < SHORT_LIMIT) {
        sqlite3_result_int64(context, (sqlite3_int64)real);
    }
    return true;
}

static void from_sort_key(Job *job, void *context)
{
    const SqliteCall *call = context;
    const char *space = sqlite3_value_bytes(call->value) > KEY_START
                            ? strchr(blob_text(job, call->value) + KEY_START, ' ')
                            : NULL;
    const char *number = space ? value_canonical(job, TYPE_DECIMAL, space + 1) : NULL;
    if (number) {
        sqlite_give_number(call->context, (Value){TYPE_DECIMAL, number}, true);
    }
}

static bool pass_short(sqlite3_context *context, sqlite3_value *value)
{
    bool is_short = sqlite3_value_type(value) != SQLITE_BLOB;
    if (is_short) {
        sqlite3_result_value(context, value);
    }
    return is_short;
}

typedef struct OrderFunction {
    const char *name;
    void (*work)(Job *, void *);
    bool (*shortcut)(sqlite3_context *, sqlite3_value *); /* true if it gave the result */
} OrderFunction;

static void call_order_function(sqlite3_context *context, int count, sqlite3_value **values)
{
    (void)count;
    const OrderFunction *function = sqlite3_user_data(context);
    if (!function->shortcut(context, values[0])) {
        sqlite_run(context, function->work, &(SqliteCall){context, values[0]});
    }
}

bool sqlite_add_order_functions(sqlite3 *database)
{
    static const OrderFunction functions[] = {
        {EVALUATE_PREFIX "floor_short", floor_short, pass_short},
        {EVALUATE_PREFIX "ceil_short", ceil_short, pass_short},
        {EVALUATE_PREFIX "sort_key", sort_key, short_sort_key},
        {EVALUATE_PREFIX "from_sort_key", from_sort_key, from_short_sort_key}};
    bool added = true;
    for (size_t i = 0; added && i < COUNT_OF(functions); i++) {
        added =
            sqlite3_create_function(database, functions[i].name, 1, OUR_FUNCTION_FLAGS | SQLITE_DETERMINISTIC,
                                    (void *)&functions[i], call_order_function, NULL, NULL) == SQLITE_OK;
    }
    return added;
}
