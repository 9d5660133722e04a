#include "job_test.h"

void run_job_test(JobBody *body)
{
    Arena arena = {0};
    Error error = {0};
    Job job = {.arena = &arena, .error = &error};
    bool done = job_run(&job, body, NULL);
    arena_free(&arena);
    if (!done) {
        fail_msg("%s: %s", error.state, error.message);
    }
}
