/* Heap allocation that never returns NULL, and arrays that grow. The caller owns what it gets, and
 * releases it with memory_free(), never with free(). A block from another library, such as that of
 * open_memstream() or json_dumps(), never goes to memory_free(). All is held by the current context
 * (context.h), which releases it if memory ends. */
#ifndef MODEL_BASE_MEMORY_H
#define MODEL_BASE_MEMORY_H

#include <stddef.h>
#include <stdlib.h>

/* Abandons the work under way, so that context_call() returns false. */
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

/* Has the context release an object of another library if memory ends. `object` comes straight from
 * the function that makes it: NULL counts as the end of memory. `release` calls nothing of this
 * header. It may run in another thread, when the caller's frame is gone but its blocks are live. */
typedef struct Adoption Adoption;
Adoption *memory_adopt(void *object, void (*release)(void *object))
    __attribute__((returns_nonnull));

/* Releases the object now. `adoption` may be NULL. */
void memory_release_adopted(Adoption *adoption);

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
