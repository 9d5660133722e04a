/* Memory that is given back all at once. */
#ifndef BASE_ARENA_H
#define BASE_ARENA_H

#include <stddef.h>

typedef struct ArenaChunk ArenaChunk;

/* An arena of zeros is empty and ready. */
typedef struct Arena {
    ArenaChunk *chunks;
    char *next;
    size_t left;
    size_t size; /* bytes taken from the system */
} Arena;

/* Zeroed memory aligned for pointers, 64-bit integers and doubles; NULL when there is none. */
void *arena_alloc(Arena *arena, size_t size);

/* Frees everything, and leaves the arena ready. */
void arena_free(Arena *arena);

#endif
