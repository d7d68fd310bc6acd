/* A net whose arcs depend on the marking, as one with a transition for each value of its weights.
 */
#ifndef ZONES_UNFOLDING_H
#define ZONES_UNFOLDING_H

#include "model/analysis/envelope.h"
#include "model/reduce/subnet.h"

/* It has the same places, and can reach the same markings. It lives in `arena`, and borrows from
 * the net. NULL unless the weights are proved to take few values. */
const Subnet *unfolding_of(const Net *net, Arena *arena);

/* From 0 to the most tokens that each place is proved to hold. The caller frees them. */
TokenRange *unfolding_ranges(const Net *net);

#endif
