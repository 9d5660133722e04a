/* Rows come into bound slots, a block at a time where the driver can go back for a value that is too long for
 * its slot. A driver that cannot go back at all is read with SQLGetData alone. */
#include "backend/odbc/odbc.h"

enum { SHORT_SLOT = 64, LONG_SLOT = 2048, BLOCK_BYTES = 256 << 10, MOST_BLOCK_ROWS = 256 };

static SQLLEN sql_type_of(const OdbcSession *session, size_t index)
{
    SQLLEN type = 0;
    (void)session->manager->ColAttribute(session->link.statement, (SQLUSMALLINT)(index + 1),
                                         SQL_DESC_CONCISE_TYPE, NULL, 0, NULL, &type);
    return type;
}

static Binding binding_for(const OdbcSession *session, size_t index, ValueType type)
{
    if (type == TYPE_BINARY) {
        return (Binding){.c_type = SQL_C_BINARY, .width = LONG_SLOT};
    }
    if (type == TYPE_TEXT) {
        return (Binding){
            .c_type = SQL_C_CHAR, .width = LONG_SLOT, .is_uuid = sql_type_of(session, index) == SQL_GUID};
    }
    /* As text, a double has as many digits as the driver sees fit. sqliteodbc holds only text. */
    if (type == TYPE_DOUBLE && session->driver != DRIVER_SQLITEODBC) {
        SQLLEN sql_type = sql_type_of(session, index);
        if (sql_type == SQL_DOUBLE || sql_type == SQL_FLOAT) {
            return (Binding){.c_type = SQL_C_DOUBLE, .width = sizeof(double)};
        }
    }
    return (Binding){.c_type = SQL_C_CHAR, .width = SHORT_SLOT};
}

static SQLULEN rows_in_block(const OdbcSession *session, size_t row_bytes)
{
    size_t rows = session->driver == DRIVER_PSQLODBC ? BLOCK_BYTES / row_bytes : 1;
    if (rows > MOST_BLOCK_ROWS) {
        return MOST_BLOCK_ROWS;
    }
    return rows > 0 ? rows : 1;
}

static bool set_block_rows(OdbcSession *session, SQLULEN rows)
{
    const Manager *manager = session->manager;
    SQLHSTMT statement = session->link.statement;
    Fetcher *fetcher = &session->fetcher;
    fetcher->block_rows = rows;
    return session->driver != DRIVER_PSQLODBC ||
           (SQL_SUCCEEDED(manager->SetStmtAttr(statement, SQL_ATTR_ROW_ARRAY_SIZE, (SQLPOINTER)rows, 0)) &&
            SQL_SUCCEEDED(
                manager->SetStmtAttr(statement, SQL_ATTR_ROWS_FETCHED_PTR, &fetcher->fetched_rows, 0)) &&
            SQL_SUCCEEDED(manager->SetStmtAttr(statement, SQL_ATTR_ROW_STATUS_PTR, fetcher->statuses, 0)));
}

bool odbc_bind(OdbcSession *session, const ValueType *types, size_t column_count, Error *error)
{
    Fetcher *fetcher = &session->fetcher;
    size_t row_bytes = sizeof *fetcher->statuses;
    for (size_t i = 0; i < column_count; i++) {
        bool is_long = !types || types[i] == TYPE_TEXT || types[i] == TYPE_BINARY;
        row_bytes += sizeof(SQLLEN) + (is_long ? LONG_SLOT : SHORT_SLOT);
    }
    SQLULEN rows = rows_in_block(session, row_bytes);
    char *memory = packet_reserve(&fetcher->memory, column_count * sizeof(Binding) + rows * row_bytes, error);
    if (!memory) {
        return false;
    }
    fetcher->bindings = (Binding *)memory;
    fetcher->column_count = column_count;
    fetcher->fetched_rows = fetcher->next_row = 0;
    memory += column_count * sizeof(Binding);
    for (size_t i = 0; i < column_count; i++) {
        Binding *binding = &fetcher->bindings[i];
        *binding = binding_for(session, i, types ? types[i] : TYPE_TEXT);
        binding->lengths = (SQLLEN *)memory;
        binding->slots = memory + rows * sizeof(SQLLEN);
        memory = binding->slots + rows * binding->width;
        if (session->can_reread && !SQL_SUCCEEDED(session->manager->BindCol(
                                       session->link.statement, (SQLUSMALLINT)(i + 1), binding->c_type,
                                       binding->slots, (SQLLEN)binding->width, binding->lengths))) {
            return odbc_fail(session, error);
        }
    }
    fetcher->statuses = (SQLUSMALLINT *)memory;
    return set_block_rows(session, rows) || odbc_fail(session, error);
}

static size_t terminator_size(const Binding *binding)
{
    return binding->c_type == SQL_C_CHAR;
}

/* Ends the reserved cell, whose bytes are as the driver gave them. */
static bool commit_value(Packet *row, const Binding *binding, char *bytes, size_t length, Error *error)
{
    if (binding->c_type == SQL_C_DOUBLE) {
        double value = 0;
        memcpy(&value, bytes, sizeof value);
        return packet_add_double(row, value, error);
    }
    for (size_t i = 0; binding->is_uuid && i < length; i++) {
        bytes[i] = ascii_lower(bytes[i]);
    }
    packet_commit(row, length);
    return true;
}

/* Reads the current row's value whole, in as many pieces as it takes. `expected` is a guess at its length. */
static bool get_value(const OdbcSession *session, size_t index, size_t expected, Packet *row, Error *error)
{
    const Binding *binding = &session->fetcher.bindings[index];
    for (size_t length = 0, room = expected;;) {
        char *bytes = packet_reserve(row, length + room + terminator_size(binding), error);
        if (!bytes) {
            return false;
        }
        SQLLEN left = 0;
        SQLRETURN status =
            session->manager->GetData(session->link.statement, (SQLUSMALLINT)(index + 1), binding->c_type,
                                      bytes + length, (SQLLEN)(room + terminator_size(binding)), &left);
        if (status == SQL_NO_DATA) {
            return commit_value(row, binding, bytes, length, error);
        }
        if (!SQL_SUCCEEDED(status)) {
            return odbc_fail(session, error);
        }
        if (left == SQL_NULL_DATA) {
            return packet_add(row, NULL, 0, error);
        }
        if (left >= 0 && (size_t)left <= room) {
            return commit_value(row, binding, bytes, length + (size_t)left, error);
        }
        length += room;
        room = left == SQL_NO_TOTAL ? length : (size_t)left - room;
    }
}

static bool add_value(const OdbcSession *session, size_t index, Packet *row, Error *error)
{
    const Fetcher *fetcher = &session->fetcher;
    const Binding *binding = &fetcher->bindings[index];
    if (!session->can_reread) {
        return get_value(session, index, binding->width, row, error);
    }
    SQLLEN length = binding->lengths[fetcher->next_row];
    if (length == SQL_NULL_DATA) {
        return packet_add(row, NULL, 0, error);
    }
    if (length >= 0 && (size_t)length + terminator_size(binding) <= binding->width) {
        char *bytes = packet_reserve(row, binding->width, error);
        return bytes && commit_value(row, binding,
                                     memcpy(bytes, binding->slots + fetcher->next_row * binding->width,
                                            (size_t)length),
                                     (size_t)length, error);
    }
    if (fetcher->block_rows > 1 &&
        !SQL_SUCCEEDED(session->manager->SetPos(session->link.statement, fetcher->next_row + 1, SQL_POSITION,
                                                SQL_LOCK_NO_CHANGE))) {
        return odbc_fail(session, error);
    }
    return get_value(session, index, length > 0 ? (size_t)length : 2 * binding->width, row, error);
}

static SQLRETURN call_fetch(OdbcSession *session)
{
    return session->manager->Fetch(session->link.statement);
}

static StreamStep fetch_block(OdbcSession *session, Interrupt interrupt, Error *error)
{
    Fetcher *fetcher = &session->fetcher;
    if (fetcher->column_count == 0) {
        return STREAM_END;
    }
    /* A thread for each row would cost too much, so only a block that has yet to arrive gets one. */
    bool is_far_block = fetcher->block_rows > 1 && !odbc_is_ready(&session->session);
    fetcher->next_row = 0;
    fetcher->fetched_rows = 1; /* for a driver that is not asked to count */
    fetcher->statuses[0] = SQL_ROW_SUCCESS;
    SQLRETURN status = SQL_ERROR;
    if (session->driver == DRIVER_MARIADB) { /* it has the whole result by now */
        status = call_fetch(session);
    } else if (!(is_far_block ? odbc_call_server : odbc_call)(session, call_fetch, interrupt, &status,
                                                              error)) {
        return STREAM_FAILED;
    }
    if (status == SQL_NO_DATA) {
        return STREAM_END;
    }
    if (!SQL_SUCCEEDED(status)) {
        odbc_fail(session, error);
        return STREAM_FAILED;
    }
    return STREAM_ROW;
}

StreamStep odbc_next(Session *session, Packet *row, Interrupt interrupt, Error *error)
{
    OdbcSession *self = (OdbcSession *)session;
    Fetcher *fetcher = &self->fetcher;
    if (fetcher->next_row == fetcher->fetched_rows) {
        StreamStep step = fetch_block(self, interrupt, error);
        if (step != STREAM_ROW) {
            return step;
        }
    }
    bool added = fetcher->statuses[fetcher->next_row] != SQL_ROW_ERROR || odbc_fail(self, error);
    for (size_t i = 0; added && i < fetcher->column_count; i++) {
        added = add_value(self, i, row, error);
    }
    fetcher->next_row++;
    return added ? STREAM_ROW : STREAM_FAILED;
}

/* A short block was the last. */
bool odbc_is_ready(Session *session)
{
    const OdbcSession *self = (OdbcSession *)session;
    const Fetcher *fetcher = &self->fetcher;
    return self->driver == DRIVER_MARIADB || fetcher->next_row < fetcher->fetched_rows ||
           fetcher->fetched_rows < fetcher->block_rows;
}
