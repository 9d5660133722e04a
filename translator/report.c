/* What EXPLAIN says. */
#include "emit/explain.h"
#include "optimize/optimize.h"
#include "parts.h"

#include <string.h>

Strings split_lines(Job *job, const char *text)
{
    Strings lines = {0};
    while (*text) {
        size_t length = strcspn(text, "\n");
        PUSH(job, lines, string_slice(job, text, length));
        text += length + (text[length] == '\n');
    }
    return lines;
}

/* Each rule and reason once, in the order of first firing. */
static Strings firing_lines(Job *job, const Trace *trace)
{
    Strings lines = {0};
    Map counts = {0};
    FOR_EACH (firing, trace->firings) {
        const char *line = string_format(job, "%s: %s", rule_name(firing.rule), firing.reason);
        size_t *count = map_get(&counts, line);
        if (!count) {
            count = NEW(job, size_t);
            map_put(job, &counts, line, count);
            PUSH(job, lines, line);
        }
        ++*count;
    }
    FOR_EACH (line, lines) {
        size_t count = *(size_t *)map_get(&counts, line);
        lines.items[line_at] = count > 1 ? string_format(job, "%s (%zu times)", line, count) : line;
    }
    return lines;
}

static void add_section(Job *job, Strings *lines, const char *title, Strings body)
{
    PUSH(job, *lines, title);
    FOR_EACH (line, body) {
        PUSH(job, *lines, string_format(job, "  %s", line));
    }
}

Strings report_lines(Planner *planner, const Trace *trace, const Select *before, const Select *after,
                     const char *sql)
{
    Job *job = planner->job;
    Strings lines = {0};
    add_section(job, &lines, "Rules", firing_lines(job, trace));
    add_section(job, &lines, "Plan", explain_plan(planner, after));
    add_section(job, &lines, "SQL", split_lines(job, sql));
    Strings advice = optimize_advice(planner, trace->enabled, before, after);
    if (advice.count > 0) {
        add_section(job, &lines, "Advice", advice);
    }
    return lines;
}
