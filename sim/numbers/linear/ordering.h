/* The order in which a block's states are eliminated, and the elimination in that order. An
 * Ordering owns its array, and the rest is borrowed. */
#ifndef SIM_NUMBERS_LINEAR_ORDERING_H
#define SIM_NUMBERS_LINEAR_ORDERING_H

#include "sim/numbers/linear/block.h"
#include "sim/numbers/linear/elimination.h"

typedef struct {
    uint32_t
        *ranks; /* of each member, with the last eliminated first; NULL if they are as they stand */
    Allowance needs;
    double band; /* the mean width, in the order of the block */
} Ordering;

/* As they stand, judged by the width of the band. */
Ordering ordering_by_band(const StateBlock *block);

/* Replaces it by an approximate minimum degree order (Amestoy, Davis and Duff 1996), if that leaves
 * less work. Returns the work that this took. */
double ordering_improve(const StateBlock *block, Ordering *ordering);

/* What ordering_improve() takes, roughly. */
Allowance ordering_improvement_needs(const StateBlock *block, const Ordering *ordering);

/* Replaces the block's b in `vector` by x. False, and no change, past the allowance. */
bool ordering_eliminate(const StateBlock *block, const Ordering *ordering, Allowance allowance,
                        Wide *vector);

#endif
