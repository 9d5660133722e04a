/* Rows that were read before they were wanted, in order. Past a bound they go to a nameless file. */
#ifndef BACKEND_SPOOL_H
#define BACKEND_SPOOL_H

#include "backend/packet.h"

#include <stdio.h>

/* A spool of zeros is empty. */
typedef struct Spool {
    Packet incoming; /* append whole rows here; they come after those in the file */
    FILE *file;
    size_t filed_count; /* packets in it that have not been taken */
    off_t read_at;
} Spool;

static inline bool spool_is_empty(const Spool *spool)
{
    return spool->filed_count == 0 && spool->incoming.length == 0;
}

bool spool_is_full(const Spool *spool);

/* Moves the incoming rows to the file. */
bool spool_flush(Spool *spool, Error *error);

/* Replaces the packet's contents by the oldest rows. */
bool spool_take(Spool *spool, Packet *rows, Error *error);

void spool_free(Spool *spool);

/* A file in TMPDIR that goes when its descriptor is closed; -1 and errno on failure. */
int open_nameless_file(void);

#endif
