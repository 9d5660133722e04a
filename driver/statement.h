/* The statement handle. The functions here are the cores of ODBC's own, and run with the handle entered. */
#ifndef DRIVER_STATEMENT_H
#define DRIVER_STATEMENT_H

#include "base/text.h"
#include "catalog.h"
#include "connection.h"
#include "cursor.h"

enum { LONGEST_NAME = 255 };

typedef struct StatementAttributes {
    SQLULEN max_rows, query_timeout, metadata_id, noscan, retrieve_data, cursor_type;
    SQLULEN rowset_size; /* of SQLExtendedFetch */
} StatementAttributes;

/* The text that was prepared, and what it is with no values for its markers. */
typedef struct Prepared {
    Arena arena;
    const char *text;
    size_t length;
    Translation *translation;
    SQLULEN max_rows; /* that it was translated with */
    bool direct;      /* by SQLExecDirect, for one execution */
} Prepared;

/* The values of the markers. Each set of them is one query, with a result of its own. */
typedef struct ArgumentSets {
    Arena arena;
    Argument *values; /* set after set */
    bool *ignored;
    size_t set_count, next_set;

    size_t filled;        /* the values that have been read */
    atomic_bool awaiting; /* the next one comes through SQLPutData; SQLCancel clears this */
    bool asked;           /* and SQLParamData has named it */
    bool given, given_null;
    Text pieces;
} ArgumentSets;

/* Where the application is in the result. */
typedef struct Position {
    uint64_t first; /* of the rowset, counting from 1; 0 before the start */
    bool past_end;
    size_t asked, fetched; /* the rows of the rowset */
    uint64_t current;      /* the row that SQLGetData reads; 0 if there is none */

    SQLUSMALLINT column; /* that SQLGetData last read, with which C type, and how far */
    SQLSMALLINT c_type;
    Progress progress;
    bool exhausted;
} Position;

struct Statement {
    Handle handle;
    Connection *connection;
    Statement *previous, *next;
    StatementAttributes attributes;
    Interrupter interrupter;
    unsigned long serial;
    char *cursor_name; /* NULL unless the application gave one */

    Descriptor columns, parameters;             /* the IRD and the IPD */
    Descriptor *column_buffers, *value_buffers; /* the ARD and the APD */
    Descriptor own_column_buffers, own_value_buffers;

    Prepared prepared;
    ArgumentSets arguments;
    Translation *executed; /* NULL where the prepared one serves */
    Cursor cursor;
    Position position;
};

/* statement.c */
SQLRETURN statement_allocate(Connection *connection, SQLHANDLE *allocated);
SQLRETURN statement_free(Statement *statement); /* takes the lock itself */
void statement_discard(Statement *statement);   /* with the lock held */
void statement_forget_descriptor(Statement *statement, const Descriptor *descriptor);
void statement_cancel(Statement *statement); /* never waits for the lock */
SQLRETURN statement_release(Statement *statement, SQLUSMALLINT what);
SQLRETURN statement_close_cursor(Statement *statement);
SQLRETURN statement_get_cursor_name(Statement *statement, Output name);
SQLRETURN statement_set_cursor_name(Statement *statement, Input name);

/* Each of these takes in the ones above it. */
void statement_end_result(Statement *statement);
void statement_end_execution(Statement *statement);
void statement_unprepare(Statement *statement);

/* Enters for a call that may wait for the translator or the database, and may be cancelled or time out.
 * One that is `fresh` starts new work, so that earlier cancels no longer count. */
bool statement_enter_interruptible(SQLHSTMT handle, bool fresh);
SQLRETURN statement_leave_interruptible(SQLHSTMT handle, SQLRETURN outcome);

/* statement_attributes.c */
SQLRETURN statement_get_attribute(Statement *statement, SQLINTEGER attribute, Output output);
SQLRETURN statement_set_attribute(Statement *statement, SQLINTEGER attribute, SQLPOINTER value);

/* execute.c */
SQLRETURN statement_prepare(Statement *statement, Input text);
SQLRETURN statement_execute(Statement *statement);
SQLRETURN statement_execute_direct(Statement *statement, Input text);
SQLRETURN statement_next_parameter(Statement *statement, SQLPOINTER *token);
SQLRETURN statement_more_results(Statement *statement);

/* parameters.c */
typedef struct ParameterType {
    SQLSMALLINT direction, sql_type;
    SQLULEN size;
    SQLSMALLINT digits;
} ParameterType;

SQLRETURN statement_bind_parameter(Statement *statement, SQLUSMALLINT number, ParameterType type,
                                   Buffer buffer, SQLLEN *length);
SQLRETURN statement_count_parameters(Statement *statement, SQLSMALLINT *count);
SQLRETURN statement_put_data(Statement *statement, SQLPOINTER data, SQLLEN length);

/* Both read the values on, and return SQL_NEED_DATA at one that is to come through SQLPutData. */
SQLRETURN arguments_start(Statement *statement);
SQLRETURN arguments_resume(Statement *statement, SQLPOINTER *token);

/* Tells the application what came of one set of values. */
void arguments_report(Statement *statement, size_t set, SQLUSMALLINT status);

/* describe.c */
typedef struct Description {
    SQLSMALLINT *type;
    SQLULEN *size;
    SQLSMALLINT *digits, *nullable;
} Description;

/* Fill the IRD. False after a diagnostic. */
bool describe_translation(Statement *statement, const Translation *translation);
bool describe_local_result(Statement *statement, const LocalResult *result);

/* The IRD's record; NULL after 07009. */
const Record *statement_column(Statement *statement, SQLUSMALLINT number);

SQLRETURN statement_count_columns(Statement *statement, SQLSMALLINT *count);
SQLRETURN statement_describe_column(Statement *statement, SQLUSMALLINT number, Output name,
                                    Description description);
SQLRETURN statement_column_attribute(Statement *statement, SQLUSMALLINT number, SQLUSMALLINT field,
                                     Output text, SQLLEN *value);
SQLRETURN statement_describe_parameter(Statement *statement, SQLUSMALLINT number, Description description);

/* columns.c */
SQLRETURN statement_bind_column(Statement *statement, SQLUSMALLINT number, Buffer buffer, SQLLEN *length);
SQLRETURN statement_get_data(Statement *statement, SQLUSMALLINT number, Buffer buffer, SQLLEN *length);

/* Converts the cursor's row into that row of the bound arrays, and returns its SQL_ROW_ status. */
SQLUSMALLINT columns_deliver_row(Statement *statement, size_t row);

/* fetch.c */
SQLRETURN statement_fetch(Statement *statement, SQLSMALLINT orientation, SQLLEN offset);
SQLRETURN statement_fetch_extended(Statement *statement, SQLUSMALLINT orientation, SQLLEN offset,
                                   SQLULEN *count, SQLUSMALLINT *statuses);
SQLRETURN statement_set_position(Statement *statement, SQLSETPOSIROW row, SQLUSMALLINT operation,
                                 SQLUSMALLINT lock);
SQLRETURN statement_count_rows(Statement *statement, SQLLEN *count);

/* metadata.c: a catalogue function's arguments, as they come. */
typedef struct NameInputs {
    Input catalog, schema, table;
} NameInputs;

typedef struct CatalogInputs {
    NameInputs name, foreign;
    Input table_types, column;
    SQLUSMALLINT identifier_type;
} CatalogInputs;

SQLRETURN statement_list(Statement *statement, CatalogFunction *function, const CatalogInputs *inputs);
SQLRETURN statement_list_types(Statement *statement, SQLSMALLINT type);

/* type_info.c */
void list_types(LocalResult *result, SQLSMALLINT wanted, bool odbc2);

#endif
