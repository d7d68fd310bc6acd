/* Aggregates: markings that have the same tokens in each class of places, and are as far from the
 * goal. The first marking that is met stands for its aggregate, and its firings are the edges.
 * Where the parts of a class are alike, that is an exact lumping; else it is an approximation. */
#ifndef SIM_GUIDE_AGGREGATION_AGGREGATES_H
#define SIM_GUIDE_AGGREGATION_AGGREGATES_H

#include "model/net/markings.h"
#include "sim/sample/levels/stratum.h"

#define NO_AGGREGATE NO_MARKING
#define NO_QUEUE UINT32_MAX

/* The firings of one slot. */
typedef struct {
    uint32_t slot, target;
    uint32_t queue; /* of its clocks, or NO_QUEUE */
    double rate;    /* or weight; for clocks, their number */
    double impulse;
} AggregateEdge;

typedef struct {
    uint32_t first_edge, edge_count;
    uint32_t running; /* a bit for each lone clock that runs */
    double worth;     /* of unit time in it */
    bool explored;    /* else it was too unlikely, and a firing that leads there counts as none */
    bool vanishing, in_goal;
    bool ends; /* a firing that leads here ends a run, with no worth */
} Aggregate;

enum { MOST_LONE_CLOCKS = 5 };

/* It owns all that it points to but the problem and the aim, and must stay where it is. */
typedef struct {
    Stratum stratum; /* for its classes and its program */
    MarkingSet keys;
    ARRAY(Aggregate) items; /* the first holds the start */
    ARRAY(AggregateEdge) edges;
    Lifetime *lifetimes; /* of each queue, as first met */
    /* The first few queues that have one clock only, whose age can then be followed. */
    uint32_t lone_queues[MOST_LONE_CLOCKS], lone_count;
} Aggregates;

/* Refuses past `most` aggregates. `ratio` is as for classes_find(). Call aggregates_free() either
 * way. */
bool aggregates_find(Aggregates *aggregates, const Problem *problem, const Aim *aim, double ratio,
                     size_t most, Error *error);
void aggregates_free(Aggregates *aggregates);

/* NO_AGGREGATE unless it has been explored. */
uint32_t aggregates_look_up(const Aggregates *aggregates, const NetState *state);

#endif
