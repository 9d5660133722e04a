/* A second instance of a shared library, with state of its own. The loader maps a file only once, so the
 * copy is loaded from a file in memory. */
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
