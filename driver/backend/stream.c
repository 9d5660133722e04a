/* A query's rows. They come from the packet in hand, then from the spool, then from the session. */
#include "backend/session.h"
#include "backend/spool.h"
#include "emit/functions/refusal.h"

#include <stdlib.h>

enum { ROWS_BETWEEN_POLLS = 256 };

struct Stream {
    Backend *backend;
    Session *session; /* NULL once the query has ended */
    Interrupt interrupt;
    Packet rows;
    size_t offset; /* of the next row in them */
    Spool spool;
    unsigned rows_read;
    bool has_failed; /* reported after the rows that came before */
    Error failure;
    size_t column_count;
    Cell cells[]; /* and after them, the columns' types */
};

static void end_query(Stream *stream)
{
    if (stream->session) {
        stream->backend->route->finish(stream->session);
        backend_release(stream->backend, stream->session);
        stream->session = NULL;
    }
}

static void fail_query(Stream *stream)
{
    stream->has_failed = true;
    refusal_recognise(&stream->failure);
    stream->backend->is_lost |= error_is(&stream->failure, STATE_CONNECTION_LOST);
    end_query(stream);
}

/* Appends a row, or ends the query. */
static void read_row(Stream *stream, Packet *packet, Interrupt interrupt)
{
    size_t whole_rows = packet->length;
    StreamStep step = stream->backend->route->next(stream->session, packet, interrupt, &stream->failure);
    if (step == STREAM_END) {
        end_query(stream);
    } else if (step == STREAM_FAILED) {
        packet->length = whole_rows;
        fail_query(stream);
    }
}

static bool is_interrupted(Stream *stream, Interrupt interrupt, Error *error)
{
    return ++stream->rows_read % ROWS_BETWEEN_POLLS == 0 && interrupt_fires(interrupt, error);
}

Stream *backend_open(Backend *backend, const StreamRequest *request, Error *error)
{
    Session *session = backend_idle_session(backend, request->interrupt, error);
    if (!session) {
        return NULL;
    }
    size_t count = request->column_count;
    Stream *stream = calloc(1, sizeof *stream + count * (sizeof(Cell) + sizeof(ValueType)));
    if (!stream) {
        error_set(error, STATE_NO_MEMORY, "out of memory");
        return NULL;
    }
    stream->backend = backend;
    stream->session = session;
    stream->interrupt = request->interrupt;
    stream->column_count = count;
    session->reader = stream;

    StreamRequest kept = *request;
    kept.types = memcpy(&stream->cells[count], request->types, count * sizeof(ValueType));
    if (backend->route->start(session, &kept, &stream->failure)) {
        read_row(stream, &stream->rows, stream->interrupt);
    } else {
        fail_query(stream);
    }
    if (stream->has_failed) {
        *error = stream->failure;
        stream_close(stream);
        return NULL;
    }
    return stream;
}

/* Drops the rows that have not been handed out, and fails with stream->failure. */
static void abandon(Stream *stream)
{
    spool_free(&stream->spool);
    fail_query(stream);
}

static void refill(Stream *stream)
{
    stream->rows.length = stream->offset = 0;
    if (!spool_is_empty(&stream->spool)) {
        if (!spool_take(&stream->spool, &stream->rows, &stream->failure)) {
            abandon(stream);
        }
    } else if (stream->session) {
        if (is_interrupted(stream, stream->interrupt, &stream->failure)) {
            fail_query(stream);
        } else {
            read_row(stream, &stream->rows, stream->interrupt);
        }
    }
}

StreamStep stream_next(Stream *stream, const Cell **cells, Error *error)
{
    if (stream->offset == stream->rows.length) {
        refill(stream);
    }
    if (stream->offset < stream->rows.length) {
        stream->offset = packet_unpack(&stream->rows, stream->offset, stream->cells, stream->column_count);
        *cells = stream->cells;
        return STREAM_ROW;
    }
    if (stream->has_failed) {
        *error = stream->failure;
        return STREAM_FAILED;
    }
    return STREAM_END;
}

void stream_read_ready(Stream *stream)
{
    const Route *route = stream->backend->route;
    while (stream->session && !spool_is_full(&stream->spool) && route->is_ready &&
           route->is_ready(stream->session)) {
        read_row(stream, &stream->spool.incoming, (Interrupt){0});
    }
}

bool stream_read_all(Stream *stream, Interrupt interrupt, Error *error)
{
    while (stream->session) {
        if (is_interrupted(stream, interrupt, error)) {
            return false;
        }
        if (spool_is_full(&stream->spool) && !spool_flush(&stream->spool, &stream->failure)) {
            abandon(stream);
        } else {
            read_row(stream, &stream->spool.incoming, interrupt);
        }
    }
    return !interrupt_fires(interrupt, error);
}

void stream_close(Stream *stream)
{
    if (stream) {
        end_query(stream);
        packet_free(&stream->rows);
        spool_free(&stream->spool);
        free(stream);
    }
}
