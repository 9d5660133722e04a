/* The route to PostgreSQL through libpq. Every wait is a poll(), so that it can be interrupted. */
#ifndef BACKEND_POSTGRES_POSTGRES_H
#define BACKEND_POSTGRES_POSTGRES_H

#include "backend/session.h"

#include <libpq-fe.h>

typedef struct PostgresSession {
    Session session;
    PGconn *connection;
    const ValueType *types;
    size_t column_count;
    char *line; /* of COPY: read from libpq, and not yet decoded */
    int line_length;
} PostgresSession;

/* Appends the row that a line of COPY's text format holds. */
bool copy_decode_line(Cell line, const ValueType *types, size_t column_count, Packet *row, Error *error);

/* Waits for the events on the socket, until the interrupt fires. */
bool postgres_wait(const PGconn *connection, short events, Interrupt interrupt, Error *error);

/* Waits for all results of what was just sent, and returns the last. It lasts until the job's run ends. */
const PGresult *postgres_await(Job *job, PGconn *connection, bool was_sent);

bool postgres_start(Session *session, const StreamRequest *request, Error *error);
StreamStep postgres_next(Session *session, Packet *row, Interrupt interrupt, Error *error);
void postgres_finish(Session *session);
bool postgres_is_ready(Session *session);
Fields postgres_describe(Job *job, Session *session, const char *sql);

#endif
