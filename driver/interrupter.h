/* What ends a call early: SQLCancel, from any thread, and time-outs. */
#ifndef DRIVER_INTERRUPTER_H
#define DRIVER_INTERRUPTER_H

#include "base/job.h"

#include <stdatomic.h>

/* An interrupter of zeros is idle. */
typedef struct Interrupter {
    atomic_bool cancelled;
    _Atomic int64_t deadline; /* monotonic milliseconds; 0 for none */
} Interrupter;

/* Around a call that may take long. `seconds` is 0 for no limit. */
void interrupter_start(Interrupter *interrupter, uint64_t seconds);
void interrupter_stop(Interrupter *interrupter);

/* A cancel holds until it is reset. */
void interrupter_cancel(Interrupter *interrupter);
void interrupter_reset(Interrupter *interrupter);

/* Fills the error and returns true when the call should end. */
bool interrupter_fired(void *interrupter, Error *error);

static inline Interrupt interrupt_of(Interrupter *interrupter)
{
    return (Interrupt){interrupter_fired, interrupter};
}

#endif
