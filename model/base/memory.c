#define _DEFAULT_SOURCE /* NOLINT(bugprone-reserved-identifier): for madvise() */

#include "model/base/memory.h"

#include "model/base/context.h"

#include <stdint.h>
#include <string.h>
#include <sys/mman.h>

/* Touching a large table a small page at a time can take longer than computing it. */
static void *in_huge_pages(void *items, size_t bytes) {
#ifdef MADV_HUGEPAGE
    enum { PAGE = 4096, WORTHWHILE = 4 << 20 };
    size_t before = (uintptr_t)items % PAGE;
    if (bytes >= WORTHWHILE)
        madvise((char *)items - before, bytes + before, MADV_HUGEPAGE);
#endif
    return items;
}

static size_t bytes_of(size_t count, size_t size) {
    size_t bytes = 0;
    if (__builtin_mul_overflow(count, size, &bytes))
        out_of_memory();
    return bytes;
}

void *memory_allocate(size_t count, size_t size) {
    void *items = blocks_allocate(context_blocks(), bytes_of(count, size));
    if (!items)
        out_of_memory();
    return in_huge_pages(items, count * size);
}

void *memory_reallocate(void *items, size_t count, size_t size) {
    void *moved = blocks_reallocate(context_blocks(), items, bytes_of(count, size));
    if (!moved)
        out_of_memory();
    return in_huge_pages(moved, count * size);
}

void *memory_duplicate(const void *items, size_t count, size_t size) {
    void *copy = memory_reallocate(NULL, count, size);
    if (count)
        memcpy(copy, items, count * size);
    return copy;
}

void *memory_reserve(void *items, size_t *capacity, size_t needed, size_t size) {
    if (items && needed <= *capacity)
        return items;
    size_t doubled = *capacity < 4 ? 8 : 2 * *capacity;
    *capacity = doubled > needed ? doubled : needed;
    return memory_reallocate(items, *capacity, size);
}

void memory_free(void *items) {
    if (items)
        blocks_release(context_blocks(), items);
}
