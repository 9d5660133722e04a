#include "backend/odbc/sentry.h"

#include "backend/session.h"
#include "backend/thread.h"

enum { TICKS_BEFORE_SLEEP = 20, TICKS_BETWEEN_CANCELS = 10 };

static void tick(Sentry *sentry)
{
    if (!sentry->interrupt.check) {
        sentry->idle_ticks++;
        return;
    }
    if (!sentry->has_fired && interrupt_fires(sentry->interrupt, &sentry->reason)) {
        sentry->has_fired = true;
    }
    /* Ever more rarely, since a server may stay silent for long. */
    if (sentry->has_fired && sentry->ticks_since_firing++ == sentry->next_cancel) {
        sentry->next_cancel = (2 * sentry->next_cancel) + TICKS_BETWEEN_CANCELS;
        sentry->cancel(sentry->context);
    }
}

static void *keep_watch(void *context)
{
    Sentry *sentry = context;
    for (bool must_end = false, is_idle = false; !must_end;) {
        if (is_idle) {
            (void)sem_wait(&sentry->wake);
        } else {
            struct timespec until = time_after(CLOCK_MONOTONIC, POLL_MILLISECONDS);
            (void)sem_clockwait(&sentry->wake, CLOCK_MONOTONIC, &until);
        }
        (void)pthread_mutex_lock(&sentry->lock);
        tick(sentry);
        must_end = sentry->must_end;
        is_idle = sentry->idle_ticks >= TICKS_BEFORE_SLEEP;
        (void)pthread_mutex_unlock(&sentry->lock);
    }
    return NULL;
}

static bool start_thread(Sentry *sentry)
{
    (void)pthread_mutex_init(&sentry->lock, NULL);
    (void)sem_init(&sentry->wake, 0, 0);
    sentry->has_thread = thread_start(&sentry->thread, keep_watch, sentry);
    return sentry->has_thread;
}

bool sentry_begin(Sentry *sentry, Interrupt interrupt, Error *error)
{
    if (!interrupt.check) {
        return true;
    }
    if (!sentry->has_thread && !start_thread(sentry)) {
        return error_set(error, STATE_NO_MEMORY, "cannot start a thread");
    }
    (void)pthread_mutex_lock(&sentry->lock);
    if (sentry->idle_ticks >= TICKS_BEFORE_SLEEP) {
        (void)sem_post(&sentry->wake);
    }
    sentry->interrupt = interrupt;
    sentry->idle_ticks = sentry->ticks_since_firing = sentry->next_cancel = 0;
    (void)pthread_mutex_unlock(&sentry->lock);
    return true;
}

bool sentry_end(Sentry *sentry, Error *error)
{
    if (!sentry->has_thread) {
        return true;
    }
    (void)pthread_mutex_lock(&sentry->lock);
    bool has_fired = sentry->has_fired;
    if (has_fired) {
        *error = sentry->reason;
        sentry->has_fired = false;
    }
    sentry->interrupt = (Interrupt){0};
    (void)pthread_mutex_unlock(&sentry->lock);
    return !has_fired;
}

void sentry_free(Sentry *sentry)
{
    if (!sentry->has_thread) {
        return;
    }
    (void)pthread_mutex_lock(&sentry->lock);
    sentry->must_end = true;
    (void)pthread_mutex_unlock(&sentry->lock);
    (void)sem_post(&sentry->wake);
    (void)pthread_join(sentry->thread, NULL);
    (void)sem_destroy(&sentry->wake);
    (void)pthread_mutex_destroy(&sentry->lock);
    sentry->has_thread = false;
}
