#include "watch.h"

#include <time.h>

static int64_t milliseconds_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC_COARSE, &now);
    return now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

/* These run for every row, and nothing else is published through them: relaxed stores will do. */
void watch_start(Watch *watch, uint64_t seconds)
{
    int64_t deadline = seconds > 0 && seconds <= INT32_MAX ? milliseconds_now() + (int64_t)seconds * 1000 : 0;
    atomic_store_explicit(&watch->deadline, deadline, memory_order_relaxed);
    atomic_store_explicit(&watch->thread, pthread_self(), memory_order_relaxed);
    atomic_store_explicit(&watch->running, true, memory_order_relaxed);
}

void watch_stop(Watch *watch)
{
    atomic_store_explicit(&watch->running, false, memory_order_relaxed);
    atomic_store_explicit(&watch->deadline, 0, memory_order_relaxed);
}

void watch_cancel(Watch *watch)
{
    if (watch->running || !pthread_equal(watch->thread, pthread_self())) {
        watch->cancelled = true;
    }
}

void watch_reset(Watch *watch)
{
    watch->cancelled = false;
}

bool watch_fired(void *watch, Error *error)
{
    const Watch *watched = watch;
    if (watched->cancelled) {
        return !error_set(error, STATE_CANCELLED, "the operation was cancelled");
    }
    int64_t deadline = watched->deadline;
    if (deadline != 0 && milliseconds_now() >= deadline) {
        return !error_set(error, STATE_TIMED_OUT, "the time-out expired");
    }
    return false;
}
