/* Inside a backend: sessions, each one connection to the database that runs one query at a time, and the
 * routes, which are the libraries that sessions go through. */
#ifndef BACKEND_SESSION_H
#define BACKEND_SESSION_H

#include "backend/backend.h"
#include "backend/packet.h"

enum { POLL_MILLISECONDS = 50, SILENCE_MILLISECONDS = 2000 /* from a cancel to giving the server up */ };

/* What the first session learnt of the database. */
typedef struct Server {
    DialectKind kind; /* what it is; the dialect is what we speak to it */
    Dialect dialect;
    const char *database_name;
    unsigned nesting; /* ODBC: 1, or more under another of our own data sources */
} Server;

/* Each route's own session starts with this. */
typedef struct Session {
    struct Session *next;
    const Backend *backend;
    Stream *reader; /* whose query it runs, if any */
    bool is_spoilt; /* not to be used for another query, though the database is still there */
} Session;

/* A column of a query, as far as the route can tell. */
typedef struct Field {
    const char *name;
    const char *type_name; /* SQLite: as declared, or empty. ODBC: as the driver names it */
    int code;              /* libpq: the type's modifier. ODBC: the SQL type */
    size_t size;           /* ODBC only, as are the rest */
    int scale;
    bool is_unsigned;
} Field;

typedef VECTOR(Field) Fields;

typedef struct Route {
    size_t session_size;

    /* Fills a session of zeros, and the server with strings in the job's arena. For any session but the
     * first, the server is a copy of what is known already. */
    void (*connect)(Job *job, Session *session, const BackendOptions *options, Server *server);
    void (*disconnect)(Session *session); /* and frees it; also after a connect that failed */

    /* finish() follows every start(), whatever came of it, and stops any work that is left. The request's
     * types last until then. next() appends one row. */
    bool (*start)(Session *session, const StreamRequest *request, Error *error);
    StreamStep (*next)(Session *session, Packet *row, Interrupt interrupt, Error *error);
    void (*finish)(Session *session);

    /* Neither waits for the server, and either may be NULL, for "no". */
    bool (*is_ready)(Session *session); /* whether next() would return at once */
    bool (*is_dead)(Session *session);

    /* finish() follows this too. */
    Fields (*describe)(Job *job, Session *session, const char *sql);
} Route;

extern const Route sqlite_route, postgres_route, odbc_route;

/* Whether the mapping's own SQL can call a function that undoes a session's settings, read-only among them.
 */
typedef enum Meddling { MEDDLING_NOT_SEEN, MEDDLING_IMPOSSIBLE, MEDDLING_POSSIBLE } Meddling;

typedef struct Sighting Sighting;
typedef VECTOR(Sighting *) Sightings;

typedef struct Watch {
    bool is_on;
    uint64_t stamp;
    uint64_t doubts;                  /* how many looks found that something may have changed */
    int64_t began, took, took_before; /* of the last look and the one before, in nanoseconds */
    Map sightings;                    /* by the table as it was loaded */
    Sightings altered;
    Arena arena, descriptions; /* for the former, and for the latter */
} Watch;

void watch_forget(Watch *watch);

struct Backend {
    Arena arena;
    const Route *route;
    BackendOptions options;
    Server server;
    Session *sessions; /* the newest first */
    bool is_lost;
    Meddling meddling;
    Watch watch;
    unsigned timeout; /* of the work in hand, in seconds; 0 for none */
};

static inline bool may_meddle(const Session *session)
{
    return session->backend->meddling == MEDDLING_POSSIBLE;
}

/* A session that runs no query, or NULL. */
Session *backend_idle_session(Backend *backend, Interrupt interrupt, Error *error);

/* Takes back a session whose query has finished. */
void backend_release(Backend *backend, Session *session);

/* Reads rows before they are asked for, so that the stream may end and give up its session: those that have
 * arrived, or else all of them. The second fails only if interrupted. */
void stream_read_ready(Stream *stream);
bool stream_read_all(Stream *stream, Interrupt interrupt, Error *error);

/* Takes out of the message whatever password the options hold. */
void hide_passwords(const BackendOptions *options, Error *error);

int64_t milliseconds_now(void);

static inline bool interrupt_fires(Interrupt interrupt, Error *error)
{
    return interrupt.check && interrupt.check(interrupt.context, error);
}

/* Fails unless a query has the columns that its reader expects. */
bool check_column_count(size_t found, size_t expected, Error *error);

#endif
