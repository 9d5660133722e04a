/* Descriptors: the columns and parameters as the driver has them, and the buffers that the application has
 * bound to them. SQLBindCol and SQLBindParameter only write these. */
#ifndef DRIVER_DESCRIPTOR_H
#define DRIVER_DESCRIPTOR_H

#include "convert/convert.h"
#include "transfer.h"

typedef enum DescriptorRole {
    ROLE_APPLICATION = 1, /* an ARD or an APD */
    ROLE_COLUMNS = 2,     /* the IRD */
    ROLE_PARAMETERS = 4,  /* the IPD */
} DescriptorRole;

/* Each member is the SQL_DESC_ field of that name. */
typedef struct Record {
    SQLSMALLINT concise_type, type, datetime_interval_code, precision, scale;
    SQLINTEGER datetime_interval_precision, num_prec_radix;
    SQLULEN length;
    SQLLEN octet_length;

    SQLPOINTER data_ptr;
    SQLLEN *indicator_ptr, *octet_length_ptr;
    bool has_scale; /* the application set `scale` itself */

    const char *name, *type_name, *literal_prefix, *literal_suffix; /* not owned; NULL is empty */
    SQLSMALLINT nullable, unnamed, is_unsigned, searchable, parameter_type;
    SQLINTEGER case_sensitive;
    SQLLEN display_size;

    ColumnType column; /* of the IRD: what the rest was made from */
} Record;

typedef struct Connection Connection;
typedef struct Descriptor Descriptor;

struct Descriptor {
    Handle handle;
    Connection *connection;
    Descriptor *next; /* among those that the application allocated */
    DescriptorRole role;

    SQLSMALLINT alloc_type, count;
    SQLULEN array_size;
    SQLUINTEGER bind_type;
    SQLUSMALLINT *array_status_ptr;
    SQLLEN *bind_offset_ptr;
    SQLULEN *rows_processed_ptr;

    Record *records; /* the first is number 1: there are no bookmarks */
    size_t capacity;
};

void descriptor_init(Descriptor *descriptor, Connection *connection, DescriptorRole role);
void descriptor_destroy(Descriptor *descriptor);

/* New records have their defaults. False when memory runs out, and then nothing has changed. */
bool descriptor_resize(Descriptor *descriptor, size_t count);

/* The record of that number, which is added if need be. NULL after a diagnostic on `reporter`. */
Record *descriptor_reach(Descriptor *descriptor, SQLLEN number, Handle *reporter);

/* Sets the three fields of the type, and the defaults that go with it. */
void record_set_type(Record *record, SQLSMALLINT concise_type);

/* Makes the record of a result's column, or of a parameter. */
void record_describe(Record *record, ColumnType column, bool odbc2);

/* The buffer and lengths that an application's record has for one row of its array. */
typedef struct Binding {
    Buffer buffer;
    SQLLEN *indicator, *length;
} Binding;

/* `natural` is what SQL_C_DEFAULT stands for. */
static inline Buffer record_buffer(const Record *record, SQLSMALLINT natural)
{
    return (Buffer){
        .c_type = (SQLSMALLINT)(record->concise_type == SQL_C_DEFAULT ? natural : record->concise_type),
        .data = record->data_ptr,
        .size = record->octet_length,
        .precision = record->precision,
        .scale = record->scale,
        .has_scale = record->has_scale,
        .leading_precision = record->datetime_interval_precision,
    };
}

Binding descriptor_binding(const Descriptor *descriptor, const Record *record, SQLSMALLINT natural,
                           size_t row);

/* Diagnostics go to `reporter`, since SQLColAttribute reads fields for a statement. With `widen`, every
 * number is written as an SQLLEN. */
SQLRETURN descriptor_get_field(const Descriptor *descriptor, SQLSMALLINT number, SQLSMALLINT field,
                               Output output, SQLLEN *widen, Handle *reporter);
SQLRETURN descriptor_set_field(Descriptor *descriptor, SQLSMALLINT number, SQLSMALLINT field,
                               SQLPOINTER value);

/* The arguments of SQLGetDescRec and SQLSetDescRec. */
typedef struct RecordSummary {
    SQLSMALLINT *type, *subtype;
    SQLLEN *octet_length;
    SQLSMALLINT *precision, *scale, *nullable;
} RecordSummary;

SQLRETURN descriptor_get_record(Descriptor *descriptor, SQLSMALLINT number, Output name,
                                RecordSummary summary);
SQLRETURN descriptor_set_record(Descriptor *descriptor, SQLSMALLINT number, const Record *given);
SQLRETURN descriptor_copy(Descriptor *source, Descriptor *target);

#endif
