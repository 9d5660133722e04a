/* Binding parameters, and reading their values: from arrays, and through SQLPutData. */
#include "statement.h"

static SQLRETURN check_parameter(Statement *statement, ParameterType type, const Buffer *buffer)
{
    Handle *handle = &statement->handle;
    if (type.direction != SQL_PARAM_INPUT && type.direction != SQL_PARAM_INPUT_OUTPUT) {
        return handle_fail(handle, "HY105", "parameters are for input only");
    }
    if (buffer->c_type != SQL_C_DEFAULT && c_type_of(buffer->c_type).kind == C_UNKNOWN) {
        return handle_fail(handle, "HY003", "there is no C type %d", buffer->c_type);
    }
    if (type.sql_type >= SQL_INTERVAL_YEAR && type.sql_type <= SQL_INTERVAL_MINUTE_TO_SECOND) {
        return handle_fail(handle, STATE_UNSUPPORTED, "parameters that are intervals are not supported");
    }
    if (!sql_type_find(type.sql_type)) {
        return handle_fail(handle, "HY004", "there is no SQL type %d", type.sql_type);
    }
    return SQL_SUCCESS;
}

SQLRETURN statement_bind_parameter(Statement *statement, SQLUSMALLINT number, ParameterType type,
                                   Buffer buffer, SQLLEN *length)
{
    if (check_parameter(statement, type, &buffer) != SQL_SUCCESS) {
        return SQL_ERROR;
    }
    Record *parameter = descriptor_reach(&statement->parameters, number, &statement->handle);
    Record *value = parameter ? descriptor_reach(statement->value_buffers, number, &statement->handle) : NULL;
    if (!value) {
        return SQL_ERROR;
    }
    record_describe(parameter, column_type_from_sql(sql_type_find(type.sql_type), type.size, type.digits),
                    connection_is_odbc2(statement->connection));
    parameter->parameter_type = type.direction;
    record_set_type(value, buffer.c_type);
    value->data_ptr = buffer.data;
    value->octet_length = buffer.size;
    value->indicator_ptr = value->octet_length_ptr = length;
    return SQL_SUCCESS;
}

SQLRETURN statement_count_parameters(Statement *statement, SQLSMALLINT *count)
{
    const Translation *translation = statement->prepared.translation;
    OUTPUT(count, (SQLSMALLINT)(translation ? translation->parameter_count : 0));
    return SQL_SUCCESS;
}

void arguments_report(Statement *statement, size_t set, SQLUSMALLINT status)
{
    if (statement->parameters.array_status_ptr) {
        statement->parameters.array_status_ptr[set] = status;
    }
    OUTPUT(statement->parameters.rows_processed_ptr, set + 1);
}

/* The value that is to be read next. */
typedef struct Marker {
    size_t set, index;
    const SqlType *type;
    Binding binding;
} Marker;

static Marker next_marker(Job *job, const Statement *statement)
{
    size_t count = statement->prepared.translation->parameter_count;
    Marker marker = {.set = statement->arguments.filled / count,
                     .index = statement->arguments.filled % count};
    const Descriptor *values = statement->value_buffers;
    if (marker.index < (size_t)values->count && marker.index < (size_t)statement->parameters.count) {
        marker.type = sql_type_find(statement->parameters.records[marker.index].concise_type);
    }
    if (!marker.type) {
        job_fail(job, "07002", "it is not bound; the statement has %zu", count);
    }
    marker.binding =
        descriptor_binding(values, &values->records[marker.index], marker.type->c_type, marker.set);
    return marker;
}

static SQLLEN length_at(const SQLLEN *pointer, SQLLEN otherwise)
{
    return pointer ? field_read(pointer, FIELD_LENGTH) : otherwise;
}

/* The bytes of a value, or of a piece of one. */
static size_t size_of_data(Job *job, SQLSMALLINT c_type, const void *data, SQLLEN length)
{
    size_t fixed = c_type_of(c_type).size;
    if (!data && (fixed > 0 || length != 0)) {
        job_fail(job, STATE_NULL_POINTER, "its value is a null pointer");
    }
    if (fixed > 0) {
        return fixed;
    }
    if (length == SQL_NTS) {
        return input_terminated_size(data, c_type == SQL_C_WCHAR);
    }
    if (length < 0) {
        job_fail(job, STATE_BAD_LENGTH, "%ld is not the length of a value", (long)length);
    }
    return (size_t)length;
}

/* `data` is NULL for SQL's NULL. */
static void fill(Job *job, ArgumentSets *arguments, const Marker *marker, const void *data, size_t size)
{
    Buffer buffer = marker->binding.buffer;
    buffer.data = (void *)data;
    buffer.size = (SQLLEN)size;
    arguments->values[arguments->filled] =
        data ? convert_parameter(job, &buffer, marker->type) : (Argument){marker->type->value_type, NULL};
    arguments->filled++;
}

/* False if the value is to come through SQLPutData. */
static bool fill_from_buffer(Job *job, ArgumentSets *arguments, const Marker *marker)
{
    const Buffer *buffer = &marker->binding.buffer;
    SQLLEN length = length_at(marker->binding.length, SQL_NTS);
    if (length_at(marker->binding.indicator, 0) == SQL_NULL_DATA) {
        fill(job, arguments, marker, NULL, 0);
        return true;
    }
    if (length == SQL_DATA_AT_EXEC || length <= SQL_LEN_DATA_AT_EXEC_OFFSET) {
        return false;
    }
    if (length == SQL_DEFAULT_PARAM) {
        job_fail(job, "07S01", "it has no default value");
    }
    size_t size = size_of_data(job, buffer->c_type, buffer->data, length);
    fill(job, arguments, marker, buffer->data ? buffer->data : "", size);
    return true;
}

/* What the jobs below work on. */
typedef struct Filling {
    Statement *statement;
    SQLPOINTER data; /* SQLPutData's, or the token for SQLParamData to return */
    SQLLEN length;
} Filling;

static void fill_from_buffers(Job *job, Filling *filling)
{
    Statement *statement = filling->statement;
    ArgumentSets *arguments = &statement->arguments;
    size_t count = statement->prepared.translation->parameter_count;
    while (arguments->filled < arguments->set_count * count) {
        if (arguments->ignored[arguments->filled / count]) {
            arguments->filled += count;
            continue;
        }
        Marker marker = next_marker(job, statement);
        if (!fill_from_buffer(job, arguments, &marker)) {
            filling->data = marker.binding.buffer.data;
            arguments->given = arguments->given_null = false;
            arguments->pieces = (Text){0};
            arguments->awaiting = true;
            return;
        }
    }
    arguments->awaiting = false;
}

static void start(Job *job, void *context)
{
    Filling *filling = context;
    Statement *statement = filling->statement;
    ArgumentSets *arguments = &statement->arguments;
    const SQLUSMALLINT *operations = statement->value_buffers->array_status_ptr;
    size_t count = statement->prepared.translation->parameter_count;
    arguments->ignored = NEW_ARRAY(job, bool, arguments->set_count);
    arguments->values = NEW_ARRAY(job, Argument, arguments->set_count * count);
    for (size_t set = 0; set < arguments->set_count; set++) {
        arguments->ignored[set] = operations && operations[set] == SQL_PARAM_IGNORE;
        arguments_report(statement, set, SQL_PARAM_UNUSED);
    }
    OUTPUT(statement->parameters.rows_processed_ptr, 0);
    fill_from_buffers(job, filling);
}

static void resume(Job *job, void *context)
{
    Filling *filling = context;
    ArgumentSets *arguments = &filling->statement->arguments;
    if (arguments->asked) {
        Marker marker = next_marker(job, filling->statement);
        if (!arguments->given && c_type_of(marker.binding.buffer.c_type).size > 0) {
            job_fail(job, STATE_SEQUENCE, "SQLPutData gave it no value");
        }
        fill(job, arguments, &marker, arguments->given_null ? NULL : text_string(&arguments->pieces),
             arguments->pieces.length);
    }
    arguments->asked = true;
    fill_from_buffers(job, filling);
}

static void add_piece(Job *job, void *context)
{
    const Filling *filling = context;
    ArgumentSets *arguments = &filling->statement->arguments;
    SQLSMALLINT c_type = next_marker(job, filling->statement).binding.buffer.c_type;
    bool is_null = filling->length == SQL_NULL_DATA;
    if (arguments->given && (is_null || arguments->given_null)) {
        job_fail(job, "HY020", "NULL cannot be a piece of a value");
    }
    if (arguments->given && c_type_of(c_type).size > 0) {
        job_fail(job, "HY019", "only text and binary can be sent in pieces");
    }
    arguments->given = true;
    arguments->given_null = is_null;
    if (!is_null) {
        arguments->pieces.job = job;
        text_add_bytes(&arguments->pieces, filling->data,
                       size_of_data(job, c_type, filling->data, filling->length));
    }
}

/* A failure is laid at the value that was being read. */
static SQLRETURN run(Filling *filling, JobBody *body)
{
    Statement *statement = filling->statement;
    ArgumentSets *arguments = &statement->arguments;
    Diagnostic failure;
    Job job = {.arena = &arguments->arena, .error = &failure.error};
    if (job_run(&job, body, filling)) {
        return arguments->awaiting ? SQL_NEED_DATA : SQL_SUCCESS;
    }
    size_t count = statement->prepared.translation->parameter_count;
    size_t set = arguments->filled / count;
    failure.row = (SQLLEN)set + 1;
    failure.column = (SQLINTEGER)(arguments->filled % count) + 1;
    error_set(&failure.error, failure.error.state, "parameter %d: %s", (int)failure.column,
              failure.error.message);
    handle_report(&statement->handle, &failure);
    arguments_report(statement, set, SQL_PARAM_ERROR);
    arguments->awaiting = false;
    return SQL_ERROR;
}

SQLRETURN arguments_start(Statement *statement)
{
    ArgumentSets *arguments = &statement->arguments;
    arguments->filled = 0;
    arguments->asked = false;
    arguments->ignored = NULL;
    if (statement->prepared.translation->parameter_count == 0) {
        arguments->set_count = 1;
        return SQL_SUCCESS;
    }
    arguments->set_count = statement->value_buffers->array_size;
    return run(&(Filling){.statement = statement}, start);
}

SQLRETURN arguments_resume(Statement *statement, SQLPOINTER *token)
{
    Filling filling = {.statement = statement};
    SQLRETURN outcome = run(&filling, resume);
    if (outcome == SQL_NEED_DATA) {
        size_t count = statement->prepared.translation->parameter_count;
        OUTPUT(token, filling.data);
        OUTPUT(statement->parameters.rows_processed_ptr, statement->arguments.filled / count + 1);
    }
    return outcome;
}

SQLRETURN statement_put_data(Statement *statement, SQLPOINTER data, SQLLEN length)
{
    if (!statement->arguments.awaiting || !statement->arguments.asked) {
        return handle_fail(&statement->handle, STATE_SEQUENCE, "SQLParamData has not asked for a value");
    }
    if (run(&(Filling){statement, data, length}, add_piece) == SQL_ERROR) {
        statement_end_execution(statement);
        return SQL_ERROR;
    }
    return SQL_SUCCESS;
}
