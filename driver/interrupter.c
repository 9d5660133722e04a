#include "interrupter.h"

#include <time.h>

static int64_t milliseconds_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC_COARSE, &now);
    return now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

/* These run for every row, and nothing else is published through them: relaxed stores will do. */
void interrupter_start(Interrupter *interrupter, uint64_t seconds)
{
    int64_t deadline = seconds > 0 && seconds <= INT32_MAX ? milliseconds_now() + (int64_t)seconds * 1000 : 0;
    atomic_store_explicit(&interrupter->deadline, deadline, memory_order_relaxed);
}

void interrupter_stop(Interrupter *interrupter)
{
    atomic_store_explicit(&interrupter->deadline, 0, memory_order_relaxed);
}

void interrupter_cancel(Interrupter *interrupter)
{
    interrupter->cancelled = true;
}

void interrupter_reset(Interrupter *interrupter)
{
    interrupter->cancelled = false;
}

bool interrupter_fired(void *interrupter, Error *error)
{
    const Interrupter *self = interrupter;
    if (self->cancelled) {
        return !error_set(error, STATE_CANCELLED, "the operation was cancelled");
    }
    int64_t deadline = self->deadline;
    if (deadline != 0 && milliseconds_now() >= deadline) {
        return !error_set(error, STATE_TIMED_OUT, "the time-out expired");
    }
    return false;
}
