/* Helper threads. */
#ifndef BACKEND_THREAD_H
#define BACKEND_THREAD_H

#include <pthread.h>
#include <stdbool.h>
#include <time.h>

/* With every signal blocked: the program's are not ours to take. */
bool thread_start(pthread_t *thread, void *(*body)(void *), void *context);

/* The time on that clock, some milliseconds from now. */
struct timespec time_after(clockid_t clock, int milliseconds);

#endif
