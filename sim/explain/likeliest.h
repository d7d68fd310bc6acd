/* The routes from the initial marking that are likeliest to be followed exactly. The caller owns
 * the list, which borrows nothing. */
#ifndef SIM_EXPLAIN_LIKELIEST_H
#define SIM_EXPLAIN_LIKELIEST_H

#include "model/base/memory.h"
#include "model/base/wide.h"
#include "zones/query/search.h"

typedef struct {
    Itinerary itinerary;
    Wide probability;
} LikelyRoute;

/* Owns the legs through the arena. */
typedef struct {
    Arena arena;
    ARRAY(LikelyRoute) items; /* the likeliest first */
    Wide total;
} LikelyRoutes;

/* `graph` is for the net's own goal and taboo set. With a finite `horizon`, a probability is
 * roughly that of following the route by then. Routes that meet a fault of the net are left out. */
LikelyRoutes likeliest_routes(const Net *net, const ZoneGraph *graph, double horizon,
                              Deadline deadline);
void likely_routes_free(LikelyRoutes *routes);

#endif
