/* What ends a call early: SQLCancel, which takes no lock, and time-outs. */
#ifndef DRIVER_WATCH_H
#define DRIVER_WATCH_H

#include "base/job.h"

#include <pthread.h>
#include <stdatomic.h>

/* A watch of zeros is idle. */
typedef struct Watch {
    atomic_bool cancelled;
    atomic_bool running;
    _Atomic pthread_t thread; /* of the latest call */
    _Atomic int64_t deadline; /* monotonic milliseconds; 0 for none */
} Watch;

/* Around a call that may take long. `seconds` is 0 for no limit. */
void watch_start(Watch *watch, uint64_t seconds);
void watch_stop(Watch *watch);

/* Cancels the running call. From another thread it also cancels the next one, since a loop of fetches
 * spends most of its time between calls. That lasts until watch_reset(). */
void watch_cancel(Watch *watch);
void watch_reset(Watch *watch);

/* Fills the error and returns true when the call should end. */
bool watch_fired(void *watch, Error *error);

static inline Interrupt watch_interrupt(Watch *watch)
{
    return (Interrupt){watch_fired, watch};
}

#endif
