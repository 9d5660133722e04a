/* A database connection, whichever library it goes through.
 *
 * A function that can fail returns NULL or false and fills its Error, never with a password. One thread at a
 * time uses a backend and its streams.
 */
#ifndef BACKEND_BACKEND_H
#define BACKEND_BACKEND_H

#include "translator.h"

typedef struct Backend Backend;
typedef struct Stream Stream;

typedef struct BackendOptions {
    const char *address;         /* the Backend key */
    const char *user, *password; /* may be NULL */
    const char *dialect;         /* the Dialect key, or NULL to go by what the database says */
    unsigned login_timeout;      /* seconds; 0 for none */
} BackendOptions;

/* The session is read-only, and holds no transaction while it has no open stream. */
Backend *backend_connect(const BackendOptions *options, Error *error);
void backend_disconnect(Backend *backend); /* after closing its streams */

const Dialect *backend_dialect(const Backend *backend);
Catalog backend_catalog(Backend *backend);
const char *backend_database_name(const Backend *backend);

/* Says that from now on interrupts fire after this many seconds, or 0 for never, so that no library is left
 * to wait much longer for a silent server. It starts as the login time-out. */
void backend_expect_timeout(Backend *backend, unsigned seconds);

/* Whether the connection is known to be lost. Does not wait for the server. */
bool backend_is_dead(Backend *backend);

/* Call the first before the catalogue is read. The second then fails if an ALTER TABLE has since taken away
 * something that a statement relies on. */
bool backend_watch_schema(Backend *backend, Interrupt interrupt, Error *error);
bool backend_check_schema(Backend *backend, const Reliance *reliance, Interrupt interrupt, Error *error);

typedef struct StreamRequest {
    const char *sql;
    const ValueType *types; /* of its columns */
    size_t column_count;

    /* Polled while the backend works or waits, here and in stream_next(), about every 50 ms. When it fires,
     * the database's work is stopped, the call fails with its error, and the connection stays usable.
     * It may be called from a helper thread. */
    Interrupt interrupt;

    const char *look_up; /* see Translation; may be NULL */
    Strings keys;
} StreamRequest;

/* Starts a query, and reports any error that comes before its first row. Several streams may be open. */
Stream *backend_open(Backend *backend, const StreamRequest *request, Error *error);

typedef enum StreamStep { STREAM_ROW, STREAM_END, STREAM_FAILED } StreamStep;

/* The cells are in the database's text form (TYPE_BINARY as raw bytes), and last until this stream's next
 * call. A result that is cut short fails with 08S01. */
StreamStep stream_next(Stream *stream, const Cell **cells, Error *error);

/* Stops the database's work, if the result was not read to its end. */
void stream_close(Stream *stream);

#endif
