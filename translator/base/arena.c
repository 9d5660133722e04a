#include "base/arena.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum { ALIGNMENT = 8, SMALLEST_CHUNK = 8 * 1024, LARGEST_CHUNK = 64 * 1024 };

struct ArenaChunk {
    ArenaChunk *next;
    uint64_t bytes[];
};

static char *add_chunk(Arena *arena, size_t size)
{
    ArenaChunk *chunk = malloc(sizeof *chunk + size);
    if (!chunk) {
        return NULL;
    }
    chunk->next = arena->chunks;
    arena->chunks = chunk;
    arena->size += size;
    return (char *)chunk->bytes;
}

static char *take(Arena *arena, size_t size)
{
#ifdef __SANITIZE_ADDRESS__
    return add_chunk(arena, size); /* so that an overrun is seen */
#endif
    if (size > arena->left) {
        size_t chunk_size = arena->size < LARGEST_CHUNK ? SMALLEST_CHUNK + arena->size : LARGEST_CHUNK;
        if (size > chunk_size / 4) {
            return add_chunk(arena, size);
        }
        char *bytes = add_chunk(arena, chunk_size);
        if (!bytes) {
            return NULL;
        }
        arena->next = bytes;
        arena->left = chunk_size;
    }
    arena->next += size;
    arena->left -= size;
    return arena->next - size;
}

void *arena_alloc(Arena *arena, size_t size)
{
    if (size > SIZE_MAX / 2) {
        return NULL;
    }
    size = size == 0 ? ALIGNMENT : (size + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
    char *bytes = take(arena, size);
    return bytes ? memset(bytes, 0, size) : NULL;
}

void arena_free(Arena *arena)
{
    while (arena->chunks) {
        ArenaChunk *next = arena->chunks->next;
        free(arena->chunks);
        arena->chunks = next;
    }
    *arena = (Arena){0};
}
