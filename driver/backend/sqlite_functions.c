#include "backend/sqlite_functions.h"

#include "backend/sqlite_arithmetic.h"
#include "base/text.h"
#include "plan/evaluate.h"
#include "plan/regex.h"
#include "results/cell.h"

#include <stdio.h>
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
    return (ValueType)(strchr(letters, ascii_lower(letter)) - letters);
}

static Function function_of(sqlite3_context *context)
{
    return (Function)((const char *)sqlite3_user_data(context) - places);
}

static void invoke(Job *job, void *context)
{
    Invocation *invocation = context;
    const char *signature =
        invocation->count > 0 ? (const char *)sqlite3_value_text(invocation->values[0]) : NULL;
    if (!signature || strlen(signature) != invocation->count || invocation->count > MOST_ARGUMENTS + 1 ||
        strspn(signature, EVALUATE_TYPE_LETTERS "IN") != invocation->count) {
        job_fail(job, STATE_GENERAL, "the signature does not fit the function");
    }
    Value args[MOST_ARGUMENTS] = {{TYPE_TEXT, ""}, {TYPE_TEXT, ""}, {TYPE_TEXT, ""}, {TYPE_TEXT, ""}};
    for (size_t i = 1; i < invocation->count; i++) {
        ValueType type = type_of_letter(signature[i]);
        args[i - 1] = (Value){type, sqlite_read_value(job, invocation->values[i], type)};
        if (!args[i - 1].text) {
            return;
        }
    }
    Function function = function_of(invocation->context);
    ValueType type = type_of_letter(signature[0]);
    const char *result = evaluate(&(Application){
        job, function, type, args, invocation->count > 1 ? invocation->count - 1 : 1, &invocation->regex});
    if (result && type == TYPE_BOOLEAN) {
        sqlite3_result_int(invocation->context, string_equal(result, "true"));
    } else if (result && type_is_numeric(type)) {
        sqlite_give_number(invocation->context, (Value){type, result},
                           signature[0] != ascii_lower(signature[0]));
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
    const unsigned char *signature = count == 3 ? sqlite3_value_text(values[0]) : NULL;
    if (signature && *signature == 'N' &&
        sqlite_compute_quickly(context, function_of(context), values[1], values[2])) {
        return;
    }
    bool has_same_flags = count > FLAGS_ARGUMENT && sqlite3_get_auxdata(context, FLAGS_ARGUMENT);
    Regex *kept = has_same_flags ? sqlite3_get_auxdata(context, PATTERN_ARGUMENT) : NULL;
    Invocation invocation = {context, values, (size_t)count, kept};
    sqlite_run(context, invoke, &invocation);
    if (invocation.regex != kept) {
        sqlite3_set_auxdata(context, FLAGS_ARGUMENT, (void *)places, NULL);
        sqlite3_set_auxdata(context, PATTERN_ARGUMENT, invocation.regex, release_regex);
    }
}

bool sqlite_add_functions(sqlite3 *database)
{
    for (Function function = 0; function < FUNCTION_COUNT; function++) {
        const FunctionTraits *traits = function_traits(function);
        char name[64];
        (void)snprintf(name, sizeof name, EVALUATE_PREFIX "%s", traits->name);
        if (sqlite3_create_function(database, name, -1,
                                    OUR_FUNCTION_FLAGS | (traits->is_volatile ? 0 : SQLITE_DETERMINISTIC),
                                    (void *)&places[function], call_function, NULL, NULL) != SQLITE_OK) {
            return false;
        }
    }
    return sqlite_add_order_functions(database) && sqlite_add_sums(database);
}
