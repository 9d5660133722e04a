#include "backend/thread.h"

#include <signal.h>

bool thread_start(pthread_t *thread, void *(*body)(void *), void *context)
{
    sigset_t all;
    sigset_t before;
    (void)sigfillset(&all);
    (void)pthread_sigmask(SIG_SETMASK, &all, &before);
    bool started = pthread_create(thread, NULL, body, context) == 0;
    (void)pthread_sigmask(SIG_SETMASK, &before, NULL);
    return started;
}

struct timespec time_after(clockid_t clock, int milliseconds)
{
    enum { NANOSECONDS = 1000000000 };
    struct timespec time = {0};
    (void)clock_gettime(clock, &time);
    time.tv_nsec += milliseconds % 1000 * 1000000L;
    time.tv_sec += milliseconds / 1000 + time.tv_nsec / NANOSECONDS;
    time.tv_nsec %= NANOSECONDS;
    return time;
}
