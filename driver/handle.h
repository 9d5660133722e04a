/* What every ODBC handle starts with: its kind, its lock and its diagnostics. */
#ifndef DRIVER_HANDLE_H
#define DRIVER_HANDLE_H

#include "base/vector.h"

#include <pthread.h>
#include <sqlext.h>

#define STATE_DATA_CUT "01004"
#define STATE_VALUE_CHANGED "01S02"
#define STATE_BAD_INDEX "07009"
#define STATE_CURSOR_STATE "24000"
#define STATE_NULL_POINTER "HY009"
#define STATE_SEQUENCE "HY010"
#define STATE_BAD_ATTRIBUTE "HY024"
#define STATE_BAD_LENGTH "HY090"
#define STATE_BAD_OPTION "HY092"

typedef struct Diagnostic {
    Error error;
    SQLLEN row; /* of the rowset or of the parameter array */
    SQLINTEGER column;
} Diagnostic;

typedef struct Diagnostics {
    Diagnostic *records; /* by row, and errors before warnings */
    size_t count, capacity;
    bool out_of_memory; /* an error could not be kept: HY001 stands for all the records */
    SQLRETURN outcome;
} Diagnostics;

typedef struct Handle {
    SQLSMALLINT kind;      /* SQL_HANDLE_STMT */
    pthread_mutex_t *lock; /* a connection shares its own with its statements and descriptors */
    Diagnostics diagnostics;
} Handle;

bool handle_is(SQLHANDLE handle, SQLSMALLINT kind);

/* Every call on a handle stands between these two. Entering locks it and clears its diagnostics; leaving
 * turns SQL_SUCCESS into SQL_SUCCESS_WITH_INFO if there are warnings. */
bool handle_enter(SQLHANDLE handle, SQLSMALLINT kind);
SQLRETURN handle_leave(SQLHANDLE handle, SQLRETURN outcome);

void handle_destroy(Handle *handle);

/* These add a diagnostic. Failures return SQL_ERROR, and warnings SQL_SUCCESS. */
SQLRETURN handle_fail(Handle *handle, const char *state, const char *format, ...) PRINTF_LIKE(3, 4);
SQLRETURN handle_fail_with(Handle *handle, const Error *error);
SQLRETURN handle_out_of_memory(Handle *handle);
SQLRETURN handle_warn(Handle *handle, const char *state, const char *format, ...) PRINTF_LIKE(3, 4);
void handle_warn_all(Handle *handle, const char *state, Strings messages);
void handle_report(Handle *handle, const Diagnostic *diagnostic);

/* Runs a job, and reports its failure on the handle. A NULL arena is one that lasts for this call. */
SQLRETURN handle_run(Handle *handle, Arena *arena, JobBody *body, void *context);

static inline bool state_is_warning(const char *state)
{
    return state[0] == '0' && state[1] == '1';
}

#endif
