/* What differs between the databases and drivers behind ODBC: setting a session up, stopping a query, and
 * getting values through unaltered. */
#include "backend/odbc/odbc.h"

const char *odbc_info_string(Job *job, const OdbcSession *session, SQLUSMALLINT type)
{
    char text[256] = "";
    SQLSMALLINT length = 0;
    SQLRETURN status = session->manager->GetInfo(session->link.connection, type, text, sizeof text, &length);
    return SQL_SUCCEEDED(status) ? string_copy(job, text) : "";
}

static unsigned info_mask(const OdbcSession *session, SQLUSMALLINT type)
{
    SQLUINTEGER mask = 0;
    return SQL_SUCCEEDED(session->manager->GetInfo(session->link.connection, type, &mask, sizeof mask, NULL))
               ? mask
               : 0;
}

static Rows run(Job *job, OdbcSession *session, size_t column_count, const char *sql)
{
    return odbc_result(job, session,
                       session->manager->ExecDirect(session->link.statement, (SQLCHAR *)sql, SQL_NTS),
                       column_count);
}

static Row ask(Job *job, OdbcSession *session, size_t column_count, const char *sql)
{
    Rows rows = run(job, session, column_count, sql);
    if (rows.count == 0) {
        job_fail(job, STATE_CANNOT_CONNECT, "%s gave no answer to %s", session->product, sql);
    }
    return rows.items[0];
}

static void prepare_postgres(Job *job, OdbcSession *session, Server *server)
{
    enum { VERSION, ENCODING, DATABASE, PROCESS, STARTED, LACKS_ICU, CELLS };
    run(job, session, 0, postgres_session_settings);
    Row row =
        ask(job, session, CELLS,
            "SELECT current_setting('server_version_num'), current_setting('server_encoding'),"
            " current_database(), pg_backend_pid(), pg_postmaster_start_time()::text, " POSTGRES_LACKS_ICU);
    postgres_identify(server, (unsigned)cell_number(row[VERSION]), row[ENCODING]);
    server->dialect.lacks_icu = cell_is_true(row[LACKS_ICU]);
    server->database_name = row[DATABASE];
    /* Behind a load balancer the other session may reach another server. */
    session->cancel_sql =
        odbc_keep(job, session,
                  string_format(job, "SELECT pg_cancel_backend(%s) WHERE pg_postmaster_start_time() = %s",
                                row[PROCESS], quoted(job, '\'', row[STARTED])));
}

static void prepare_mariadb(Job *job, OdbcSession *session, Server *server)
{
    enum { VERSION, DATABASE, CONNECTION, MODE, CELLS };
    Row row = ask(job, session, CELLS, "SELECT VERSION(), DATABASE(), CONNECTION_ID(), @@sql_mode");
    mariadb_identify(server, row[VERSION]);
    server->database_name = row[DATABASE] ? row[DATABASE] : "";
    session->cancel_sql = odbc_keep(job, session, string_format(job, "KILL QUERY %s", row[CONNECTION]));
    run(job, session, 0, mariadb_session_settings(job, server, row[MODE]));
    session->read_only_sql = "SET SESSION TRANSACTION READ ONLY";
}

static void prepare_sqlite(Job *job, OdbcSession *session, Server *server)
{
    enum { VERSION, ENCODING, FILE_PATH, CELLS };
    run(job, session, 0, "PRAGMA query_only = ON");
    Row row = ask(
        job, session, CELLS,
        "SELECT sqlite_version(), encoding, file FROM pragma_encoding, pragma_database_list WHERE seq = 0");
    sqlite_identify(server, row[VERSION], row[ENCODING]);
    const char *slash = row[FILE_PATH] ? strrchr(row[FILE_PATH], '/') : NULL;
    server->database_name = slash ? slash + 1 : "";
    if (session->driver == DRIVER_SQLITEODBC &&
        !SQL_SUCCEEDED(
            session->manager->AllocHandle(SQL_HANDLE_STMT, session->link.connection, &session->decoy))) {
        job_fail(job, STATE_NO_MEMORY, "out of memory");
    }
}

static void prepare_other(Job *job, OdbcSession *session, Server *server)
{
    (void)session->manager->SetConnectAttr(session->link.connection, SQL_ATTR_ACCESS_MODE,
                                           (SQLPOINTER)SQL_MODE_READ_ONLY, 0);
    server->kind = DIALECT_STANDARD;
    server->dialect.product = string_copy(job, session->product);
    server->dialect.version = version_number(odbc_info_string(job, session, SQL_DBMS_VER));
    server->database_name = odbc_info_string(job, session, SQL_DATABASE_NAME);
}

static NameFolding folding_of(const OdbcSession *session)
{
    SQLUSMALLINT identifier_case = SQL_IC_UPPER;
    (void)session->manager->GetInfo(session->link.connection, SQL_IDENTIFIER_CASE, &identifier_case,
                                    sizeof identifier_case, NULL);
    switch (identifier_case) {
    case SQL_IC_LOWER:
        return FOLD_TO_LOWER;
    case SQL_IC_MIXED:
        return FOLD_IGNORES_CASE;
    case SQL_IC_SENSITIVE:
        return FOLD_NOTHING;
    default:
        return FOLD_TO_UPPER;
    }
}

static void try_limit_clause(Job *job, void *session)
{
    run(job, session, 0, "SELECT 1 LIMIT 1 OFFSET 0");
}

static void ask_for_dialect(Job *job, OdbcSession *session, Server *server)
{
    Dialect *dialect = &server->dialect;
    char quote = *odbc_info_string(job, session, SQL_IDENTIFIER_QUOTE_CHAR);
    dialect->quote = (char)(quote && quote != ' ' ? quote : '"');
    if (server->kind == DIALECT_STANDARD) {
        dialect->folding = folding_of(session);
    }
    dialect->string_functions = info_mask(session, SQL_STRING_FUNCTIONS);
    dialect->numeric_functions = info_mask(session, SQL_NUMERIC_FUNCTIONS);
    dialect->date_functions = info_mask(session, SQL_TIMEDATE_FUNCTIONS);
    dialect->convert_functions = info_mask(session, SQL_CONVERT_FUNCTIONS);
    dialect->outer_joins = info_mask(session, SQL_OJ_CAPABILITIES);
    dialect->has_limit_clause = job_try(job, try_limit_clause, session);
    odbc_finish(&session->session);
}

void odbc_prepare_session(Job *job, OdbcSession *session, const BackendOptions *options, Server *server)
{
    static const struct {
        const char *name;
        DialectKind kind;
        void (*prepare)(Job *, OdbcSession *, Server *);
    } products[] = {
        {"PostgreSQL", DIALECT_POSTGRES, prepare_postgres},
        {"MariaDB", DIALECT_MARIADB, prepare_mariadb},
        {"MySQL", DIALECT_MARIADB, prepare_mariadb},
        {"SQLite", DIALECT_SQLITE, prepare_sqlite},
        {"", DIALECT_STANDARD, prepare_other},
    };
    static const unsigned rereading = SQL_GD_BOUND | SQL_GD_ANY_COLUMN;
    const char *name = odbc_info_string(job, session, SQL_DBMS_NAME);
    session->product = odbc_keep(job, session, *name ? name : "the backend");
    session->can_reread = (info_mask(session, SQL_GETDATA_EXTENSIONS) & rereading) == rereading;
    size_t found = 0;
    while (!string_starts_with(name, products[found].name)) {
        found++;
    }
    session->kind = products[found].kind;
    products[found].prepare(job, session, server);
    if (server->kind == DIALECT_STANDARD || string_equal_folded(options->dialect, "standard")) {
        ask_for_dialect(job, session, server);
    }
}

/* PostgreSQL gives a row only if it is the same server. */
static bool cancel_from_outside(const OdbcSession *session)
{
    Link other = {0};
    Error ignored;
    const Manager *manager = manager_at_depth(DEPTH_OF_CANCELS, &ignored);
    bool was_sent =
        manager && link_open(manager, session->cancel_login, &other, &ignored) &&
        SQL_SUCCEEDED(manager->ExecDirect(other.statement, (SQLCHAR *)session->cancel_sql, SQL_NTS)) &&
        (session->kind != DIALECT_POSTGRES || SQL_SUCCEEDED(manager->Fetch(other.statement)));
    link_close(manager, &other);
    return was_sent;
}

/* SQLCancel is not safe on every driver. sqliteodbc interrupts the connection and then closes the statement
 * under the running call, so it is given another. MariaDB's closes the statement if it finds no lock held.
 * psqlODBC's does nothing during a fetch. And with Threading=3 the manager holds each back. */
void odbc_cancel(void *session)
{
    const OdbcSession *self = session;
    bool has_outside =
        self->cancel_sql && (self->driver == DRIVER_MARIADB || self->driver == DRIVER_PSQLODBC);
    bool was_sent = has_outside && cancel_from_outside(self);
    if (self->driver != DRIVER_MARIADB && !was_sent) {
        (void)self->manager->Cancel(self->decoy ? self->decoy : self->link.statement);
    }
}

/* psqlODBC parses dates and writes them anew, which loses infinity, BC and zones, and it gives numbers the
 * locale's decimal point. It leaves text alone, and PostgreSQL keeps the order through a plain projection. */
const char *odbc_faithful_sql(Job *job, const OdbcSession *session, const StreamRequest *request)
{
    if (session->driver != DRIVER_PSQLODBC) {
        return request->sql;
    }
    Text names = {.job = job};
    Text values = {.job = job};
    for (size_t i = 0; i < request->column_count; i++) {
        bool is_altered = request->types[i] >= TYPE_DECIMAL && request->types[i] <= TYPE_INSTANT;
        list_add(&names, string_format(job, "c%zu", i));
        list_add(&values, string_format(job, "c%zu%s", i, is_altered ? "::text" : ""));
    }
    if (values.length == names.length) {
        return request->sql;
    }
    return string_format(job, "SELECT %s FROM %s fetched(%s)", text_string(&values),
                         subquery(job, request->sql), text_string(&names));
}
