/* Transient analysis of a CTMC, for the measures with a horizon: by uniformisation (Jensen 1953),
 * or by scaling and squaring where that is cheaper. Uniformisation stops once the chain has
 * settled. The CTMC must have been built for the measure, and have no clocks. All pointers are
 * borrowed. */
#ifndef SIM_SOLVE_MARKOV_TRANSIENT_H
#define SIM_SOLVE_MARKOV_TRANSIENT_H

#include "model/net/measure.h"
#include "sim/solve/markov/ctmc.h"

/* At `count` even times, the last of which is the horizon. Numbers below the range of a double are
 * dropped on the way: the true value may be larger than the figure by up to `lost`. If both are 0,
 * so is the true value. */
bool transient_solve(const Ctmc *ctmc, const Measure *measure, uint32_t count, Effort *effort,
                     SolvedValue *solutions, double *lost);

/* Refuses a value beside which what was lost could matter. */
bool transient_is_in_range(Wide value, double lost, Effort *effort);

/* The most that can be lost over so many steps. */
double transient_loss(double steps);

#endif
