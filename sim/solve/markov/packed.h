/* A set of markings in which each place takes only the bits that it has needed so far. They are
 * numbered from 0 in the order in which they came. PackedMarkings own their arrays. */
#ifndef SIM_SOLVE_MARKOV_PACKED_H
#define SIM_SOLVE_MARKOV_PACKED_H

#include "model/net/markings.h"
#include "model/net/net.h"

typedef struct {
    uint32_t word, shift;
    uint32_t most; /* all its bits set */
} BitField;

typedef struct {
    uint32_t width; /* places */
    BitField *fields;
    MarkingSet keys;  /* of words */
    Tokens *key;      /* room for one */
    uint32_t layouts; /* how often the keys have changed */
} PackedMarkings;

PackedMarkings packed_new(uint32_t width);
void packed_free(PackedMarkings *packed);

/* As markings_add() and markings_find(). The first may change every key. */
uint32_t packed_add(PackedMarkings *packed, const Tokens *marking);
uint32_t packed_find(PackedMarkings *packed, const Tokens *marking);

void packed_get(const PackedMarkings *packed, uint32_t number, Tokens *marking);

/* The numbers of the markings, with those from `first` on in the order of their tokens. A firing
 * then takes neighbours to neighbours. The caller frees them. */
uint32_t *packed_in_order(const PackedMarkings *packed, uint32_t first);

/* Sets the key of what marking number `number`, which is `marking`, becomes by this effect. False
 * if that is certain to be new. */
static inline bool packed_key_after(const PackedMarkings *packed, uint32_t number,
                                    const Tokens *marking, Arcs effect, Tokens *key) {
    for (uint32_t w = 0; w < packed->keys.width; w++)
        key[w] = markings_get(&packed->keys, number)[w];
    for (const Arc *arc = effect.items; arc < effect.items + effect.count; arc++) {
        BitField field = packed->fields[arc->place];
        if ((uint32_t)marking[arc->place] + (uint32_t)arc->tokens > field.most)
            return false;
        key[field.word] =
            (Tokens)((uint32_t)key[field.word] + ((uint32_t)arc->tokens << field.shift));
    }
    return true;
}

#endif
