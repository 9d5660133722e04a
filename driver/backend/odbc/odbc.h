/* The route through another ODBC driver. Only ANSI calls are used, with UTF-8: each wide route loses
 * characters on some driver. */
#ifndef BACKEND_ODBC_ODBC_H
#define BACKEND_ODBC_ODBC_H

#include "backend/catalog/catalog.h"
#include "backend/odbc/manager.h"
#include "backend/odbc/sentry.h"

/* The drivers whose keys and faults we know. */
typedef enum KnownDriver {
    DRIVER_OTHER,
    DRIVER_PSQLODBC,
    DRIVER_SQLITEODBC,
    DRIVER_MARIADB,
    DRIVER_MYSQL
} KnownDriver;

typedef struct Login {
    const char *connection_string;
    unsigned timeout; /* seconds; 0 for none */
} Login;

/* A connection's handles. */
typedef struct Link {
    SQLHENV environment;
    SQLHDBC connection;
    bool is_connected;
    SQLHSTMT statement;
} Link;

/* Where one column's values arrive. */
typedef struct Binding {
    SQLSMALLINT c_type;
    bool is_uuid;
    size_t width; /* of each row's slot */
    char *slots;
    SQLLEN *lengths;
} Binding;

/* The result being read. */
typedef struct Fetcher {
    Binding *bindings;
    size_t column_count;
    SQLULEN block_rows, fetched_rows, next_row;
    SQLUSMALLINT *statuses;
    Packet memory; /* of all the above, kept from one result to the next */
} Fetcher;

typedef struct OdbcSession OdbcSession;

/* A call of the driver that may wait for the server. It touches nothing but the session. */
typedef SQLRETURN DriverCall(OdbcSession *session);

/* Such a call, and what came of it. */
typedef struct Errand {
    DriverCall *call;
    SQLRETURN status;
    bool was_interrupted;
    Error error;
    pthread_t thread;
    bool is_abandoned; /* the thread is still in the call, and the session is its own until it returns */
} Errand;

struct OdbcSession {
    Session session;
    const Manager *manager;
    Arena arena;
    Login login, cancel_login;
    KnownDriver driver;
    DialectKind kind;
    const char *product;
    bool can_reread;           /* SQLGetData works on any bound column */
    bool rolls_back;           /* autocommit is off, and no transaction is ever committed */
    const char *read_only_sql; /* makes it read-only again, where a rollback would not */
    Link link;
    Packet sql;               /* of the latest statement */
    SQLSMALLINT column_count; /* likewise */
    Fetcher fetcher;

    Sentry sentry;
    Errand errand;
    const char *cancel_sql; /* stops this session's query from another, if the database has a way */
    SQLHSTMT decoy;         /* see odbc_cancel() */
};

/* address.c: the string for the backend's driver, with the keys that make it stream and keep values whole. */
const char *odbc_connection_string(Job *job, const BackendOptions *options, KnownDriver *driver);

/* Whether the driver would drop spaces from the password. */
bool odbc_trims_password(Job *job, const BackendOptions *options, KnownDriver driver);

/* connect.c */
bool link_open(const Manager *manager, Login login, Link *link, Error *error);
void link_close(const Manager *manager, Link *link);

/* A copy that lasts as long as the session. */
const char *odbc_keep(Job *job, OdbcSession *session, const char *string);

/* errors.c. These fill the error from the statement's diagnostics or the connection's, and return false. */
bool odbc_fail(const OdbcSession *session, Error *error);
bool odbc_fail_to_connect(const Manager *manager, const Link *link, Error *error);

/* errand.c. Both cancel the call when the interrupt fires, and then fail with its error. Under a time-out the
 * second also abandons a call that does not return after that, which spoils the session. */
bool odbc_call(OdbcSession *session, DriverCall *call, Interrupt interrupt, SQLRETURN *status, Error *error);
bool odbc_call_server(OdbcSession *session, DriverCall *call, Interrupt interrupt, SQLRETURN *status,
                      Error *error);

/* products.c */
void odbc_prepare_session(Job *job, OdbcSession *session, const BackendOptions *options, Server *server);
const char *odbc_info_string(Job *job, const OdbcSession *session, SQLUSMALLINT type);
void odbc_cancel(void *session);

/* The request's SQL, wrapped if need be so that the driver does not alter the values. */
const char *odbc_faithful_sql(Job *job, const OdbcSession *session, const StreamRequest *request);

/* query.c */
bool odbc_start(Session *session, const StreamRequest *request, Error *error);
void odbc_finish(Session *session);
DriverCall odbc_end_statement;
Fields odbc_describe(Job *job, Session *session, const char *sql);

/* The first columns of the result of the call that returned `status`, as text. */
Rows odbc_result(Job *job, OdbcSession *session, SQLRETURN status, size_t column_count);

/* fetch.c. `types` is NULL for columns that are all text. */
bool odbc_bind(OdbcSession *session, const ValueType *types, size_t column_count, Error *error);
StreamStep odbc_next(Session *session, Packet *row, Interrupt interrupt, Error *error);
bool odbc_is_ready(Session *session);

#endif
