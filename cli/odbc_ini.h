/* The driver manager's files: odbcinst.ini for drivers, odbc.ini for DSNs.
 *
 * libodbcinst says where they are and writes our entries. But it rewrites a whole file, dropping
 * every comment and breaking long lines, so it is given a scratch file and its lines are spliced into the
 * real one. Section names and keys ignore case.
 */
#ifndef CLI_ODBC_INI_H
#define CLI_ODBC_INI_H

#include "call.h"
#include "connection_string.h"

typedef struct OdbcIni {
    Job *job;
    const char *path;
    Scope scope;
} OdbcIni;

/* The scope is SCOPE_USER or SCOPE_SYSTEM. */
OdbcIni odbc_ini_of_drivers(Job *job, Scope scope);
OdbcIni odbc_ini_of_dsns(Job *job, Scope scope);

Strings odbc_ini_sections(OdbcIni ini);

/* NULL if there is no such section; "" if it has no such key. */
const char *odbc_ini_get(OdbcIni ini, const char *section, const char *key);

/* Sets keys in a section, which is added if need be. A NULL value removes its key. Other keys stay. */
void odbc_ini_set(OdbcIni ini, const char *section, Attributes entries);
void odbc_ini_remove(OdbcIni ini, const char *section);

#endif
