#include "handle.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_DIAGNOSTICS = 1000 };

bool handle_is(SQLHANDLE handle, SQLSMALLINT kind)
{
    return handle && ((const Handle *)handle)->kind == kind;
}

bool handle_enter(SQLHANDLE handle, SQLSMALLINT kind)
{
    if (!handle_is(handle, kind)) {
        return false;
    }
    Handle *entered = handle;
    pthread_mutex_lock(entered->lock);
    entered->diagnostics.count = 0;
    entered->diagnostics.out_of_memory = false;
    return true;
}

SQLRETURN handle_leave(SQLHANDLE handle, SQLRETURN outcome)
{
    Handle *entered = handle;
    if (outcome == SQL_SUCCESS && entered->diagnostics.count > 0) {
        outcome = SQL_SUCCESS_WITH_INFO;
    }
    entered->diagnostics.outcome = outcome;
    pthread_mutex_unlock(entered->lock);
    return outcome;
}

void handle_destroy(Handle *handle)
{
    free(handle->diagnostics.records);
    *handle = (Handle){0};
}

static bool make_room(Diagnostics *diagnostics)
{
    if (diagnostics->count < diagnostics->capacity) {
        return true;
    }
    size_t capacity = diagnostics->capacity * 2 + 1;
    Diagnostic *records = realloc(diagnostics->records, capacity * sizeof *records);
    if (!records) {
        return false;
    }
    diagnostics->records = records;
    diagnostics->capacity = capacity;
    return true;
}

static bool comes_before(const Diagnostic *left, const Diagnostic *right)
{
    if (left->row != right->row) {
        return left->row < right->row;
    }
    return !state_is_warning(left->error.state) && state_is_warning(right->error.state);
}

void handle_report(Handle *handle, const Diagnostic *diagnostic)
{
    Diagnostics *diagnostics = &handle->diagnostics;
    bool is_warning = state_is_warning(diagnostic->error.state);
    if (diagnostics->count == MOST_DIAGNOSTICS) {
        if (is_warning) {
            return;
        }
        diagnostics->count--;
    }
    if (!make_room(diagnostics)) {
        diagnostics->out_of_memory |= !is_warning;
        return;
    }
    size_t at = diagnostics->count++;
    for (; at > 0 && comes_before(diagnostic, &diagnostics->records[at - 1]); at--) {
        diagnostics->records[at] = diagnostics->records[at - 1];
    }
    diagnostics->records[at] = *diagnostic;
}

SQLRETURN handle_fail_with(Handle *handle, const Error *error)
{
    handle_report(handle, &(Diagnostic){*error, SQL_NO_ROW_NUMBER, SQL_NO_COLUMN_NUMBER});
    return SQL_ERROR;
}

PRINTF_LIKE(3, 0) static void add(Handle *handle, const char *state, const char *format, va_list arguments)
{
    Diagnostic diagnostic = {.row = SQL_NO_ROW_NUMBER, .column = SQL_NO_COLUMN_NUMBER};
    error_set_list(&diagnostic.error, state, format, arguments);
    handle_report(handle, &diagnostic);
}

SQLRETURN handle_fail(Handle *handle, const char *state, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    add(handle, state, format, arguments);
    va_end(arguments);
    return SQL_ERROR;
}

SQLRETURN handle_warn(Handle *handle, const char *state, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    add(handle, state, format, arguments);
    va_end(arguments);
    return SQL_SUCCESS;
}

void handle_warn_all(Handle *handle, const char *state, Strings messages)
{
    FOR_EACH (message, messages) {
        handle_warn(handle, state, "%s", message);
    }
}

SQLRETURN handle_out_of_memory(Handle *handle)
{
    handle->diagnostics.out_of_memory = true;
    return SQL_ERROR;
}

SQLRETURN handle_run(Handle *handle, Arena *arena, JobBody *body, void *context)
{
    Arena brief = {0};
    Error error;
    Job job = {.arena = arena ? arena : &brief, .error = &error};
    bool done = job_run(&job, body, context);
    arena_free(&brief);
    if (!done) {
        return handle_fail_with(handle, &error);
    }
    return SQL_SUCCESS;
}
