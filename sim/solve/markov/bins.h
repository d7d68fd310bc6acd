/* The states of a CTMC, sorted by the number that it observes, or by whether they are down. Bins
 * own their arrays. */
#ifndef SIM_SOLVE_MARKOV_BINS_H
#define SIM_SOLVE_MARKOV_BINS_H

#include "sim/solve/markov/ctmc.h"

typedef struct {
    ARRAY(double) values; /* in rising order; with those that are only passed */
    uint32_t *of_state;   /* NULL if the chain observes no number */
    const bool *down;     /* borrowed from the chain */
} Bins;

static inline uint32_t bin_of(const Bins *bins, uint32_t state) {
    return bins->of_state ? bins->of_state[state] : bins->down[state];
}

Bins bins_of(const Ctmc *ctmc);
void bins_free(Bins *bins);

#endif
