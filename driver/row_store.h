/* Rows kept to be read again: all of a static cursor's, or one rowset. */
#ifndef DRIVER_ROW_STORE_H
#define DRIVER_ROW_STORE_H

#include "backend/packet.h"

/* Bytes that are appended, and read from anywhere. The newest are in memory, and the rest in a file. */
typedef struct Tape {
    Packet tail;
    uint64_t filed; /* the bytes in the file, which exists if there are any */
    int file;
} Tape;

/* A store of zeros is empty and ready. */
typedef struct RowStore {
    bool may_spill; /* to a nameless file in TMPDIR, which keeps the memory flat */
    uint64_t count;
    Tape rows, ends; /* of each row: its packed cells; the offset at which it ends */
    Packet read;     /* the latest row, if it came from the file */
} RowStore;

/* After a failure the store can only be freed. */
bool row_store_add(RowStore *store, const Cell *cells, size_t width, Error *error);

/* The cells last until the store's next call. */
bool row_store_get(RowStore *store, uint64_t index, Cell *cells, size_t width, Error *error);

/* Forgets the rows of a store that may not spill, and keeps its memory. */
void row_store_clear(RowStore *store);
void row_store_free(RowStore *store);

#endif
