#include "descriptor.h"

#include "connection.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

enum { DEFAULT_SECOND_DIGITS = 6, DEFAULT_LEADING_DIGITS = 2 };

void descriptor_init(Descriptor *descriptor, Connection *connection, DescriptorRole role)
{
    *descriptor = (Descriptor){
        .handle = {.kind = SQL_HANDLE_DESC, .lock = connection->handle.lock},
        .connection = connection,
        .role = role,
        .alloc_type = SQL_DESC_ALLOC_AUTO,
        .array_size = 1,
        .bind_type = SQL_BIND_BY_COLUMN,
    };
}

void descriptor_destroy(Descriptor *descriptor)
{
    free(descriptor->records);
    handle_destroy(&descriptor->handle);
}

static Record default_record(DescriptorRole role)
{
    SQLSMALLINT type = role == ROLE_APPLICATION ? SQL_C_DEFAULT : SQL_UNKNOWN_TYPE;
    return (Record){.concise_type = type,
                    .type = type,
                    .nullable = SQL_NULLABLE,
                    .unnamed = SQL_UNNAMED,
                    .parameter_type = SQL_PARAM_INPUT};
}

bool descriptor_resize(Descriptor *descriptor, size_t count)
{
    if (count > descriptor->capacity) {
        size_t capacity = count + descriptor->capacity + 7;
        Record *records = realloc(descriptor->records, capacity * sizeof *records);
        if (!records) {
            return false;
        }
        descriptor->records = records;
        descriptor->capacity = capacity;
    }
    for (size_t i = (size_t)descriptor->count; i < count; i++) {
        descriptor->records[i] = default_record(descriptor->role);
    }
    descriptor->count = (SQLSMALLINT)count;
    return true;
}

Record *descriptor_reach(Descriptor *descriptor, SQLLEN number, Handle *reporter)
{
    if (number < 1 || number > SHRT_MAX) {
        handle_fail(reporter, STATE_BAD_INDEX, "columns and parameters are numbered from 1 to %d", SHRT_MAX);
        return NULL;
    }
    if (number > descriptor->count && !descriptor_resize(descriptor, (size_t)number)) {
        handle_out_of_memory(reporter);
        return NULL;
    }
    return &descriptor->records[number - 1];
}

void record_set_type(Record *record, SQLSMALLINT concise_type)
{
    CKind kind = c_type_of(concise_type).kind; /* SQL types and C types share these codes */
    record->concise_type = record->type = concise_type;
    record->datetime_interval_code = record->precision = record->scale = 0;
    record->has_scale = false;
    if (kind == C_DATE || kind == C_TIME || kind == C_TIMESTAMP) {
        record->type = SQL_DATETIME;
        record->datetime_interval_code = sql_type_find(concise_type)->subcode;
        record->precision = kind == C_TIMESTAMP ? DEFAULT_SECOND_DIGITS : 0;
    } else if (kind == C_INTERVAL) {
        record->type = SQL_INTERVAL;
        record->datetime_interval_code = (SQLSMALLINT)(concise_type - SQL_INTERVAL_YEAR + SQL_CODE_YEAR);
        record->datetime_interval_precision = DEFAULT_LEADING_DIGITS;
        record->precision = DEFAULT_SECOND_DIGITS;
    } else if (concise_type == SQL_NUMERIC || concise_type == SQL_DECIMAL) {
        record->precision = NUMERIC_PRECISION;
    }
}

void record_describe(Record *record, ColumnType column, bool odbc2)
{
    const SqlType *type = column.sql;
    bool is_text = type->value_type == TYPE_TEXT;
    record->column = column;
    record->concise_type = sql_type_code(type, odbc2);
    record->type = type->verbose;
    record->datetime_interval_code = type->subcode;
    record->length = column.size;
    record->precision = (SQLSMALLINT)(column.size < SHRT_MAX ? column.size : SHRT_MAX);
    if (type->subcode != 0) {
        record->precision = column.digits;
    }
    record->scale = column.digits;
    record->num_prec_radix = type->radix;
    record->octet_length = column.octet_length;
    record->display_size = column.display_size;
    record->type_name = type->name;
    record->literal_prefix = type->literal_prefix;
    record->literal_suffix = type->literal_suffix;
    record->is_unsigned = type->radix == 0 ? SQL_TRUE : SQL_FALSE;
    record->case_sensitive = is_text;
    record->searchable = is_text ? SQL_PRED_SEARCHABLE : SQL_PRED_BASIC;
}

static void *moved(void *pointer, SQLLEN bytes)
{
    /* With a bind offset, the pointer may be only a member's offset in its structure. */
    return pointer ? (void *)((uintptr_t)pointer + (uintptr_t)bytes) : NULL;
}

Binding descriptor_binding(const Descriptor *descriptor, const Record *record, SQLSMALLINT natural,
                           size_t row)
{
    Binding binding = {record_buffer(record, natural), record->indicator_ptr, record->octet_length_ptr};
    SQLLEN offset = descriptor->bind_offset_ptr ? *descriptor->bind_offset_ptr : 0;
    if (row == 0 && offset == 0) {
        return binding;
    }
    size_t data_step = descriptor->bind_type;
    size_t length_step = descriptor->bind_type;
    if (descriptor->bind_type == SQL_BIND_BY_COLUMN) {
        size_t fixed = c_type_of(binding.buffer.c_type).size;
        data_step = fixed > 0 ? fixed : (size_t)record->octet_length;
        length_step = sizeof(SQLLEN);
    }
    binding.buffer.data = moved(binding.buffer.data, offset + (SQLLEN)(row * data_step));
    binding.indicator = moved(binding.indicator, offset + (SQLLEN)(row * length_step));
    binding.length = moved(binding.length, offset + (SQLLEN)(row * length_step));
    return binding;
}

/* The two may belong to different connections, so they are locked in turn, never together. */
SQLRETURN descriptor_copy(Descriptor *source, Descriptor *target)
{
    pthread_mutex_lock(source->handle.lock);
    Descriptor copy = *source;
    size_t size = (size_t)copy.count * sizeof *copy.records;
    Record *records = size > 0 ? malloc(size) : NULL;
    if (records) {
        memcpy(records, copy.records, size);
    }
    pthread_mutex_unlock(source->handle.lock);

    handle_enter(target, SQL_HANDLE_DESC);
    SQLRETURN outcome = SQL_SUCCESS;
    if (target->role == ROLE_COLUMNS) {
        outcome = handle_fail(&target->handle, "HY016", "the descriptor of a result cannot be changed");
    } else if ((size > 0 && !records) || !descriptor_resize(target, (size_t)copy.count)) {
        outcome = handle_out_of_memory(&target->handle);
    } else {
        for (size_t i = 0; i < size / sizeof *records; i++) {
            target->records[i] = records[i];
            target->records[i].name = NULL; /* it belongs to the source's statement */
        }
        target->array_size = copy.array_size;
        target->bind_type = copy.bind_type;
        target->array_status_ptr = copy.array_status_ptr;
        target->bind_offset_ptr = copy.bind_offset_ptr;
        target->rows_processed_ptr = copy.rows_processed_ptr;
    }
    free(records);
    return handle_leave(target, outcome);
}
