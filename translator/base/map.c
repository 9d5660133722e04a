#include "base/map.h"

#include <string.h>

struct MapEntry {
    const void *key;
    void *value;
    uint64_t hash;
};

uint64_t hash_bytes(uint64_t hash, const char *bytes, size_t length)
{
    uint64_t word = 0;
    for (; length >= sizeof word; length -= sizeof word, bytes += sizeof word) {
        memcpy(&word, bytes, sizeof word);
        hash = hash_number(hash, word);
    }
    for (word = length; length > 0; length--) {
        word = word << 8 | (unsigned char)*bytes++;
    }
    return hash_number(hash, word);
}

uint64_t hash_string(uint64_t hash, const char *string)
{
    return hash_bytes(hash, string, string ? strlen(string) : 0);
}

/* The key's entry, or the free one where it belongs. */
static MapEntry *find(const Map *map, const void *key, uint64_t hash, MapSame *same)
{
    for (size_t at = hash;; at++) {
        MapEntry *entry = &map->entries[at & (map->capacity - 1)];
        if (!entry->key || (entry->hash == hash && (entry->key == key || (same && same(entry->key, key))))) {
            return entry;
        }
    }
}

static void grow(Job *job, Map *map)
{
    Map grown = {.count = map->count, .capacity = map->capacity ? 4 * map->capacity : 16};
    grown.entries = NEW_ARRAY(job, MapEntry, grown.capacity);
    for (size_t i = 0; i < map->capacity; i++) {
        const MapEntry *entry = &map->entries[i];
        if (entry->key) {
            *find(&grown, entry->key, entry->hash, NULL) = *entry;
        }
    }
    *map = grown;
}

void *map_get_hashed(const Map *map, const void *key, uint64_t hash, MapSame *same)
{
    return map->count > 0 ? find(map, key, hash, same)->value : NULL;
}

void map_put_hashed(Job *job, Map *map, const void *key, uint64_t hash, MapSame *same, const void *value)
{
    if (3 * map->count >= 2 * map->capacity) {
        grow(job, map);
    }
    MapEntry *entry = find(map, key, hash, same);
    map->count += !entry->key;
    *entry = (MapEntry){key, (void *)value, hash};
}

static bool same_string(const void *left, const void *right)
{
    return strcmp(left, right) == 0;
}

void *map_get(const Map *map, const char *key)
{
    return map_get_hashed(map, key, hash_string(0, key), same_string);
}

void map_put(Job *job, Map *map, const char *key, const void *value)
{
    map_put_hashed(job, map, key, hash_string(0, key), same_string, value);
}

void *map_get_address(const Map *map, const void *key)
{
    return map_get_hashed(map, key, hash_number(0, (uintptr_t)key), NULL);
}

void map_put_address(Job *job, Map *map, const void *key, const void *value)
{
    map_put_hashed(job, map, key, hash_number(0, (uintptr_t)key), NULL, value);
}
