#include "connection.h"

#include "base/text.h"
#include "statement.h"

#include <stdlib.h>

SQLRETURN connection_allocate(Environment *environment, SQLHANDLE *allocated)
{
    Connection *connection = calloc(1, sizeof *connection);
    *allocated = connection;
    if (!connection) {
        return handle_out_of_memory(&environment->handle);
    }
    pthread_mutex_init(&connection->lock, NULL);
    connection->handle = (Handle){.kind = SQL_HANDLE_DBC, .lock = &connection->lock};
    connection->environment = environment;
    connection_reset_attributes(connection);
    return SQL_SUCCESS;
}

SQLRETURN connection_free(Connection *connection)
{
    handle_enter(connection, SQL_HANDLE_DBC);
    if (connection->source.backend) {
        return handle_leave(connection,
                            handle_fail(&connection->handle, STATE_SEQUENCE, "the connection is still open"));
    }
    handle_leave(connection, SQL_SUCCESS);
    handle_destroy(&connection->handle);
    pthread_mutex_destroy(&connection->lock);
    free(connection);
    return SQL_SUCCESS;
}

/* The arguments of SQLConnect, or of SQLDriverConnect. */
typedef struct Login {
    Connection *connection;
    Input dsn, user, password, string;
    const char *completed;
} Login;

static void give_setting(Job *job, Settings *settings, SettingKey key, Input input)
{
    const char *value = input_read(job, input, NULL);
    if (value && *value && !settings_set(settings, key, value, job->error)) {
        job_rethrow(job);
    }
}

static void log_in(Job *job, void *context)
{
    Login *login = context;
    Connection *connection = login->connection;
    Settings *settings = &connection->settings;
    give_setting(job, settings, SETTING_DSN, login->dsn);
    give_setting(job, settings, SETTING_UID, login->user);
    give_setting(job, settings, SETTING_PWD, login->password);
    const char *string = input_read(job, login->string, NULL);
    TranslatorOptions options;
    if ((string && !settings_parse(settings, string, job->error)) ||
        !settings_read_dsn(settings, job->error) ||
        !settings_translator_options(settings, &options, job->error)) {
        job_rethrow(job);
    }
    connection->text_size = options.text_size;
    connection->is_narrow = (string ? login->string : login->dsn).encoding == NARROW;
    login->completed = settings_format(settings, job->error);
    if (!login->completed ||
        !data_source_open(&connection->source, settings, connection->attributes.login_timeout,
                          interrupt_of(&connection->interrupter), job->error)) {
        job_rethrow(job);
    }
}

static SQLRETURN open_connection(Login *login)
{
    Connection *connection = login->connection;
    if (connection->source.backend) {
        return handle_fail(&connection->handle, "08002", "the connection is open already");
    }
    interrupter_reset(&connection->interrupter);
    interrupter_start(&connection->interrupter, connection->attributes.login_timeout);
    SQLRETURN outcome = handle_run(&connection->handle, NULL, log_in, login);
    interrupter_stop(&connection->interrupter);
    /* These may explain a failure. */
    handle_warn_all(&connection->handle, "01S00", connection->settings.warnings);
    if (outcome != SQL_SUCCESS) {
        settings_free(&connection->settings);
        return outcome;
    }
    handle_warn_all(&connection->handle, STATE_WARNING, translator_warnings(connection->source.translator));
    return SQL_SUCCESS;
}

SQLRETURN connection_open_dsn(Connection *connection, Input dsn, Input user, Input password)
{
    return open_connection(
        &(Login){.connection = connection, .dsn = dsn, .user = user, .password = password});
}

SQLRETURN connection_open_string(Connection *connection, Input string, Output completed)
{
    Login login = {.connection = connection, .string = string};
    if (open_connection(&login) != SQL_SUCCESS) {
        return SQL_ERROR;
    }
    if (!output_write(completed, login.completed) && completed.capacity > 0) {
        handle_warn(&connection->handle, STATE_DATA_CUT, "the connection string does not fit its buffer");
    }
    return SQL_SUCCESS;
}

bool connection_require_open(Connection *connection)
{
    if (!connection->source.backend) {
        handle_fail(&connection->handle, "08003", "the connection is not open");
    }
    return connection->source.backend;
}

static void discard_descriptor(Descriptor *descriptor)
{
    Connection *connection = descriptor->connection;
    for (Statement *statement = connection->statements; statement; statement = statement->next) {
        statement_forget_descriptor(statement, descriptor);
    }
    Descriptor **link = &connection->descriptors;
    while (*link != descriptor) {
        link = &(*link)->next;
    }
    *link = descriptor->next;
    descriptor_destroy(descriptor);
    free(descriptor);
}

SQLRETURN connection_close(Connection *connection)
{
    if (!connection_require_open(connection)) {
        return SQL_ERROR;
    }
    while (connection->statements) {
        statement_discard(connection->statements);
    }
    while (connection->descriptors) {
        discard_descriptor(connection->descriptors);
    }
    data_source_close(&connection->source);
    settings_free(&connection->settings);
    return SQL_SUCCESS;
}

SQLRETURN connection_allocate_descriptor(Connection *connection, SQLHANDLE *allocated)
{
    *allocated = NULL;
    if (!connection_require_open(connection)) {
        return SQL_ERROR;
    }
    Descriptor *descriptor = malloc(sizeof *descriptor);
    if (!descriptor) {
        return handle_out_of_memory(&connection->handle);
    }
    descriptor_init(descriptor, connection, ROLE_APPLICATION);
    descriptor->alloc_type = SQL_DESC_ALLOC_USER;
    descriptor->next = connection->descriptors;
    *allocated = connection->descriptors = descriptor;
    return SQL_SUCCESS;
}

SQLRETURN connection_free_descriptor(Descriptor *descriptor)
{
    pthread_mutex_t *lock = descriptor->handle.lock;
    handle_enter(descriptor, SQL_HANDLE_DESC);
    if (descriptor->alloc_type != SQL_DESC_ALLOC_USER) {
        return handle_leave(
            descriptor, handle_fail(&descriptor->handle, "HY017", "the descriptor belongs to a statement"));
    }
    discard_descriptor(descriptor);
    pthread_mutex_unlock(lock);
    return SQL_SUCCESS;
}

/* Nothing is ever written, and each query is a transaction of its own, so there is none to end. */
SQLRETURN connection_end_transaction(Handle *handle, SQLSMALLINT completion)
{
    if (completion != SQL_COMMIT && completion != SQL_ROLLBACK) {
        return handle_fail(handle, "HY012", "a transaction ends with SQL_COMMIT or SQL_ROLLBACK");
    }
    return SQL_SUCCESS;
}

typedef struct NativeSql {
    Connection *connection;
    Input text;
    Translation *translation;
} NativeSql;

static void translate_to_native(Job *job, void *context)
{
    NativeSql *native = context;
    Request request = {.interrupt = interrupt_of(&native->connection->interrupter)};
    request.text = input_read(job, native->text, &request.length);
    if (!request.text) {
        job_fail(job, STATE_NULL_POINTER, "the statement's text is a null pointer");
    }
    native->translation = translator_translate(native->connection->source.translator, &request, job->error);
    if (!native->translation) {
        job_rethrow(job);
    }
}

SQLRETURN connection_native_sql(Connection *connection, Input text, Output sql)
{
    if (!connection_require_open(connection)) {
        return SQL_ERROR;
    }
    NativeSql native = {connection, text, NULL};
    interrupter_reset(&connection->interrupter);
    interrupter_start(&connection->interrupter, connection->attributes.connection_timeout);
    SQLRETURN outcome = handle_run(&connection->handle, NULL, translate_to_native, &native);
    interrupter_stop(&connection->interrupter);
    if (native.translation) {
        handle_warn_all(&connection->handle, STATE_WARNING, native.translation->warnings);
        outcome =
            output_text(&connection->handle, sql, native.translation->sql ? native.translation->sql : "");
        translation_release(native.translation);
    }
    return outcome;
}
