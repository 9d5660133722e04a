/* Hash tables in a job's arena, from strings or from addresses to pointers. A map of zeros is empty.
 * One map takes one kind of key. Keys are not copied. */
#ifndef BASE_MAP_H
#define BASE_MAP_H

#include "base/job.h"

typedef struct MapEntry MapEntry;

typedef struct Map {
    MapEntry *entries;
    size_t count, capacity;
} Map;

/* NULL if the key is absent. */
void *map_get(const Map *map, const char *key);
void map_put(Job *job, Map *map, const char *key, const void *value);

void *map_get_address(const Map *map, const void *key);
void map_put_address(Job *job, Map *map, const void *key, const void *value);

/* For keys that are structures, with a hash of the caller's making. */
typedef bool MapSame(const void *left, const void *right);
void *map_get_hashed(const Map *map, const void *key, uint64_t hash, MapSame *same);
void map_put_hashed(Job *job, Map *map, const void *key, uint64_t hash, MapSame *same, const void *value);

uint64_t hash_bytes(uint64_t hash, const char *bytes, size_t length);
uint64_t hash_string(uint64_t hash, const char *string); /* the string may be NULL */

static inline uint64_t hash_number(uint64_t hash, uint64_t number)
{
    hash = (hash ^ number) * 0x9E3779B97F4A7C15U;
    return hash ^ (hash >> 29);
}

#endif
