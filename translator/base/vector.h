/* Growing arrays in a job's arena. A vector of zeros is empty. Assigning one shares its items: CLONE it
 * before changing the copy. */
#ifndef BASE_VECTOR_H
#define BASE_VECTOR_H

#include "base/job.h"

#define VECTOR(Type)                                                                                         \
    struct {                                                                                                 \
        __typeof__(Type) *items;                                                                             \
        size_t count, capacity;                                                                              \
    }

typedef VECTOR(const char *) Strings;
typedef VECTOR(size_t) Indexes;

void *vector_grow(Job *job, const void *items, size_t count, size_t *capacity, size_t size)
    __attribute__((returns_nonnull));

#define ITEM_SIZE(vector) sizeof(__typeof__(*(vector).items))

#define PUSH(job, vector, ...)                                                                               \
    do {                                                                                                     \
        __typeof__(*(vector).items) pushed_ = (__VA_ARGS__);                                                 \
        if ((vector).count >= (vector).capacity) {                                                           \
            (vector).items =                                                                                 \
                vector_grow(job, (vector).items, (vector).count, &(vector).capacity, ITEM_SIZE(vector));     \
        }                                                                                                    \
        (vector).items[(vector).count++] = pushed_;                                                          \
    } while (0)

#define PUSH_ALL(job, vector, others)                                                                        \
    for (size_t other_ = 0; other_ < (others).count; other_++)                                               \
    PUSH(job, vector, (others).items[other_])

#define CLONE(job, vector)                                                                                   \
    ((__typeof__(vector)){job_copy(job, (vector).items, (vector).count, ITEM_SIZE(vector)), (vector).count,  \
                          (vector).count})

#define REMOVE_AT(vector, index)                                                                             \
    do {                                                                                                     \
        (vector).count--;                                                                                    \
        for (size_t moved_ = (index); moved_ < (vector).count; moved_++) {                                   \
            (vector).items[moved_] = (vector).items[moved_ + 1];                                             \
        }                                                                                                    \
    } while (0)

#define LAST(vector) ((vector).items[(vector).count - 1])

/* Declares `item`, a copy of each element in turn, and `item_at`, its index. */
#define FOR_EACH(item, vector)                                                                               \
    for (size_t item##_at = 0, item##_on = 1; item##_on && item##_at < (vector).count; item##_at++)          \
        for (__typeof__ (*(vector).items)(item) = (item##_on = 0, (vector).items[item##_at]); !item##_on;    \
             item##_on = 1)

#endif
