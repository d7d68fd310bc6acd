#include "sim/solve/markov/packed.h"

#include "model/base/memory.h"

#include <string.h>

enum { WORD_BITS = 32 };

/* Gives each field its place, by its size, and the set its empty table. */
static void lay_out(PackedMarkings *packed) {
    uint32_t word = 0, used = 0;
    for (BitField *field = packed->fields; field < packed->fields + packed->width; field++) {
        uint32_t bits = (uint32_t)__builtin_popcount(field->most);
        if (used + bits > WORD_BITS) {
            word++;
            used = 0;
        }
        *field = (BitField){word, used, field->most};
        used += bits;
    }
    packed->keys = markings_new(word + 1);
    packed->key = memory_allocate(word + 1, sizeof(Tokens));
}

PackedMarkings packed_new(uint32_t width) {
    PackedMarkings packed = {width, .fields = memory_allocate(width, sizeof(BitField))};
    for (uint32_t p = 0; p < width; p++)
        packed.fields[p].most = 1;
    lay_out(&packed);
    return packed;
}

void packed_free(PackedMarkings *packed) {
    markings_free(&packed->keys);
    memory_free(packed->fields);
    memory_free(packed->key);
}

/* False if it does not fit. */
static bool pack(PackedMarkings *packed, const Tokens *marking) {
    uint32_t excess = 0, word = 0, bits = 0;
    for (uint32_t p = 0; p < packed->width; p++) {
        BitField field = packed->fields[p];
        bits = (field.word == word ? bits : 0) | (uint32_t)marking[p] << field.shift;
        packed->key[word = field.word] = (Tokens)bits;
        excess |= (uint32_t)marking[p] & ~field.most;
    }
    return !excess;
}

void packed_get(const PackedMarkings *packed, uint32_t number, Tokens *marking) {
    const Tokens *key = markings_get(&packed->keys, number);
    for (uint32_t p = 0; p < packed->width; p++)
        marking[p] = (Tokens)((uint32_t)key[packed->fields[p].word] >> packed->fields[p].shift &
                              packed->fields[p].most);
}

/* A place that has outgrown its bits gets twice as many, and so does each that had as many as it,
 * beyond one, since alike places grow together. */
static void widen(PackedMarkings *packed, const Tokens *marking) {
    PackedMarkings wider = {packed->width,
                            memory_duplicate(packed->fields, packed->width, sizeof(BitField)),
                            .layouts = packed->layouts + 1};
    uint64_t outgrown = 0;
    for (uint32_t p = 0; p < packed->width; p++)
        if ((uint32_t)marking[p] > packed->fields[p].most)
            outgrown |= packed->fields[p].most + UINT64_C(1);
    for (uint32_t p = 0; p < packed->width; p++) {
        uint32_t *most = &wider.fields[p].most;
        for (bool along = *most > 1 && (*most + UINT64_C(1)) & outgrown;
             along || (uint32_t)marking[p] > *most; along = false)
            *most = *most >= UINT16_MAX ? INT32_MAX : (*most + 2) * *most;
    }
    lay_out(&wider);
    Tokens *known = memory_allocate(packed->width, sizeof *known);
    for (uint32_t number = 0; number < packed->keys.count; number++) {
        packed_get(packed, number, known);
        pack(&wider, known);
        markings_add(&wider.keys, wider.key);
    }
    memory_free(known);
    packed_free(packed);
    *packed = wider;
}

uint32_t packed_add(PackedMarkings *packed, const Tokens *marking) {
    while (!pack(packed, marking))
        widen(packed, marking);
    return markings_add(&packed->keys, packed->key);
}

uint32_t packed_find(PackedMarkings *packed, const Tokens *marking) {
    return pack(packed, marking) ? markings_find(&packed->keys, packed->key) : NO_MARKING;
}

static uint32_t byte_of(const PackedMarkings *packed, uint32_t number, uint32_t byte) {
    return (uint32_t)markings_get(&packed->keys, number)[byte / 4] >> (8 * (byte % 4)) & 255;
}

/* By radix sort. */
uint32_t *packed_in_order(const PackedMarkings *packed, uint32_t first) {
    uint32_t count = (uint32_t)packed->keys.count, *order = memory_allocate(count, sizeof *order),
             *next = memory_allocate(count, sizeof *next);
    for (uint32_t i = 0; i < count; i++)
        order[i] = next[i] = i;
    for (uint32_t byte = 0; byte < 4 * packed->keys.width; byte++) {
        uint32_t starts[257] = {first}, *emptied = order;
        for (uint32_t i = first; i < count; i++)
            starts[byte_of(packed, i, byte) + 1]++;
        for (uint32_t value = 0; value < 256; value++)
            starts[value + 1] += starts[value];
        for (uint32_t i = first; i < count; i++)
            next[starts[byte_of(packed, order[i], byte)]++] = order[i];
        order = next;
        next = emptied;
    }
    memory_free(next);
    return order;
}
