/* The distance of a net of independent parts, from the zone graphs of those. Where the goal needs k
 * of n parts to fail, it is the sum of the k least of their distances; k is 1 for an `or`, and n
 * for an `and`. A Composition owns its arena, its list and the parts' graphs. */
#ifndef ZONES_BUILD_COMPOSITION_H
#define ZONES_BUILD_COMPOSITION_H

#include "model/reduce/subnet.h"
#include "zones/build/summary.h"

/* What the cells of a composed graph speak of. An infinite distance stands as MAX_TOKENS. */
enum { COMPOSED_IN_GOAL, COMPOSED_IN_TABOO, COMPOSED_DISTANCE, COMPOSED_PLACES };

typedef struct DistanceGate {
    uint32_t part;         /* of a leaf */
    uint32_t least, count; /* k and n; 0 for a leaf */
    const struct DistanceGate *inputs;
} DistanceGate;

/* If the taboo set is one marking, each part has its share of that for a taboo set: its home. Its
 * distance there is that of a run which leaves by `first_firing`. */
typedef struct {
    const Subnet *subnet;
    ZoneGraph *graph;
    int64_t home_distance;
    uint32_t first_firing;
} ComposedPart;

typedef struct {
    Arena arena;
    DistanceGate root;
    ARRAY(ComposedPart) parts; /* the last may stand under no gate */
} Composition;

#endif
