/* The present, read once for each statement that asks. */
#include "unfold/unfold.h"

#include <time.h>

static const char *current_instant(Job *job)
{
    struct timespec now;
    struct tm parts;
    clock_gettime(CLOCK_REALTIME, &now);
    gmtime_r(&now.tv_sec, &parts);
    return value_canonical(job, TYPE_INSTANT,
                           string_format(job, "%04d-%02d-%02dT%02d:%02d:%02d.%03ldZ", parts.tm_year + 1900,
                                         parts.tm_mon + 1, parts.tm_mday, parts.tm_hour, parts.tm_min,
                                         parts.tm_sec, now.tv_nsec / 1000000));
}

const Expr *unfolding_now(Unfolding *unfolding)
{
    if (!unfolding->now) {
        unfolding->now = current_instant(unfolding->planner->job);
    }
    return expr_constant(unfolding->planner, TYPE_INSTANT, unfolding->now);
}
