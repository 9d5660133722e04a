#include "plan/trace.h"

#include "base/text.h"

#include <string.h>

static const char *const names[RULE_COUNT] = {
    [RULE_COMPATIBILITY_FILTER_REDUCTION] = "compatibility-filter-reduction",
    [RULE_LEFT_JOIN_NATURALISATION] = "left-join-naturalisation",
    [RULE_NATURAL_LEFT_JOIN_REDUCTION] = "natural-left-join-reduction",
    [RULE_JOIN_TRANSFER] = "join-transfer",
    [RULE_LEFT_JOIN_DECOMPOSITION] = "left-join-decomposition",
    [RULE_SELF_JOIN_ELIMINATION] = "self-join-elimination",
    [RULE_FOREIGN_KEY_JOIN_ELIMINATION] = "foreign-key-join-elimination",
    [RULE_UNUSED_LEFT_JOIN_ELIMINATION] = "unused-left-join-elimination",
    [RULE_DISTINCT_ELIMINATION] = "distinct-elimination",
    [RULE_SUBQUERY_MERGING] = "subquery-merging",
    [RULE_FILTER_PUSH_DOWN] = "filter-push-down",
    [RULE_JOIN_DISTRIBUTION] = "join-distribution",
    [RULE_RANGE_TRANSFER] = "range-transfer",
    [RULE_PREFERENCE_RANKING] = "preference-ranking",
    [RULE_SIBLING_OPTIONAL_MERGING] = "sibling-optional-merging",
    [RULE_LIMIT_PUSH_DOWN] = "limit-push-down",
    [RULE_TEMPLATE_LIFTING] = "template-lifting",
    [RULE_UNION_BRANCH_MERGING] = "union-branch-merging",
    [RULE_SELECTION_TRANSFER] = "selection-transfer",
};

const char *rule_name(RuleId rule)
{
    return names[rule];
}

static RuleSet apply_word(Job *job, RuleSet rules, const char *word)
{
    if (string_equal_folded(word, "all") || string_equal_folded(word, "none")) {
        return string_equal_folded(word, "all") ? RULES_ALL : 0;
    }
    const char *name = word + (*word == '-');
    for (unsigned rule = 0; rule < RULE_COUNT; rule++) {
        if (*word == '-' && string_equal_folded(name, names[rule])) {
            return rules & ~(1U << rule);
        }
    }
    job_fail(job, STATE_GENERAL,
             "Optimize takes all, none, or rules to leave out, not \"%s\"; did you mean -%s?", word,
             string_nearest(name, names, RULE_COUNT));
}

RuleSet rule_set_parse(Job *job, const char *text)
{
    RuleSet rules = RULES_ALL;
    for (text += strspn(text, ", "); *text; text += strspn(text, ", ")) {
        size_t length = strcspn(text, ", ");
        rules = apply_word(job, rules, string_slice(job, text, length));
        text += length;
    }
    return rules;
}

void trace_note(Trace *trace, RuleId rule, const char *format, ...)
{
    if (!trace->recording) {
        return;
    }
    Error reason;
    va_list arguments;
    va_start(arguments, format);
    error_set_list(&reason, STATE_WARNING, format, arguments);
    va_end(arguments);
    PUSH(trace->job, trace->firings, (Firing){rule, string_copy(trace->job, reason.message)});
}
