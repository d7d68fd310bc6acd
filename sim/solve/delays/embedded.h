/* The chain that is embedded in a Markov regenerative process at the instants when all clocks begin
 * anew, and in the states in which none runs (Choi, Kulkarni and Trivedi 1994). An Embedding owns
 * its arrays. */
#ifndef SIM_SOLVE_DELAYS_EMBEDDED_H
#define SIM_SOLVE_DELAYS_EMBEDDED_H

#include "sim/solve/markov/bins.h"

typedef struct {
    Ctmc chain;       /* without clocks, and with the sojourns; only the goal's sink is down */
    Sparse shares;    /* of the time after each of its states, by bins */
    double *earnings; /* in that time, if the chain has worths */
    double error_bound;
    bool was_raised; /* some number to the floor */
} Embedding;

/* `spacing` is that of the delays' mixtures. What is possible gets at least `floor`, so that it is
 * not lost below the range of a double. Call embedding_free() either way. */
bool embedding_build(Embedding *embedding, const Ctmc *ctmc, const Bins *bins, double spacing,
                     double floor, Effort *effort);
void embedding_free(Embedding *embedding);

#endif
