#include "base/vector.h"

#include <string.h>

void *vector_grow(Job *job, const void *items, size_t count, size_t *capacity, size_t size)
{
    size_t wanted = count < 2 ? 4 : 2 * count;
    void *grown = job_alloc(job, wanted, size);
    *capacity = wanted;
    return count > 0 ? memcpy(grown, items, count * size) : grown;
}
