/* The zone graph of a net: a partition of its markings into zones of affine distance to the goal,
 * and the routes that the zones were cut from. Once built it is never changed, so threads may share
 * it. It borrows the net and the target. */
#ifndef ZONES_GRAPH_H
#define ZONES_GRAPH_H

#include "model/deadline.h"
#include "model/net.h"

/* The distance of a marking from which the goal is proved out of reach, and of no other. */
#define INFINITE_DISTANCE INT64_MAX

/* Where paths lead, and what they avoid. A marking in both sets is a goal marking. */
typedef struct {
    const Expr *goal, *taboo;
    bool counts_firings; /* each firing costs 1, whatever its order */
} Target;

typedef struct {
    double budget; /* work, in multiples of the default, which takes about a second */
    Deadline deadline;
} ZoneOptions;

typedef struct {
    size_t zones, live_zones, routes;
    uint64_t integer_programs; /* calls of GLPK */
    bool complete;             /* no zone is open */
    const char *why_open;      /* a phrase for the user, if one is; owned by the graph */
    /* The distance of the initial marking. The taboo set counts from the first firing on, so this
     * may be finite in a taboo marking. */
    int64_t order;
    bool order_exact; /* false if a search for it was cut short */
} ZoneSummary;

typedef struct ZoneGraph ZoneGraph;

/* Never fails: what cannot be settled within the budget or by the deadline is left open. */
ZoneGraph *zone_graph_build(const Net *net, Target target, ZoneOptions options);
void zone_graph_free(ZoneGraph *graph);
ZoneSummary zone_graph_summary(const ZoneGraph *graph);

#endif
