/* The loader maps a file only once, so the copy is loaded from a file in memory. It stays for the life of the
 * process, since the manager frees none of its caches when it is unloaded. */
#include "backend/odbc/manager.h"

#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <link.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/sendfile.h>
#include <unistd.h>

#define LIBRARY "libodbc.so.2"

static pthread_mutex_t loading = PTHREAD_MUTEX_INITIALIZER;
static Manager managers[MOST_NESTING];

static bool fail(Error *error, const char *reason)
{
    return error_set(error, STATE_CANNOT_CONNECT, "cannot load the ODBC driver manager for the backend: %s",
                     reason);
}

/* A descriptor, or -1. */
static int copy_into_memory(const char *path)
{
    enum { CHUNK = 1 << 20 };
    int original = open(path, O_RDONLY | O_CLOEXEC);
    if (original < 0) {
        return -1;
    }
    int copy = memfd_create(LIBRARY, MFD_CLOEXEC);
    ssize_t sent = copy < 0 ? -1 : 1;
    while (sent > 0) {
        sent = sendfile(copy, original, NULL, CHUNK);
    }
    if (sent < 0 && copy >= 0) {
        (void)close(copy);
    }
    (void)close(original);
    return sent < 0 ? -1 : copy;
}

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

static bool load(Manager *manager, Error *error)
{
    /* The original stays loaded too, so that whoever asks for it by name never gets the copy. */
    void *original = dlopen(LIBRARY, RTLD_LAZY | RTLD_LOCAL);
    struct link_map *loaded = NULL;
    if (!original || dlinfo(original, RTLD_DI_LINKMAP, &loaded) != 0) {
        return fail(error, dlerror());
    }
    char text[128];
    int copy = copy_into_memory(loaded->l_name);
    if (copy < 0) {
        return fail(error, strerror_r(errno, text, sizeof text));
    }
    /* The descriptor stays open: the loader knows the copy by this name, which must mean nothing else. */
    (void)snprintf(text, sizeof text, "/proc/self/fd/%d", copy);
    void *library = dlopen(text, RTLD_LAZY | RTLD_LOCAL);
    Manager found;
    if (!library || !find_functions(library, &found)) {
        const char *reason = dlerror();
        (void)close(copy);
        return fail(error, reason ? reason : "a function is missing");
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
