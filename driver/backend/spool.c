#include "backend/spool.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <unistd.h>

enum { MOST_BYTES_IN_MEMORY = 128 << 10 };

static bool fail_with_errno(Error *error)
{
    char reason[128];
    return error_set(error, STATE_GENERAL, "cannot keep an open result in a temporary file: %s",
                     strerror_r(errno, reason, sizeof reason));
}

int open_nameless_file(void)
{
    const char *folder = secure_getenv("TMPDIR");
    char path[PATH_MAX];
    (void)snprintf(path, sizeof path, "%s/sparqlodbc-XXXXXX", folder && *folder ? folder : P_tmpdir);
    int descriptor = mkostemp(path, O_CLOEXEC);
    if (descriptor >= 0) {
        (void)unlink(path);
    }
    return descriptor;
}

static FILE *open_spool_file(void)
{
    int descriptor = open_nameless_file();
    FILE *file = descriptor >= 0 ? fdopen(descriptor, "w+") : NULL;
    if (!file && descriptor >= 0) {
        (void)close(descriptor);
    }
    return file;
}

bool spool_is_full(const Spool *spool)
{
    return spool->incoming.length >= MOST_BYTES_IN_MEMORY;
}

bool spool_flush(Spool *spool, Error *error)
{
    Packet *rows = &spool->incoming;
    if (!spool->file) {
        spool->file = open_spool_file();
    }
    if (!spool->file || fseeko(spool->file, 0, SEEK_END) != 0 ||
        fwrite(&rows->length, sizeof rows->length, 1, spool->file) != 1 ||
        fwrite(rows->bytes, rows->length, 1, spool->file) != 1 || fflush(spool->file) != 0) {
        return fail_with_errno(error);
    }
    spool->filed_count++;
    rows->length = 0;
    return true;
}

bool spool_take(Spool *spool, Packet *rows, Error *error)
{
    rows->length = 0;
    if (spool->filed_count == 0) {
        Packet emptied = *rows;
        *rows = spool->incoming;
        spool->incoming = emptied;
        return true;
    }
    size_t length = 0;
    if (fseeko(spool->file, spool->read_at, SEEK_SET) != 0 ||
        fread(&length, sizeof length, 1, spool->file) != 1) {
        return fail_with_errno(error);
    }
    if (length > rows->capacity && !packet_grow(rows, length, error)) {
        return false;
    }
    if (fread(rows->bytes, length, 1, spool->file) != 1) {
        return fail_with_errno(error);
    }
    rows->length = length;
    spool->read_at += (off_t)(sizeof length + length);
    spool->filed_count--;
    return true;
}

void spool_free(Spool *spool)
{
    packet_free(&spool->incoming);
    if (spool->file) {
        (void)fclose(spool->file);
    }
    *spool = (Spool){0};
}
