/* A few recent translations, for programs that send one text again and again. */
#include "parts.h"

#include <string.h>

enum { CACHE_BYTES = 4 << 20 };

static void put_first(Cache *cache, size_t place, Statement *statement)
{
    for (; place > 0; place--) {
        cache->entries[place] = cache->entries[place - 1];
    }
    cache->entries[0] = statement;
    atomic_fetch_add(&statement->holders, 1);
}

Statement *cache_find(Cache *cache, const Request *request)
{
    for (size_t i = 0; i < cache->count; i++) {
        Statement *statement = cache->entries[i];
        if (statement->length == request->length && statement->max_rows == request->max_rows &&
            memcmp(statement->text, request->text, request->length) == 0) {
            put_first(cache, i, statement);
            return statement;
        }
    }
    return NULL;
}

bool cache_has_seen(Cache *cache, const Request *request)
{
    uint64_t hash = hash_bytes(0, request->text, request->length);
    for (size_t i = 0; i < CACHE_ENTRIES; i++) {
        if (cache->seen[i] == hash) {
            return true;
        }
    }
    cache->seen[cache->misses++ % CACHE_ENTRIES] = hash;
    return false;
}

static void drop_oldest(Cache *cache)
{
    Statement *oldest = cache->entries[--cache->count];
    cache->bytes -= oldest->arena.size;
    translation_release(&oldest->translation);
}

void cache_add(Cache *cache, Statement *statement)
{
    if (statement->arena.size > CACHE_BYTES / 2) {
        return;
    }
    while (cache->count == CACHE_ENTRIES || cache->bytes + statement->arena.size > CACHE_BYTES) {
        drop_oldest(cache);
    }
    cache->bytes += statement->arena.size;
    put_first(cache, cache->count++, statement);
}

void cache_clear(Cache *cache)
{
    while (cache->count > 0) {
        drop_oldest(cache);
    }
}
