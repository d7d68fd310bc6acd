/* Heap allocation that never returns NULL, and arrays that grow. The caller owns what it gets, and
 * releases it with memory_free(). */
#ifndef MODEL_BASE_MEMORY_H
#define MODEL_BASE_MEMORY_H

#include <stddef.h>
#include <stdlib.h>

/* Defined by the program that links the layers, since only it may print and exit. */
_Noreturn void out_of_memory(void);

/* `count` zeroed items. */
void *memory_allocate(size_t count, size_t size) __attribute__((returns_nonnull));
void *memory_reallocate(void *items, size_t count, size_t size) __attribute__((returns_nonnull));
void *memory_duplicate(const void *items, size_t count, size_t size)
    __attribute__((returns_nonnull));

void memory_free(void *items);

/* Makes room for `needed` items by doubling; new items are not zeroed. */
void *memory_reserve(void *items, size_t *capacity, size_t needed, size_t size)
    __attribute__((returns_nonnull));

/* A typed array that grows: `ARRAY(int) a = {0}; ARRAY_PUSH(a, 1); memory_free(a.items);` */
#define ARRAY(Type)                                                                                \
    struct {                                                                                       \
        Type *items; /* NOLINT(bugprone-macro-parentheses) */                                      \
        size_t count, capacity;                                                                    \
    }
#define ARRAY_RESERVE(array, needed)                                                               \
    ((array).items =                                                                               \
         memory_reserve((array).items, &(array).capacity, (needed), sizeof *(array).items))
#define ARRAY_PUSH(array, ...)                                                                     \
    do {                                                                                           \
        if ((array).count >= (array).capacity || !(array).items)                                   \
            ARRAY_RESERVE(array, (array).count + 1);                                               \
        (array).items[(array).count] = (__VA_ARGS__);                                              \
        (array).count++;                                                                           \
    } while (0)

#define LENGTH(fixed_array) (sizeof(fixed_array) / sizeof *(fixed_array))

#endif
