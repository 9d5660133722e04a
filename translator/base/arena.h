/* Memory that is given back all at once. */
#ifndef BASE_ARENA_H
#define BASE_ARENA_H

#include <stddef.h>

typedef struct ArenaChunk ArenaChunk;

/* An arena of zeros is empty and ready. */
typedef struct Arena {
    ArenaChunk *chunks;
    ArenaChunk *spares;
    char *next;
    size_t left;
    size_t size; /* bytes in `chunks` */
} Arena;

/* Zeroed memory aligned for pointers, 64-bit integers and doubles; NULL when there is none. */
void *arena_alloc(Arena *arena, size_t size);

/* Empties the arena, but keeps some of its memory for what comes next: fresh pages cost more than filling
 * them. */
void arena_rewind(Arena *arena);

/* Frees everything, and leaves the arena ready. */
void arena_free(Arena *arena);

#endif
