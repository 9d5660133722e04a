#include "plan/evaluate/parts.h"

#include "rdf/decimal.h"

#include <errno.h>
#include <float.h>
#include <stdlib.h>
#include <string.h>

int64_t small_integer(const char *text)
{
    const int64_t most = (int64_t)1 << 48;
    int64_t value = strtoll(text, NULL, 10);
    if (value < -most) {
        return -most;
    }
    return value > most ? most : value;
}

bool number_is_long(const char *canonical)
{
    if (strlen(canonical) <= SQLITE_EXACT_DIGITS) {
        return false;
    }
    char *rest = NULL;
    errno = 0;
    (void)strtoll(canonical, &rest, 10);
    if (errno == 0 && (!*rest || string_equal(rest, ".0"))) {
        return false;
    }
    return decimal_significant_digits(canonical) > SQLITE_EXACT_DIGITS || strlen(canonical) > DBL_MAX_10_EXP;
}

const char *evaluate(const Application *call)
{
    Function function = call->function;
    if (function == FN_TO_TEXT) {
        return call->args[0].text;
    }
    if (function == FN_PARSE_FINITE && strchr(call->args[0].text, 'N')) {
        return NULL;
    }
    if (function == FN_PARSE || function == FN_PARSE_FINITE) {
        return value_canonical(call->job, call->type, call->args[0].text);
    }
    if (function == FN_UUID || (function >= FN_MD5 && function <= FN_SHA512)) {
        return evaluate_digest(call);
    }
    if (function >= FN_DURATION_MONTHS) {
        return evaluate_duration(call);
    }
    if (function >= FN_YEAR || (function == FN_CONVERT && call->type >= TYPE_DATE)) {
        return evaluate_moment(call);
    }
    return function >= FN_CONCAT ? evaluate_text(call) : evaluate_number(call);
}
