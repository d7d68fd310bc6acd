/* A smaller net that has the same distances: without what cannot matter, and with interchangeable
 * parts counted, level by level where parts hold classes of their own. A Reduction owns its arena
 * and its list, and borrows the net. */
#ifndef ZONES_REDUCE_REDUCTION_H
#define ZONES_REDUCE_REDUCTION_H

#include "model/net/target.h"
#include "model/reduce/subnet.h"
#include "zones/reduce/level.h"

/* Zeroed, it leaves a net as it is. */
typedef struct {
    Arena arena;
    ARRAY(ReductionLevel) levels; /* the finest first */
    uint32_t left_out;            /* transitions */
    uint32_t largest_class;
    bool has_derived_places; /* a count is not linear in the places */
} Reduction;

/* It spends the deadline's work, which must be counted. A net with variable arcs is reduced only if
 * it has been `unfolded`, which is then borrowed. */
Reduction reduction_find(const Net *net, const Subnet *unfolded, Target target, Deadline deadline);
void reduction_free(Reduction *reduction);

static inline const ReductionLevel *reduction_top(const Reduction *reduction) {
    return reduction->levels.count ? &reduction->levels.items[reduction->levels.count - 1] : NULL;
}

/* Sets the places of `marking` that the reduction keeps, so that it is reduced to `reduced`. */
void reduction_expand(const Reduction *reduction, const Tokens *reduced, Tokens *marking);

#endif
