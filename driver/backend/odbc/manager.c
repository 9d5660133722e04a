/* A copy lasts as long as the process: the manager frees none of its caches when it is unloaded. */
#include "backend/odbc/manager.h"

#include "backend/odbc/library_copy.h"

#include <dlfcn.h>
#include <pthread.h>
#include <string.h>

static pthread_mutex_t loading = PTHREAD_MUTEX_INITIALIZER;
/* Each part is loaded once, however often a connect fails. */
static struct Copy {
    void *loader, *library;
    Manager manager;
} copies[MOST_NESTING + 1];

static bool find_functions(void *library, Manager *manager)
{
    bool found = true;
    void *address = NULL;
#define FIND_FUNCTION(name)                                                                                  \
    address = dlsym(library, "SQL" #name);                                                                   \
    memcpy(&manager->name, &address, sizeof address);                                                        \
    found = found && address;
    MANAGER_FUNCTIONS(FIND_FUNCTION)
#undef FIND_FUNCTION
    return found;
}

/* A manager loads drivers with libltdl, which is not thread-safe and is guarded only by that manager's own
 * lock, so each copy needs its own. A manager that was built with libltdl inside imports none of it. */
static bool load(struct Copy *copy, Error *error)
{
    Error absent;
    if (!copy->loader) {
        copy->loader = library_copy_open("libltdl.so.7", (Supplier){0}, &absent);
    }
    if (!copy->library) {
        copy->library = library_copy_open("libodbc.so.2", (Supplier){copy->loader, "lt_"}, error);
    }
    if (!copy->library) {
        return false;
    }
    Manager found;
    if (!find_functions(copy->library, &found)) {
        return error_set(error, STATE_CANNOT_CONNECT,
                         "the ODBC driver manager lacks a function that is needed");
    }
    copy->manager = found;
    return true;
}

const Manager *manager_at_depth(unsigned depth, Error *error)
{
    struct Copy *copy = &copies[depth];
    (void)pthread_mutex_lock(&loading);
    bool is_loaded = copy->manager.AllocHandle || load(copy, error);
    (void)pthread_mutex_unlock(&loading);
    return is_loaded ? &copy->manager : NULL;
}
