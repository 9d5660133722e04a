/* A copy stays for the life of the process, since the manager frees none of its caches when it is unloaded.
 */
#include "backend/odbc/manager.h"

#include "backend/odbc/library_copy.h"

#include <dlfcn.h>
#include <pthread.h>
#include <string.h>

static pthread_mutex_t loading = PTHREAD_MUTEX_INITIALIZER;
static Manager managers[MOST_NESTING];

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
static bool load(Manager *manager, Error *error)
{
    Error absent;
    Supplier loader = {library_copy_open("libltdl.so.7", (Supplier){0}, &absent), "lt_"};
    void *library = library_copy_open("libodbc.so.2", loader, error);
    Manager found;
    if (!library) {
        return false;
    }
    if (!find_functions(library, &found)) {
        return error_set(error, STATE_CANNOT_CONNECT,
                         "the ODBC driver manager lacks a function that is needed");
    }
    *manager = found;
    return true;
}

const Manager *manager_at_depth(Job *job, unsigned depth)
{
    Manager *manager = &managers[depth - 1];
    (void)pthread_mutex_lock(&loading);
    bool is_loaded = manager->AllocHandle || load(manager, job->error);
    (void)pthread_mutex_unlock(&loading);
    if (!is_loaded) {
        job_rethrow(job);
    }
    return manager;
}
