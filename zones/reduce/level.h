/* One step from a net to a smaller one with the same distances. A ReductionLevel lives in the arena
 * of its Reduction, and borrows the finer net. */
#ifndef ZONES_REDUCE_LEVEL_H
#define ZONES_REDUCE_LEVEL_H

#include "model/reduce/subnet.h"
#include "zones/reduce/classes.h"

/* A place that is left out has this position, and no class. */
#define NO_POSITION UINT32_MAX

/* Transitions of the original net, any of which a transition stands for. */
typedef struct {
    const uint32_t *items;
    uint32_t count;
} Members;

typedef struct {
    const Net *fine;
    const Net *net;         /* its goal and taboo set are those of the target */
    Census census;          /* what becomes of each place of the finer net */
    const Members *members; /* for each transition */
} ReductionLevel;

#endif
