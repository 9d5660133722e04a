/* Descriptors as SQLGetDescField and SQLSetDescField see them. */
#include "descriptor.h"

#include <limits.h>
#include <stddef.h>

#define STATE_BAD_FIELD "HY091"

enum {
    NOBODY = 0,
    APPLICATION = ROLE_APPLICATION,
    PARAMETERS = ROLE_PARAMETERS,
    IMPLEMENTATION = ROLE_COLUMNS | ROLE_PARAMETERS,
    GIVEN = ROLE_APPLICATION | ROLE_PARAMETERS, /* those that the application fills in */
    EVERY = ROLE_APPLICATION | IMPLEMENTATION,
};

typedef enum Place { IN_HEADER, IN_RECORD, ALWAYS_NOTHING } Place;

typedef struct Field {
    SQLSMALLINT code;
    FieldKind kind;
    Place place;
    size_t offset;
    unsigned readers, writers; /* roles */
} Field;

/* clang-format off */
#define HEADER(code, kind, member, readers, writers) \
    {SQL_DESC_##code, FIELD_##kind, IN_HEADER, offsetof(Descriptor, member), readers, writers}
#define RECORD(code, kind, member, readers, writers) \
    {SQL_DESC_##code, FIELD_##kind, IN_RECORD, offsetof(Record, member), readers, writers}
#define NOTHING(code, kind, readers) {SQL_DESC_##code, FIELD_##kind, ALWAYS_NOTHING, 0, readers, NOBODY}
/* clang-format on */

static const Field fields[] = {
    HEADER(ALLOC_TYPE, SMALL, alloc_type, EVERY, NOBODY),
    HEADER(ARRAY_SIZE, LENGTH, array_size, APPLICATION, APPLICATION),
    HEADER(ARRAY_STATUS_PTR, POINTER, array_status_ptr, EVERY, EVERY),
    HEADER(BIND_OFFSET_PTR, POINTER, bind_offset_ptr, APPLICATION, APPLICATION),
    HEADER(BIND_TYPE, INTEGER, bind_type, APPLICATION, APPLICATION),
    HEADER(COUNT, SMALL, count, EVERY, GIVEN),
    HEADER(ROWS_PROCESSED_PTR, POINTER, rows_processed_ptr, IMPLEMENTATION, IMPLEMENTATION),

    RECORD(BASE_COLUMN_NAME, TEXT, name, ROLE_COLUMNS, NOBODY),
    RECORD(CASE_SENSITIVE, INTEGER, case_sensitive, IMPLEMENTATION, NOBODY),
    RECORD(CONCISE_TYPE, SMALL, concise_type, EVERY, GIVEN),
    RECORD(DATA_PTR, POINTER, data_ptr, APPLICATION, GIVEN),
    RECORD(DATETIME_INTERVAL_CODE, SMALL, datetime_interval_code, EVERY, GIVEN),
    RECORD(DATETIME_INTERVAL_PRECISION, INTEGER, datetime_interval_precision, EVERY, GIVEN),
    RECORD(DISPLAY_SIZE, LENGTH, display_size, ROLE_COLUMNS, NOBODY),
    RECORD(INDICATOR_PTR, POINTER, indicator_ptr, APPLICATION, APPLICATION),
    RECORD(LABEL, TEXT, name, ROLE_COLUMNS, NOBODY),
    RECORD(LENGTH, LENGTH, length, EVERY, GIVEN),
    RECORD(LITERAL_PREFIX, TEXT, literal_prefix, ROLE_COLUMNS, NOBODY),
    RECORD(LITERAL_SUFFIX, TEXT, literal_suffix, ROLE_COLUMNS, NOBODY),
    RECORD(LOCAL_TYPE_NAME, TEXT, type_name, IMPLEMENTATION, NOBODY),
    RECORD(NAME, TEXT, name, IMPLEMENTATION, NOBODY),
    RECORD(NULLABLE, SMALL, nullable, IMPLEMENTATION, NOBODY),
    RECORD(NUM_PREC_RADIX, INTEGER, num_prec_radix, EVERY, GIVEN),
    RECORD(OCTET_LENGTH, LENGTH, octet_length, EVERY, GIVEN),
    RECORD(OCTET_LENGTH_PTR, POINTER, octet_length_ptr, APPLICATION, APPLICATION),
    RECORD(PARAMETER_TYPE, SMALL, parameter_type, PARAMETERS, PARAMETERS),
    RECORD(PRECISION, SMALL, precision, EVERY, GIVEN),
    RECORD(SCALE, SMALL, scale, EVERY, GIVEN),
    RECORD(SEARCHABLE, SMALL, searchable, ROLE_COLUMNS, NOBODY),
    RECORD(TYPE, SMALL, type, EVERY, GIVEN),
    RECORD(TYPE_NAME, TEXT, type_name, IMPLEMENTATION, NOBODY),
    RECORD(UNNAMED, SMALL, unnamed, IMPLEMENTATION, PARAMETERS),
    RECORD(UNSIGNED, SMALL, is_unsigned, IMPLEMENTATION, NOBODY),

    /* Zero, false, empty or read-only. */
    NOTHING(AUTO_UNIQUE_VALUE, INTEGER, ROLE_COLUMNS),
    NOTHING(BASE_TABLE_NAME, TEXT, ROLE_COLUMNS),
    NOTHING(CATALOG_NAME, TEXT, ROLE_COLUMNS),
    NOTHING(FIXED_PREC_SCALE, SMALL, IMPLEMENTATION),
    NOTHING(ROWVER, SMALL, IMPLEMENTATION),
    NOTHING(SCHEMA_NAME, TEXT, ROLE_COLUMNS),
    NOTHING(TABLE_NAME, TEXT, ROLE_COLUMNS),
    NOTHING(UPDATABLE, SMALL, ROLE_COLUMNS),
};

static const Field *find_field(SQLSMALLINT code)
{
    for (size_t i = 0; i < COUNT_OF(fields); i++) {
        if (fields[i].code == code) {
            return &fields[i];
        }
    }
    return NULL;
}

/* SQL_NO_DATA past the last record. */
static SQLRETURN check_number(const Descriptor *descriptor, SQLSMALLINT number, Handle *reporter)
{
    if (number < 1) {
        return handle_fail(reporter, STATE_BAD_INDEX, "records are numbered from 1: there are no bookmarks");
    }
    return number > descriptor->count ? SQL_NO_DATA : SQL_SUCCESS;
}

SQLRETURN descriptor_get_field(const Descriptor *descriptor, SQLSMALLINT number, SQLSMALLINT field,
                               Output output, SQLLEN *widen, Handle *reporter)
{
    const Field *found = find_field(field);
    if (!found || !(found->readers & descriptor->role)) {
        return handle_fail(reporter, STATE_BAD_FIELD, "this descriptor has no field %d", field);
    }
    const char *base = (const char *)descriptor;
    if (found->place != IN_HEADER) {
        SQLRETURN exists = check_number(descriptor, number, reporter);
        if (exists != SQL_SUCCESS) {
            return exists;
        }
        base = (const char *)&descriptor->records[number - 1];
    }
    SQLLEN value = found->place == ALWAYS_NOTHING ? 0 : field_read(base + found->offset, found->kind);
    if (found->kind == FIELD_TEXT) {
        return output_text(reporter, output, value ? (const char *)value : "");
    }
    if (widen) {
        *widen = value;
        return SQL_SUCCESS;
    }
    return output_number(output, found->kind, value);
}

static SQLRETURN set_header_field(Descriptor *descriptor, const Field *field, SQLLEN value)
{
    if (field->code == SQL_DESC_COUNT) {
        SQLSMALLINT count = (SQLSMALLINT)value;
        if (count < 0) {
            return handle_fail(&descriptor->handle, STATE_BAD_INDEX, "the count of records is negative");
        }
        if (!descriptor_resize(descriptor, (size_t)count)) {
            return handle_out_of_memory(&descriptor->handle);
        }
    } else if (field->code == SQL_DESC_ARRAY_SIZE && value < 1) {
        return handle_fail(&descriptor->handle, STATE_BAD_ATTRIBUTE, "an array has at least one element");
    } else {
        field_write((char *)descriptor + field->offset, field->kind, value);
    }
    return SQL_SUCCESS;
}

/* A date's or an interval's type is given in two parts, and is known only once both are. */
static void set_verbose_type(Record *record, SQLSMALLINT type, SQLSMALLINT subcode)
{
    if (type == SQL_DATETIME && subcode >= SQL_CODE_DATE && subcode <= SQL_CODE_TIMESTAMP) {
        record_set_type(record, (SQLSMALLINT)(SQL_TYPE_DATE + subcode - SQL_CODE_DATE));
    } else if (type == SQL_INTERVAL && subcode >= SQL_CODE_YEAR && subcode <= SQL_CODE_MINUTE_TO_SECOND) {
        record_set_type(record, (SQLSMALLINT)(SQL_INTERVAL_YEAR + subcode - SQL_CODE_YEAR));
    } else if (type == SQL_DATETIME || type == SQL_INTERVAL) {
        record->concise_type = SQL_UNKNOWN_TYPE;
        record->type = type;
        record->datetime_interval_code = subcode;
    } else {
        record_set_type(record, type);
    }
}

/* Giving a record its buffer is what checks that its fields agree. */
static SQLRETURN set_buffer(Descriptor *descriptor, Record *record, SQLPOINTER data)
{
    SQLSMALLINT type = record->concise_type;
    bool consistent = sql_type_find(type) != NULL;
    if (descriptor->role == ROLE_APPLICATION) {
        consistent = type == SQL_C_DEFAULT || c_type_of(type).kind != C_UNKNOWN;
        if (type == SQL_C_NUMERIC) {
            consistent = record->precision >= 1 && record->precision <= NUMERIC_PRECISION &&
                         record->scale >= SCHAR_MIN && record->scale <= record->precision;
        }
    }
    if (data && !consistent) {
        return handle_fail(&descriptor->handle, "HY021",
                           "the record's type, precision and scale do not agree");
    }
    record->data_ptr = descriptor->role == ROLE_APPLICATION ? data : NULL;
    return SQL_SUCCESS;
}

static SQLRETURN set_record_field(Descriptor *descriptor, Record *record, const Field *field,
                                  SQLPOINTER value)
{
    SQLSMALLINT small = (SQLSMALLINT)(SQLLEN)value;
    switch (field->code) {
    case SQL_DESC_DATA_PTR:
        return set_buffer(descriptor, record, value);
    case SQL_DESC_CONCISE_TYPE:
        record_set_type(record, small);
        break;
    case SQL_DESC_TYPE:
        set_verbose_type(record, small, record->datetime_interval_code);
        break;
    case SQL_DESC_DATETIME_INTERVAL_CODE:
        set_verbose_type(record, record->type, small);
        record->datetime_interval_code = small;
        break;
    case SQL_DESC_PARAMETER_TYPE:
        if (small != SQL_PARAM_INPUT && small != SQL_PARAM_INPUT_OUTPUT) {
            return handle_fail(&descriptor->handle, "HY105", "parameters are for input only");
        }
        record->parameter_type = small;
        break;
    case SQL_DESC_UNNAMED:
        if (small != SQL_UNNAMED) {
            return handle_fail(&descriptor->handle, STATE_BAD_FIELD, "parameters have no names");
        }
        break;
    default:
        field_write((char *)record + field->offset, field->kind, (SQLLEN)value);
        record->has_scale |= field->code == SQL_DESC_SCALE;
    }
    if (field->kind != FIELD_POINTER) {
        record->data_ptr = NULL; /* changing anything but a pointer unbinds the record */
    }
    return SQL_SUCCESS;
}

static SQLRETURN fail_read_only(Descriptor *descriptor)
{
    return handle_fail(&descriptor->handle, "HY016", "the descriptor of a result cannot be changed");
}

SQLRETURN descriptor_set_field(Descriptor *descriptor, SQLSMALLINT number, SQLSMALLINT field,
                               SQLPOINTER value)
{
    const Field *found = find_field(field);
    if (!found || !(found->writers & descriptor->role)) {
        if (descriptor->role == ROLE_COLUMNS) {
            return fail_read_only(descriptor);
        }
        return handle_fail(&descriptor->handle, STATE_BAD_FIELD, "field %d of this descriptor cannot be set",
                           field);
    }
    if (found->place == IN_HEADER) {
        return set_header_field(descriptor, found, (SQLLEN)value);
    }
    Record *record = descriptor_reach(descriptor, number, &descriptor->handle);
    if (!record) {
        return SQL_ERROR;
    }
    return set_record_field(descriptor, record, found, value);
}

SQLRETURN descriptor_get_record(Descriptor *descriptor, SQLSMALLINT number, Output name,
                                RecordSummary summary)
{
    SQLRETURN exists = check_number(descriptor, number, &descriptor->handle);
    if (exists != SQL_SUCCESS) {
        return exists;
    }
    const Record *record = &descriptor->records[number - 1];
    OUTPUT(summary.type, record->type);
    OUTPUT(summary.subtype, record->datetime_interval_code);
    OUTPUT(summary.octet_length, record->octet_length);
    OUTPUT(summary.precision, record->precision);
    OUTPUT(summary.scale, record->scale);
    OUTPUT(summary.nullable, record->nullable);
    return output_text(&descriptor->handle, name, record->name ? record->name : "");
}

SQLRETURN descriptor_set_record(Descriptor *descriptor, SQLSMALLINT number, const Record *given)
{
    if (descriptor->role == ROLE_COLUMNS) {
        return fail_read_only(descriptor);
    }
    Record *record = descriptor_reach(descriptor, number, &descriptor->handle);
    if (!record) {
        return SQL_ERROR;
    }
    set_verbose_type(record, given->type, given->datetime_interval_code);
    record->octet_length = given->octet_length;
    record->precision = given->precision;
    record->scale = given->scale;
    record->has_scale = true;
    record->octet_length_ptr = given->octet_length_ptr;
    record->indicator_ptr = given->indicator_ptr;
    record->data_ptr = NULL;
    return set_buffer(descriptor, record, given->data_ptr);
}
