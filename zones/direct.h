/* Builds the routes and zones of one net, as it is or reduced. The caller owns the graph, which has
 * no order yet. */
#ifndef ZONES_DIRECT_H
#define ZONES_DIRECT_H

#include "zones/build/contents.h"

/* `reduction` may be NULL. The graph borrows its reduced net, but does not hold it. */
ZoneGraph *graph_build_directly(const Net *net, Target target, const Reduction *reduction,
                                ZoneOptions options);

/* A graph with no zones, whose cells will speak of so many places. */
ZoneGraph *graph_begin(const Net *net, Target target, uint32_t places, ZoneOptions options);

/* Fills in the summary's counts. */
void graph_count_zones(ZoneGraph *graph);

#endif
