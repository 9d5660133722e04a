/* A driver manager of our own. The program's is in the middle of calling us, and may hold locks that it would
 * take again: it does with Threading=3, and when a pooled connection expires. Loading the backend's driver
 * ourselves would lose the manager's help for ODBC 2 and Unicode-only drivers. */
#ifndef BACKEND_ODBC_MANAGER_H
#define BACKEND_ODBC_MANAGER_H

#include "base/job.h"

#include <sql.h>
#include <sqlext.h>

enum { DEPTH_OF_CANCELS = 0, MOST_NESTING = 4 };

/* clang-format off */
#define MANAGER_FUNCTIONS(X) \
    X(AllocHandle) X(BindCol) X(Cancel) X(ColAttribute) X(Columns) X(DescribeCol) X(Disconnect) \
    X(DriverConnect) X(EndTran) X(ExecDirect) X(Fetch) X(ForeignKeys) X(FreeHandle) X(FreeStmt) \
    X(GetConnectAttr) X(GetData) X(GetDiagRec) X(GetInfo) X(NumResultCols) X(Prepare) X(PrimaryKeys) \
    X(SetConnectAttr) X(SetEnvAttr) X(SetPos) X(SetStmtAttr) X(Statistics) X(Tables)
/* clang-format on */

typedef struct Manager {
#define DECLARE_FUNCTION(name) __typeof__ (&SQL##name)(name);
    MANAGER_FUNCTIONS(DECLARE_FUNCTION)
#undef DECLARE_FUNCTION
} Manager;

/* One for each depth from 1 to MOST_NESTING, as a backend may be another of our data sources. Cancels have
 * one more, since with Threading=3 the call that they are to stop holds its manager's lock. NULL on failure.
 */
const Manager *manager_at_depth(unsigned depth, Error *error);

#endif
