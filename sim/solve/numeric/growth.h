/* Ways to grow a core. Each stops when the core is full or has no nodes outside, and at the
 * deadline. All pointers are borrowed. */
#ifndef SIM_SOLVE_NUMERIC_GROWTH_H
#define SIM_SOLVE_NUMERIC_GROWTH_H

#include "sim/solve/numeric/core.h"

/* An approximation of the probability of the goal from a marking. Zeroed, there is none. */
typedef struct {
    bool (*value)(void *context, const Tokens *marking, Wide *value, Error *error);
    void *context; /* borrowed */
} ValueSource;

/* Best first, until its growth has had `work`. It goes by mass, which closes the bounds; with
 * `values`, mostly by mass times value approximation, a node's estimated contribution to the
 * answer. */
bool core_grow(Core *core, double work, ValueSource values, Error *error);

/* Gives every exit its value approximation, unless the deadline passes. */
bool core_approximate_exits(Core *core, ValueSource values, Error *error);

#endif
