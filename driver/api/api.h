/* What the entry points share. They only check and lock a handle, and say how its strings are encoded.
 * None calls another: the call would reach the driver manager's function of that name. */
#ifndef API_API_H
#define API_API_H

/* These declarations are what exports the entry points, so this header is included first. */
#pragma GCC visibility push(default)
#include <sql.h>
#include <sqlext.h>
#include <sqlucode.h>
#pragma GCC visibility pop

#include "statement.h"

#define UNUSED __attribute__((unused))

#define ENTERED(kind, handle, call)                                                                          \
    ((SQLRETURN)(handle_enter(handle, kind) ? handle_leave(handle, call) : SQL_INVALID_HANDLE))

#define ON_ENVIRONMENT(handle, call) ENTERED(SQL_HANDLE_ENV, handle, call)
#define ON_CONNECTION(handle, call) ENTERED(SQL_HANDLE_DBC, handle, call)
#define ON_STATEMENT(handle, call) ENTERED(SQL_HANDLE_STMT, handle, call)
#define ON_DESCRIPTOR(handle, call) ENTERED(SQL_HANDLE_DESC, handle, call)

#define INTERRUPTIBLE(fresh, handle, call)                                                                   \
    ((SQLRETURN)(statement_enter_interruptible(handle, fresh) ? statement_leave_interruptible(handle, call)  \
                                                              : SQL_INVALID_HANDLE))

/* For calls that can be cancelled and can time out. */
#define STARTING(handle, call) INTERRUPTIBLE(true, handle, call)
#define CONTINUING(handle, call) INTERRUPTIBLE(false, handle, call)

static inline Input narrow(const SQLCHAR *text, SQLLEN length)
{
    return (Input){text, length, NARROW};
}

static inline Input wide(const SQLWCHAR *text, SQLLEN length)
{
    return (Input){text, length, WIDE};
}

/* Named for the type of their length. */
static inline Output short_output(Encoding encoding, void *buffer, SQLLEN capacity, SQLSMALLINT *length)
{
    return (Output){.buffer = buffer, .capacity = capacity, .encoding = encoding, .short_length = length};
}

static inline Output long_output(Encoding encoding, void *buffer, SQLLEN capacity, SQLINTEGER *length)
{
    return (Output){.buffer = buffer, .capacity = capacity, .encoding = encoding, .long_length = length};
}

#endif
