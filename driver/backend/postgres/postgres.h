/* The route to PostgreSQL through libpq. Every wait is a poll(), so that it can be interrupted. */
#ifndef BACKEND_POSTGRES_POSTGRES_H
#define BACKEND_POSTGRES_POSTGRES_H

#include "backend/session.h"

#include <libpq-fe.h>

enum { MOST_LOOK_UPS = 64 };

typedef struct LookUp {
    char *sql;
    char name[24]; /* empty until it is prepared */
} LookUp;

typedef struct LookUps {
    LookUp items[MOST_LOOK_UPS];
    size_t next;
    bool have_failed;
    PGresult *result; /* of the query in hand, if it went this way */
    int rows_read;
} LookUps;

typedef struct PostgresSession {
    Session session;
    PGconn *connection;
    const ValueType *types;
    size_t column_count;
    char *line; /* of COPY: read from libpq, and not yet decoded */
    int line_length;
    LookUps look_ups;
} PostgresSession;

/* Runs the request as a prepared look-up, if it is one that recurs, and then sets look_ups.result. */
bool look_up_try(PostgresSession *self, const StreamRequest *request, Error *error);
StreamStep look_up_next(PostgresSession *self, Packet *row, Error *error);
void look_ups_free(LookUps *look_ups);

/* \x89af, in place. */
bool bytea_decode(char *bytes, size_t *length, Error *error);

/* Appends the row that a line of COPY's text format holds. */
bool copy_decode_line(Cell line, const ValueType *types, size_t column_count, Packet *row, Error *error);

/* Waits for the events on the socket, until the interrupt fires. */
bool postgres_wait(const PGconn *connection, short events, Interrupt interrupt, Error *error);

/* Until PQgetResult() would not block. */
bool postgres_await_result(PGconn *connection, Interrupt interrupt, Error *error);

/* Sets the error from the result, which may be NULL, and returns false. */
bool postgres_fail(const PGconn *connection, const PGresult *result, Error *error);

/* Waits for all results of what was just sent, and returns the last. It lasts until the job's run ends. */
const PGresult *postgres_await(Job *job, PGconn *connection, bool was_sent);

bool postgres_start(Session *session, const StreamRequest *request, Error *error);
StreamStep postgres_next(Session *session, Packet *row, Interrupt interrupt, Error *error);
void postgres_finish(Session *session);
bool postgres_is_ready(Session *session);
Fields postgres_describe(Job *job, Session *session, const char *sql);

#endif
