/* The optimiser's rules by name: which are switched on, and what they did. */
#ifndef PLAN_TRACE_H
#define PLAN_TRACE_H

#include "base/vector.h"

typedef enum RuleId {
    RULE_COMPATIBILITY_FILTER_REDUCTION,
    RULE_LEFT_JOIN_NATURALISATION,
    RULE_NATURAL_LEFT_JOIN_REDUCTION,
    RULE_JOIN_TRANSFER,
    RULE_LEFT_JOIN_DECOMPOSITION,
    RULE_SELF_JOIN_ELIMINATION,
    RULE_FOREIGN_KEY_JOIN_ELIMINATION,
    RULE_UNUSED_LEFT_JOIN_ELIMINATION,
    RULE_DISTINCT_ELIMINATION,
    RULE_SUBQUERY_MERGING,
    RULE_FILTER_PUSH_DOWN,
    RULE_JOIN_DISTRIBUTION,
    RULE_RANGE_TRANSFER,
    RULE_PREFERENCE_RANKING,
    RULE_SIBLING_OPTIONAL_MERGING,
    RULE_LIMIT_PUSH_DOWN,
    RULE_TEMPLATE_LIFTING,
    RULE_UNION_BRANCH_MERGING,
    RULE_SELECTION_TRANSFER,
    RULE_COUNT,
} RuleId;

/* A bit for each RuleId. */
typedef uint32_t RuleSet;
#define RULES_ALL ((RuleSet)((1U << RULE_COUNT) - 1))

typedef struct Firing {
    RuleId rule;
    const char *reason; /* the constraint that allowed it */
} Firing;

typedef struct Trace {
    Job *job;
    RuleSet enabled;
    bool recording; /* for EXPLAIN */
    VECTOR(Firing) firings;
} Trace;

const char *rule_name(RuleId rule);

/* The value of the Optimize key. Fails on an unknown name, and suggests the nearest. */
RuleSet rule_set_parse(Job *job, const char *text);

static inline bool trace_allows(const Trace *trace, RuleId rule)
{
    return (trace->enabled >> rule & 1U) != 0;
}

void trace_note(Trace *trace, RuleId rule, const char *format, ...) PRINTF_LIKE(3, 4);

#endif
