/* One communicating class of a linear system, and the whole of what its solvers are told. All
 * pointers are borrowed. */
#ifndef SIM_NUMBERS_LINEAR_BLOCK_H
#define SIM_NUMBERS_LINEAR_BLOCK_H

#include "sim/numbers/linear/matrix.h"
#include "sim/numbers/linear/sparse.h"

#define OUTSIDE_BLOCK UINT32_MAX

typedef struct {
    const Sparse *rates;
    Direction direction;
    const uint32_t *members;
    uint32_t count;
    const uint32_t *positions; /* of each state among the members, or OUTSIDE_BLOCK */
    size_t entries;            /* in the members' rows */
} StateBlock;

#endif
