/* From a statement's text to an open cursor. Values reach the translator as arguments, never as text. */
#include "statement.h"

#include <limits.h>

static Translation *translate(Statement *statement, const Argument *arguments, size_t count)
{
    Request request = {
        .text = statement->prepared.text,
        .length = statement->prepared.length,
        .arguments = arguments,
        .argument_count = count,
        .max_rows = statement->attributes.max_rows,
        .interrupt = interrupt_of(&statement->interrupter),
    };
    Error error;
    Translation *translation =
        translator_translate(statement->connection->source.translator, &request, &error);
    if (!translation) {
        handle_fail_with(&statement->handle, &error);
    }
    return translation;
}

typedef struct Reading {
    Prepared *prepared;
    Input text;
} Reading;

static void read_statement(Job *job, void *context)
{
    const Reading *reading = context;
    Prepared *prepared = reading->prepared;
    prepared->text = input_read(job, reading->text, &prepared->length);
    if (!prepared->text) {
        job_fail(job, STATE_NULL_POINTER, "the statement's text is a null pointer");
    }
    while (prepared->length > 0 && prepared->text[prepared->length - 1] == '\0') {
        prepared->length--; /* some applications count the terminator */
    }
}

static bool prepare(Statement *statement, Input text)
{
    Prepared *prepared = &statement->prepared;
    statement_unprepare(statement);
    if (handle_run(&statement->handle, &prepared->arena, read_statement, &(Reading){prepared, text}) ==
        SQL_SUCCESS) {
        prepared->max_rows = statement->attributes.max_rows;
        prepared->translation = translate(statement, NULL, 0);
    }
    if (prepared->translation && prepared->translation->parameter_count > SHRT_MAX) {
        handle_fail(&statement->handle, STATE_LIMIT, "too many markers: the limit is %d", SHRT_MAX);
    } else if (prepared->translation && describe_translation(statement, prepared->translation)) {
        return true;
    }
    statement_unprepare(statement);
    return false;
}

SQLRETURN statement_prepare(Statement *statement, Input text)
{
    if (!prepare(statement, text)) {
        return SQL_ERROR;
    }
    handle_warn_all(&statement->handle, STATE_WARNING, statement->prepared.translation->warnings);
    return SQL_SUCCESS;
}

/* The prepared translation, or a new one where that is out of date. NULL after a diagnostic. */
static const Translation *translation_to_run(Statement *statement, size_t set)
{
    const Prepared *prepared = &statement->prepared;
    size_t count = prepared->translation->parameter_count;
    if (count == 0 && prepared->max_rows == statement->attributes.max_rows &&
        (prepared->direct || prepared->translation->reusable)) {
        return prepared->translation;
    }
    statement->executed =
        translate(statement, count > 0 ? statement->arguments.values + set * count : NULL, count);
    return statement->executed && describe_translation(statement, statement->executed) ? statement->executed
                                                                                       : NULL;
}

static bool open_result(Statement *statement, size_t set)
{
    const Translation *translation = translation_to_run(statement, set);
    if (!translation) {
        return false;
    }
    Error error;
    Cursor *cursor = &statement->cursor;
    cursor->scrollable = statement->attributes.cursor_type == SQL_CURSOR_STATIC;
    cursor->max_rows = statement->attributes.max_rows;
    if (interrupter_fired(&statement->interrupter, &error) ||
        !cursor_open(cursor, translation, statement->connection->source.backend,
                     interrupt_of(&statement->interrupter), &error)) {
        handle_fail_with(&statement->handle, &error);
        return false;
    }
    handle_warn_all(&statement->handle, STATE_WARNING, translation->warnings);
    return true;
}

SQLRETURN statement_more_results(Statement *statement)
{
    ArgumentSets *arguments = &statement->arguments;
    statement_end_result(statement);
    while (arguments->next_set < arguments->set_count && arguments->ignored &&
           arguments->ignored[arguments->next_set]) {
        arguments_report(statement, arguments->next_set++, SQL_PARAM_UNUSED);
    }
    if (arguments->next_set == arguments->set_count) {
        statement_end_execution(statement);
        return SQL_NO_DATA;
    }
    size_t set = arguments->next_set++;
    if (!open_result(statement, set)) {
        arguments_report(statement, set, SQL_PARAM_ERROR);
        statement_end_execution(statement);
        return SQL_ERROR;
    }
    bool warned = statement->handle.diagnostics.count > 0;
    arguments_report(statement, set, warned ? SQL_PARAM_SUCCESS_WITH_INFO : SQL_PARAM_SUCCESS);
    return SQL_SUCCESS;
}

/* Goes on from reading the values, with the outcome of that. */
static SQLRETURN run_when_ready(Statement *statement, SQLRETURN outcome)
{
    if (outcome == SQL_SUCCESS) {
        return statement_more_results(statement);
    }
    if (outcome == SQL_ERROR) {
        statement_end_execution(statement);
    }
    return outcome;
}

SQLRETURN statement_execute(Statement *statement)
{
    if (!statement->prepared.translation || statement->prepared.direct) {
        return handle_fail(&statement->handle, STATE_SEQUENCE, "the statement is not prepared");
    }
    statement_end_execution(statement);
    return run_when_ready(statement, arguments_start(statement));
}

SQLRETURN statement_execute_direct(Statement *statement, Input text)
{
    if (!prepare(statement, text)) {
        return SQL_ERROR;
    }
    statement->prepared.direct = true;
    return run_when_ready(statement, arguments_start(statement));
}

SQLRETURN statement_next_parameter(Statement *statement, SQLPOINTER *token)
{
    if (!statement->arguments.awaiting) {
        return handle_fail(&statement->handle, STATE_SEQUENCE, "no parameter is waiting for data");
    }
    return run_when_ready(statement, arguments_resume(statement, token));
}
