/* The states of a CTMC, sorted by the number that it observes, or by whether they are down. Bins
 * own their arrays. */
#ifndef SIM_MARKOV_BINS_H
#define SIM_MARKOV_BINS_H

#include "sim/markov/ctmc.h"

typedef struct {
    ARRAY(double) values; /* in rising order; with those that are only passed */
    uint32_t *of_state;
} Bins;

Bins bins_of(const Ctmc *ctmc);
void bins_free(Bins *bins);

#endif
