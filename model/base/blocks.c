#include "model/base/blocks.h"

#include <stdint.h>
#include <stdlib.h>

/* AddressSanitizer is to report an access just before a block, as it does without the links. */
#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/asan_interface.h>
#define TOUCHES_LINKS __attribute__((no_sanitize_address))
#else
#define ASAN_POISON_MEMORY_REGION(address, bytes) ((void)0)
#define ASAN_UNPOISON_MEMORY_REGION(address, bytes) ((void)0)
#define TOUCHES_LINKS
#endif

static void *standard_allocate(void *state, size_t bytes) {
    (void)state;
    return calloc(1, bytes);
}

static void *standard_reallocate(void *state, void *block, size_t bytes) {
    (void)state;
    return realloc(block, bytes);
}

static void standard_release(void *state, void *block) {
    (void)state;
    free(block);
}

const Allocator STANDARD_ALLOCATOR = {standard_allocate, standard_reallocate, standard_release,
                                      NULL};

void blocks_open(BlockList *list, Allocator allocator) {
    *list = (BlockList){allocator, PTHREAD_MUTEX_INITIALIZER, {&list->ring, &list->ring}, 0};
}

/* Returns the block that follows `links`. */
TOUCHES_LINKS static void *insert(BlockList *list, BlockLinks *links) {
    ASAN_POISON_MEMORY_REGION(links, sizeof *links);
    pthread_mutex_lock(&list->lock);
    links->older = list->ring.older;
    links->newer = &list->ring;
    links->older->newer = links->newer->older = links;
    list->count++;
    pthread_mutex_unlock(&list->lock);
    return links + 1;
}

TOUCHES_LINKS static BlockLinks *take_out(BlockList *list, void *block) {
    BlockLinks *links = (BlockLinks *)block - 1;
    pthread_mutex_lock(&list->lock);
    links->older->newer = links->newer;
    links->newer->older = links->older;
    list->count--;
    pthread_mutex_unlock(&list->lock);
    ASAN_UNPOISON_MEMORY_REGION(links, sizeof *links);
    return links;
}

static bool is_too_large(size_t bytes) {
    return bytes > PTRDIFF_MAX - sizeof(BlockLinks);
}

void *blocks_allocate(BlockList *list, size_t bytes) {
    if (is_too_large(bytes))
        return NULL;
    BlockLinks *links =
        list->allocator.allocate_zeroed(list->allocator.state, sizeof *links + bytes);
    return links ? insert(list, links) : NULL;
}

/* The block is off the list while it moves, so that no thread waits for the copy. */
void *blocks_reallocate(BlockList *list, void *block, size_t bytes) {
    if (is_too_large(bytes))
        return NULL;
    BlockLinks *links = block ? take_out(list, block) : NULL;
    BlockLinks *moved =
        list->allocator.reallocate(list->allocator.state, links, sizeof *links + bytes);
    if (moved)
        return insert(list, moved);
    if (links)
        insert(list, links);
    return NULL;
}

void blocks_release(BlockList *list, void *block) {
    list->allocator.release(list->allocator.state, take_out(list, block));
}

void *blocks_newest(BlockList *list) {
    return list->count ? list->ring.older + 1 : NULL;
}
