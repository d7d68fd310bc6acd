#include "model/memory.h"

#include <stdint.h>
#include <string.h>

void *allocate(size_t count, size_t size) {
    void *items = calloc(count ? count : 1, size ? size : 1);
    if (!items)
        out_of_memory();
    return items;
}

void *reallocate(void *items, size_t count, size_t size) {
    size_t bytes = 0;
    if (__builtin_mul_overflow(count, size, &bytes))
        out_of_memory();
    void *moved = realloc(items, bytes ? bytes : 1);
    if (!moved)
        out_of_memory();
    return moved;
}

void *duplicate(const void *items, size_t count, size_t size) {
    void *copy = reallocate(NULL, count, size);
    if (count)
        memcpy(copy, items, count * size);
    return copy;
}

void *reserve(void *items, size_t *capacity, size_t needed, size_t size) {
    if (items && needed <= *capacity)
        return items;
    size_t doubled = *capacity < 4 ? 8 : 2 * *capacity;
    *capacity = doubled > needed ? doubled : needed;
    return reallocate(items, *capacity, size);
}
