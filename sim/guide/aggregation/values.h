/* The value of each state of the aggregated chain: what the measure gains from there on. A state is
 * an aggregate, with a band for each lone clock that runs, and for the downtime if that counts. Up
 * to a horizon, values are found backwards for each band of time, by the implicit Euler method. */
#ifndef SIM_GUIDE_AGGREGATION_VALUES_H
#define SIM_GUIDE_AGGREGATION_VALUES_H

#include "sim/guide/aggregation/ages.h"
#include "sim/guide/aggregation/aggregates.h"

typedef struct {
    uint32_t clocks[MOST_LONE_CLOCKS]; /* 0 for one that is off */
    uint32_t downtime;
} Bands;

/* It borrows the aggregates, and owns its arena. */
typedef struct {
    const Aggregates *aggregates;
    Arena arena;
    unsigned traits;   /* of the measure, without the horizon if runs are excursions */
    Ages *ages;        /* of each queue */
    uint32_t *lone_of; /* each queue: its number among the lone clocks, or MOST_LONE_CLOCKS */
    Ages downtime;
    double reward;          /* the factor of what is earned */
    uint32_t *first_states; /* of each aggregate */
    uint32_t state_count, period_count;
    double *period_ends;
    double *table; /* by period, then by state */
} Values;

/* With no `horizon`, a run lasts until an aggregate ends it. Refuses where solving takes too much.
 * Call values_free() either way. */
bool values_solve(Values *values, const Aggregates *aggregates, const Problem *problem,
                  double horizon, Error *error);
void values_free(Values *values);

/* The state of an aggregate, in which only the lone clocks in `kept` are not new. */
static inline uint32_t values_state(const Values *values, uint32_t aggregate, const Bands *bands,
                                    uint32_t kept) {
    const Aggregates *aggregates = values->aggregates;
    uint32_t state = 0;
    for (uint32_t running = aggregates->items.items[aggregate].running; running;
         running &= running - 1) {
        unsigned clock = (unsigned)__builtin_ctz(running);
        state = state * values->ages[aggregates->lone_queues[clock]].count +
                (kept >> clock & 1 ? bands->clocks[clock] : 0);
    }
    return values->first_states[aggregate] + state * values->downtime.count + bands->downtime;
}

static inline uint32_t values_state_after(const Values *values, const AggregateEdge *edge,
                                          const Bands *bands) {
    return values_state(values, edge->target, bands,
                        edge->queue == NO_QUEUE ? ~0U : ~(1U << values->lone_of[edge->queue]));
}

static inline double values_edge_rate(const Values *values, const AggregateEdge *edge,
                                      const Bands *bands) {
    if (edge->queue == NO_QUEUE)
        return edge->rate;
    uint32_t clock = values->lone_of[edge->queue];
    return edge->rate *
           values->ages[edge->queue].hazards[clock < MOST_LONE_CLOCKS ? bands->clocks[clock] : 0];
}

#endif
