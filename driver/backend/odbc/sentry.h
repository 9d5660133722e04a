/* ODBC's calls block, so a thread polls the interrupt while one is under way, and cancels it. */
#ifndef BACKEND_ODBC_SENTRY_H
#define BACKEND_ODBC_SENTRY_H

#include "base/job.h"

#include <pthread.h>
#include <semaphore.h>
#include <stdatomic.h>

/* Set `cancel` and `context`; leave the rest zero. */
typedef struct Sentry {
    void (*cancel)(void *context); /* called on the thread, and again now and then until the call returns */
    void *context;

    bool has_thread;
    pthread_t thread;
    sem_t wake;
    pthread_mutex_t lock; /* of what follows */
    Interrupt interrupt;  /* empty between calls */
    unsigned idle_ticks, ticks_since_firing, next_cancel;
    bool must_end;
    Error reason;
    atomic_bool has_fired; /* may be read without the lock, and then so may the reason */
} Sentry;

/* Around a call. In a run of calls they cost no system call. The second fails if the interrupt fired; no
 * cancel comes after it. */
bool sentry_begin(Sentry *sentry, Interrupt interrupt, Error *error);
bool sentry_end(Sentry *sentry, Error *error);

void sentry_free(Sentry *sentry);

#endif
