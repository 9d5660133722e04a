/* A second instance of a shared library, with state of its own.
 *
 * The loader maps a file only once, so the copy is loaded from a file in memory. Its references to its own
 * functions would still find the original's, so its table of symbols is edited first. The loader's own means
 * do not serve: dlmopen() crashes with ODBC drivers, and RTLD_DEEPBIND also takes the copy away from a
 * program's own malloc().
 */
#ifndef BACKEND_ODBC_LIBRARY_COPY_H
#define BACKEND_ODBC_LIBRARY_COPY_H

#include "base/error.h"

/* Another copy, which is to supply the imports whose names have this prefix. */
typedef struct Supplier {
    void *library; /* NULL for none */
    const char *prefix;
} Supplier;

/* A handle for dlsym() that lasts as long as the process, or NULL and 08001. */
void *library_copy_open(const char *name, Supplier supplier, Error *error);

#endif
