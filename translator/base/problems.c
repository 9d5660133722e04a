#include "base/problems.h"

#include "base/text.h"

void problems_add(Job *job, Problems *problems, const char *where, const char *reason)
{
    const char *message = where ? string_format(job, "%s: %s", where, reason) : string_copy(job, reason);
    if (!problems) {
        job_fail(job, STATE_CANNOT_CONNECT, "%s", message);
    }
    if (!map_get(&problems->seen, message)) {
        map_put(job, &problems->seen, message, message);
        PUSH(job, problems->messages, message);
    }
}

bool problems_try(Job *job, Problems *problems, const char *where, JobBody *body, void *context)
{
    if (job_try(job, body, context)) {
        return true;
    }
    problems_add(job, problems, where, job->error->message);
    return false;
}
