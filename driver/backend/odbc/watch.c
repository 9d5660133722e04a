#include "backend/odbc/watch.h"

#include "backend/session.h"

#include <signal.h>
#include <time.h>

enum { TICKS_BEFORE_SLEEP = 20, TICKS_BETWEEN_CANCELS = 10 };

static void wait_one_tick(Watch *watch)
{
    enum { NANOSECONDS = 1000000000 };
    struct timespec until = {0};
    (void)clock_gettime(CLOCK_MONOTONIC, &until);
    until.tv_nsec += POLL_MILLISECONDS * 1000000L;
    until.tv_sec += until.tv_nsec / NANOSECONDS;
    until.tv_nsec %= NANOSECONDS;
    (void)sem_clockwait(&watch->wake, CLOCK_MONOTONIC, &until);
}

static void tick(Watch *watch)
{
    if (!watch->interrupt.check) {
        watch->idle_ticks++;
        return;
    }
    watch->has_fired = watch->has_fired || interrupt_fires(watch->interrupt, &watch->reason);
    if (watch->has_fired && watch->ticks_since_firing++ % TICKS_BETWEEN_CANCELS == 0) {
        watch->cancel(watch->context);
    }
}

static void *keep_watch(void *context)
{
    Watch *watch = context;
    for (bool must_end = false, is_idle = false; !must_end;) {
        if (is_idle) {
            (void)sem_wait(&watch->wake);
        } else {
            wait_one_tick(watch);
        }
        (void)pthread_mutex_lock(&watch->lock);
        tick(watch);
        must_end = watch->must_end;
        is_idle = watch->idle_ticks >= TICKS_BEFORE_SLEEP;
        (void)pthread_mutex_unlock(&watch->lock);
    }
    return NULL;
}

/* The program's signals are not ours to take. */
static bool start_thread(Watch *watch)
{
    sigset_t all;
    sigset_t before;
    (void)sigfillset(&all);
    (void)pthread_mutex_init(&watch->lock, NULL);
    (void)sem_init(&watch->wake, 0, 0);
    (void)pthread_sigmask(SIG_SETMASK, &all, &before);
    watch->has_thread = pthread_create(&watch->thread, NULL, keep_watch, watch) == 0;
    (void)pthread_sigmask(SIG_SETMASK, &before, NULL);
    return watch->has_thread;
}

bool watch_begin(Watch *watch, Interrupt interrupt, Error *error)
{
    if (!interrupt.check) {
        return true;
    }
    if (!watch->has_thread && !start_thread(watch)) {
        return error_set(error, STATE_NO_MEMORY, "cannot start a thread");
    }
    (void)pthread_mutex_lock(&watch->lock);
    if (watch->idle_ticks >= TICKS_BEFORE_SLEEP) {
        (void)sem_post(&watch->wake);
    }
    watch->interrupt = interrupt;
    watch->idle_ticks = watch->ticks_since_firing = 0;
    (void)pthread_mutex_unlock(&watch->lock);
    return true;
}

bool watch_end(Watch *watch, Error *error)
{
    if (!watch->has_thread) {
        return true;
    }
    (void)pthread_mutex_lock(&watch->lock);
    bool has_fired = watch->has_fired;
    if (has_fired) {
        *error = watch->reason;
    }
    watch->interrupt = (Interrupt){0};
    watch->has_fired = false;
    (void)pthread_mutex_unlock(&watch->lock);
    return !has_fired;
}

void watch_free(Watch *watch)
{
    if (!watch->has_thread) {
        return;
    }
    (void)pthread_mutex_lock(&watch->lock);
    watch->must_end = true;
    (void)pthread_mutex_unlock(&watch->lock);
    (void)sem_post(&watch->wake);
    (void)pthread_join(watch->thread, NULL);
    (void)sem_destroy(&watch->wake);
    (void)pthread_mutex_destroy(&watch->lock);
    watch->has_thread = false;
}
