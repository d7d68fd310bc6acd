/* A binary heap of numbered items, least key first. Zeroed, it is empty; release `items` with
 * free(). */
#ifndef MODEL_HEAP_H
#define MODEL_HEAP_H

#include "model/memory.h"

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
