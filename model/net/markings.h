/* A set of markings that numbers them from 0 in the order in which they came.
 *
 * This is a flat table, not uthash, because it holds millions of keys: a uthash handle alone takes
 * 56 bytes, where a marking here takes its tokens and 16 more. */
#ifndef MODEL_NET_MARKINGS_H
#define MODEL_NET_MARKINGS_H

#include "model/net/expr.h"

#define NO_MARKING UINT32_MAX

typedef struct {
    uint32_t width; /* Tokens in a marking */
    uint32_t count;
    Tokens *tokens;
    size_t capacity;
    uint64_t *slots; /* 32 bits of the hash, then the number plus 1; 0 if free */
    size_t slot_count;
} MarkingSet;

MarkingSet markings_new(uint32_t width);
void markings_free(MarkingSet *set);

/* Forgets the markings, and keeps the memory. */
void markings_clear(MarkingSet *set);

/* The number of `marking`, which is `count` - 1 afterwards if it is new. It is copied, and must not
 * point into the set. */
uint32_t markings_add(MarkingSet *set, const Tokens *marking);

/* Its number, or NO_MARKING. */
uint32_t markings_find(const MarkingSet *set, const Tokens *marking);

/* Starts to load what a look-up of `marking` will need. */
void markings_prefetch(const MarkingSet *set, const Tokens *marking);

/* Borrowed until the next addition. */
static inline const Tokens *markings_get(const MarkingSet *set, uint32_t number) {
    return set->tokens + (size_t)number * set->width;
}

/* What the markings now in the set take. */
size_t markings_bytes(const MarkingSet *set);

#endif
