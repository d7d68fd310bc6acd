/* What a zone graph holds, for the modules that read it. The graph owns all but the net and the
 * target. */
#ifndef ZONES_BUILD_CONTENTS_H
#define ZONES_BUILD_CONTENTS_H

#include "zones/build/closure.h"
#include "zones/build/composition.h"
#include "zones/build/partition.h"
#include "zones/build/summary.h"
#include "zones/reduce/reduction.h"

struct ZoneGraph {
    const Net *net;
    Target target;
    Arena unfolding; /* what the reduction borrows, if the net has variable arcs */
    Reduction reduction;
    /* What the cells and regions speak of: the net itself, or its reduced net. */
    const Net *built;
    Target built_target;
    /* If it has parts, the cells speak of its three places instead, and there are no routes. */
    Composition composition;
    Space space;
    LinearNet linear;
    Closure closure;
    /* The routes give the distance of every marking. Zones may be open even so, if the budget ended
     * while they were being cut. */
    bool closed;
    Zones zones;
    ZoneSummary summary;
};

#endif
