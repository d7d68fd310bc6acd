#include "model/net/markings.h"

#include "model/base/memory.h"

#include <string.h>

enum { FIRST_SLOTS = 64 };

MarkingSet markings_new(uint32_t width) {
    return (MarkingSet){.width = width,
                        .slots = memory_allocate(FIRST_SLOTS, sizeof(uint64_t)),
                        .slot_count = FIRST_SLOTS};
}

void markings_free(MarkingSet *set) {
    memory_free(set->tokens);
    memory_free(set->slots);
    *set = (MarkingSet){0};
}

void markings_clear(MarkingSet *set) {
    /* One large use must not make every small one after it slow to clear. */
    if (set->slot_count > FIRST_SLOTS && set->count < set->slot_count / 16) {
        set->slot_count /= 2;
        set->slots = memory_reallocate(set->slots, set->slot_count, sizeof *set->slots);
    }
    memset(set->slots, 0, set->slot_count * sizeof *set->slots);
    set->count = 0;
}

static uint32_t hash(const Tokens *marking, uint32_t width) {
    uint64_t mixed = 0;
    for (uint32_t p = 0; p < width; p += 2) {
        uint64_t pair = (uint32_t)marking[p];
        if (p + 1 < width)
            pair |= (uint64_t)(uint32_t)marking[p + 1] << 32;
        mixed = (mixed ^ pair) * 0x9E3779B97F4A7C15U;
        mixed ^= mixed >> 29;
    }
    return (uint32_t)((mixed * 0xBF58476D1CE4E5B9U) >> 32);
}

/* Most are short, and a call of memcmp() would cost more than the comparison. */
static inline bool are_equal(const Tokens *a, const Tokens *b, uint32_t width) {
    if (width > 12)
        return memcmp(a, b, width * sizeof *a) == 0;
    Tokens differences = 0;
    for (uint32_t p = 0; p < width; p++)
        differences |= a[p] ^ b[p];
    return !differences;
}

/* The slot that holds `marking`, or the free one where it belongs. */
static size_t probe(const MarkingSet *set, const Tokens *marking, uint32_t code) {
    size_t mask = set->slot_count - 1;
    for (size_t at = code & mask;; at = (at + 1) & mask) {
        uint64_t slot = set->slots[at];
        if (!slot || (slot >> 32 == code &&
                      are_equal(markings_get(set, (uint32_t)slot - 1), marking, set->width)))
            return at;
    }
}

static void double_slots(MarkingSet *set) {
    size_t mask = 2 * set->slot_count - 1;
    uint64_t *slots = memory_allocate(mask + 1, sizeof *slots);
    for (size_t i = 0; i < set->slot_count; i++) {
        if (!set->slots[i])
            continue;
        size_t at = (set->slots[i] >> 32) & mask;
        while (slots[at])
            at = (at + 1) & mask;
        slots[at] = set->slots[i];
    }
    memory_free(set->slots);
    set->slots = slots;
    set->slot_count = mask + 1;
}

uint32_t markings_add(MarkingSet *set, const Tokens *marking) {
    uint32_t code = hash(marking, set->width);
    size_t at = probe(set, marking, code);
    if (set->slots[at])
        return (uint32_t)set->slots[at] - 1;
    if (set->count >= NO_MARKING / 2)
        out_of_memory();
    size_t used = (size_t)set->count * set->width;
    set->tokens = memory_reserve(set->tokens, &set->capacity, used + set->width, sizeof *marking);
    memcpy(set->tokens + used, marking, set->width * sizeof *marking);
    set->slots[at] = (uint64_t)code << 32 | ++set->count;
    if (set->count > set->slot_count / 2)
        double_slots(set);
    return set->count - 1;
}

uint32_t markings_find(const MarkingSet *set, const Tokens *marking) {
    return (uint32_t)set->slots[probe(set, marking, hash(marking, set->width))] - 1;
}

void markings_prefetch(const MarkingSet *set, const Tokens *marking) {
    __builtin_prefetch(&set->slots[hash(marking, set->width) & (set->slot_count - 1)]);
}

size_t markings_bytes(const MarkingSet *set) {
    return set->count * (set->width * sizeof(Tokens) + 3 * sizeof *set->slots);
}
