/* The nested driver's diagnostics, as errors of our own. */
#include "backend/odbc/odbc.h"

typedef struct Diagnostic {
    char state[6];
    SQLINTEGER code;
    char text[sizeof(Error){0}.message + 100];
    const char *message; /* the text, without the [names] of those who passed it on */
} Diagnostic;

static void read_diagnostic(const Manager *manager, SQLSMALLINT type, SQLHANDLE handle, Diagnostic *found)
{
    *found = (Diagnostic){.state = STATE_GENERAL, .text = "the backend's driver gave no reason"};
    SQLSMALLINT length = 0;
    (void)manager->GetDiagRec(type, handle, 1, (SQLCHAR *)found->state, &found->code, (SQLCHAR *)found->text,
                              sizeof found->text, &length);
    for (char *at = found->text; (at = strchr(at, '\n')) != NULL;) {
        *at = ' ';
    }
    found->message = found->text;
    while (*found->message == '[' && strchr(found->message, ']')) {
        found->message = strchr(found->message, ']') + 1;
    }
}

static bool is_dead(const OdbcSession *session)
{
    SQLULEN dead = SQL_CD_FALSE;
    SQLRETURN status =
        session->manager->GetConnectAttr(session->link.connection, SQL_ATTR_CONNECTION_DEAD, &dead, 0, NULL);
    return SQL_SUCCEEDED(status) && dead == SQL_CD_TRUE;
}

static const char *error_state(const OdbcSession *session, const Diagnostic *found)
{
    static const char *const passed_on[] = {"21000", "22", "42", "25006", "54001", "HY001", "HYC00", "HYT00"};
    if (string_starts_with(found->state, "08") || string_starts_with(found->state, "57P") ||
        is_dead(session)) {
        return STATE_CONNECTION_LOST;
    }
    if (session->kind == DIALECT_POSTGRES && !string_starts_with(found->state, "HY")) {
        return postgres_error_state(found->state);
    }
    if (session->kind == DIALECT_SQLITE) {
        return sqlite_error_state(found->message);
    }
    if (session->kind == DIALECT_MARIADB && mariadb_error_state(found->code)) {
        return mariadb_error_state(found->code);
    }
    for (size_t i = 0; i < COUNT_OF(passed_on); i++) {
        if (string_starts_with(found->state, passed_on[i])) {
            return found->state;
        }
    }
    return STATE_GENERAL;
}

bool odbc_fail(const OdbcSession *session, Error *error)
{
    Diagnostic found;
    read_diagnostic(session->manager, SQL_HANDLE_STMT, session->link.statement, &found);
    return error_set(error, error_state(session, &found), "%s: %s", session->product, found.message);
}

/* psqlODBC gives 08001 for everything. */
static bool is_login_refused(const Diagnostic *found)
{
    return string_starts_with(found->state, "28") || strstr(found->message, "authentication failed") ||
           strstr(found->message, "no password supplied") || strstr(found->message, "no pg_hba.conf entry") ||
           strstr(found->message, "FATAL:  role \"");
}

bool odbc_fail_to_connect(const Manager *manager, const Link *link, Error *error)
{
    Diagnostic found;
    read_diagnostic(manager, SQL_HANDLE_DBC, link->connection, &found);
    const char *state = is_login_refused(&found) ? STATE_LOGIN_REFUSED : STATE_CANNOT_CONNECT;
    bool is_passed_on =
        string_equal(found.state, STATE_TIMED_OUT) || string_equal(found.state, STATE_NO_MEMORY);
    return error_set(error, is_passed_on ? found.state : state, "Backend: %s", found.message);
}
