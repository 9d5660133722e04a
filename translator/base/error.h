/* What went wrong, in the form that ODBC reports it. */
#ifndef BASE_ERROR_H
#define BASE_ERROR_H

#include <stdarg.h>
#include <stdbool.h>

#define PRINTF_LIKE(format_at, arguments_at) __attribute__((format(printf, format_at, arguments_at)))

#define STATE_WARNING "01000"
#define STATE_CANNOT_CONNECT "08001"
#define STATE_CONNECTION_LOST "08S01"
#define STATE_BAD_DATA "22000"
#define STATE_BAD_DATE "22007"
#define STATE_DATE_OVERFLOW "22008"
#define STATE_BAD_VALUE "22018"
#define STATE_BAD_CHARACTER "22021"
#define STATE_READ_ONLY "25006"
#define STATE_LOGIN_REFUSED "28000"
#define STATE_SYNTAX "42000"
#define STATE_NO_TABLE "42S02"
#define STATE_NO_COLUMN "42S22"
#define STATE_LIMIT "54001"
#define STATE_GENERAL "HY000"
#define STATE_NO_MEMORY "HY001"
#define STATE_CANCELLED "HY008"
#define STATE_UNSUPPORTED "HYC00"
#define STATE_TIMED_OUT "HYT00"

typedef struct Error {
    char state[6];
    char message[1000]; /* UTF-8; a longer one is cut between characters */
} Error;

/* Returns false, so that a failing function can end with `return error_set(...)`. */
bool error_set(Error *error, const char *state, const char *format, ...) PRINTF_LIKE(3, 4);
void error_set_list(Error *error, const char *state, const char *format, va_list arguments) PRINTF_LIKE(3, 0);
bool error_is(const Error *error, const char *state);

/* Whether it is no fault of the input, and no other way would do better: memory ran out, the caller
 * interrupted, or the connection was lost. */
bool error_stops_all(const Error *error);

#endif
