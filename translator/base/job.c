#include "base/job.h"

#include "base/limits.h"

#include <stdlib.h>
#include <string.h>

enum { STEPS_BETWEEN_CHECKS = 1024 };

#ifdef __SANITIZE_ADDRESS__
enum { STACK_BYTES = 8 * LIMIT_STACK_BYTES }; /* its guard zones make every frame several times larger */
#else
enum { STACK_BYTES = LIMIT_STACK_BYTES };
#endif

struct Cleanup {
    Cleanup *next;
    void (*release)(void *);
    void *resource;
};

static bool reaches_end(Job *job, JobBody *body, void *context)
{
    jmp_buf escape;
    job->escape = &escape;
    if (setjmp(escape) != 0) {
        job->escape = NULL;
        return false;
    }
    body(job, context);
    job->escape = NULL;
    return true;
}

bool job_run(Job *job, JobBody *body, void *context)
{
    jmp_buf *outer = job->escape;
    const Cleanup *kept = job->cleanups;
    if (!outer) {
        job->stack_base = (uintptr_t)__builtin_frame_address(0);
    }
    bool done = reaches_end(job, body, context);
    job->escape = outer;
    for (; job->cleanups != kept; job->cleanups = job->cleanups->next) {
        job->cleanups->release(job->cleanups->resource);
    }
    return done;
}

bool job_try(Job *job, JobBody *body, void *context)
{
    if (job_run(job, body, context)) {
        return true;
    }
    if (error_stops_all(job->error) || error_is(job->error, STATE_LIMIT)) {
        job_rethrow(job);
    }
    return false;
}

void job_rethrow(Job *job)
{
    longjmp(*job->escape, 1);
}

void job_fail(Job *job, const char *state, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    error_set_list(job->error, state, format, arguments);
    va_end(arguments);
    job_rethrow(job);
}

void job_defer(Job *job, void (*release)(void *), void *resource)
{
    Cleanup *cleanup = arena_alloc(job->arena, sizeof *cleanup);
    if (!cleanup) {
        release(resource);
        job_fail(job, STATE_NO_MEMORY, "out of memory");
    }
    *cleanup = (Cleanup){job->cleanups, release, resource};
    job->cleanups = cleanup;
}

void job_check_interrupt(Job *job)
{
    if (job->interrupt.check && job->interrupt.check(job->interrupt.context, job->error)) {
        job_rethrow(job);
    }
}

void job_step(Job *job)
{
    if (job->stack_base - (uintptr_t)__builtin_frame_address(0) > STACK_BYTES) {
        job_fail(job, STATE_LIMIT, "nested too deeply: the limit is %d KiB of stack",
                 LIMIT_STACK_BYTES >> 10);
    }
    if (++job->steps % STEPS_BETWEEN_CHECKS == 0) {
        job_check_interrupt(job);
    }
}

static void check_memory_limit(Job *job, size_t used, size_t more)
{
    if (more > LIMIT_JOB_BYTES || used + more > LIMIT_JOB_BYTES) {
        job_fail(job, STATE_LIMIT, "too large: the limit is %d MiB of working memory", LIMIT_JOB_BYTES >> 20);
    }
}

void job_require_room(Job *job, size_t size)
{
    check_memory_limit(job, 0, size);
    void *volatile room = malloc(size);
    if (!room) {
        job_fail(job, STATE_NO_MEMORY, "out of memory");
    }
    free(room);
}

void *job_alloc(Job *job, size_t count, size_t size)
{
    size_t total = 0;
    check_memory_limit(job, job->arena->size, __builtin_mul_overflow(count, size, &total) ? SIZE_MAX : total);
    void *memory = arena_alloc(job->arena, total);
    if (!memory) {
        job_fail(job, STATE_NO_MEMORY, "out of memory");
    }
    return memory;
}

void *job_copy(Job *job, const void *items, size_t count, size_t size)
{
    void *copy = job_alloc(job, count, size);
    return count > 0 ? memcpy(copy, items, count * size) : copy;
}
