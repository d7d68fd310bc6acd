/* The net in linear terms: its goal, its taboo set, and where each transition fires at what cost.
 * No later stage looks at an expression. All of it is owned by the space's kept arena. */
#ifndef ZONES_TRANSLATE_REGIONS_H
#define ZONES_TRANSLATE_REGIONS_H

#include "model/base/deadline.h"
#include "model/net/net.h"
#include "model/net/target.h"
#include "zones/translate/invariants.h"

/* From any marking of `cell`, `transitions` can fire in turn, none from a taboo marking, at no more
 * than `cost` in all. */
typedef struct {
    const uint32_t *transitions;
    uint32_t length;
    Vector effect;
    Vector free_effect; /* its part on the free places, the only ones that occur in cells */
    Cell cell;
    int64_t cost;
} Region;

/* Cells may overlap. Those here, and those of routes and zones, are to be read within `domain`:
 * they leave out its equations and its bounds on single places. */
typedef struct {
    Cell domain; /* the markings that the zones partition */
    Cell frame;  /* the constraints of it that cells do state */
    Cells goal, taboo;
    bool target_known; /* `goal` and `taboo` are right */
    /* Every firing lies in a region of exactly its cost, unless `obstacle` is set or the work was
     * stopped. Those of one transition are adjacent. */
    const Region *regions;
    size_t region_count;
    const char *obstacle; /* a phrase for the user on what is not linear, or NULL */
    bool end_matters; /* somewhere the mission's end has a lower order than all that is enabled */
} LinearNet;

LinearNet linear_net_build(Oracle *oracle, const Net *net, Target target, const Domain *domain);

#endif
