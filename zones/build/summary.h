/* A zone graph as its users see it: an opaque type, and its figures. The graph owns the one
 * string. */
#ifndef ZONES_BUILD_SUMMARY_H
#define ZONES_BUILD_SUMMARY_H

#include "model/base/deadline.h"
#include "model/net/net.h"
#include "model/net/target.h"

typedef struct {
    double budget; /* work, in multiples of the default, which takes about a second */
    Deadline deadline;
    size_t most_bytes; /* whatever the budget; 0 for no such limit */
} ZoneOptions;

typedef struct {
    size_t zones, live_zones, routes;
    uint64_t integer_programs; /* calls of GLPK */
    double budget_spent;
    /* The parts that are counted in the largest class, the parts whose zones are composed, and the
     * transitions that are left out. */
    uint32_t counted_parts, composed_parts, left_out;
    bool complete;        /* no zone is open */
    const char *why_open; /* a phrase for the user, if one is; owned by the graph */
    /* The distance of the initial marking. The taboo set counts from the first firing on, so this
     * may be finite in a taboo marking. */
    int64_t order;
    bool order_exact; /* false if a search for it was cut short */
} ZoneSummary;

/* Whether it is complete, and has routes of its own for each part of the net. */
static inline bool zone_summary_is_direct(ZoneSummary summary) {
    return summary.complete && !summary.counted_parts && !summary.composed_parts;
}

typedef struct ZoneGraph ZoneGraph;

#endif
