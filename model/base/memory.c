#define _DEFAULT_SOURCE /* NOLINT(bugprone-reserved-identifier): for madvise() */

#include "model/base/memory.h"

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

void *memory_allocate(size_t count, size_t size) {
    void *items = calloc(count ? count : 1, size ? size : 1);
    if (!items)
        out_of_memory();
    return in_huge_pages(items, count * size);
}

void *memory_reallocate(void *items, size_t count, size_t size) {
    size_t bytes = 0;
    if (__builtin_mul_overflow(count, size, &bytes))
        out_of_memory();
    void *moved = realloc(items, bytes ? bytes : 1);
    if (!moved)
        out_of_memory();
    return in_huge_pages(moved, bytes);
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
    free(items);
}
