#include "base/arena.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

enum {
    ALIGNMENT = 8,
    FIRST_CHUNK = 8 << 10,
    USUAL_CHUNK = 64 << 10,
    LARGE_CHUNK = 1 << 20,
    LARGE_ARENA = 8 << 20,
    MOST_KEPT = 1 << 20,
};

struct ArenaChunk {
    ArenaChunk *next;
    size_t size;
    uint64_t bytes[];
};

static ArenaChunk *take_spare(Arena *arena, size_t size)
{
    for (ArenaChunk **link = &arena->spares; *link; link = &(*link)->next) {
        ArenaChunk *chunk = *link;
        if (chunk->size == size) {
            *link = chunk->next;
            return chunk;
        }
    }
    return NULL;
}

/* One request for all the pages takes half the time of a fault on each. Older kernels refuse it. */
static void fetch_pages(ArenaChunk *chunk)
{
#ifdef MADV_POPULATE_WRITE
    size_t into_page = (uintptr_t)chunk % (size_t)sysconf(_SC_PAGESIZE);
    (void)madvise((char *)chunk - into_page, chunk->size, MADV_POPULATE_WRITE);
#else
    (void)chunk;
#endif
}

static char *add_chunk(Arena *arena, size_t size)
{
    ArenaChunk *chunk = take_spare(arena, size);
    chunk = chunk ? chunk : malloc(sizeof *chunk + size);
    if (!chunk) {
        return NULL;
    }
    chunk->size = size;
    chunk->next = arena->chunks;
    arena->chunks = chunk;
    arena->size += size;
    if (size >= LARGE_CHUNK) {
        fetch_pages(chunk);
    }
    return (char *)chunk->bytes;
}

static size_t next_chunk_size(const Arena *arena, size_t size)
{
    if (arena->size >= LARGE_ARENA) {
        return LARGE_CHUNK;
    }
    return arena->size + size < FIRST_CHUNK && !arena->spares ? FIRST_CHUNK : USUAL_CHUNK;
}

static char *take(Arena *arena, size_t size)
{
#ifdef __SANITIZE_ADDRESS__
    return add_chunk(arena, size); /* so that an overrun is seen */
#endif
    if (size > arena->left) {
        size_t chunk_size = next_chunk_size(arena, size);
        if (size > USUAL_CHUNK / 2) {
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

static void free_chunks(ArenaChunk *chunk)
{
    while (chunk) {
        ArenaChunk *next = chunk->next;
        free(chunk);
        chunk = next;
    }
}

void arena_rewind(Arena *arena)
{
    size_t kept = 0;
    for (const ArenaChunk *spare = arena->spares; spare; spare = spare->next) {
        kept += spare->size;
    }
    while (arena->chunks) {
        ArenaChunk *chunk = arena->chunks;
        arena->chunks = chunk->next;
        if (chunk->size == USUAL_CHUNK && kept < MOST_KEPT) {
            kept += chunk->size;
            chunk->next = arena->spares;
            arena->spares = chunk;
        } else {
            free(chunk);
        }
    }
    *arena = (Arena){.spares = arena->spares};
}

void arena_free(Arena *arena)
{
    free_chunks(arena->chunks);
    free_chunks(arena->spares);
    *arena = (Arena){0};
}
