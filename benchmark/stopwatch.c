/* Times statements as a plain C client sees them: from sending one to having its last row as text.
 *
 *   stopwatch odbc|libpq CONNECTION SECONDS
 *
 * It connects, and then runs each statement on its standard input, where a NUL ends one. For connecting and
 * for each statement it prints a line: "MILLISECONDS ROWS", or "timeout" after SECONDS, or "error REASON".
 */
#include <libpq-fe.h>
#include <sql.h>
#include <sqlext.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { MOST_COLUMNS = 128, CELL_BYTES = 4096 };

typedef struct Client {
    PGconn *postgres;
    SQLHENV environment;
    SQLHDBC connection;
    unsigned long timeout;
    char cells[MOST_COLUMNS][CELL_BYTES];
    SQLLEN lengths[MOST_COLUMNS];
} Client;

static double milliseconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec * 1e3 + (double)now.tv_nsec / 1e6;
}

static bool report_time(double started, long rows)
{
    printf("%.4f %ld\n", milliseconds() - started, rows);
    return true;
}

static bool report_error(const char *reason)
{
    printf("error %.*s\n", (int)strcspn(reason, "\n"), reason);
    return false;
}

static bool report_odbc_error(SQLSMALLINT type, SQLHANDLE handle)
{
    SQLCHAR state[6] = "";
    SQLCHAR message[1024] = "";
    SQLGetDiagRec(type, handle, 1, state, NULL, message, sizeof message, NULL);
    if (strcmp((char *)state, "HYT00") == 0) {
        puts("timeout");
        return false;
    }
    return report_error((char *)message);
}

static bool connect_odbc(Client *client, char *text)
{
    double started = milliseconds();
    SQLAllocHandle(SQL_HANDLE_ENV, SQL_NULL_HANDLE, &client->environment);
    SQLSetEnvAttr(client->environment, SQL_ATTR_ODBC_VERSION, (SQLPOINTER)SQL_OV_ODBC3, 0);
    SQLAllocHandle(SQL_HANDLE_DBC, client->environment, &client->connection);
    SQLRETURN result = SQLDriverConnect(client->connection, NULL, (SQLCHAR *)text, SQL_NTS, NULL, 0, NULL,
                                        SQL_DRIVER_NOPROMPT);
    return SQL_SUCCEEDED(result) ? report_time(started, 0)
                                 : report_odbc_error(SQL_HANDLE_DBC, client->connection);
}

/* ODBC's own time-out starts anew with each call. */
static bool is_late(const Client *client, double started)
{
    return client->timeout > 0 && milliseconds() - started > (double)client->timeout * 1e3;
}

static void run_odbc(Client *client, char *text)
{
    SQLHSTMT statement = NULL;
    SQLAllocHandle(SQL_HANDLE_STMT, client->connection, &statement);
    if (client->timeout > 0) {
        SQLSetStmtAttr(statement, SQL_ATTR_QUERY_TIMEOUT, (SQLPOINTER)client->timeout, 0);
    }
    double started = milliseconds();
    SQLRETURN result = SQLExecDirect(statement, (SQLCHAR *)text, SQL_NTS);
    SQLSMALLINT count = 0;
    if (SQL_SUCCEEDED(result)) {
        SQLNumResultCols(statement, &count);
    }
    for (SQLUSMALLINT i = 0; i < count && i < MOST_COLUMNS; i++) {
        SQLBindCol(statement, i + 1, SQL_C_CHAR, client->cells[i], CELL_BYTES, &client->lengths[i]);
    }
    long rows = 0;
    while (SQL_SUCCEEDED(result) && !is_late(client, started)) {
        result = SQLFetch(statement);
        rows += SQL_SUCCEEDED(result);
    }
    if (result == SQL_NO_DATA) {
        report_time(started, rows);
    } else if (SQL_SUCCEEDED(result)) {
        puts("timeout");
    } else {
        report_odbc_error(SQL_HANDLE_STMT, statement);
    }
    SQLFreeHandle(SQL_HANDLE_STMT, statement);
}

static bool connect_libpq(Client *client, const char *uri)
{
    double started = milliseconds();
    client->postgres = PQconnectdb(uri);
    return PQstatus(client->postgres) == CONNECTION_OK ? report_time(started, 0)
                                                       : report_error(PQerrorMessage(client->postgres));
}

static void run_libpq(Client *client, const char *text)
{
    double started = milliseconds();
    PGresult *result = PQexec(client->postgres, text);
    if (PQresultStatus(result) == PGRES_TUPLES_OK) {
        report_time(started, PQntuples(result));
    } else {
        report_error(PQerrorMessage(client->postgres));
    }
    PQclear(result);
}

int main(int count, char **arguments)
{
    static Client client;
    if (count != 4) {
        fputs("Usage: stopwatch odbc|libpq CONNECTION SECONDS\n", stderr);
        return 2;
    }
    setvbuf(stdout, NULL, _IOLBF, 0);
    client.timeout = strtoul(arguments[3], NULL, 10);
    bool is_libpq = strcmp(arguments[1], "libpq") == 0;
    if (!(is_libpq ? connect_libpq(&client, arguments[2]) : connect_odbc(&client, arguments[2]))) {
        return 1;
    }
    char *statement = NULL;
    size_t capacity = 0;
    while (getdelim(&statement, &capacity, '\0', stdin) > 0) {
        if (is_libpq) {
            run_libpq(&client, statement);
        } else {
            run_odbc(&client, statement);
        }
    }
    free(statement);
    if (is_libpq) {
        PQfinish(client.postgres);
    } else {
        SQLDisconnect(client.connection);
        SQLFreeHandle(SQL_HANDLE_DBC, client.connection);
        SQLFreeHandle(SQL_HANDLE_ENV, client.environment);
    }
    return 0;
}
