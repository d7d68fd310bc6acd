/* A list of live heap blocks, so that all can be released at once. Threads may share a list. It
 * serves context.c and memory.c; all else allocates through memory.h. */
#ifndef MODEL_BASE_BLOCKS_H
#define MODEL_BASE_BLOCKS_H

#include <pthread.h>
#include <stdalign.h>
#include <stdbool.h>
#include <stddef.h>

/* Functions like calloc(), realloc() and free(), which several threads may call at one time.
 * `bytes` is never 0, and only `reallocate` may be given NULL. `state` is borrowed. */
typedef struct {
    void *(*allocate_zeroed)(void *state, size_t bytes);
    void *(*reallocate)(void *state, void *block, size_t bytes);
    void (*release)(void *state, void *block);
    void *state;
} Allocator;

extern const Allocator STANDARD_ALLOCATOR;

/* It stands before the bytes of each block. */
typedef struct BlockLinks {
    alignas(max_align_t) struct BlockLinks *older;
    struct BlockLinks *newer;
} BlockLinks;

/* It owns its blocks, and must not be moved. */
typedef struct {
    Allocator allocator;
    pthread_mutex_t lock;
    BlockLinks ring;
    size_t count;
} BlockList;

void blocks_open(BlockList *list, Allocator allocator);

/* These return NULL, and change nothing, where the allocator fails. The first zeroes the bytes. */
void *blocks_allocate(BlockList *list, size_t bytes);
void *blocks_reallocate(BlockList *list, void *block, size_t bytes);

void blocks_release(BlockList *list, void *block);

/* NULL if there is none. No other thread may be using the list. */
void *blocks_newest(BlockList *list);

#endif
