#include "model/base/arena.h"

#include "model/base/memory.h"

#include <stdalign.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

enum { SMALLEST_CHUNK = 1 << 12, LARGEST_CHUNK = 1 << 20 };

struct ArenaChunk {
    ArenaChunk *older;
    size_t used, capacity;
    alignas(max_align_t) unsigned char bytes[];
};

static void add_chunk(Arena *arena, size_t needed) {
    size_t capacity = arena->bytes < SMALLEST_CHUNK ? SMALLEST_CHUNK : arena->bytes;
    if (capacity > LARGEST_CHUNK)
        capacity = LARGEST_CHUNK;
    if (capacity < needed)
        capacity = needed;
    ArenaChunk *chunk = memory_allocate(1, sizeof *chunk + capacity);
    chunk->older = arena->newest;
    chunk->capacity = capacity;
    arena->newest = chunk;
    arena->bytes += capacity;
}

void *arena_allocate(Arena *arena, size_t count, size_t size) {
    size_t bytes = 0;
    if (__builtin_mul_overflow(count, size, &bytes) || bytes > SIZE_MAX / 2)
        out_of_memory();
    bytes = (bytes + alignof(max_align_t) - 1) & ~(alignof(max_align_t) - 1);
    if (!arena->newest || arena->newest->capacity - arena->newest->used < bytes)
        add_chunk(arena, bytes);
    void *items = arena->newest->bytes + arena->newest->used;
    arena->newest->used += bytes;
    return items;
}

void *arena_copy(Arena *arena, const void *items, size_t count, size_t size) {
    void *copy = arena_allocate(arena, count, size);
    if (count)
        memcpy(copy, items, count * size);
    return copy;
}

char *arena_format(Arena *arena, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    size_t size = length < 0 ? 1 : (size_t)length + 1;
    char *text = arena_allocate(arena, size, 1);
    va_start(arguments, format);
    vsnprintf(text, size, format, arguments);
    va_end(arguments);
    return text;
}

void arena_release(Arena *arena) {
    while (arena->newest) {
        ArenaChunk *older = arena->newest->older;
        memory_free(arena->newest);
        arena->newest = older;
    }
    arena->bytes = 0;
}
