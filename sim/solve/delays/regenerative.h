/* The measures without a horizon, for a chain with or without clocks. With clocks it is a Markov
 * regenerative process. All pointers are borrowed. */
#ifndef SIM_SOLVE_DELAYS_REGENERATIVE_H
#define SIM_SOLVE_DELAYS_REGENERATIVE_H

#include "model/net/measure.h"
#include "sim/solve/markov/bins.h"

/* Sets the long-run probability of each bin; or for `reach` and `mttf`, the first of `values`
 * alone. The long-run mean of worths goes
 * into the second. It adds to the bound on their relative error. With a random delay, a part of
 * that is estimated. */
bool regenerative_solve(const Ctmc *ctmc, const Bins *bins, const Measure *measure, Effort *effort,
                        Wide *values, double *error_bound);

/* Whether it may come to tick for ever by a fixed calendar, so that it has no limit in time. */
bool regenerative_may_be_periodic(const Ctmc *ctmc);

#endif
