/* A binary heap of numbered items, least key first. Zeroed, it is empty; release `items` with
 * memory_free(). */
#ifndef MODEL_BASE_HEAP_H
#define MODEL_BASE_HEAP_H

#include "model/base/memory.h"

#include <stdint.h>

typedef struct {
    double key, tie; /* `tie` decides between equal keys */
    uint32_t item;
} HeapEntry;

typedef ARRAY(HeapEntry) Heap;

void heap_push(Heap *heap, HeapEntry entry);

/* The heap must not be empty. */
HeapEntry heap_pop(Heap *heap);

#endif
