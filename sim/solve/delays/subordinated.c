#include "sim/solve/delays/subordinated.h"

#include "sim/solve/markov/uniformisation.h"

#include <float.h>

static void add_row(Sparse *rates, const Ctmc *ctmc, uint32_t state, const uint32_t *local,
                    uint32_t way_out) {
    double leaves = ctmc->clocks.renewals.leaving.items[state];
    sparse_begin_row(rates);
    for (const SparseEntry *entry = sparse_row(&ctmc->rates, state);
         entry < sparse_row_end(&ctmc->rates, state); entry++)
        if (entry->column < SINKS)
            leaves += sparse_value(&ctmc->rates, entry);
        else
            sparse_add(rates, local[entry->column], sparse_value(&ctmc->rates, entry));
    if (leaves > 0)
        sparse_add(rates, way_out, leaves);
}

/* Returns its work. */
static double add_events(Subordinated *chain, FixedDelay node) {
    double mean = chain->propagator.rate * node.time, weight = exp(-mean);
    size_t count = 0;
    for (; (double)count <= mean || weight * node.weight >= LEAST_MASS; count++) {
        if (count == chain->events.count)
            ARRAY_PUSH(chain->events, 0);
        chain->events.items[count] += weight * node.weight;
        weight *= mean / (double)(count + 1);
    }
    return 30 + 5 * (double)count;
}

static bool merge_near_nodes(Subordinated *chain, Effort *effort) {
    const Mixture *delay = chain->delay;
    double rate = chain->propagator.rate, work = 0;
    while (delay->count > 1 && rate > 0 && chain->near_count < delay->count &&
           rate * delay->items[chain->near_count].time <= SERIES_MOST_EVENTS)
        work += add_events(chain, delay->items[chain->near_count++]);
    return effort_spend(effort, work);
}

bool subordinated_begin(Subordinated *chain, const Ctmc *ctmc, const uint32_t *members,
                        uint32_t count, const uint32_t *local, const Mixture *delay,
                        Effort *effort) {
    size_t size = (size_t)count + 1;
    double *vectors = memory_allocate(4 * size, sizeof *vectors);
    *chain = (Subordinated){.delay = delay,
                            .ends = vectors,
                            .times = vectors + size,
                            .now = vectors + 2 * size,
                            .elapsed = vectors + 3 * size};
    for (uint32_t i = 0; i < count; i++)
        add_row(&chain->rates, ctmc, members[i], local, count);
    sparse_begin_row(&chain->rates);
    chain->propagator =
        propagator_new(&chain->rates, delay->items[delay->count - 1].time, true, effort);
    return merge_near_nodes(chain, effort);
}

void subordinated_free(Subordinated *chain) {
    propagator_free(&chain->propagator);
    sparse_free(&chain->rates);
    memory_free(chain->events.items);
    memory_free(chain->ends);
}

static bool follow_near_nodes(Subordinated *chain, uint32_t start) {
    if (!chain->near_count)
        return true;
    chain->ends[start] = 1;
    return propagator_mix(&chain->propagator, chain->ends,
                          chain->delay->items[chain->near_count - 1].time, chain->events.items,
                          chain->events.count, chain->times);
}

static bool follow_far_nodes(Subordinated *chain, uint32_t start) {
    const Mixture *delay = chain->delay;
    uint32_t size = chain->rates.size;
    double time = 0;
    memset(chain->now, 0, 2 * (size_t)size * sizeof(double));
    chain->now[start] = 1;
    for (const FixedDelay *node = delay->items + chain->near_count;
         node < delay->items + delay->count; time = node++->time) {
        if (!propagator_advance(&chain->propagator, chain->now, node->time - time, chain->elapsed))
            return false;
        for (uint32_t i = 0; i + 1 < size; i++) {
            chain->ends[i] += node->weight * chain->now[i];
            chain->times[i] += node->weight * chain->elapsed[i];
        }
    }
    return effort_spend(chain->propagator.effort,
                        (double)(delay->count - chain->near_count) * (10 + 3.0 * size));
}

double subordinated_follow(Subordinated *chain, uint32_t start) {
    memset(chain->ends, 0, 2 * (size_t)chain->rates.size * sizeof(double));
    chain->propagator.error_bound =
        16 * DBL_EPSILON * chain->rates.size * (double)chain->propagator.doublings.count;
    return follow_near_nodes(chain, start) && follow_far_nodes(chain, start)
               ? chain->propagator.error_bound
               : NAN;
}
