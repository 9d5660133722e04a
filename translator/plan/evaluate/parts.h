/* The evaluator's parts, one for each family of functions. Each has the contract of evaluate(). */
#ifndef PLAN_EVALUATE_PARTS_H
#define PLAN_EVALUATE_PARTS_H

#include "base/text.h"
#include "plan/evaluate.h"

const char *evaluate_number(const Application *call);
const char *evaluate_text(const Application *call);
const char *evaluate_digest(const Application *call);
const char *evaluate_moment(const Application *call);
const char *evaluate_duration(const Application *call);

/* A canonical integer. One that is too large for any use as a count or a position is made less so. */
int64_t small_integer(const char *text);

static inline const char *integer_result(const Application *call, int64_t value)
{
    return string_format(call->job, "%lld", (long long)value);
}

static inline const char *boolean_result(bool value)
{
    return value ? "true" : "false";
}

#endif
