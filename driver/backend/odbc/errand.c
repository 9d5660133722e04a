/* A driver that waits for a silent server heeds no cancel. So under a time-out its calls are made on a
 * thread, which can be left behind. */
#include "backend/odbc/odbc.h"
#include "backend/thread.h"

bool odbc_call(OdbcSession *session, DriverCall *call, Interrupt interrupt, SQLRETURN *status, Error *error)
{
    if (!sentry_begin(&session->sentry, interrupt, error)) {
        return false;
    }
    *status = call(session);
    return sentry_end(&session->sentry, error);
}

static void *run_errand(void *context)
{
    OdbcSession *session = context;
    Errand *errand = &session->errand;
    errand->status = errand->call(session);
    errand->was_interrupted = !sentry_end(&session->sentry, &errand->error);
    return NULL;
}

/* Once the sentry has fired it leaves the interrupt alone, so that need not outlast the thread. */
static bool returns_in_time(OdbcSession *session)
{
    for (int waited = 0; waited < SILENCE_MILLISECONDS;) {
        struct timespec until = time_after(CLOCK_REALTIME, POLL_MILLISECONDS);
        if (pthread_timedjoin_np(session->errand.thread, NULL, &until) == 0) {
            return true;
        }
        waited += session->sentry.has_fired ? POLL_MILLISECONDS : 0;
    }
    return false;
}

bool odbc_call_server(OdbcSession *session, DriverCall *call, Interrupt interrupt, SQLRETURN *status,
                      Error *error)
{
    if (session->session.backend->timeout == 0 || session->driver == DRIVER_SQLITEODBC) {
        return odbc_call(session, call, interrupt, status, error);
    }
    if (!sentry_begin(&session->sentry, interrupt, error)) {
        return false;
    }
    Errand *errand = &session->errand;
    errand->call = call;
    if (!thread_start(&errand->thread, run_errand, session)) {
        (void)run_errand(session);
    } else if (!returns_in_time(session)) {
        errand->is_abandoned = session->session.is_spoilt = true;
        *error = session->sentry.reason;
        return false;
    }
    *status = errand->status;
    if (errand->was_interrupted) {
        *error = errand->error;
    }
    return !errand->was_interrupted;
}
