#include "base/error.h"

#include <stdio.h>
#include <string.h>

static void drop_last_character(char *message)
{
    size_t length = strlen(message);
    while (length > 0 && ((unsigned char)message[length - 1] & 0xC0) == 0x80) {
        length--;
    }
    message[length > 0 ? length - 1 : 0] = '\0';
}

void error_set_list(Error *error, const char *state, const char *format, va_list arguments)
{
    Error made; /* the arguments may point into *error */
    (void)snprintf(made.state, sizeof made.state, "%s", state);
    if (vsnprintf(made.message, sizeof made.message, format, arguments) >= (int)sizeof made.message) {
        drop_last_character(made.message);
    }
    *error = made;
}

bool error_set(Error *error, const char *state, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    error_set_list(error, state, format, arguments);
    va_end(arguments);
    return false;
}

bool error_is(const Error *error, const char *state)
{
    return strcmp(error->state, state) == 0;
}

bool error_stops_all(const Error *error)
{
    return error_is(error, STATE_NO_MEMORY) || error_is(error, STATE_CANCELLED) ||
           error_is(error, STATE_TIMED_OUT) || error_is(error, STATE_CONNECTION_LOST);
}
