/* A piece of work that can fail at any depth.
 *
 * Everything a job makes lives in its arena, so failing is a jump back to job_run() with nothing to free.
 * Code inside a job therefore never checks an allocation and never passes an error up.
 * Never fail across another library's frames: a callback that can fail wraps its body in job_try().
 */
#ifndef BASE_JOB_H
#define BASE_JOB_H

#include "base/arena.h"
#include "base/error.h"

#include <setjmp.h>
#include <stdint.h>

/* How the caller stops a long job: `check` fills the error and returns true when it should end. */
typedef struct Interrupt {
    bool (*check)(void *context, Error *error);
    void *context;
} Interrupt;

typedef struct Cleanup Cleanup;

/* Set `arena`, `error` and perhaps `interrupt`; leave the rest zero. */
typedef struct Job {
    Arena *arena;
    Error *error;
    Interrupt interrupt;
    jmp_buf *escape;
    Cleanup *cleanups;
    uintptr_t stack_base;
    unsigned steps;
} Job;

typedef void JobBody(Job *job, void *context);

/* Runs the body, and returns false if it failed, with the reason in job->error. */
bool job_run(Job *job, JobBody *body, void *context);

/* The same inside a running job. Running out of memory, a limit, an interrupt and a lost connection are not
 * worth recovering from, and pass through; job_run() nests too, and stops them all. */
bool job_try(Job *job, JobBody *body, void *context);

_Noreturn void job_fail(Job *job, const char *state, const char *format, ...) PRINTF_LIKE(3, 4);

/* Fails with what job->error holds already. */
_Noreturn void job_rethrow(Job *job);

/* Calls release(resource) when the innermost job_run() or job_try() ends, whichever way. */
void job_defer(Job *job, void (*release)(void *), void *resource);

/* Call on entering a recursive function and in long loops: guards the stack and notices interrupts. */
void job_step(Job *job);
/* Notices an interrupt at once, where the steps are few and long. */
void job_check_interrupt(Job *job);

/* Fails unless this much could be allocated now: for libraries that do not survive running out. */
void job_require_room(Job *job, size_t size);

/* Zeroed memory; never NULL. */
void *job_alloc(Job *job, size_t count, size_t size) __attribute__((returns_nonnull));
void *job_copy(Job *job, const void *items, size_t count, size_t size) __attribute__((returns_nonnull));

#define NEW(job, Type) ((Type *)job_alloc(job, 1, sizeof(Type)))
#define NEW_ARRAY(job, Type, count) ((Type *)job_alloc(job, count, sizeof(Type)))
#define COUNT_OF(array) (sizeof(array) / sizeof *(array))

#endif
