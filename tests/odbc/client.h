/* A small ODBC application, for the test programs. */
#ifndef TESTS_ODBC_CLIENT_H
#define TESTS_ODBC_CLIENT_H

#include <sqlext.h>
#include <stdbool.h>
#include <stdint.h>

/* Of the first call that failed; empty while none has. */
typedef struct Failure {
    char state[SQL_SQLSTATE_SIZE + 1];
    char message[SQL_MAX_MESSAGE_LENGTH];
} Failure;

typedef struct Client {
    SQLHENV environment;
    SQLHDBC connection;
} Client;

/* The digest is of the rows' text, whatever their order. */
typedef struct Answer {
    uint64_t rows, digest;
} Answer;

typedef struct Query {
    const char *text;
    const char *argument; /* for its one marker, if it has one; sent through SQLPutData */
    bool scrollable;
} Query;

/* Notes a failure. SQL_NO_DATA is none, but gives false too. */
bool succeeded(SQLRETURN outcome, SQLSMALLINT kind, SQLHANDLE handle, Failure *failure);

bool client_start(Client *client, Failure *failure);
bool client_connect(Client *client, const char *connection_string, Failure *failure);
void client_disconnect(Client *client);
void client_stop(Client *client);

/* Reads a statement's result to its end. */
Answer read_answer(SQLHSTMT statement, Failure *failure);
Answer client_ask(const Client *client, Query query, Failure *failure);

static inline bool answers_equal(Answer left, Answer right)
{
    return left.rows == right.rows && left.digest == right.digest;
}

#endif
