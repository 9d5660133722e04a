#include "statement.h"

/* An attribute that is only a name for a value kept in the statement or in one of its descriptors. */
typedef struct Slot {
    void *value; /* NULL for any other attribute */
    FieldKind kind;
    SQLULEN least, most;
} Slot;

static Slot pointer_slot(void *pointer)
{
    return (Slot){pointer, FIELD_POINTER, 0, UINTPTR_MAX};
}

static Slot number_slot(SQLULEN *number, SQLULEN least, SQLULEN most)
{
    return (Slot){number, FIELD_LENGTH, least, most};
}

static Slot find_slot(Statement *statement, SQLINTEGER attribute)
{
    StatementAttributes *attributes = &statement->attributes;
    Descriptor *rows = statement->column_buffers;
    Descriptor *values = statement->value_buffers;
    switch (attribute) {
    case SQL_ATTR_MAX_ROWS:
        return number_slot(&attributes->max_rows, 0, UINTPTR_MAX);
    case SQL_ATTR_QUERY_TIMEOUT:
        return number_slot(&attributes->query_timeout, 0, UINTPTR_MAX);
    case SQL_ATTR_METADATA_ID:
        return number_slot(&attributes->metadata_id, SQL_FALSE, SQL_TRUE);
    case SQL_ATTR_NOSCAN:
        return number_slot(&attributes->noscan, SQL_NOSCAN_OFF, SQL_NOSCAN_ON);
    case SQL_ATTR_RETRIEVE_DATA:
        return number_slot(&attributes->retrieve_data, SQL_RD_OFF, SQL_RD_ON);
    case SQL_ROWSET_SIZE:
        return number_slot(&attributes->rowset_size, 1, INT32_MAX);
    case SQL_ATTR_ROW_ARRAY_SIZE:
        return number_slot(&rows->array_size, 1, INT32_MAX);
    case SQL_ATTR_PARAMSET_SIZE:
        return number_slot(&values->array_size, 1, INT32_MAX);
    case SQL_ATTR_ROW_BIND_TYPE:
        return (Slot){&rows->bind_type, FIELD_INTEGER, 0, INT32_MAX};
    case SQL_ATTR_PARAM_BIND_TYPE:
        return (Slot){&values->bind_type, FIELD_INTEGER, 0, INT32_MAX};
    case SQL_ATTR_ROW_BIND_OFFSET_PTR:
        return pointer_slot(&rows->bind_offset_ptr);
    case SQL_ATTR_PARAM_BIND_OFFSET_PTR:
        return pointer_slot(&values->bind_offset_ptr);
    case SQL_ATTR_ROW_OPERATION_PTR:
        return pointer_slot(&rows->array_status_ptr);
    case SQL_ATTR_PARAM_OPERATION_PTR:
        return pointer_slot(&values->array_status_ptr);
    case SQL_ATTR_ROW_STATUS_PTR:
        return pointer_slot(&statement->columns.array_status_ptr);
    case SQL_ATTR_PARAM_STATUS_PTR:
        return pointer_slot(&statement->parameters.array_status_ptr);
    case SQL_ATTR_ROWS_FETCHED_PTR:
        return pointer_slot(&statement->columns.rows_processed_ptr);
    case SQL_ATTR_PARAMS_PROCESSED_PTR:
        return pointer_slot(&statement->parameters.rows_processed_ptr);
    default:
        return (Slot){0};
    }
}

/* An attribute that has one value. Asking for another is a warning where the nearest will do. */
typedef struct Fixed {
    SQLINTEGER attribute;
    SQLULEN value;
    const char *state, *reason;
} Fixed;

static const Fixed *find_fixed(SQLINTEGER attribute)
{
    static const Fixed fixed[] = {
        {SQL_ATTR_ASYNC_ENABLE, SQL_ASYNC_ENABLE_OFF, STATE_UNSUPPORTED,
         "asynchronous calls are not supported"},
        {SQL_ATTR_CONCURRENCY, SQL_CONCUR_READ_ONLY, STATE_VALUE_CHANGED, "cursors are read-only"},
        {SQL_ATTR_CURSOR_SENSITIVITY, SQL_INSENSITIVE, STATE_VALUE_CHANGED, "cursors are insensitive"},
        {SQL_ATTR_ENABLE_AUTO_IPD, SQL_FALSE, STATE_UNSUPPORTED,
         "use SQLDescribeParam for parameters' types"},
        {SQL_ATTR_FETCH_BOOKMARK_PTR, 0, STATE_UNSUPPORTED, "bookmarks are not supported"},
        {SQL_ATTR_KEYSET_SIZE, 0, STATE_VALUE_CHANGED, "there are no keyset cursors"},
        {SQL_ATTR_MAX_LENGTH, 0, STATE_VALUE_CHANGED, "values are never cut"},
        {SQL_ATTR_SIMULATE_CURSOR, SQL_SC_NON_UNIQUE, STATE_VALUE_CHANGED, "cursors are read-only"},
        {SQL_ATTR_USE_BOOKMARKS, SQL_UB_OFF, STATE_UNSUPPORTED, "bookmarks are not supported"},
    };
    for (size_t i = 0; i < COUNT_OF(fixed); i++) {
        if (fixed[i].attribute == attribute) {
            return &fixed[i];
        }
    }
    return NULL;
}

static SQLRETURN fail_unknown(Statement *statement, SQLINTEGER attribute)
{
    return handle_fail(&statement->handle, STATE_BAD_OPTION, "there is no such statement attribute as %d",
                       (int)attribute);
}

static SQLRETURN fail_value(Statement *statement, SQLINTEGER attribute, SQLULEN value)
{
    return handle_fail(&statement->handle, STATE_BAD_ATTRIBUTE, "statement attribute %d cannot be %lu",
                       (int)attribute, (unsigned long)value);
}

SQLRETURN statement_get_attribute(Statement *statement, SQLINTEGER attribute, Output output)
{
    Slot slot = find_slot(statement, attribute);
    const Fixed *fixed = find_fixed(attribute);
    if (slot.value || fixed) {
        return output_number(output, FIELD_LENGTH,
                             fixed ? (SQLLEN)fixed->value : field_read(slot.value, slot.kind));
    }
    switch (attribute) {
    case SQL_ATTR_APP_ROW_DESC:
        return output_number(output, FIELD_POINTER, (SQLLEN)statement->column_buffers);
    case SQL_ATTR_APP_PARAM_DESC:
        return output_number(output, FIELD_POINTER, (SQLLEN)statement->value_buffers);
    case SQL_ATTR_IMP_ROW_DESC:
        return output_number(output, FIELD_POINTER, (SQLLEN)&statement->columns);
    case SQL_ATTR_IMP_PARAM_DESC:
        return output_number(output, FIELD_POINTER, (SQLLEN)&statement->parameters);
    case SQL_ATTR_CURSOR_TYPE:
        return output_number(output, FIELD_LENGTH, (SQLLEN)statement->attributes.cursor_type);
    case SQL_ATTR_CURSOR_SCROLLABLE:
        return output_number(output, FIELD_LENGTH, statement->attributes.cursor_type == SQL_CURSOR_STATIC);
    case SQL_ATTR_ROW_NUMBER:
        return output_number(output, FIELD_LENGTH, (SQLLEN)statement->position.current);
    default:
        return fail_unknown(statement, attribute);
    }
}

static SQLRETURN set_descriptor(Statement *statement, Descriptor **used, Descriptor *own, Descriptor *given)
{
    if (given && given != own) {
        if (!handle_is(given, SQL_HANDLE_DESC) || given->connection != statement->connection) {
            return handle_fail(&statement->handle, STATE_BAD_ATTRIBUTE,
                               "that is no descriptor of this connection");
        }
        if (given->alloc_type != SQL_DESC_ALLOC_USER) {
            return handle_fail(&statement->handle, "HY017", "that descriptor belongs to a statement");
        }
    }
    *used = given ? given : own;
    return SQL_SUCCESS;
}

static SQLRETURN set_cursor_type(Statement *statement, SQLULEN type)
{
    if (statement->cursor.open) {
        return handle_fail(&statement->handle, STATE_CURSOR_STATE, "the cursor is open");
    }
    statement->attributes.cursor_type = type == SQL_CURSOR_FORWARD_ONLY ? type : SQL_CURSOR_STATIC;
    if (statement->attributes.cursor_type != type) {
        return handle_warn(&statement->handle, STATE_VALUE_CHANGED, "scrollable cursors are static");
    }
    return SQL_SUCCESS;
}

SQLRETURN statement_set_attribute(Statement *statement, SQLINTEGER attribute, SQLPOINTER value)
{
    SQLULEN number = (SQLULEN)value;
    Slot slot = find_slot(statement, attribute);
    if (slot.value) {
        if (number < slot.least || number > slot.most) {
            return fail_value(statement, attribute, number);
        }
        field_write(slot.value, slot.kind, (SQLLEN)number);
        return SQL_SUCCESS;
    }
    const Fixed *fixed = find_fixed(attribute);
    if (fixed) {
        if (number == fixed->value) {
            return SQL_SUCCESS;
        }
        return (state_is_warning(fixed->state) ? handle_warn : handle_fail)(&statement->handle, fixed->state,
                                                                            "%s", fixed->reason);
    }
    switch (attribute) {
    case SQL_ATTR_APP_ROW_DESC:
        return set_descriptor(statement, &statement->column_buffers, &statement->own_column_buffers, value);
    case SQL_ATTR_APP_PARAM_DESC:
        return set_descriptor(statement, &statement->value_buffers, &statement->own_value_buffers, value);
    case SQL_ATTR_IMP_ROW_DESC:
    case SQL_ATTR_IMP_PARAM_DESC:
        return handle_fail(&statement->handle, "HY017", "the driver's own descriptors cannot be replaced");
    case SQL_ATTR_CURSOR_TYPE:
        if (number > SQL_CURSOR_STATIC) {
            return fail_value(statement, attribute, number);
        }
        return set_cursor_type(statement, number);
    case SQL_ATTR_CURSOR_SCROLLABLE:
        if (number > SQL_SCROLLABLE) {
            return fail_value(statement, attribute, number);
        }
        return set_cursor_type(statement,
                               number == SQL_SCROLLABLE ? SQL_CURSOR_STATIC : SQL_CURSOR_FORWARD_ONLY);
    default:
        return fail_unknown(statement, attribute);
    }
}
