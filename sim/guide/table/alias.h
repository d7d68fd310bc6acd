/* The alias method of Walker (1977), built as in Vose (1991): one random number and one look-up
 * draw from any finite distribution. A table has 2^bits slots, each of which chooses between two
 * outcomes. An Alias owns its arrays. */
#ifndef SIM_GUIDE_TABLE_ALIAS_H
#define SIM_GUIDE_TABLE_ALIAS_H

#include "model/base/memory.h"

#include <stdint.h>

typedef struct {
    uint64_t threshold; /* outcome[0] is taken below it */
    uint32_t outcome[2];
} AliasSlot;

/* Zeroed, it is ready for use. It keeps its memory from one table to the next. */
typedef struct {
    unsigned bits;
    ARRAY(AliasSlot) slots;
    ARRAY(double) excess;
    ARRAY(uint32_t) waiting;
} Alias;

/* The probabilities add up to 1. An outcome of probability 0 stands nowhere in the table. */
void alias_build(Alias *alias, const double *probabilities, uint32_t count);
void alias_release(Alias *alias);

/* The top bits of a random number pick the slot, and the others the side. */
static inline uint64_t alias_slot(uint64_t random, unsigned bits) {
    return random >> 1 >> (63 - bits);
}

static inline unsigned alias_side(uint64_t random, unsigned bits, uint64_t threshold) {
    return random << bits >= threshold;
}

#endif
