/* What a chain does while its clocks run: the subordinated CTMC (German 2000) of a group of states
 * that exponential firings connect. A Subordinated owns its arrays, borrows the rest, and must stay
 * where it is. */
#ifndef SIM_SOLVE_DELAYS_SUBORDINATED_H
#define SIM_SOLVE_DELAYS_SUBORDINATED_H

#include "sim/solve/delays/mixture.h"
#include "sim/solve/markov/ctmc.h"
#include "sim/solve/markov/propagator.h"

/* Its states are those of the group, in their order, and then one for all ways out. */
typedef struct {
    Sparse rates;
    Propagator propagator;
    const Mixture *delay;
    size_t near_count;     /* the delay's first nodes, which one series serves together */
    ARRAY(double) events;  /* the probability of such a node, and of so many steps within it */
    double *ends, *times;  /* as of the last subordinated_follow() */
    double *now, *elapsed; /* room */
} Subordinated;

/* `local` has each member's place among the members. Call subordinated_free() either way. */
bool subordinated_begin(Subordinated *chain, const Ctmc *ctmc, const uint32_t *members,
                        uint32_t count, const uint32_t *local, const Mixture *delay,
                        Effort *effort);
void subordinated_free(Subordinated *chain);

/* For clocks that begin in `start`: sets the probability of each state when the first is due, and
 * the mean time in each until then. Returns a bound on the relative error of rounding, or NaN after
 * a failure. */
double subordinated_follow(Subordinated *chain, uint32_t start);

#endif
