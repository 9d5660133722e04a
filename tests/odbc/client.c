#include "client.h"

#include <string.h>

enum { MOST_COLUMNS = 20, CELL_BYTES = 256 };

bool succeeded(SQLRETURN outcome, SQLSMALLINT kind, SQLHANDLE handle, Failure *failure)
{
    if (outcome < 0 && !*failure->state) {
        memcpy(failure->state, "none", sizeof "none");
        SQLGetDiagRec(kind, handle, 1, (SQLCHAR *)failure->state, NULL, (SQLCHAR *)failure->message,
                      sizeof failure->message, NULL);
    }
    return outcome >= 0 && outcome != SQL_NO_DATA;
}

bool client_start(Client *client, Failure *failure)
{
    *client = (Client){0};
    if (SQLAllocHandle(SQL_HANDLE_ENV, NULL, &client->environment) != SQL_SUCCESS) {
        *failure = (Failure){"HY001", "there is no environment to say why"};
        return false;
    }
    return succeeded(SQLSetEnvAttr(client->environment, SQL_ATTR_ODBC_VERSION, (SQLPOINTER)SQL_OV_ODBC3, 0),
                     SQL_HANDLE_ENV, client->environment, failure);
}

bool client_connect(Client *client, const char *connection_string, Failure *failure)
{
    client->connection = NULL;
    if (!succeeded(SQLAllocHandle(SQL_HANDLE_DBC, client->environment, &client->connection), SQL_HANDLE_ENV,
                   client->environment, failure)) {
        return false;
    }
    return succeeded(SQLDriverConnect(client->connection, NULL, (SQLCHAR *)connection_string, SQL_NTS, NULL,
                                      0, NULL, SQL_DRIVER_NOPROMPT),
                     SQL_HANDLE_DBC, client->connection, failure);
}

void client_disconnect(Client *client)
{
    if (client->connection) {
        SQLDisconnect(client->connection);
        SQLFreeHandle(SQL_HANDLE_DBC, client->connection);
        client->connection = NULL;
    }
}

void client_stop(Client *client)
{
    client_disconnect(client);
    if (client->environment) {
        SQLFreeHandle(SQL_HANDLE_ENV, client->environment);
    }
}

static bool went_well(SQLRETURN outcome, SQLHSTMT statement, Failure *failure)
{
    return succeeded(outcome, SQL_HANDLE_STMT, statement, failure);
}

Answer read_answer(SQLHSTMT statement, Failure *failure)
{
    char cells[MOST_COLUMNS][CELL_BYTES];
    SQLLEN lengths[MOST_COLUMNS];
    SQLSMALLINT width = 0;
    bool ready = went_well(SQLNumResultCols(statement, &width), statement, failure);
    size_t count = width < MOST_COLUMNS ? (size_t)width : MOST_COLUMNS;
    for (size_t i = 0; ready && i < count; i++) {
        ready = went_well(
            SQLBindCol(statement, (SQLUSMALLINT)(i + 1), SQL_C_CHAR, cells[i], CELL_BYTES, &lengths[i]),
            statement, failure);
    }
    Answer answer = {0, 0};
    for (; ready && went_well(SQLFetch(statement), statement, failure); answer.rows++) {
        uint64_t hash = 0;
        for (size_t i = 0; i < count; i++) {
            for (const char *at = lengths[i] == SQL_NULL_DATA ? "\n" : cells[i]; *at; at++) {
                hash = hash * 1000003 + (unsigned char)*at;
            }
        }
        answer.digest += hash ^ (hash >> 17);
    }
    SQLFreeStmt(statement, SQL_UNBIND);
    return answer;
}

static bool execute_with(SQLHSTMT statement, const char *argument, Failure *failure)
{
    SQLLEN length = SQL_DATA_AT_EXEC;
    SQLPOINTER token = NULL;
    return went_well(SQLBindParameter(statement, 1, SQL_PARAM_INPUT, SQL_C_CHAR, SQL_VARCHAR, CELL_BYTES, 0,
                                      &token, 0, &length),
                     statement, failure) &&
           went_well(SQLExecute(statement), statement, failure) &&
           went_well(SQLParamData(statement, &token), statement, failure) &&
           went_well(SQLPutData(statement, (SQLPOINTER)argument, SQL_NTS), statement, failure) &&
           went_well(SQLParamData(statement, &token), statement, failure);
}

Answer client_ask(const Client *client, Query query, Failure *failure)
{
    Answer answer = {0, 0};
    SQLHSTMT statement = NULL;
    if (!succeeded(SQLAllocHandle(SQL_HANDLE_STMT, client->connection, &statement), SQL_HANDLE_DBC,
                   client->connection, failure)) {
        return answer;
    }
    SQLULEN type = query.scrollable ? SQL_CURSOR_STATIC : SQL_CURSOR_FORWARD_ONLY;
    if (went_well(SQLSetStmtAttr(statement, SQL_ATTR_CURSOR_TYPE, (SQLPOINTER)type, 0), statement, failure) &&
        went_well(SQLPrepare(statement, (SQLCHAR *)query.text, SQL_NTS), statement, failure) &&
        (query.argument ? execute_with(statement, query.argument, failure)
                        : went_well(SQLExecute(statement), statement, failure))) {
        answer = read_answer(statement, failure);
    }
    SQLFreeHandle(SQL_HANDLE_STMT, statement);
    return answer;
}
