/* cmocka tests whose bodies run inside a job. */
#ifndef UNIT_JOB_TEST_H
#define UNIT_JOB_TEST_H

#include "base/text.h"

#include <cmocka.h>

/* Fails the test if the job fails. */
void run_job_test(JobBody *body);

/* Defines the test `name`; a body follows, which has `job`. */
#define JOB_TEST(name)                                                                                       \
    static JobBody name##_body;                                                                              \
    static void name(void **state)                                                                           \
    {                                                                                                        \
        (void)state;                                                                                         \
        run_job_test(name##_body);                                                                           \
    }                                                                                                        \
    static void name##_body(Job *job __attribute__((unused)), void *context __attribute__((unused)))

/* For comparing strings that may be NULL. */
static inline const char *or_null(const char *text)
{
    return text ? text : "NULL";
}

#endif
