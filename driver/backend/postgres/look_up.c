/* Look-ups that recur are prepared, since planning one takes the server longer than running it.
 * Whatever goes wrong here, such as a column whose type has changed, is left for COPY to meet or report. */
#include "backend/postgres/postgres.h"

#include "base/map.h"
#include "base/text.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

/* NULL if it is not among those seen lately; it is then noted, unless the prepared ones leave no room. */
static LookUp *recurring(LookUps *look_ups, const char *sql)
{
    for (size_t i = 0; i < MOST_LOOK_UPS; i++) {
        if (string_equal(look_ups->items[i].sql, sql)) {
            return &look_ups->items[i];
        }
    }
    for (size_t i = 0; i < MOST_LOOK_UPS; i++) {
        LookUp *oldest = &look_ups->items[look_ups->next++ % MOST_LOOK_UPS];
        if (!*oldest->name) {
            free(oldest->sql);
            oldest->sql = strdup(sql);
            break;
        }
    }
    return NULL;
}

/* The one result of what was just sent; NULL if the wait failed. */
static PGresult *only_result(PGconn *connection, bool was_sent, Interrupt interrupt, Error *error)
{
    if (!was_sent) {
        postgres_fail(connection, NULL, error);
        return NULL;
    }
    PGresult *result = postgres_await_result(connection, interrupt, error) ? PQgetResult(connection) : NULL;
    if (result && PQstatus(connection) == CONNECTION_OK &&
        postgres_await_result(connection, interrupt, error)) {
        PQclear(PQgetResult(connection));
        return result;
    }
    if (result && PQstatus(connection) != CONNECTION_OK) {
        postgres_fail(connection, result, error);
    }
    PQclear(result);
    return NULL;
}

/* Named after its text: behind a pooler, another client's statement of that name is the same one. */
static PGresult *prepare(PGconn *connection, LookUp *look_up, Interrupt interrupt, Error *error)
{
    (void)snprintf(look_up->name, sizeof look_up->name, "sq_%" PRIx64, hash_string(0, look_up->sql));
    return only_result(connection, PQsendPrepare(connection, look_up->name, look_up->sql, 0, NULL), interrupt,
                       error);
}

static PGresult *run(PGconn *connection, LookUp *look_up, const StreamRequest *request, Error *error)
{
    if (!*look_up->name) {
        PGresult *result = prepare(connection, look_up, request->interrupt, error);
        if (PQresultStatus(result) != PGRES_COMMAND_OK) {
            *look_up->name = '\0';
            return result;
        }
        PQclear(result);
    }
    bool was_sent = PQsendQueryPrepared(connection, look_up->name, (int)request->keys.count,
                                        request->keys.items, NULL, NULL, 0);
    return only_result(connection, was_sent, request->interrupt, error);
}

bool look_up_try(PostgresSession *self, const StreamRequest *request, Error *error)
{
    LookUps *look_ups = &self->look_ups;
    LookUp *look_up =
        request->look_up && !look_ups->have_failed ? recurring(look_ups, request->look_up) : NULL;
    if (!look_up) {
        return true;
    }
    PGresult *result = run(self->connection, look_up, request, error);
    if (PQresultStatus(result) == PGRES_TUPLES_OK && (size_t)PQnfields(result) == request->column_count) {
        look_ups->result = result;
        look_ups->rows_read = 0;
        return true;
    }
    /* Cancelled by the server, or by its statement_timeout: running it again would defy that. */
    bool goes_on = result && (!string_equal(PQresultErrorField(result, PG_DIAG_SQLSTATE), "57014") ||
                              postgres_fail(self->connection, result, error));
    look_ups->have_failed = goes_on;
    PQclear(result);
    return goes_on;
}

StreamStep look_up_next(PostgresSession *self, Packet *row, Error *error)
{
    const PGresult *result = self->look_ups.result;
    int number = self->look_ups.rows_read++;
    if (number >= PQntuples(result)) {
        return STREAM_END;
    }
    for (int i = 0; i < PQnfields(result); i++) {
        size_t length = (size_t)PQgetlength(result, number, i);
        char *bytes = packet_reserve(row, length, error);
        if (!bytes) {
            return STREAM_FAILED;
        }
        memcpy(bytes, PQgetvalue(result, number, i), length);
        if (PQgetisnull(result, number, i)) {
            length = PACKET_NULL;
        } else if (self->types[i] == TYPE_BINARY && !bytea_decode(bytes, &length, error)) {
            return STREAM_FAILED;
        }
        packet_commit(row, length);
    }
    return STREAM_ROW;
}

void look_ups_free(LookUps *look_ups)
{
    for (size_t i = 0; i < MOST_LOOK_UPS; i++) {
        free(look_ups->items[i].sql);
    }
}
